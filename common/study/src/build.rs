//! Tells builds that would give different results apart.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::LazyLock;

use aerocell_input::Result;
use aerocell_solve::{LP_SOLVER, Registry, SolverSpec};
use serde::{Deserialize, Serialize};

use crate::fingerprint::{VERSION_SEPARATOR, fingerprint, regions_fingerprint, short_digest};

/// What decides the results of a build of aerocell.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Build {
    /// The version of aerocell.
    pub version: String,
    /// The general LP solver.
    pub lp_solver: String,
    /// For each solver, its version if it has one, and a digest of its results on a few tiny trials.
    /// A solver with regions has a second one for those, under `NAME.regions`.
    pub fingerprints: BTreeMap<String, String>,
}

impl Build {
    /// This program's build, with the built-in solvers and these. It runs their fingerprint trials,
    /// which takes some milliseconds; those of the built-in solvers run only once.
    ///
    /// # Errors
    /// If a solver refuses or fails one of its fingerprint trials.
    pub fn current(solvers: &[SolverSpec]) -> Result<Self> {
        static BUILT_IN: LazyLock<Result<Build>> = LazyLock::new(|| {
            let build = Build {
                version: env!("CARGO_PKG_VERSION").to_owned(),
                lp_solver: LP_SOLVER.to_owned(),
                fingerprints: BTreeMap::new(),
            };
            build.with_solvers(Registry::default().solvers())
        });
        BUILT_IN.clone()?.with_solvers(solvers)
    }

    /// Whether both builds have a solver, and it gives the same results in both.
    pub fn agrees_on(&self, other: &Self, solver: &SolverSpec) -> bool {
        let ours = self.fingerprints.get(solver.name());
        // A build that has no regions refuses a study with them, and has stored no trial of one.
        let regions = [self, other].map(|build| build.fingerprints.get(&regions_key(solver)));
        self.lp_solver == other.lp_solver
            && (regions.contains(&None) || regions[0] == regions[1])
            && ours.is_some()
            && ours == other.fingerprints.get(solver.name())
    }

    /// What decides a solver's results in this build, for messages: its own version if it has one,
    /// and else the build.
    pub fn describe(&self, solver: &SolverSpec) -> String {
        let fingerprint = self.fingerprints.get(solver.name());
        match fingerprint.and_then(|text| text.rsplit_once(VERSION_SEPARATOR)) {
            Some((source, _)) if solver.module().is_some() => {
                format!("`{solver}` with the source {source} and {}", self.lp_solver)
            }
            Some((version, digest)) => {
                format!(
                    "version {version} of `{solver}` with {} (results {digest})",
                    self.lp_solver
                )
            }
            None => self.to_string(),
        }
    }

    fn with_solvers(mut self, solvers: &[SolverSpec]) -> Result<Self> {
        for solver in solvers {
            if !self.fingerprints.contains_key(solver.name()) {
                self.fingerprints.insert(solver.name().to_owned(), fingerprint(solver)?);
                if solver.has_regions() {
                    self.fingerprints.insert(regions_key(solver), regions_fingerprint(solver)?);
                }
            }
        }
        Ok(self)
    }
}

/// No solver has such a name.
fn regions_key(solver: &SolverSpec) -> String {
    format!("{solver}.regions")
}

impl fmt::Display for Build {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all: String = self.fingerprints.values().map(String::as_str).collect();
        let digest = short_digest(&all);
        write!(f, "aerocell {} with {} (results {digest})", self.version, self.lp_solver)
    }
}
