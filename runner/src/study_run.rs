//! One run of a study, as a caller sets it up.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use aerocell_coordinator::Listen;
use aerocell_input::{Place, Text};
use aerocell_proto::Status;
use aerocell_solve::Registry;
use aerocell_study::{Shard, Study};

use crate::error::{Result, RunError};
use crate::{Workers, allowed_cpus, write_files};

/// A study that is checked and ready to run into a result folder.
///
/// The `with_` methods say how the work is done, and change no result. By default it is done on
/// threads of this process, one for each CPU. Log messages go to the crate `tracing`.
#[must_use]
pub struct StudyRun {
    pub(crate) study: Study,
    pub(crate) shard: Shard,
    pub(crate) workers: Workers,
    pub(crate) worker_timeout: Duration,
    pub(crate) memory_bytes: Option<u64>,
    pub(crate) cancel: Arc<AtomicBool>,
    pub(crate) on_status: Box<dyn FnMut(&Status) + Send>,
}

/// The trials of a finished study, with those that its folder held already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RunSummary {
    /// The trials that have a result.
    pub solved: u64,
    /// The trials that failed. `timings.csv` has the causes, and another run tries them again.
    pub failed: u64,
}

impl StudyRun {
    /// Reads a study file, which may name any solver in `registry`.
    ///
    /// # Errors
    /// [`RunError::Refused`] if the file cannot be read, or as in [`Self::from_toml`].
    pub fn from_file(path: impl AsRef<Path>, registry: &Registry) -> Result<Self> {
        Ok(Self::new(Study::read(path.as_ref(), &[], registry)?))
    }

    /// Reads the text of a study file. A `network` that it names is relative to the current folder.
    ///
    /// # Errors
    /// [`RunError::Refused`] if a key, a value or a solver is unknown or wrong, or if a solver
    /// refuses any point of the study.
    pub fn from_toml(toml: &str, registry: &Registry) -> Result<Self> {
        let text = Text::new(Place::new("the study"), toml);
        Ok(Self::new(Study::parse(&text, Path::new(""), &[], registry)?))
    }

    /// Computes on this many threads of this process, and on at least one.
    pub fn with_threads(self, threads: usize) -> Self {
        self.with_workers(Workers::Threads(threads.max(1)))
    }

    /// Computes in `count` processes of one thread each, and in at least one. A crash then ends only
    /// its process, and another is started.
    ///
    /// `program` must pass its arguments to `aerocell::main`, with the same solvers registered.
    pub fn with_worker_processes(self, program: impl Into<PathBuf>, count: usize) -> Self {
        let program = vec![program.into().into()];
        self.with_workers(Workers::Processes { program, count: count.max(1), threads: 1 })
    }

    /// Listens on an address, and leaves the computing to the workers that join with the folder's
    /// `access.json`. Port 0 stands for a free one.
    pub fn with_remote_workers(self, address: SocketAddr) -> Self {
        self.with_workers(Workers::Remote(Listen { address: Some(address), ..Listen::default() }))
    }

    /// Keeps the trials on this machine within this much memory, by running fewer at once. The
    /// default is what the machine and the process's cgroup allow.
    pub fn with_memory_limit(self, bytes: u64) -> Self {
        Self { memory_bytes: Some(bytes), ..self }
    }

    /// Makes the run store what it has and end with [`RunError::Cancelled`] once the flag is set.
    pub fn with_cancel_flag(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: flag, ..self }
    }

    /// Reports the share of the trials that are done, from 0 to 1, several times a second. The run
    /// waits for `report`, so it must return at once.
    pub fn with_progress(self, mut report: impl FnMut(f64) + Send + 'static) -> Self {
        self.with_status(move |status| report(status.share_done()))
    }

    /// Computes the trials that the folder lacks, then writes its tables and its report.
    ///
    /// A trial that fails is counted in the summary, and is no error.
    ///
    /// # Errors
    /// If the folder is in use or holds other results, if a solver fails its fingerprint trial, if
    /// a trial cannot fit in memory, if the disk or all worker processes fail, or if the run is
    /// cancelled.
    ///
    /// # Panics
    /// If it is called from an asynchronous tokio task. Use `spawn_blocking` there.
    pub fn run(self, folder: impl AsRef<Path>) -> Result<RunSummary> {
        let final_state = self.compute(folder.as_ref(), None, |_| Ok(()))?;
        if !final_state.status.finished {
            return Err(RunError::Cancelled);
        }
        write_files(&final_state.results)?;
        Ok(RunSummary { solved: final_state.status.solved, failed: final_state.status.failed })
    }
}

/// For the `aerocell` command.
#[doc(hidden)]
impl StudyRun {
    /// How long a worker may be silent before its work is handed on, unless the caller chooses.
    const WORKER_TIMEOUT: Duration = Duration::from_secs(10);

    pub fn new(study: Study) -> Self {
        Self {
            study,
            shard: Shard::WHOLE,
            workers: Workers::Threads(allowed_cpus()),
            worker_timeout: Self::WORKER_TIMEOUT,
            memory_bytes: None,
            cancel: Arc::default(),
            on_status: Box::new(|_| ()),
        }
    }

    pub fn with_shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    pub fn with_workers(self, workers: Workers) -> Self {
        Self { workers, ..self }
    }

    pub fn with_worker_timeout(self, worker_timeout: Duration) -> Self {
        Self { worker_timeout, ..self }
    }

    /// Like [`Self::with_progress`], with the whole status. `report` is dropped when the work ends.
    pub fn with_status(self, report: impl FnMut(&Status) + Send + 'static) -> Self {
        Self { on_status: Box::new(report), ..self }
    }
}
