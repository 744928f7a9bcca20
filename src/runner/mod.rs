//! Runs a study: joins a coordinator to its workers, the terminal and the signals.

mod dashboard;
mod processes;
mod threads;

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::time::Duration;

use aerocell_coordinator::{Coordinator, Ending, Handle, Listen, Observer, Options, Server};
use aerocell_dashboard::Dashboard;
use aerocell_report::text::duration;
use aerocell_store::Results;
use aerocell_study::{Shard, Study};
use tokio::runtime::{Builder, Runtime};

pub(crate) use dashboard::DashboardFlag;

use crate::arguments::{self, allowed_cpus};
use crate::failure::{Failure, Result};
use crate::signals;
use crate::terminal::progress::Meter;
use crate::terminal::{self, counted, shell_word, tables};

/// One run of a study. Nothing here changes a result.
#[derive(Clone, Debug)]
pub(crate) struct Launch {
    pub(crate) out: PathBuf,
    pub(crate) shard: Shard,
    pub(crate) crew: Crew,
    pub(crate) serving: Serving,
}

/// Who does the work.
#[derive(Clone, Debug)]
pub(crate) enum Crew {
    /// Threads of this process, without sockets.
    Threads(usize),
    /// Worker processes that this one starts, over loopback.
    Processes { count: usize, threads: usize },
    /// Whoever joins.
    Remote(Listen),
}

/// The flags that choose a crew on this machine.
#[derive(clap::Args, Debug)]
pub(crate) struct LocalCrew {
    /// Threads, in each worker [default: the CPUs that this process may use, shared out]
    #[arg(long, value_name = "N", value_parser = arguments::count)]
    threads: Option<usize>,
    /// Start N worker processes and reach them over loopback gRPC
    #[arg(long, value_name = "N", value_parser = arguments::count)]
    workers: Option<usize>,
}

/// The flags of every command that runs a coordinator.
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct Serving {
    /// How long a worker may be silent before its work is handed on
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = arguments::seconds)]
    worker_timeout: Duration,
}

impl LocalCrew {
    pub(crate) fn crew(&self) -> Crew {
        let threads = self.threads.unwrap_or((allowed_cpus() / self.workers.unwrap_or(1)).max(1));
        self.workers.map_or(Crew::Threads(threads), |count| Crew::Processes { count, threads })
    }
}

impl Launch {
    /// Runs the study, writes its files and prints its table.
    pub(crate) fn run_and_present(&self, study: Study, dashboard: Option<SocketAddr>) -> Result {
        let bind = |address| dashboard::bind(address, &study, &self.out);
        let mut dashboard = dashboard.map(bind).transpose()?;
        let ending = self.run_watched(study, dashboard.as_mut())?;
        present(&ending.results, ending.status.failed)
    }

    /// Computes what the folder lacks. The caller writes the tables.
    pub(crate) fn run(&self, study: Study) -> Result<Ending> {
        self.run_watched(study, None)
    }

    fn run_watched(&self, study: Study, dashboard: Option<&mut Dashboard>) -> Result<Ending> {
        terminal::warn(study.warnings());
        let runtime =
            runtime(if matches!(self.crew, Crew::Remote(_)) { allowed_cpus().min(8) } else { 1 })?;
        let ending = runtime.block_on(self.serve(study, dashboard));
        runtime.shutdown_background();
        let ending = ending?;
        let status = &ending.status;
        if !status.finished {
            let command =
                std::env::args_os().map(|word| shell_word(word.display())).collect::<Vec<_>>();
            let done = status.solved + status.failed;
            let total = status.total;
            terminal::say(format_args!(
                "stopped with {done} of {total} trials stored; `aerocell report {}` brings the tables up to date with them\nto resume, run the same command again:\n  {}",
                shell_word(self.out.display()),
                command.join(" ")
            ));
            return Err(signals::interruption());
        }
        Ok(ending)
    }

