//! Anneals one plan for one generation: Metropolis steps at one temperature.

use std::sync::Arc;

use aerocell_radio::Key;

use super::chromosome::{Chromosome, Server};
use super::moves::{Mover, Repertoire, WORK_PER_EDIT};
use super::scope::Scope;
use super::state::State;
use super::tables::{Source, Tables, View};
use super::utility::{Tally, Utility};
use crate::annealing::{Pool, Scored, Tolerances};
use crate::error::Result;
use crate::{Control, Objective};

pub(super) type Individual = Scored<Chromosome>;

/// How one plan is annealed in one generation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stage {
    /// The mean loss of merit that a kept edit may have, if its move is large.
    pub(super) temperature: f64,
    /// The same for the other moves. It is lower, so that they keep the plan well tuned while the large
    /// ones cross between its shapes.
    pub(super) small_move_temperature: f64,
    /// A UAV whose move loses at most this much more than it may is tuned before the move is judged.
    pub(super) narrow_loss: f64,
    /// See [`Utility::sharpness`].
    pub(super) sharpness: u32,
    /// In the unit of [`State::work`].
    pub(super) work: u64,
    pub(super) repertoire: Repertoire,
    /// How many of the worst individuals are first replaced by copies of the best.
    pub(super) replaced: usize,
}

pub(super) struct Annealer {
    pub(super) tables: Tables,
    tolerances: Tolerances,
}

impl Annealer {
    pub(super) fn new(source: &Arc<Source>, view: View, control: &Control) -> Result<Self> {
        Ok(Self { tables: Tables::new(source, view, control)?, tolerances: Tolerances::new() })
    }

    /// A whole plan with its value, worked out afresh.
    pub(super) fn individual(&self, chromosome: Chromosome) -> Individual {
        let source = &self.tables.source;
        let state = self.whole_state(chromosome, 0);
        let value = Tally::of(state.rates(), source.target_rate()).measure(source);
        Individual { chromosome: state.into_genes(), value }
    }

    pub(super) fn whole_state(&self, chromosome: Chromosome, sharpness: u32) -> State<'_> {
        let scope = Scope::whole(&self.tables, &chromosome);
        self.state(chromosome, scope, sharpness)
    }

    pub(super) fn state(&self, chromosome: Chromosome, scope: Scope, sharpness: u32) -> State<'_> {
        let (objective, target_rate) =
            (self.tables.source.objective, self.tables.source.target_rate());
        let users = chromosome.servers.iter().filter(|&&it| it != Server::Unseen).count();
        let mut utility = Utility::new(objective, target_rate, sharpness, users, scope.is_region);
        let mut state = State::new(&self.tables, chromosome, scope, utility);
        if matches!(objective, Objective::SumRate | Objective::MinUser) && users > 0 {
            let value = Tally::of(state.rates(), target_rate).value(objective, target_rate);
            let sharers = if objective == Objective::SumRate { users } else { 1 };
            utility.unit_rate = (value / sharers as f64) as f32;
            state.set_utility(utility);
        }
        state
    }

    /// One generation. It returns the number of plans that it looked at.
    pub(super) fn breed(
        &self,
        pool: &mut Pool<Chromosome>,
        stage: Stage,
        key: Key,
        generation: usize,
        control: &Control,
    ) -> Result<u64> {
        pool.replace_worst(stage.replaced);
        pool.anneal_all(key, generation, control, |individual, stream| {
            let state = self.whole_state(individual.chromosome.clone(), stage.sharpness);
            let mut mover = Mover::new(state, stream, stage.repertoire);
            let evaluations = self.anneal(&mut mover, stage, control)?;
            *individual = self.individual(mover.state.into_genes());
            Ok(evaluations)
        })
    }

    /// It returns the number of plans that it looked at.
    pub(super) fn anneal(
        &self,
        mover: &mut Mover<'_>,
        stage: Stage,
        control: &Control,
    ) -> Result<u64> {
        let end = mover.state.work + stage.work;
        let mut evaluations = 0;
        while mover.state.work < end
            && let Some(kind) = mover.propose()
        {
            mover.state.work += WORK_PER_EDIT;
            if mover.state.is_edited() {
                let temperature =
                    if kind.is_large() { stage.temperature } else { stage.small_move_temperature };
                let tolerance = temperature * self.tolerances.draw(&mut mover.stream);
                evaluations += settle(mover, tolerance, stage.narrow_loss);
            }
            control.check_cancelled()?;
        }
        Ok(evaluations)
    }
}

/// Keeps or undoes an edit, and returns the number of plans looked at.
///
/// A UAV that has just moved competes with one that has been tuned for long. So if it loses narrowly,
/// it is tuned a little before it is judged.
fn settle(mover: &mut Mover<'_>, tolerance: f64, narrow_loss: f64) -> u64 {
    let gain = mover.state.score();
    match mover.moved_uav.take() {
        _ if gain >= -tolerance => mover.state.keep(),
        Some(uav) if gain >= -tolerance - narrow_loss => {
            mover.state.start_series();
            mover.state.keep();
            let edits = mover.polish(uav);
            mover.state.end_series(tolerance);
            return 1 + edits;
        }
        _ => mover.state.discard(),
    }
    1
}
