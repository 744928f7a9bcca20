//! Recovers from a lost worker, a lost message or a failed step. The remedy is always to hand the
//! step out again. What differs is how the fault is noticed, and when to give up.
//!
//! - A worker is lost when its connection breaks or it stays silent for the timeout.
//! - A lost task or reply shows as a lease that the worker's heartbeats no longer mention.
//! - A step that returns an error is tried [`MAX_ERRORS`] times, on another worker if one can take it.
//!
//! A step may itself be what kills workers, for instance by running out of memory. A worker holds
//! many steps, so one loss does not show which. Each of them counts the loss, and one that has seen
//! [`LOSSES_TO_SUSPECT`] becomes a *suspect*, which runs alone on its worker. An innocent suspect
//! then succeeds, and a guilty one fails its trial without taking others along.

use std::fmt;

use aerocell_proto::Step;

use super::{Attempts, Command, Scheduler, WorkerId};

/// A step that was on this many lost workers is run alone from then on.
const LOSSES_TO_SUSPECT: u32 = 2;
/// Its trial fails at this many crashes. After it became a suspect, it ran alone.
pub(super) const MAX_CRASHES: u32 = 5;
/// Silence is far more often the fault of the network or the machine than of the step.
const MAX_SILENCES: u32 = 20;
pub(super) const MAX_ERRORS: u32 = 3;

/// How a worker was lost.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Loss {
    Disconnected,
    Silent,
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Disconnected => "its connection broke",
            Self::Silent => "it went silent",
        })
    }
}

impl Attempts {
    pub(super) fn is_suspect(&self) -> bool {
        self.crashes + self.silences >= LOSSES_TO_SUSPECT
    }

    /// Counts the loss of a worker that held the step. Gives a cause if the trial must now fail.
    fn count_loss(&mut self, loss: Loss, worker: &str) -> Option<String> {
        let (count, max_count, what, advice) = match loss {
            Loss::Disconnected => {
                let advice = "see its log, and if it was killed, give it more memory";
                (&mut self.crashes, MAX_CRASHES, "died or was cut off", advice)
            }
            Loss::Silent => {
                let advice = "check that machine and its link, or raise --worker-timeout";
                (&mut self.silences, MAX_SILENCES, "went silent", advice)
            }
        };
        *count += 1;
        (*count >= max_count).then(|| {
            format!("its worker {what} {count} times while running it, last {worker}; {advice}")
        })
    }
}

impl Scheduler {
    /// Drops the workers that have gone silent, and takes back steps that a worker does not mention.
    pub(super) fn expire(&mut self) {
        let Some(deadline) = self.now.checked_sub(self.timeout) else { return };
        let silent = self.workers.iter().filter(|(_, state)| state.last_heard < deadline);
        for worker in silent.map(|(&worker, _)| worker).collect::<Vec<_>>() {
            self.remove_worker(worker, Some(Loss::Silent));
        }
        // A lease's age is measured at the worker's last message, not now. Otherwise a worker that
        // is merely slow to send would lose all its leases.
        let expired = self.workers.iter().flat_map(|(&worker, state)| {
            let leases = state.leases.iter();
            let stale = leases.filter(|lease| lease.confirmed + self.timeout < state.last_heard);
            stale.map(move |lease| (worker, lease.step))
        });
        for (worker, step) in expired.collect::<Vec<_>>() {
            self.cancel(worker, step);
            self.requeue(step);
        }
    }

    /// Hands a worker's steps on. After a `loss`, each of them may have been its cause.
    pub(super) fn remove_worker(&mut self, worker: WorkerId, loss: Option<Loss>) {
        let Some(state) = self.workers.remove(&worker) else { return };
        self.with_capacity.remove(&worker);
        self.threads -= state.threads;
        for trial in self.trials.values_mut() {
            trial.speeds.remove(&worker);
            trial.homes.retain(|_, home| *home != worker);
        }
        for step in state.leases.iter().rev().map(|lease| lease.step) {
            let Some(attempts) = self.steps.get_mut(&step) else { continue };
            attempts.holders.retain(|&holder| holder != worker);
            match loss.and_then(|loss| attempts.count_loss(loss, &state.name)) {
                Some(cause) => self.close(step.trial, Err(cause)),
                None => self.requeue(step),
            }
        }
        self.commands.push(Command::Disconnect { worker, name: state.name, loss });
    }

    pub(super) fn retry_after_error(&mut self, worker: WorkerId, step: Step, cause: String) {
        let Some(attempts) = self.steps.get_mut(&step) else { return };
        attempts.errors += 1;
        attempts.last_error_on = Some(worker);
        if attempts.errors < MAX_ERRORS {
            self.requeue(step);
        } else {
            self.close(step.trial, Err(cause));
        }
    }

    /// Queues a step again, unless another worker still holds a copy of it.
    fn requeue(&mut self, step: Step) {
        match self.steps.get(&step) {
            Some(attempts) if !attempts.holders.is_empty() => {}
            Some(attempts) if attempts.is_suspect() => self.suspects.push_back(step),
            Some(_) => self.ready.push_front(step),
            None => {}
        }
    }
}
