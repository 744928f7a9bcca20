//! The histories, user rates and plans of the first runs at a few points.

use aerocell_solve::{History, Measure};
use aerocell_store::{Result, Results};
use aerocell_study::{Record, Solved, Summary, Trial, TrialId};

pub(super) const MAX_RUNS: u64 = 200;
const MAX_GENERATIONS: u32 = 100;

/// One solver at one point.
pub(super) struct Sample {
    pub(super) point: usize,
    /// The index of the solver in the study.
    pub(super) solver: usize,
    /// Its first solved trial.
    pub(super) first_id: TrialId,
    pub(super) first_solved: Solved,
    /// Evenly spaced generations, each with the statistics over the runs of the best value so far.
    pub(super) progress: Vec<(u32, Summary)>,
    /// The rates of the users of all runs, in rising order.
    pub(super) user_rate_mbps: Vec<f64>,
}

pub(super) fn read(results: &Results, points: &[usize]) -> Result<Vec<Sample>> {
    let study = results.study();
    // A shard holds only a part of the runs, so more are looked at to find as many.
    let runs = study.runs.min(MAX_RUNS.saturating_mul(results.shard().count));
    let mut samples = Vec::new();
    for &point in points {
        for solver in 0..study.solvers.len() {
            let Some(TrialId(first)) = study.trial_id(Trial { point, solver, run: 0 }) else {
                continue;
            };
            let mut sample: Option<Sample> = None;
            results.for_each_record(first..first + runs, |Record { id, outcome, .. }| {
                if let Ok(solved) = outcome {
                    let new = || Sample::new(point, solver, id, &solved);
                    sample.get_or_insert_with(new).add(&solved);
                }
                Ok(())
            })?;
            if let Some(mut sample) = sample {
                sample.user_rate_mbps.sort_by(f64::total_cmp);
                samples.push(sample);
            }
        }
    }
    Ok(samples)
}

impl Sample {
    fn new(point: usize, solver: usize, id: TrialId, solved: &Solved) -> Self {
        let generations = solved.history.iter().flat_map(shown_generations);
        let progress = generations.map(|generation| (generation, Summary::default())).collect();
        Self {
            point,
            solver,
            first_id: id,
            first_solved: solved.clone(),
            progress,
            user_rate_mbps: Vec::new(),
        }
    }

    pub(super) fn history(&self) -> Option<&History> {
        self.first_solved.history.as_ref()
    }

    fn add(&mut self, solved: &Solved) {
        self.user_rate_mbps.extend(solved.user_rate_mbps.iter().map(|&rate| f64::from(rate)));
        let Some(history) = &solved.history else { return };
        for (generation, summary) in &mut self.progress {
            if let Some(value) = best(history, *generation) {
                summary.add(value);
            }
        }
    }
}

/// Evenly spaced generations, from the first to the last.
pub(super) fn shown_generations(history: &History) -> Vec<u32> {
    let step = history.generations.div_ceil(MAX_GENERATIONS).max(1) as usize;
    let mut shown: Vec<_> = (0..history.generations).step_by(step).collect();
    shown.push(history.generations);
    shown
}

/// The best value of any island up to a generation.
pub(super) fn best(history: &History, generation: u32) -> Option<f64> {
    let values = history.islands.iter().filter_map(|curve| curve.at(generation));
    in_axis_unit(history.measure, values.reduce(f32::max)?)
}

/// A value in the unit of its axis, which is dB for an SINR; none if it is not finite.
pub(super) fn in_axis_unit(measure: Measure, value: f32) -> Option<f64> {
    let value = f64::from(value);
    let shown = if measure == Measure::LeastSinr { 10.0 * libm::log10(value) } else { value };
    shown.is_finite().then_some(shown)
}
