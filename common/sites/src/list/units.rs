//! Whether coordinates are degrees or metres, and whether they can be.

use aerocell_input::{InputError, Result};
use aerocell_radio::limits::COORDINATE_M;

use super::{Kind, Units};
use crate::{distance, order_statistic};

impl Units {
    /// For columns such as `X` and `Y`, which GIS programs fill with either.
    pub(super) fn guess(positions: &[[f64; 2]], kind: Kind) -> Result<Self> {
        let is_whole = |position: &[f64; 2]| position.iter().all(|value| value.fract() == 0.0);
        if positions.iter().all(is_whole) {
            return Ok(Self::Metres);
        }
        let middle = [0, 1].map(|axis| order_statistic(positions.iter().map(|p| p[axis]), 0.5));
        let spread = order_statistic(positions.iter().map(|p| distance(p, &middle)), 0.75);
        // Nobody lists places within a metre, nor plans one network over ten degrees.
        match spread {
            _ if middle.iter().any(|value| value.abs() > 180.0) => Ok(Self::Metres),
            ..1.0 => Ok(Self::Degrees),
            10.0.. => Ok(Self::Metres),
            _ => Err(InputError::new(
                "x and y could be degrees or metres",
                format!("add {0} lon=COLUMN,lat=COLUMN or {0} x=COLUMN,y=COLUMN", kind.flag()),
            )),
        }
    }

    /// Refuses an impossible position. `columns` are those of its two coordinates, from 0.
    pub(super) fn check(self, at: [f64; 2], columns: [usize; 2], kind: Kind) -> Result<()> {
        let [east, north] = at;
        let [a, b] = columns.map(|column| column + 1);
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
                if a == b {
                    format!("swap them, or give the order: {flag} lat-lon={a} or lon-lat={a}")
                } else {
                    format!("swap them, or if all rows are so, add {flag} lat={a},lon={b}")
                },
            ),
            Self::Degrees => (
                format!("latitude {north:?}, longitude {east:?} is not on Earth"),
                if a == b {
                    "check the decimal marks".to_owned()
                } else {
                    format!(
                        "check the decimal marks; for metres in a survey grid, add {flag} x={a},y={b}"
                    )
                },
            ),
        };
        Err(InputError::new(cause, remedy))
    }
}
