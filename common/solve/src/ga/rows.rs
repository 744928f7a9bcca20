//! Numbers the rows of the fitness tables, and lists the rows that a chromosome puts on a sub-band.
//!
//! The interference at a receiver is a sum of table rows, one for each transmitter on its sub-band.
//! In slot 1 each base station has a row. In slot 2 each UAV has a row for each of its positions.
//! A base station always shares its sub-band with its UAVs, so its part in slot 2 is added into the
//! rows of its first UAV, which spares a row. A cell without UAVs has one row for its base station.

use aerocell_radio::{Model, Slot};
use fearless_simd::prelude::*;
use fearless_simd::u16x16;

use super::encoding::{Encoding, Gene, WORD_GENES, Word};
use crate::by_slot::BySlot;

/// Four row numbers. Lists are padded to a multiple of four with row 0, which holds only zeros, so
/// that the loops over them are short and their lengths easy to predict.
pub(super) type RowQuad = [u32; 4];

/// Which rows of the tables belong to which transmitters.
pub(super) struct RowIndex {
    /// By cell: its rows of slot 2. The first range includes the base station.
    pub(super) ranges: Vec<Vec<RowRange>>,
    /// The number of rows, with row 0.
    pub(super) row_count: BySlot<usize>,
    pub(super) subbands: Gene,
}

/// Rows of slot 2 of which a chromosome picks one: a UAV's, or the one of a cell without UAVs.
pub(super) struct RowRange {
    pub(super) uav: Option<usize>,
    /// The gene that picks the row.
    pub(super) position_gene: usize,
    first_row: u32,
}

/// A *group*: the cells that one chromosome puts on one sub-band. It says where their rows are in
/// the [`RowLists`].
#[derive(Clone, Copy, Default)]
pub(super) struct Group(BySlot<ListSlice>);

#[derive(Clone, Copy, Default)]
struct ListSlice {
    start: u32,
    len: u32,
}

/// The row numbers of many groups, back to back.
pub(super) struct RowLists {
    rows: BySlot<Vec<u32>>,
    ends: BySlot<usize>,
}

impl RowIndex {
    pub(super) fn new(model: &Model, encoding: &Encoding) -> Self {
        let network = model.network();
        let mut uavs_in_cell = vec![Vec::new(); network.base_stations.len()];
        for uav in 0..network.uavs.len() {
            uavs_in_cell[model.links().backhaul(uav).cell].push(uav);
        }
        let mut slot2_rows = 1;
        let mut range = |uav: Option<usize>| {
            let first_row = slot2_rows as u32;
            slot2_rows += encoding.candidates_of(uav).len();
            RowRange { uav, position_gene: encoding.position_gene(uav), first_row }
        };
        let ranges_of = |uavs: &Vec<usize>| {
            (0..uavs.len().max(1)).map(|index| range(uavs.get(index).copied())).collect()
        };
        let ranges: Vec<Vec<_>> = uavs_in_cell.iter().map(ranges_of).collect();
        Self {
            row_count: BySlot([ranges.len() + 1, slot2_rows]),
            ranges,
            subbands: network.settings.radio.subbands as Gene,
        }
    }

    /// Empty lists that can hold all groups of so many chromosomes.
    pub(super) fn lists(&self, chromosomes: usize) -> RowLists {
        let padding = 3 * self.ranges.len().min(self.subbands.into());
        let rows_each = [self.ranges.len(), self.ranges.iter().map(Vec::len).sum()];
        let rows = rows_each.map(|rows| vec![0; chromosomes * (rows + padding) + 4]);
        RowLists { rows: BySlot(rows), ends: BySlot::default() }
    }

    /// Appends the rows of a chromosome's group on one sub-band, and passes each of its cells to
    /// `each_cell`.
    #[inline(always)]
    pub(super) fn list_group<S: Simd>(
        &self,
        simd: S,
        chromosome: &[Word],
        subband: Gene,
        lists: &mut RowLists,
        mut each_cell: impl FnMut(usize),
    ) -> Group {
        let [slot1_rows, slot2_rows] = lists.rows.0.each_mut().map(Vec::as_mut_slice);
        let genes = chromosome.as_flattened();
        let [slot1_start, slot2_start] = lists.ends.0;
        let mut slot1_end = slot1_start;
        let mut slot2_end = slot2_start;
        let words = chromosome.iter().zip(self.ranges.chunks(WORD_GENES));
        for (index, (word, ranges_by_cell)) in words.enumerate() {
            let mut on_subband = matches(simd, word, subband);
            // The loop ends when no bit is left, or the bit is past the last cell.
            while let Some(ranges) = ranges_by_cell.get(on_subband.trailing_zeros() as usize) {
                let cell = index * WORD_GENES + on_subband.trailing_zeros() as usize;
                each_cell(cell);
                slot1_rows[slot1_end] = cell as u32 + 1;
                slot1_end += 1;
                for range in ranges {
                    slot2_rows[slot2_end] = range.first_row + u32::from(genes[range.position_gene]);
                    slot2_end += 1;
                }
                on_subband &= on_subband - 1;
            }
        }
        slot1_rows[slot1_end..slot1_end + 4].fill(0);
        slot2_rows[slot2_end..slot2_end + 4].fill(0);
        lists.ends = BySlot([slot1_end.next_multiple_of(4), slot2_end.next_multiple_of(4)]);
        let slice =
            |start: usize, end: usize| ListSlice { start: start as u32, len: (end - start) as u32 };
        Group(BySlot([slice(slot1_start, slot1_end), slice(slot2_start, slot2_end)]))
    }
}

/// A bit for each gene of a word that has this value.
#[inline(always)]
pub(super) fn matches<S: Simd>(simd: S, word: &Word, value: Gene) -> u64 {
    u16x16::from_slice(simd, word).simd_eq(value).to_bitmask()
}

impl RowLists {
    pub(super) fn clear(&mut self) {
        self.ends = BySlot::default();
    }

    /// A group's cells, in rising order.
    #[inline(always)]
    pub(super) fn cells(&self, Group(slices): Group) -> impl Iterator<Item = usize> {
        let ListSlice { start, len } = slices[Slot::First];
        self.rows[Slot::First][start as usize..][..len as usize].iter().map(|&row| row as usize - 1)
    }

    /// A group's rows in a slot.
    #[inline(always)]
    pub(super) fn rows(&self, Group(slices): Group, slot: Slot) -> &[RowQuad] {
        let start = slices[slot].start as usize;
        let len = slices[slot].len as usize;
        let (quads, _) = self.rows[slot][start..start + len + 3].as_chunks();
        quads
    }
}
