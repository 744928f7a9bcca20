//! The scheduler and gRPC service of aerocell.
//!
//! There are three kinds of actor: the [`Coordinator`] around the scheduler, the recorder around the
//! store, and one connection for each remote worker. Each owns its state, and they talk through
//! bounded channels.
//! This crate serves the `aerocell` command; its Rust interface is not stable.

mod coordinator;
mod grpc;
mod handle;
mod progress;
mod recorder;
mod scheduler;

pub use coordinator::{Coordinator, FinalState, Observer, Options};
pub use grpc::{ACCESS_FILE, Listen, Server};
pub use handle::{Handle, WorkerHandle};
pub use progress::read_status;
