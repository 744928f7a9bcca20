//! What a coordinator and a worker say to each other, with or without a socket between them.

use aerocell_solve::{Barrier, IslandState};
use aerocell_study::{Build, Solved, TrialId};

use crate::Status;

/// How a worker introduces itself.
#[derive(Clone, Debug)]
pub struct Hello {
    /// Its name in `timings.csv` and the status.
    pub name: String,
    /// How many tasks it works on at once.
    pub threads: usize,
    /// What decides its results.
    pub build: Build,
}

/// From the coordinator.
#[derive(Clone, Debug)]
pub enum ToWorker {
    /// Work, to be started in this order.
    Tasks(Vec<Task>),
    /// Steps whose result is no longer needed.
    Cancel(Vec<Step>),
    /// The study is finished and stored.
    Done,
}

/// From a worker.
#[derive(Clone, Debug)]
pub enum FromWorker {
    /// Finished work.
    Replies(Vec<Reply>),
    /// Every step that it holds.
    Heartbeat(Vec<Step>),
    /// It leaves on purpose, so its tasks do not count as having crashed it.
    Goodbye,
}

/// Names a piece of work by what it computes, so that a late or repeated reply does no harm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Step {
    /// The trial.
    pub trial: TrialId,
    /// The epochs that are done before it.
    pub epoch: usize,
    /// One epoch of this island; if none, the whole trial from `epoch` on.
    pub island: Option<usize>,
}

/// A step with all that it needs.
#[derive(Clone, Debug)]
pub struct Task {
    /// What to compute.
    pub step: Step,
    /// What to start from.
    pub input: Input,
}

/// What a step starts from.
#[derive(Clone, Debug)]
pub enum Input {
    /// For a whole trial: its islands' state at the last barrier, unless it starts from the beginning.
    Whole(Option<Barrier>),
    /// For one island; both are empty in epoch 0.
    Island {
        /// The island's own state.
        population: Vec<u8>,
        /// The emigrants of each island that sends to it, or the messages to its region.
        immigrants: Vec<Vec<u8>>,
    },
}

impl Input {
    /// The size of the islands in it.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Whole(barrier) => {
                let islands = barrier.iter().flat_map(|barrier| barrier.islands.iter());
                islands.map(|island| island.population.len() + island.emigrants.len()).sum()
            }
            Self::Island { population, immigrants } => {
                population.len() + immigrants.iter().map(Vec::len).sum::<usize>()
            }
        }
    }
}

/// The end of a task.
#[derive(Clone, Debug)]
pub struct Reply {
    /// The task's step.
    pub step: Step,
    /// The time that it took.
    pub seconds: f64,
    /// The part of that time that went into the network and its tables.
    pub setup_seconds: f64,
    /// What came of it.
    pub output: Output,
}

/// What came of a task.
#[derive(Clone, Debug)]
pub enum Output {
    /// The trial's result.
    Solved(Box<Solved>),
    /// A checkpoint of a long trial.
    Paused(Barrier),
    /// An island after its epoch.
    Island(IslandState),
    /// The cause of a failure.
    Failed(String),
}

impl Status {
    /// The share of the trials that are recorded, as solved or as failed.
    pub fn share_done(&self) -> f64 {
        (self.solved + self.failed) as f64 / self.total.max(1) as f64
    }
}
