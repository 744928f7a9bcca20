//! The solver `planner`: the users' end-to-end rates, over sub-bands, powers, UAVs and the association
//! together.
//!
//! It is simulated annealing on a population of plans ([`evolution`], [`anneal`]). Each step makes a
//! random edit ([`moves`]), which an incremental evaluator scores ([`state`]) from sparse [`tables`].

mod anneal;
mod chromosome;
mod comparison;
mod evolution;
mod limits;
mod moves;
mod schedule;
mod state;
mod tables;
#[cfg(test)]
mod tests;
mod utility;

use std::sync::Arc;

use aerocell_input::{Bounds, Rule, section};
use aerocell_radio::{Placement, Plan, Powers};

use self::anneal::Annealer;
pub use self::comparison::{Comparison, Outcome, compare};
use self::evolution::Planner;
pub(crate) use self::limits::memory;
use crate::error::Result;
use crate::islands::TABLES_SPAN;
use crate::spec::Rates;
use crate::{Archipelago, Control, Migration, Objective, Problem, SolverSettings, SolverSpec};

const OBJECTIVES: [Objective; 4] =
    [Objective::Proportional, Objective::SumRate, Objective::MinUser, Objective::Coverage];

/// It has every part of the planning model, so that a change to any shows in the fingerprint.
const FINGERPRINT_TRIAL: &[&str] = &[
    "preset=urban",
    "scenario.sectors=2",
    "scenario.direct_users=12",
    "scenario.sites_off=1",
    "scenario.uavs=1",
    "scenario.airspace_spacing_m=300",
    "uav.count=1",
    "planner.effort=0.01",
];

section! {
    /// The solver `planner`.
    pub struct PlannerSettings in "planner." {
        /// How long to search, as a multiple of the default.
        effort: f64 = 1.0, Rule::Number(Bounds::new(0.01, 10_000.0)), since 2;
    }
}

/// What a search may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Variables {
    All,
    /// Sub-bands, positions and powers.
    FixedAssociation,
    Powers,
}

pub(crate) fn spec() -> SolverSpec {
    // The effort lengthens each generation, so their number is fixed.
    SolverSpec::from_population("planner", |_| schedule::GENERATIONS, prepare)
        .with_rates(Rates::EndToEnd)
        .with_objectives(&OBJECTIVES)
        .with_check(limits::check)
        .with_memory(limits::memory)
        .with_settings(&["planner", "islands"])
        .with_fingerprint_trials(&[FINGERPRINT_TRIAL])
}

fn prepare(problem: &Problem, migration: Migration, control: &Control) -> Result<Archipelago> {
    let annealer = annealer(problem, &control.part(TABLES_SPAN))?;
    let uavs = problem.model.network().uav_count();
    Ok(Archipelago::new(Planner::new(problem, annealer, uavs), migration))
}

fn annealer(problem: &Problem, control: &Control) -> Result<Arc<Annealer>> {
    let is_free = problem.model.network().settings.radio.has_free_association();
    let variables = if is_free { Variables::All } else { Variables::FixedAssociation };
    Annealer::new(problem, problem.model.as_built(), variables, control).map(Arc::new)
}

/// The power stage `rate` for end-to-end rates. It is never below the reference powers, and depends
/// on neither the seed nor the effort.
pub(crate) fn best_powers(
    problem: &Problem,
    placement: &Placement,
    control: &Control,
) -> Result<Powers> {
    let mut settings = SolverSettings::default();
    settings.goal.objective = problem.settings.goal.objective;
    let problem = Problem::new(problem.model.clone(), settings, 0)?;
    let start = Plan::new(placement.clone(), problem.model.reference_powers(placement));
    let flying = problem.model.association(placement).flying_count();
    let annealer = Annealer::new(&problem, start, Variables::Powers, &control.part(TABLES_SPAN))?;
    Ok(Planner::new(&problem, Arc::new(annealer), flying).run(control)?.into_powers())
}
