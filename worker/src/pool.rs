//! The compute threads and their queue. Compute never runs on tokio's threads.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, VecDeque};
use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use aerocell_proto::{Output, Reply, Step, Task};
use aerocell_solve::{Control, MemoryEstimate};
use aerocell_study::{Study, Trial};
use tokio::sync::Notify;

use crate::MemoryBudget;
use crate::cache::{Admission, TrialCache};
use crate::executor::Executor;

/// How often a thread that waits for memory looks again.
const MEMORY_POLL_INTERVAL: Duration = Duration::from_millis(20);

/// Dropping it cancels all tasks; the threads then end by themselves.
pub(crate) struct Pool(Arc<Shared>);

struct Shared {
    study: Arc<Study>,
    executor: Executor,
    state: Mutex<State>,
    work_arrived: Condvar,
    replies_due: Notify,
}

struct State {
    waiting: VecDeque<QueuedTask>,
    /// The waiting and running steps, each with its flag for cancelling.
    held: BTreeMap<Step, Arc<AtomicBool>>,
    replies: Vec<Reply>,
    closed: bool,
    cache: TrialCache,
}

struct QueuedTask {
    task: Task,
    memory: MemoryEstimate,
    /// The regions whose tables it needs.
    regions: Range<usize>,
    cancelled: Arc<AtomicBool>,
}

impl Pool {
    pub(crate) fn start(study: Arc<Study>, budget: MemoryBudget) -> io::Result<Self> {
        let state = State {
            waiting: VecDeque::new(),
            held: BTreeMap::new(),
            replies: Vec::new(),
            closed: false,
            cache: TrialCache::new(budget.threads, budget.bytes),
        };
        let pool = Self(Arc::new(Shared {
            executor: Executor::new(study.clone()),
            study,
            state: Mutex::new(state),
            work_arrived: Condvar::new(),
            replies_due: Notify::new(),
        }));
        for index in 0..budget.threads {
            let shared = pool.0.clone();
            std::thread::Builder::new()
                .name(format!("compute-{index}"))
                .spawn(move || shared.serve())?;
        }
        Ok(pool)
    }

    pub(crate) fn add(&self, tasks: Vec<Task>) {
        // A batch is mostly the runs of one point and solver, which need the same memory.
        let mut estimates = BTreeMap::new();
        let estimate = |task: &Task| {
            let trial @ Trial { point, solver, .. } = self.0.study.trial(task.step.trial);
            *estimates.entry((point, solver)).or_insert_with(|| self.0.study.memory(trial))
        };
        let with_regions =
            |(memory, task): (_, &Task)| (memory, self.0.regions_of(task.step, memory));
        let needs: Vec<_> = tasks.iter().map(estimate).zip(&tasks).map(with_regions).collect();
        let mut state = self.0.lock();
        for (task, (memory, regions)) in tasks.into_iter().zip(needs) {
            if let Entry::Vacant(entry) = state.held.entry(task.step) {
                let cancelled = entry.insert(Arc::default()).clone();
                state.waiting.push_back(QueuedTask { task, memory, regions, cancelled });
                self.0.work_arrived.notify_one();
            }
        }
    }

    pub(crate) fn cancel(&self, steps: &[Step]) {
        let mut state = self.0.lock();
        for cancelled in steps.iter().filter_map(|step| state.held.remove(step)) {
            cancelled.store(true, Ordering::Relaxed);
        }
        state.waiting.retain(|queued| !queued.cancelled.load(Ordering::Relaxed));
    }

    /// Completes when replies should not wait for more to join them.
    pub(crate) async fn replies_due(&self) {
        self.0.replies_due.notified().await;
    }

    pub(crate) fn take_replies(&self) -> Vec<Reply> {
        std::mem::take(&mut self.0.lock().replies)
    }

    /// Every step that the coordinator has not had its reply to.
    pub(crate) fn held(&self) -> Vec<Step> {
        let state = self.0.lock();
        state.held.keys().copied().chain(state.replies.iter().map(|reply| reply.step)).collect()
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        let mut state = self.0.lock();
        state.closed = true;
        state.held.values().for_each(|cancelled| cancelled.store(true, Ordering::Relaxed));
        self.0.work_arrived.notify_all();
    }
}

impl Shared {
    fn serve(&self) {
        while let Some((QueuedTask { task, cancelled, .. }, admission)) = self.next_task() {
            let control = Control::default().with_cancel_flag(cancelled.clone());
            let reply = self.executor.execute(task, &admission, &control);
            let mut state = self.lock();
            match reply.output {
                Output::Solved(_) | Output::Failed(_) => state.cache.forget(reply.step.trial),
                Output::Paused(_) | Output::Island(_) => {
                    state.cache.keep(reply.step.trial, Duration::from_secs_f64(reply.setup_seconds))
                }
            }
            if cancelled.load(Ordering::Relaxed) {
                continue;
            }
            // Results wait until they are as many as the tasks left, which saves messages. Any other
            // reply holds up its trial's next step, so it goes at once.
            let is_awaited = !matches!(reply.output, Output::Solved(_));
            state.held.remove(&reply.step);
            state.replies.push(reply);
            if is_awaited || state.replies.len() >= state.waiting.len() {
                self.replies_due.notify_one();
            }
        }
    }

    /// The last step of a trial only puts the islands' results together.
    fn regions_of(&self, step: Step, memory: MemoryEstimate) -> Range<usize> {
        let rounds =
            || self.study.islands(self.study.trial(step.trial)).map_or(0, |(it, _)| it.epochs());
        match step.island {
            _ if memory.regions == 0 => 0..0,
            Some(island) => island..island + 1,
            None if step.epoch < rounds() => 0..memory.regions as usize,
            None => 0..0,
        }
    }

    fn next_task(&self) -> Option<(QueuedTask, Admission)> {
        let mut state = self.lock();
        while !state.closed {
            if let Some(admitted) = state.admit_next() {
                return Some(admitted);
            }
            let wait = if state.waiting.is_empty() { Duration::MAX } else { MEMORY_POLL_INTERVAL };
            let woken = self.work_arrived.wait_timeout(state, wait);
            state = woken.unwrap_or_else(PoisonError::into_inner).0;
        }
        None
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    /// The first task that has room. Only the steps of a trial that is in memory may overtake, so
    /// that small trials cannot keep a large one waiting for ever.
    fn admit_next(&mut self) -> Option<(QueuedTask, Admission)> {
        let (index, admission) = self.waiting.iter().enumerate().find_map(|(index, queued)| {
            let step = queued.task.step;
            let may_start = index == 0 || self.cache.holds(step.trial);
            Some((
                index,
                may_start
                    .then(|| self.cache.admit(step, queued.memory, queued.regions.clone()))??,
            ))
        })?;
        Some((self.waiting.remove(index)?, admission))
    }
}
