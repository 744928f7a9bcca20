//! Runs aerocell's studies: it joins a coordinator to its workers, and writes the result folder.
//!
//! It prints nothing and handles no signals, so any program can call it. The crate `aerocell`
//! re-exports the stable part: [`StudyRun`], [`RunSummary`] and [`RunError`]. The rest serves the
//! `aerocell` command, and may change.

mod error;
mod folder_status;
mod linger;
mod output;
mod processes;
mod program;
mod reproduction;
mod runtime;
mod serve;
mod study_run;
mod threads;
mod workers;

pub use error::RunError;
pub use folder_status::{FolderStatus, StudyStatus};
pub use linger::linger;
pub use output::write_files;
pub use program::Program;
pub use reproduction::{PaperStudy, Reproduction};
pub use runtime::allowed_cpus;
pub use study_run::{RunSummary, StudyRun};
pub use workers::{Workers, run_worker};
