//! Tells a header from titles, comments and data.

use crate::list::columns::same_name;
use crate::list::header::Heading;
use crate::list::number::{length_m, ungrouped_number};
use crate::list::position::angle::{Angle, EAST, NORTH};
use crate::list::position::pair::CoordinatePair;
use crate::list::table::Row;
use crate::list::{Columns, limits};

/// The rows in which the header is sought.
pub(super) const HEADER_ROWS: usize = 100;

/// The row that names both coordinates, or the columns that the user gave for them.
pub(super) fn find_header(rows: &[Row], columns: &Columns) -> Option<usize> {
    let mut wanted = columns.position_columns();
    wanted.retain(|column| column.parse::<usize>().is_err());
    let is_header = |row: &Row| {
        let has = |name: &&str| row.texts().any(|field| same_name(name, field));
        !wanted.is_empty() && wanted.iter().all(has) || names_both_axes(row)
    };
    // A title may mention the coordinates too, so the last such row before the data counts.
    let first = rows.iter().position(is_header)?;
    let before_data = (first + 1..rows.len()).take_while(|&row| !holds_position(&rows[row]));
    before_data
        .filter(|&row| is_header(&rows[row]) && !is_units_row(&rows[row]))
        .last()
        .or(Some(first))
}

pub(super) fn names_both_axes(row: &Row) -> bool {
    let headings: Vec<_> = row.texts().map(Heading::new).collect();
    let names = |rank: fn(&Heading, usize) -> Option<usize>| {
        [EAST, NORTH].iter().all(|&axis| headings.iter().any(|each| rank(each, axis).is_some()))
    };
    (names(Heading::angle_rank) || names(Heading::grid_rank)) && !holds_position(row)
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

fn is_units_row(row: &Row) -> bool {
    row.texts().all(|field| Heading::new(field).is_only_units())
}

/// A leading `#` is not enough: a site may be called `#12` or `# 12`, and spreadsheet errors look like
/// `#N/A`.
pub(super) fn is_comment(row: &Row) -> bool {
    let Some(rest) = row.field(0).strip_prefix('#') else { return false };
    let is_site_number = rest.trim().parse::<u32>().is_ok() && holds_position(row);
    rest.starts_with(' ') && !is_site_number || row.len() == 1 && !holds_position(row)
}

/// Whether the row under a header goes on with it, as one of units or of `Ground, Antenna` does. A
/// row of data would have a number, or at least a name of its own and no unit for its position.
pub(super) fn continues_header(header: &Row, row: &Row) -> bool {
    let Some((first, name)) = header.fields().next() else { return false };
    let has_no_name = row.field(first).is_empty() || row.field(first) == name;
    let is_unit_of_angle = |(column, text): (usize, &str)| {
        let is_angle = Heading::new(header.field(column)).angle_rank(NORTH).is_some();
        is_angle && Heading::new(text).says_degrees()
    };
    let is_header_text = has_no_name || row.fields().any(is_unit_of_angle);
    let has_pair = row.texts().flat_map(CoordinatePair::split).any(|it| it.is_clearly_position());
    is_units_row(row) || is_header_text && is_text(row) && !has_pair
}

/// Whether no field is a number, an angle or a length.
pub(super) fn is_text(row: &Row) -> bool {
    let is_value = |text: &str| {
        let digits = text.bytes().filter(u8::is_ascii_digit).count();
        text.starts_with(|c: char| c.is_numeric()) || digits > 1 && Angle::read(text).is_ok()
    };
    !row.texts().any(is_value)
}

/// The name of each column, with a line for each row of the header that says something about it.
///
/// A name that is merged over several columns stands only in the first. It is carried on to the
/// columns that have only a name `below`. One `above` is carried on to the heights and antennas under
/// it, but not from the first column, where a title stands.
pub(super) fn column_names(above: Option<&Row>, header: &Row, below: Option<&Row>) -> Vec<String> {
    let width = header.width.min(limits::COLUMNS).max(header.len()).max(below.map_or(0, Row::len));
    let nearest_left = |row: &'_ Row, column| {
        row.fields().take_while(|&(at, _)| at <= column).map(|(at, _)| at).last()
    };
    let name = |column: usize| {
        let lower = below.map_or("", |row| row.field(column)).trim_matches('-');
        let own = header.field(if lower.is_empty() {
            column
        } else {
            nearest_left(header, column).unwrap_or(column)
        });
        let group = above.and_then(|row| {
            let start = nearest_left(row, column)
                .filter(|&at| Some(at) > header.fields().next().map(|(first, _)| first))?;
            Some(row.field(start)).filter(|group| is_group_of(group, own))
        });
        let mut lines = vec![own, lower, group.unwrap_or_default()];
        lines.retain(|line| !line.is_empty());
        lines.dedup();
        lines.join("\n")
    };
    (0..width).map(name).collect()
}

fn is_group_of(group: &str, name: &str) -> bool {
    let [group, heading] = [group, name].map(Heading::new);
    let could_be_height = heading.names_length() || heading.names_only_a_thing_with_a_height();
    could_be_height && group.qualifies_height()
        || heading.quantity().is_some() && group.sector_number().is_some()
}
