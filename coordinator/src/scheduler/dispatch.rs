//! Hands steps to workers. A *suspect* is a step that may be what crashes its workers; see
//! [`recovery`](super::recovery).

use std::collections::VecDeque;
use std::time::Duration;

use aerocell_proto::Step;

use super::worker_state::Lease;
use super::{OpenTrial, Scheduler, WorkerId};

/// A running step gets a copy on an idle thread once it has taken this long, and several times as
/// long as its trial's last step.
const MIN_OVERDUE: Duration = Duration::from_secs(2);
const OVERDUE_FACTOR: f64 = 3.0;
const MAX_COPIES: usize = 3;
/// Near the end, a long trial tries this many workers, to find out whether its own is slow.
const WORKERS_TRIED: usize = 2;

impl Scheduler {
    /// Gives every worker as many tasks as it can take. Trials under way come first, so that few are
    /// open at a time.
    pub(super) fn dispatch(&mut self) {
        self.place_ready();
        self.start_trials();
        if self.pending.remaining() == 0 {
            self.isolate_suspects();
            self.rebalance();
        }
    }

    /// Copies overdue steps to idle threads. Whichever copy ends first counts.
    pub(super) fn back_up_stragglers(&mut self) {
        let mut idle = self.idle_workers();
        if idle.is_empty() {
            return;
        }
        let overdue = self.steps.iter().filter(|(step, attempts)| {
            let usual = self.trials[&step.trial].step_seconds;
            let overdue_after = MIN_OVERDUE.max(Duration::from_secs_f64(OVERDUE_FACTOR * usual));
            let stalled =
                |holder| self.workers[holder].stalled_on(**step, self.now) > overdue_after;
            (1..MAX_COPIES).contains(&attempts.holders.len())
                && !attempts.is_suspect()
                && attempts.holders.iter().all(stalled)
        });
        for step in overdue.map(|(&step, _)| step).collect::<Vec<_>>() {
            if let Some(&worker) = idle.iter().find(|&&worker| self.may_take(worker, step)) {
                self.grant(worker, step);
                idle.retain(|worker| self.workers[worker].has_idle_thread());
            }
        }
    }

    /// Gives out the steps that wait in `ready`, in order.
    fn place_ready(&mut self) {
        let mut waiting = VecDeque::new();
        while let Some(&step) = self.ready.front() {
            // A region's step waits on its home, however many others do.
            let is_of_region = self.is_of_region(step);
            if self.with_capacity.is_empty() && !is_of_region {
                break;
            }
            self.ready.pop_front();
            if self.is_unheld(step) {
                match if is_of_region { self.home_for(step) } else { self.best_worker(step) } {
                    Some(worker) => self.grant(worker, step),
                    None => waiting.push_front(step),
                }
            }
        }
        waiting.into_iter().for_each(|step| self.ready.push_front(step));
    }

    fn best_worker(&self, step: Step) -> Option<WorkerId> {
        let speeds = &self.trials[&step.trial].speeds;
        let attempts = &self.steps[&step];
        // `speeds` has the workers that have run a step of this trial, and so have its gain tables.
        let exploring = self.pending.remaining() == 0 && speeds.len() < WORKERS_TRIED;
        let rank = |worker: &WorkerId| {
            let state = &self.workers[worker];
            let is_new = !speeds.contains_key(worker);
            let failed_here = attempts.last_error_on == Some(*worker);
            // The lowest rank wins. An island goes where it starts soonest, and a whole trial stays
            // with a worker that has its tables.
            let (preference, tie_break) = match step.island {
                Some(_) => (state.tasks_per_thread(), usize::from(is_new)),
                None if exploring && is_new && state.has_idle_thread() => (0, 0),
                None => (1 + usize::from(is_new), state.tasks_per_thread()),
            };
            (failed_here, preference, tie_break, state.leases.len())
        };
        self.with_capacity
            .iter()
            .copied()
            .filter(|&worker| self.may_take(worker, step))
            .min_by_key(rank)
    }

