//! The compute threads and their queue. Compute never runs on tokio's threads.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, VecDeque};
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use aerocell_proto::{Output, Reply, Step, Task};
use aerocell_solve::Control;
use aerocell_study::Study;
use tokio::sync::Notify;

use crate::executor::Executor;

/// Dropping it cancels all tasks; the threads then end by themselves.
pub(crate) struct Pool(Arc<Shared>);

struct Shared {
    executor: Executor,
    state: Mutex<State>,
    work_arrived: Condvar,
    replies_due: Notify,
}

#[derive(Default)]
struct State {
    waiting: VecDeque<(Task, Arc<AtomicBool>)>,
    /// The waiting and running steps, each with its flag for cancelling.
    held: BTreeMap<Step, Arc<AtomicBool>>,
    replies: Vec<Reply>,
    closed: bool,
}

impl Pool {
    pub(crate) fn start(study: Arc<Study>, threads: usize) -> io::Result<Self> {
        let pool = Self(Arc::new(Shared {
            executor: Executor::new(study, threads),
            state: Mutex::default(),
            work_arrived: Condvar::new(),
            replies_due: Notify::new(),
        }));
        for index in 0..threads {
            let shared = pool.0.clone();
            std::thread::Builder::new()
                .name(format!("compute-{index}"))
                .spawn(move || shared.serve())?;
        }
        Ok(pool)
    }

    pub(crate) fn add(&self, tasks: Vec<Task>) {
        let mut state = self.0.lock();
        for task in tasks {
            if let Entry::Vacant(entry) = state.held.entry(task.step) {
                let cancelled = entry.insert(Arc::default()).clone();
                state.waiting.push_back((task, cancelled));
                self.0.work_arrived.notify_one();
            }
        }
    }

    pub(crate) fn cancel(&self, steps: &[Step]) {
        let mut state = self.0.lock();
        for cancelled in steps.iter().filter_map(|step| state.held.remove(step)) {
            cancelled.store(true, Ordering::Relaxed);
        }
        state.waiting.retain(|(_, cancelled)| !cancelled.load(Ordering::Relaxed));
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
        while let Some((task, cancelled)) = self.next_task() {
            let control = Control::default().with_cancel_flag(cancelled.clone());
            let reply = self.executor.execute(task, &control);
            let mut state = self.lock();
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

    fn next_task(&self) -> Option<(Task, Arc<AtomicBool>)> {
        let idle = |state: &mut State| !state.closed && state.waiting.is_empty();
        let mut state =
            self.work_arrived.wait_while(self.lock(), idle).unwrap_or_else(PoisonError::into_inner);
        if state.closed { None } else { state.waiting.pop_front() }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
