//! The area to which lists are cropped.

use std::str::FromStr;

use aerocell_input::{InputError, Result};

use crate::list::Units;

/// `LAT,LON,RADIUS_M` or `SOUTH,WEST,NORTH,EAST`; in metres, `X,Y,RADIUS_M` or `X0,Y0,X1,Y1`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Area {
    /// A centre, as written, and a radius in metres.
    Disc([f64; 2], f64),
    /// The south-western and the north-eastern corner, as written.
    Box([f64; 2], [f64; 2]),
}

impl FromStr for Area {
    type Err = &'static str;

    fn from_str(written: &str) -> std::result::Result<Self, Self::Err> {
        let number = |text: &str| text.trim().parse().ok().filter(|n: &f64| n.is_finite());
        match written.split(',').map(number).collect::<Option<Vec<_>>>().as_deref() {
            Some(&[a, b, radius_m]) if radius_m > 0.0 => Ok(Self::Disc([a, b], radius_m)),
            Some(&[a, b, c, d]) => Ok(Self::Box([a, b], [c, d])),
            _ => {
                Err("write LAT,LON,RADIUS_M or SOUTH,WEST,NORTH,EAST (in metres: X,Y,RADIUS_M or \
                      X0,Y0,X1,Y1), with decimal points")
            }
        }
    }
}

impl Area {
    /// Whether it holds a position, which has the longitude or x first.
    pub(crate) fn contains(self, units: Units, [east, north]: [f64; 2]) -> bool {
        match (self, units) {
            (Self::Disc(centre, radius_m), _) => {
                units.distance_m(swap_if_degrees(units, centre), [east, north]) <= radius_m
            }
            (Self::Box([x0, y0], [x1, y1]), Units::Metres) => {
                (x0..=x1).contains(&east) && (y0..=y1).contains(&north)
            }
            // A western edge east of the eastern one crosses the antimeridian, as in RFC 7946.
            (Self::Box([south_edge, west_edge], [north_edge, east_edge]), Units::Degrees) => {
                let width_deg =
                    east_edge - west_edge + if east_edge < west_edge { 360.0 } else { 0.0 };
                (south_edge..=north_edge).contains(&north)
                    && (east - west_edge).rem_euclid(360.0) <= width_deg
            }
        }
    }

    /// Whether its numbers could be latitudes and longitudes, rather than those of a grid.
    pub(crate) fn could_be_degrees(self) -> bool {
        let corners = match self {
            Self::Disc(centre, _) => [centre; 2],
            Self::Box(low, high) => [low, high],
        };
        corners.as_flattened().iter().all(|value| value.abs() <= 360.0)
    }

    /// Its middle, with the longitude or x first.
    pub(crate) fn centre(self, units: Units) -> [f64; 2] {
        let written = match self {
            Self::Disc(centre, _) => centre,
            Self::Box(low, high) => [0, 1].map(|axis| low[axis].midpoint(high[axis])),
        };
        swap_if_degrees(units, written)
    }

    /// Refuses an area that is not valid in these units.
    pub(crate) fn check(self, units: Units, flag: &str) -> Result<()> {
        let (low, high) = match self {
            Self::Disc(centre, _) => (centre, centre),
            Self::Box(low, high) => (low, high),
        };
        let [west, south] = swap_if_degrees(units, low);
        let [east, north] = swap_if_degrees(units, high);
        let cause = match units {
            Units::Degrees if south.abs().max(north.abs()) > 90.0 => "a latitude is beyond ±90",
            Units::Degrees if south > north => "the southern edge is north of the northern one",
            Units::Metres if west > east || south > north => "the corners are swapped",
            _ => return Ok(()),
        };
        Err(InputError::new(cause, Self::usage(units, flag)))
    }

    pub(crate) fn usage(units: Units, flag: &str) -> String {
        match units {
            Units::Degrees => {
                format!("write {flag} LAT,LON,RADIUS_M or {flag} SOUTH,WEST,NORTH,EAST")
            }
            Units::Metres => format!("write {flag} X,Y,RADIUS_M or {flag} X0,Y0,X1,Y1"),
        }
    }
}

/// Converts, either way, between the stored order (longitude or x first) and the order in which
/// people write a position (latitude or x first).
pub(crate) fn swap_if_degrees(units: Units, [a, b]: [f64; 2]) -> [f64; 2] {
    if units == Units::Degrees { [b, a] } else { [a, b] }
}
