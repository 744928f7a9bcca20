//! Compares whole plans by the plain evaluator, which has the last word over the search's own values.

use aerocell_radio::{Model, Plan};

use crate::error::{Result, SolveError};
use crate::{Control, Objective, Problem};

/// The first plan with the greatest objective.
pub(super) fn best_of(plans: Vec<Plan>, problem: &Problem, control: &Control) -> Result<Plan> {
    let mut plans: Vec<_> = plans.into_iter().map(|plan| (plan, 0.0)).collect();
    control.for_each(&mut plans, |_, (plan, mbps)| {
        control.check_cancelled()?;
        *mbps = objective_mbps(&problem.model, plan, problem.settings.goal.objective)?;
        Ok(())
    })?;
    let best = plans.into_iter().reduce(|best, next| if next.1 > best.1 { next } else { best });
    Ok(best.expect("there is a plan").0)
}

pub(super) fn objective_mbps(model: &Model, plan: &Plan, objective: Objective) -> Result<f64> {
    let metrics = model.evaluate(plan).map_err(SolveError::InvalidPlan)?.metrics;
    Ok(match objective {
        Objective::FairRate => metrics.fair_rate_mbps,
        Objective::SumRate => metrics.sum_rate_mbps,
        Objective::MinUser => metrics.min_user_mbps,
        Objective::Proportional => metrics.geomean_user_mbps,
    })
}
