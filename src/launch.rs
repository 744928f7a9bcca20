//! What `run`, `coordinator` and `reproduce` share: the flags that choose workers, and what the
//! terminal shows during and after a run.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::time::Duration;

use aerocell_coordinator::{FinalState, Observer};
use aerocell_dashboard::Dashboard;
use aerocell_input::{counted, shell_word};
use aerocell_runner::{Program, StudyRun, Workers};
use aerocell_store::Results;
use aerocell_study::{Shard, Study};

use crate::failure::{Failure, Result};
use crate::terminal::progress::ProgressDisplay;
use crate::terminal::{self, Activity, tables};
use crate::{arguments, dashboard, signals};

/// The flags that choose workers on this machine.
#[derive(clap::Args, Debug)]
pub(crate) struct LocalWorkerFlags {
    /// Threads, in each worker [default: the CPUs that this process may use, shared out]
    #[arg(long, value_name = "N", value_parser = arguments::count)]
    threads: Option<usize>,
    /// Start N worker processes and reach them over loopback gRPC
    #[arg(long, value_name = "N", value_parser = arguments::count)]
    workers: Option<usize>,
    /// The memory for all workers together, such as 8G; fewer trials run at once to stay within it
    /// [default: what this process may use]
    #[arg(long, value_name = "SIZE", value_parser = arguments::memory)]
    pub(crate) memory: Option<u64>,
}

/// The flags of every command that runs a coordinator.
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct CoordinatorFlags {
    /// How long a worker may be silent before its work is handed on
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = arguments::seconds)]
    worker_timeout: Duration,
}

/// A run of a study from the command line. Nothing here changes a result.
#[derive(Debug)]
pub(crate) struct Launch {
    pub(crate) out: PathBuf,
    pub(crate) shard: Shard,
    pub(crate) workers: Workers,
    pub(crate) memory_bytes: Option<u64>,
    pub(crate) flags: CoordinatorFlags,
}

impl LocalWorkerFlags {
    pub(crate) fn workers(&self) -> Result<Workers> {
        let program = self.workers.map(|_| Program::command()).transpose().map_err(|error| {
            Failure::Failed(format!("cannot find this program to start its workers: {error}"))
        })?;
        Ok(Workers::local(program.unwrap_or_default(), self.workers, self.threads))
    }

    pub(crate) fn all_threads(&self) -> usize {
        Workers::local(Vec::new(), self.workers, self.threads).expected_threads()
    }
}

impl Launch {
    /// Takes the dashboard's port, if there is to be one. Keep it until the files are written.
    pub(crate) fn bind_dashboard(
        &self,
        address: Option<SocketAddr>,
        study: &Study,
    ) -> Result<Option<Dashboard>> {
        address.map(|address| dashboard::bind(address, study, &self.out)).transpose()
    }

    /// Computes what the folder lacks, with a progress bar. The caller writes the files.
    pub(crate) fn compute(
        self,
        study: Study,
        dashboard: Option<&mut Dashboard>,
    ) -> Result<FinalState> {
        let mut progress = None;
        let mut run = StudyRun::new(study)
            .with_shard(self.shard)
            .with_workers(self.workers)
            .with_worker_timeout(self.flags.worker_timeout)
            .with_cancel_flag(signals::stop_flag())
            .with_status(move |status| {
                progress.get_or_insert_with(ProgressDisplay::start).show_status(status);
            });
        if let Some(bytes) = self.memory_bytes {
            run = run.with_memory_limit(bytes);
        }
        let observer = dashboard.as_ref().map(|each| Box::new(each.observer()) as Observer);
        let final_state = run.compute(&self.out, observer, |status| match dashboard {
            Some(dashboard) => dashboard::open(dashboard, status),
            None => Ok(()),
        })?;
        if !final_state.status.finished {
            say_how_to_resume(&self.out, &final_state);
            return Err(signals::interruption());
        }
        Ok(final_state)
    }
}

/// Writes a finished folder's files and prints a summary. Failed trials make the command fail.
pub(crate) fn present(results: &Results, failed: u64) -> Result {
    write_files(results)?;
    terminal::print(tables::summary(results)?)?;
    if results.shard() != Shard::WHOLE {
        tracing::info!("this is only shard {}; `aerocell merge` joins the shards", results.shard());
    }
    conclude(results.folder(), failed)
}

/// Writes a folder's tables and report, which takes a while for a large study or network.
pub(crate) fn write_files(results: &Results) -> Result {
    Ok(Activity::during("writing the tables and the report", || {
        aerocell_runner::write_files(results)
    })?)
}

/// Says where the results are, and fails if any trial did.
pub(crate) fn conclude(folder: &Path, failed: u64) -> Result {
    let report = shell_word(folder.join("report.html").display());
    let folder = shell_word(folder.display());
    tracing::info!("the results are in {folder}; open {report} for the figures");
    if failed == 0 {
        return Ok(());
    }
    Err(Failure::Failed(format!(
        "{} failed\n  help: `aerocell status {folder}` lists the causes; running the study again \
         retries them",
        counted(failed, "trial")
    )))
}

fn say_how_to_resume(out: &Path, FinalState { status, .. }: &FinalState) {
    let command: Vec<_> =
        Program::arguments().iter().map(|word| shell_word(word.display())).collect();
    terminal::say(format_args!(
        "stopped with {} of {} trials stored; `aerocell report {}` brings the tables up to date with \
         them\nto resume, run the same command again:\n  {}",
        status.solved + status.failed,
        status.total,
        shell_word(out.display()),
        command.join(" ")
    ));
}
