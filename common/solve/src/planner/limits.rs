//! How much memory `planner` needs, and what it refuses.

use aerocell_input::InputError;
use aerocell_radio::{ModelSettings, NetworkSize};

use super::chromosome::Chromosome;
use super::region_count;
use super::schedule::individuals;
use super::state::UserBlock;
use super::tables::{DONORS, HEARD, INTERFERERS, NEIGHBOURS, max_row_blocks};
use crate::SolverSettings;
use crate::annealing::check_island_count;
use crate::block::LANES;
use crate::islands::check_regions;
use crate::memory::{Counts, ISLAND_LOG_BYTES, SolverMemory, checkpoint_bytes};

/// A block's gains and its index.
const ROW_ENTRY_BYTES: f64 = 36.0;
/// At the end, three plans are compared.
const PLANS_BYTES_PER_USER: f64 = 400.0;

pub(super) fn check(
    size: &NetworkSize,
    model: &ModelSettings,
    settings: &SolverSettings,
) -> Result<(), InputError> {
    if model.radio.ignore_slot1_interference {
        let error =
            InputError::new("the solver `planner` counts all interference", "set it to false");
        return Err(error.about("radio.ignore_slot1_interference"));
    }
    match region_count(size, settings) {
        1 => check_island_count("planner", island_bytes(size, settings), size, settings),
        regions => check_regions(regions, size.cells),
    }
}

pub(super) fn memory(
    size: &NetworkSize,
    model: &ModelSettings,
    settings: &SolverSettings,
) -> SolverMemory {
    match region_count(size, settings) {
        1 => whole_memory(size, model, settings),
        regions => region_memory(size, model, regions),
    }
}

/// It also covers the power stage `rate`, which is the same search with less to vary.
pub(crate) fn whole_memory(
    size: &NetworkSize,
    model: &ModelSettings,
    settings: &SolverSettings,
) -> SolverMemory {
    let Counts { users, candidates, .. } = size.into();
    let view = ViewBytes::new(size, model, size.into());
    let islands = settings.islands.count as f64 * island_bytes(size, settings);
    SolverMemory {
        prepared_bytes: source_bytes(size) + view.tables + candidates * view.candidate,
        step_bytes: view.state + islands,
        search_bytes: view
            .temporaries
            .max(PLANS_BYTES_PER_USER * users)
            .max(checkpoint_bytes(islands, settings)),
        ..SolverMemory::default()
    }
}

fn region_memory(size: &NetworkSize, model: &ModelSettings, regions: usize) -> SolverMemory {
    let Counts { cells, uavs, users, candidates } = size.into();
    // A region's share of the network, with a margin of about so many cells along one side.
    let share = |margin: f64| {
        let side = 1.0 + margin / (cells / regions as f64).sqrt();
        (side * side / regions as f64).min(1.0)
    };
    let seen = share(14.0);
    let counts = Counts {
        cells: seen * cells,
        uavs: seen * uavs,
        users: share(7.0) * users,
        candidates: seen * candidates,
    };
    let view = ViewBytes::new(size, model, counts);
    // Each record is in the plans of two phases, and the evaluator has two links a user in three plans.
    let saved =
        3.0 * (8.0 * users + 30.0 * cells) + 150.0 * users + regions as f64 * ISLAND_LOG_BYTES;
    SolverMemory {
        prepared_bytes: source_bytes(size)
            + 10.0 * users
            + 300.0 * cells
            + 8.0 * candidates * (1.0 + 2.0 * seen * regions as f64),
        step_bytes: view.state + view.temporaries,
        search_bytes: PLANS_BYTES_PER_USER * users + 4.5 * saved,
        // It tries only the candidates that it may own.
        region_bytes: view.tables + share(4.0) * candidates * view.candidate,
        regions,
    }
}

/// The start plan, the order of the users, and the index of the stations.
fn source_bytes(size: &NetworkSize) -> f64 {
    40.0 * size.users as f64 + 100.0 * size.cells as f64
}

/// What a view with some counts takes.
struct ViewBytes {
    /// Before any candidate is tried.
    tables: f64,
    /// For each one that is.
    candidate: f64,
    state: f64,
    /// Before the rows are made, each block has its own list of stations.
    temporaries: f64,
}

impl ViewBytes {
    fn new(size: &NetworkSize, model: &ModelSettings, view: Counts) -> Self {
        let Counts { cells, uavs, users, candidates } = view;
        let blocks = (users / LANES as f64).ceil();
        let heard = cells.min((HEARD + LANES) as f64);
        let ground = users * (80.0 + 8.0 * heard)
            + blocks * (heard * ROW_ENTRY_BYTES + 300.0)
            + 300.0 * cells;

        let mut row_blocks = blocks.min(max_row_blocks(size.candidates) as f64);
        let mut donors = cells.min(DONORS as f64);
        if !model.radio.has_free_association() {
            // A UAV's row also has all its own users, however far.
            row_blocks = blocks.min(row_blocks + users / uavs.max(1.0));
            donors = 1.0;
        }
        let donor = 40.0 + 8.0 * INTERFERERS as f64;
        Self {
            // The last term is for a candidate's place in the tables, and its second channel in the
            // model.
            tables: ground + 170.0 * candidates,
            candidate: row_blocks * ROW_ENTRY_BYTES
                + donors * donor
                + 4.0 * NEIGHBOURS as f64
                + 100.0,
            // Each block has two saved copies, and a UAV's gains stand beside the blocks that it
            // reaches.
            state: blocks * (3.0 * size_of::<UserBlock>() as f64 + 200.0)
                + uavs * (2.0 * row_blocks * ROW_ENTRY_BYTES + 500.0)
                + 70.0 * users
                + 200.0 * cells
                + 10.0 * candidates,
            temporaries: blocks * heard * 2.0 * 64.0,
        }
    }
}

/// An island with its two best plans and its emigrants.
fn island_bytes(size: &NetworkSize, settings: &SolverSettings) -> f64 {
    let Counts { cells, uavs, users, .. } = size.into();
    let individuals = individuals(size.users);
    let chromosomes = individuals + 2 + settings.islands.migrants.min(individuals);
    chromosomes as f64 * Chromosome::bytes(cells, uavs, users) + ISLAND_LOG_BYTES
}
