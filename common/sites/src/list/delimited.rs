//! Finds the separator, the header and the rows of a CSV file.

use aerocell_input::{InputError, Result, Text, counted};

use super::columns::same_name;
use super::coordinate::{Angle, CoordinatePair, EAST, NORTH};
use super::header::Heading;
use super::number::{length_m, ungrouped_number};
use super::records::Records;
use super::table::{Row, Table, check_row_count};
use super::{Columns, Source, is_in_word_list};
use crate::notes::line_numbers;

/// In the order in which they are tried: those that are rarer in text come first. A comma comes
/// late, since it may be a decimal mark.
const SEPARATORS: [char; 5] = ['\t', ';', '|', ',', ' '];
/// The rows in which the header is sought.
const SAMPLE_ROWS: usize = 100;
const TOTALS: &str = "total totals totale totaal sum summe somme gesamt итого 合计 合計";

pub(super) fn read(source: &Source, notes: &mut Vec<String>) -> Result<Table> {
    let Source { text, columns } = source;
    // Excel declares the separator in a first line such as `sep=;`.
    let first_line = text.content().lines().next().unwrap_or_default().trim_matches('"');
    let declared = first_line.to_lowercase().strip_prefix("sep=").and_then(|c| c.chars().next());
    let separator = declared.unwrap_or_else(|| find_separator(text, columns));
    check_row_count(text.content().lines().filter(|line| !line.is_empty()).count().max(1) - 1)?;
    let records = Records::new(text, separator).skip(usize::from(declared.is_some()));
    let mut rows: Vec<Row> = records.collect::<Result<_>>()?;
    if rows.is_empty() {
        return Err(InputError::new(
            "the file is empty",
            "give a CSV or GeoJSON list of positions",
        ));
    }

    let sample = &rows[..rows.len().min(SAMPLE_ROWS)];
    let (header_row, first_data_row) = match find_header(sample, columns) {
        Some(header) => (Some(header), header + 1),
        None => find_header_by_content(sample),
    };
    let mut skipped: Vec<Row> = rows.drain(..first_data_row).collect();
    let header_row = header_row.map(|row| skipped.remove(row));
    let (names, width) = header_row.map_or((Vec::new(), 0), |row| (row.fields, row.width));
    let mut header = names.clone();
    header.resize(width, String::new());
    // A row of units under the header becomes part of the names.
    if !header.is_empty() && rows.first().is_some_and(is_units_row) {
        for (name, unit) in header.iter_mut().zip(rows.remove(0).fields) {
            if !columns.mentions(name) {
                *name = format!("{name} {unit}").trim_end_matches([' ', '-']).to_owned();
            }
        }
    }
    skipped.extend(rows.extract_if(.., |row| row.fields == names || is_comment(row)));
    if ends_in_totals(&rows) {
        skipped.extend(rows.pop());
    }
    if !skipped.is_empty() {
        notes.push(format!(
            "{}: passed over {} of titles, comments or totals ({})",
            text.place(),
            counted(skipped.len(), "row"),
            line_numbers(skipped.iter().map(|row| &row.place)),
        ));
    }
    Ok(Table { header, rows })
}

/// Splits a sample with each separator. Takes the first that gives a header above positions, or
/// else the first that splits at least half the rows into fields with a position.
fn find_separator(text: &Text, columns: &Columns) -> char {
    let samples = SEPARATORS.map(|separator| {
        let rows = Records::new(text, separator).map_while(Result::ok).take(SAMPLE_ROWS);
        (separator, rows.collect::<Vec<_>>())
    });
    let has_header_above_data = |rows: &[Row]| {
        find_header(rows, columns).is_some_and(|header| {
            let data = &rows[header + 1..];
            rows[header].fields.len() > 1 && (data.is_empty() || data.iter().any(holds_position))
        })
    };
    let splits_most_rows = |rows: &[Row]| {
        let is_split = |row: &&Row| row.fields.len() > 1 && holds_position(row);
        2 * rows.iter().filter(is_split).count() >= rows.len().max(1)
    };
    // A file with one column of pairs, such as `48.85, 2.35`, must not be split inside them. It
    // gets the fallback, a tab.
    let [(fallback, lines), ..] = &samples;
    let is_one_column = lines.first().is_some_and(|row| {
        Heading::new(row.field(0)).has_any("wkt geometry geom latlon latlng lonlat coordinates")
            && !row.field(0).contains(SEPARATORS)
    });
    let find = |test: &dyn Fn(&[Row]) -> bool| samples.iter().find(|(_, rows)| test(rows));
    let found =
        find(&has_header_above_data).or_else(|| find(&splits_most_rows).filter(|_| !is_one_column));
    found.map_or(*fallback, |(separator, _)| *separator)
}

/// The row that names both coordinates, or the columns that the user gave for them.
fn find_header(rows: &[Row], columns: &Columns) -> Option<usize> {
    let mut wanted = columns.position_columns();
    wanted.retain(|column| column.parse::<usize>().is_err());
    let is_header = |row: &Row| {
        let has = |name: &&str| row.fields.iter().any(|field| same_name(name, field));
        let headings: Vec<_> = row.fields.iter().map(|field| Heading::new(field)).collect();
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
fn find_header_by_content(rows: &[Row]) -> (Option<usize>, usize) {
    let Some(first) = rows.iter().position(holds_position) else { return (Some(0), 1) };
    let is_header = |row: &Row| {
        let is_wide = row.fields.len() >= rows[first].fields.len().min(2);
        let has_number = row.fields.iter().any(|field| ungrouped_number(field).is_some());
        is_wide && !is_units_row(row) && !is_comment(row) && !has_number
    };
    // Rows between the header and the first position count as data, so they are reported as bad.
    match rows[..first].iter().rposition(is_header) {
        Some(header) => (Some(header), header + 1),
        None => (None, rows[..first].iter().take_while(|row| row.fields.len() == 1).count()),
    }
}

fn holds_position(row: &Row) -> bool {
    let is_pair = |field: &String| {
        CoordinatePair::split(field).is_some_and(|pair| pair.is_clearly_position())
    };
    let is_number =
        |field: &&String| Angle::read(field).is_ok() || length_m(field, 1.0, None).is_ok();
    row.fields.iter().filter(is_number).count() >= 2 || row.fields.iter().any(is_pair)
}

fn is_units_row(row: &Row) -> bool {
    row.fields.iter().all(|field| Heading::new(field).is_only_units())
}

/// A leading `#` is not enough: a site may be called `#12`, and spreadsheet errors look like
/// `#N/A`.
fn is_comment(row: &Row) -> bool {
    let first = row.field(0);
    let has_comment_mark =
        first.starts_with("# ") || first.starts_with('#') && row.fields.len() == 1;
    has_comment_mark && !holds_position(row)
}

/// Whether the last row holds totals. A site may be called `Total` too, so a row with a position
/// counts only if its numbers are the sums of their columns.
fn ends_in_totals(rows: &[Row]) -> bool {
    let Some((last, others)) = rows.split_last() else { return false };
    let is_sum = |(column, field): (usize, &String)| {
        let sum: f64 = others.iter().filter_map(|row| ungrouped_number(row.field(column))).sum();
        ungrouped_number(field).is_none_or(|total| (total - sum).abs() <= 1e-3 * sum.abs())
    };
    let is_label =
        |field: &String| is_in_word_list(field.to_lowercase().trim_end_matches(':'), TOTALS);
    others.len() > 1
        && last.fields.iter().any(is_label)
        && (last.fields.iter().enumerate().all(is_sum) || !holds_position(last))
}
