//! Between the user's coordinates and the network's metres.
//!
//! Degrees are projected orthogonally onto the plane that touches the WGS 84 ellipsoid at the
//! origin (the local east-north-up frame, ENU). That works alike at the poles and across the
//! antimeridian. A length at a distance d from the origin shrinks by at most (d / 6371 km)² / 2.

use aerocell_radio::Origin;

use crate::list::{MAX_LOCAL_GRID_M, Units};
use crate::math::{distance, rounded};

/// WGS 84's equatorial radius.
const SEMI_MAJOR_AXIS_M: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
/// The square of the polar radius over the equatorial one: 1 - e².
const AXIS_RATIO_SQUARED: f64 = (1.0 - FLATTENING) * (1.0 - FLATTENING);

/// Cartesian x, y and z: a point in metres, or a direction.
pub(crate) type Vector = [f64; 3];

impl Units {
    /// Earth-centred (ECEF) coordinates for degrees, and z = 0 for metres. In these, straight
    /// distances can be measured before an origin is chosen.
    pub(crate) fn to_cartesian(self, [east, north]: [f64; 2]) -> Vector {
        if self == Self::Metres {
            return [east, north, 0.0];
        }
        // The z of the upward direction is the sine of the latitude.
        let [_, _, [x, y, z]] = enu_axes([east, north]);
        let prime_vertical_radius_m =
            SEMI_MAJOR_AXIS_M / (1.0 - (1.0 - AXIS_RATIO_SQUARED) * z * z).sqrt();
        [
            prime_vertical_radius_m * x,
            prime_vertical_radius_m * y,
            prime_vertical_radius_m * AXIS_RATIO_SQUARED * z,
        ]
    }

    /// The inverse of `to_cartesian`, for a point on or near the surface.
    pub(crate) fn to_position(self, [x, y, z]: Vector) -> [f64; 2] {
        match self {
            Self::Metres => [x, y],
            Self::Degrees => {
                [libm::atan2(y, x), libm::atan2(z, AXIS_RATIO_SQUARED * libm::hypot(x, y))]
                    .map(f64::to_degrees)
            }
        }
    }

    pub(crate) fn distance_m(self, a: [f64; 2], b: [f64; 2]) -> f64 {
        distance(&self.to_cartesian(a), &self.to_cartesian(b))
    }
}

/// The user's coordinates of a point in a network's metres: longitude and latitude, or x and y. None
/// beyond the edge of the Earth.
pub fn locate(origin: Option<Origin>, point_m: [f64; 2]) -> Option<[f64; 2]> {
    LocalFrame::from_origin(origin).unproject(point_m)
}

/// A network's metres, tied to the user's coordinates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LocalFrame {
    pub(crate) units: Units,
    /// The user's coordinates of `[0, 0]`.
    pub(crate) centre: [f64; 2],
}

impl LocalFrame {
    /// A frame with its origin at the rounded middle of some positions. A grid whose coordinates
    /// are small already keeps its own origin.
    pub(crate) fn around(units: Units, positions: impl Iterator<Item = [f64; 2]>) -> Self {
        let vectors: Vec<_> = positions.map(|position| units.to_cartesian(position)).collect();
        // The middle of their bounding box does not depend on the order of rows, or on repeated
        // ones.
        let middle = |axis: usize| {
            let along = || vectors.iter().map(|vector| vector[axis]);
            along().fold(f64::MAX, f64::min).midpoint(along().fold(f64::MIN, f64::max))
        };
        let middle = units.to_position([0, 1, 2].map(middle));
        let centre = match units {
            Units::Degrees => middle.map(|degrees| rounded(degrees, 5)),
            Units::Metres if middle.iter().all(|m| m.abs() < MAX_LOCAL_GRID_M) => [0.0, 0.0],
            Units::Metres => middle.map(f64::round),
        };
        Self { units, centre }
    }

