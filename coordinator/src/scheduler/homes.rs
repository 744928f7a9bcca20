//! Keeps each region's island on one worker, its *home*, since that has its tables.
//!
//! An island moves only if its home is lost, or if the move lets the round end sooner.

use aerocell_proto::Step;
use aerocell_study::TrialId;

use super::{Scheduler, WorkerId};

impl Scheduler {
    /// Whether a step is one round of one region.
    pub(super) fn is_of_region(&self, step: Step) -> bool {
        step.island.is_some() && self.trials.get(&step.trial).is_some_and(|it| it.has_regions())
    }

    /// The worker for such a step. It gets a new home if its own cannot take it.
    pub(super) fn home_for(&mut self, step: Step) -> Option<WorkerId> {
        let island = step.island?;
        let failed_on = self.steps[&step].last_error_on;
        let home = self.trials[&step.trial].homes.get(&island).copied();
        if home.is_some_and(|home| failed_on != Some(home) && !self.workers[&home].isolated) {
            return home;
        }
        let home = self.next_home(step.trial, failed_on);
        self.set_home(step.trial, island, home);
        home
    }

    /// Gives a new worker its share at once. The first worker of many would otherwise make the tables
    /// of all regions, while the others wait for that round to end.
    pub(super) fn share_regions_with(&mut self, worker: WorkerId) {
        let spread = self.trials.iter().filter(|(_, trial)| !trial.homes.is_empty());
        for id in spread.map(|(&id, _)| id).collect::<Vec<_>>() {
            self.even_out_homes(id);
        }
        let has_moved = |step: &Step| {
            let home =
                step.island.and_then(|island| self.trials.get(&step.trial)?.homes.get(&island));
            home == Some(&worker)
        };
        let mut waiting = Vec::new();
        for (&holder, state) in &self.workers {
            let queued = state.leases.iter().skip(state.threads).map(|lease| lease.step);
            waiting.extend(queued.filter(has_moved).map(|step| (holder, step)));
        }
        for (holder, step) in waiting {
            self.cancel(holder, step);
            self.ready.push_back(step);
        }
    }

    /// Moves islands away from the worker that would finish last, while that helps.
    pub(super) fn even_out_homes(&mut self, id: TrialId) {
        loop {
            let homes = self.trials[&id].homes.iter();
            let finish = |&(_, &home): &(_, &WorkerId)| self.finish_time(id, home, 0);
            let latest = homes.max_by(|a, b| finish(a).total_cmp(&finish(b)));
            let (Some((&island, &home)), Some(next)) = (latest, self.next_home(id, None)) else {
                return;
            };
            if self.finish_time(id, next, 1) >= self.finish_time(id, home, 0) {
                return;
            }
            self.set_home(id, island, Some(next));
        }
    }

    pub(super) fn set_home(&mut self, id: TrialId, island: usize, home: Option<WorkerId>) {
        let Some(trial) = self.trials.get_mut(&id) else { return };
        let old = match home {
            Some(home) => trial.homes.insert(island, home),
            None => trial.homes.remove(&island),
        };
        if let Some(state) = old.and_then(|old| self.workers.get_mut(&old)) {
            state.regions -= 1;
        }
        if let Some(state) = home.and_then(|home| self.workers.get_mut(&home)) {
            state.regions += 1;
        }
    }

    pub(super) fn clear_homes(&mut self, id: TrialId) {
        while let Some((&island, _)) =
            self.trials.get(&id).and_then(|it| it.homes.first_key_value())
        {
            self.set_home(id, island, None);
        }
    }

    /// The worker that would finish one more island soonest; `avoided` only if there is no other.
    fn next_home(&self, id: TrialId, avoided: Option<WorkerId>) -> Option<WorkerId> {
        let rank = |worker: WorkerId| {
            let state = &self.workers[&worker];
            // Of workers that finish alike, the emptiest is taken, which spreads the tables evenly.
            let fullness = state.regions as f64 / state.threads as f64;
            (avoided == Some(worker), self.finish_time(id, worker, 1), fullness, state.leases.len())
        };
        let able = self.workers.iter().filter(|(_, state)| !state.isolated);
        let ranked = able.map(|(&worker, _)| (rank(worker), worker));
        ranked.reduce(|best, next| if next < best { next } else { best }).map(|(_, worker)| worker)
    }

    /// When a worker ends a round if it has `more` islands than now, in the usual time of one.
    fn finish_time(&self, id: TrialId, worker: WorkerId, more: usize) -> f64 {
        let state = &self.workers[&worker];
        (state.regions + more).div_ceil(state.threads) as f64 * self.trials[&id].slowness(worker)
    }
}
