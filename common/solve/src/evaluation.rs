//! Runs the plain evaluator on all threads. It has the last word over a search's own values.

use std::ops::Range;

use aerocell_radio::{Evaluation, Evaluator, Plan, Receptions};

use crate::error::{Result, SolveError};
use crate::{Control, Found, Problem};

/// A thread's part has about this many gains, which take some milliseconds.
const GAINS_PER_PART: usize = 100_000;

/// With fewer gains than this, an evaluation is over before threads would have started.
const THREADED_GAINS: usize = 1_000_000;

impl Problem {
    /// A control for work that only evaluates plans. On a large network it has all cores.
    #[doc(hidden)]
    pub fn evaluation_control(&self) -> Control {
        Control::default().with_threads(self.evaluation_threads())
    }

    /// The threads of that control.
    #[doc(hidden)]
    pub fn evaluation_threads(&self) -> usize {
        let is_large = self.model.network().size().gain_count() > THREADED_GAINS;
        if is_large { std::thread::available_parallelism().map_or(1, usize::from) } else { 1 }
    }

    /// [`Model::evaluate`](aerocell_radio::Model::evaluate), with threads, progress and cancellation.
    #[doc(hidden)]
    pub fn evaluate(&self, plan: &Plan, control: &Control) -> Result<Evaluation> {
        let evaluator = self.evaluator(std::slice::from_ref(plan))?;
        let parts = self.receive(&evaluator, 0..evaluator.receiver_count(), control)?;
        Ok(evaluator.evaluation(0, &parts))
    }

    /// The first plan with the greatest objective.
    pub(crate) fn best_of(&self, plans: &[Plan], control: &Control) -> Result<Found> {
        let evaluator = self.evaluator(plans)?;
        let parts = self.receive(&evaluator, 0..evaluator.receiver_count(), control)?;
        Ok(self.best_received(plans, &evaluator, &parts))
    }

    pub(crate) fn evaluator<'a>(&'a self, plans: &'a [Plan]) -> Result<Evaluator<'a>> {
        Evaluator::new(&self.model, plans).map_err(SolveError::InvalidPlan)
    }

    /// The evaluator's first step, for some of the receivers.
    pub(crate) fn receive(
        &self,
        evaluator: &Evaluator<'_>,
        receivers: Range<usize>,
        control: &Control,
    ) -> Result<Vec<Receptions>> {
        let network = self.model.network();
        let part_size = GAINS_PER_PART.div_ceil(network.base_stations.len() + network.uav_count());
        let steps = control.steps("evaluating the plan", 0.0..1.0, receivers.len())?;
        let mut parts = vec![Receptions::default(); receivers.len().div_ceil(part_size)];
        control.for_each(&mut parts, |index, part| {
            let first = receivers.start + index * part_size;
            let end = receivers.end.min(first + part_size);
            *part = evaluator.receive(first..end, || steps.advance())?;
            Ok(())
        })?;
        Ok(parts)
    }

    /// The rest of [`Self::best_of`].
    pub(crate) fn best_received(
        &self,
        plans: &[Plan],
        evaluator: &Evaluator<'_>,
        parts: &[Receptions],
    ) -> Found {
        let value = |(_, it): &(&Plan, Evaluation)| self.settings.goal.objective.value(&it.metrics);
        let evaluated = |(index, plan)| (plan, evaluator.evaluation(index, parts));
        let all = plans.iter().enumerate().map(evaluated);
        let best = all.reduce(|best, next| if value(&next) > value(&best) { next } else { best });
        let (plan, evaluation) = best.expect("there is a plan");
        Found::evaluated(plan.clone(), evaluation)
    }
}
