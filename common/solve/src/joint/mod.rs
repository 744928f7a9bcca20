//! The solver `joint`: the true objective, over sub-bands, positions and powers together.
//!
//! It is simulated annealing on a population of plans ([`evolution`], [`anneal`]). Each step makes a
//! random edit ([`moves`]), which an incremental evaluator scores ([`state`]). Between stages,
//! [`power_control`] finds the best powers near the present ones.

mod anneal;
mod baseline;
mod bit_sets;
mod chromosome;
mod evolution;
mod layout;
mod limits;
mod moves;
mod power_control;
mod power_stage;
mod schedule;
mod score;
mod shortlist;
mod state;
mod tables;
#[cfg(test)]
mod tests;

use aerocell_input::{Bounds, Rule, section};

use self::anneal::Annealer;
use self::evolution::Joint;
use self::layout::Layout;
pub(crate) use self::limits::{check_tables, power_stage_bytes};
use self::moves::Variables;
pub(crate) use self::power_stage::best_powers;
use self::tables::Tables;
use crate::error::Result;
use crate::islands::TABLES_SPAN;
use crate::{Archipelago, Control, Migration, Objective, Problem, SolverSettings, SolverSpec, ga};

const OBJECTIVES: [Objective; 4] =
    [Objective::FairRate, Objective::SumRate, Objective::MinUser, Objective::Proportional];

section! {
    /// The solver `joint`.
    pub struct JointSettings in "joint." {
        /// How long to search, as a multiple of the default.
        effort: f64 = 1.0, Rule::Number(Bounds::new(0.01, 10_000.0));
    }
}

pub(crate) fn spec() -> SolverSpec {
    // The effort lengthens each generation, so their number is fixed.
    let migration = |_: &_, settings: &SolverSettings, seed| {
        Migration::new(&settings.islands, schedule::GENERATIONS, seed)
    };
    SolverSpec::from_population("joint", migration, prepare)
        .with_check(|size, _, settings| limits::check(size, settings))
        .with_memory(limits::memory)
        .with_objectives(&OBJECTIVES)
        // It runs `ga-h` too, so that it is never worse.
        .with_settings(&["joint", "ga", "islands"])
        .with_fingerprint_trials(&[&[ga::FINGERPRINT_TRIAL, &["joint.effort=0.01"]].concat()])
}

fn prepare(problem: &Problem, migration: Migration, control: &Control) -> Result<Archipelago> {
    let model = &problem.model;
    let layout = Layout::new(&problem.model);
    let length = limits::shortlist_length(model.network(), &layout);
    let control = control.part(TABLES_SPAN);
    let shortlists = shortlist::shortlists(model, &layout, length, &control.part(0.0..0.05))?;
    let tables = Tables::new(model, layout, &shortlists, &control.part(0.05..1.0))?;
    let annealer = Annealer::new(tables, problem.settings.goal.objective, Variables::All);
    Ok(Archipelago::new(Joint::new(problem, annealer), migration))
}
