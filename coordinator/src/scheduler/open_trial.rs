//! A trial that is under way: its barrier, its islands in flight, and who has worked on it.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use aerocell_proto::{Input, Output, Reply, Step, Task};
use aerocell_solve::{Barrier, IslandState, Migration, Spread};
use aerocell_store::Checkpoint;
use aerocell_study::{Record, Solved, TrialId};

use super::WorkerId;

/// Under `auto`, an island's epoch must take this long to be worth its two messages.
const MIN_SPREAD_SECONDS: f64 = 1e-3;
/// A worker is slow if it takes this many times as long as the fastest, over enough work to tell.
const SLOW_FACTOR: f64 = 3.0;
const CLEARLY_SLOWER: f64 = 1.6;
const JUDGED_AFTER_SECONDS: f64 = 0.5;

#[derive(Debug)]
pub(super) struct OpenTrial {
    id: TrialId,
    /// How its islands migrate, and whether they may go to several workers. None if it has none.
    islands: Option<(Migration, Spread)>,
    /// None before the first epoch.
    pub(super) barrier: Option<Barrier>,
    /// The islands that have finished the epoch after the barrier.
    arrived: BTreeMap<usize, IslandState>,
    /// When it began, or its checkpoint was last stored.
    pub(super) stored_at: Duration,
    /// How long a step takes, from which a late reply is recognised.
    pub(super) step_seconds: f64,
    /// The compute time of all its steps so far.
    seconds: f64,
    /// The connected workers that have this trial's tables, and how fast they are on it.
    pub(super) speeds: BTreeMap<WorkerId, Speed>,
    /// By island, while its regions are spread: the connected worker on which it runs.
    pub(super) homes: BTreeMap<usize, WorkerId>,
    /// The median of the workers' times for an epoch, as it was at the last barrier.
    usual_epoch_seconds: f64,
    /// Of every worker that has taken part.
    names: BTreeSet<String>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Speed {
    seconds: f64,
    island_epochs: usize,
}

impl Speed {
    fn epoch_seconds(self) -> Option<f64> {
        (self.island_epochs > 0).then(|| self.seconds / self.island_epochs as f64)
    }
}

impl OpenTrial {
    pub(super) fn new(
        id: TrialId,
        islands: Option<(Migration, Spread)>,
        checkpoint: Option<Checkpoint>,
        now: Duration,
    ) -> Self {
        let checkpoint = checkpoint.filter(|checkpoint| fits(&islands, &checkpoint.barrier));
        Self {
            id,
            islands,
            seconds: checkpoint.as_ref().map_or(0.0, |checkpoint| checkpoint.seconds),
            barrier: checkpoint.map(|checkpoint| checkpoint.barrier),
            arrived: BTreeMap::new(),
            stored_at: now,
            step_seconds: 0.0,
            speeds: BTreeMap::new(),
            homes: BTreeMap::new(),
            usual_epoch_seconds: f64::INFINITY,
            names: BTreeSet::new(),
        }
    }

    /// One step for the rest of the trial, or one for each island's next epoch.
    pub(super) fn next_steps(&self, threads_to_spare: bool) -> Vec<Step> {
        let epoch = self.barrier.as_ref().map_or(0, |barrier| barrier.epoch);
        let step = |island| Step { trial: self.id, epoch, island };
        let is_epoch_long = || self.fastest().is_none_or(|seconds| seconds >= MIN_SPREAD_SECONDS);
        match &self.islands {
            Some((migration, spread))
                if migration.islands() > 1
                    && epoch < migration.epochs()
                    && (*spread == Spread::Always
                        || *spread == Spread::Auto && threads_to_spare && is_epoch_long()) =>
            {
                (0..migration.islands()).map(Some).map(step).collect()
            }
            _ => vec![step(None)],
        }
    }

    /// Gives a step its input. For an island, this is where migrants are routed.
    pub(super) fn task(&self, step: Step) -> Task {
        let input = match (step.island, &self.barrier, &self.islands) {
            (None, barrier, _) => Input::Whole(barrier.clone()),
            (Some(island), Some(Barrier { epoch, islands }), Some((migration, _))) => {
                Input::Island {
                    population: islands[island].population.clone(),
                    immigrants: migration.immigrants(*epoch, island, islands),
                }
            }
            _ => Input::Island { population: Vec::new(), immigrants: Vec::new() },
        };
        Task { step, input }
    }

