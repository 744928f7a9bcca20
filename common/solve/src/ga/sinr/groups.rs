//! Scores the groups of a batch of chromosomes: from the cache, or else block by block.
//!
//! The outer loop is over blocks, and the inner one over the groups that contain the block's cell.
//! That keeps a block's table in the processor's cache, and gives loops of predictable length.

use aerocell_radio::Slot;
use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::block::Block;
use super::cache::GroupCache;
use super::tables::Tables;
use crate::Control;
use crate::error::Result;
use crate::ga::encoding::Gene;
use crate::ga::fitness::{BATCH, Batch};
use crate::ga::rows::{Group, RowLists};
use crate::simd::LANES;

/// How the SINRs of a group's links are reduced to one number for each class.
pub(super) trait Reduction {
    /// The result for no links.
    const EMPTY: f32;

    /// What each link contributes, lane by lane.
    fn terms<S: Simd>(simd: S, sinrs: f32x8<S>) -> f32x8<S>;

    /// Combines a block's terms with the results so far, lane by lane.
    fn add<S: Simd>(partial: f32x8<S>, terms: f32x8<S>, shares: f32x8<S>) -> f32x8<S>;

    /// Combines the lanes.
    fn total<S: Simd>(partial: f32x8<S>) -> f32;
}

/// One thread's cache and buffers. A *miss* is a group of the batch that the cache does not hold.
pub(in crate::ga) struct GroupScorer {
    pub(super) cache: GroupCache,
    /// By chromosome and sub-band: the group's score in each class.
    scores: Vec<[f32; 4]>,
    /// In the same order: the group's key in the cache.
    keys: Vec<u128>,
    /// By miss: its index in `scores`.
    misses: Vec<u32>,
    /// By miss: where its rows are in `lists`.
    groups: Vec<Group>,
    lists: RowLists,
    /// By cell: the misses that contain it, and how many they are.
    misses_of_cell: Vec<[Miss; BATCH]>,
    miss_counts: Vec<usize>,
    /// By miss: the reduction of one class so far.
    partials: Vec<[f32; LANES]>,
    /// One block's links in all its groups, packed without gaps so that every lane is used.
    packed: Vec<[f32; LANES]>,
}

#[derive(Clone, Copy, Default)]
struct Miss {
    index: u32,
    chromosome: u32,
}

impl GroupScorer {
    pub(super) fn new(Tables { row_index, keys, .. }: &Tables) -> Self {
        let groups = BATCH * usize::from(row_index.subbands);
        let cells = row_index.ranges.len();
        Self {
            cache: GroupCache::new(keys.as_ref()),
            scores: vec![[0.0; 4]; groups],
            keys: vec![0; groups],
            misses: vec![0; groups],
            groups: vec![Group::default(); groups],
            lists: row_index.lists(BATCH),
            misses_of_cell: vec![[Miss::default(); BATCH]; cells],
            miss_counts: vec![0; cells],
            partials: vec![[0.0; LANES]; groups],
            packed: vec![[0.0; LANES]; BATCH],
        }
    }

