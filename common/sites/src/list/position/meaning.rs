//! Decides what a list's coordinates mean: their decimal mark, their units and their order.

use aerocell_input::{InputError, Result};

use super::PositionReader;
use super::angle::{EAST, NORTH};
use super::columns::{Match, PositionColumns};
use super::pair::CoordinatePair;
use crate::crs::Crs;
use crate::list::header::Heading;
use crate::list::layout::Layout;
use crate::list::{DecimalMark, MAX_LOCAL_GRID_M, Units};
use crate::math::{distance, quantile};
use crate::notes::quoted;

/// The positions from which the units are judged.
const SAMPLE_POSITIONS: usize = 1_000;
const MANY_SITES: usize = 100;

/// The first positions as plain numbers, in the order written.
pub(crate) struct Sample(Vec<[f64; 2]>);

impl Sample {
    fn most_exceed(&self, axis: usize, limit: f64) -> bool {
        2 * self.0.iter().filter(|position| position[axis].abs() > limit).count() > self.0.len()
    }

    pub(crate) fn is_beyond(&self, limit: f64) -> bool {
        self.most_exceed(EAST, limit) || self.most_exceed(NORTH, limit)
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.0.as_flattened().iter().all(|value| value.fract() == 0.0)
    }

    /// The units of columns such as `X` and `Y`, which GIS programs fill with either. None if the
    /// values do not tell.
    fn guess_units(&self) -> Option<Units> {
        if self.is_whole() {
            return Some(Units::Metres);
        }
        let median = [0, 1].map(|axis| quantile(self.0.iter().map(|it| it[axis]), 0.5));
        let is_on_earth = |&[east, north]: &[f64; 2]| east.abs() <= 180.0 && north.abs() <= 90.0;
        // A spread under 1 is too small for metres, and one of 10 or more is too large for degrees.
        match quantile(self.0.iter().map(|it| distance(it, &median)), 0.75) {
            _ if median.iter().any(|value| value.abs() > 180.0) => Some(Units::Metres),
            ..1.0 => Some(Units::Degrees),
            // So many sites within 180 m are far less likely than a whole country in degrees.
            _ if self.0.len() >= MANY_SITES && self.0.iter().all(is_on_earth) => {
                Some(Units::Degrees)
            }
            10.0.. => Some(Units::Metres),
            _ => None,
        }
    }
}

impl PositionReader {
    pub(crate) fn infer_meaning(&mut self, layout: &Layout<'_>, found: &Match) -> Result<()> {
        self.decimal_mark = self.decimal_mark.or_else(|| self.infer_decimal_mark(layout, found));
        let sample = self.sample(layout);
        let own = self.named_crs(layout, found)?;
        self.units = self.infer_units(layout, found, own.as_ref(), &sample)?;
        self.infer_order(layout, &sample)?;
        if found.units.is_none() && own.is_none() {
            self.note_guess(layout, &sample);
        }
        self.choose_crs(layout, own, &sample)?;
        self.is_far_from_zero =
            self.list_units() == Units::Degrees || sample.is_beyond(MAX_LOCAL_GRID_M);
        Ok(())
    }

    /// The mark on which the coordinates and the heights agree.
    ///
    /// Heights may have been typed by someone else, with another mark, so they must not influence a
    /// guess of the coordinates' units.
    fn infer_decimal_mark(&self, layout: &Layout<'_>, found: &Match) -> Option<DecimalMark> {
        let rows = layout.table.rows.iter().filter(|row| !row.is_number(self.columns.main()[EAST]));
        let coordinates = rows.flat_map(|row| self.coordinate_texts(row));
        let height = layout.column_for("height", Heading::height_rank).ok().flatten();
        let heights = height.filter(|_| found.units.is_some()).into_iter();
        let heights = heights.flat_map(|column| layout.written_numbers(column));
        DecimalMark::infer(coordinates.flatten().chain(heights))
    }

    fn sample(&self, layout: &Layout<'_>) -> Sample {
        let read = |row| {
            let as_angles = || self.coordinates(row, Units::Degrees);
            self.coordinates(row, Units::Metres).or_else(|_| as_angles()).ok()
        };
        let may_be_skipped =
            |it: &[f64; 2]| layout.request.reader.skip_bad_rows && *it == [0.0, 0.0];
        let mut positions: Vec<_> =
            layout.table.rows.iter().filter_map(read).take(SAMPLE_POSITIONS).collect();
        if !positions.iter().all(may_be_skipped) {
            positions.retain(|position| !may_be_skipped(position));
        }
        Sample(positions)
    }

