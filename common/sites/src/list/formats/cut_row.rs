//! Notices a last row that a broken download or a full disk has cut off.
//!
//! Such a row has no line break after it. Many whole files have none either, so the row must also be
//! shorter than the others: in its fields, or in the digits of its last number.

use aerocell_input::{InputError, Result};

use crate::list::Columns;
use crate::list::header::Heading;
use crate::list::position::angle::{EAST, NORTH};
use crate::list::table::Row;
use crate::notes::quoted;

/// The rows from which the usual digits of each column are learnt.
const SAMPLE_ROWS: usize = 1_000;
const REMEDY: &str =
    "copy or download the file again; if the row is whole, end it with a line break";

#[derive(Default)]
pub(super) struct CutCheck {
    rows: usize,
    /// The fewest fields that a row has had.
    least_width: Option<usize>,
    /// For each column, the fewest digits that a field has had.
    least_digits: Vec<Option<Digits>>,
}

/// The digits of a field's last number: those of its first group, and those after it, which are its
/// decimals or its minutes and seconds.
#[derive(Clone, Copy)]
struct Digits {
    whole: usize,
    fine: usize,
}

impl Digits {
    fn of(field: &str) -> Option<Self> {
        let is_pair = field.matches('.').count() > 1 || field.matches('°').count() > 1;
        let last = field.rsplit(|c| is_pair && " ,;/".contains(c)).next()?;
        let groups = last.split(|c: char| !c.is_ascii_digit()).filter(|group| !group.is_empty());
        let mut lengths = groups.map(str::len);
        Some(Self { whole: lengths.next()?, fine: lengths.sum() })
    }
}

impl CutCheck {
    pub(super) fn learn_from(&mut self, row: &Row) {
        self.least_width = Some(self.least_width.map_or(row.width, |least| least.min(row.width)));
        self.rows += 1;
        if self.rows > SAMPLE_ROWS {
            return;
        }
        self.least_digits.resize(self.least_digits.len().max(row.len()), None);
        for (column, digits) in row.fields().filter_map(|(at, text)| Some((at, Digits::of(text)?)))
        {
            let least = self.least_digits[column].get_or_insert(digits);
            *least =
                Digits { whole: least.whole.min(digits.whole), fine: least.fine.min(digits.fine) };
        }
    }

    /// An error if the row is surely cut off, and a warning if it may be.
    pub(super) fn judge(
        &self,
        row: &Row,
        header: &[String],
        columns: &Columns,
    ) -> Result<Option<String>> {
        let named = header.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        let usual_width = self.least_width.unwrap_or(named);
        if row.width < usual_width && (row.width < named || header.is_empty()) {
            let cause = format!(
                "the last row looks cut off: it has {} of {usual_width} fields, and no line break",
                row.width
            );
            return Err(InputError::new(cause, REMEDY));
        }
        let column = row.width - 1;
        let text = row.field(column);
        let least = self.least_digits.get(column).copied().flatten();
        let Some((digits, least)) = Digits::of(text).zip(least) else { return Ok(None) };
        let name = header.get(column).map_or("", String::as_str);
        let heading = Heading::new(name);
        let is_coordinate = [EAST, NORTH].into_iter().any(|axis| heading.names_axis(axis))
            || heading.names_position()
            || columns.position_columns().contains(&(column + 1).to_string().as_str())
            || columns.mentions(name);
        let lost = least.fine.saturating_sub(digits.fine);
        // A spreadsheet drops the zeros at the end, so a few decimals may be missing by chance.
        let is_sure = lost >= 3 || lost == 2 && digits.fine < 2;
        let finest = row.texts().filter_map(Digits::of).map(|it| it.fine).max().unwrap_or(0);
        let is_only_short_one =
            finest >= digits.fine + lost || row.len() == 1 || heading.names_position();
        let sign =
            format!("{} is shorter than in any other row, and no line break follows", quoted(text));
        if is_coordinate && is_sure && is_only_short_one {
            return Err(InputError::new(format!("the last row looks cut off: {sign}"), REMEDY));
        }
        let is_short =
            if is_coordinate { lost > 0 } else { digits.fine == 0 && digits.whole < least.whole };
        let is_read = is_coordinate || heading.names_length() || heading.quantity().is_some();
        Ok((is_read && is_short).then(|| format!("the last row may be cut off: {sign}; {REMEDY}")))
    }
}
