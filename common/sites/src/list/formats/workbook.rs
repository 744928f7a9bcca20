//! The sheets of an Excel or OpenDocument workbook.

use std::io::Seek;

use aerocell_input::{InputError, Numbering, Place, Result};
use calamine::{Data, Dimensions, ExcelDateTime, Ods, Reader, SheetType, SheetVisible, Xlsx};

use super::archive::Archive;
use super::damaged;
use super::parts::Parts;
use super::sheet::Sheet;
use super::workbook_size::{check_ods, check_xlsx};
use crate::list::selection::Selection;
use crate::list::table::{Cell, Row};
use crate::notes::quoted;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Xlsx,
    Xlsb,
    Ods,
}

impl Format {
    /// The format of a ZIP file with these files, if it is a workbook.
    pub(super) fn of_files(names: &[String]) -> Option<Self> {
        let has = |wanted: &str| {
            names.iter().any(|it| it.replace('\\', "/").eq_ignore_ascii_case(wanted))
        };
        let formats = [
            (has("xl/workbook.bin"), Self::Xlsb),
            (has("[Content_Types].xml") || has("xl/workbook.xml"), Self::Xlsx),
            (has("mimetype") && has("content.xml"), Self::Ods),
        ];
        formats.into_iter().find_map(|(fits, format)| fits.then_some(format))
    }
}

pub(super) fn read(
    mut archive: Archive,
    format: Format,
    selection: &mut Selection<'_>,
) -> Result<()> {
    let rewound = |archive: Archive| {
        let mut file = archive.into_inner();
        file.rewind().map(|()| file).map_err(InputError::from_io)
    };
    match format {
        Format::Xlsb => {
            Err(InputError::new("it is a binary Excel workbook", "save it as .xlsx or CSV"))
        }
        Format::Xlsx => {
            let has_merged_cells = check_xlsx(&mut archive, &selection.place)?;
            let mut book = Xlsx::new(rewound(archive)?).map_err(unreadable)?;
            read_one_sheet(book.sheets_metadata().to_vec(), selection, |name, rows| {
                // A probe needs only the first rows, and the merged cells come after the last.
                if has_merged_cells && !rows.sheet.is_probe() {
                    rows.merge(book.merge_cells_by_sheet_name(name).map_err(unreadable)?);
                }
                let mut cells = book.worksheet_cells_reader(name).map_err(unreadable)?;
                while let Some(cell) = cells.next_cell().map_err(unreadable)? {
                    rows.add(cell.get_position(), &cell.get_value().clone().into())?;
                }
                Ok(())
            })
        }
        Format::Ods => {
            let merged = check_ods(&mut archive, &selection.place)?;
            let mut book = Ods::new(rewound(archive)?).map_err(unreadable)?;
            read_one_sheet(book.sheets_metadata().to_vec(), selection, |name, rows| {
                rows.merge(merged.get(name).cloned().unwrap_or_default());
                let cells = book.worksheet_range(name).map_err(unreadable)?;
                let (top, left) = cells.start().unwrap_or_default();
                let mut used = cells.used_cells();
                used.try_for_each(|(row, column, it)| {
                    rows.add((top + row as u32, left + column as u32), it)
                })
            })
        }
    }
}

/// Hidden sheets are read only if `--sheet` is given, or there are no others.
fn read_one_sheet(
    mut sheets: Vec<calamine::Sheet>,
    selection: &mut Selection<'_>,
    mut read_cells: impl FnMut(&str, &mut Rows<'_, '_>) -> Result<()>,
) -> Result<()> {
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let is_visible = |sheet: &calamine::Sheet| sheet.visible == SheetVisible::Visible;
    if selection.wanted_part.is_none() && sheets.iter().any(is_visible) {
        sheets.retain(is_visible);
    }
    let names: Vec<_> = sheets.into_iter().map(|sheet| sheet.name).collect();
    let book = selection.place.clone();
    Parts { noun: "sheet", names: &names, may_nest: false }.read_one(
        selection,
        |part, selection| {
            let place = Place::new(format_args!("{book}, sheet {}", quoted(&names[part])));
            selection.place = place.clone();
            let sheet = Sheet::of_cells(selection);
            let mut rows = Rows {
                sheet,
                place,
                row: 0,
                cells: Vec::new(),
                merged: Vec::new(),
                spanning: Vec::new(),
            };
            read_cells(&names[part], &mut rows)?;
            rows.end_row()?;
            rows.sheet.finish(true)
        },
    )
}

