//! What is kept of a trial, and the checks on what a worker says it found.

use std::panic::{AssertUnwindSafe, catch_unwind};

use aerocell_radio::{Association, Evaluation, Metrics, NetworkSize, Plan, quantile};
use aerocell_solve::{History, Proof, Solution};

use crate::{Metric, Study, TrialId};

/// So many gains take about 20 s of one core.
const MAX_AUDITED_GAINS: usize = 200_000_000;

/// A finished trial. `T` is [`Solved`], or only its [`Scores`].
#[derive(Clone, Debug, PartialEq)]
pub struct Record<T = Box<Solved>> {
    /// Which trial.
    pub id: TrialId,
    /// Its result, or the cause of its failure.
    pub outcome: Result<T, String>,
    /// The time that threads spent on it.
    pub seconds: f64,
    /// The workers that took part, joined by `+`.
    pub worker: String,
}

/// The numbers of a solved trial.
#[derive(Clone, Debug, PartialEq)]
pub struct Scores {
    /// Its metrics.
    pub metrics: Metrics,
    /// What an exact solver has proved.
    pub proof: Option<Proof>,
    /// How many candidate plans or nodes the search looked at.
    pub evaluations: u64,
}

/// All that is kept of a solved trial.
#[derive(Clone, Debug, PartialEq)]
pub struct Solved {
    /// Its numbers.
    pub scores: Scores,
    /// Its plan.
    pub plan: Plan,
    /// How a population solver converged.
    pub history: Option<History>,
    /// The users' rates in rising order; for many users, evenly spaced quantiles of them.
    pub user_rate_mbps: Vec<f32>,
}

impl From<Solution> for Solved {
    fn from(solution: Solution) -> Self {
        let Solution { plan, evaluation, evaluations, history, proof, .. } = solution;
        let user_rate_mbps = rate_sample(&evaluation);
        let scores = Scores { metrics: evaluation.metrics, proof, evaluations };
        Self { scores, plan, history, user_rate_mbps }
    }
}

impl Solved {
    /// The checks that need no network, and so are cheap enough for every result.
    ///
    /// # Errors
    /// Says why the result cannot be one of this trial.
    pub fn check(&self, study: &Study, id: TrialId) -> Result<(), String> {
        if id.0 >= study.trial_count() {
            return Err("the study has no such trial".into());
        }
        let point = study.point(study.trial(id).point);
        let settings = point.settings();
        let size = point.size(&settings);
        let metrics = &self.scores.metrics;
        let placement = &self.plan.placement;
        let power_w = &self.plan.power_w;
        let cell_lists = [placement.subbands.len(), power_w.bs_slot1.len(), power_w.bs_slot2.len()];
        let fits = cell_lists == [size.cells; 3]
            && [placement.locations.len(), power_w.uav.len()] == [size.uavs; 2]
            && placement.subbands.iter().all(|&subband| subband < settings.model.radio.subbands)
            && (0..size.uavs)
                .filter_map(|uav| placement.location(uav))
                .all(|it| it < size.candidates)
            && placement.association.as_ref().is_none_or(|it| association_fits(it, &size));
        let curves =
            self.history.iter().flat_map(|history| &history.islands).map(|curve| &curve.best);
        let regions = self.history.iter().flat_map(|history| &history.regions);
        let curves = curves.chain(regions.flat_map(|it| it.islands.iter().chain([&it.whole])));
        let mut numbers = Metric::ALL
            .iter()
            .filter_map(|metric| metric.of(metrics))
            .chain(
                [&power_w.bs_slot1, &power_w.bs_slot2, &power_w.uav].into_iter().flatten().copied(),
            )
            .chain(self.scores.proof.iter().flat_map(|proof| [proof.bound, proof.gap]))
            .chain(self.user_rate_mbps.iter().map(|&rate| rate.into()))
            .chain(curves.flatten().map(|&(_, value)| value.into()));
        let consistent = metrics.fair_rate_mbps == metrics.class_rate_mbps.least()
            && (settings.model.radio.is_end_to_end()
                || metrics.sum_rate_mbps == metrics.class_rate_mbps.sum())
            && metrics.net_power == metrics.class_net_power.least();
        if !fits {
            Err("the plan does not fit the trial's network".into())
        } else if !numbers.all(f64::is_finite) {
            Err("a number is not finite".into())
        } else if !consistent {
            Err("the metrics contradict each other".into())
        } else {
            Ok(())
        }
    }

    /// Evaluates the plan again on the trial's own network; the metrics must be the same bits. On a
    /// very large network the plan is only checked, since one machine would take longer to evaluate
    /// it than the workers took to find it.
    ///
    /// # Errors
    /// Says why the plan is not valid, or names the first metric that differs.
    pub fn audit(&self, study: &Study, id: TrialId) -> Result<(), String> {
        let problem = study.problem(study.trial(id)).map_err(|error| error.to_string())?;
        let size = problem.model.network().size();
        problem.model.check_plan(&self.plan).map_err(|error| error.cause().to_owned())?;
        if !is_audited(&size) {
            return Ok(());
        }
        let own = problem
            .evaluate(&self.plan, &problem.evaluation_control())
            .map_err(|error| error.to_string())?;
        let claimed = &self.scores.metrics;
        match Metric::ALL.iter().find(|metric| metric.of(claimed) != metric.of(&own.metrics)) {
            Some(metric) => Err(format!(
                "{} is given as {}, but the plan has {}",
                metric.name(),
                metric.of(claimed).unwrap_or_default(),
                metric.of(&own.metrics).unwrap_or_default()
            )),
            None => Ok(()),
        }
    }
}

/// Whether a stored plan of this size is evaluated again to check it, as by [`Solved::audit`].
pub fn is_audited(size: &NetworkSize) -> bool {
    size.gain_count() <= MAX_AUDITED_GAINS
}

fn association_fits(association: &Association, size: &NetworkSize) -> bool {
    let Association { user_cell, user_uav, uav_cell, .. } = association;
    [user_cell.len(), user_uav.len(), uav_cell.len()] == [size.users, size.users, size.uavs]
        && user_cell.iter().chain(uav_cell.iter().flatten()).all(|&cell| cell < size.cells)
        && user_uav.iter().flatten().all(|&uav| uav < size.uavs)
}

/// Calls a solver's code.
///
/// # Errors
/// If it panics: the cause under which its trial is recorded as failed.
pub fn catch_panic<T>(solve: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(solve)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        format!("the solver panicked: {text}")
    })
}

fn rate_sample(evaluation: &Evaluation) -> Vec<f32> {
    const MAX_RATES: usize = 128;
    let mut sorted = evaluation.user_rate_mbps.clone();
    sorted.sort_by(f64::total_cmp);
    if sorted.len() <= MAX_RATES {
        return sorted.iter().map(|&rate| rate as f32).collect();
    }
    (0..MAX_RATES)
        .map(|rank| quantile(&sorted, (rank as f64 + 0.5) / MAX_RATES as f64) as f32)
        .collect()
}
