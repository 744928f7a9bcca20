//! The choice among plans of equal D.
//!
//! D is set by one slot, and a choice that only matters to the other slot leaves it as it is. Such
//! choices go to the other slot's net power.

use super::partition::Partition;
use crate::Control;
use crate::error::Result;

/// Values of D that are this close, relatively, differ only by rounding.
const ROUNDING: f64 = 1e-12;
const MAX_SWEEPS: usize = 8;

/// Changes one sub-band or position at a time while that raises D, or keeps D and raises the other
/// slot's net power.
pub(super) fn break_ties(
    partition: &mut Partition<'_>,
    columns: &mut [usize],
    control: &Control,
) -> Result<()> {
    let couplings = partition.couplings;
    let start = partition.net_power(columns);
    let rank = |[slot1, slot2]: [f64; 2]| {
        let lesser = slot1.min(slot2);
        let tied = (lesser - start).abs() <= ROUNDING * start.abs();
        (if tied { start } else { lesser }, slot1.max(slot2))
    };
    let mut best = rank(partition.net_powers(columns));
    for _ in 0..MAX_SWEEPS {
        let before = best;
        let mut improves = |net_powers| {
            let better = rank(net_powers) > best;
            if better {
                best = rank(net_powers);
            }
            better
        };
        for cell in 0..couplings.cells.len() {
            control.check_cancelled()?;
            for subband in 0..couplings.subbands {
                let old = partition.subbands[cell];
                if subband != old {
                    partition.reassign(&[(cell, subband)]);
                    if !improves(partition.net_powers(columns)) {
                        partition.reassign(&[(cell, old)]);
                    }
                }
            }
        }
        for (index, uav) in couplings.uavs.iter().enumerate() {
            control.check_cancelled()?;
            for column in uav.columns.clone() {
                let old = std::mem::replace(&mut columns[index], column);
                if !improves(partition.net_powers(columns)) {
                    columns[index] = old;
                }
            }
        }
        if best == before {
            break;
        }
    }
    Ok(())
}
