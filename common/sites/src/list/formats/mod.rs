//! The file formats. Each turns a file into rows, and hands them to the [`Selection`].
//!
//! CSV and workbooks go through `sheet`, which finds their header. The formats of maps go through
//! `features`, which makes columns of a geometry and its properties.

mod archive;
mod cut_row;
mod dbf;
mod delimited;
mod features;
pub(super) mod geojson;
mod geopackage;
mod header_row;
mod input;
mod json;
mod json_records;
mod json_stream;
mod kml;
mod parts;
mod records;
mod shapefile;
mod sheet;
mod text_stream;
mod workbook;
mod workbook_size;

use aerocell_input::{FileKind, InputError, Result, Text};

pub(super) use self::input::Input;
use self::text_stream::TextStream;
use super::selection::Selection;
use crate::notes::quoted;

/// How many archives may be nested, as a workbook in a ZIP file in a gzip file is.
const MAX_DEPTH: usize = 3;

/// Reads a file of any format.
pub(super) fn read(input: Input<'_>, selection: &mut Selection<'_>) -> Result<()> {
    read_nested(input, selection, 0)?;
    match selection.wanted_part {
        Some(name) => {
            let cause = format!("it has no sheet, layer or file called {}", quoted(name));
            let remedy = format!("leave {} out", selection.request.kind.sheet_flag());
            Err(InputError::new(cause, remedy))
        }
        None => Ok(()),
    }
}

/// Tells the format by the first bytes, since files are often named wrongly.
fn read_nested(mut input: Input<'_>, selection: &mut Selection<'_>, depth: usize) -> Result<()> {
    selection.place = input.place.clone();
    let start = input.start()?;
    // A probe does not unpack: it takes whatever it cannot read for a list.
    let may_unpack = depth < MAX_DEPTH && !selection.is_probe();
    let refuse = |cause: &str, remedy: &str| Err(InputError::new(cause, remedy));
    match &start[..] {
        [0x1f, 0x8b, ..] if may_unpack => read_nested(input.gunzipped()?, selection, depth + 1),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] if may_unpack => {
            archive::read(input, selection, depth + 1)
        }
        [0x1f, 0x8b, ..] | [b'P', b'K', 3, 4, ..] => {
            refuse("it is an archive within too many others", "unpack it first")
        }
        [0, 0, 0x27, 0x0a, ..] => shapefile::read_files(input, selection),
        _ if start.starts_with(b"SQLite format 3\0") => geopackage::read(input, selection),
        _ if start.get(257..262) == Some(b"ustar") && start.contains(&0) => {
            refuse("it is a tar archive", "unpack it first")
        }
        _ if input.has_extension("dbf") || input.has_extension("prj") => {
            refuse("it is only a part of a shapefile", "give the .shp file")
        }
        _ => read_text(input, &start, selection),
    }
}

fn read_text(input: Input<'_>, start: &[u8], selection: &mut Selection<'_>) -> Result<()> {
    let declared = kml::declared_encoding(start);
    let mut stream = TextStream::new(input, selection.request.reader.encoding.or(declared))?;
    let first = stream.first_block();
    selection.wrong_kind = first.wrong_kind(FileKind::Sites);
    let read = if is_xml(first) {
        kml::read(&mut stream, selection)
    } else if json::is_json(first) {
        json::read(&mut stream, selection)
    } else {
        delimited::read(&mut stream, selection)
    };
    selection.encoding_warning = stream.warning();
    read
}

fn is_xml(text: &Text) -> bool {
    let start = text.content().trim_start();
    let start = start[..start.floor_char_boundary(10)].to_lowercase();
    ["<?xml", "<kml", "<!--", "<!doctype", "<html", "<document", "<folder", "<placemark", "<gpx"]
        .iter()
        .any(|tag| start.starts_with(tag))
}

/// The error for a file that its format's library cannot read.
fn damaged(format: &str, error: impl std::fmt::Display) -> InputError {
    let detail: String = error.to_string().chars().filter(|c| !c.is_control()).take(200).collect();
    let remedy = "it may be damaged or cut short: save or copy it again, or export it as CSV";
    InputError::new(format!("cannot be read as {format}: {detail}"), remedy)
}
