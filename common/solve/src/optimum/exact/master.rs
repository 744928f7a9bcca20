//! The master problem of the bound: the convex combination, or *mix*, of the known points whose least
//! class is greatest. A point is one plan's net power in each of the four classes.
//!
//! It is a revised simplex on five rows: `t - Σ share·point + slack = 0` for each class, and
//! `Σ share = 1`. Its duals are the weights to try next. Any weights give a valid bound, so
//! rounding here can cost time but not the proof.

use crate::optimum::couplings::{ClassValues, dot};

/// A sum this small beside its terms is taken for zero.
const ROUNDING: f64 = 1e-12;
const MAX_PIVOTS: usize = 32;
/// The row `Σ share = 1`. It is the only one whose right-hand side is not 0, so this column of the
/// inverse holds the basic variables' values.
const CONVEXITY: usize = 4;

/// A variable of the simplex.
#[derive(Clone, Copy, PartialEq)]
enum Basic {
    /// t, the least class of the mix.
    Value,
    /// By class.
    Slack(usize),
    /// By point.
    Share(usize),
}

pub(super) struct Master {
    has_receivers: [bool; 4],
    points: Vec<ClassValues>,
    basis: [Basic; 5],
    /// The inverse of the basis.
    inverse: [[f64; 5]; 5],
    value_row: usize,
}

impl Master {
    pub(super) fn new(has_receivers: [bool; 4]) -> Self {
        let basis = [Basic::Value; 5];
        let inverse = [[0.0; 5]; 5];
        Self { has_receivers, points: Vec::new(), basis, inverse, value_row: 0 }
    }

    /// Forgets every point but this one.
    pub(super) fn restart(&mut self, point: ClassValues) {
        self.points.clear();
        self.points.push(point);
        for (row, inverse) in self.inverse.iter_mut().enumerate() {
            *inverse = [0.0; 5];
            inverse[CONVEXITY] = point.get(row).copied().unwrap_or(0.0);
            inverse[row] = 1.0;
            self.basis[row] = if row < CONVEXITY { Basic::Slack(row) } else { Basic::Share(0) };
        }
        let classes = (0..4).filter(|&class| self.has_receivers[class]);
        self.value_row = classes.min_by(|&a, &b| point[a].total_cmp(&point[b])).unwrap_or(0);
        self.pivot(self.value_row, Basic::Value, [1.0, 1.0, 1.0, 1.0, 0.0]);
    }

    /// Adds a point and solves again. Says whether the point was of use.
    pub(super) fn add(&mut self, point: ClassValues) -> bool {
        self.points.push(point);
        for pivots in 0..MAX_PIVOTS {
            let Some((entering, column)) = self.entering() else { return pivots > 0 };
            let direction = self.inverse.map(|row| {
                let terms = row.iter().zip(column).map(|(factor, entry)| factor * entry);
                let (sum, size) = terms.fold((0.0, 0.0), |(s, a), term| (s + term, a + term.abs()));
                if sum.abs() > ROUNDING * size { sum } else { 0.0 }
            });
            let step = |&row: &usize| self.inverse[row][CONVEXITY].max(0.0) / direction[row];
            let leaving = (0..5)
                .filter(|&row| direction[row] > 0.0 && self.can_leave(row))
                .min_by(|a, b| step(a).total_cmp(&step(b)));
            let Some(row) = leaving else { break };
            self.pivot(row, entering, direction);
        }
        false
    }

    /// The least class of the best mix.
    pub(super) fn value(&self) -> f64 {
        self.inverse[self.value_row][CONVEXITY]
    }

    /// Weights that sum to 1 and show that no mix of the known points is better.
    pub(super) fn weights(&self) -> Option<ClassValues> {
        let duals = self.duals().map(|dual| dual.max(0.0));
        let sum: f64 = duals.iter().sum();
        sum.is_normal().then(|| duals.map(|dual| dual / sum))
    }

    /// The points in the best mix, by their order of arrival, with their shares: greatest first.
    pub(super) fn mix(&self) -> Vec<(usize, f64)> {
        let mut mix: Vec<_> = self
            .basis
            .iter()
            .zip(&self.inverse)
            .filter_map(|(basic, inverse)| match *basic {
                Basic::Share(point) => Some((point, inverse[CONVEXITY])),
                _ => None,
            })
            .collect();
        mix.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        // The shares sum to 1, so only rounding could push the last of them out.
        if mix.is_empty() { vec![(0, 1.0)] } else { mix }
    }

    fn duals(&self) -> ClassValues {
        std::array::from_fn(|c| {
            if self.has_receivers[c] { self.inverse[self.value_row][c] } else { 0.0 }
        })
    }

    /// A variable that would raise the value, with its column.
    fn entering(&self) -> Option<(Basic, [f64; 5])> {
        let duals = self.duals();
        if let Some(class) = duals.iter().position(|&dual| dual < 0.0) {
            let column = std::array::from_fn(|row| f64::from(row == class));
            return Some((Basic::Slack(class), column));
        }
        let (index, point) = self.points.iter().enumerate().rev().find(|&(index, &point)| {
            dot(duals, point) - self.value() > ROUNDING * dot(duals, point.map(f64::abs))
                && !self.basis.contains(&Basic::Share(index))
        })?;
        Some((Basic::Share(index), [-point[0], -point[1], -point[2], -point[3], 1.0]))
    }

    /// The value is free, and so is the slack of a class without receivers.
    fn can_leave(&self, row: usize) -> bool {
        match self.basis[row] {
            Basic::Value => false,
            Basic::Slack(class) => self.has_receivers[class],
            Basic::Share(_) => true,
        }
    }

    fn pivot(&mut self, row: usize, entering: Basic, direction: [f64; 5]) {
        let scaled = self.inverse[row].map(|entry| entry / direction[row]);
        for (inverse, factor) in self.inverse.iter_mut().zip(direction) {
            *inverse = std::array::from_fn(|column| inverse[column] - factor * scaled[column]);
        }
        self.inverse[row] = scaled;
        self.basis[row] = entering;
    }
}
