//! The solver `planner`: the users' end-to-end rates, over sub-bands, powers, UAVs and the association
//! together.
//!
//! It is simulated annealing on a population of plans ([`evolution`], [`anneal`]). Each step makes a
//! random edit ([`moves`]), which an incremental evaluator scores ([`state`]) from sparse [`tables`].
//! On a large network, [`regions`] anneal one plan between them instead.

mod anneal;
mod chromosome;
mod comparison;
mod evolution;
mod limits;
mod moves;
mod records;
mod regions;
mod schedule;
mod scope;
mod state;
mod tables;
#[cfg(test)]
mod tests;
mod utility;

use std::sync::Arc;

use aerocell_input::{Bounds, Rule, section};
use aerocell_radio::{NetworkSize, Placement, Plan, Powers};

use self::anneal::Annealer;
pub use self::comparison::{Comparison, Outcome, compare};
use self::evolution::Planner;
pub(crate) use self::limits::whole_memory;
use self::regions::RegionPlanner;
use self::schedule::LARGE_USERS;
use self::tables::Source;
use crate::error::Result;
use crate::islands::{MAX_REGIONS, TABLES_SPAN};
use crate::spec::Rates;
use crate::{
    Archipelago, Control, Migration, Objective, Problem, SolverSettings, SolverSpec, Split,
};

const OBJECTIVES: [Objective; 4] =
    [Objective::Proportional, Objective::SumRate, Objective::MinUser, Objective::Coverage];

/// Smaller regions would be mostly border.
const MIN_REGION_USERS: usize = 800;
const MIN_REGION_CELLS: usize = 40;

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
    SolverSpec::from_population("planner", migration, prepare)
        .with_rates(Rates::EndToEnd)
        .with_objectives(&OBJECTIVES)
        .with_check(limits::check)
        .with_memory(limits::memory)
        .with_settings(&["planner", "islands"])
        .with_fingerprint_trials(&[FINGERPRINT_TRIAL])
        .with_regions()
}

/// 1 stands for a search of the whole network.
fn region_count(size: &NetworkSize, settings: &SolverSettings) -> usize {
    let is_large = size.users > LARGE_USERS && size.cells >= 2 * MIN_REGION_CELLS;
    match (settings.islands.split, settings.islands.count) {
        (Split::Whole, _) => 1,
        // One user decides it, and regions cannot tell what the others do to that one.
        (Split::Auto, _) if settings.goal.objective == Objective::MinUser => 1,
        (_, 1) if is_large => {
            // A power of two keeps most numbers of threads equally busy.
            let most = (size.users / MIN_REGION_USERS).min(size.cells / MIN_REGION_CELLS);
            (1 << most.ilog2()).min(MAX_REGIONS)
        }
        (Split::Auto, _) if !is_large => 1,
        (_, count) => count,
    }
}

fn migration(size: &NetworkSize, settings: &SolverSettings, seed: u64) -> Migration {
    match region_count(size, settings) {
        // The effort lengthens each generation, so their number is fixed.
        1 => Migration::new(&settings.islands, schedule::GENERATIONS, seed),
        regions => regions::migration(regions, size.uavs > 0),
    }
}

fn prepare(problem: &Problem, migration: Migration, control: &Control) -> Result<Archipelago> {
    let uavs = problem.model.network().uav_count();
    if migration.has_regions() {
        let planner = RegionPlanner::new(problem, &source(problem), migration.islands(), uavs > 0);
        return Ok(Archipelago::of_regions(planner, migration));
    }
    let annealer = annealer(&source(problem), &control.part(TABLES_SPAN))?;
    Ok(Archipelago::new(Planner::new(problem, annealer, uavs), migration))
}

fn source(Problem { model, settings, .. }: &Problem) -> Arc<Source> {
    let is_free = model.network().settings.radio.has_free_association();
    let variables = if is_free { Variables::All } else { Variables::FixedAssociation };
    Arc::new(Source::new(model, model.as_built(), variables, settings.goal.objective))
}

/// For the whole network.
fn annealer(source: &Arc<Source>, control: &Control) -> Result<Arc<Annealer>> {
    Annealer::new(source, source.whole_view(), control).map(Arc::new)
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
    let source =
        Source::new(&problem.model, start, Variables::Powers, problem.settings.goal.objective);
    let annealer = annealer(&Arc::new(source), &control.part(TABLES_SPAN))?;
    Ok(Planner::new(&problem, annealer, flying).run(control)?.into_powers())
}
