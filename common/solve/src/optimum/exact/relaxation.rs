//! The bound on D at a node of the search.
//!
//! D is the least of the four classes' net powers, so it is at most any weighted mean of them. This
//! is a Lagrangian relaxation. For given weights, the plan with the greatest mean is easy to find,
//! because each transmitter can be chosen by itself ([`Relaxation::vertex`]), and its mean bounds
//! every plan below the node.
//!
//! Column generation looks for the weights that give the lowest bound. Each round adds that plan's
//! four net powers as a *point* to a small master LP ([`Master`]), whose duals are the next weights.
//! Any weights give a valid bound, so stopping early never spoils the proof.

use std::ops::Range;

use aerocell_radio::Slot;

use super::master::Master;
use crate::optimum::couplings::{
    BS_UAV, BS_USER, ClassValues, Couplings, DIRECT, RELAYED, Uav, add, dot,
};
use crate::optimum::partition::Partition;

const MAX_ROUNDS: usize = 40;
/// The rounding error that a bound may have, as a share of its terms' size.
const ROUNDING: f64 = 1e-14;

/// No plan below a node has a greater D.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub(super) value: f64,
    pub(super) weights: ClassValues,
}

/// When to stop improving a bound that stays above the cutoff.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tightening {
    /// As soon as it is clear that no weights bring it down to the cutoff.
    UntilDecided,
    /// Only at the best weights.
    Fully,
}

pub(super) struct Relaxation<'a> {
    pub(super) partition: Partition<'a>,
    /// The columns still open to each UAV.
    pub(super) options: Vec<Range<usize>>,
    /// The table entries read so far.
    pub(super) work: u64,
    master: Master,
    /// For each point of the master problem in turn, each UAV's column.
    choices: Vec<usize>,
    /// In the same order, each UAV's part in the point.
    parts: Vec<ClassValues>,
    /// The cell that last got slot 1's spare power.
    spare_power_cell: Option<usize>,
    /// For each class, how much of a bound may be rounding error.
    rounding: ClassValues,
}

impl Bound {
    /// No bound yet, but weights to start from.
    pub(super) fn unknown(weights: ClassValues) -> Self {
        Self { value: f64::INFINITY, weights }
    }
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(partition: Partition<'a>) -> Self {
        let couplings = partition.couplings;
        Self {
            partition,
            options: couplings.uavs.iter().map(|uav| uav.columns.clone()).collect(),
            work: 0,
            master: Master::new(couplings.has_receivers),
            choices: Vec::new(),
            parts: Vec::new(),
            spare_power_cell: None,
            rounding: couplings.magnitudes().map(|size| ROUNDING * size),
        }
    }

    /// Tightens the parent's bound, starting at its weights. None if it falls to the cutoff.
    pub(super) fn bound(
        &mut self,
        parent: Bound,
        cutoff: f64,
        tightening: Tightening,
    ) -> Option<Bound> {
        let mut best = Bound::unknown(parent.weights);
        let mut weights = parent.weights;
        self.choices.clear();
        self.parts.clear();
        for round in 0..MAX_ROUNDS {
            let point = self.vertex(weights);
            let value = dot(weights, point);
            if value - dot(weights, self.rounding) <= cutoff {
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
                _ if tightening == Tightening::UntilDecided && self.master.value() > cutoff => {
                    break;
                }
                Some(next) if next != weights => weights = next,
                _ => break,
            }
        }
        Some(Bound { value: best.value.min(parent.value), ..best })
    }

    /// The UAV positions of each point in the master's best mix, the greatest share first.
    pub(super) fn mixed_choices(&self) -> Vec<&[usize]> {
        let uavs = self.options.len();
        self.master.mix().iter().map(|&(point, _)| &self.choices[point * uavs..][..uavs]).collect()
    }

    /// The UAV whose mixing of positions matters most to the last bound, which is loose only
    /// through such mixing. None if every UAV has its position.
    pub(super) fn most_mixed_uav(&self, weights: ClassValues) -> Option<usize> {
        let mix = self.master.mix();
        let uavs = self.options.len();
        let spread = |uav: usize| -> f64 {
            let (main_point, _) = mix[0];
            let main = main_point * uavs + uav;
            let others = mix.iter().map(|&(point, share)| (point * uavs + uav, share));
            let moved = others.filter(|&(other, _)| self.choices[other] != self.choices[main]);
            let change = |other: usize| {
                std::array::from_fn(|c| (self.parts[other][c] - self.parts[main][c]).abs())
            };
            moved.map(|(other, share)| share * dot(weights, change(other))).sum()
        };
        let open = (0..uavs).filter(|&uav| self.options[uav].len() > 1);
        open.rev()
            .map(|uav| (uav, spread(uav)))
            .max_by(|(_, a), (_, b)| a.total_cmp(b))
            .map(|(uav, _)| uav)
    }

    /// A cell's part in the weighted mean, with its base station at the minimum powers.
    pub(super) fn cell_value(&self, cell: usize, weights: ClassValues) -> f64 {
        let cell = &self.partition.couplings.cells[cell];
        let uavs = cell.uavs.iter().map(|&uav| self.best_option(uav, weights, |_| 0.0).1);
        dot(weights, uavs.fold(cell.at_min_power(self.partition.entries[cell.station()]), add))
    }

