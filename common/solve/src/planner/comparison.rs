//! What tuning and each further UAV bring to a network.

use std::sync::Arc;

use aerocell_input::InputError;
use aerocell_radio::{Evaluation, Key, Plan};

use super::anneal::Annealer;
use super::chromosome::Chromosome;
use super::evolution::Planner;
use super::moves::Mover;
use super::regions::RegionPlanner;
use super::schedule::Schedule;
use crate::annealing::Pool;
use crate::error::Result;
use crate::{Control, PowerStage, Problem, finish};

/// With more UAVs than this, only so many counts are planned, and those that the target needs.
const MAX_COUNTS: usize = 12;

/// A plan and what it achieves.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// The plan.
    pub plan: Plan,
    /// Its metrics, from the plain evaluator.
    pub evaluation: Evaluation,
}

/// What tuning and UAVs each bring to a network. All plans are valid for that same network.
#[derive(Clone, Debug)]
pub struct Comparison {
    /// The network as it is built.
    pub as_built: Outcome,
    /// The best plan found with at most so many UAVs. The counts rise from 0 to all that the network
    /// has, and the objective never falls. With many UAVs, only some counts are there.
    pub by_uav_count: Vec<(usize, Outcome)>,
}

impl Outcome {
    /// Whether at least this share of the users get `target_mbps`.
    pub fn covers(&self, share: f64) -> bool {
        self.evaluation.metrics.covered_share.is_some_and(|covered| covered >= share)
    }
}

impl Comparison {
    /// The fewest UAVs with which a plan [covers](Outcome::covers) a share of the users.
    pub fn fewest_uavs(&self, share: f64) -> Option<usize> {
        self.by_uav_count.iter().find(|(_, it)| it.covers(share)).map(|&(count, _)| count)
    }
}

/// Plans a network with more and more of its UAVs. The count that first gives `target_mbps` to
/// `target_share` of the users is among them, with the one before it.
///
/// No UAVs and all of them each get a whole search. Each count but the highest also gets a short
/// one, which starts from the plan of a higher count without the UAVs that are missed least.
///
/// # Errors
/// If `planner` refuses the problem, or its association is fixed, or the work is cancelled.
pub fn compare(problem: &Problem, target_share: f64, control: &Control) -> Result<Comparison> {
    let network = problem.model.network();
    super::spec().check(&network.size(), &network.settings, &problem.settings)?;
    if problem.settings.goal.power_stage != PowerStage::Own {
        let error = InputError::new("has no place in a comparison of tuned plans", "leave it out");
        return Err(error.about("power_stage").into());
    }
    let checked = network.settings.require_free_association("plans with fewer UAVs need");
    checked.map_err(|error| error.about("radio.association"))?;
    let counts = Counts {
        problem,
        annealer: super::annealer(&super::source(problem), &control.part(0.0..0.05))?,
    };
    let as_built = counts.outcome(problem.model.as_built(), &control.part(0.05..0.06))?;
    let mut plans = vec![(0, counts.search(0, &control.part(0.06..0.15))?)];

    let uavs = network.uav_count();
    if uavs > 0 {
        plans.push((uavs, counts.search(uavs, &control.part(0.15..0.55))?));
    }
    let steps = uavs.min(MAX_COUNTS);
    for step in (1..steps).rev() {
        let done = |step: usize| 0.9 - 0.35 * step as f64 / (steps - 1) as f64;
        let count = step * uavs / steps;
        let outcome =
            counts.reduce(&plans[1].1.plan, count, &control.part(done(step)..done(step - 1)))?;
        plans.insert(1, (count, outcome));
    }
    if uavs > 0 {
        // The searches with UAVs have tuned the stations further, which is not the UAVs' gain.
        let tuned = counts.reduce(&plans[1].1.plan, 0, &control.part(0.9..0.95))?;
        if counts.value(&tuned) > counts.value(&plans[0].1) {
            plans[0].1 = tuned;
        }
    }
    let control = control.part(0.95..1.0);
    loop {
        counts.keep_the_best(&mut plans);
        match plans.iter().position(|(_, it)| it.covers(target_share)) {
            Some(first @ 1..) if plans[first].0 - plans[first - 1].0 > 1 => {
                let count = plans[first].0.midpoint(plans[first - 1].0);
                plans.insert(first, (count, counts.reduce(&plans[first].1.plan, count, &control)?));
            }
            _ => return Ok(Comparison { as_built, by_uav_count: plans }),
        }
    }
}

/// Plans one network for any count of UAVs, from one set of tables.
struct Counts<'a> {
    problem: &'a Problem,
    annealer: Arc<Annealer>,
}

impl Counts<'_> {
    /// With no UAVs or all of them, it finds what `solve` would.
    fn search(&self, count: usize, control: &Control) -> Result<Outcome> {
        let Self { problem, annealer } = self;
        let found = match super::region_count(&problem.model.network().size(), &problem.settings) {
            1 => Planner::new(problem, annealer.clone(), count).run(control)?,
            regions => RegionPlanner::new(problem, &annealer.tables.source, regions, count > 0)
                .run(control)?,
        };
        let solution = finish(found, problem, &control.part(1.0..1.0))?;
        Ok(Outcome { plan: solution.plan, evaluation: solution.evaluation })
    }

    fn reduce(&self, plan: &Plan, count: usize, control: &Control) -> Result<Outcome> {
        let Self { problem, annealer } = self;
        let key = Key::new(problem.seed).named("fewer UAVs").with(count as u64);
        let chromosome = Chromosome::of_plan(plan, &annealer.tables);
        let schedule =
            Schedule::new(&annealer.tables.source, problem.settings.planner.effort, count);
        let phase = schedule.short_phase();
        let first = phase.stage(1);
        let state = annealer.whole_state(chromosome, first.sharpness);
        let mut mover = Mover::new(state, key.stream(), first.repertoire);
        mover.land_spare_uavs();

        let start = annealer.individual(mover.state.into_genes());
        let mut pool = Pool::new(0, vec![start; schedule.individuals]);
        let steps = control.steps("planning with fewer UAVs", 0.0..0.95, phase.generations)?;
        for generation in 1..=phase.generations {
            annealer.breed(&mut pool, phase.stage(generation), key, generation, control)?;
            steps.advance()?;
        }
        self.outcome(pool.best.chromosome.plan(&annealer.tables), &control.part(0.95..1.0))
    }

    fn outcome(&self, plan: Plan, control: &Control) -> Result<Outcome> {
        Ok(Outcome { evaluation: self.problem.evaluate(&plan, control)?, plan })
    }

    fn value(&self, outcome: &Outcome) -> f64 {
        self.problem.settings.goal.objective.value(&outcome.evaluation.metrics)
    }

    /// Gives each count the best of all plans in which no more UAVs fly; in a tie, the first.
    fn keep_the_best(&self, plans: &mut [(usize, Outcome)]) {
        let flying =
            |it: &Outcome| self.problem.model.association(&it.plan.placement).flying_count();
        for index in 0..plans.len() {
            let allowed = plans.iter().map(|(_, it)| it).filter(|it| flying(it) <= plans[index].0);
            let best = allowed
                .reduce(|best, next| if self.value(next) > self.value(best) { next } else { best });
            plans[index].1 = best.expect("its own plan is allowed").clone();
        }
    }
}
