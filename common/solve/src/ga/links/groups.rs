//! Scores the groups of a batch of chromosomes: from the memo, or else block by block.
//!
//! Taking one block through all groups that need it keeps its table in the cache, and makes loops
//! whose lengths the processor can predict.

use aerocell_radio::Slot;
use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::block::Block;
use super::memo::Memo;
use super::tables::Tables;
use crate::Control;
use crate::error::Result;
use crate::ga::fitness::{BATCH, Batch};
use crate::ga::genome::Gene;
use crate::ga::roster::{Group, Lists};
use crate::ga::simd::LANES;

/// How the SINRs of a group's links make one number for each class.
pub(super) trait Tally {
    /// The number for no links.
    const EMPTY: f32;

    /// What each link brings, lane by lane.
    fn terms<S: Simd>(simd: S, sinrs: f32x8<S>) -> f32x8<S>;

    fn add<S: Simd>(lanes: f32x8<S>, terms: f32x8<S>, shares: f32x8<S>) -> f32x8<S>;

    fn total<S: Simd>(lanes: f32x8<S>) -> f32;
}

/// One thread's memo and buffers.
pub(in crate::ga) struct Groups {
    pub(super) memo: Memo,
    /// By chromosome and sub-band.
    scores: Vec<[f32; 4]>,
    keys: Vec<u128>,
    /// The unknown groups, as indices of `scores`.
    places: Vec<u32>,
    /// By unknown group.
    groups: Vec<Group>,
    lists: Lists,
    /// By cell: the unknown groups that it is in.
    visits: Vec<[Visit; BATCH]>,
    visit_counts: Vec<usize>,
    /// By unknown group: the tally of one class so far.
    lanes: Vec<[f32; LANES]>,
    /// One block's links in all its groups, without gaps, so that no lane idles.
    links: Vec<[f32; LANES]>,
}

#[derive(Clone, Copy, Default)]
struct Visit {
    unknown: u32,
    chromosome: u32,
}

impl Groups {
    pub(super) fn new(Tables { roster, keys, .. }: &Tables) -> Self {
        let groups = BATCH * usize::from(roster.subbands);
        let cells = roster.senders.len();
        Self {
            memo: Memo::new(keys.as_ref()),
            scores: vec![[0.0; 4]; groups],
            keys: vec![0; groups],
            places: vec![0; groups],
            groups: vec![Group::default(); groups],
            lists: roster.lists(BATCH),
            visits: vec![[Visit::default(); BATCH]; cells],
            visit_counts: vec![0; cells],
            lanes: vec![[0.0; LANES]; groups],
            links: vec![[0.0; LANES]; BATCH],
        }
    }

    /// For each chromosome, each sub-band's tally over the first `cells_covered` of each class.
    #[inline(always)]
    pub(super) fn score<S: Simd, T: Tally>(
        &mut self,
        simd: S,
        tables: &Tables,
        cells_covered: [usize; 4],
        batch: &Batch<'_>,
        control: &Control,
    ) -> Result<std::slice::ChunksExact<'_, [f32; 4]>> {
        let count = self.recall(simd, tables, batch);
        let mut genes = [&[][..]; BATCH];
        for (index, genes) in genes[..batch.scores.len()].iter_mut().enumerate() {
            *genes = batch.chromosome(index).as_flattened();
        }
        self.list(simd, tables, batch, count);
        for (index, covered) in cells_covered.into_iter().enumerate() {
            self.lanes[..count].fill([T::EMPTY; LANES]);
            for cell in 0..covered {
                control.check_cancelled()?;
                let class = &tables.classes[index];
                for block in &class.blocks[cell] {
                    self.tally::<S, T>(simd, block, (cell, class.kind.slot()), &genes);
                }
            }
            for (&place, lanes) in self.places[..count].iter().zip(&self.lanes) {
                self.scores[place as usize][index] = T::total(f32x8::from_slice(simd, lanes));
            }
        }
        for &place in &self.places[..count] {
            self.memo.keep(self.keys[place as usize], self.scores[place as usize]);
        }
        Ok(self.scores.chunks_exact(tables.roster.subbands.into()))
    }

    /// Takes the known scores from the memo, and returns the number of unknown groups.
    #[inline(always)]
    fn recall<S: Simd>(&mut self, simd: S, tables: &Tables, batch: &Batch<'_>) -> usize {
        let subbands = usize::from(tables.roster.subbands);
        let count = batch.scores.len() * subbands;
        let Some(keys) = &tables.keys else {
            self.places.iter_mut().zip(0..).for_each(|(place, index)| *place = index);
            return count;
        };
        for (index, spelt) in self.keys[..count].chunks_exact_mut(subbands).enumerate() {
            self.memo.spell(simd, keys, batch.chromosome(index), spelt);
        }
        self.memo.recall(&self.keys[..count], &mut self.scores, &mut self.places)
    }

    /// Lists the rows of the unknown groups, and the groups of each cell.
    #[inline(always)]
    fn list<S: Simd>(&mut self, simd: S, tables: &Tables, batch: &Batch<'_>, count: usize) {
        let visits = &mut self.visits[..];
        let counts = &mut self.visit_counts[..];
        let subbands = u32::from(tables.roster.subbands);
        // Multiplying by this divides exactly while places × sub-bands stay under 2^24.
        let reciprocal = (1u64 << 24) / u64::from(subbands) + 1;
        counts.fill(0);
        self.lists.clear();
        for (unknown, place) in (0..).zip(&self.places[..count]) {
            let visit =
                Visit { unknown, chromosome: ((u64::from(*place) * reciprocal) >> 24) as u32 };
            let subband = place - visit.chromosome * subbands;
            let chromosome = batch.chromosome(visit.chromosome as usize);
            self.groups[unknown as usize] =
                tables.roster.gather(simd, chromosome, subband as Gene, &mut self.lists, |cell| {
                    visits[cell][counts[cell]] = visit;
                    counts[cell] += 1;
                });
        }
    }

    /// Adds a block's links to the groups that its cell is in.
    #[inline(always)]
    fn tally<S: Simd, T: Tally>(
        &mut self,
        simd: S,
        block: &Block,
        (cell, slot): (usize, Slot),
        genes: &[&[Gene]; BATCH],
    ) {
        let reader = block.reader();
        let width = usize::from(block.width);
        let visits = &self.visits[cell][..self.visit_counts[cell]];
        let links = &mut self.links[..];
        let groups = &self.groups[..];
        let lanes = &mut self.lanes[..];
        for (index, visit) in visits.iter().enumerate() {
            let rows = self.lists.rows(groups[visit.unknown as usize], slot);
            let sinrs = reader.sinrs(simd, genes[visit.chromosome as usize], rows);
            sinrs.store_slice(&mut links.as_flattened_mut()[index * width..][..LANES]);
        }
        for links in &mut links[..(visits.len() * width).div_ceil(LANES)] {
            T::terms(simd, f32x8::from_slice(simd, links)).store_slice(links);
        }
        let shares = f32x8::from_slice(simd, &block.shares);
        let has_link = shares.simd_gt(0.0);
        let empty = f32x8::splat(simd, T::EMPTY);
        for (index, visit) in visits.iter().enumerate() {
            let terms = f32x8::from_slice(simd, &links.as_flattened()[index * width..][..LANES]);
            let lanes = &mut lanes[visit.unknown as usize];
            let before = f32x8::from_slice(simd, lanes);
            T::add(before, has_link.select(terms, empty), shares).store_slice(lanes);
        }
    }
}
