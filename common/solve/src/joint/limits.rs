//! What `joint` refuses or trims because it would not fit.

use aerocell_input::InputError;
use aerocell_radio::{Network, NetworkSize};

use super::block::LANES;
use super::chromosome::Chromosome;
use super::layout::Layout;
use super::schedule::MAX_INDIVIDUALS;
use super::tables::Tables;
use crate::SolverSettings;

const GIB: u64 = 1 << 30;
/// Past this size of the tables, UAVs keep only their most promising candidates. With the tables
/// of the `ga-h` that runs beside them, the process then stays under 2 GB.
const PREFERRED_TABLE_BYTES: u64 = 700 << 20;
const MAX_TABLE_BYTES: u64 = 4 * GIB;
/// A checkpoint of all islands must fit one message.
const MAX_SAVED_BYTES: u64 = 48 << 20;
/// An island's log, and the values of its individuals.
const LOG_BYTES: u64 = 4096;

pub(super) fn check(size: &NetworkSize, settings: &SolverSettings) -> Result<(), InputError> {
    check_tables(size)?;
    let islands = settings.islands.count as u64;
    let individuals = MAX_INDIVIDUALS;
    let chromosomes = individuals + 1 + settings.islands.migrants.min(individuals);
    let max_islands = MAX_SAVED_BYTES
        / (chromosomes as u64 * Chromosome::bytes(size.cells, size.uavs) + LOG_BYTES);
    if islands <= max_islands {
        return Ok(());
    }
    let cause = format!(
        "a checkpoint holds at most {max_islands} islands of the solver `joint` for {} cells and {} UAVs, \
         not {islands}",
        size.cells, size.uavs
    );
    Err(InputError::new(cause, "use fewer islands and a higher joint.effort")
        .about("islands.count"))
}

/// Refuses a network whose tables are too large even with one candidate for each UAV.
pub(super) fn check_tables(size: &NetworkSize) -> Result<(), InputError> {
    let max_lanes = size.users + (LANES - 1) * size.cells.min(size.users);
    let bytes = Tables::bytes(size.cells, max_lanes, size.uavs);
    if bytes <= MAX_TABLE_BYTES {
        return Ok(());
    }
    let cause = format!(
        "the solver `joint` and the power stage `rate` need {:.1} GiB of gain tables for {} cells, \
         {} UAVs and {} users, over their limit of {} GiB",
        bytes as f64 / GIB as f64,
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
        let rows = counts().map(|count| count.min(length)).sum();
        Tables::bytes(layout.cells.len(), layout.lane_users.len(), rows) <= PREFERRED_TABLE_BYTES
    };
    (2..=counts().max().unwrap_or(1)).take_while(fits).last().unwrap_or(1)
}
