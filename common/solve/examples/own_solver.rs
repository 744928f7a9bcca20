//! A solver of one's own, beside the paper's: `cargo run --release --example own_solver`.
//!
//! A solver only searches. [`solve`] gives its answer powers, checks the plan and evaluates it, as
//! it does for the built-in solvers, so their results compare fairly.

use aerocell_radio::{Key, Model, Placement, Plan, Scenario};
use aerocell_solve::{
    Control, Found, PowerStage, Problem, SolveError, Solver, SolverName, SolverSettings, solve,
};

/// Changes one sub-band or position at a time, and keeps the change unless R falls.
struct HillClimber {
    steps: u64,
}

impl Solver for HillClimber {
    fn search(&self, problem: &Problem, control: &Control) -> Result<Found, SolveError> {
        let model = &problem.model;
        let network = problem.model.network();
        let cells = network.base_stations.len();
        let uavs = network.uavs.len();
        // All chance comes from the problem's seed, so that a run can be repeated.
        let mut random = Key::new(problem.seed).named("hill-climber").stream();

        let start = Placement::new(vec![0; cells], vec![0; uavs]);
        let mut best = Plan::new(start, model.power_limits().reference.clone());
        let mut best_mbps = model.evaluate(&best)?.metrics.fair_rate_mbps;
        for step in 0..self.steps {
            control.report(step as f64 / self.steps as f64)?;
            let mut next = best.clone();
            let choice = random.below(cells + uavs);
            if let Some(uav) = choice.checked_sub(cells) {
                next.placement.locations[uav] = random.below(network.uavs[uav].candidates.len());
            } else {
                next.placement.subbands[choice] = random.below(network.settings.radio.subbands);
            }
            let next_mbps = model.evaluate(&next)?.metrics.fair_rate_mbps;
            if next_mbps >= best_mbps {
                best = next;
                best_mbps = next_mbps;
            }
        }

        // A solver that chooses its own powers returns `Found::plan` instead.
        let mut found = Found::placement(best.placement, PowerStage::Lp);
        found.evaluations = 1 + self.steps;
        Ok(found)
    }
}

fn problem() -> Result<Problem, SolveError> {
    let model = Model::new(Scenario::default().generate(1)?)?;
    Problem::new(model, SolverSettings::default(), 1)
}

fn main() -> Result<(), SolveError> {
    let problem = problem()?;
    let climber = HillClimber { steps: 2000 };
    let solvers: [(&str, &dyn Solver); 2] =
        [("hill climber", &climber), ("ga-h", &SolverName::GaH)];
    for (name, solver) in solvers {
        let solution = solve(solver, &problem, &Control::default())?;
        let metrics = solution.evaluation.metrics;
        println!(
            "{name}: R is {:.3} Mbps at the reference powers and {:.3} Mbps after the LP",
            metrics.reference_fair_rate_mbps, metrics.fair_rate_mbps
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_climber_climbs_and_repeats_itself() {
        let climb = |steps| solve(&HillClimber { steps }, &problem()?, &Control::default());
        let mbps = |steps| climb(steps).unwrap().evaluation.metrics.reference_fair_rate_mbps;
        assert!(mbps(500) > 2.0 * mbps(0));
        assert_eq!(climb(50).unwrap(), climb(50).unwrap());
        main().unwrap();
    }

    /// Spoils a valid plan.
    struct Careless(fn(&mut Plan));

    impl Solver for Careless {
        fn search(&self, problem: &Problem, control: &Control) -> Result<Found, SolveError> {
            let mut plan = solve(&HillClimber { steps: 0 }, problem, control)?.plan;
            self.0(&mut plan);
            Ok(Found::plan(plan))
        }
    }

    #[test]
    fn the_checker_refuses_a_plan_that_breaks_the_rules() {
        let outcome = |spoil| solve(&Careless(spoil), &problem()?, &Control::default());
        assert!(outcome(|_| ()).is_ok());
        let mistakes: [fn(&mut Plan); 4] = [
            |plan| plan.placement.subbands[0] = 6,
            |plan| plan.placement.locations.clear(),
            |plan| plan.power_w.bs_slot1.fill(1.0),
            |plan| plan.power_w.uav[0] = f64::NAN,
        ];
        for mistake in mistakes {
            assert!(matches!(outcome(mistake), Err(SolveError::InvalidPlan(_))));
        }
    }
}
