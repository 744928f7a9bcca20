//! Keeps users' text from being run as a formula when a CSV file is opened.

use std::borrow::Cow;

/// A text for a CSV field, behind an apostrophe if a spreadsheet would take it for a formula.
///
/// Only for text: a negative number would get the apostrophe too.
pub fn spreadsheet_safe(text: &str) -> Cow<'_, str> {
    if text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']) {
        Cow::Owned(format!("'{text}"))
    } else {
        Cow::Borrowed(text)
    }
}
