//! The worker processes of `run --workers`.

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Duration;

use aerocell_coordinator::Handle;
use tokio::process::{Child, Command};
use tokio::task::JoinSet;

use crate::error::{Result, RunError};

/// A worker is not started again after dying this often in a row with nobody joining in between.
const MAX_FAILED_STARTS: u32 = 10;
/// How long a worker gets to end by itself once the coordinator has.
const SHUTDOWN_GRACE: Duration = Duration::from_millis(500);
/// The exit status of a worker that is refused, and would be again.
const REFUSED: i32 = 2;

/// How to start a worker process.
#[derive(Clone)]
pub(crate) struct WorkerCommand {
    pub(crate) program: Vec<OsString>,
    pub(crate) flags: Vec<String>,
    pub(crate) access_file: PathBuf,
    pub(crate) threads: usize,
    pub(crate) memory_bytes: u64,
}

/// Keeps `count` workers running until the coordinator ends. Fails only if all of them give up.
pub(crate) async fn supervise(handle: Handle, command: WorkerCommand, count: usize) -> Result {
    let slots = (0..count).map(|_| keep_running(handle.clone(), command.clone()));
    let endings = JoinSet::from_iter(slots).join_all().await;
    match endings.into_iter().reduce(io::Result::or) {
        Some(Err(error)) => Err(RunError::Failed(format!("no worker process is left: {error}"))),
        _ => Ok(()),
    }
}

async fn keep_running(handle: Handle, command: WorkerCommand) -> io::Result<()> {
    let mut status = handle.status();
    let mut failed_starts = 0;
    loop {
        let joined = status.borrow().workers_joined;
        let mut child = command.spawn()?;
        // The worker ends when its standard input closes, and `wait` would close it.
        let stdin = child.stdin.take();
        let exit = tokio::select! {
            exit = child.wait() => exit?,
            () = async { while status.changed().await.is_ok() {} } => {
                drop(stdin);
                return match tokio::time::timeout(SHUTDOWN_GRACE, child.wait()).await {
                    Ok(_) => Ok(()),
                    Err(_) => child.kill().await,
                };
            }
        };
        // The next status also tells whether this worker ever joined.
        status.mark_unchanged();
        if status.changed().await.is_err() || exit.success() {
            return Ok(());
        }
        failed_starts = if status.borrow().workers_joined > joined { 0 } else { failed_starts + 1 };
        if exit.code() == Some(REFUSED) || failed_starts >= MAX_FAILED_STARTS {
            return Err(io::Error::other(format!("the last one ended with {exit}")));
        }
        tracing::warn!("a worker process ended with {exit}; starting another");
    }
}

impl WorkerCommand {
    fn spawn(&self) -> io::Result<Child> {
        Command::new(&self.program[0])
            .args(&self.program[1..])
            .args(["worker", "--quiet", "--until-stdin-closes"])
            .args(&self.flags)
            .args(["--threads", &self.threads.to_string()])
            .args(["--memory", &format!("{}K", self.memory_bytes.div_ceil(1024))])
            .arg("--join")
            .arg(std::path::absolute(&self.access_file)?)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            // Ctrl-C then reaches only this process, which stores what it has before the workers end.
            .process_group(0)
            .kill_on_drop(true)
            .spawn()
            .map_err(|error| {
                io::Error::other(format!("cannot start {}: {error}", self.program[0].display()))
            })
    }
}
