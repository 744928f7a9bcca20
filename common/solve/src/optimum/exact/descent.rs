//! The first good plan, by iterated local search over partitions.
//!
//! A partition is scored by its bound, which is close to its best D and needs no search over
//! positions.

use aerocell_radio::Key;

use super::Search;
use super::relaxation::{Bound, Effort};
use crate::error::Result;
use crate::optimum::couplings::{Couplings, Point};

/// The share of the limit that this search may use.
const SHARE: f64 = 0.5;
/// A rise that is smaller than this share is no reason to go on.
const MIN_RISE: f64 = 1e-7;
/// The cells that a kick moves.
const KICK: usize = 3;
/// Small networks need few kicks, since their trees are small too.
const CUBED_CELLS_PER_KICK: usize = 128;

/// Improves the best plan, and returns the weights that bound its partition.
pub(super) fn improve(search: &mut Search<'_>) -> Result<Point> {
    let Couplings { cells, subbands, present, .. } = search.couplings;
    let cells = cells.len();
    let subbands = *subbands;
    let classes = present.iter().filter(|&&present| present).count() as f64;
    let weights = present.map(|present| f64::from(present) / classes);
    // The tree needs a node for its root.
    if subbands == 1 || subbands == cells || search.node_limit == Some(1) {
        return Ok(weights);
    }
    // The same for every seed, so that a network has one answer.
    let mut stream = Key::new(0).named("exact").stream();
    let mut best = (search.relaxation.sharing.clone(), Bound { value: f64::MIN, weights });
    for _ in 0..=cells.pow(3) / CUBED_CELLS_PER_KICK {
        if search.spent() >= SHARE {
            break;
        }
        let score = descend(search, best.1.weights)?;
        let sharing = &mut search.relaxation.sharing;
        if score.value >= best.1.value {
            best = (sharing.clone(), score);
        } else {
            sharing.clone_from(&best.0);
        }
        sharing.reassign(&[(); KICK].map(|()| (stream.below(cells), stream.below(subbands))));
    }
    Ok(best.1.weights)
}

/// Moves single cells and swaps pairs while that raises the score, which it returns.
fn descend(search: &mut Search<'_>, weights: Point) -> Result<Bound> {
    let cells = search.couplings.cells.len();
    let subbands = search.couplings.subbands;
    let mut score = Bound { value: f64::MIN, weights };
    try_moves(search, &[], &mut score)?;
    loop {
        let before = score.value;
        for cell in 0..cells {
            for subband in 0..subbands {
                if search.relaxation.sharing.subbands[cell] != subband {
                    try_moves(search, &[(cell, subband)], &mut score)?;
                }
            }
        }
        // Swaps are many, so they wait until no single move helps.
        for cell in 0..if score.value == before { cells } else { 0 } {
            for other in 0..cell {
                let [here, there] = [cell, other].map(|k| search.relaxation.sharing.subbands[k]);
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
    if search.spent() >= SHARE {
        return Ok(());
    }
    let sharing = &mut search.relaxation.sharing;
    let old = sharing.clone();
    sharing.reassign(moves);
    let members = |subband| sharing.subbands.iter().filter(|&&each| each == subband).count();
    let crowd = moves.first().map_or(0, |&(cell, to)| members(to).max(members(old.subbands[cell])));
    let columns = search.couplings.columns();
    search.relaxation.work += (columns + 2 * crowd * crowd * columns / old.subbands.len()) as u64;

    let cutoff = score.value + MIN_RISE * score.value.abs();
    match search.visit(Bound::unknown(score.weights), cutoff, Effort::Minimise)? {
        Some(better) => {
            *score = better;
            search.try_mixed_plans();
        }
        None => search.relaxation.sharing = old,
    }
    Ok(())
}
