//! Remembers what each group of cells scored.
//!
//! Sub-bands do not disturb each other, and a child mostly joins groups that its ancestors had
//! already. A key spells out the group's cells and positions in full, so a hit is never false.

use fearless_simd::prelude::*;

use crate::ga::genome::{Gene, Genome, WORD_GENES, Word};
use crate::ga::roster::{Roster, matches};

/// 8,192 entries of 32 bytes fit a second-level cache.
const ENTRY_BITS: u32 = 13;

/// The bits of a key above these count how often the memo was told to forget.
const GROUP_BITS: u32 = 116;

/// By half of a word, and by set of that half's eight cells: the bits of those cells' fields.
type Fields = [[u128; 256]; 2];

/// Packs groups into keys. Each cell has a field: a bit that is set, then its UAVs' positions.
pub(super) struct Keys {
    /// The first bit of every field.
    marks: u128,
    /// For each half of a key: its position genes, and their first bits.
    places: [Vec<(usize, u32)>; 2],
    /// By word of the chromosome.
    fields: Vec<Fields>,
}

/// A direct-mapped cache of a number for each link class; empty for a network without keys.
pub(super) struct Memo {
    entries: Vec<Entry>,
    stamp: u128,
}

/// Aligned, so that it lies in one cache line.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Entry {
    key: u128,
    score: [f32; 4],
}

impl Keys {
    /// None if the keys would be too long. Groups of such networks hardly ever come back.
    pub(super) fn new(roster: &Roster, genome: &Genome) -> Option<Self> {
        let mut keys = Self { marks: 0, places: Default::default(), fields: Vec::new() };
        let mut end = 0;
        for (cell, senders) in roster.senders.iter().enumerate() {
            let start = end;
            end += 1;
            for gene in senders.iter().map(|sender| sender.position_gene) {
                let bits =
                    genome.alleles.get(gene).map_or(0, |count| count.next_power_of_two().ilog2());
                if bits > 0 {
                    // No gene straddles the two halves.
                    let first = if end < 64 && end + bits > 64 { 64 } else { end };
                    keys.places[usize::from(first >= 64)].push((gene, first % 64));
                    end = first + bits;
                }
            }
            if end > GROUP_BITS {
                return None;
            }
            keys.marks |= 1 << start;
            keys.fields.resize(cell / WORD_GENES + 1, [[0; 256]; 2]);
            let sets = keys.fields.as_flattened_mut()[cell / 8].iter_mut().enumerate();
            for (_, bits) in sets.filter(|(set, _)| set >> (cell % 8) & 1 == 1) {
                *bits |= (1 << end) - (1 << start);
            }
        }
        Some(keys)
    }

    /// The fields of all cells.
    #[inline(always)]
    fn whole(&self, genes: &[Gene]) -> u128 {
        let half = |places: &[(usize, u32)]| {
            u128::from(
                places.iter().fold(0, |key, &(gene, first)| key | u64::from(genes[gene]) << first),
            )
        };
        self.marks | half(&self.places[0]) | half(&self.places[1]) << 64
    }
}

impl Memo {
    pub(super) fn new(keys: Option<&Keys>) -> Self {
        let entries = vec![Entry::default(); keys.map_or(0, |_| 1 << ENTRY_BITS)];
        Self { entries, stamp: 1 << GROUP_BITS }
    }

    pub(super) fn forget(&mut self) {
        self.stamp = self.stamp.wrapping_add(1 << GROUP_BITS);
        if self.stamp == 0 {
            self.entries.fill(Entry::default());
            self.stamp = 1 << GROUP_BITS;
        }
    }

    /// Writes the key of each of a chromosome's sub-bands.
    #[inline(always)]
    pub(super) fn spell<S: Simd>(
        &self,
        simd: S,
        keys: &Keys,
        chromosome: &[Word],
        spelt: &mut [u128],
    ) {
        let whole = keys.whole(chromosome.as_flattened());
        let stamp = self.stamp;
        let first_word = &chromosome[0];
        let first_fields = &keys.fields[0];
        for (subband, key) in (0..).zip(&mut *spelt) {
            *key = whole & fields_on(simd, subband, first_word, first_fields) | stamp;
        }
        for (word, fields) in chromosome[1..].iter().zip(&keys.fields[1..]) {
            for (subband, key) in (0..).zip(&mut *spelt) {
                *key |= whole & fields_on(simd, subband, word, fields);
            }
        }
    }

    /// Writes the score of each key, lists the indices of the unknown ones, and counts those. The
    /// look-ups have no branch, so that many entries are on their way from the cache at once.
    #[inline(always)]
    pub(super) fn recall(
        &self,
        keys: &[u128],
        scores: &mut [[f32; 4]],
        unknown: &mut [u32],
    ) -> usize {
        let entries = &self.entries[..1 << ENTRY_BITS];
        let mut count = 0;
        for (first, (keys, scores)) in
            (0..).step_by(64).zip(keys.chunks(64).zip(scores.chunks_mut(64)))
        {
            let mut misses = 0u64;
            for (&key, score) in keys.iter().zip(scores).rev() {
                let entry = &entries[slot_of(key)];
                *score = entry.score;
                misses = misses * 2 + u64::from(entry.key != key);
            }
            while misses != 0 {
                unknown[count] = first + misses.trailing_zeros();
                count += 1;
                misses &= misses - 1;
            }
        }
        count
    }

    #[inline(always)]
    pub(super) fn keep(&mut self, key: u128, score: [f32; 4]) {
        if let Some(entry) = self.entries.get_mut(slot_of(key)) {
            *entry = Entry { key, score };
        }
    }
}

#[inline(always)]
fn fields_on<S: Simd>(simd: S, subband: Gene, word: &Word, [low, high]: &Fields) -> u128 {
    let [first, second, ..] = matches(simd, word, subband).to_le_bytes();
    low[usize::from(first)] | high[usize::from(second)]
}

/// Multiplicative hashing by the golden ratio (Knuth).
#[inline(always)]
fn slot_of(key: u128) -> usize {
    let folded = (key as u64).wrapping_add((key >> 64) as u64);
    (folded.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - ENTRY_BITS)) as usize
}
