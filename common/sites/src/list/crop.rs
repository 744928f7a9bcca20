//! Tests each position of a list against `--area`, and explains an area that holds none.

use aerocell_input::{InputError, Result, counted};

use super::position::{Position, PositionReader};
use super::{ListKind, Request, Units};
use crate::area::{Area, swap_if_degrees};
use crate::crs::Crs;
use crate::math::rounded;

pub(crate) struct Crop {
    area: Option<Area>,
    /// The area's own units, and its grid if that is known.
    units: Units,
    grid: Option<Crs>,
    kind: ListKind,
    outside: usize,
    first_outside: Option<[f64; 2]>,
    has_kept: bool,
    /// Whether a position would be in the area with its coordinates swapped.
    looks_swapped: bool,
}

impl Crop {
    /// For lists in a known grid, the area may be in degrees or in that grid.
    pub(crate) fn new(request: Request<'_>, reader: &PositionReader) -> Result<Self> {
        let area = request.reader.area;
        let grid = request.reader.site_grid.as_ref().or(reader.grid());
        let grid = grid.filter(|_| area.is_some_and(|area| !area.could_be_degrees())).cloned();
        let units = if grid.is_some() { Units::Metres } else { reader.list_units() };
        if let Some(area) = area {
            area.check(units, "--area").map_err(|error| error.about("--area"))?;
        }
        Ok(Self {
            area,
            units,
            grid,
            kind: request.kind,
            outside: 0,
            first_outside: None,
            has_kept: false,
            looks_swapped: false,
        })
    }

    pub(crate) fn keeps(&mut self, reader: &PositionReader, position: Position) -> bool {
        let Some(area) = self.area else { return true };
        let [east, north] = match &self.grid {
            None => position.located,
            Some(grid) if reader.grid() == Some(grid) => position.written,
            Some(grid) => grid.position_of(position.located).unwrap_or([f64::MAX; 2]),
        };
        if area.contains(self.units, [east, north]) {
            self.has_kept = true;
            return true;
        }
        self.outside += 1;
        self.first_outside.get_or_insert([east, north]);
        if !self.has_kept && !self.looks_swapped {
            self.looks_swapped = area.contains(self.units, [north, east]);
        }
        false
    }

    pub(crate) fn check_not_all_outside(&self, reader: &PositionReader) -> Result<()> {
        let Some(first) = self.first_outside.filter(|_| !self.has_kept) else { return Ok(()) };
        let [a, b] = swap_if_degrees(self.units, first).map(|value| rounded(value, 7));
        let cause = format!("no {} lies in the area; the first is at {a}, {b}", self.kind.noun());
        let usage = Area::usage(self.units, "--area");
        // The area and the columns can be mixed up only if they have the same units.
        if !self.looks_swapped || self.units != reader.units {
            return Err(InputError::new(cause, usage));
        }
        let remedy = format!(
            "if that is not where it stands, use {}; if it is, correct the area: {usage}",
            reader.swapping_flag()
        );
        Err(InputError::new(
            format!("{cause}, so the columns look swapped, or the area does"),
            remedy,
        ))
    }

    pub(crate) fn note(&self) -> Option<String> {
        let outside = counted(self.outside, self.kind.noun());
        (self.outside > 0).then(|| format!("left out {outside} outside the area"))
    }
}
