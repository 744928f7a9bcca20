//! Decides who computes what: a state machine with no I/O and no clock of its own.
//!
//! Work is named by [`Step`]s, each a pure function of its input. So the first reply to a step
//! completes it, whoever sends it and whenever, and handing a step out twice is always safe.
//!
//! A trial starts in [`pending`], becomes an [`OpenTrial`] with one step or one for each island, and
//! ends as a [`Command::Record`]. [`dispatch`] gives steps to workers, each under a *lease*, and
//! [`recovery`] takes them back when something goes wrong. Regions stay on their [`homes`].

mod dispatch;
mod homes;
mod open_trial;
mod pending;
mod recovery;
#[cfg(test)]
mod simulation;
mod worker_state;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::Duration;

use aerocell_proto::{FromWorker, Output, Reply, Step, ToWorker, WorkerStatus};
use aerocell_solve::{Barrier, Migration, Spread};
use aerocell_store::Checkpoint;
use aerocell_study::{Record, Solved, TrialId};

use open_trial::OpenTrial;
pub(crate) use pending::PendingTrials;
pub(crate) use recovery::Loss;
use worker_state::WorkerState;

/// The least time between two stored checkpoints of a trial.
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(1);

/// One connection of one worker. A worker that comes back gets a new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct WorkerId(pub(crate) u64);

#[derive(Debug)]
pub(crate) enum Event {
    Joined {
        worker: WorkerId,
        name: String,
        threads: usize,
    },
    Message(WorkerId, FromWorker),
    /// Its heartbeats wait behind a large message that is still arriving, or being checked.
    HeldUp(WorkerId),
    /// The connection ended without a goodbye.
    Lost(WorkerId),
    /// Time has passed.
    Tick,
}

#[derive(Debug)]
pub(crate) enum Command {
    /// May be lost, late or repeated.
    Send(WorkerId, ToWorker),
    /// Ends a connection, for this reason unless the worker said goodbye.
    Disconnect {
        worker: WorkerId,
        name: String,
        loss: Option<Loss>,
    },
    /// Given exactly once for each pending trial.
    Record(Record),
    Checkpoint(Checkpoint),
}

/// All that the scheduler knows about a trial: whether it has islands, and how they migrate.
pub(crate) type IslandsOfTrial = Box<dyn Fn(TrialId) -> Option<(Migration, Spread)> + Send>;

pub(crate) struct Scheduler {
    pending: PendingTrials,
    islands: IslandsOfTrial,
    /// How long a worker may be silent, or silent about a step that it holds.
    timeout: Duration,
    /// Threads that are about to join, so that the first trials are planned for all of them.
    expected_threads: usize,
    now: Duration,
    /// The trials that are under way.
    trials: BTreeMap<TrialId, OpenTrial>,
    /// The steps whose reply is awaited.
    steps: BTreeMap<Step, Attempts>,
    /// Steps that nobody holds. Entries that were completed meanwhile are passed over.
    ready: VecDeque<Step>,
    /// Like `ready`, for steps that may be what kills their workers.
    suspects: VecDeque<Step>,
    workers: BTreeMap<WorkerId, WorkerState>,
    /// The workers that can take another task.
    with_capacity: BTreeSet<WorkerId>,
    /// The threads of all workers.
    threads: usize,
    spread_epochs: u64,
    /// The workers that have tasks or cancellations to be sent.
    with_messages: BTreeSet<WorkerId>,
    commands: Vec<Command>,
}

/// The workers that hold a step, and how often it has failed.
#[derive(Debug, Default)]
struct Attempts {
    holders: Vec<WorkerId>,
    /// How many workers lost their connection while they held it, and how many went silent.
    crashes: u32,
    silences: u32,
    /// How many replies to it were failures.
    errors: u32,
    last_error_on: Option<WorkerId>,
}

impl Scheduler {
    pub(crate) fn new(
        pending: PendingTrials,
        islands: IslandsOfTrial,
        timeout: Duration,
        expected_threads: usize,
    ) -> Self {
        Self {
            pending,
            islands,
            timeout,
            expected_threads,
            now: Duration::ZERO,
            trials: BTreeMap::new(),
            steps: BTreeMap::new(),
            ready: VecDeque::new(),
            suspects: VecDeque::new(),
            workers: BTreeMap::new(),
            with_capacity: BTreeSet::new(),
            threads: 0,
            spread_epochs: 0,
            with_messages: BTreeSet::new(),
            commands: Vec::new(),
        }
    }

