//! Takes a list's rows one by one, and keeps those that `--where` and `--area` leave.
//!
//! Every format feeds its rows in here. Only the position is read on the way, so a national list
//! needs memory for the chosen area alone.

use aerocell_input::{InputError, Place, Result, counted};

use super::condition::Filter;
use super::crop::Crop;
use super::layout::Layout;
use super::position::PositionReader;
use super::table::{Fault, Row, Table};
use super::{ListKind, Request, Units, limits};
use crate::area::Area;
use crate::notes::Tally;

/// The first rows, from which the columns and units of the position are decided.
const SAMPLE_ROWS: usize = 10_000;
const SAMPLE_BYTES: usize = 8 << 20;
/// The rows from which a sheet is judged to be a list or not.
const PROBE_ROWS: usize = 50;

pub(crate) struct Selection<'a> {
    pub(crate) request: Request<'a>,
    /// The file, or the part of it that is being read.
    pub(crate) place: Place,
    /// Its rows are the sample until `position` is decided, and from then on those that are kept.
    pub(crate) table: Table,
    /// The value of `--sheet`, until a part of the file has been chosen by it.
    pub(crate) wanted_part: Option<&'a str>,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
    /// Says which code page was guessed. A wrong guess can also be why no header is understood.
    pub(crate) encoding_warning: Option<String>,
    pub(crate) filter: Filter<'a>,
    pub(crate) bad_rows: BadRows,
    /// The error for a file that looks like a network, a plan or a study.
    pub(crate) wrong_kind: Option<InputError>,
    position: Option<(PositionReader, Crop)>,
    positions: Vec<[f64; 2]>,
    rows_seen: usize,
    held_bytes: usize,
    is_probe: bool,
}

/// What a sheet, a layer or a file in an archive holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Content {
    Nothing,
    NoPositions,
    /// Positions, or something unreadable that may be a damaged list.
    List,
}

/// The rows that cannot be read. They stop the import, unless `--skip-bad-rows` is given.
pub(crate) struct BadRows {
    are_skipped: bool,
    /// Whether most rows are bad. Skipping them is then no remedy.
    are_most: bool,
    tally: Tally,
    first_error: Option<InputError>,
}

impl<'a> Selection<'a> {
    pub(crate) fn new(request: Request<'a>, place: Place) -> Self {
        let conditions =
            if request.kind == ListKind::Sites { request.reader.conditions } else { &[] };
        let are_skipped = request.reader.skip_bad_rows;
        Self {
            request,
            place,
            table: Table::default(),
            wanted_part: request.source.sheet.as_deref(),
            notes: Vec::new(),
            warnings: Vec::new(),
            encoding_warning: None,
            filter: Filter::new(conditions),
            bad_rows: BadRows {
                are_skipped,
                are_most: false,
                tally: Tally::default(),
                first_error: None,
            },
            wrong_kind: None,
            position: None,
            positions: Vec::new(),
            rows_seen: 0,
            held_bytes: 0,
            is_probe: false,
        }
    }

    pub(crate) fn note(&mut self, text: impl std::fmt::Display) {
        self.notes.push(format!("{}: {text}", self.place));
    }

    pub(crate) fn warn(&mut self, text: impl std::fmt::Display) {
        self.warnings.push(format!("{}: {text}", self.place));
    }

    /// Reads the first rows of a part of a file, to see what it holds.
    pub(crate) fn probe(&self, read: impl FnOnce(&mut Self) -> Result<()>) -> Content {
        let mut probe = Self::new(self.request, self.place.clone());
        probe.is_probe = true;
        probe.wanted_part = None;
        probe.filter = Filter::new(&[]);
        let has_failed = read(&mut probe).is_err() && probe.table.rows.len() < PROBE_ROWS;
        if has_failed || Layout::new(&probe.table, self.request).holds_positions() {
            Content::List
        } else if probe.table.rows.is_empty() {
            Content::Nothing
        } else {
            Content::NoPositions
        }
    }

    pub(crate) fn is_probe(&self) -> bool {
        self.is_probe
    }

    /// Gives an error its place. If the file has shown no position and looks like another kind of
    /// file, such as a network, the error says so instead.
    pub(crate) fn explain(&self, error: InputError) -> InputError {
        let error = match &self.encoding_warning {
            Some(warning) if !error.cause().is_ascii() => error.when(warning),
            _ => error,
        };
        self.wrong_kind.clone().unwrap_or_else(|| error.at(&self.place))
    }

    pub(crate) fn add(&mut self, row: Row) -> Result<()> {
        self.rows_seen += 1;
        limits::check_rows(self.rows_seen)?;
        if self.filter.keeps(&self.table.header, &row) { self.take(row) } else { Ok(()) }
    }

