//! CSV and its kin: finds the separator, and splits the text a block at a time.

use aerocell_input::{InputError, Result, Text};

use super::header_row::{HEADER_ROWS, find_header, holds_position};
use super::records::Records;
use super::sheet::Sheet;
use super::text_stream::TextStream;
use crate::list::header::Heading;
use crate::list::selection::Selection;
use crate::list::table::Row;
use crate::list::{Columns, limits};

/// In the order in which they are tried: those that are rarer in text come first. A comma comes
/// late, since it may be a decimal mark.
const SEPARATORS: [char; 5] = ['\t', ';', '|', ',', ' '];

pub(super) fn read(stream: &mut TextStream<'_>, selection: &mut Selection<'_>) -> Result<()> {
    let file = selection.place.clone();
    let first = stream.next_block()?;
    // Excel declares the separator in a first line such as `sep=;`.
    let first_line = first.content().lines().next().unwrap_or_default();
    let declared = first_line
        .trim_matches('"')
        .to_lowercase()
        .strip_prefix("sep=")
        .and_then(|it| it.chars().next());
    let columns = &selection.request.source.columns;
    let separator = declared.unwrap_or_else(|| find_separator(&first, stream.has_ended(), columns));
    let mut text = first.content()[declared.map_or(0, |_| first_line.len())..].to_owned();
    drop(first);
    let mut sheet = Sheet::of_text(selection);
    let mut line = 1;
    loop {
        let mut records = Records::new(&text, &file, separator, stream.has_ended());
        records.line = line;
        records.by_ref().try_for_each(|row| sheet.add(row?))?;
        if stream.has_ended() {
            return sheet.finish(records.has_ended_line);
        }
        line = records.line;
        limits::check_rows(line - 1)?;
        limits::check_bytes("the row", records.rest.len() as u64, limits::ROW_BYTES as u64)
            .map_err(|error| {
                InputError::new(error.cause(), "check that each quote is closed")
                    .at(&file.on_line(line))
            })?;
        text = [records.rest, stream.next_block()?.content()].concat();
    }
}

/// Splits a sample with each separator. Takes the first that gives a header above positions, or else
/// the first that splits at least half the rows into fields with a position.
fn find_separator(text: &Text, is_whole: bool, columns: &Columns) -> char {
    let samples = SEPARATORS.map(|separator| {
        let rows = Records::new(text.content(), text.place(), separator, is_whole);
        (separator, rows.map_while(Result::ok).take(HEADER_ROWS).collect::<Vec<_>>())
    });
    let has_header_above_data = |rows: &[Row]| {
        find_header(rows, columns).is_some_and(|header| {
            let data = &rows[header + 1..];
            // Split at its spaces, a value such as `{'lon': 2.35, 'lat': 48.85}` names both axes.
            let is_value = rows[header].texts().any(|it| it.contains(['{', '}', '=', ':']))
                && rows[header].texts().filter(|it| has_fraction(it)).count() > 1;
            rows[header].len() > 1
                && !is_value
                && (data.is_empty() || data.iter().any(holds_position))
        })
    };
    // A row that is too wide has lost its last fields, and perhaps its position. It must be split
    // all the same, to be refused for its width.
    let splits_most_rows = |rows: &[Row]| {
        let is_split =
            |row: &&Row| row.len() > limits::COLUMNS || row.len() > 1 && holds_position(row);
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
    // If no position can be read, the header still shows the columns, so the error can name a value.
    let has_header = |rows: &[Row]| find_header(rows, columns).is_some_and(|it| rows[it].len() > 1);
    let found = find(&has_header_above_data).or_else(|| {
        find(&splits_most_rows).or_else(|| find(&has_header)).filter(|_| !is_one_column)
    });
    found.map_or(*fallback, |(separator, _)| *separator)
}

fn has_fraction(text: &str) -> bool {
    text.as_bytes().windows(3).any(|it| matches!(it, [b'0'..=b'9', b'.', b'0'..=b'9']))
}