    /// Takes one event, at a time that never goes back, and says what to do about it.
    pub(crate) fn handle(&mut self, now: Duration, event: Event) -> Vec<Command> {
        self.now = now;
        match event {
            Event::Joined { worker, name, threads } => {
                self.workers.insert(worker, WorkerState::new(name, threads, now));
                self.with_capacity.insert(worker);
                self.threads += threads;
                self.share_regions_with(worker);
            }
            Event::Message(worker, message) => {
                let Some(state) = self.workers.get_mut(&worker) else { return Vec::new() };
                state.last_heard = now;
                match message {
                    FromWorker::Heartbeat(steps) => {
                        state.confirm(steps, now);
                        return Vec::new();
                    }
                    FromWorker::Replies(all) => {
                        all.into_iter().for_each(|one| self.take_reply(worker, one))
                    }
                    FromWorker::Goodbye => self.remove_worker(worker, None),
                }
            }
            Event::HeldUp(worker) => {
                self.workers.get_mut(&worker).into_iter().for_each(|state| state.confirm_all(now));
                return Vec::new();
            }
            Event::Lost(worker) => self.remove_worker(worker, Some(Loss::Disconnected)),
            Event::Tick => {
                self.expire();
                self.dispatch();
                self.back_up_stragglers();
            }
        }
        self.dispatch();
        for worker in std::mem::take(&mut self.with_messages) {
            let messages =
                self.workers.get_mut(&worker).into_iter().flat_map(WorkerState::take_messages);
            self.commands.extend(messages.map(|message| Command::Send(worker, message)));
        }
        std::mem::take(&mut self.commands)
    }

    /// The trials that are not recorded yet.
    pub(crate) fn unfinished(&self) -> u64 {
        self.pending.remaining() + self.running()
    }

    pub(crate) fn running(&self) -> u64 {
        self.trials.len() as u64
    }

    pub(crate) fn spread_epochs(&self) -> u64 {
        self.spread_epochs
    }

    pub(crate) fn workers(&self) -> Vec<WorkerStatus> {
        self.workers.values().map(WorkerState::status).collect()
    }

    /// The latest state of every long trial, for a clean stop.
    pub(crate) fn checkpoints(&self) -> impl Iterator<Item = Checkpoint> {
        self.trials.values().filter_map(OpenTrial::checkpoint)
    }

    fn take_reply(&mut self, worker: WorkerId, reply: Reply) {
        let step = reply.step;
        let Some(state) = self.workers.get_mut(&worker) else { return };
        state.note_reply(reply.seconds, self.now, self.threads);
        let was_held = self.release(worker, step);
        let Some(trial) = self.trials.get_mut(&step.trial) else { return };
        if !self.steps.contains_key(&step) {
            return;
        }
        let epochs = match trial.epochs_in(&reply) {
            Ok(epochs) => epochs,
            // A repeated failure is not a new attempt.
            Err(cause) if was_held => return self.retry_after_error(worker, step, cause),
            Err(_) => return,
        };
        trial.add_time(worker, &self.workers[&worker].name, &reply, epochs);
        let barrier = match reply.output {
            Output::Solved(solved) => return self.close(step.trial, Ok(solved)),
            Output::Paused(barrier) => Some(barrier),
            Output::Island(state) => {
                self.spread_epochs += 1;
                trial.island_arrived(step, state)
            }
            Output::Failed(_) => None,
        };
        if self.is_of_region(step) && was_held && !self.steps[&step].holders.is_empty() {
            // It has overtaken another copy, and has the tables now.
            self.set_home(step.trial, step.island.unwrap_or_default(), Some(worker));
        }
        self.complete(step);
        if let Some(barrier) = barrier {
            self.pass_barrier(step.trial, barrier);
        }
    }

    /// Stores a checkpoint if one is due, and makes the trial's next steps.
    fn pass_barrier(&mut self, id: TrialId, barrier: Barrier) {
        let Some(trial) = self.trials.get_mut(&id) else { return };
        trial.barrier = Some(barrier);
        if self.now >= trial.stored_at + CHECKPOINT_INTERVAL {
            trial.stored_at = self.now;
            self.commands.extend(trial.checkpoint().map(Command::Checkpoint));
        }
        let steps = self.make_next_steps(id);
        self.ready.extend(steps);
    }

    /// Makes the steps that take a trial on from its barrier.
    fn make_next_steps(&mut self, id: TrialId) -> Vec<Step> {
        let threads_to_spare = self.unfinished() < self.threads.max(self.expected_threads) as u64;
        let steps = self.trials.get(&id).map(|trial| trial.next_steps(threads_to_spare));
        let steps = steps.unwrap_or_default();
        if steps.first().is_some_and(|&step| self.is_of_region(step)) {
            self.even_out_homes(id);
        } else {
            self.clear_homes(id);
        }
        self.steps.extend(steps.iter().map(|&step| (step, Attempts::default())));
        steps
    }

    /// Records a trial, and cancels its remaining steps.
    fn close(&mut self, id: TrialId, outcome: Result<Box<Solved>, String>) {
        let first = Step { trial: id, epoch: 0, island: None };
        let from_first = self.steps.range(first..).map(|(&step, _)| step);
        for step in from_first.take_while(|step| step.trial == id).collect::<Vec<_>>() {
            self.complete(step);
        }
        self.clear_homes(id);
        self.commands
            .extend(self.trials.remove(&id).map(|trial| Command::Record(trial.record(outcome))));
    }

    /// Stops waiting for a step, and cancels its other copies.
    fn complete(&mut self, step: Step) {
        for holder in self.steps.remove(&step).into_iter().flat_map(|attempts| attempts.holders) {
            self.cancel(holder, step);
        }
    }
}
