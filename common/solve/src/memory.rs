//! How much memory a trial needs, known from sizes and settings alone.
//!
//! Each solver estimates its own part beside its code, and this file adds what all of them share.
//! Bytes are counted in `f64`, so that no size overflows. A figure for one item includes the spare
//! capacity of the vector that holds it.

use aerocell_radio::{ModelSettings, NetworkSize};

use crate::{PowerStage, SolverSettings, joint, planner};

/// What the allocator adds: it rounds sizes up to pages, and leaves gaps.
const ALLOCATOR_FACTOR: f64 = 1.05;
/// What does not grow with the network, such as a cache or an empty LP solver.
const FIXED_BYTES: f64 = 5e5;
/// An island's log, and the values of its individuals.
pub(crate) const ISLAND_LOG_BYTES: f64 = 4096.0;

/// What a trial adds to a process's address space. Its resident memory is no more, and may be much
/// less: `ga-h` fills only as much of its tables as it needs.
///
/// Candidates are taken to be spread evenly over the UAVs, as in every
/// scenario. Where a size leaves more open, such as which users are relayed, the worst case counts.
/// Of a search that grows as it runs, as `milp`'s does, only the start is counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MemoryEstimate {
    /// Held while a prepared trial is kept: the network, the model and the solver's tables.
    pub shared_bytes: u64,
    /// Needed on top by each thread that works on it, at its peak: temporaries while tables are
    /// built, working state, populations, the checkpoint that goes in and the one that comes out,
    /// the power stage, the LP and the final evaluation.
    pub step_bytes: u64,
    /// The tables of one region, which are held wherever its island runs.
    pub region_bytes: u64,
    /// The number of regions; 0 for a search of the whole network.
    pub regions: u64,
}

/// A solver's own part of a [`MemoryEstimate`], by how long it is held.
#[derive(Clone, Copy, Default)]
pub(crate) struct SolverMemory {
    /// As long as the prepared trial.
    pub(crate) prepared_bytes: f64,
    /// Through a whole step, with its power stage.
    pub(crate) step_bytes: f64,
    /// Only while it searches, so the power stage can use the same memory.
    pub(crate) search_bytes: f64,
    /// As long as one region's tables.
    pub(crate) region_bytes: f64,
    pub(crate) regions: usize,
}

/// The counts of a [`NetworkSize`], for arithmetic.
#[derive(Clone, Copy)]
pub(crate) struct Counts {
    pub(crate) cells: f64,
    pub(crate) uavs: f64,
    pub(crate) users: f64,
    pub(crate) candidates: f64,
}

impl MemoryEstimate {
    /// The peak of one thread that has the trial to itself.
    pub fn total_bytes(self) -> u64 {
        let tables = self.regions.saturating_mul(self.region_bytes);
        self.shared_bytes.saturating_add(self.step_bytes).saturating_add(tables)
    }

    /// The least with which a worker can take part, if the trial's islands are spread.
    pub fn spread_bytes(self) -> u64 {
        Self { regions: self.regions.min(1), ..self }.total_bytes()
    }

    pub(crate) fn new(
        solver: SolverMemory,
        size: &NetworkSize,
        model_settings: &ModelSettings,
        settings: &SolverSettings,
    ) -> Self {
        let Counts { cells, uavs, users, candidates } = size.into();
        // Positions and power limits, and each candidate's channel.
        let model = 150.0 * (users + cells + uavs) + 112.0 * candidates;
        // The network's check, the LP in its general solver, and each link's SINR and rate.
        let checks_and_lp = 70.0 * candidates + 600.0 * (2.0 * cells + uavs) + 60.0 * users;
        let power_stage = match settings.goal.power_stage {
            PowerStage::Rate if model_settings.radio.is_end_to_end() => {
                let stage = planner::whole_memory(size, model_settings, &SolverSettings::default());
                stage.prepared_bytes + stage.step_bytes + stage.search_bytes
            }
            PowerStage::Rate => joint::power_stage_bytes(size),
            PowerStage::Own | PowerStage::Reference | PowerStage::Lp => 0.0,
        };
        let step = solver.step_bytes + solver.search_bytes.max(power_stage) + checks_and_lp;
        let allocated = |bytes: f64| (ALLOCATOR_FACTOR * bytes + FIXED_BYTES) as u64;
        Self {
            shared_bytes: allocated(model + solver.prepared_bytes),
            step_bytes: allocated(step),
            region_bytes: (ALLOCATOR_FACTOR * solver.region_bytes) as u64,
            regions: solver.regions as u64,
        }
    }
}

impl SolverMemory {
    /// For a solver that holds nothing before or after its search.
    pub(crate) fn of_search(search_bytes: f64) -> Self {
        Self { search_bytes, ..Self::default() }
    }
}

impl From<&NetworkSize> for Counts {
    fn from(size: &NetworkSize) -> Self {
        let [cells, uavs, users, candidates] =
            [size.cells, size.uavs, size.users, size.candidates].map(|count| count as f64);
        Self { cells, uavs, users, candidates }
    }
}

/// What pauses add, for islands that take `saved_bytes` together in a checkpoint.
pub(crate) fn checkpoint_bytes(saved_bytes: f64, settings: &SolverSettings) -> f64 {
    // One checkpoint goes in and one comes out, each with its copy in a gRPC message. One island at
    // a time also has spare capacity while it is read or written. Both factors are measured.
    saved_bytes * (4.5 + 1.5 / settings.islands.count as f64)
}
