//! The bound on D at a node of the branch and bound.
//!
//! At a node, some cells have their sub-bands and some UAVs their positions. A node whose bound is
//! at most the *cutoff*, the best D found so far, is dropped.
//!
//! D is the least of the four classes' net powers, so it is at most any weighted mean of them. This
//! is a Lagrangian relaxation. For given weights, the plan with the greatest mean is easy to find,
//! because each transmitter can be chosen by itself ([`Relaxation::vertex`]), and its mean bounds
//! every plan below the node.
//!
//! A cutting-plane method looks for the weights that give the lowest bound. Each round adds that plan's
//! four net powers as a *point* to a small master LP ([`Master`]), whose duals are the next weights.
//! Its solution is a *mix*: the weighted mean of those plans that has the greatest D. Any weights
//! give a valid bound, so stopping early never spoils the proof.
//!
//! The input is [`Partition::entries`], the net power per watt that each transmitter brings to each
//! class. It has a *column* for each base station and each UAV candidate, and a *joining column*
//! for each cell that has no sub-band yet, with the least harm that it will do to the cells that it
//! joins. Every base station sends at least its minimum power, and what is left of a slot's budget
//! is that slot's *spare power*.

use std::ops::Range;

use aerocell_radio::Slot;

use super::master::Master;
use crate::optimum::couplings::{
    BS_UAV, BS_USER_SLOT1, BS_USER_SLOT2, ClassValues, Couplings, UAV_USER, Uav, add, dot,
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
    /// The columns of the candidates that each UAV may still take.
    pub(super) open_columns: Vec<Range<usize>>,
    /// The table entries read so far.
    pub(super) work: u64,
    master: Master,
    /// For each point of the master problem in turn, each UAV's column.
    chosen_columns: Vec<usize>,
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
            open_columns: couplings.uavs.iter().map(|uav| uav.columns.clone()).collect(),
            work: 0,
            master: Master::new(couplings.has_receivers),
            chosen_columns: Vec::new(),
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
        self.chosen_columns.clear();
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
    pub(super) fn mixed_columns(&self) -> Vec<&[usize]> {
        let uavs = self.open_columns.len();
        self.master
            .mix()
            .iter()
            .map(|&(point, _)| &self.chosen_columns[point * uavs..][..uavs])
            .collect()
    }

    /// The UAV whose mixing of positions matters most to the last bound, which is loose only
    /// through such mixing. None if every UAV has its position.
    pub(super) fn most_mixed_uav(&self, weights: ClassValues) -> Option<usize> {
        let mix = self.master.mix();
        let uavs = self.open_columns.len();
        let spread = |uav: usize| -> f64 {
            let (main_point, _) = mix[0];
            let main = main_point * uavs + uav;
            let others = mix.iter().map(|&(point, share)| (point * uavs + uav, share));
            let moved = others
                .filter(|&(other, _)| self.chosen_columns[other] != self.chosen_columns[main]);
            let change = |other: usize| {
                std::array::from_fn(|c| (self.parts[other][c] - self.parts[main][c]).abs())
            };
            moved.map(|(other, share)| share * dot(weights, change(other))).sum()
        };
        let open = (0..uavs).filter(|&uav| self.open_columns[uav].len() > 1);
        open.rev()
            .map(|uav| (uav, spread(uav)))
            .max_by(|(_, a), (_, b)| a.total_cmp(b))
            .map(|(uav, _)| uav)
    }

    /// A cell's part in the weighted mean, with its base station at the minimum powers.
    pub(super) fn cell_value(&self, cell: usize, weights: ClassValues) -> f64 {
        let cell = &self.partition.couplings.cells[cell];
        let uavs = cell.uavs.iter().map(|&uav| self.best_column(uav, weights, |_| 0.0).1);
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
            // A cell without a sub-band yet must harm some other cell. Its joining column holds the
            // least such harm, and is 0 for a cell that has its sub-band.
            point = add(point, add(entries[cell.joining_column()], cell.at_min_power(per_watt)));
            let weighted = weights[BS_USER_SLOT2] * per_watt[BS_USER_SLOT2]
                + weights[UAV_USER] * per_watt[UAV_USER];
            if weighted > max_weighted {
                max_weighted = weighted;
                spare = [0.0, 0.0, per_watt[BS_USER_SLOT2], per_watt[UAV_USER]];
            }
        }
        point = add(point, spare.map(|per_watt| feasible[Slot::Second].spare_w * per_watt));

        for uav in 0..uavs.len() {
            let (column, part) = self.best_column(uav, weights, |_| 0.0);
            self.chosen_columns.push(column);
            self.parts.push(part);
        }
        // Without weight on slot 1 any base station will do, and the one chosen before is
        // likely to be useful.
        if weights[BS_UAV] > 0.0 || weights[BS_USER_SLOT1] > 0.0 {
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
            let mut weighted = weights[BS_USER_SLOT1]
                * spare_w
                * self.partition.entries[cell.station()][BS_USER_SLOT1];
            if weights[BS_UAV] > 0.0 {
                for uav in
                    (0..uavs.len()).filter(|&u| self.partition.share_subband(index, uavs[u].cell))
                {
                    let (_, part) =
                        self.best_column(uav, weights, |c| spare_w * backhaul_per_watt[index][c]);
                    weighted += dot(weights, part) - dot(weights, parts[uav]);
                    self.work += self.open_columns[uav].len() as u64 + 8;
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
        let first_choice = self.chosen_columns.len() - uavs.len();
        for uav in (0..uavs.len()).filter(|&uav| self.partition.share_subband(cell, uavs[uav].cell))
        {
            let choice = first_choice + uav;
            if weights[BS_UAV] > 0.0 {
                (self.chosen_columns[choice], self.parts[choice]) =
                    self.best_column(uav, weights, extra_backhaul);
            } else {
                self.parts[choice][BS_UAV] += extra_backhaul(self.chosen_columns[choice]);
            }
        }
        [
            0.0,
            feasible[Slot::First].spare_w
                * self.partition.entries[cells[cell].station()][BS_USER_SLOT1],
            0.0,
            0.0,
        ]
    }

    /// A UAV's best column and its part there, given what it receives above the minimum powers.
    #[inline]
    fn best_column(
        &self,
        uav: usize,
        weights: ClassValues,
        extra_backhaul: impl Fn(usize) -> f64,
    ) -> (usize, ClassValues) {
        let open_columns = self.open_columns[uav].clone();
        let entries = &self.partition.entries;
        let Uav { min_w, max_w, .. } = self.partition.couplings.uavs[uav];
        let slope = |entry: ClassValues| {
            weights[BS_USER_SLOT2] * entry[BS_USER_SLOT2] + weights[UAV_USER] * entry[UAV_USER]
        };
        let power_w = |entry: ClassValues| if slope(entry) > 0.0 { max_w } else { min_w };
        let mut max_weighted = f64::NEG_INFINITY;
        let mut best = open_columns.start;
        for (column, &entry) in open_columns.clone().zip(&entries[open_columns]) {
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
