//! Caches the score of each group of cells.
//!
//! A child mostly has groups that its ancestors had already. A key holds the group's cells and
//! their UAVs' positions in full, so a hit is never false.

use fearless_simd::prelude::*;

use crate::ga::encoding::{Encoding, Gene, WORD_GENES, Word};
use crate::ga::rows::{RowIndex, matches};

/// 8,192 entries of 32 bytes fit a second-level cache.
const ENTRY_BITS: u32 = 13;

/// The bits of a key above these hold the cache's version, so that clearing it is one addition.
const GROUP_BITS: u32 = 116;

/// For each half of a word, and each subset of that half's eight cells: a mask of their fields.
type FieldMasks = [[u128; 256]; 2];

/// Packs groups into keys. Each cell has a field of bits: a 1, then its UAVs' positions. A
/// group's key is the fields of its cells, with zeros in those of all other cells.
pub(super) struct KeyLayout {
    /// The first bit of every field.
    presence_bits: u128,
    /// For each 64-bit half of a key: the position genes in it, each with its first bit.
    positions: [Vec<(usize, u32)>; 2],
    /// By word of the chromosome.
    masks: Vec<FieldMasks>,
}

/// A direct-mapped cache of a score for each link class; empty if the network has no key layout.
pub(super) struct GroupCache {
    entries: Vec<Entry>,
    version: u128,
}

/// Aligned, so that it lies in one cache line.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Entry {
    key: u128,
    score: [f32; 4],
}

impl KeyLayout {
    /// None if the keys would be too long. In such large networks a group hardly ever recurs.
    pub(super) fn new(row_index: &RowIndex, encoding: &Encoding) -> Option<Self> {
        let mut layout =
            Self { presence_bits: 0, positions: Default::default(), masks: Vec::new() };
        let mut end = 0;
        for (cell, ranges) in row_index.ranges.iter().enumerate() {
            let start = end;
            end += 1;
            for gene in ranges.iter().map(|range| range.position_gene) {
                let bits =
                    encoding.alleles.get(gene).map_or(0, |count| count.next_power_of_two().ilog2());
                if bits > 0 {
                    // No gene straddles the two halves.
                    let first = if end < 64 && end + bits > 64 { 64 } else { end };
                    layout.positions[usize::from(first >= 64)].push((gene, first % 64));
                    end = first + bits;
                }
            }
            if end > GROUP_BITS {
                return None;
            }
            layout.presence_bits |= 1 << start;
            layout.masks.resize(cell / WORD_GENES + 1, [[0; 256]; 2]);
            let sets = layout.masks.as_flattened_mut()[cell / 8].iter_mut().enumerate();
            for (_, bits) in sets.filter(|(set, _)| set >> (cell % 8) & 1 == 1) {
                *bits |= (1 << end) - (1 << start);
            }
        }
        Some(layout)
    }

    /// The fields of all cells.
    #[inline(always)]
    fn all_fields(&self, genes: &[Gene]) -> u128 {
        let half = |positions: &[(usize, u32)]| {
            u128::from(
                positions
                    .iter()
                    .fold(0, |key, &(gene, first)| key | u64::from(genes[gene]) << first),
            )
        };
        let [low, high] = &self.positions;
        self.presence_bits | half(low) | half(high) << 64
    }
}

impl GroupCache {
    pub(super) fn new(layout: Option<&KeyLayout>) -> Self {
        let entries = vec![Entry::default(); layout.map_or(0, |_| 1 << ENTRY_BITS)];
        Self { entries, version: 1 << GROUP_BITS }
    }

    pub(super) fn clear(&mut self) {
        self.version = self.version.wrapping_add(1 << GROUP_BITS);
        if self.version == 0 {
            self.entries.fill(Entry::default());
            self.version = 1 << GROUP_BITS;
        }
    }

    /// Writes the key of each of a chromosome's sub-bands.
    #[inline(always)]
    pub(super) fn write_keys<S: Simd>(
        &self,
        simd: S,
        layout: &KeyLayout,
        chromosome: &[Word],
        group_keys: &mut [u128],
    ) {
        let all_fields = layout.all_fields(chromosome.as_flattened());
        let version = self.version;
        let first_word = &chromosome[0];
        let first_masks = &layout.masks[0];
        for (subband, key) in (0..).zip(&mut *group_keys) {
            *key = all_fields & mask_of_group(simd, subband, first_word, first_masks) | version;
        }
        for (word, masks) in chromosome[1..].iter().zip(&layout.masks[1..]) {
            for (subband, key) in (0..).zip(&mut *group_keys) {
                *key |= all_fields & mask_of_group(simd, subband, word, masks);
            }
        }
    }

    /// Writes the score of each key, lists the indices of the misses, and counts those. The look-ups
    /// have no branch, so that the processor can load many entries at once.
    #[inline(always)]
    pub(super) fn look_up(
        &self,
        keys: &[u128],
        scores: &mut [[f32; 4]],
        missed: &mut [u32],
    ) -> usize {
        let entries = &self.entries[..1 << ENTRY_BITS];
        let mut count = 0;
        for (first, (keys, scores)) in
            (0..).step_by(64).zip(keys.chunks(64).zip(scores.chunks_mut(64)))
        {
            let mut misses = 0u64;
            for (&key, score) in keys.iter().zip(scores).rev() {
                let entry = &entries[entry_index(key)];
                *score = entry.score;
                misses = misses * 2 + u64::from(entry.key != key);
            }
            while misses != 0 {
                missed[count] = first + misses.trailing_zeros();
                count += 1;
                misses &= misses - 1;
            }
        }
        count
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, key: u128, score: [f32; 4]) {
        if let Some(entry) = self.entries.get_mut(entry_index(key)) {
            *entry = Entry { key, score };
        }
    }
}

#[inline(always)]
fn mask_of_group<S: Simd>(simd: S, subband: Gene, word: &Word, [low, high]: &FieldMasks) -> u128 {
    let [first, second, ..] = matches(simd, word, subband).to_le_bytes();
    low[usize::from(first)] | high[usize::from(second)]
}

/// Multiplicative hashing by the golden ratio (Knuth).
#[inline(always)]
fn entry_index(key: u128) -> usize {
    let folded = (key as u64).wrapping_add((key >> 64) as u64);
    (folded.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - ENTRY_BITS)) as usize
}
