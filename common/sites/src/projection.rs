//! Between the user's coordinates and the network's metres.
//!
//! Degrees are dropped onto the plane that touches the WGS 84 ellipsoid at the origin (the local
//! east-north-up frame). That works alike at the poles and across the antimeridian. A length at a
//! distance d from the origin shrinks by at most (d / 6371 km)² / 2.

use aerocell_radio::Origin;

use crate::list::Units;
use crate::{distance, rounded};

/// WGS 84's semi-major axis.
const EQUATOR_M: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
/// The square of the polar radius over the equatorial one.
const POLAR_RATIO2: f64 = (1.0 - FLATTENING) * (1.0 - FLATTENING);

/// A point in space, in metres.
pub(crate) type Point = [f64; 3];

impl Units {
    /// Where a position is in space, so that straight distances can be measured without an origin.
    pub(crate) fn in_space(self, [east, north]: [f64; 2]) -> Point {
        if self == Self::Metres {
            return [east, north, 0.0];
        }
        let [x, y, z] = axes([east, north])[2];
        let normal_m = EQUATOR_M / (1.0 - (1.0 - POLAR_RATIO2) * z * z).sqrt();
        [normal_m * x, normal_m * y, normal_m * POLAR_RATIO2 * z]
    }

    /// The position of a point that is on or near the surface.
    pub(crate) fn on_surface(self, [x, y, z]: Point) -> [f64; 2] {
        match self {
            Self::Metres => [x, y],
            Self::Degrees => [libm::atan2(y, x), libm::atan2(z, POLAR_RATIO2 * libm::hypot(x, y))]
                .map(f64::to_degrees),
        }
    }

    pub(crate) fn distance_m(self, a: [f64; 2], b: [f64; 2]) -> f64 {
        distance(&self.in_space(a), &self.in_space(b))
    }
}

/// A network's metres, tied to the user's coordinates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub(crate) units: Units,
    /// The user's coordinates of `[0, 0]`.
    pub(crate) centre: [f64; 2],
}

impl Frame {
    /// With a round origin amid some positions. A local grid keeps its own.
    pub(crate) fn around(units: Units, positions: impl Iterator<Item = [f64; 2]>) -> Self {
        const LOCAL_M: f64 = 1e5;
        let points: Vec<_> = positions.map(|at| units.in_space(at)).collect();
        // The middle of their box does not depend on the order of rows, or on repeated ones.
        let middle = |axis: usize| {
            let along = || points.iter().map(|point| point[axis]);
            along().fold(f64::MAX, f64::min).midpoint(along().fold(f64::MIN, f64::max))
        };
        let middle = units.on_surface([0, 1, 2].map(middle));
        let centre = match units {
            Units::Degrees => middle.map(|degrees| rounded(degrees, 1e5)),
            Units::Metres if middle.iter().all(|m| m.abs() < LOCAL_M) => [0.0, 0.0],
            Units::Metres => middle.map(f64::round),
        };
        Self { units, centre }
    }

    pub(crate) fn of(origin: Option<Origin>) -> Self {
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

    /// Says where the origin is, in words that show a swap of the coordinates.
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
    pub(crate) fn project(self, at: [f64; 2]) -> [f64; 2] {
        let point = self.units.in_space(at);
        let centre = self.units.in_space(self.centre);
        let offset = [0, 1, 2].map(|axis| point[axis] - centre[axis]);
        let local = match (self.units, axes(self.centre)) {
            (Units::Degrees, [east, north, _]) => [dot(offset, east), dot(offset, north)],
            (Units::Metres, _) => [offset[0], offset[1]],
        };
        local.map(|m| rounded(m, 1e3))
    }

    /// The user's coordinates, to about a centimetre. None beyond the edge of the Earth.
    pub(crate) fn unproject(self, [x, y]: [f64; 2]) -> Option<[f64; 2]> {
        if self.units == Units::Metres {
            return Some([x + self.centre[0], y + self.centre[1]].map(|m| rounded(m, 1e3)));
        }
        let centre = self.units.in_space(self.centre);
        let [east, north, up] = axes(self.centre);
        let on_plane = [0, 1, 2].map(|axis| centre[axis] + x * east[axis] + y * north[axis]);
        // The nearer root of the quadratic for where the vertical meets the ellipsoid.
        let form = |a: Point, b: Point| dot(a, [b[0], b[1], b[2] / POLAR_RATIO2]);
        let a = form(up, up);
        let half_b = form(on_plane, up);
        let c = form(on_plane, on_plane) - EQUATOR_M * EQUATOR_M;
        let rise_m = -c / (half_b + (half_b * half_b - a * c).sqrt());
        let point = [0, 1, 2].map(|axis| on_plane[axis] + rise_m * up[axis]);
        rise_m.is_finite().then(|| self.units.on_surface(point).map(|deg| rounded(deg, 1e7)))
    }
}

/// East, north and up at a longitude and latitude.
fn axes(at: [f64; 2]) -> [Point; 3] {
    let [(sin_lon, cos_lon), (sin_lat, cos_lat)] = at.map(|deg| libm::sincos(deg.to_radians()));
    [
        [-sin_lon, cos_lon, 0.0],
        [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat],
        [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat],
    ]
}

fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}