pub(super) fn unreadable(error: impl std::fmt::Display) -> InputError {
    damaged("a workbook", error)
}

/// Gathers cells into rows.
struct Rows<'s, 'a> {
    sheet: Sheet<'s, 'a>,
    place: Place,
    /// The row that is being gathered, from 0, and its cells by column.
    row: u32,
    cells: Vec<(u32, Cell)>,
    /// The cells that are merged with those below them and are still to come, the last first.
    merged: Vec<Dimensions>,
    /// The column, the value and the last row of each merged cell that reaches into this row.
    spanning: Vec<(u32, Cell, u32)>,
}

impl Rows<'_, '_> {
    /// A site's name and position are often merged over the rows of its sectors. Each row gets them.
    fn merge(&mut self, mut merged: Vec<Dimensions>) {
        merged.retain(|range| range.end.0 > range.start.0);
        merged.sort_by_key(|range| std::cmp::Reverse(range.start));
        self.merged = merged;
    }

    fn add(&mut self, (row, column): (u32, u32), value: &Data) -> Result<()> {
        let Some(cell) = cell(value) else { return Ok(()) };
        if row != self.row {
            self.end_row()?;
            self.row = row;
        }
        if self.cells.last().is_some_and(|&(last, _)| last >= column) {
            return Err(unreadable("its cells are out of order"));
        }
        while let Some(range) = self.merged.pop_if(|range| range.start <= (row, column)) {
            if range.start == (row, column) {
                self.spanning.retain(|&(other, ..)| other != column);
                self.spanning.push((column, cell.clone(), range.end.0));
            }
        }
        self.cells.push((column, cell));
        Ok(())
    }

    fn end_row(&mut self) -> Result<()> {
        if self.cells.is_empty() {
            return Ok(());
        }
        self.spanning.retain(|&(.., last_row)| last_row >= self.row);
        self.cells.extend(self.spanning.iter().map(|(column, cell, _)| (*column, cell.clone())));
        self.cells.sort_by_key(|&(column, _)| column);
        let mut row = Row::new(self.place.numbered(Numbering::Row, self.row as usize + 1));
        for (column, cell) in self.cells.drain(..) {
            row.push(column as usize, &cell.text, cell.is_number);
        }
        self.sheet.add(row)
    }
}

/// A date stays a date, so that a number that a spreadsheet has taken for one is refused.
fn cell(value: &Data) -> Option<Cell> {
    Some(match value {
        Data::Empty => return None,
        Data::Int(number) => Cell::number(number),
        // Spreadsheets keep 15 digits, and write more that are only rounding.
        Data::Float(number) => Cell::number(format!("{number:.14e}").parse().unwrap_or(*number)),
        Data::DateTime(time) => Cell::text(date_or_time(time)),
        Data::DurationIso(time) => {
            Cell::text(time.replace("PT", "").replace(['H', 'M'], ":").replace('S', ""))
        }
        other => Cell::text(other.to_string()),
    })
}

/// Degrees, minutes and seconds are often typed as a time: `47:12:20`.
fn date_or_time(time: &ExcelDateTime) -> String {
    const MAX_ANGLE_DAYS: f64 = 360.0 / 24.0;
    const MAX_DATE_DAYS: f64 = 1e6;
    match time.as_f64() {
        days @ 0.0..=MAX_ANGLE_DAYS => {
            let milliseconds = (days * 86_400e3).round() as u64;
            let seconds = (milliseconds % 60_000) as f64 / 1e3;
            format!("{}:{:02}:{seconds:02}", milliseconds / 3_600_000, milliseconds / 60_000 % 60)
        }
        0.0..=MAX_DATE_DAYS => {
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        _ => "#DATE!".to_owned(),
    }
}
