//! The trials that are not started yet.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use aerocell_store::Checkpoint;
use aerocell_study::{Shard, TrialId};

/// The trials that are not started yet, as ranges, so that a large study costs no memory.
#[derive(Debug)]
pub(crate) struct PendingTrials {
    shard: Shard,
    /// Positions within the shard.
    ranges: VecDeque<Range<u64>>,
    remaining: u64,
    checkpoints: BTreeMap<TrialId, Checkpoint>,
}

impl PendingTrials {
    /// Every trial of a shard. Those with a checkpoint go on from it.
    pub(crate) fn new(shard: Shard, trial_count: u64, checkpoints: Vec<Checkpoint>) -> Self {
        let remaining = shard.size(trial_count);
        let checkpoints = checkpoints.into_iter().map(|each| (each.id, each)).collect();
        Self { shard, ranges: std::iter::once(0..remaining).collect(), remaining, checkpoints }
    }

    /// Leaves out a trial that is solved already. Calls come in rising order.
    pub(crate) fn skip(&mut self, id: TrialId) {
        let position = id.0 / self.shard.count;
        let holds_it = |last: &mut Range<u64>| self.shard.contains(id) && last.contains(&position);
        if let Some(last) = self.ranges.pop_back_if(holds_it) {
            let parts = [last.start..position, position + 1..last.end];
            self.ranges.extend(parts.into_iter().filter(|part| !part.is_empty()));
            self.remaining -= 1;
        }
    }

    pub(crate) fn remaining(&self) -> u64 {
        self.remaining
    }

    pub(super) fn next(&mut self) -> Option<(TrialId, Option<Checkpoint>)> {
        let position = self.ranges.front_mut()?.next()?;
        self.ranges.pop_front_if(|first| first.is_empty());
        self.remaining -= 1;
        let id = TrialId(position * self.shard.count + self.shard.index);
        Some((id, self.checkpoints.remove(&id)))
    }
}