    /// Adds a row that is cut off or out of line, so that `--where` cannot judge it.
    pub(crate) fn add_damaged(&mut self, mut row: Row, fault: InputError) -> Result<()> {
        row.fault = Some(Fault::Damaged(fault));
        self.take(row)
    }

    fn take(&mut self, row: Row) -> Result<()> {
        if self.position.is_some() {
            return self.select(row);
        }
        self.held_bytes += row.size_bytes();
        self.table.rows.push(row);
        if self.is_probe && self.table.rows.len() == PROBE_ROWS {
            return Err(InputError::new("the probe has seen enough", "stop reading"));
        }
        if self.table.rows.len() == SAMPLE_ROWS || self.held_bytes > SAMPLE_BYTES {
            self.decide_position()?;
        }
        Ok(())
    }

    /// Decides how to read the position, and then goes through the sample with it.
    fn decide_position(&mut self) -> Result<()> {
        let position = PositionReader::choose(&Layout::new(&self.table, self.request))?;
        position.notes.iter().for_each(|note| self.note(note));
        position.warnings.iter().for_each(|warning| self.warn(warning));
        let sample = std::mem::take(&mut self.table.rows);
        let bad = sample.iter().filter(|row| position.read(row).is_err()).count();
        self.wrong_kind = self.wrong_kind.take().filter(|_| bad == sample.len());
        self.bad_rows.are_most = 2 * bad > sample.len();
        let crop = Crop::new(self.request, &position)?;
        self.position = Some((position, crop));
        self.held_bytes = 0;
        sample.into_iter().try_for_each(|row| self.select(row))
    }

    fn select(&mut self, row: Row) -> Result<()> {
        let Some((reader, crop)) = &mut self.position else { return Ok(()) };
        let position = match reader.read(&row) {
            Ok(position) if !crop.keeps(reader, position) => return Ok(()),
            Ok(position) if self.bad_rows.are_skipped && reader.is_placeholder(position) => {
                let cause = "0, 0 stands for an unknown position";
                return self.bad_rows.add(&row.place, InputError::new(cause, "fill it in"));
            }
            Ok(position) => position,
            Err(error) => return self.bad_rows.add(&row.place, error),
        };
        self.held_bytes += row.size_bytes();
        if self.positions.len() == limits::KEPT_ROWS || self.held_bytes > limits::KEPT_BYTES {
            return Err(too_much_is_kept(reader.list_units()));
        }
        self.positions.push(position.located);
        self.table.rows.push(row);
        Ok(())
    }

    /// Ends the list. Gives the reader of its positions, and the position of each row of `table`.
    pub(crate) fn finish(&mut self) -> Result<(PositionReader, Vec<[f64; 2]>)> {
        if let Some(note) = self.filter.finish(&self.table.header)? {
            self.note(note);
        }
        if self.position.is_none() && !self.table.rows.is_empty() {
            self.decide_position()?;
        }
        let Some((reader, crop)) = self.position.take() else {
            let is_empty = self.table.header.is_empty();
            let cause = if is_empty { "it is empty" } else { "it lists no positions" };
            return Err(InputError::new(cause, "add a row or point for each"));
        };
        if self.positions.is_empty() {
            crop.check_not_all_outside(&reader)?;
            self.bad_rows.check_none()?;
        }
        if let Some(note) = crop.note() {
            self.note(note);
        }
        Ok((reader, std::mem::take(&mut self.positions)))
    }
}

fn too_much_is_kept(units: Units) -> InputError {
    let cause = format!(
        "it has more than the limit of {} positions, or {} MiB of them",
        limits::KEPT_ROWS,
        limits::KEPT_BYTES >> 20
    );
    InputError::new(cause, format!("crop it: {}", Area::usage(units, "--area")))
}

impl BadRows {
    pub(crate) fn add(&mut self, place: &Place, error: InputError) -> Result<()> {
        if self.are_skipped {
            self.tally.add(place);
            self.first_error.get_or_insert_with(|| error.at(place));
            Ok(())
        } else if self.are_most {
            Err(error.at(place))
        } else {
            let remedy = format!("{}; --skip-bad-rows leaves such rows out", error.remedy());
            Err(InputError::new(error.cause(), remedy).at(place))
        }
    }

    /// For a list of which nothing is left: the error of its first bad row.
    pub(crate) fn check_none(&self) -> Result<()> {
        self.first_error.clone().map_or(Ok(()), Err)
    }

    pub(crate) fn note(&self) -> Option<String> {
        let cause = self.first_error.as_ref()?.cause();
        let rows = counted(self.tally.count, "bad row");
        Some(format!("left out {rows} ({}); the first because {cause}", self.tally.lines()))
    }
}
