//! What one pass over all trials shows.

use aerocell_store::{Counts, Result, Results};
use aerocell_study::{Record, Scores, Summary, TrialId};

const MAX_CAUSES: usize = 50;

pub(super) struct Census {
    pub(super) counts: Counts,
    /// The solved trials at each point.
    pub(super) solved_at: Vec<u32>,
    /// The trials that stopped at a work limit, short of their proof.
    pub(super) unproved: u64,
    /// For each of the study's solvers.
    pub(super) work: Vec<Work>,
    /// The first distinct causes of failure.
    pub(super) causes: Vec<Cause>,
    /// The failed trials with any other cause.
    pub(super) other_failures: u64,
}

/// What a solver's solved trials cost.
#[derive(Clone, Default)]
pub(super) struct Work {
    pub(super) seconds: Summary,
    pub(super) longest_seconds: f64,
    pub(super) evaluations: Summary,
}

pub(super) struct Cause {
    pub(super) text: String,
    pub(super) first: TrialId,
    pub(super) count: u64,
}

impl Census {
    pub(super) fn take(results: &Results) -> Result<Self> {
        let study = results.study();
        let shard = results.shard();
        let mut census = Self {
            counts: Counts { total: shard.size(study.trial_count()), ..Counts::default() },
            solved_at: vec![0; study.point_count()],
            unproved: 0,
            work: vec![Work::default(); study.solvers.len()],
            causes: Vec::new(),
            other_failures: 0,
        };
        results.for_each_score(|Record { id, outcome, seconds, .. }| {
            // After a sharded study has grown, its folder also holds trials of other shards.
            let own = u64::from(shard.contains(id));
            match outcome {
                Ok(scores) => {
                    census.counts.solved += own;
                    census.solved_at[study.trial(id).point] += 1;
                    let solver = (id.0 / study.runs) as usize % study.solvers.len();
                    census.add_work(solver, &scores, seconds);
                }
                Err(cause) => {
                    census.counts.failed += own;
                    census.add_failure(id, cause);
                }
            }
            Ok(())
        })?;
        Ok(census)
    }

    fn add_work(&mut self, solver: usize, scores: &Scores, seconds: f64) {
        self.unproved += u64::from(scores.proof.is_some_and(|proof| !proof.proved));
        let work = &mut self.work[solver];
        work.seconds.add(seconds);
        work.longest_seconds = work.longest_seconds.max(seconds);
        work.evaluations.add(scores.evaluations as f64);
    }

    fn add_failure(&mut self, id: TrialId, text: String) {
        match self.causes.iter().position(|cause| cause.text == text) {
            Some(known) => self.causes[known].count += 1,
            None if self.causes.len() < MAX_CAUSES => {
                self.causes.push(Cause { text, first: id, count: 1 });
            }
            None => self.other_failures += 1,
        }
    }
}
