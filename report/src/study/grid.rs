//! Picks the points that a report shows.
//!
//! Figures cut through the grid and never average over it, so each value is one of `summary.csv`.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use aerocell_study::Study;

use super::dimension::Dimension;
use super::spaced;

const MAX_PANELS: usize = 12;
/// Roughly how many values the small multiples of one metric may hold, over all its figures.
const VALUES_PER_METRIC: usize = 900;
const MAX_MAP_NUMBERS: usize = 25;
const MAX_MAP_NAMES: usize = 12;
const MAX_TABLE_ROWS: usize = 120;
const MAX_SAMPLED_POINTS: usize = 6;

pub(super) struct Grid<'a> {
    pub(super) dimensions: Vec<Dimension<'a>>,
    /// For each dimension, the lines that run along it.
    pub(super) cuts: Vec<Cuts>,
    /// The most central of the points with the most results.
    pub(super) focus: usize,
    /// How many points have results.
    pub(super) filled: usize,
    /// The points in tables.
    pub(super) listed: Vec<usize>,
    /// The points whose plans and histories are read. The focus is among them.
    pub(super) sampled: Vec<usize>,
}

/// Parallel lines through the grid, each given by one of its points.
pub(super) struct Cuts {
    pub(super) shown: Vec<usize>,
    /// How many lines have results.
    pub(super) filled: usize,
}

/// The plane of a heat map, through the focus.
pub(super) struct Plane {
    /// The dimensions across and up.
    pub(super) dimensions: [usize; 2],
    pub(super) positions: [Vec<usize>; 2],
    /// Row by row.
    pub(super) points: Vec<Vec<usize>>,
}

impl<'a> Grid<'a> {
    /// None if no trial is solved.
    pub(super) fn new(study: &'a Study, solved_at: &[u32]) -> Option<Self> {
        let filled: Vec<_> = (0..solved_at.len()).filter(|&point| solved_at[point] > 0).collect();
        let dimensions = Dimension::all(study, &filled);
        let off_centre = |point| dimensions.iter().map(|d| d.off_centre(point)).sum::<usize>();
        let focus = *filled.iter().min_by_key(|&&at| (Reverse(solved_at[at]), off_centre(at)))?;
        let cuts = |index| Cuts::new(&dimensions, index, &filled, focus, study.solvers.len());
        let mut sampled = spaced(&filled, MAX_SAMPLED_POINTS);
        if let Some(nearest) = sampled.iter_mut().min_by_key(|point| point.abs_diff(focus)) {
            *nearest = focus;
        }
        Some(Self {
            cuts: (0..dimensions.len()).map(cuts).collect(),
            listed: spaced(&filled, MAX_TABLE_ROWS / study.solvers.len()),
            filled: filled.len(),
            dimensions,
            focus,
            sampled,
        })
    }

    /// The plane of the two longest dimensions, if there are two.
    pub(super) fn plane(&self) -> Option<Plane> {
        let mut order: Vec<_> = (0..self.dimensions.len()).collect();
        order.sort_by_key(|&index| Reverse(self.dimensions[index].filled));
        let mut dimensions = *order.first_chunk::<2>()?;
        // Names read best down the side.
        dimensions.sort_by_key(|&at| {
            (self.dimensions[at].runs_down(), !self.dimensions[at].is_numeric())
        });
        let [across, up] = dimensions.map(|index| &self.dimensions[index]);
        let positions = [across, up].map(|side| -> Vec<_> {
            let most = if side.is_numeric() { MAX_MAP_NUMBERS } else { MAX_MAP_NAMES };
            side.shown.iter().copied().step_by(side.shown.len().div_ceil(most)).collect()
        });
        let row = |&y: &usize| {
            positions[0].iter().map(|&x| across.moved(up.moved(self.focus, y), x)).collect()
        };
        let points = positions[1].iter().map(row).collect();
        Some(Plane { dimensions, positions, points })
    }

    /// Every point that a figure or a table needs.
    pub(super) fn tallied_points(&self) -> BTreeSet<usize> {
        let mut points: BTreeSet<_> = self.listed.iter().copied().chain([self.focus]).collect();
        for (along, cuts) in self.dimensions.iter().zip(&self.cuts) {
            for &through in &cuts.shown {
                points.extend(along.shown.iter().map(|&position| along.moved(through, position)));
            }
        }
        points.extend(self.plane().into_iter().flat_map(|plane| plane.points).flatten());
        points
    }

    /// A point in words, without the dimensions that a figure runs along.
    pub(super) fn describe(&self, point: usize, except: &[usize]) -> String {
        let others = self.dimensions.iter().enumerate().filter(|(at, _)| !except.contains(at));
        others.map(|(_, dimension)| dimension.describe(point)).collect::<Vec<_>>().join(", ")
    }

    /// A caption's note that a figure shows only some of the points.
    pub(super) fn sample_note(&self) -> String {
        match self.sampled.len() {
            shown if shown < self.filled => format!(" {shown} of {} points.", self.filled),
            _ => String::new(),
        }
    }
}

impl Cuts {
    /// All lines along a dimension if there is room; else those that differ from the focus only in
    /// the longest other dimension, so that neighbouring panels can be compared.
    fn new(
        all: &[Dimension],
        index: usize,
        points: &[usize],
        focus: usize,
        solvers: usize,
    ) -> Self {
        let along = &all[index];
        let mut starts: Vec<_> = points.iter().map(|&point| along.moved(point, 0)).collect();
        starts.sort_unstable();
        starts.dedup();
        let filled = starts.len();

        // A whole curve weighs about as much as 24 markers, and a panel's frame as 10.
        let markers = along.shown.len().min(if along.is_numeric() { 24 } else { usize::MAX });
        let weight = (markers * solvers + 10) * all.len();
        let most = (VALUES_PER_METRIC / weight).clamp(1, MAX_PANELS);
        if filled <= most {
            return Self { shown: starts, filled };
        }
        let others = all.iter().filter(|other| other.key() != along.key());
        if let Some(varied) = others.min_by_key(|other| Reverse(other.filled)) {
            let through = |start| varied.moved(along.moved(focus, 0), varied.position(start));
            starts.retain(|&start| start == through(start));
        }
        let whole_rows = if most <= 4 { most } else { (most / 3 * 3).max(4) };
        Self { shown: spaced(&starts, whole_rows), filled }
    }
}