    pub(crate) fn from_origin(origin: Option<Origin>) -> Self {
        match origin {
            Some(Origin::Geographic { latitude_deg, longitude_deg }) => {
                Self { units: Units::Degrees, centre: [longitude_deg, latitude_deg] }
            }
            Some(Origin::Grid { x_m, y_m }) => Self { units: Units::Metres, centre: [x_m, y_m] },
            _ => Self { units: Units::Metres, centre: [0.0, 0.0] },
        }
    }

    pub(crate) fn origin(self) -> Origin {
        let [east, north] = self.centre;
        match self.units {
            Units::Degrees => Origin::Geographic { latitude_deg: north, longitude_deg: east },
            Units::Metres => Origin::Grid { x_m: east, y_m: north },
        }
    }

    /// Says where the origin is, with compass letters, so that swapped coordinates are noticed.
    pub(crate) fn describe(self) -> String {
        let [east, north] = self.centre;
        match self.units {
            Units::Metres => format!("x = {east} m, y = {north} m"),
            Units::Degrees => format!(
                "{}° {}, {}° {}",
                north.abs(),
                if north < 0.0 { 'S' } else { 'N' },
                east.abs(),
                if east < 0.0 { 'W' } else { 'E' },
            ),
        }
    }

    /// The network's metres of a position, to the millimetre.
    pub(crate) fn project(self, position: [f64; 2]) -> [f64; 2] {
        let vector = self.units.to_cartesian(position);
        let centre = self.units.to_cartesian(self.centre);
        let offset = [0, 1, 2].map(|axis| vector[axis] - centre[axis]);
        let local = match self.units {
            Units::Degrees => {
                let [east, north, _] = enu_axes(self.centre);
                [dot(offset, east), dot(offset, north)]
            }
            Units::Metres => {
                let [x, y, _] = offset;
                [x, y]
            }
        };
        local.map(|m| rounded(m, 3))
    }

    /// The user's coordinates, to about a centimetre. None beyond the edge of the Earth.
    pub(crate) fn unproject(self, point_m: [f64; 2]) -> Option<[f64; 2]> {
        let decimals = if self.units == Units::Degrees { 7 } else { 3 };
        Some(self.unproject_exactly(point_m)?.map(|value| rounded(value, decimals)))
    }

    pub(crate) fn unproject_exactly(self, [x, y]: [f64; 2]) -> Option<[f64; 2]> {
        if self.units == Units::Metres {
            let [centre_x, centre_y] = self.centre;
            return Some([x + centre_x, y + centre_y]);
        }
        let centre = self.units.to_cartesian(self.centre);
        let [east, north, up] = enu_axes(self.centre);
        let on_plane = [0, 1, 2].map(|axis| centre[axis] + x * east[axis] + y * north[axis]);
        // Move from the plane along `up` to the ellipsoid, which holds the points p for which
        // ellipsoid_dot(p, p) is the squared semi-major axis. With p = on_plane + rise * up, that
        // is a quadratic in the rise. Its nearer root is written in the form that avoids
        // cancellation, and is NaN if the line misses the Earth.
        let ellipsoid_dot = |a: Vector, [x, y, z]: Vector| dot(a, [x, y, z / AXIS_RATIO_SQUARED]);
        let a = ellipsoid_dot(up, up);
        let half_b = ellipsoid_dot(on_plane, up);
        let c = ellipsoid_dot(on_plane, on_plane) - SEMI_MAJOR_AXIS_M * SEMI_MAJOR_AXIS_M;
        let rise_m = -c / (half_b + (half_b * half_b - a * c).sqrt());
        let vector = [0, 1, 2].map(|axis| on_plane[axis] + rise_m * up[axis]);
        rise_m.is_finite().then(|| self.units.to_position(vector))
    }
}

/// The unit vectors east, north and up, in ECEF, at a longitude and latitude.
fn enu_axes(position: [f64; 2]) -> [Vector; 3] {
    let [(sin_lon, cos_lon), (sin_lat, cos_lat)] =
        position.map(|deg| libm::sincos(deg.to_radians()));
    [
        [-sin_lon, cos_lon, 0.0],
        [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat],
        [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat],
    ]
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}
