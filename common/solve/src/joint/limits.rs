//! How much memory `joint` needs, and what it refuses or trims because it would not fit.

use aerocell_input::InputError;
use aerocell_radio::{ModelSettings, Network, NetworkSize};

use super::chromosome::Chromosome;
use super::layout::Layout;
use super::schedule::MAX_INDIVIDUALS;
use super::tables::Tables;
use crate::annealing::check_island_count;
use crate::block::LANES;
use crate::ga::{self, Variant};
use crate::memory::{Counts, ISLAND_LOG_BYTES, SolverMemory, checkpoint_bytes};
use crate::{SolverSettings, Split};

const MIB: f64 = (1 << 20) as f64;
const GIB: f64 = 1024.0 * MIB;
/// Past this size of the tables, UAVs keep only their most promising candidates. With the tables
/// of the `ga-h` that runs beside them, the process then stays under 2 GB.
const PREFERRED_TABLE_BYTES: f64 = 700.0 * MIB;
const MAX_TABLE_BYTES: f64 = 4.0 * GIB;
/// `ga-h` is not run when its gain table would have more entries than this: 1 GiB of them.
const MAX_GA_GAINS: f64 = (1 << 28) as f64;

pub(super) fn check(size: &NetworkSize, settings: &SolverSettings) -> Result<(), InputError> {
    if settings.islands.split == Split::Regions {
        let remedy =
            "leave the setting out, or use only the GAs; `joint` then needs a study of its own";
        let error = InputError::new("the solver `joint` cannot search by regions", remedy);
        return Err(error.about("islands.split"));
    }
    check_tables(size)?;
    check_island_count("joint", island_bytes(size, settings), size, settings)
}

/// Refuses a network whose tables are too large even with one candidate for each UAV.
pub(crate) fn check_tables(size: &NetworkSize) -> Result<(), InputError> {
    let bytes = least_table_bytes(size);
    if bytes <= MAX_TABLE_BYTES {
        return Ok(());
    }
    let cause = format!(
        "the solver `joint` and the power stage `rate` need {:.1} GiB of gain tables for {} cells, \
         {} UAVs and {} users, over their limit of {} GiB",
        bytes / GIB,
        size.cells,
        size.uavs,
        size.users,
        MAX_TABLE_BYTES / GIB,
    );
    Err(InputError::new(cause, "plan a smaller area at a time"))
}

/// How many candidates each UAV may keep.
pub(super) fn shortlist_length(network: &Network, layout: &Layout) -> usize {
    let counts = || network.uavs.iter().map(|uav| uav.candidates.len());
    let fits = |&length: &usize| {
        let rows: usize = counts().map(|count| count.min(length)).sum();
        let bytes =
            Tables::bytes(layout.cells.len() as f64, layout.lane_users.len() as f64, rows as f64);
        bytes <= PREFERRED_TABLE_BYTES
    };
    (2..=counts().max().unwrap_or(1)).take_while(fits).last().unwrap_or(1)
}

/// Whether the tables of `ga-h` are small enough to run it as the baseline.
pub(super) fn baseline_fits(size: &NetworkSize) -> bool {
    let Counts { cells, users, candidates, .. } = size.into();
    (users + cells) * (candidates + 2.0 * cells) <= MAX_GA_GAINS
}

pub(super) fn memory(
    size: &NetworkSize,
    model: &ModelSettings,
    settings: &SolverSettings,
) -> SolverMemory {
    let Counts { cells, uavs, users, candidates } = size.into();
    // The shortlists are longest if no lane is padding, and the rows if many are.
    let spare = PREFERRED_TABLE_BYTES - Tables::bytes(cells, users, 0.0);
    let max_length = spare / (4.0 * (users + cells) * uavs.max(1.0));
    let length = max_length.floor().min(candidates / uavs.max(1.0)).max(1.0);
    let tables = Tables::bytes(cells, max_lanes(size), length * uavs)
        .min(PREFERRED_TABLE_BYTES)
        .max(least_table_bytes(size));

    let islands = settings.islands.count as f64 * island_bytes(size, settings);
    let mut baseline = 0.0;
    if baseline_fits(size) && ga::limits::check(Variant::H, size, settings).is_ok() {
        let ga = ga::limits::memory_without_pauses(Variant::H, size, model, settings);
        // Its tables are gone when its powers are polished.
        baseline = (ga.prepared_bytes + ga.step_bytes).max(power_stage_bytes(size));
    }
    SolverMemory {
        prepared_bytes: tables + beside_tables_bytes(size, length),
        step_bytes: state_bytes(size) + islands,
        // The baseline runs in the last step, from which no checkpoint comes out.
        search_bytes: baseline.max(checkpoint_bytes(islands, settings)),
        ..SolverMemory::default()
    }
}

/// The memory of the power stage `rate`.
pub(crate) fn power_stage_bytes(size: &NetworkSize) -> f64 {
    least_table_bytes(size) + beside_tables_bytes(size, 1.0) + state_bytes(size)
}

/// The tables with one candidate for each UAV.
fn least_table_bytes(size: &NetworkSize) -> f64 {
    let Counts { cells, uavs, .. } = size.into();
    Tables::bytes(cells, max_lanes(size), uavs)
}

/// The layout, and each row with its signals, for shortlists of this length.
fn beside_tables_bytes(size: &NetworkSize, length: f64) -> f64 {
    let Counts { cells, uavs, users, .. } = size.into();
    let layout = 72.0 * max_lanes(size) + 250.0 * (2.0 * cells + uavs);
    // Any user may be relayed, and then has a signal in each row of its UAV.
    layout + 220.0 * (2.0 * cells + length * uavs) + 4.0 * users * (1.0 + length)
}

/// The incremental evaluator, and the vectors of power control.
fn state_bytes(size: &NetworkSize) -> f64 {
    let Counts { cells, uavs, .. } = size.into();
    130.0 * max_lanes(size) + 300.0 * (2.0 * cells + uavs)
}

/// An island at its largest, with its best plan and its emigrants.
fn island_bytes(size: &NetworkSize, settings: &SolverSettings) -> f64 {
    let Counts { cells, uavs, .. } = size.into();
    let chromosomes = MAX_INDIVIDUALS + 1 + settings.islands.migrants.min(MAX_INDIVIDUALS);
    chromosomes as f64 * Chromosome::bytes(cells, uavs) + ISLAND_LOG_BYTES
}

/// The lanes if each cell's last block has only one user.
fn max_lanes(size: &NetworkSize) -> f64 {
    let Counts { cells, users, .. } = size.into();
    users + (LANES - 1) as f64 * cells.min(users)
}
