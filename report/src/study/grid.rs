//! Picks the points that a report shows.
//!
//! Figures show slices of the grid and never average over it, so each of their values can be found in
//! `summary.csv`. A *slice* is a line of points along one dimension, and becomes one panel.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use aerocell_study::Study;

use super::dimension::Dimension;
use super::evenly_spaced;

const MAX_PANELS: usize = 12;
/// Roughly how many values the panels of one metric may hold, over all its figures. It bounds the
/// size of the page.
const VALUES_PER_METRIC: usize = 900;
/// The limits on the values along a heat map's axis, if they are numbers and if they are names.
const MAX_MAP_NUMBERS: usize = 25;
const MAX_MAP_NAMES: usize = 12;
const MAX_TABLE_ROWS: usize = 120;
const MAX_SAMPLED_POINTS: usize = 6;

pub(super) struct Grid<'a> {
    /// The cases and the swept settings, where they have several values.
    pub(super) dimensions: Vec<Dimension<'a>>,
    /// For each dimension, the slices along it.
    pub(super) slices: Vec<Slices>,
    /// The most central of the points with the most results.
    pub(super) central_point: usize,
    /// How many points have results.
    pub(super) solved_count: usize,
    /// The points in tables.
    pub(super) table_points: Vec<usize>,
    /// The points whose plans and histories are read. The central point is among them.
    pub(super) sampled_points: Vec<usize>,
}

/// The slices along one dimension.
pub(super) struct Slices {
    /// The first point of each slice that gets a panel.
    pub(super) shown: Vec<usize>,
    /// How many slices have results.
    pub(super) solved_count: usize,
}

/// The two-dimensional slice that a heat map shows. It goes through the central point.
pub(super) struct Plane {
    pub(super) x: PlaneAxis,
    pub(super) y: PlaneAxis,
    /// Row by row.
    pub(super) points: Vec<Vec<usize>>,
}

pub(super) struct PlaneAxis {
    /// An index into [`Grid::dimensions`].
    pub(super) dimension: usize,
    /// Which of that dimension's values are shown, by index.
    pub(super) positions: Vec<usize>,
}

impl<'a> Grid<'a> {
    /// `solved_at` counts the solved trials at each point. None if no trial is solved.
    pub(super) fn new(study: &'a Study, solved_at: &[u32]) -> Option<Self> {
        let solved: Vec<_> = (0..solved_at.len()).filter(|&point| solved_at[point] > 0).collect();
        let dimensions = Dimension::all(study, &solved);
        let steps_from_centre =
            |point| dimensions.iter().map(|each| each.steps_from_centre(point)).sum::<usize>();
        let central_point = *solved
            .iter()
            .min_by_key(|&&point| (Reverse(solved_at[point]), steps_from_centre(point)))?;
        let slices =
            |index| Slices::new(&dimensions, index, &solved, central_point, study.solvers.len());
        let mut sampled_points = evenly_spaced(&solved, MAX_SAMPLED_POINTS);
        if let Some(nearest) =
            sampled_points.iter_mut().min_by_key(|point| point.abs_diff(central_point))
        {
            *nearest = central_point;
        }
        Some(Self {
            slices: (0..dimensions.len()).map(slices).collect(),
            table_points: evenly_spaced(&solved, MAX_TABLE_ROWS / study.solvers.len()),
            solved_count: solved.len(),
            dimensions,
            central_point,
            sampled_points,
        })
    }

    /// The plane of the two longest dimensions, if there are two.
    pub(super) fn plane(&self) -> Option<Plane> {
        let mut order: Vec<_> = (0..self.dimensions.len()).collect();
        order.sort_by_key(|&index| Reverse(self.dimensions[index].solved_count));
        let mut dimensions = *order.first_chunk::<2>()?;
        // Names read best on the y axis, long ones most of all.
        dimensions.sort_by_key(|&index| {
            (self.dimensions[index].needs_vertical_axis(), !self.dimensions[index].is_numeric())
        });
        let [x, y] = dimensions.map(|dimension| {
            let along = &self.dimensions[dimension];
            let max_count = if along.is_numeric() { MAX_MAP_NUMBERS } else { MAX_MAP_NAMES };
            let stride = along.shown.len().div_ceil(max_count);
            PlaneAxis {
                dimension,
                positions: along.shown.iter().copied().step_by(stride).collect(),
            }
        });
        let row = |&y_position: &usize| {
            let in_row = self.dimensions[y.dimension].with_position(self.central_point, y_position);
            let point = |&x_position: &usize| {
                self.dimensions[x.dimension].with_position(in_row, x_position)
            };
            x.positions.iter().map(point).collect()
        };
        let points = y.positions.iter().map(row).collect();
        Some(Plane { x, y, points })
    }

    /// Every point that a figure or a table needs.
    pub(super) fn needed_points(&self) -> BTreeSet<usize> {
        let mut points: BTreeSet<_> =
            self.table_points.iter().copied().chain([self.central_point]).collect();
        for (along, slices) in self.dimensions.iter().zip(&self.slices) {
            for &start in &slices.shown {
                points.extend(
                    along.shown.iter().map(|&position| along.with_position(start, position)),
                );
            }
        }
        if let Some(plane) = self.plane() {
            points.extend(plane.points.into_iter().flatten());
        }
        points
    }

    /// A point in words, without the dimensions that a figure runs along.
    pub(super) fn describe(&self, point: usize, except: &[usize]) -> String {
        let others =
            self.dimensions.iter().enumerate().filter(|(index, _)| !except.contains(index));
        others.map(|(_, dimension)| dimension.describe(point)).collect::<Vec<_>>().join(", ")
    }

    /// A caption's note that a figure shows only some of the points.
    pub(super) fn sample_note(&self) -> String {
        let shown = self.sampled_points.len();
        if shown < self.solved_count {
            format!(" {shown} of {} points.", self.solved_count)
        } else {
            String::new()
        }
    }
}

impl Slices {
    /// Picks all slices along `all[index]` if there is room. If not, it picks some of those that differ
    /// from the central point only in the longest other dimension, so that the panels can be compared.
    fn new(
        all: &[Dimension],
        index: usize,
        points: &[usize],
        central_point: usize,
        solvers: usize,
    ) -> Self {
        let along = &all[index];
        let mut starts: Vec<_> =
            points.iter().map(|&point| along.with_position(point, 0)).collect();
        starts.sort_unstable();
        starts.dedup();
        let solved_count = starts.len();

        // In the page, a whole curve takes about as much space as 24 markers, and a panel's frame as
        // much as 10. The budget is shared between the figures, one for each dimension.
        let markers =
            if along.is_numeric() { along.shown.len().min(24) } else { along.shown.len() };
        let weight = (markers * solvers + 10) * all.len();
        let max_panels = (VALUES_PER_METRIC / weight).clamp(1, MAX_PANELS);
        if solved_count <= max_panels {
            return Self { shown: starts, solved_count };
        }
        let others = all.iter().filter(|other| other.key() != along.key());
        if let Some(varied) = others.min_by_key(|other| Reverse(other.solved_count)) {
            let central_start = along.with_position(central_point, 0);
            starts.retain(|&start| {
                start == varied.with_position(central_start, varied.position(start))
            });
        }
        // A chart has three panels to a row, or two if there are four, so this fills the last row.
        let panels = if max_panels <= 4 { max_panels } else { (max_panels / 3 * 3).max(4) };
        Self { shown: evenly_spaced(&starts, panels), solved_count }
    }
}