    fn start_trials(&mut self) {
        if self.pending.remaining() == 0 {
            return;
        }
        for worker in self.with_capacity.clone() {
            // A worker keeps the tables of only a few spread trials, so it starts few at a time.
            let takes_more = |scheduler: &Self| {
                let state = &scheduler.workers[&worker];
                let on_islands =
                    state.leases.back().is_some_and(|lease| lease.step.island.is_some());
                // Regions that wait for a suspect must not keep the other trials from starting.
                let has_room = state.regions < state.threads || !scheduler.suspects.is_empty();
                state.has_capacity() && has_room && !(on_islands && state.tasks_per_thread() >= 2)
            };
            while takes_more(self) {
                let Some((id, checkpoint)) = self.pending.next() else { return };
                self.trials
                    .insert(id, OpenTrial::new(id, (self.islands)(id), checkpoint, self.now));
                match &self.make_next_steps(id)[..] {
                    &[whole] => self.grant(worker, whole),
                    islands => {
                        self.ready.extend(islands);
                        self.place_ready();
                    }
                }
            }
        }
    }

    /// A suspect runs alone on its worker, so that the next crash shows whether it is the cause. It
    /// runs last, so that the rest of the study finishes even if nobody restarts workers.
    fn isolate_suspects(&mut self) {
        while let Some(&step) = self.suspects.front() {
            if self.is_unheld(step) {
                let empty = self.workers.iter_mut().find(|(_, state)| state.leases.is_empty());
                let Some((&worker, state)) = empty else { return };
                state.isolated = true;
                self.grant(worker, step);
            }
            self.suspects.pop_front();
        }
    }

    /// Work stealing: moves tasks that still wait for a thread to workers that have one idle. Regions
    /// stay, since their tables would take longer than the wait.
    fn rebalance(&mut self) {
        for thief in self.idle_workers() {
            let Some((&victim, state)) =
                self.workers.iter().max_by_key(|(_, state)| state.queued())
            else {
                return;
            };
            if state.queued() == 0 {
                return;
            }
            let last = state.leases.iter().rev().take(state.queued().div_ceil(2)).map(|it| it.step);
            for step in last.rev().filter(|&step| !self.is_of_region(step)).collect::<Vec<_>>() {
                if self.workers[&thief].has_capacity() && self.may_take(thief, step) {
                    self.cancel(victim, step);
                    self.grant(thief, step);
                }
            }
        }
    }

    fn idle_workers(&self) -> Vec<WorkerId> {
        self.with_capacity
            .iter()
            .copied()
            .filter(|worker| self.workers[worker].has_idle_thread())
            .collect()
    }

    fn is_unheld(&self, step: Step) -> bool {
        self.steps.get(&step).is_some_and(|attempts| attempts.holders.is_empty())
    }

    fn may_take(&self, worker: WorkerId, step: Step) -> bool {
        !self.steps[&step].holders.contains(&worker) && !self.trials[&step.trial].is_slow(worker)
    }

    /// Starts a lease, and queues the task for the worker.
    fn grant(&mut self, worker: WorkerId, step: Step) {
        let (Some(state), Some(attempts)) =
            (self.workers.get_mut(&worker), self.steps.get_mut(&step))
        else {
            return;
        };
        attempts.holders.push(worker);
        let task = self.trials[&step.trial].task(step);
        state.leases.push_back(Lease::new(&task, self.now));
        state.tasks_to_send.push(task);
        self.with_messages.insert(worker);
        if !state.has_capacity() {
            self.with_capacity.remove(&worker);
        }
    }

    /// Ends a lease, and tells the worker.
    pub(super) fn cancel(&mut self, worker: WorkerId, step: Step) {
        self.release(worker, step);
        let Some(state) = self.workers.get_mut(&worker) else { return };
        match state.tasks_to_send.iter().rposition(|task| task.step == step) {
            Some(unsent) => drop(state.tasks_to_send.remove(unsent)),
            None => state.cancels_to_send.push(step),
        }
        self.with_messages.insert(worker);
    }

    /// Ends a lease; false if there was none.
    pub(super) fn release(&mut self, worker: WorkerId, step: Step) -> bool {
        if let Some(attempts) = self.steps.get_mut(&step) {
            attempts.holders.retain(|&holder| holder != worker);
        }
        let Some(state) = self.workers.get_mut(&worker) else { return false };
        let Some(position) = state.leases.iter().position(|lease| lease.step == step) else {
            return false;
        };
        state.leases.remove(position);
        state.isolated = false;
        if state.has_capacity() {
            self.with_capacity.insert(worker);
        } else {
            self.with_capacity.remove(&worker);
        }
        true
    }
}
