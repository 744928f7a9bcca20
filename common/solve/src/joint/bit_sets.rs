//! A set of indices for each sub-band.

use std::ops::Range;

/// One set of indices for each sub-band, as bits: cheap to change, and always in rising order.
pub(super) struct BitSets {
    words: Vec<u64>,
    words_per_set: usize,
}

impl BitSets {
    pub(super) fn new(subbands: usize, indices: usize) -> Self {
        let words_per_set = indices.div_ceil(64).max(1);
        Self { words: vec![0; subbands * words_per_set], words_per_set }
    }

    /// Adds the indices that are missing from a set, and removes those that are in it.
    #[inline]
    pub(super) fn toggle(&mut self, subband: usize, indices: Range<usize>) {
        for index in indices {
            self.words[subband * self.words_per_set + index / 64] ^= 1 << (index % 64);
        }
    }

    #[inline(always)]
    pub(super) fn of(&self, subband: usize) -> Indices<'_> {
        let words = &self.words[subband * self.words_per_set..][..self.words_per_set];
        Indices { bits: words[0], first: 0, rest: &words[1..] }
    }
}

/// The indices in one set, in rising order.
pub(super) struct Indices<'a> {
    bits: u64,
    first: usize,
    rest: &'a [u64],
}

impl Iterator for Indices<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.bits == 0 {
            (self.bits, self.rest) = self.rest.split_first().map(|(&bits, rest)| (bits, rest))?;
            self.first += 64;
        }
        let index = self.first + self.bits.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        Some(index)
    }
}
