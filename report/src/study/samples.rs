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
    pub(super) first: (TrialId, Box<Solved>),
    /// The best value of all islands over the runs, at evenly spaced generations.
    pub(super) progress: Vec<(u32, Summary)>,
    /// The users of all runs, in rising order.
    pub(super) user_rate_mbps: Vec<f64>,
}

pub(super) fn read(results: &Results, points: &[usize]) -> Result<Vec<Sample>> {
    let study = results.study();
    // A shard holds only every so many runs.
    let runs = study.runs.min(MAX_RUNS.saturating_mul(results.shard().count));
    let mut samples = Vec::new();
    let solvers = || 0..study.solvers.len();
    for (point, solver) in
        points.iter().flat_map(|&point| solvers().map(move |solver| (point, solver)))
    {
        let Some(TrialId(first)) = study.trial_id(Trial { point, solver, run: 0 }) else {
            continue;
        };
        let mut sample: Option<Sample> = None;
        results.for_each_record(first..first + runs, |Record { id, outcome, .. }| {
            if let Ok(solved) = outcome {
                sample.get_or_insert_with(|| Sample::new(point, solver, id, &solved)).add(&solved);
            }
            Ok(())
        })?;
        samples.extend(sample);
    }
    samples.iter_mut().for_each(|sample| sample.user_rate_mbps.sort_by(f64::total_cmp));
    Ok(samples)
}

impl Sample {
    fn new(point: usize, solver: usize, id: TrialId, solved: &Solved) -> Self {
        let generations = solved.history.iter().flat_map(shown_generations);
        let progress = generations.map(|generation| (generation, Summary::default())).collect();
        let first = (id, Box::new(solved.clone()));
        Self { point, solver, first, progress, user_rate_mbps: Vec::new() }
    }

    pub(super) fn history(&self) -> Option<&History> {
        self.first.1.history.as_ref()
    }

    fn add(&mut self, solved: &Solved) {
        self.user_rate_mbps.extend(solved.user_rate_mbps.iter().map(|&rate| f64::from(rate)));
        let Some(history) = &solved.history else { return };
        for (generation, summary) in &mut self.progress {
            best(history, *generation).into_iter().for_each(|value| summary.add(value));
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
    as_shown(history.measure, values.reduce(f32::max)?)
}

/// A value in the unit of its axis.
pub(super) fn as_shown(measure: Measure, value: f32) -> Option<f64> {
    let value = f64::from(value);
    Some(if measure == Measure::LeastSinr { 10.0 * libm::log10(value) } else { value })
        .filter(|value| value.is_finite())
}
