//! Checks a general solver's powers against the optimum that the dual points to.
//!
//! A user who stands at a base station spreads one row's coefficients over fifteen decades. No
//! scaling brings that within a general solver's tolerances, and it then reports a wrong optimum as
//! a success. The dual compares each transmitter only with itself and those that share its budget.

use super::SlotProgram;
use super::program::Row;
use super::two_row::{Pair, dot, max_min};

/// How far from the optimum's a power or the lesser row may be, as a share of it.
const TOLERANCE: f64 = 1e-8;

/// How much of a row's terms rounding may cost, in whatever order an evaluator adds them.
const ROUNDING: f64 = 1e-13;

/// The optimum of both steps of one slot's LP.
pub(crate) struct Optimum<'a> {
    program: &'a SlotProgram,
    pub(crate) power_w: Vec<f64>,
}

/// A vertex of the feasible powers, and the two rows' values there.
struct Vertex {
    power_w: Vec<f64>,
    values: Pair,
}

impl Vertex {
    /// The first row minus the second.
    fn difference(&self) -> f64 {
        self.values[0] - self.values[1]
    }
}

impl<'a> Optimum<'a> {
    pub(crate) fn new(program: &'a SlotProgram) -> Self {
        let rows = [&program.rows[0], &program.rows[program.rows.len() - 1]];
        let ranges_w = program.ranges_w();
        // The last vertex found where the first row is the lesser, and where the second is.
        let mut ends: [Option<Vertex>; 2] = [None, None];
        let mut last_side = 0;
        let weights = max_min(|weights| {
            let power_w = vertex(program, rows, &ranges_w, weights);
            let values = rows.map(|row| row.at(&power_w));
            last_side = usize::from(values[0] > values[1]);
            ends[last_side] = Some(Vertex { power_w, values });
            values
        })
        .weights;
        let power_w = match ends {
            [Some(left), Some(right)] if !weights.contains(&0.0) => crossing(rows, &left, &right),
            _ => ends[last_side].take().expect("the last vertex is kept").power_w,
        };
        Self { program, power_w }
    }

    pub(super) fn agrees_with(&self, power_w: &[f64]) -> bool {
        let lower_bound = |power_w| {
            let rows = self.program.rows.iter();
            rows.map(|row| row.at(power_w) - rounding(row, power_w)).fold(f64::INFINITY, f64::min)
        };
        let close = |found: f64, best: f64| (found - best).abs() <= TOLERANCE * best.abs();
        power_w.iter().zip(&self.power_w).all(|(&found, &best)| close(found, best))
            && close(lower_bound(power_w), lower_bound(&self.power_w))
    }
}

/// The allowed powers with the greatest weighted sum of the rows and, among those, the greatest sum.
fn vertex(program: &SlotProgram, rows: [&Row; 2], ranges_w: &[f64], weights: Pair) -> Vec<f64> {
    let weighted = |index: usize| {
        let slopes = rows.map(|row| row.per_watt[index]);
        [dot(weights, slopes), slopes[0] + slopes[1]]
    };
    let station = (0..program.sharers)
        .reduce(|best, next| if weighted(next) > weighted(best) { next } else { best });
    let mut power_w = program.min_w.clone();
    for index in station.into_iter().chain(program.sharers..power_w.len()) {
        if weighted(index) > [0.0; 2] {
            power_w[index] += ranges_w[index];
        }
    }
    power_w
}

/// The powers between two vertices at which the rows are equal. Each row's rounding error is subtracted
/// first, since that of a large row may exceed the whole of a small one.
fn crossing(rows: [&Row; 2], left: &Vertex, right: &Vertex) -> Vec<f64> {
    let at_difference = |difference: f64| -> Vec<f64> {
        let [short, over] = [difference - left.difference(), right.difference() - difference]
            .map(|gap| gap.max(0.0));
        let mix = |(&left_w, &right_w): (&f64, &f64)| {
            let mixed_w = left_w * (over / (short + over)) + right_w * (short / (short + over));
            mixed_w.clamp(left_w.min(right_w), left_w.max(right_w))
        };
        left.power_w.iter().zip(&right.power_w).map(mix).collect()
    };
    let equal_w = at_difference(0.0);
    at_difference(rounding(rows[0], &equal_w) - rounding(rows[1], &equal_w))
}

fn rounding(row: &Row, power_w: &[f64]) -> f64 {
    let terms = row.per_watt.iter().zip(power_w).map(|(slope, w)| (slope * w).abs());
    ROUNDING * (terms.sum::<f64>() + row.constant.abs())
}