    /// For each chromosome, the scores of its groups. A class counts only the links of the first
    /// `cells_covered` cells.
    #[inline(always)]
    pub(super) fn score<S: Simd, R: Reduction>(
        &mut self,
        simd: S,
        tables: &Tables,
        cells_covered: [usize; 4],
        batch: &Batch<'_>,
        control: &Control,
    ) -> Result<std::slice::ChunksExact<'_, [f32; 4]>> {
        let miss_count = self.look_up(simd, tables, batch);
        let mut genes = [&[][..]; BATCH];
        for (index, genes) in genes[..batch.scores.len()].iter_mut().enumerate() {
            *genes = batch.chromosome(index).as_flattened();
        }
        self.list_misses(simd, tables, batch, miss_count);
        for (index, covered) in cells_covered.into_iter().enumerate() {
            self.partials[..miss_count].fill([R::EMPTY; LANES]);
            for cell in 0..covered {
                control.check_cancelled()?;
                let class = &tables.classes[index];
                for block in &class.blocks[cell] {
                    self.add_block::<S, R>(simd, block, cell, class.kind.slot(), &genes);
                }
            }
            for (&group, partial) in self.misses[..miss_count].iter().zip(&self.partials) {
                self.scores[group as usize][index] = R::total(f32x8::from_slice(simd, partial));
            }
        }
        for &group in &self.misses[..miss_count] {
            self.cache.insert(self.keys[group as usize], self.scores[group as usize]);
        }
        Ok(self.scores.chunks_exact(tables.row_index.subbands.into()))
    }

    /// Takes the known scores from the cache, and returns the number of misses.
    #[inline(always)]
    fn look_up<S: Simd>(&mut self, simd: S, tables: &Tables, batch: &Batch<'_>) -> usize {
        let subbands = usize::from(tables.row_index.subbands);
        let count = batch.scores.len() * subbands;
        let Some(layout) = &tables.keys else {
            self.misses.iter_mut().zip(0..).for_each(|(miss, group)| *miss = group);
            return count;
        };
        for (index, keys) in self.keys[..count].chunks_exact_mut(subbands).enumerate() {
            self.cache.write_keys(simd, layout, batch.chromosome(index), keys);
        }
        self.cache.look_up(&self.keys[..count], &mut self.scores, &mut self.misses)
    }

    /// Lists the rows of each miss, and the misses of each cell.
    #[inline(always)]
    fn list_misses<S: Simd>(&mut self, simd: S, tables: &Tables, batch: &Batch<'_>, count: usize) {
        let misses_of_cell = &mut self.misses_of_cell[..];
        let counts = &mut self.miss_counts[..];
        let subbands = u32::from(tables.row_index.subbands);
        // Multiplying by this and shifting divides by `subbands`, exactly while the number of groups
        // times `subbands` stays under 2^24.
        let reciprocal = (1u64 << 24) / u64::from(subbands) + 1;
        counts.fill(0);
        self.lists.clear();
        for (index, group) in (0..).zip(&self.misses[..count]) {
            let miss = Miss { index, chromosome: ((u64::from(*group) * reciprocal) >> 24) as u32 };
            let subband = (group - miss.chromosome * subbands) as Gene;
            let chromosome = batch.chromosome(miss.chromosome as usize);
            self.groups[index as usize] =
                tables.row_index.list_group(simd, chromosome, subband, &mut self.lists, |cell| {
                    misses_of_cell[cell][counts[cell]] = miss;
                    counts[cell] += 1;
                });
        }
    }

    /// Adds a block's links to every miss that contains its cell.
    #[inline(always)]
    fn add_block<S: Simd, R: Reduction>(
        &mut self,
        simd: S,
        block: &Block,
        cell: usize,
        slot: Slot,
        genes: &[&[Gene]; BATCH],
    ) {
        let reader = block.reader();
        let width = usize::from(block.width);
        let misses = &self.misses_of_cell[cell][..self.miss_counts[cell]];
        let packed = &mut self.packed[..];
        let groups = &self.groups[..];
        let partials = &mut self.partials[..];
        for (index, miss) in misses.iter().enumerate() {
            let rows = self.lists.rows(groups[miss.index as usize], slot);
            let sinrs = reader.sinrs(simd, genes[miss.chromosome as usize], rows);
            sinrs.store_slice(&mut packed.as_flattened_mut()[index * width..][..LANES]);
        }
        for sinrs in &mut packed[..(misses.len() * width).div_ceil(LANES)] {
            R::terms(simd, f32x8::from_slice(simd, sinrs)).store_slice(sinrs);
        }
        let shares = f32x8::from_slice(simd, &block.shares);
        let has_link = shares.simd_gt(0.0);
        let empty = f32x8::splat(simd, R::EMPTY);
        for (index, miss) in misses.iter().enumerate() {
            let terms = f32x8::from_slice(simd, &packed.as_flattened()[index * width..][..LANES]);
            let partial = &mut partials[miss.index as usize];
            let before = f32x8::from_slice(simd, partial);
            R::add(before, has_link.select(terms, empty), shares).store_slice(partial);
        }
    }
}
