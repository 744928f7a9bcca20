//! The bound on D at a node of the search.
//!
//! D is the least class, so it is at most any weighted mean of the classes. The greatest weighted
//! mean is easy to find, because it falls apart by transmitter. Column generation finds the
//! weights that make it least.

use std::ops::Range;

use super::master::Master;
use crate::optimum::couplings::{
    BS_UAV, BS_USER, Couplings, DIRECT, Point, RELAYED, Uav, add, weigh,
};
use crate::optimum::sharing::Sharing;

const MAX_ROUNDS: usize = 40;
/// The rounding error that a bound may have, as a share of its terms' size.
const ROUNDING: f64 = 1e-14;

/// No plan below a node has a greater D.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub(super) value: f64,
    pub(super) weights: Point,
}

/// When to stop improving a bound that stays above the cutoff.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// Once it is clear that it will.
    Decide,
    /// At the best weights.
    Minimise,
}

pub(super) struct Relaxation<'a> {
    pub(super) sharing: Sharing<'a>,
    /// The columns still open to each UAV.
    pub(super) options: Vec<Range<usize>>,
    /// The table entries read so far.
    pub(super) work: u64,
    master: Master,
    /// For each point of the master problem in turn, each UAV's column.
    choices: Vec<usize>,
    /// In the same order, each UAV's part in the point.
    parts: Vec<Point>,
    /// The cell that last got slot 1's spare power.
    favoured: Option<usize>,
    rounding: Point,
}

impl Bound {
    /// No bound yet, but weights to start from.
    pub(super) fn unknown(weights: Point) -> Self {
        Self { value: f64::INFINITY, weights }
    }
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(sharing: Sharing<'a>) -> Self {
        let couplings = sharing.couplings;
        Self {
            sharing,
            options: couplings.uavs.iter().map(|uav| uav.columns.clone()).collect(),
            work: 0,
            master: Master::new(couplings.present),
            choices: Vec::new(),
            parts: Vec::new(),
            favoured: None,
            rounding: couplings.magnitudes().map(|size| ROUNDING * size),
        }
    }

    /// Tightens the parent's bound, starting at its weights. None if it falls to the cutoff.
    pub(super) fn bound(&mut self, parent: Bound, cutoff: f64, effort: Effort) -> Option<Bound> {
        let mut best = Bound::unknown(parent.weights);
        let mut weights = parent.weights;
        self.choices.clear();
        self.parts.clear();
        for round in 0..MAX_ROUNDS {
            let point = self.corner(weights);
            let value = weigh(weights, point);
            if value - weigh(weights, self.rounding) <= cutoff {
                return None;
            }
            if value < best.value {
                best = Bound { value, weights };
            }
            if round == 0 {
                self.master.restart(point);
            } else if !self.master.add(point) {
                break;
            }
            match self.master.weights() {
                _ if effort == Effort::Decide && self.master.value() > cutoff => break,
                Some(next) if next != weights => weights = next,
                _ => break,
            }
        }
        Some(Bound { value: best.value.min(parent.value), ..best })
    }

    /// The choices of positions that the last bound mixed, the one with the greatest share first.
    pub(super) fn mixed_choices(&self) -> Vec<&[usize]> {
        let uavs = self.options.len();
        self.master.mix().iter().map(|&(point, _)| &self.choices[point * uavs..][..uavs]).collect()
    }

