//! Reads the position of a row.
//!
//! `columns` finds where it stands, with its `angle_parts`. `meaning` and `system` decide its units,
//! order and reference system. `rivals` compares it with other columns that could hold it.

pub(crate) mod angle;
mod angle_parts;
pub(crate) mod columns;
mod meaning;
mod missing;
pub(crate) mod pair;
pub(crate) mod rivals;
pub(crate) mod system;

use aerocell_input::{InputError, Result};

use self::angle::{Angle, EAST, NORTH, join_angle_parts};
use self::columns::{Match, PositionColumns};
use self::pair::CoordinatePair;
use self::system::epsg_code;
use crate::crs::Crs;
use crate::list::header::Notation;
use crate::list::layout::Layout;
use crate::list::number::length_m;
use crate::list::table::{Fault, Row, is_blank};
use crate::list::{DecimalMark, ListKind, Units};
use crate::notes::quoted;

/// A position with the longitude or x first.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    /// In the file's own system; lengths are in metres.
    pub(crate) written: [f64; 2],
    /// In degrees on WGS 84 if that system is known, and otherwise as written.
    pub(crate) located: [f64; 2],
}

pub(crate) struct PositionReader {
    pub(crate) columns: PositionColumns,
    /// The units as written.
    pub(crate) units: Units,
    /// The system from which positions are turned into degrees.
    pub(crate) crs: Option<Crs>,
    /// The column in which each row has an EPSG code, and the code of the first.
    pub(crate) code_column: Option<(usize, u32)>,
    pub(crate) decimal_mark: Option<DecimalMark>,
    /// Whether the positions are so far from 0, 0 that a row there cannot be meant.
    pub(crate) is_far_from_zero: bool,
    pub(crate) follows_epsg_flag: bool,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
    pub(crate) axes: [Axis; 2],
    pub(crate) kind: ListKind,
}

/// What the header of a coordinate's column says.
pub(crate) struct Axis {
    label: String,
    pub(crate) reference: String,
    pub(crate) unit_m: Option<f64>,
    pub(crate) is_named_angle: bool,
    is_south_or_west: bool,
    is_east_or_west: bool,
    notation: Notation,
}

impl Axis {
    /// Reads an angle, with what the header adds to a bare number.
    fn angle(&self, text: &str) -> Result<Angle> {
        let mut angle = Angle::read_in(self.notation, text)?;
        if angle.axis.is_none() && self.is_south_or_west {
            angle.degrees = -angle.degrees.abs();
        } else if angle.axis.is_none() && self.is_east_or_west && angle.degrees > 0.0 {
            let cause = format!("the O in {} may be Ost (east) or Oeste (west)", self.label);
            return Err(InputError::new(cause, "write E or W in the header"));
        }
        Ok(angle)
    }
}

impl PositionReader {
    /// The reader of a table's best match.
    pub(crate) fn choose(layout: &Layout<'_>) -> Result<Self> {
        let best = layout.position_matches()?.into_iter().next();
        let reader = Self::new(layout, best.ok_or_else(|| layout.no_position_error())?)?;
        if let (PositionColumns::Separate(parts), Units::Degrees) = (&reader.columns, reader.units)
        {
            layout.check_no_part_is_dropped(parts)?;
        }
        Ok(reader)
    }

    pub(crate) fn new(layout: &Layout<'_>, found: Match) -> Result<Self> {
        let axis = |column: usize| {
            let heading = &layout.headings[column];
            Axis {
                label: layout.label(column),
                reference: layout.reference(column),
                unit_m: heading.unit_m(),
                is_named_angle: [EAST, NORTH].iter().any(|&it| heading.angle_rank(it).is_some()),
                is_south_or_west: heading.is_south_or_west(),
                is_east_or_west: heading.is_east_or_west(),
                notation: heading.notation(),
            }
        };
        let mut reader = Self {
            axes: found.columns.main().map(axis),
            columns: found.columns.clone(),
            units: found.units.unwrap_or(Units::Metres),
            crs: None,
            code_column: None,
            decimal_mark: layout.request.reader.decimal_mark,
            is_far_from_zero: false,
            follows_epsg_flag: false,
            notes: Vec::new(),
            warnings: Vec::new(),
            kind: layout.request.kind,
        };
        reader.infer_meaning(layout, &found)?;
        Ok(reader)
    }

    /// The units of the positions that it gives.
    pub(crate) fn list_units(&self) -> Units {
        if self.crs.is_some() { Units::Degrees } else { self.units }
    }

    /// The known grid in which the positions are written.
    pub(crate) fn grid(&self) -> Option<&Crs> {
        self.crs.as_ref().filter(|crs| crs.units() == Units::Metres)
    }

    pub(crate) fn is_placeholder(&self, position: Position) -> bool {
        self.is_far_from_zero && position.written == [0.0, 0.0]
    }

    pub(crate) fn read(&self, row: &Row) -> Result<Position> {
        match &row.fault {
            Some(Fault::Damaged(error)) => return Err(error.clone()),
            Some(Fault::NoPoint(error)) if is_blank(row.field(self.columns.main()[EAST])) => {
                return Err(error.clone());
            }
            _ => {}
        }
        if let Some((column, first)) = self.code_column
            && let Some(code) = epsg_code(row.field(column)).filter(|&it| it != first)
        {
            let cause = format!("the row is in EPSG:{code}, but the first in EPSG:{first}");
            return Err(InputError::new(cause, "export all points in one coordinate system"));
        }
        let written = self.coordinates(row, self.units)?;
        self.check_range(written)?;
        let located = self.crs.as_ref().map_or(Ok(written), |crs| crs.to_degrees(written))?;
        Ok(Position { written, located })
    }

