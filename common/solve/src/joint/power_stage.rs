//! The power stage `rate`: the powers that maximise the objective for a fixed placement.

use aerocell_radio::{Key, Placement, Plan, Powers};

use super::anneal::{Annealer, Individual};
use super::chromosome::Chromosome;
use super::layout::Layout;
use super::limits;
use super::moves::Variables;
use super::schedule::{FINAL_POWER_STEPS, Schedule};
use super::tables::Tables;
use crate::error::Result;
use crate::{Control, Problem, lp};

/// The objective has many local optima in the powers, so each start is annealed too.
const STAGES: usize = 12;

/// Never below the reference powers or the LP's, and the same for every seed.
pub(crate) fn best_powers(
    problem: &Problem,
    placement: &Placement,
    control: &Control,
) -> Result<Powers> {
    let fixed = FixedPlacement::new(problem, placement, &control.part(0.0..0.15))?;
    let model = &problem.model;
    let lp_w = lp::powers(model, placement, &control.part(0.15..0.2))?;
    let starts = [model.power_limits().reference.clone(), lp_w];
    // Each start is tried twice: by power control alone, and annealed first.
    let mut attempts: Vec<_> =
        starts.iter().flat_map(|start| [(start, false, None), (start, true, None)]).collect();
    let steps = control.steps("tuning the powers", 0.2..0.9, attempts.len())?;
    control.for_each(&mut attempts, |index, (start, is_annealed, found)| {
        *found =
            Some(if *is_annealed { fixed.anneal(start, index)? } else { fixed.tune(start)? });
        steps.advance()
    })?;
    let found = attempts.into_iter().filter_map(|(.., found)| found);
    let best = found.reduce(|best, next| if next.value > best.value { next } else { best });
    let all = best.map(|best| fixed.power_w(&best)).into_iter().chain(starts);
    let plans: Vec<_> = all.map(|power_w| Plan::new(placement.clone(), power_w)).collect();
    Ok(problem.best_of(&plans, &control.part(0.9..1.0))?.into_powers())
}

/// A search over the powers alone.
pub(super) struct FixedPlacement<'a> {
    annealer: Annealer,
    schedule: Schedule,
    subbands: &'a [usize],
    control: Control,
}

impl<'a> FixedPlacement<'a> {
    pub(super) fn new(
        problem: &Problem,
        placement: &'a Placement,
        control: &Control,
    ) -> Result<Self> {
        let model = &problem.model;
        limits::check_tables(&model.network().size())?;
        let shortlists: Vec<_> = placement.locations.iter().map(|&at| vec![at]).collect();
        let tables = Tables::new(model, Layout::new(model), &shortlists, control)?;
        let annealer = Annealer::new(tables, problem.settings.goal.objective, Variables::Powers);
        let schedule = Schedule::new(&annealer, 1.0);
        Ok(Self { annealer, schedule, subbands: &placement.subbands, control: control.clone() })
    }

    /// The best powers near these.
    pub(super) fn polish(&self, start: &Powers) -> Result<Powers> {
        Ok(self.power_w(&self.tune(start)?))
    }

    fn tune(&self, start: &Powers) -> Result<Individual> {
        self.annealer.individual(&self.chromosome(start), FINAL_POWER_STEPS, &self.control)
    }

    fn anneal(&self, start: &Powers, index: usize) -> Result<Individual> {
        let stream = &mut Key::new(0).named("rate").with(index as u64).stream();
        let mut individual = Individual { chromosome: self.chromosome(start), value: 0.0 };
        for stage in 1..=STAGES {
            let stage = self.schedule.stage(stage as f64 / STAGES as f64);
            self.annealer.anneal(&mut individual, stage, stream, &self.control)?;
        }
        self.annealer.individual(&individual.chromosome, FINAL_POWER_STEPS, &self.control)
    }

    fn chromosome(&self, power_w: &Powers) -> Chromosome {
        Chromosome::new(&self.annealer.tables.layout, self.subbands, power_w)
    }

    fn power_w(&self, individual: &Individual) -> Powers {
        individual.chromosome.plan(&self.annealer.tables).power_w
    }
}
