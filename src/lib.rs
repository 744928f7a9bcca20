//! Plans UAV-assisted multi-cell networks: which sub-band each cell uses, where each drone hovers,
//! and how much power everything sends.
//!
//! This crate is the `aerocell` command, and lets a Rust program run studies with its own solvers:
//!
//! - [`radio`] has networks, plans and their metrics.
//! - [`solve`] has the solvers, and the [`Registry`] to which you add yours.
//! - [`StudyRun`] runs a study into a result folder.
//! - [`main`] makes your program the whole `aerocell` command, workers included.
//!
//! What these pages show is stable. The example `own_study` is a complete program.
//!
//! ```
//! use aerocell::StudyRun;
//! use aerocell::radio::Placement;
//! use aerocell::solve::{Control, Found, PowerStage, Problem, Registry, SolveError, Solver, SolverSpec};
//!
//! /// Puts every cell on the first sub-band, and every UAV at its first candidate.
//! struct FullReuse;
//!
//! impl Solver for FullReuse {
//!     fn search(&self, problem: &Problem, _: &Control) -> Result<Found, SolveError> {
//!         let network = problem.model.network();
//!         let subbands = vec![0; network.base_stations.len()];
//!         let placement = Placement::new(subbands, vec![0; network.uavs.len()]);
//!         Ok(Found::placement(placement, PowerStage::Lp))
//!     }
//! }
//!
//! let mut registry = Registry::default();
//! registry.register(SolverSpec::new("full-reuse", "1", FullReuse))?;
//!
//! let study = "runs = 3 \n solvers = ['full-reuse', 'ga-h']";
//! # let temporary = tempfile::tempdir()?;
//! # let folder = temporary.path();
//! let summary = StudyRun::from_toml(study, &registry)?.run(folder)?;
//! assert_eq!(summary.solved, 6);
//! assert!(folder.join("report.html").exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arguments;
mod commands;
mod dashboard;
mod failure;
mod launch;
mod picture;
mod signals;
mod terminal;

pub use aerocell_radio as radio;
pub use aerocell_runner::{RunError, RunSummary, StudyRun};
pub use aerocell_solve as solve;
use aerocell_solve::Registry;

use crate::commands::Cli;

/// What the Python package shares with the command line. It may change.
#[doc(hidden)]
pub mod shared {
    pub use crate::arguments::{Resources, memory};
    pub use crate::commands::run::{built_in_study, default_folder};
    pub use crate::terminal::progress::status_line;
}

/// Runs the `aerocell` command on this process's arguments, with the solvers of `registry`.
///
/// It takes over Ctrl-C and SIGTERM, logs to standard error unless the program has a `tracing`
/// subscriber of its own, and ends the process with the command's exit status.
pub fn main(registry: &Registry) -> ! {
    aerocell_worker::share_one_heap_if_limited();
    let cli = Cli::parse_for(registry);
    terminal::start_logging(cli.log_level());
    signals::watch();
    let status = match cli.command.run(registry) {
        Ok(()) => 0,
        Err(failure) => {
            if let Some(message) = failure.message() {
                terminal::say(format_args!("error: {message}"));
            }
            failure.exit_status()
        }
    };
    // A cancelled task may still be inside HiGHS, whose statics a normal exit would destroy.
    signal_hook::low_level::exit(status)
}
