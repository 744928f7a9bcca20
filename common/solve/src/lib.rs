//! The solvers of aerocell: they choose sub-bands, UAV positions and powers for a network.
//!
//! [`solve`] runs a [`Solver`] on a [`Problem`], gives the result its powers, checks the plan and
//! evaluates it. [`SolverName`] lists the built-in solvers. Networks, plans and metrics come from
//! the crate [`aerocell_radio`].
//!
//! | Term | Meaning |
//! | --- | --- |
//! | class | One of the four kinds of link, a [`LinkClass`](aerocell_radio::LinkClass) |
//! | R, the fair rate | The total rate of the class that has the lowest one |
//! | net power | A link's signal less its interference and noise, times its bandwidth |
//! | D | The total net power of the class that has the lowest one. It is linear in the powers, and stands in for R in the paper |
//! | the LP | The linear program that finds the powers with the greatest D |
//! | reference powers | Each slot's power budget, shared among the cells in proportion to their users |
//! | the paper | Jiang, Ren, Qi and Wu, "Interference Management in UAV-Assisted Multi-Cell Networks" (2025) |
//!
//! What these pages show is stable. Items hidden from them serve aerocell's own crates, and may change.
//!
//! ```
//! use aerocell_radio::{Model, Scenario};
//! use aerocell_solve::{Control, Problem, SolverName, SolverSettings, solve};
//!
//! let model = Model::new(Scenario::default().generate(1)?)?;
//! let mut settings = SolverSettings::default();
//! settings.islands.count = 4;
//! let problem = Problem::new(model, settings, 7)?;
//!
//! let solution = solve(&SolverName::GaH, &problem, &Control::default())?;
//! println!("R is {} Mbps", solution.evaluation.metrics.fair_rate_mbps);
//!
//! // The problem decides every bit of the result. `Control` only says how the work is done.
//! let threaded = solve(&SolverName::GaH, &problem, &Control::default().with_threads(2))?;
//! assert_eq!(threaded, solution);
//! # Ok::<(), aerocell_solve::SolveError>(())
//! ```
//!
//! # A solver of your own
//!
//! Implement [`Solver`], and return either a placement with the [`PowerStage`] that shall power it
//! or a whole plan. A plan that breaks the network's rules ends as [`SolveError::InvalidPlan`].
//! The example `own_solver` is a complete hill climber.
//!
//! ```
//! use aerocell_radio::{Model, Placement, Scenario};
//! use aerocell_solve::{Control, Found, PowerStage, Problem, SolveError, Solver, solve};
//!
//! /// Deals the sub-bands out in turn, and leaves each UAV at its first candidate.
//! struct RoundRobin;
//!
//! impl Solver for RoundRobin {
//!     fn search(&self, problem: &Problem, _: &Control) -> Result<Found, SolveError> {
//!         let network = problem.model.network();
//!         let cells = 0..network.base_stations.len();
//!         let subbands = cells.map(|cell| cell % network.settings.radio.subbands).collect();
//!         let placement = Placement::new(subbands, vec![0; network.uavs.len()]);
//!         Ok(Found::placement(placement, PowerStage::Rate))
//!     }
//! }
//!
//! let problem = Problem::new(Model::new(Scenario::default().generate(1)?)?, Default::default(), 7)?;
//! let metrics = solve(&RoundRobin, &problem, &Control::default())?.evaluation.metrics;
//! assert!(metrics.fair_rate_mbps > metrics.reference_fair_rate_mbps);
//! # Ok::<(), SolveError>(())
//! ```
//!
//! To run whole studies with it, describe it in a [`SolverSpec`] and add that to a [`Registry`]. The
//! crate `aerocell` takes it from there.
//!
//! # Features
//!
//! `highs`, on by default, solves linear programs with HiGHS, whose build needs cmake and libclang.
//! Without it the pure-Rust microlp serves, and results may differ in their last digits.

mod annealing;
mod batch;
mod block;
mod builtin;
mod by_slot;
mod control;
mod error;
mod evaluation;
mod ga;
mod history;
mod islands;
mod joint;
mod lp;
mod memory;
mod modules;
mod optimum;
mod options;
mod planner;
mod progress;
#[cfg(test)]
mod random_models;
mod registry;
mod settings;
mod simd;
mod solver;
mod spec;
mod useless_plan;

pub use builtin::SolverName;
pub use control::Control;
pub use error::SolveError;
pub use ga::GaSettings;
pub use history::{Curve, History, Measure, RegionHistory};
pub use islands::{IslandSettings, Split, Spread, Topology};
pub use joint::JointSettings;
pub use optimum::ExactSettings;
pub use options::Options;
pub use planner::PlannerSettings;
pub use registry::Registry;
pub use settings::{Goal, Objective, PowerStage, SolverSettings};
pub use solver::{Found, Problem, Proof, Solution, Solver, solve};
pub use spec::SolverSpec;

#[doc(hidden)]
pub use {
    batch::{BatchEvaluator, Detail, PlanRows},
    islands::{Archipelago, Barrier, IslandState, Migration, RunOutcome},
    lp::LP_SOLVER,
    memory::MemoryEstimate,
    modules::{LoadModule, module_of},
    planner::{Comparison, Outcome, compare},
    progress::Progress,
    solver::finish,
    spec::PreparedSolver,
    useless_plan::warn_of_useless_plan,
};
