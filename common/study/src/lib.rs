//! Studies of aerocell: settings, sweeps, trials and statistics.
//!
//! A [`Study`] is a grid of points. A [`Trial`] is one solver on one run's network at one point, and
//! its result depends on nothing else. This crate serves the `aerocell` command; its Rust interface
//! is not stable.

mod axis;
mod build;
mod extension;
mod fingerprint;
mod memory;
mod metric;
mod outcome;
mod read;
mod schema;
mod select;
mod shard;
mod statistics;
mod study;
mod trial;
mod warnings;
mod write;

pub use axis::{Axis, label};
pub use build::Build;
pub use extension::StoredPart;
pub use metric::Metric;
pub use outcome::{Record, Scores, Solved, catch_panic, is_audited};
pub use shard::Shard;
pub use statistics::Summary;
pub use study::{Case, Point, Study, TrialSettings};
pub use trial::{Trial, TrialId};
pub use write::{ResolvedStudy, template, toml_value};
