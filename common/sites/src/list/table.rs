//! A CSV or GeoJSON file as text in rows and columns.

use aerocell_input::{InputError, Place, Result};

/// The most rows or features in a list, before it is cropped.
const MAX_ROWS: usize = 500_000;
/// The most columns in a list.
pub(super) const MAX_COLUMNS: usize = 1_000;

pub(super) struct Table {
    /// Empty if the file has none.
    pub(super) header: Vec<String>,
    pub(super) rows: Vec<Row>,
}

pub(super) struct Row {
    pub(super) place: Place,
    /// The fields, without the empty ones at the end.
    pub(super) fields: Vec<String>,
    /// The number of fields in a CSV row, with the empty ones at the end. 0 for GeoJSON.
    pub(super) width: usize,
}

impl Row {
    /// A short row counts as empty in its last columns.
    pub(super) fn field(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", String::as_str)
    }
}

pub(super) fn check_row_count(count: usize) -> Result<()> {
    if count > MAX_ROWS {
        let cause = format!("the list is longer than the limit of {MAX_ROWS} positions");
        return Err(InputError::new(cause, "keep only the part that you need"));
    }
    Ok(())
}
