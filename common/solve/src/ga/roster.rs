//! Which transmitters share a sub-band, as lists of table rows.
//!
//! A receiver's interference is a sum of table rows. In slot 1 a row is a base station. In slot 2
//! it is a UAV at one position, and a cell's base station rides in the rows of its first UAV.

use aerocell_radio::{Model, Slot};
use fearless_simd::prelude::*;
use fearless_simd::u16x16;

use super::genome::{Gene, Genome, WORD_GENES, Word};

/// Four rows. Lists are padded to whole quads with row 0, which is silent, so that the loops over
/// them are short and their lengths easy to predict.
pub(super) type Quad = [u32; 4];

/// Everything that sends.
pub(super) struct Roster {
    /// By cell. The first sender of a cell includes its base station.
    pub(super) senders: Vec<Vec<Sender>>,
    /// The number of rows in each slot, the silent one included.
    pub(super) rows: [usize; 2],
    pub(super) subbands: Gene,
}

/// A base station, a UAV, or one of each.
pub(super) struct Sender {
    pub(super) uav: Option<usize>,
    pub(super) position_gene: usize,
    /// In slot 2.
    first_row: u32,
}

/// The cells on one sub-band under one chromosome: for each slot, its first row in the [`Lists`]
/// and its number of rows.
#[derive(Clone, Copy, Default)]
pub(super) struct Group([[u32; 2]; 2]);

/// The rows of many groups, back to back, for each slot.
pub(super) struct Lists {
    rows: [Vec<u32>; 2],
    ends: [usize; 2],
}

impl Roster {
    pub(super) fn new(model: &Model, genome: &Genome) -> Self {
        let network = model.network();
        let mut uavs_in_cell = vec![Vec::new(); network.base_stations.len()];
        for uav in 0..network.uavs.len() {
            uavs_in_cell[model.links().backhaul(uav).cell].push(uav);
        }
        let mut rows = 1;
        let mut sender = |uav: Option<usize>| {
            let first_row = rows as u32;
            rows += genome.candidates_of(uav).len();
            Sender { uav, position_gene: genome.position_gene(uav), first_row }
        };
        let senders: Vec<Vec<_>> = (uavs_in_cell.iter())
            .map(|uavs| {
                (0..uavs.len().max(1)).map(|index| sender(uavs.get(index).copied())).collect()
            })
            .collect();
        Self {
            rows: [senders.len() + 1, rows],
            senders,
            subbands: network.settings.radio.subbands as Gene,
        }
    }

    /// Room for all groups of so many chromosomes.
    pub(super) fn lists(&self, chromosomes: usize) -> Lists {
        let padding = 3 * self.senders.len().min(self.subbands.into());
        let most = [self.senders.len(), self.senders.iter().map(Vec::len).sum()];
        Lists { rows: most.map(|rows| vec![0; chromosomes * (rows + padding) + 4]), ends: [0; 2] }
    }

    /// Lists the cells and senders on a sub-band.
    #[inline(always)]
    pub(super) fn gather<S: Simd>(
        &self,
        simd: S,
        chromosome: &[Word],
        subband: Gene,
        lists: &mut Lists,
        mut each_cell: impl FnMut(usize),
    ) -> Group {
        let [first, second] = &mut lists.rows;
        let starts = lists.ends;
        let first = &mut first[..];
        let second = &mut second[..];
        let genes = chromosome.as_flattened();
        let [mut cells, mut senders] = starts;
        for (index, (word, roster)) in
            chromosome.iter().zip(self.senders.chunks(WORD_GENES)).enumerate()
        {
            let mut members = matches(simd, word, subband);
            while let Some(in_cell) = roster.get(members.trailing_zeros() as usize) {
                let cell = index * WORD_GENES + members.trailing_zeros() as usize;
                each_cell(cell);
                first[cells] = cell as u32 + 1;
                cells += 1;
                for sender in in_cell {
                    second[senders] = sender.first_row + u32::from(genes[sender.position_gene]);
                    senders += 1;
                }
                members &= members - 1;
            }
        }
        first[cells..cells + 4].fill(0);
        second[senders..senders + 4].fill(0);
        lists.ends = [cells.next_multiple_of(4), senders.next_multiple_of(4)];
        let span = |start: usize, end: usize| [start as u32, (end - start) as u32];
        Group([span(starts[0], cells), span(starts[1], senders)])
    }
}

/// A bit for each gene of a word that has this value.
#[inline(always)]
pub(super) fn matches<S: Simd>(simd: S, word: &Word, value: Gene) -> u64 {
    u16x16::from_slice(simd, word).simd_eq(value).to_bitmask()
}

impl Lists {
    pub(super) fn clear(&mut self) {
        self.ends = [0; 2];
    }

    /// A group's cells, in rising order.
    #[inline(always)]
    pub(super) fn cells(&self, group: Group) -> impl Iterator<Item = usize> {
        let [start, count] = group.0[0];
        self.rows[0][start as usize..][..count as usize].iter().map(|&row| row as usize - 1)
    }

    /// A group's rows that are on in a slot.
    #[inline(always)]
    pub(super) fn rows(&self, group: Group, slot: Slot) -> &[Quad] {
        let [start, count] = group.0[slot as usize].map(|number| number as usize);
        self.rows[slot as usize][start..start + count + 3].as_chunks().0
    }
}