    /// The classes' net powers at the positions and powers with the greatest weighted mean.
    fn vertex(&mut self, weights: ClassValues) -> ClassValues {
        let Couplings { cells, uavs, feasible, noise_terms, .. } = self.partition.couplings;
        let entries = &self.partition.entries;
        let mut point = *noise_terms;
        // Slot 2's spare power goes to one base station, or to none.
        let mut max_weighted = 0.0;
        let mut spare = [0.0; 4];
        for cell in cells {
            let per_watt = entries[cell.station()];
            point = add(point, add(entries[cell.joining_column()], cell.at_min_power(per_watt)));
            let weighted =
                weights[DIRECT] * per_watt[DIRECT] + weights[RELAYED] * per_watt[RELAYED];
            if weighted > max_weighted {
                max_weighted = weighted;
                spare = [0.0, 0.0, per_watt[DIRECT], per_watt[RELAYED]];
            }
        }
        point = add(point, spare.map(|per_watt| feasible[Slot::Second].spare_w * per_watt));

        for uav in 0..uavs.len() {
            let (column, part) = self.best_option(uav, weights, |_| 0.0);
            self.choices.push(column);
            self.parts.push(part);
        }
        // Without weight on slot 1 any base station will do, and the last one is likely to be useful.
        if weights[BS_UAV] > 0.0 || weights[BS_USER] > 0.0 {
            self.spare_power_cell = self.best_station(weights);
        }
        if let Some(cell) = self.spare_power_cell {
            point = add(point, self.give_spare_power(cell, weights));
        }
        self.work += (self.partition.entries.len() + 8 * uavs.len() + 100) as u64;
        self.parts[self.parts.len() - uavs.len()..].iter().copied().fold(point, add)
    }

    /// The base station that gains most from slot 1's spare power, if any gains.
    fn best_station(&mut self, weights: ClassValues) -> Option<usize> {
        let Couplings { cells, uavs, feasible, backhaul_per_watt, .. } = self.partition.couplings;
        let spare_w = feasible[Slot::First].spare_w;
        let parts = &self.parts[self.parts.len() - uavs.len()..];
        let mut max_weighted = 0.0;
        let mut best = None;
        for (index, cell) in cells.iter().enumerate() {
            let mut weighted =
                weights[BS_USER] * spare_w * self.partition.entries[cell.station()][BS_USER];
            if weights[BS_UAV] > 0.0 {
                for uav in
                    (0..uavs.len()).filter(|&u| self.partition.share_subband(index, uavs[u].cell))
                {
                    let (_, part) =
                        self.best_option(uav, weights, |c| spare_w * backhaul_per_watt[index][c]);
                    weighted += dot(weights, part) - dot(weights, parts[uav]);
                    self.work += self.options[uav].len() as u64 + 8;
                }
                self.work += uavs.len() as u64 / 2;
            }
            if weighted > max_weighted {
                max_weighted = weighted;
                best = Some(index);
            }
        }
        best
    }

    /// Gives a base station slot 1's spare power, and moves the UAVs on its sub-band. Returns what the
    /// users gain.
    fn give_spare_power(&mut self, cell: usize, weights: ClassValues) -> ClassValues {
        let Couplings { cells, uavs, feasible, backhaul_per_watt, .. } = self.partition.couplings;
        let extra_backhaul =
            |column: usize| feasible[Slot::First].spare_w * backhaul_per_watt[cell][column];
        let first_choice = self.choices.len() - uavs.len();
        for uav in (0..uavs.len()).filter(|&uav| self.partition.share_subband(cell, uavs[uav].cell))
        {
            let choice = first_choice + uav;
            if weights[BS_UAV] > 0.0 {
                (self.choices[choice], self.parts[choice]) =
                    self.best_option(uav, weights, extra_backhaul);
            } else {
                self.parts[choice][BS_UAV] += extra_backhaul(self.choices[choice]);
            }
        }
        [
            0.0,
            feasible[Slot::First].spare_w * self.partition.entries[cells[cell].station()][BS_USER],
            0.0,
            0.0,
        ]
    }

    /// A UAV's best column and its part there, given what it receives above the minimum powers.
    #[inline]
    fn best_option(
        &self,
        uav: usize,
        weights: ClassValues,
        extra_backhaul: impl Fn(usize) -> f64,
    ) -> (usize, ClassValues) {
        let options = self.options[uav].clone();
        let entries = &self.partition.entries;
        let Uav { min_w, max_w, .. } = self.partition.couplings.uavs[uav];
        let slope = |entry: ClassValues| {
            weights[DIRECT] * entry[DIRECT] + weights[RELAYED] * entry[RELAYED]
        };
        let power_w = |entry: ClassValues| if slope(entry) > 0.0 { max_w } else { min_w };
        let mut max_weighted = f64::NEG_INFINITY;
        let mut best = options.start;
        for (column, &entry) in options.clone().zip(&entries[options]) {
            let backhaul = entry[BS_UAV] + extra_backhaul(column);
            let weighted = weights[BS_UAV] * backhaul + power_w(entry) * slope(entry);
            if weighted > max_weighted {
                max_weighted = weighted;
                best = column;
            }
        }
        let mut part = Uav::at(entries[best], power_w(entries[best]));
        part[BS_UAV] += extra_backhaul(best);
        (best, part)
    }
}
