//! The solvers, tested through the public interface. One binary, to keep linking short.

mod bound;
mod ga;
mod golden;
mod islands;
mod joint;
mod memory;
mod optimum;
mod planner;
mod planning_model;
mod power_stages;
mod progress;
mod registry;
mod station_limits;

use aerocell_radio::Sharing;
use aerocell_solve::{Objective, SolverName};

const PAPER_SHARINGS: [Sharing; 2] = [Sharing::Full, Sharing::Equal];
const JOINT_OBJECTIVES: &[Objective] =
    &[Objective::FairRate, Objective::SumRate, Objective::MinUser, Objective::Proportional];

/// The solvers of the paper's model.
fn paper_solvers() -> impl Iterator<Item = SolverName> {
    SolverName::ALL.iter().copied().filter(|&solver| solver != SolverName::Planner)
}
