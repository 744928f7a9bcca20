//! Keeps `joint` from ever falling below the paper's method.

use aerocell_radio::Plan;

use super::limits::baseline_fits;
use super::power_stage::FixedPlacement;
use crate::error::{Result, SolveError};
use crate::ga::{self, Variant};
use crate::{Control, Found, Objective, Problem, Solver, lp};

/// The plan, or that of `ga-h` with the same seed and settings if it is better.
pub(super) fn at_least_ga_h(plan: Plan, problem: &Problem, control: &Control) -> Result<Found> {
    if !baseline_fits(&problem.model.network().size()) {
        return Ok(Found::plan(plan));
    }
    let mut for_ga = problem.clone();
    for_ga.settings.goal.objective = Objective::FairRate;
    let in_ga = control.phase("running ga-h as a baseline", 0.0..0.7)?;
    let baseline = match ga::spec(Variant::H).search(&for_ga, &in_ga) {
        Err(SolveError::Refused(_)) => return Ok(Found::plan(plan)),
        found => found?,
    };

    let power_w = lp::powers(&problem.model, &baseline.placement, &control.part(0.7..0.72))?;
    let fixed = FixedPlacement::new(problem, &baseline.placement, &control.part(0.72..0.8))?;
    control.phase("tuning the baseline's powers", 0.8..0.94)?;
    let polished = fixed.polish(&power_w)?;
    drop(fixed);
    let mut plans = vec![plan];
    plans.extend([polished, power_w].map(|power_w| Plan::new(baseline.placement.clone(), power_w)));
    let mut found = problem.best_of(&plans, &control.part(0.94..1.0))?;
    found.evaluations = baseline.evaluations;
    Ok(found)
}
