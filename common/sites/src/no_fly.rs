//! The zones in which no UAV may hover.
//!
//! Points are tested in the user's own coordinates. A zone's edges are straight there, and a zone
//! may be larger than the local frame can show.

use aerocell_input::{InputError, Result, Text, counted};
use aerocell_radio::{Extent, Position};

use crate::crs::Crs;
use crate::list::{Shapes, Units};
use crate::notes::line_numbers;
use crate::polygon::{Ring, clip, encloses, touches};
use crate::projection::LocalFrame;

/// Zones are kept up to this far around the network, so that maps show no cut edges.
const MARGIN_M: f64 = 5e3;
/// A point this near to a zone's edge is in the zone: about a centimetre.
const EDGE_DEG: f64 = 1e-7;
const EDGE_M: f64 = 1e-2;

/// The zones near a network.
pub(crate) struct NoFly {
    frame: LocalFrame,
    zones: Vec<Zone>,
}

struct Zone {
    extent: Extent,
    /// The outer ring, then the holes.
    rings: Vec<Ring>,
}

impl NoFly {
    /// Reads the zones around the `ground` that a network covers, in its metres.
    pub(crate) fn read(
        text: &Text,
        frame: LocalFrame,
        site_grid: Option<&Crs>,
        ground: Extent,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let mut shapes = Shapes::read(text)?;
        match_units(&mut shapes, frame.units, site_grid).map_err(|error| error.at(text.place()))?;
        if !shapes.others.is_empty() {
            warnings.push(format!(
                "{}: only polygons are no-fly zones, so UAVs may fly over {} ({})",
                text.place(),
                counted(shapes.others.len(), "other feature"),
                line_numbers(shapes.others.iter()),
            ));
        }
        let mut no_fly = Self { frame, zones: Vec::new() };
        let Extent { low: [x0, y0], high: [x1, y1] } = ground.widened(MARGIN_M);
        let border = [x0, x0.midpoint(x1), x1].map(|x| [y0, y0.midpoint(y1), y1].map(|y| [x, y]));
        let near = Extent::of(border.as_flattened().iter().filter_map(|&at| no_fly.locate(at)));
        no_fly.zones = no_fly.zones_within(near, &shapes.polygons, |corner| corner);
        if no_fly.zones.is_empty()
            && !no_fly.zones_within(near, &shapes.polygons, |[a, b]| [b, a]).is_empty()
        {
            let cause = "no zone is near the sites, and the coordinates look swapped";
            let remedy = "write the longitude, or x, first, as GeoJSON does";
            return Err(InputError::new(cause, remedy).at(text.place()));
        }
        Ok(no_fly)
    }

    /// Whether a position is over a zone or its edge. A zone reaches to any height.
    pub(crate) fn forbids(&self, [x, y, _]: Position) -> bool {
        let Some(point) = self.locate([x, y]) else { return false };
        let edge = if self.frame.units == Units::Degrees { EDGE_DEG } else { EDGE_M };
        let near = self.zones.iter().filter(|zone| zone.extent.widened(edge).contains(point));
        near.map(|zone| &zone.rings).any(|rings| {
            encloses(&rings[0], point) && !rings[1..].iter().any(|hole| encloses(hole, point))
                || rings.iter().any(|ring| touches(ring, point, edge))
        })
    }

    /// The zones in the network's metres, with closed rings.
    pub(crate) fn polygons_m(&self) -> Vec<Vec<Ring>> {
        let project = |ring: &Ring| {
            ring.iter().chain(ring.first()).map(|&corner| self.frame.project(corner)).collect()
        };
        self.zones.iter().map(|zone| zone.rings.iter().map(project).collect()).collect()
    }

    fn zones_within(
        &self,
        near: Extent,
        polygons: &[Vec<Ring>],
        order: fn([f64; 2]) -> [f64; 2],
    ) -> Vec<Zone> {
        let zone = |polygon: &Vec<Ring>| {
            let Extent { low, high } = Extent::of(polygon[0].iter().copied().map(order));
            let shift = self.turns_deg(low[0].midpoint(high[0]));
            let near_part = |ring: &Ring| {
                clip(ring.iter().copied().map(order).map(|[x, y]| [x + shift, y]).collect(), near)
            };
            let mut rings: Vec<_> = polygon.iter().map(near_part).collect();
            if rings[0].is_empty() {
                return None;
            }
            rings.retain(|ring| !ring.is_empty());
            Some(Zone { extent: Extent::of(rings[0].iter().copied()), rings })
        };
        polygons.iter().filter_map(zone).collect()
    }

    /// The user's coordinates, with longitudes that run on across the antimeridian.
    fn locate(&self, point_m: [f64; 2]) -> Option<[f64; 2]> {
        self.frame.unproject(point_m).map(|[east, north]| [east + self.turns_deg(east), north])
    }

    /// The whole turns that bring a longitude nearest to the network's.
    fn turns_deg(&self, longitude_deg: f64) -> f64 {
        match self.frame.units {
            Units::Degrees => 360.0 * ((self.frame.centre[0] - longitude_deg) / 360.0).round(),
            Units::Metres => 0.0,
        }
    }
}

/// Turns zones in a known system, or in the grid that the sites came in, into the sites' degrees.
/// Refuses other zones that differ from the sites in their units, since they would forbid nothing.
fn match_units(shapes: &mut Shapes, site_units: Units, site_grid: Option<&Crs>) -> Result<()> {
    let Extent { low, high } = Extent::of(shapes.polygons.iter().flatten().flatten().copied());
    let largest = low.iter().chain(&high).fold(0.0, |largest: f64, edge| largest.max(edge.abs()));
    // Either axis may be the latitude, since swapped coordinates get an error of their own.
    let is_past_the_poles = (0..2).all(|axis| low[axis] < -90.0 || high[axis] > 90.0);
    let is_tiny = |polygon: &Vec<Ring>| {
        let Extent { low, high } = Extent::of(polygon[0].iter().copied());
        (0..2).all(|axis| high[axis] - low[axis] < 1.0)
    };
    let units = shapes.crs.as_ref().map(Crs::units).unwrap_or(match site_units {
        _ if largest > 360.0 || is_past_the_poles => Units::Metres,
        Units::Metres if shapes.polygons.iter().any(is_tiny) => Units::Degrees,
        _ => site_units,
    });
    let crs = shapes.crs.clone().or(site_grid.filter(|_| units == Units::Metres).cloned());
    if let Some(crs) = crs.filter(|crs| site_units == Units::Degrees && !crs.is_wgs84()) {
        return shapes.convert_from(&crs);
    }
    if units == site_units {
        return Ok(());
    }
    let cause = format!("its positions are in {units}, but the sites' are in {site_units}");
    Err(InputError::new(cause, "export the zones in the sites' coordinate system"))
}