    /// The UAV whose mixing of positions matters most to the last bound, which is loose only
    /// through such mixing. None if every UAV has its position.
    pub(super) fn most_mixed_uav(&self, weights: Point) -> Option<usize> {
        let mix = self.master.mix();
        let uavs = self.options.len();
        let spread = |uav: usize| -> f64 {
            let main = mix[0].0 * uavs + uav;
            let others = mix.iter().map(|&(point, share)| (point * uavs + uav, share));
            let moved = others.filter(|&(other, _)| self.choices[other] != self.choices[main]);
            let change = |other: usize| {
                std::array::from_fn(|c| (self.parts[other][c] - self.parts[main][c]).abs())
            };
            moved.map(|(other, share)| share * weigh(weights, change(other))).sum()
        };
        let open = (0..uavs).filter(|&uav| self.options[uav].len() > 1);
        open.rev()
            .map(|uav| (uav, spread(uav)))
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|best| best.0)
    }

    /// A cell's part in the weighted mean, with its base station at the least powers.
    pub(super) fn worth(&self, cell: usize, weights: Point) -> f64 {
        let cell = &self.sharing.couplings.cells[cell];
        let uavs = cell.uavs.iter().map(|&uav| self.best_option(uav, weights, |_| 0.0).1);
        weigh(weights, uavs.fold(cell.at_least(self.sharing.entries[cell.station()]), add))
    }

    /// The classes' net powers at the positions and powers with the greatest weighted mean.
    fn corner(&mut self, weights: Point) -> Point {
        let Couplings { cells, uavs, allowed, silence, .. } = self.sharing.couplings;
        let entries = &self.sharing.entries;
        let mut point = *silence;
        // Slot 2's spare power goes to one base station, or to none.
        let mut most = 0.0;
        let mut spare = [0.0; 4];
        for cell in cells {
            let per_watt = entries[cell.station()];
            point = add(point, add(entries[cell.newcomer()], cell.at_least(per_watt)));
            let worth = weights[DIRECT] * per_watt[DIRECT] + weights[RELAYED] * per_watt[RELAYED];
            if worth > most {
                most = worth;
                spare = [0.0, 0.0, per_watt[DIRECT], per_watt[RELAYED]];
            }
        }
        point = add(point, spare.map(|per_watt| allowed[1].spare_w * per_watt));

        for uav in 0..uavs.len() {
            let (column, part) = self.best_option(uav, weights, |_| 0.0);
            self.choices.push(column);
            self.parts.push(part);
        }
        // Without weight on slot 1 any base station will do, and the last one is likely to be useful.
        if weights[BS_UAV] > 0.0 || weights[BS_USER] > 0.0 {
            self.favoured = self.best_station(weights);
        }
        if let Some(cell) = self.favoured {
            point = add(point, self.favour(cell, weights));
        }
        self.work += (self.sharing.entries.len() + 8 * uavs.len() + 100) as u64;
        self.parts[self.parts.len() - uavs.len()..].iter().copied().fold(point, add)
    }

    /// The base station that does most with slot 1's spare power, if any does good.
    fn best_station(&mut self, weights: Point) -> Option<usize> {
        let Couplings { cells, uavs, allowed, heard, .. } = self.sharing.couplings;
        let spare_w = allowed[0].spare_w;
        let parts = &self.parts[self.parts.len() - uavs.len()..];
        let mut most = 0.0;
        let mut best = None;
        for (index, cell) in cells.iter().enumerate() {
            let mut worth =
                weights[BS_USER] * spare_w * self.sharing.entries[cell.station()][BS_USER];
            if weights[BS_UAV] > 0.0 {
                for uav in (0..uavs.len()).filter(|&u| self.sharing.together(index, uavs[u].cell)) {
                    let (_, part) = self.best_option(uav, weights, |c| spare_w * heard[index][c]);
                    worth += weigh(weights, part) - weigh(weights, parts[uav]);
                    self.work += self.options[uav].len() as u64 + 8;
                }
                self.work += uavs.len() as u64 / 2;
            }
            if worth > most {
                most = worth;
                best = Some(index);
            }
        }
        best
    }

    /// Gives a base station slot 1's spare power, and moves the UAVs that hear it. Returns what the
    /// users gain.
    fn favour(&mut self, cell: usize, weights: Point) -> Point {
        let Couplings { cells, uavs, allowed, heard, .. } = self.sharing.couplings;
        let extra_heard = |column: usize| allowed[0].spare_w * heard[cell][column];
        let first_choice = self.choices.len() - uavs.len();
        for uav in (0..uavs.len()).filter(|&uav| self.sharing.together(cell, uavs[uav].cell)) {
            let choice = first_choice + uav;
            if weights[BS_UAV] > 0.0 {
                (self.choices[choice], self.parts[choice]) =
                    self.best_option(uav, weights, extra_heard);
            } else {
                self.parts[choice][BS_UAV] += extra_heard(self.choices[choice]);
            }
        }
        [0.0, allowed[0].spare_w * self.sharing.entries[cells[cell].station()][BS_USER], 0.0, 0.0]
    }

    /// A UAV's best column and its part there, given what it hears above the least powers.
    #[inline]
    fn best_option(
        &self,
        uav: usize,
        weights: Point,
        extra_heard: impl Fn(usize) -> f64,
    ) -> (usize, Point) {
        let options = self.options[uav].clone();
        let entries = &self.sharing.entries;
        let Uav { least_w, most_w, .. } = self.sharing.couplings.uavs[uav];
        let slope =
            |entry: Point| weights[DIRECT] * entry[DIRECT] + weights[RELAYED] * entry[RELAYED];
        let power_w = |entry: Point| if slope(entry) > 0.0 { most_w } else { least_w };
        let mut most = f64::NEG_INFINITY;
        let mut best = options.start;
        for (column, &entry) in options.clone().zip(&entries[options]) {
            let heard = entry[BS_UAV] + extra_heard(column);
            let worth = weights[BS_UAV] * heard + power_w(entry) * slope(entry);
            if worth > most {
                most = worth;
                best = column;
            }
        }
        let mut part = Uav::at(entries[best], power_w(entries[best]));
        part[BS_UAV] += extra_heard(best);
        (best, part)
    }
}
