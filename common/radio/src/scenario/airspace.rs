//! The airspace of a generated network: a grid over the rectangle that holds all its ground.
//!
//! It does not depend on the seed, so its size is known without generating a network.

use std::ops::Range;

use super::Scenario;
use super::lattice::{hexagon_reach_m, spiral};
use crate::{Position, grid_over};

pub(super) struct Airspace {
    /// The grid's squares, counted from the origin: its columns and its rows.
    squares: [Range<i64>; 2],
    spacing_m: f64,
    heights_m: Vec<f64>,
}

impl Airspace {
    pub(super) fn new(scenario: &Scenario) -> Self {
        if let Some(spacing_m) = scenario.airspace_spacing_m {
            return Self::with_spacing(scenario, spacing_m);
        }
        // A city would have too many points at the usual spacing.
        let with_share = |share: f64| Self::with_spacing(scenario, share * scenario.radius_m);
        let fits = |airspace: &Self| airspace.point_count() <= scenario.airspace_room();
        [0.5, 0.75, 1.0].into_iter().map(with_share).find(fits).unwrap_or_else(|| with_share(1.5))
    }

    fn with_spacing(scenario: &Scenario, spacing_m: f64) -> Self {
        let site_reach_m = hexagon_reach_m(scenario.radius_m);
        let sites = spiral(2.0 * scenario.radius_m).take(scenario.cells);
        let crowd = (scenario.crowd_users > 0)
            .then(|| (scenario.crowd_centre_m(), [scenario.crowd_radius_m; 2]));

        let mut squares = [0..0, 0..0];
        for (centre_m, reach_m) in sites.map(|site_m| (site_m, site_reach_m)).chain(crowd) {
            for (axis, range) in squares.iter_mut().enumerate() {
                let start = ((centre_m[axis] - reach_m[axis]) / spacing_m).floor() as i64;
                let end = ((centre_m[axis] + reach_m[axis]) / spacing_m).ceil() as i64;
                *range = range.start.min(start)..range.end.max(end);
            }
        }
        let [low_m, high_m] = scenario.uav_height_m;
        let mut heights_m = vec![low_m, low_m.midpoint(high_m), high_m];
        heights_m.dedup();
        Self { squares, spacing_m, heights_m }
    }

    pub(super) fn point_count(&self) -> usize {
        let corners = |squares: &Range<i64>| squares.end.abs_diff(squares.start) as usize + 1;
        self.squares.iter().map(corners).fold(self.heights_m.len(), usize::saturating_mul)
    }

    pub(super) fn points(&self) -> Vec<Position> {
        let [columns, rows] = self.squares.clone();
        let middle_m = |square: i64| (square as f64 + 0.5) * self.spacing_m;
        let middles_m = columns
            .flat_map(|column| rows.clone().map(move |row| [middle_m(column), middle_m(row)]));
        grid_over(middles_m, self.spacing_m, &self.heights_m)
    }
}
