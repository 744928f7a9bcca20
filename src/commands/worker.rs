use std::io;
use std::path::PathBuf;
use std::time::Duration;

use aerocell_coordinator::ACCESS_FILE;
use aerocell_input::Place;
use aerocell_proto::Access;
use aerocell_runner::{allowed_cpus, run_worker};
use aerocell_solve::Registry;
use aerocell_worker::{RemoteWorker, SessionEnd};

use crate::failure::Result;
use crate::{arguments, signals};

/// Work for a coordinator until its study is done
///
/// Workers may join and leave at any time, and find a restarted coordinator again.
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  aerocell worker --join results/big/access.json")]
pub(crate) struct Args {
    /// The coordinator's access file, or its result folder; the file need not be there yet
    #[arg(long, value_name = "ACCESS_FILE")]
    join: PathBuf,
    /// Threads [default: the CPUs that this process may use]
    #[arg(long, value_name = "N", value_parser = arguments::count)]
    threads: Option<usize>,
    /// The memory for this worker, such as 8G; fewer trials run at once to stay within it [default:
    /// what this process may use]
    #[arg(long, value_name = "SIZE", value_parser = arguments::memory)]
    memory: Option<u64>,
    /// How long to wait for a coordinator, at the start or after losing it
    #[arg(long, value_name = "SECONDS", default_value = "300", value_parser = arguments::seconds)]
    timeout: Duration,
    /// Dial this instead of the file's address, such as the near end of a tunnel
    #[arg(long, value_name = "HOST:PORT", value_parser = address)]
    address: Option<String>,
    /// Let the coordinator call the functions of this Python module as solvers, or only
    /// MODULE:FUNCTION. Can be repeated
    #[arg(long, value_name = "MODULE", value_delimiter = ',')]
    allow: Vec<String>,
    /// For `run --workers`: its workers end with it, however it ends
    #[arg(long, hide = true)]
    until_stdin_closes: bool,
}

impl Args {
    pub(super) fn run(self, registry: &Registry) -> Result {
        if self.until_stdin_closes {
            std::thread::spawn(|| {
                let _ = io::copy(&mut io::stdin(), &mut io::sink());
                signals::request_stop();
            });
        }
        let mut registry = registry.clone();
        for module in &self.allow {
            let flag = Place::new(format_args!("--allow {module}"));
            registry.allow(module).map_err(|error| error.at(&flag))?;
        }
        let stop = signals::stop_flag();
        let threads = self.threads.unwrap_or_else(allowed_cpus);
        let access = if self.join.is_dir() { self.join.join(ACCESS_FILE) } else { self.join };
        let worker = RemoteWorker {
            access,
            address: self.address,
            registry,
            threads,
            memory_bytes: self.memory,
            timeout: self.timeout,
        };
        if run_worker(&worker, &stop)? == SessionEnd::Stopped {
            tracing::info!(
                "stopped; the coordinator hands the work on, and the same command rejoins"
            );
            return Err(signals::interruption());
        }
        tracing::info!("the study is finished");
        Ok(())
    }
}

fn address(written: &str) -> std::result::Result<String, String> {
    match Access::split(written) {
        Some((host, Some(port))) => Ok(Access::join(host, port)),
        _ => Err("write HOST:PORT, such as localhost:7447".into()),
    }
}
