//! One worker, as the scheduler sees it.

use std::collections::VecDeque;
use std::time::Duration;

use aerocell_proto::{Step, Task, ToWorker, WorkerStatus};

/// Each thread holds about this much work, which hides the round trip.
const LOOKAHEAD_SECONDS: f64 = 0.05;
const MAX_TASKS_PER_THREAD: usize = 256;
/// The limit on tasks that are handed out, shared among all threads. It bounds the memory for
/// results that wait to be stored.
const MAX_TASKS_AHEAD: usize = 16_384;
const SLOWEST_LINK_BYTES_PER_SECOND: f64 = 1000.0;

#[derive(Debug)]
pub(super) struct WorkerState {
    pub(super) name: String,
    pub(super) threads: usize,
    /// In the order in which the worker starts them.
    pub(super) leases: VecDeque<Lease>,
    /// How many regions, of all trials, have their home here.
    pub(super) regions: usize,
    /// It holds a suspect, and must hold nothing else.
    pub(super) isolated: bool,
    pub(super) last_heard: Duration,
    last_reply: Duration,
    /// An exponential moving average of its tasks' times.
    task_seconds: Option<f64>,
    /// How many tasks each of its threads may hold.
    window: usize,
    finished: u64,
    pub(super) tasks_to_send: Vec<Task>,
    pub(super) cancels_to_send: Vec<Step>,
}

/// A step that a worker holds for as long as its heartbeats mention it.
#[derive(Debug)]
pub(super) struct Lease {
    pub(super) step: Step,
    pub(super) granted: Duration,
    /// When the worker last mentioned it. Until then, the latest that its task should arrive.
    pub(super) confirmed: Duration,
}

impl Lease {
    /// A worker cannot mention a task that is still on its way, so a large one gets more time.
    pub(super) fn new(task: &Task, now: Duration) -> Self {
        let transfer_seconds = task.input.bytes() as f64 / SLOWEST_LINK_BYTES_PER_SECOND;
        let confirmed = now + Duration::from_secs_f64(transfer_seconds);
        Self { step: task.step, granted: now, confirmed }
    }
}

impl WorkerState {
    pub(super) fn new(name: String, threads: usize, now: Duration) -> Self {
        Self {
            name,
            threads,
            leases: VecDeque::new(),
            regions: 0,
            isolated: false,
            last_heard: now,
            last_reply: now,
            task_seconds: None,
            window: 2,
            finished: 0,
            tasks_to_send: Vec::new(),
            cancels_to_send: Vec::new(),
        }
    }

    pub(super) fn has_capacity(&self) -> bool {
        !self.isolated && self.leases.len() < self.window * self.threads
    }

    /// Rounded down, so it is how many each thread must finish before one more could start.
    pub(super) fn tasks_per_thread(&self) -> usize {
        self.leases.len() / self.threads
    }

    pub(super) fn has_idle_thread(&self) -> bool {
        !self.isolated && self.tasks_per_thread() == 0
    }

    /// The tasks that wait for a thread.
    pub(super) fn queued(&self) -> usize {
        self.leases.len().saturating_sub(self.threads)
    }

    /// How long it has held a step without finishing anything.
    pub(super) fn stalled_on(&self, step: Step, now: Duration) -> Duration {
        let granted =
            self.leases.iter().find(|lease| lease.step == step).map_or(now, |l| l.granted);
        now - granted.max(self.last_reply)
    }

    /// Renews the leases that a heartbeat mentions.
    pub(super) fn confirm(&mut self, mut steps: Vec<Step>, now: Duration) {
        steps.sort_unstable();
        let mentioned =
            self.leases.iter_mut().filter(|lease| steps.binary_search(&lease.step).is_ok());
        mentioned.for_each(|lease| lease.confirmed = now);
    }

    /// Counts as a heartbeat that mentions every lease.
    pub(super) fn confirm_all(&mut self, now: Duration) {
        self.last_heard = now;
        self.leases.iter_mut().for_each(|lease| lease.confirmed = lease.confirmed.max(now));
    }

    /// Sizes the window by how long its tasks take.
    pub(super) fn note_reply(&mut self, seconds: f64, now: Duration, all_threads: usize) {
        let mean = self.task_seconds.map_or(seconds, |mean| 0.9 * mean + 0.1 * seconds);
        let max_window = MAX_TASKS_PER_THREAD.min(MAX_TASKS_AHEAD / all_threads);
        self.task_seconds = Some(mean);
        self.window = ((LOOKAHEAD_SECONDS / mean.max(1e-9)) as usize).min(max_window).max(2);
        self.last_reply = now;
        self.finished += 1;
    }

    /// Cancellations go first, since a step can be taken away and given back in one go.
    pub(super) fn take_messages(&mut self) -> impl Iterator<Item = ToWorker> + use<> {
        let cancels = std::mem::take(&mut self.cancels_to_send);
        let tasks = std::mem::take(&mut self.tasks_to_send);
        let cancel = (!cancels.is_empty()).then_some(ToWorker::Cancel(cancels));
        cancel.into_iter().chain((!tasks.is_empty()).then_some(ToWorker::Tasks(tasks)))
    }

    pub(super) fn status(&self) -> WorkerStatus {
        WorkerStatus {
            name: self.name.clone(),
            threads: self.threads as u32,
            tasks: self.leases.len() as u64,
            finished: self.finished,
        }
    }
}