    /// The flag that reads these columns in this way.
    pub(crate) fn naming_flag(&self) -> String {
        self.flag(false)
    }

    /// The flag that reads the two coordinates the other way round.
    pub(crate) fn swapping_flag(&self) -> String {
        self.flag(true)
    }

    fn flag(&self, is_swapped: bool) -> String {
        let [east, north] = self.axes.each_ref().map(|axis| &axis.reference);
        let [east, north] = if is_swapped { [north, east] } else { [east, north] };
        let roles = match (&self.columns, self.units) {
            (PositionColumns::Combined { first_axis, .. }, _) => {
                let is_north_first = (*first_axis == Some(NORTH)) != is_swapped;
                format!("{}={east}", if is_north_first { "lat-lon" } else { "lon-lat" })
            }
            (_, Units::Degrees) => format!("lat={north},lon={east}"),
            (_, Units::Metres) => format!("x={east},y={north}"),
        };
        format!("{} {roles}", self.kind.flag())
    }

    /// The text of each coordinate, longitude or x first.
    pub(crate) fn coordinate_texts(&self, row: &Row) -> Result<[String; 2]> {
        let main = self.columns.main();
        if let Some(axis) = [NORTH, EAST].into_iter().find(|&axis| is_blank(row.field(main[axis])))
        {
            let cause = format!("there is no position: {} has no value", self.axes[axis].label);
            return Err(InputError::new(cause, "fill it in, or remove the row"));
        }
        match &self.columns {
            PositionColumns::Separate(parts) => {
                let [east, north] = parts.each_ref().map(|parts| match parts[..] {
                    [column] => Ok(row.field(column).to_owned()),
                    _ => join_angle_parts(parts.iter().map(|&part| row.field(part))),
                });
                Ok([east?, north?])
            }
            PositionColumns::Combined { column, first_axis } => {
                let field = row.field(*column);
                let Some(mut pair) = CoordinatePair::split(field) else {
                    let cause = format!("{} is not a pair of coordinates", quoted(field));
                    return Err(InputError::new(cause, "write it like 48.853, 2.349"));
                };
                if *first_axis == Some(NORTH) && !pair.is_east_first {
                    pair.halves.reverse();
                }
                Ok(pair.halves)
            }
        }
    }

    pub(crate) fn coordinates(&self, row: &Row, units: Units) -> Result<[f64; 2]> {
        let texts = self.coordinate_texts(row)?;
        if units == Units::Metres {
            let [x, y] = [EAST, NORTH].map(|axis| {
                let mark = row.decimal_mark(self.columns.main()[axis], self.decimal_mark);
                length_m(&texts[axis], self.axes[axis].unit_m.unwrap_or(1.0), mark)
            });
            return Ok([x?, y?]);
        }
        let north = self.axes[NORTH].angle(&texts[NORTH])?;
        let east = self.axes[EAST].angle(&texts[EAST])?;
        match (east.axis, north.axis) {
            (None | Some(EAST), None | Some(NORTH)) => Ok([east.degrees, north.degrees]),
            // Compass letters override the order of the columns.
            (Some(NORTH), Some(EAST)) => Ok([north.degrees, east.degrees]),
            _ => Err(InputError::new(
                "a compass letter does not fit its coordinate",
                "use N or S for latitude, and E or W for longitude",
            )),
        }
    }

    fn check_range(&self, [east, north]: [f64; 2]) -> Result<()> {
        const LIMIT_M: f64 = aerocell_radio::limits::COORDINATE_M / 2.0;
        let (cause, remedy) = match self.units {
            Units::Metres if self.crs.is_some() || east.abs().max(north.abs()) <= LIMIT_M => {
                return Ok(());
            }
            Units::Metres => (
                format!("the position {east:?}, {north:?} is out of range"),
                format!("give metres, within ±{LIMIT_M:e}"),
            ),
            // Some lists count longitude from 0 to 360.
            Units::Degrees if north.abs() <= 90.0 && (-180.0..=360.0).contains(&east) => {
                return Ok(());
            }
            Units::Degrees if north.abs() <= 180.0 && east.abs() <= 90.0 => (
                format!("the latitude {north} is beyond ±90: are latitude and longitude swapped?"),
                format!("swap them, or if all rows are so, add {}", self.swapping_flag()),
            ),
            Units::Degrees => (
                format!("latitude {north:?}, longitude {east:?} is not on Earth"),
                self.remedy_for_large_angles(),
            ),
        };
        Err(InputError::new(cause, remedy))
    }

    /// Under a header such as `lat`, large numbers are more often angles without their decimal mark.
    /// Read as metres, they would give a network that looks right and is not.
    fn remedy_for_large_angles(&self) -> String {
        let [x, y] = &self.axes;
        let remedy = "write degrees like 48.853 or 48°51'10.8\"N, with their decimal mark; only if \
                      these are metres in a grid, name it with --epsg CODE";
        if x.is_named_angle || x.reference == y.reference {
            return remedy.to_owned();
        }
        format!("{remedy}, or add {} x={},y={}", self.kind.flag(), x.reference, y.reference)
    }
}
