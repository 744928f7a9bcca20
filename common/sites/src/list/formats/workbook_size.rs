//! Refuses a workbook that would take too much memory, before its library opens it.
//!
//! The library streams the sheets of an Excel workbook, but holds their texts and styles. It holds an
//! OpenDocument one whole, with every cell that the file only says to repeat.

use std::collections::HashMap;
use std::io::{BufReader, Read};

use aerocell_input::{InputError, Place, Result};
use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};

use super::archive::{Archive, member, zip_error};
use super::kml::attribute;
use super::workbook::unreadable;
use crate::list::limits::{self, check_bytes};

/// The unpacked parts that are held in memory.
const HELD_BYTES: u64 = 256 << 20;
/// The cells in the rectangles around the values of all sheets.
const MAX_ODS_CELLS: u64 = 4_000_000;

/// Also tests the checksums, which the library does not, since it stops reading at the last cell. Says
/// whether any cells are merged, since the library needs a pass of its own to find those.
pub(super) fn check_xlsx(archive: &mut Archive, place: &Place) -> Result<bool> {
    let mut held_bytes = 0;
    let mut parts = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index_data(index).map_err(zip_error)?;
        let name = entry.name().map_err(zip_error)?.to_lowercase();
        if name.ends_with(".xml") || name.ends_with(".rels") {
            let is_held =
                ["sharedstrings", "styles", "workbook"].iter().any(|it| name.contains(it));
            held_bytes += if is_held { entry.size() } else { 0 };
            parts.push(index);
        }
    }
    check_bytes("the workbook's text", held_bytes, HELD_BYTES)?;
    let mut has_merged_cells = false;
    for index in parts {
        // The tag comes at least three times, so the end of a chunk cannot hide it.
        let search =
            |chunk: &[u8]| has_merged_cells |= memchr::memmem::find(chunk, b"mergeCell").is_some();
        check_texts(member(archive, index, place)?, search)?;
    }
    Ok(has_merged_cells)
}

/// Refuses XML with a text that is over the limit of a row. Shows each chunk to `inspect`.
fn check_texts(mut xml: impl Read, mut inspect: impl FnMut(&[u8])) -> Result<()> {
    let mut buffer = vec![0; 1 << 16];
    let mut text_bytes = 0;
    while let count @ 1.. = xml.read(&mut buffer).map_err(InputError::from_io)? {
        inspect(&buffer[..count]);
        text_bytes = if buffer[..count].contains(&b'<') { 0 } else { text_bytes + count as u64 };
        check_bytes("a cell", text_bytes, limits::ROW_BYTES as u64)?;
    }
    Ok(())
}

/// Also gives the merged cells of each sheet, which the library does not.
pub(super) fn check_ods(
    archive: &mut Archive,
    place: &Place,
) -> Result<HashMap<String, Vec<Dimensions>>> {
    let index =
        archive.index_for_name("content.xml").ok_or_else(|| unreadable("it has no content"))?;
    check_bytes(
        "the workbook's content",
        archive.by_index_data(index).map_err(zip_error)?.size(),
        HELD_BYTES,
    )?;
    check_texts(member(archive, index, place)?, |_| {})?;
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(member(archive, index, place)?));
    let mut extent = OdsExtent::default();
    let mut buffer = Vec::new();
    loop {
        match xml.read_event_into(&mut buffer).map_err(unreadable)? {
            Event::Start(tag) | Event::Empty(tag) => extent.add(&tag),
            Event::Eof => return Ok(extent.merged),
            _ => {}
        }
        if extent.cells() > MAX_ODS_CELLS {
            let cause = format!("the workbook spans more than the limit of {MAX_ODS_CELLS} cells");
            return Err(InputError::new(cause, "save the sheet as .xlsx or CSV"));
        }
        buffer.clear();
    }
}

/// Follows the rows and cells of an OpenDocument workbook.
#[derive(Default)]
struct OdsExtent {
    sheet: String,
    earlier_cells: u64,
    /// The present row, the row after its repeats, and the next cell's column.
    row: u32,
    next_row: u32,
    column: u32,
    /// The rows and columns up to the sheet's last value.
    height: u32,
    width: u32,
    merged: HashMap<String, Vec<Dimensions>>,
}

impl OdsExtent {
    fn add(&mut self, tag: &BytesStart<'_>) {
        let count = |key| attribute(tag, key).map_or(1, |it| it.parse().unwrap_or(u32::MAX).max(1));
        match tag.name().as_ref() {
            "table:table" => {
                let sheet = attribute(tag, "table:name").unwrap_or_default();
                let merged = std::mem::take(&mut self.merged);
                *self = Self { sheet, earlier_cells: self.cells(), merged, ..Self::default() };
            }
            "table:table-row" => {
                (self.row, self.column) = (self.next_row, 0);
                self.next_row = self.row.saturating_add(count("table:number-rows-repeated"));
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let start = (self.row, self.column);
                self.column = self.column.saturating_add(count("table:number-columns-repeated"));
                let attributes = tag.attributes_raw();
                if attributes.contains("value") || attributes.contains("formula") {
                    (self.height, self.width) = (self.next_row, self.width.max(self.column));
                    let end =
                        (self.row.saturating_add(count("table:number-rows-spanned") - 1), start.1);
                    if end != start {
                        self.merged
                            .entry(self.sheet.clone())
                            .or_default()
                            .push(Dimensions { start, end });
                    }
                }
            }
            _ => {}
        }
    }

    fn cells(&self) -> u64 {
        self.earlier_cells.saturating_add(u64::from(self.height) * u64::from(self.width))
    }
}