    async fn serve(&self, study: Study, dashboard: Option<&mut Dashboard>) -> Result<Ending> {
        let mut stop = signals::stop_flag();
        let expected_threads = match self.crew {
            Crew::Threads(threads) => threads,
            Crew::Processes { count, threads } => count * threads,
            Crew::Remote(_) => 0,
        };
        let options = Options {
            shard: self.shard,
            worker_timeout: self.serving.worker_timeout,
            expected_threads,
        };
        let observer = dashboard.as_ref().map(|each| Box::new(each.observer()) as Observer);
        let (coordinator, handle) = Coordinator::open(study, &self.out, &options, observer)?;
        let before = handle.status().borrow().clone();
        let to_do = counted(before.total - before.solved, "trial");
        match before.solved {
            0 => tracing::info!("{to_do} to run"),
            solved => {
                tracing::info!("{to_do} to run; {solved} of {} are stored already", before.total)
            }
        }
        if before.finished {
            Server::mark_finished(&self.out);
            return Ok(coordinator.run(std::future::pending()).await?);
        }

        dashboard.map_or(Ok(()), |dashboard| dashboard::open(dashboard, &handle))?;
        let server = self.start_server(&handle).await?;
        let mut crew = tokio::spawn(
            self.crew.clone().work(handle.clone(), server.as_ref().map(|s| s.access_path().into())),
        );
        let watcher = tokio::spawn(show_progress(handle));
        let mut crew_failure = None;
        let stopped = async {
            tokio::select! {
                _ = stop.wait_for(|&stop| stop) => {}
                Ok(Err(failure)) = &mut crew => crew_failure = Some(failure),
            }
        };
        let ending = coordinator.run(stopped).await;
        watcher.abort();
        let _ = watcher.await;
        if let Some(server) = server {
            server.stop(ending.as_ref().is_ok_and(|ending| ending.status.finished)).await;
        }
        if !crew.is_finished() {
            let _ = crew.await;
        }
        let ending = ending?;
        match crew_failure {
            Some(failure) if !ending.status.finished => return Err(failure),
            _ if ending.status.finished => {
                tracing::info!("ran {to_do} in {}", duration(ending.status.elapsed_seconds));
            }
            _ => {}
        }
        Ok(ending)
    }

    async fn start_server(&self, handle: &Handle) -> Result<Option<Server>> {
        let listen = match &self.crew {
            Crew::Threads(_) => return Ok(None),
            Crew::Processes { .. } => &Listen::default(),
            Crew::Remote(listen) => listen,
        };
        let server = Server::start(handle.clone(), &self.out, listen).await?;
        if matches!(self.crew, Crew::Remote(_)) {
            let address = server.address();
            let access = shell_word(server.access_path().display());
            tracing::info!(
                "serving at {address}; start workers with: aerocell worker --join {access}"
            );
        }
        Ok(Some(server))
    }
}

impl Crew {
    /// Keeps the crew at work until the coordinator ends. An error means that no work can be done.
    async fn work(self, handle: Handle, access: Option<PathBuf>) -> Result {
        match (self, access) {
            (Self::Threads(threads), _) => threads::work(handle, threads).await,
            (Self::Processes { count, threads }, Some(access)) => {
                processes::supervise(handle, &access, count, threads).await
            }
            _ => Ok(()),
        }
    }
}

/// Makes every file of a folder from its database.
pub(crate) fn write_files(results: &Results) -> Result {
    let folder = results.folder();
    // Each reads every trial, so they run side by side, each on a connection of its own.
    std::thread::scope(|scope| {
        let report = scope.spawn(|| aerocell_report::write_report(&Results::open(folder)?));
        let tables = results.write_tables();
        Ok(tables.and(report.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))?)
    })
}

/// Writes a finished folder's files and prints its table. Failed trials make the command fail.
pub(crate) fn present(results: &Results, failed: u64) -> Result {
    write_files(results)?;
    terminal::print(tables::summary(results)?)?;
    if results.shard() != Shard::WHOLE {
        tracing::info!("this is only shard {}; `aerocell merge` joins the shards", results.shard());
    }
    conclude(results.folder(), failed)
}

/// Says where the results are, and fails if any trial did.
pub(crate) fn conclude(folder: &Path, failed: u64) -> Result {
    let report = shell_word(folder.join("report.html").display());
    let folder = shell_word(folder.display());
    tracing::info!("the results are in {folder}; open {report} for the figures");
    match failed {
        0 => Ok(()),
        _ => Err(Failure::Failed(format!(
            "{} failed\n  help: `aerocell status {folder}` lists the causes; running the study again retries them",
            counted(failed, "trial")
        ))),
    }
}

pub(crate) fn runtime(threads: usize) -> Result<Runtime> {
    let mut builder =
        if threads > 1 { Builder::new_multi_thread() } else { Builder::new_current_thread() };
    let runtime = builder.worker_threads(threads).enable_all().build();
    runtime.map_err(|error| Failure::Failed(format!("cannot start threads: {error}")))
}

async fn show_progress(handle: Handle) {
    let meter = Meter::start();
    let mut status = handle.status();
    while status.changed().await.is_ok() {
        let latest = status.borrow_and_update().clone();
        meter.show_status(&latest);
    }
}
