//! `aerocell._native`: hands the calls of the Python package to aerocell's crates.
//!
//! The package's own Python code checks the types of arguments, and gives results their shape.
//! `_native.pyi` describes what is here.

mod batch;
mod call;
mod convert;
mod error;
mod gains;
mod log;
mod modules;
mod network;
mod plans;
mod results;
mod sites;
mod study;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        batch::evaluate_many,
        gains::{bs_uav_gains, bs_user_gains, uav_user_gains},
        modules::{find_function, main},
        network::Network,
        plans::{draw, evaluate, export, read_plan, solve},
        results::{read_results, read_trial},
        sites::import_sites,
        study::run,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
