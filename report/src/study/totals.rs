//! Counts, costs and failures over all trials of a study, from one pass.

use aerocell_store::{Counts, Result, Results};
use aerocell_study::{Record, Scores, Summary, TrialId};

const MAX_CAUSES: usize = 50;

pub(super) struct Totals {
    pub(super) counts: Counts,
    /// The solved trials at each point.
    pub(super) solved_at: Vec<u32>,
    /// The trials that stopped at a work limit, before they proved the optimum.
    pub(super) unproved: u64,
    /// For each of the study's solvers.
    pub(super) costs: Vec<SolverCost>,
    /// The first distinct causes of failure.
    pub(super) causes: Vec<FailureCause>,
    /// The failed trials with any other cause.
    pub(super) other_failures: u64,
}

/// What a solver's solved trials cost.
#[derive(Clone, Default)]
pub(super) struct SolverCost {
    pub(super) seconds: Summary,
    pub(super) longest_seconds: f64,
    pub(super) evaluations: Summary,
}

pub(super) struct FailureCause {
    pub(super) text: String,
    pub(super) first: TrialId,
    pub(super) count: u64,
}

impl Totals {
    pub(super) fn read(results: &Results) -> Result<Self> {
        let study = results.study();
        let shard = results.shard();
        let mut totals = Self {
            counts: Counts { total: shard.size(study.trial_count()), ..Counts::default() },
            solved_at: vec![0; study.point_count()],
            unproved: 0,
            costs: vec![SolverCost::default(); study.solvers.len()],
            causes: Vec::new(),
            other_failures: 0,
        };
        results.for_each_score(|Record { id, outcome, seconds, .. }| {
            // After a sharded study has grown, its folder also holds trials of other shards.
            // Those are shown, but do not count towards its progress.
            let in_shard = u64::from(shard.contains(id));
            match outcome {
                Ok(scores) => {
                    totals.counts.solved += in_shard;
                    let trial = study.trial(id);
                    totals.solved_at[trial.point] += 1;
                    totals.add_cost(trial.solver, &scores, seconds);
                }
                Err(cause) => {
                    totals.counts.failed += in_shard;
                    totals.add_failure(id, cause);
                }
            }
            Ok(())
        })?;
        Ok(totals)
    }

    fn add_cost(&mut self, solver: usize, scores: &Scores, seconds: f64) {
        self.unproved += u64::from(scores.proof.is_some_and(|proof| !proof.proved));
        let cost = &mut self.costs[solver];
        cost.seconds.add(seconds);
        cost.longest_seconds = cost.longest_seconds.max(seconds);
        cost.evaluations.add(scores.evaluations as f64);
    }

    fn add_failure(&mut self, id: TrialId, text: String) {
        match self.causes.iter().position(|cause| cause.text == text) {
            Some(known) => self.causes[known].count += 1,
            None if self.causes.len() < MAX_CAUSES => {
                self.causes.push(FailureCause { text, first: id, count: 1 });
            }
            None => self.other_failures += 1,
        }
    }
}
