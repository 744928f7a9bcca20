//! The coefficients of the LP for one *partition* of the cells into sub-bands.

use aerocell_radio::{Placement, Slot};

use super::couplings::{BS_UAV, BS_USER_SLOT1, Cell, ClassValues, Couplings, add};
use crate::lp::two_row::row_classes;

/// The sub-band of a cell that has none yet.
pub(super) const UNDECIDED: usize = usize::MAX;

/// Each cell's sub-band, and each column's effects summed over the cells on its sub-band.
#[derive(Clone)]
pub(super) struct Partition<'a> {
    pub(super) couplings: &'a Couplings,
    pub(super) subbands: Vec<usize>,
    /// By column of the [`Couplings`].
    pub(super) entries: Vec<ClassValues>,
}

impl<'a> Partition<'a> {
    pub(super) fn new(couplings: &'a Couplings, subbands: Vec<usize>) -> Self {
        let mut partition =
            Self { couplings, subbands, entries: vec![[0.0; 4]; couplings.columns()] };
        (0..couplings.subbands).for_each(|subband| partition.refresh(subband));
        partition
    }

    /// Puts cells on other sub-bands.
    pub(super) fn reassign(&mut self, moves: &[(usize, usize)]) {
        let mut touched = Vec::with_capacity(2 * moves.len());
        for &(cell, subband) in moves {
            touched.extend([std::mem::replace(&mut self.subbands[cell], subband), subband]);
        }
        touched.sort_unstable();
        touched.dedup();
        touched.into_iter().for_each(|subband| self.refresh(subband));
    }

    /// Sums in full again, since subtracting a strong interferer would leave its rounding error behind.
    fn refresh(&mut self, subband: usize) {
        let cells_on: Vec<usize> =
            (0..self.subbands.len()).filter(|&cell| self.subbands[cell] == subband).collect();
        for cell in cells_on.iter().map(|&cell| &self.couplings.cells[cell]) {
            let columns = cell.station()..cell.columns.end;
            let entries = &mut self.entries[columns.clone()];
            entries.fill([0.0; 4]);
            for &other in &cells_on {
                let effects = &self.couplings.effects[other][columns.clone()];
                entries.iter_mut().zip(effects).for_each(|(sum, &effect)| *sum = add(*sum, effect));
            }
        }
    }

    /// Whether two cells are known to be on one sub-band.
    #[inline]
    pub(super) fn share_subband(&self, cell: usize, other: usize) -> bool {
        cell == other
            || (self.subbands[cell] == self.subbands[other] && self.subbands[cell] != UNDECIDED)
    }

    /// The LP's optimum in each slot, with each UAV at the given column.
    pub(super) fn net_powers(&self, columns: &[usize]) -> [f64; 2] {
        let Couplings { has_receivers, noise_terms, feasible, .. } = self.couplings;
        Slot::BOTH.map(|slot| {
            let classes = row_classes(slot, |class| has_receivers[class as usize]);
            let [first, second] = classes.map(|class| self.row(class as usize, columns));
            feasible[slot].best([&first, &second], classes.map(|class| noise_terms[class as usize]))
        })
    }

    /// A class's net power per watt of each transmitter in its slot.
    fn row(&self, class: usize, columns: &[usize]) -> Vec<f64> {
        let Couplings { cells, uavs, backhaul_per_watt, subbands, .. } = self.couplings;
        if class == BS_UAV {
            let mut columns_on = vec![Vec::new(); *subbands];
            for (uav, &column) in uavs.iter().zip(columns) {
                columns_on[self.subbands[uav.cell]].push(column);
            }
            return backhaul_per_watt
                .iter()
                .zip(&self.subbands)
                .map(|(per_watt, &subband)| columns_on[subband].iter().map(|&c| per_watt[c]).sum())
                .collect();
        }
        let uav_columns = if class == BS_USER_SLOT1 { &[] } else { columns };
        let transmitters = cells.iter().map(Cell::station).chain(uav_columns.iter().copied());
        transmitters.map(|column| self.entries[column][class]).collect()
    }

    /// D, with each UAV at the given column.
    pub(super) fn net_power(&self, columns: &[usize]) -> f64 {
        let [slot1, slot2] = self.net_powers(columns);
        slot1.min(slot2)
    }

    pub(super) fn placement(&self, columns: &[usize]) -> Placement {
        let uavs = self.couplings.uavs.iter().zip(columns);
        Placement::new(self.subbands.clone(), uavs.map(|(uav, c)| c - uav.columns.start).collect())
    }
}
