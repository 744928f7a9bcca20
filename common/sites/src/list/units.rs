//! Guesses whether coordinates are degrees or metres, and checks their range.

use aerocell_input::{InputError, Result};
use aerocell_radio::limits::COORDINATE_M;

use super::{ListKind, Units};
use crate::math::{distance, quantile};

impl Units {
    /// Guesses the units of columns such as `X` and `Y`, which GIS programs fill with either.
    pub(super) fn guess(positions: &[[f64; 2]], kind: ListKind) -> Result<Self> {
        let is_whole = |position: &[f64; 2]| position.iter().all(|value| value.fract() == 0.0);
        if positions.iter().all(is_whole) {
            return Ok(Self::Metres);
        }
        let median = [0, 1].map(|axis| quantile(positions.iter().map(|p| p[axis]), 0.5));
        let spread = quantile(positions.iter().map(|p| distance(p, &median)), 0.75);
        // A spread under 1 is too small for metres, and one of 10 or more is too large for degrees.
        match spread {
            _ if median.iter().any(|value| value.abs() > 180.0) => Ok(Self::Metres),
            ..1.0 => Ok(Self::Degrees),
            10.0.. => Ok(Self::Metres),
            _ => Err(InputError::new(
                "x and y could be degrees or metres",
                format!("add {0} lon=COLUMN,lat=COLUMN or {0} x=COLUMN,y=COLUMN", kind.flag()),
            )),
        }
    }

    /// Refuses an impossible position. `columns` are those of its two coordinates, from 0.
    pub(super) fn check(
        self,
        position: [f64; 2],
        columns: [usize; 2],
        kind: ListKind,
    ) -> Result<()> {
        let [east, north] = position;
        let [east_column, north_column] = columns.map(|column| column + 1);
        let flag = kind.flag();
        let largest = east.abs().max(north.abs());
        let (cause, remedy) = match self {
            Self::Metres if largest <= COORDINATE_M / 2.0 => return Ok(()),
            Self::Metres => (
                format!("the position {east:?}, {north:?} is out of range"),
                format!("give metres, within ±{:e}", COORDINATE_M / 2.0),
            ),
            // Some lists count longitude from 0 to 360.
            Self::Degrees if north.abs() <= 90.0 && (-180.0..=360.0).contains(&east) => {
                return Ok(());
            }
            Self::Degrees if north.abs() <= 180.0 && east.abs() <= 90.0 => (
                format!("the latitude {north} is beyond ±90: are latitude and longitude swapped?"),
                if east_column == north_column {
                    format!(
                        "swap them, or give the order: {flag} lat-lon={east_column} or \
                         lon-lat={east_column}"
                    )
                } else {
                    format!(
                        "swap them, or if all rows are so, add \
                         {flag} lat={east_column},lon={north_column}"
                    )
                },
            ),
            Self::Degrees => (
                format!("latitude {north:?}, longitude {east:?} is not on Earth"),
                if east_column == north_column {
                    "check the decimal marks".to_owned()
                } else {
                    format!(
                        "check the decimal marks; for metres in a survey grid, add \
                         {flag} x={east_column},y={north_column}"
                    )
                },
            ),
        };
        Err(InputError::new(cause, remedy))
    }
}