    /// How many island epochs a reply covers, or why it is no answer to its step.
    pub(super) fn epochs_in(&self, reply: &Reply) -> Result<usize, String> {
        match (&reply.output, reply.step.island) {
            (Output::Failed(cause), _) => Err(cause.clone()),
            (Output::Solved(_), None) => Ok(0),
            (Output::Island(_), Some(_)) => Ok(1),
            (Output::Paused(barrier), None)
                if barrier.epoch > reply.step.epoch && fits(&self.islands, barrier) =>
            {
                Ok((barrier.epoch - reply.step.epoch) * barrier.islands.len())
            }
            _ => Err("the worker's reply does not answer its task".to_owned()),
        }
    }

    pub(super) fn add_time(&mut self, worker: WorkerId, name: &str, reply: &Reply, epochs: usize) {
        self.seconds += reply.seconds;
        // The rounds of regions differ in length.
        self.step_seconds =
            reply.seconds.max(if self.has_regions() { self.step_seconds } else { 0.0 });
        let speed = self.speeds.entry(worker).or_default();
        speed.seconds += reply.seconds - reply.setup_seconds;
        speed.island_epochs += epochs;
        if !self.names.contains(name) {
            self.names.insert(name.to_owned());
        }
    }

    /// The next barrier, once the last island has reached it.
    pub(super) fn island_arrived(&mut self, step: Step, state: IslandState) -> Option<Barrier> {
        self.arrived.insert(step.island?, state);
        if self.arrived.len() < self.islands.as_ref()?.0.islands() {
            return None;
        }
        let mut seconds: Vec<_> =
            self.speeds.values().filter_map(|it| it.epoch_seconds()).collect();
        seconds.sort_by(f64::total_cmp);
        self.usual_epoch_seconds =
            seconds.get(seconds.len().saturating_sub(1) / 2).copied().unwrap_or(f64::INFINITY);
        Some(Barrier {
            epoch: step.epoch + 1,
            islands: std::mem::take(&mut self.arrived).into_values().collect(),
        })
    }

    pub(super) fn has_regions(&self) -> bool {
        self.islands.as_ref().is_some_and(|(migration, _)| migration.has_regions())
    }

    /// How many times as long as is usual a worker takes for a region. Regions differ too, so it is 1
    /// unless the worker is clearly slower.
    pub(super) fn slowness(&self, worker: WorkerId) -> f64 {
        let slowness = self.judged_epoch_seconds(worker).map(|own| own / self.usual_epoch_seconds);
        slowness.filter(|&slowness| slowness > CLEARLY_SLOWER).unwrap_or(1.0)
    }

    /// Whether a worker would hold this trial up. The fastest one never does.
    pub(super) fn is_slow(&self, worker: WorkerId) -> bool {
        let own = self.judged_epoch_seconds(worker);
        own.is_some_and(|own| self.fastest().is_some_and(|fastest| own > SLOW_FACTOR * fastest))
    }

    pub(super) fn checkpoint(&self) -> Option<Checkpoint> {
        Some(Checkpoint { id: self.id, barrier: self.barrier.clone()?, seconds: self.seconds })
    }

    pub(super) fn record(self, outcome: Result<Box<Solved>, String>) -> Record {
        let worker = Vec::from_iter(self.names).join("+");
        Record { id: self.id, outcome, seconds: self.seconds, worker }
    }

    fn judged_epoch_seconds(&self, worker: WorkerId) -> Option<f64> {
        self.speeds
            .get(&worker)
            .filter(|speed| speed.seconds >= JUDGED_AFTER_SECONDS)?
            .epoch_seconds()
    }

    fn fastest(&self) -> Option<f64> {
        self.speeds.values().filter_map(|speed| speed.epoch_seconds()).min_by(f64::total_cmp)
    }
}

/// Whether a barrier has the right number of islands, and an epoch that the trial has.
fn fits(islands: &Option<(Migration, Spread)>, barrier: &Barrier) -> bool {
    islands.as_ref().is_some_and(|(migration, _)| {
        barrier.islands.len() == migration.islands()
            && (1..=migration.epochs()).contains(&barrier.epoch)
    })
}
