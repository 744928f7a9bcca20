//! How much memory the GA needs, and what it refuses because it would not fit.

use aerocell_input::InputError;
use aerocell_radio::{ModelSettings, NetworkSize};

use super::encoding::{Gene, WORD_GENES};
use super::fitness::BATCH;
use super::{Variant, has_regions, regions};
use crate::SolverSettings;
use crate::memory::{Counts, ISLAND_LOG_BYTES, SolverMemory, checkpoint_bytes};
use crate::simd::LANES;

pub(super) const GIB: f64 = (1u64 << 30) as f64;
pub(super) const MAX_TABLE_GIB: f64 = 4.0;

/// With under three bytes a gene, a checkpoint of all islands then fits well within one gRPC message.
pub(super) const MAX_STORED_GENES: u64 = 20_000_000;
/// A chromosome's score and padding, counted as genes.
const OVERHEAD_GENES: u64 = 8;
const GENE_BYTES: f64 = size_of::<Gene>() as f64;

pub(crate) fn check(
    variant: Variant,
    size: &NetworkSize,
    settings: &SolverSettings,
) -> Result<(), InputError> {
    if has_regions(settings) {
        return regions::check(variant, size, settings);
    }
    check_tables(variant, size)?;
    check_populations(variant, size, settings)
}

fn check_tables(variant: Variant, size: &NetworkSize) -> Result<(), InputError> {
    let Counts { cells, users, candidates, .. } = size.into();
    let bytes = table_bytes(variant, size, cells);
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
    let genes = genes(variant, size);
    let chromosomes = stored_chromosomes(settings);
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

pub(super) fn memory(
    variant: Variant,
    size: &NetworkSize,
    model: &ModelSettings,
    settings: &SolverSettings,
) -> SolverMemory {
    if has_regions(settings) {
        return regions::memory(variant, size, model, settings);
    }
    let mut memory = memory_without_pauses(variant, size, model, settings);
    // A saved gene takes one byte if it is under 128, and else two.
    let alleles = positions(variant, size).max(model.radio.subbands) as f64;
    let gene_bytes = (2.0 - 128.0 / alleles).max(1.0);
    memory.step_bytes +=
        checkpoint_bytes(islands_bytes(variant, size, settings, gene_bytes), settings);
    memory
}

/// For a search that runs to its end, and so has no checkpoints.
pub(crate) fn memory_without_pauses(
    variant: Variant,
    size: &NetworkSize,
    model: &ModelSettings,
    settings: &SolverSettings,
) -> SolverMemory {
    let Counts { cells, uavs, users, .. } = size.into();
    let tables = table_bytes(variant, size, size.cells_without_uavs as f64);
    let (beside_tables, temporaries, scorer);
    if variant == Variant::Star {
        beside_tables = 200.0 * (cells + uavs);
        // Each user's two links.
        temporaries = 230.0 * users;
        // Each transmitter's coefficients.
        scorer = 150.0 * (cells + uavs);
    } else {
        // Each user is in a block in each slot, and each transmitter may leave one part empty.
        let blocks = 2.0 * users / LANES as f64 + 2.0 * (cells + uavs);
        // Any user may be relayed, and then has a signal for each position of its UAV.
        let signals = 4.0 * users * (1.0 + positions(variant, size) as f64);
        beside_tables = 700.0 * blocks + signals;
        // Signals start as f64, and a class's links are listed and sorted.
        temporaries = signals + 170.0 * users;
        // A batch's groups, and the rows that they list.
        scorer = BATCH as f64 * (110.0 * model.radio.subbands as f64 + 16.0 * cells + 4.0 * uavs);
    }
    // The next generation, and the five numbers by which each child is chosen and scored.
    let children =
        settings.ga.population as f64 * (chromosome_bytes(variant, size, GENE_BYTES) + 40.0);
    let islands = islands_bytes(variant, size, settings, GENE_BYTES);
    // One thread's buffers stay with the tables between steps. Further threads have one island
    // each, so their children fit in the room of the others.
    SolverMemory {
        prepared_bytes: tables + beside_tables + scorer + children,
        step_bytes: temporaries + scorer + islands,
        ..SolverMemory::default()
    }
}

/// The gain tables. A cell without UAVs has a row of its own in slot 2.
fn table_bytes(variant: Variant, size: &NetworkSize, cells_without_uavs: f64) -> f64 {
    let Counts { cells, uavs, users, candidates } = size.into();
    let slot2_rows = cells_without_uavs + if variant == Variant::Rand { uavs } else { candidates };
    match variant {
        Variant::H => 4.0 * (users * (cells + slot2_rows) + candidates * cells),
        Variant::Star => cells * (32.0 * slot2_rows + 16.0 * candidates),
        Variant::Rand => 4.0 * users * (cells + slot2_rows),
    }
}

/// The populations and logs of all islands.
fn islands_bytes(
    variant: Variant,
    size: &NetworkSize,
    settings: &SolverSettings,
    gene_bytes: f64,
) -> f64 {
    stored_chromosomes(settings) as f64 * chromosome_bytes(variant, size, gene_bytes)
        + settings.islands.count as f64 * ISLAND_LOG_BYTES
}

/// A chromosome in whole words, with its score.
fn chromosome_bytes(variant: Variant, size: &NetworkSize, gene_bytes: f64) -> f64 {
    let words = genes(variant, size) / WORD_GENES + 1;
    words as f64 * WORD_GENES as f64 * gene_bytes + 8.0
}

pub(super) fn genes(variant: Variant, size: &NetworkSize) -> usize {
    size.cells.saturating_add(if variant == Variant::Rand { 0 } else { size.uavs })
}

/// How many positions a UAV may take.
pub(super) fn positions(variant: Variant, size: &NetworkSize) -> usize {
    if variant == Variant::Rand { 1 } else { size.candidates.div_ceil(size.uavs.max(1)).max(1) }
}

/// A checkpoint holds each island's emigrants beside its population.
fn stored_chromosomes(settings: &SolverSettings) -> u64 {
    let islands = settings.islands.count;
    let population = settings.ga.population;
    let emigrants = if islands > 1 { settings.islands.migrants.min(population) } else { 0 };
    (islands as u64).saturating_mul(population.saturating_add(emigrants) as u64)
}
