//! The compute threads and gRPC client of aerocell.
//!
//! A worker holds nothing that cannot be lost: every task brings its own input. This crate serves
//! the `aerocell` command; its Rust interface is not stable.

mod client;
mod executor;
mod fault;
mod pool;
mod session;

pub use client::{RemoteWorker, WorkerError, dial};
pub use session::{Session, SessionEnd};

/// A name that tells this process from every other worker: its host and process id.
pub fn process_name() -> String {
    format!("{}:{}", gethostname::gethostname().to_string_lossy(), std::process::id())
}