    /// Values beyond 360 are metres, unless they are stated to be degrees and no grid is known.
    /// Smaller ones follow a known system, or else the sites. The sites themselves are degrees if they
    /// are pairs that may start with the latitude, and are otherwise judged by their spread.
    fn infer_units(
        &self,
        layout: &Layout<'_>,
        found: &Match,
        own: Option<&Crs>,
        sample: &Sample,
    ) -> Result<Units> {
        let reader = layout.request.reader;
        let known =
            || [own, reader.flag_crs.as_ref(), reader.site_grid.as_ref()].into_iter().flatten();
        let has_known = |units| known().any(|crs| crs.units() == units);
        let is_large = sample.is_beyond(360.0);
        let may_start_north = matches!(
            self.columns,
            PositionColumns::Combined { first_axis: None | Some(NORTH), .. }
        );
        let units = match found.units {
            Some(Units::Degrees) if is_large && has_known(Units::Metres) => Units::Metres,
            Some(stated) => stated,
            None if is_large || sample.0.is_empty() => Units::Metres,
            None if let Some(own) = own => own.units(),
            None if has_known(Units::Degrees) => Units::Degrees,
            None if let Some(site_units) = reader.site_units => site_units,
            None if may_start_north => Units::Degrees,
            None => sample.guess_units().ok_or_else(|| {
                let flag = layout.flag();
                let remedy =
                    format!("add {flag} lon=COLUMN,lat=COLUMN or {flag} x=COLUMN,y=COLUMN");
                InputError::new("x and y could be degrees or metres", remedy)
            })?,
        };
        Ok(units)
    }

    /// Settles the order of a pair that neither its header nor the user gives.
    ///
    /// People write the latitude first, and programs often the longitude. So the order is guessed
    /// for a pair that is text, but not for a JSON list or one with a third coordinate.
    fn infer_order(&mut self, layout: &Layout<'_>, sample: &Sample) -> Result<()> {
        let PositionColumns::Combined { column, first_axis: first_axis @ None } = &mut self.columns
        else {
            return Ok(());
        };
        let remedy = format!(
            "if the latitude comes first, add {0} lat-lon={1}; if the longitude does, {0} lon-lat={1}",
            layout.flag(),
            layout.reference(*column)
        );
        if layout.table.header.is_empty() {
            return Err(layout.no_header_error(remedy));
        }
        let example = layout.sample(*column).next().unwrap_or_default();
        let is_by_program = layout.table.rows.iter().any(|row| row.is_number(*column))
            || CoordinatePair::split(example).is_some_and(|pair| pair.has_third);
        // A value beyond ±90 cannot be a latitude.
        *first_axis = if self.units == Units::Metres || sample.most_exceed(EAST, 90.0) {
            Some(EAST)
        } else if !is_by_program || sample.most_exceed(NORTH, 90.0) {
            if example.starts_with('[') && !sample.most_exceed(NORTH, 90.0) {
                let doubt = "was read with the latitude first, but programs often put it last";
                self.warnings.push(format!("{} {doubt}; {remedy}", quoted(example)));
            }
            Some(NORTH)
        } else {
            let cause = format!(
                "the order of latitude and longitude in {} is ambiguous: {}",
                layout.label(*column),
                quoted(example)
            );
            return Err(InputError::new(cause, remedy));
        };
        Ok(())
    }

    fn note_guess(&mut self, layout: &Layout<'_>, sample: &Sample) {
        let meaning = match (self.units, &self.columns) {
            (Units::Metres, _) => "x and y in metres",
            (_, PositionColumns::Combined { first_axis: Some(NORTH), .. }) => {
                "latitude, then longitude"
            }
            _ => "longitude, then latitude",
        };
        let mut columns = self.columns.main().to_vec();
        columns.dedup();
        let labels = layout.labels(columns.into_iter());
        self.notes.push(format!("read {labels} as {meaning} ({} changes that)", layout.flag()));
        // There is no land within 4° of 0, 0.
        if self.units == Units::Degrees && !sample.is_beyond(4.0) && !sample.is_whole() {
            self.warnings.push(format!(
                "as degrees, {labels} lie in the open sea, so they look like kilometres; if they \
                 are, write (km) in their headers"
            ));
        }
    }
}
