//! The first good plan, by iterated local search over partitions.
//!
//! A partition is scored by its bound, which is close to its best D and needs no search over
//! positions.

use aerocell_radio::Key;

use super::Search;
use super::relaxation::{Bound, Tightening};
use crate::error::Result;
use crate::optimum::couplings::{ClassValues, Couplings};

/// The share of the work limit that this search may use.
const WORK_SHARE: f64 = 0.5;
/// A rise that is smaller than this share is no reason to go on.
const MIN_RISE: f64 = 1e-7;
/// The cells that are moved at random before each restart.
const PERTURBED_CELLS: usize = 3;
/// Small networks need few restarts, since their trees are small too.
const CUBED_CELLS_PER_RESTART: usize = 128;

/// Improves the best plan, and returns the weights that bound its partition.
pub(super) fn improve(search: &mut Search<'_>) -> Result<ClassValues> {
    let Couplings { cells, subbands, has_receivers, .. } = search.couplings;
    let cells = cells.len();
    let subbands = *subbands;
    let classes = has_receivers.iter().filter(|&&has| has).count() as f64;
    let weights = has_receivers.map(|has| f64::from(has) / classes);
    // The tree needs a node for its root.
    if subbands == 1 || subbands == cells || search.node_limit == Some(1) {
        return Ok(weights);
    }
    // The same for every seed, so that a network has one answer.
    let mut stream = Key::new(0).named("exact").stream();
    let mut best_partition = search.relaxation.partition.clone();
    let mut best = Bound { value: f64::MIN, weights };
    for _ in 0..=cells.pow(3) / CUBED_CELLS_PER_RESTART {
        if search.spent() >= WORK_SHARE {
            break;
        }
        let score = descend(search, best.weights)?;
        let partition = &mut search.relaxation.partition;
        if score.value >= best.value {
            best_partition.clone_from(partition);
            best = score;
        } else {
            partition.clone_from(&best_partition);
        }
        partition.reassign(
            &[(); PERTURBED_CELLS].map(|()| (stream.below(cells), stream.below(subbands))),
        );
    }
    Ok(best.weights)
}

/// Moves single cells and swaps pairs while that raises the score, which it returns.
fn descend(search: &mut Search<'_>, weights: ClassValues) -> Result<Bound> {
    let cells = search.couplings.cells.len();
    let subbands = search.couplings.subbands;
    let mut score = Bound { value: f64::MIN, weights };
    try_moves(search, &[], &mut score)?;
    loop {
        let before = score.value;
        for cell in 0..cells {
            for subband in 0..subbands {
                if search.relaxation.partition.subbands[cell] != subband {
                    try_moves(search, &[(cell, subband)], &mut score)?;
                }
            }
        }
        // Swaps are many, so they wait until no single move helps.
        if score.value != before {
            continue;
        }
        for cell in 0..cells {
            for other in 0..cell {
                let [here, there] = [cell, other].map(|k| search.relaxation.partition.subbands[k]);
                if here != there {
                    try_moves(search, &[(cell, there), (other, here)], &mut score)?;
                }
            }
        }
        if score.value == before {
            return Ok(score);
        }
    }
}

/// Puts cells on other sub-bands, and takes that back unless the score rises.
fn try_moves(search: &mut Search<'_>, moves: &[(usize, usize)], score: &mut Bound) -> Result<()> {
    if search.spent() >= WORK_SHARE {
        return Ok(());
    }
    let partition = &mut search.relaxation.partition;
    let old = partition.clone();
    partition.reassign(moves);
    let cells_on = |subband| partition.subbands.iter().filter(|&&each| each == subband).count();
    let largest_group =
        moves.first().map_or(0, |&(cell, to)| cells_on(to).max(cells_on(old.subbands[cell])));
    let columns = search.couplings.columns();
    search.relaxation.work +=
        (columns + 2 * largest_group * largest_group * columns / old.subbands.len()) as u64;

    let cutoff = score.value + MIN_RISE * score.value.abs();
    match search.visit(Bound::unknown(score.weights), cutoff, Tightening::Fully)? {
        Some(better) => {
            *score = better;
            search.try_mixed_plans();
        }
        None => search.relaxation.partition = old,
    }
    Ok(())
}
