//! The fitness of `ga-h`: R at the reference powers [26].
//!
//! R is the least of four sums, and no term is negative. So each class is summed over only its
//! first few cells, and over more whenever that partial sum comes out the least. A class that is
//! far from the worst then costs almost no time or memory, and no bit of the result changes.

use std::f64::consts::LOG2_E;
use std::sync::Arc;

use aerocell_radio::{LinkClass, Model};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x4, f32x8, f64x4};

use super::groups::{Groups, Tally};
use super::tables::{Focus, Tables};
use crate::Control;
use crate::error::Result;
use crate::ga::fitness::{Batch, Fitness};
use crate::ga::genome::Genome;
use crate::ga::simd::ln_1p;

pub(in crate::ga) struct FairRate {
    tables: Tables,
    /// For each class, the rate of a link with the whole sub-band and ln(1 + boosted SINR) = 1.
    mbps_per_nat: [f64; 4],
    level: Level,
}

pub(in crate::ga) struct Scratch {
    groups: Groups,
    /// By class: how many cells its sums cover.
    cells_covered: [usize; 4],
    /// By class: 0, or infinity for a class without receivers.
    floors_mbps: [f64; 4],
    /// A bit for each class whose sums cover all its cells.
    complete: u64,
}

impl FairRate {
    pub(in crate::ga) fn new(model: &Arc<Model>, genome: &Genome, level: Level) -> Self {
        let tables = Tables::new(model, genome, &LinkClass::ALL, Focus::Strongest);
        let radio = &model.network().settings.radio;
        let mut mbps_per_nat = [0.0; 4];
        for (mbps, class) in mbps_per_nat.iter_mut().zip(&tables.classes) {
            *mbps = radio.slot_hz(class.kind.slot()) * (LOG2_E / 1e6) / class.boost;
        }
        Self { tables, mbps_per_nat, level }
    }

    /// Scores a batch by the sums so far. Returns the first chromosome whose score does not stand,
    /// if any, and the class that must cover more cells for it.
    #[inline(always)]
    fn try_to_score<S: Simd>(
        &self,
        simd: S,
        batch: Batch<'_>,
        scratch: &mut Scratch,
        control: &Control,
    ) -> Result<Option<(usize, usize)>> {
        let groups = scratch.groups.score::<S, Self>(
            simd,
            &self.tables,
            scratch.cells_covered,
            &batch,
            control,
        )?;
        for (index, (score, groups)) in batch.scores.iter_mut().zip(groups).enumerate() {
            let mut nats = f32x4::splat(simd, 0.0);
            for group in groups {
                nats += f32x4::from_slice(simd, group);
            }
            let (low, high) = nats.widen();
            let sums_mbps = low.combine(high) * f64x4::load_array(simd, self.mbps_per_nat)
                + f64x4::load_array(simd, scratch.floors_mbps);
            *score = sums_mbps.reduce_min();
            let least = sums_mbps.simd_eq(*score).to_bitmask();
            if least & scratch.complete == 0 {
                return Ok(Some((index, least.trailing_zeros() as usize)));
            }
        }
        Ok(None)
    }

    /// Lets a class cover a quarter more cells.
    #[cold]
    fn widen(&self, index: usize, scratch: &mut Scratch, control: &Control) -> Result<()> {
        let covered = &mut scratch.cells_covered[index];
        let class = &self.tables.classes[index];
        let wider = (*covered + *covered / 4 + 1).min(class.blocks.len());
        self.tables.fill(class, *covered..wider, control)?;
        *covered = wider;
        scratch.complete |= u64::from(wider == class.blocks.len()) << index;
        scratch.groups.memo.forget();
        Ok(())
    }
}

/// The sum of ln(1 + SINR), with each link weighted by its share.
impl Tally for FairRate {
    const EMPTY: f32 = 0.0;

    #[inline(always)]
    fn terms<S: Simd>(simd: S, sinrs: f32x8<S>) -> f32x8<S> {
        ln_1p(simd, sinrs)
    }

    #[inline(always)]
    fn add<S: Simd>(nats: f32x8<S>, terms: f32x8<S>, shares: f32x8<S>) -> f32x8<S> {
        nats + terms * shares
    }

    #[inline(always)]
    fn total<S: Simd>(nats: f32x8<S>) -> f32 {
        nats.reduce_sum()
    }
}

impl Fitness for FairRate {
    type Scratch = Scratch;

    fn scratch(&self) -> Scratch {
        let classes = &self.tables.classes;
        let floors_mbps =
            std::array::from_fn(|class| if class < classes.len() { 0.0 } else { f64::INFINITY });
        Scratch {
            groups: Groups::new(&self.tables),
            cells_covered: [0; 4],
            floors_mbps,
            complete: 0,
        }
    }

    fn score(&self, mut batch: Batch<'_>, scratch: &mut Scratch, control: &Control) -> Result<()> {
        // A fresh kernel is sure to be too narrow, and one chromosome shows that most cheaply.
        let mut first = 0;
        let mut alone = scratch.complete == 0;
        while first < batch.scores.len() {
            let end = if alone { first + 1 } else { batch.scores.len() };
            let part = batch.part(first..end);
            match dispatch!(self.level, simd => self.try_to_score(simd, part, scratch, control))? {
                None => (first, alone) = (end, false),
                Some((index, class)) => {
                    self.widen(class, scratch, control)?;
                    first += index;
                    alone = true;
                }
            }
        }
        Ok(())
    }
}
