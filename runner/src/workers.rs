//! Where a study's trials are computed.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;

use aerocell_coordinator::{Handle, Listen};
use aerocell_worker::{MemoryLimit, RemoteWorker, SessionEnd};

use crate::error::Result;
use crate::processes::WorkerCommand;
use crate::runtime::{block_on, cancelled};
use crate::{allowed_cpus, processes, threads};

/// Where a study's trials are computed. It changes no result.
#[derive(Clone, Debug)]
pub enum Workers {
    /// This many threads of this process, without sockets.
    Threads(usize),
    /// Worker processes that this one starts, and reaches over loopback.
    Processes {
        /// The executable and any words after it. It must take the arguments of `aerocell worker`.
        program: Vec<OsString>,
        /// How many processes.
        count: usize,
        /// The threads of each.
        threads: usize,
    },
    /// Whichever workers join over the network.
    Remote(Listen),
}

impl Workers {
    /// Workers on this machine: `processes` of `program`, or else threads of this process. By
    /// default they share out the CPUs that this process may use.
    pub fn local(program: Vec<OsString>, processes: Option<usize>, threads: Option<usize>) -> Self {
        let threads = threads.unwrap_or((allowed_cpus() / processes.unwrap_or(1)).max(1));
        match processes {
            Some(count) => Self::Processes { program, count, threads },
            None => Self::Threads(threads),
        }
    }

    /// The threads that are sure to join.
    pub fn expected_threads(&self) -> usize {
        match *self {
            Self::Threads(threads) => threads,
            Self::Processes { count, threads, .. } => count * threads,
            Self::Remote(_) => 0,
        }
    }

    /// Where the gRPC server listens; none if no server is needed.
    pub(crate) fn listen(&self) -> Option<Listen> {
        match self {
            Self::Threads(_) => None,
            Self::Processes { .. } => Some(Listen::default()),
            Self::Remote(listen) => Some(listen.clone()),
        }
    }

    /// Keeps the local workers running until the coordinator ends. An error means that none is left.
    pub(crate) async fn run(
        self,
        handle: Handle,
        access_file: PathBuf,
        limit: MemoryLimit,
        largest_bytes: u64,
    ) -> Result {
        match self {
            Self::Threads(threads) => {
                let budget = limit.budget(largest_bytes, threads);
                budget.log_if_short(largest_bytes, threads);
                threads::work(handle, budget).await
            }
            Self::Processes { program, count, threads } => {
                let (fitting, memory_bytes) = limit.share(largest_bytes, count);
                if fitting < count {
                    tracing::info!("memory allows {fitting} of the {count} worker processes");
                }
                let flags = handle.study().worker_flags();
                let command = WorkerCommand { program, flags, access_file, threads, memory_bytes };
                processes::supervise(handle, command, fitting).await
            }
            Self::Remote(_) => Ok(()),
        }
    }
}

/// Makes this process a worker, until its study is done or `cancel` is set.
///
/// # Errors
/// If no coordinator comes in time, if it refuses this worker, or if the access file is wrong.
pub fn run_worker(worker: &RemoteWorker, cancel: &AtomicBool) -> Result<SessionEnd> {
    block_on(1, async { Ok(worker.work(cancelled(cancel)).await?) })
}
