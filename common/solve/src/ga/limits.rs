//! What the GA refuses because it would not fit.

use aerocell_input::InputError;
use aerocell_radio::NetworkSize;

use super::Variant;
use crate::SolverSettings;

const GIB: f64 = (1u64 << 30) as f64;
const MAX_TABLE_GIB: f64 = 4.0;

/// With under three bytes a gene, a checkpoint of all islands then fits well within one gRPC message.
const MAX_STORED_GENES: u64 = 20_000_000;
/// A chromosome's score and padding, counted as genes.
const OVERHEAD_GENES: u64 = 8;

pub(super) fn check(
    variant: Variant,
    size: &NetworkSize,
    settings: &SolverSettings,
) -> Result<(), InputError> {
    check_tables(variant, size)?;
    check_populations(variant, size, settings)
}

fn check_tables(variant: Variant, size: &NetworkSize) -> Result<(), InputError> {
    let [cells, uavs, users, candidates] =
        [size.cells, size.uavs, size.users, size.candidates].map(|count| count as f64);
    let bytes = match variant {
        Variant::H => 4.0 * (users * (candidates + 2.0 * cells) + candidates * cells),
        Variant::Star => cells * (48.0 * candidates + 32.0 * cells),
        Variant::Rand => 4.0 * users * (uavs + 2.0 * cells),
    };
    if bytes <= MAX_TABLE_GIB * GIB {
        return Ok(());
    }
    let cause = format!(
        "the solver `{}` needs {:.1} GiB of gain tables for {cells} cells, {users} users and \
         {candidates} UAV candidates, over its limit of {MAX_TABLE_GIB} GiB",
        variant.name(),
        bytes / GIB,
    );
    let remedy = match variant {
        Variant::Rand => "plan a smaller area at a time",
        _ => "give the UAVs fewer candidates, or plan a smaller area at a time",
    };
    Err(InputError::new(cause, remedy))
}

fn check_populations(
    variant: Variant,
    size: &NetworkSize,
    settings: &SolverSettings,
) -> Result<(), InputError> {
    let genes = size.cells + if variant == Variant::Rand { 0 } else { size.uavs };
    let islands = settings.islands.count;
    let population = settings.ga.population;
    // A checkpoint holds each island's emigrants beside its population.
    let emigrants = if islands > 1 { settings.islands.migrants.min(population) } else { 0 };
    let chromosomes = islands as u64 * (population + emigrants) as u64;
    let max_chromosomes = MAX_STORED_GENES / (genes as u64 + OVERHEAD_GENES);
    if chromosomes <= max_chromosomes {
        return Ok(());
    }
    let cause = format!(
        "the solver `{}` would keep {chromosomes} chromosomes of {genes} genes, with all islands \
         and migrants, but a checkpoint holds at most {max_chromosomes}",
        variant.name()
    );
    Err(InputError::new(cause, "lower ga.population or islands.count").about("ga.population"))
}
