//! How much work a search gets, and how it cools.
//!
//! Sizes are counted in *sweeps*, the edits that try every variable a few times: about nine for
//! each cell and five for each UAV.

use super::anneal::{Annealer, Stage};
use crate::Objective;

pub(super) const GENERATIONS: usize = 60;
pub(super) const MAX_INDIVIDUALS: usize = 16;
/// The steps of power control that the last plans get.
pub(super) const FINAL_POWER_STEPS: usize = 200;

/// The sweeps of each individual at an effort of 1.
const SWEEPS: f64 = 125.0;
/// The limit on the work of all individuals together at an effort of 1. It is reached from a few
/// hundred cells on.
const WORK: f64 = 3e9;
/// From this length of a sweep on, about 30 cells, a network is large.
const LARGE: usize = 500;

pub(super) struct Schedule {
    pub(super) individuals: usize,
    /// At the start and at the end.
    temperatures: [f64; 2],
    /// The stage without its temperature and sharpness.
    base_stage: Stage,
}

impl Schedule {
    pub(super) fn new(annealer: &Annealer, effort: f64) -> Self {
        let sweep = annealer.sweep().max(1);
        // In a large network a few long searches beat many short ones.
        let individuals = match sweep {
            ..2500 => MAX_INDIVIDUALS,
            2500..10_000 => MAX_INDIVIDUALS / 2,
            _ => MAX_INDIVIDUALS / 4,
        };
        let is_large = sweep >= LARGE;
        // Single edits are slow to balance many powers, or many users' rates.
        let needs_power_control = is_large || annealer.objective == Objective::MinUser;
        let share = effort / GENERATIONS as f64;
        let base_stage = Stage {
            max_edits: (share * SWEEPS * sweep as f64).ceil() as u64,
            max_work: (share * WORK / individuals as f64) as u64,
            power_steps: if needs_power_control { (8.0 * effort).min(4.0) as usize } else { 0 },
            ..Stage::default()
        };
        // The longer a sweep, the smaller the share of the objective that one edit moves.
        let temperatures = [3.0, if is_large { 0.005 } else { 0.045 }]
            .map(|temperature| temperature / sweep as f64);
        Self { individuals, temperatures, base_stage }
    }

    /// How many of the worst individuals are replaced by copies of the best in each generation.
    pub(super) fn replaced_count(&self) -> usize {
        self.individuals.div_ceil(8)
    }

    /// The stage when a share of the search is done.
    pub(super) fn stage(&self, done: f64) -> Stage {
        let [hot, cold] = self.temperatures;
        Stage {
            temperature: hot * libm::pow(cold / hot, done),
            sharpness: (3.0 + 3.0 * done).round() as u32,
            ..self.base_stage
        }
    }
}
