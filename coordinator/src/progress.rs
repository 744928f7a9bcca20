//! The status of a run: kept by the coordinator, and left in the folder for `aerocell status`.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use aerocell_proto::{Failure, Status};
use aerocell_store::{FolderLock, Results, StoreError};
use aerocell_study::{Record, Study, TrialId};
use tokio::sync::watch;

use crate::scheduler::{Loss, Scheduler};

const STATUS_FILE: &str = ".status.json";
const LISTED_FAILURES: usize = 100;

pub(crate) struct Progress {
    study: Arc<Study>,
    status: Status,
    started: Instant,
    /// The rate counts from the first worker, since a cluster may keep a study waiting.
    first_worker: Option<Instant>,
    recorded: u64,
    watchers: watch::Sender<Status>,
}

impl Progress {
    pub(crate) fn new(study: Arc<Study>, total: u64, solved: u64) -> Self {
        let status = Status { total, solved, finished: solved == total, ..Status::default() };
        let watchers = watch::Sender::new(status.clone());
        Self { study, status, started: Instant::now(), first_worker: None, recorded: 0, watchers }
    }

    pub(crate) fn subscribe(&self) -> watch::Receiver<Status> {
        self.watchers.subscribe()
    }

    pub(crate) fn worker_joined(&mut self) {
        self.status.workers_joined += 1;
        self.first_worker.get_or_insert_with(Instant::now);
    }

    pub(crate) fn worker_left(&mut self, name: &str, loss: Option<Loss>) {
        match loss {
            Some(loss) => tracing::warn!("lost worker {name}: {loss}; its work is handed on"),
            None => tracing::debug!("worker {name} left"),
        }
        self.status.workers_lost += u64::from(loss.is_some());
    }

    pub(crate) fn recorded(&mut self, record: &Record) {
        self.recorded += 1;
        let Err(cause) = &record.outcome else {
            self.status.solved += 1;
            return;
        };
        self.status.failed += 1;
        if self.status.failures.len() < LISTED_FAILURES {
            let failure = failure(&self.study, record.id, cause.clone());
            // One mistake in a solver may fail every trial, each with the same long traceback.
            if self.status.failures.iter().all(|earlier| earlier.cause != *cause) {
                tracing::warn!("{} failed: {cause}", failure.description);
            }
            self.status.failures.push(failure);
        }
    }

    pub(crate) fn publish(&mut self, scheduler: &Scheduler) -> Status {
        let working_seconds = self.first_worker.map_or(0.0, |since| since.elapsed().as_secs_f64());
        let trials_per_second = self.recorded as f64 / working_seconds.max(1e-6);
        let status = Status {
            running: scheduler.running(),
            finished: scheduler.unfinished() == 0,
            elapsed_seconds: self.started.elapsed().as_secs_f64(),
            trials_per_second,
            seconds_left: (self.recorded > 0)
                .then(|| scheduler.unfinished() as f64 / trials_per_second),
            spread_epochs: scheduler.spread_epochs(),
            workers: scheduler.workers(),
            ..self.status.clone()
        };
        self.watchers.send_replace(status.clone());
        status
    }
}

/// The status as a file, so that any host that sees the folder can read it. It is removed when the
/// run ends.
pub(crate) struct StatusFile {
    path: PathBuf,
    status: watch::Receiver<Status>,
    /// The scheduler is ahead of the disk, and the file counts only the trials that are stored.
    solved: u64,
    failed: u64,
}

impl StatusFile {
    pub(crate) fn new(folder: &Path, status: watch::Receiver<Status>) -> Self {
        let solved = status.borrow().solved;
        let mut file = Self { path: folder.join(STATUS_FILE), status, solved, failed: 0 };
        file.refresh();
        file
    }

    /// Counts a trial that is committed before the next [`Self::refresh`].
    pub(crate) fn count(&mut self, record: &Record) {
        match record.outcome {
            Ok(_) => self.solved += 1,
            Err(_) => self.failed += 1,
        }
    }

    /// A status that cannot be written is no reason to stop, and is not worth waiting for the disk.
    pub(crate) fn refresh(&mut self) {
        let Self { solved, failed, .. } = *self;
        let status = Status { solved, failed, ..self.status.borrow().clone() };
        let partial = self.path.with_file_name(".partial.status");
        let json = serde_json::to_vec(&status).unwrap_or_default();
        let _ = std::fs::write(&partial, json).and_then(|()| std::fs::rename(&partial, &self.path));
    }
}

impl Drop for StatusFile {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.path);
    }
}

/// The status of a folder, and whether a coordinator is at work in it.
///
/// # Errors
/// If it is no result folder, or its database is damaged.
pub fn read_status(folder: &Path) -> Result<(Status, bool), StoreError> {
    let is_running = FolderLock::is_held(folder);
    let live = is_running.then(|| std::fs::read(folder.join(STATUS_FILE)).ok());
    if let Some(status) = live.flatten().and_then(|json| serde_json::from_slice(&json).ok()) {
        return Ok((status, true));
    }
    let results = Results::open(folder)?;
    let counts = results.counts()?;
    let failures = results.failures(LISTED_FAILURES)?.into_iter();
    let status = Status {
        total: counts.total,
        solved: counts.solved,
        failed: counts.failed,
        finished: counts.is_complete(),
        failures: failures
            .filter_map(|record| Some(failure(results.study(), record.id, record.outcome.err()?)))
            .collect(),
        ..Status::default()
    };
    Ok((status, is_running))
}

fn failure(study: &Study, id: TrialId, cause: String) -> Failure {
    Failure { trial: id.0, description: study.describe(id), cause }
}
