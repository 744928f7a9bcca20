//! How much memory the GA needs by regions, and what it refuses. The regions are taken to be alike.

use aerocell_input::InputError;
use aerocell_radio::{ModelSettings, NetworkSize};

use crate::SolverSettings;
use crate::ga::Variant;
use crate::ga::encoding::WORD_GENES;
use crate::ga::limits::{GIB, MAX_STORED_GENES, MAX_TABLE_GIB, genes, positions};
use crate::islands::check_regions;
use crate::memory::{Counts, ISLAND_LOG_BYTES, SolverMemory, checkpoint_bytes};

pub(in crate::ga) fn check(
    variant: Variant,
    size: &NetworkSize,
    settings: &SolverSettings,
) -> Result<(), InputError> {
    let regions = settings.islands.count;
    check_regions(regions, size.cells)?;
    let table_gib = table_bytes(variant, size, regions) / GIB;
    if table_gib > MAX_TABLE_GIB {
        let cause = format!(
            "each of {regions} regions needs {table_gib:.1} GiB of gain tables, over the limit of {MAX_TABLE_GIB} GiB"
        );
        return Err(InputError::new(cause, "use more regions").about("islands.count"));
    }
    if stored_genes(variant, size, settings) > MAX_STORED_GENES as f64 {
        let cause = format!("the populations of {regions} regions would not fit a checkpoint");
        return Err(InputError::new(cause, "lower ga.population").about("ga.population"));
    }
    Ok(())
}

pub(in crate::ga) fn memory(
    variant: Variant,
    size: &NetworkSize,
    model: &ModelSettings,
    settings: &SolverSettings,
) -> SolverMemory {
    let Counts { cells, uavs, users, .. } = size.into();
    let regions = settings.islands.count as f64;
    let links = (2.0 * users + uavs) / regions;
    let points = (cells + uavs * positions(variant, size) as f64) / regions;
    // The background and the prices on each sub-band, and the sums after each proposal.
    let working = model.radio.subbands as f64 * (8.0 * (links + points) + 32.0 * points)
        + 16.0 * links * regions;
    // While tables are made, all links of the network are listed.
    let lists = 400.0 * users + 200.0 * (cells + uavs);
    let saved =
        stored_genes(variant, size, settings) + regions * (ISLAND_LOG_BYTES + 12.0 * regions);
    SolverMemory {
        prepared_bytes: 100.0 * (cells + uavs) + 500.0 * regions,
        step_bytes: working + lists + 4.0 * saved / regions + checkpoint_bytes(saved, settings),
        search_bytes: 0.0,
        region_bytes: table_bytes(variant, size, settings.islands.count),
        regions: settings.islands.count,
    }
}

/// Of one region.
fn table_bytes(variant: Variant, size: &NetworkSize, regions: usize) -> f64 {
    let Counts { cells, uavs, users, .. } = size.into();
    let regions = regions as f64;
    let own_candidates = uavs * positions(variant, size) as f64 / regions;
    let to_users = users / regions * (2.0 * cells + own_candidates + 2.0 * uavs + 10.0);
    let to_uavs = own_candidates * (cells + 12.0);
    let prices = 3.0 * cells * cells / regions + (cells + cells.min(uavs)) * own_candidates;
    // The regions differ a little.
    1.15 * (8.0 * (to_users + to_uavs) + 4.0 * prices) + 300.0 * cells + 50.0 * uavs
}

/// In all islands: the populations, and for each island the shared chromosome and the proposals. For
/// `ga-star` the powers count as genes too.
fn stored_genes(variant: Variant, size: &NetworkSize, settings: &SolverSettings) -> f64 {
    let (genes, regions) = (genes(variant, size) as f64, settings.islands.count as f64);
    let copies = if variant == Variant::Star { 2.0 + 8.0 } else { 2.0 };
    settings.ga.population as f64 * (genes + regions * (WORD_GENES + 8) as f64)
        + copies * regions * genes
}
