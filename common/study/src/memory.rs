//! The memory that a study's trials need, and where their islands run.

use aerocell_radio::Network;
use aerocell_solve::{MemoryEstimate, Migration, Spread};

use crate::{Study, Trial, TrialSettings};

/// Under `auto`, regions whose tables take more than this together are always spread. A worker then
/// needs memory only for its own.
const ALWAYS_SPREAD_BYTES: u64 = 32 << 20;

impl Study {
    /// The memory that a trial needs. It is the same for every run.
    pub fn memory(&self, trial: Trial) -> MemoryEstimate {
        let point = self.point(trial.point);
        let settings = point.settings();
        self.solvers[trial.solver].memory(&point.size(&settings), &settings.model, &settings.solver)
    }

    /// How a trial's islands migrate, and whether they may go to several workers; none if its solver
    /// has no islands.
    pub fn islands(&self, trial: Trial) -> Option<(Migration, Spread)> {
        let point = self.point(trial.point);
        let settings = point.settings();
        let (solver, size) = (&self.solvers[trial.solver], point.size(&settings));
        let migration =
            solver.migration(&size, &settings.solver, self.solver_seed(&settings, trial.run))?;
        if !migration.has_regions() {
            return Some((migration, settings.solver.islands.spread));
        }
        Some((
            migration,
            spread(&settings, solver.memory(&size, &settings.model, &settings.solver)),
        ))
    }

    /// The bytes without which a worker cannot take part in every trial, and for what, in words.
    pub fn largest_trial(&self) -> (u64, String) {
        let fixed_size = self.network.as_deref().map(Network::listed_size);
        let mut largest = (0, false, 0, &self.solvers[0]);
        for point in 0..self.point_count() {
            let settings = self.point(point).settings();
            let size = settings.size(fixed_size);
            for solver in &self.solvers {
                let memory = solver.memory(&size, &settings.model, &settings.solver);
                let is_spread = memory.regions > 0 && spread(&settings, memory) == Spread::Always;
                let bytes = if is_spread { memory.spread_bytes() } else { memory.total_bytes() };
                if bytes > largest.0 {
                    largest = (bytes, is_spread, point, solver);
                }
            }
        }
        let (bytes, is_spread, point, solver) = largest;
        let what = if is_spread { "a region of a trial" } else { "a trial" };
        match self.point_count() {
            1 => (bytes, format!("{what} of `{solver}`")),
            _ => (bytes, format!("{what} of `{solver}` at {}", self.point(point))),
        }
    }
}

fn spread(settings: &TrialSettings, memory: MemoryEstimate) -> Spread {
    let is_large = memory.regions.saturating_mul(memory.region_bytes) > ALWAYS_SPREAD_BYTES;
    match settings.solver.islands.spread {
        Spread::Auto if is_large => Spread::Always,
        spread => spread,
    }
}
