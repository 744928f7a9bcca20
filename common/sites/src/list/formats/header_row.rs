//! Tells a header from titles, comments and data.

use crate::list::Columns;
use crate::list::columns::same_name;
use crate::list::coordinate::{Angle, EAST, NORTH};
use crate::list::header::Heading;
use crate::list::number::{length_m, ungrouped_number};
use crate::list::pair::CoordinatePair;
use crate::list::table::Row;

/// The rows in which the header is sought.
pub(super) const HEADER_ROWS: usize = 100;

/// The row that names both coordinates, or the columns that the user gave for them.
pub(super) fn find_header(rows: &[Row], columns: &Columns) -> Option<usize> {
    let mut wanted = columns.position_columns();
    wanted.retain(|column| column.parse::<usize>().is_err());
    let is_header = |row: &Row| {
        let has = |name: &&str| row.texts().any(|field| same_name(name, field));
        let headings: Vec<_> = row.texts().map(Heading::new).collect();
        let names = |rank: fn(&Heading, usize) -> Option<usize>| {
            [EAST, NORTH].iter().all(|&axis| headings.iter().any(|each| rank(each, axis).is_some()))
        };
        let names_both = names(Heading::angle_rank) || names(Heading::grid_rank);
        !wanted.is_empty() && wanted.iter().all(has) || names_both && !holds_position(row)
    };
    // A title may mention the coordinates too, so the last such row before the data counts.
    let first = rows.iter().position(is_header)?;
    let before_data = (first + 1..rows.len()).take_while(|&row| !holds_position(&rows[row]));
    before_data
        .filter(|&row| is_header(&rows[row]) && !is_units_row(&rows[row]))
        .last()
        .or(Some(first))
}

/// The header row, if any, and the first data row, for a file without known column names. The data
/// start where positions do, and a row of text above them may be the header.
pub(super) fn find_header_by_content(rows: &[Row]) -> (Option<usize>, usize) {
    let Some(first) = rows.iter().position(holds_position) else { return (Some(0), 1) };
    let is_header = |row: &Row| {
        let is_wide = row.len() >= rows[first].len().min(2);
        let has_number = row.texts().any(|field| ungrouped_number(field).is_some());
        is_wide && !is_units_row(row) && !is_comment(row) && !has_number
    };
    // Rows between the header and the first position count as data, so they are reported as bad.
    match rows[..first].iter().rposition(is_header) {
        Some(header) => (Some(header), header + 1),
        None => (None, rows[..first].iter().take_while(|row| row.len() == 1).count()),
    }
}

pub(super) fn holds_position(row: &Row) -> bool {
    let is_pair =
        |field: &str| CoordinatePair::split(field).is_some_and(|pair| pair.is_clearly_position());
    let is_number = |field: &&str| Angle::read(field).is_ok() || length_m(field, 1.0, None).is_ok();
    row.texts().filter(is_number).count() >= 2 || row.texts().any(is_pair)
}

pub(super) fn is_units_row(row: &Row) -> bool {
    row.texts().all(|field| Heading::new(field).is_only_units())
}

/// A leading `#` is not enough: a site may be called `#12`, and spreadsheet errors look like
/// `#N/A`.
pub(super) fn is_comment(row: &Row) -> bool {
    let first = row.field(0);
    let has_comment_mark = first.starts_with("# ") || first.starts_with('#') && row.len() == 1;
    has_comment_mark && !holds_position(row)
}
