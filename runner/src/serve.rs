//! Starts a study's coordinator, server and workers, and stops them again in order.

use std::path::Path;

use aerocell_coordinator::{
    ACCESS_FILE, Coordinator, FinalState, Handle, Observer, Options, Server,
};
use aerocell_input::{counted, shell_word};
use aerocell_proto::Status;
use aerocell_report::text::duration;
use aerocell_store::DATABASE;
use aerocell_worker::MemoryLimit;
use tokio::sync::watch;
use tokio::task::JoinHandle;

use crate::error::{Result, RunError};
use crate::runtime::{block_on, cancelled};
use crate::{Program, StudyRun, Workers, allowed_cpus};

/// The coordinator of a cluster spreads its connections over up to this many threads.
const MAX_SERVER_THREADS: usize = 8;

impl StudyRun {
    /// Computes what the folder lacks, and leaves the tables to the caller. A cancelled run ends
    /// with a status that is not finished.
    ///
    /// `on_solved` is told of each solved trial. `on_start` is called unless nothing is left to do.
    #[doc(hidden)]
    pub fn compute(
        self,
        folder: &Path,
        on_solved: Option<Observer>,
        on_start: impl FnOnce(watch::Receiver<Status>) -> Result,
    ) -> Result<FinalState> {
        for warning in self.study.warnings() {
            tracing::warn!("{warning}");
        }
        let threads = match self.workers {
            Workers::Remote(_) => allowed_cpus().min(MAX_SERVER_THREADS),
            Workers::Threads(_) | Workers::Processes { .. } => 1,
        };
        block_on(threads, self.serve(folder, on_solved, on_start))
    }

    async fn serve(
        self,
        folder: &Path,
        on_solved: Option<Observer>,
        on_start: impl FnOnce(watch::Receiver<Status>) -> Result,
    ) -> Result<FinalState> {
        let Self { study, shard, workers, worker_timeout, memory_bytes, cancel, on_status } = self;
        let limit = MemoryLimit::detect(memory_bytes);
        let (largest_bytes, name) = study.largest_trial();
        let fits = match workers {
            Workers::Remote(_) => Ok(()),
            Workers::Threads(_) | Workers::Processes { .. } => limit.check(largest_bytes, &name),
        };
        // A folder that holds trials may be finished, and then needs no memory.
        if !folder.join(DATABASE).exists() {
            fits.clone()?;
        }
        let options =
            Options { shard, worker_timeout, expected_threads: workers.expected_threads() };
        let (coordinator, handle) = Coordinator::open(study, folder, &options, on_solved)?;
        let Status { total, solved, finished, .. } = *handle.status().borrow();
        let to_do = counted(total - solved, "trial");
        match solved {
            0 => tracing::info!("{to_do} to run"),
            _ => tracing::info!("{to_do} to run; {solved} of {total} are stored already"),
        }
        if finished {
            Server::mark_finished(folder);
            // With nothing to do, this only closes the store.
            return Ok(coordinator.run(std::future::pending()).await?);
        }

        let start = async {
            fits?;
            on_start(handle.status())?;
            start_server(&workers, &handle, folder).await
        };
        let server = match start.await {
            Ok(server) => server,
            Err(error) => {
                // This only closes the store, and frees the folder.
                coordinator.run(async {}).await?;
                return Err(error);
            }
        };
        let status_reporter = tokio::spawn(report_status(handle.status(), on_status));
        let mut workers =
            tokio::spawn(workers.run(handle, folder.join(ACCESS_FILE), limit, largest_bytes));
        let mut workers_error = None;
        let stop = async {
            tokio::select! {
                () = cancelled(&cancel) => {}
                Some(error) = error_of(&mut workers) => workers_error = Some(error),
            }
        };
        let final_state = coordinator.run(stop).await;

        // Even if the coordinator has failed, nothing that was started here may be left running.
        status_reporter.abort();
        let _ = status_reporter.await;
        if let Some(server) = server {
            server.stop(final_state.as_ref().is_ok_and(|state| state.status.finished)).await;
        }
        if !workers.is_finished() {
            let _ = workers.await;
        }
        let final_state = final_state?;
        if final_state.status.finished {
            tracing::info!("ran {to_do} in {}", duration(final_state.status.elapsed_seconds));
        } else if let Some(error) = workers_error {
            return Err(error);
        }
        Ok(final_state)
    }
}

async fn start_server(workers: &Workers, handle: &Handle, folder: &Path) -> Result<Option<Server>> {
    let Some(listen) = workers.listen() else { return Ok(None) };
    let server = Server::start(handle.clone(), folder, &listen).await?;
    if matches!(workers, Workers::Remote(_)) {
        let join = format!("worker --join {}", shell_word(server.access_path().display()));
        let command = [vec![Program::name(), join], handle.study().worker_flags()].concat();
        tracing::info!(
            "serving at {}; start workers with: {}",
            server.address(),
            command.join(" ")
        );
    }
    Ok(Some(server))
}

/// Waits for the local workers to end. A panic is an error too, or the run would wait for ever.
async fn error_of(workers: &mut JoinHandle<Result>) -> Option<RunError> {
    match workers.await {
        Ok(result) => result.err(),
        Err(panic) => Some(RunError::Failed(format!("the workers stopped: {panic}"))),
    }
}

async fn report_status(mut status: watch::Receiver<Status>, mut report: impl FnMut(&Status)) {
    while status.changed().await.is_ok() {
        let latest = status.borrow_and_update().clone();
        report(&latest);
    }
}
