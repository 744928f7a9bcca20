//! How a weighted sum of rates changes with each sender's power.
//!
//! A link's rate is w·ln(1 + s/σ). It rises by w/(s + σ) for each unit of signal, and falls by
//! w/(s + σ) · s/σ for each unit of interference.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8};

use super::State;
use crate::joint::block::{Block, LANES, lane};

/// The two parts of a derivative by a sender's power.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::joint) struct Slope {
    /// What its own receivers gain.
    pub(in crate::joint) benefit: f64,
    /// What all other receivers lose.
    pub(in crate::joint) harm: f64,
}

impl State<'_> {
    /// By sender. `weights` has one for each of [`State::rates`], and the greatest is about 1.
    pub(in crate::joint) fn slopes(&self, weights: &[f64]) -> Vec<Slope> {
        let mut slopes = vec![Slope::default(); self.now.len()];
        if self.score.classes[0] {
            self.add_backhaul_slopes(weights[0], &mut slopes);
        }
        for slot in (0..2).filter(|&slot| self.score.counts_users_in(slot)) {
            dispatch!(self.tables.level, simd => self.add_user_slopes(simd, slot, weights, &mut slopes));
        }
        slopes
    }

    fn add_backhaul_slopes(&self, weight: f64, slopes: &mut [Slope]) {
        let tables = self.tables;
        let on = &self.on_subband;
        let layout = &self.tables.layout;
        let mut prices = Vec::with_capacity(layout.uavs().len());
        for (uav, sender) in layout.uavs().iter().enumerate() {
            let own = f64::from(tables.rows[self.now[layout.first_uav() + uav].row].backhaul);
            let signal = own * self.now[sender.cell].power;
            let rest = self.backhaul[0][uav].interference;
            let per_signal = weight * f64::from(layout.backhaul_widths[uav]) / (signal + rest);
            slopes[sender.cell].benefit += per_signal * own;
            prices.push(per_signal * signal / rest);
        }
        for cell in layout.stations(0) {
            for uav in on.uavs.of(self.now[cell].subband) {
                let row = self.now[layout.first_uav() + uav].row;
                slopes[cell].harm += prices[uav] * tables.backhaul_cross(cell, row);
            }
        }
    }

    #[inline(always)]
    fn add_user_slopes<S: Simd>(
        &self,
        simd: S,
        slot: usize,
        weights: &[f64],
        slopes: &mut [Slope],
    ) {
        let layout = &self.tables.layout;
        let links = &self.users[slot];
        let mut per_signal = Vec::with_capacity(layout.blocks.len());
        let mut prices = Vec::with_capacity(layout.blocks.len());
        for (block, users) in layout.blocks.iter().enumerate() {
            let mut weighted = f32x8::splat(simd, 0.0);
            for class in [1..2, 2..4][slot].clone() {
                let weights = Block(if self.score.is_by_user() {
                    std::array::from_fn(|lane| weights[block * LANES + lane] as f32)
                } else {
                    [weights[class] as f32; LANES]
                });
                weighted += weights.load(simd) * users.widths[class - 1].load(simd);
            }
            let signal = links.signal[block].load(simd);
            let rest = links.kept[block].interference.load(simd);
            per_signal.push(Block::of(weighted / (signal + rest)));
            prices.push(Block::of(weighted * (signal / (signal + rest)) / rest));
        }
        for sender in (0..self.now.len()).filter(|&sender| layout.slot_of(sender) == slot) {
            let row = &self.tables.rows[self.now[sender].row];
            for (index, &own) in layout.senders[sender].lanes.clone().zip(&row.own) {
                slopes[sender].benefit += f64::from(lane(&per_signal, index)) * f64::from(own);
            }
            let mut harm = f32x8::splat(simd, 0.0);
            for block in self.on_subband.blocks.of(self.now[sender].subband) {
                harm += prices[block].load(simd) * row.cross[block].load(simd);
            }
            slopes[sender].harm += f64::from(harm.reduce_sum());
        }
    }
}
