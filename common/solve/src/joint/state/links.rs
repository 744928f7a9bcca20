//! The rates of one sub-band's links.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::{Backhaul, Heard, State};
use crate::Objective;
use crate::ga::simd::ln_1p;
use crate::joint::block::{Block, LANES};
use crate::joint::score::MIN_RATE;

/// Interference is summed afresh when its drift is this many times its value. That keeps its
/// relative error under 1e-3 even when the strongest interferer leaves.
const MAX_DRIFT_F32: f32 = 8192.0;
const MAX_DRIFT_F64: f64 = 1e10;

/// The work of a block's rates, in additions of a row's block.
const RATE_WORK: usize = 6;

/// More or less power in one row of the tables.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) row: usize,
    pub(super) power: f64,
}

impl State<'_> {
    #[inline(always)]
    pub(super) fn rebuild_links<S: Simd>(&mut self, simd: S) {
        let counts = [0, 1].map(|slot| self.score.counts_users_in(slot));
        for subband in 0..self.totals.len() {
            self.totals[subband] = [0.0; 4];
            if self.score.classes[0] {
                self.sum_backhaul(subband);
                self.try_backhaul(simd, subband, &[]);
            }
            for slot in [0, 1] {
                if counts[slot] {
                    self.sum_users(simd, subband, slot);
                    self.try_users(simd, (subband, slot), &[]);
                }
            }
            if self.score.is_by_user() {
                self.total_users(simd, subband, counts);
            }
            self.keep_links(subband, self.score.classes[0], counts);
        }
    }

    /// Sums the interference at all UAVs of a sub-band afresh.
    fn sum_backhaul(&mut self, subband: usize) {
        let on = &self.on_subband;
        let first_uav = self.tables.layout.first_uav();
        let kept = &mut self.backhaul[0];
        on.uavs.of(subband).for_each(|uav| kept[uav] = Backhaul { interference: 1.0, drift: 0.0 });
        for cell in on.senders[0].of(subband) {
            for uav in on.uavs.of(subband) {
                let cross = self.tables.backhaul_cross(cell, self.now[first_uav + uav].row);
                kept[uav].interference += cross * self.now[cell].power;
            }
        }
    }

    /// Sums the interference at all users of a sub-band afresh, row by row as the tables lie.
    #[inline(always)]
    fn sum_users<S: Simd>(&mut self, simd: S, subband: usize, slot: usize) {
        let on = &self.on_subband;
        let kept = &mut self.users[slot].kept;
        for block in on.blocks.of(subband) {
            kept[block] = Heard { interference: Block([1.0; LANES]), ..Heard::default() };
        }
        for sender in on.senders[slot].of(subband) {
            let source = self.now[sender];
            let cross = &self.tables.rows[source.row].cross;
            let power = source.power as f32;
            for block in on.blocks.of(subband) {
                let sum = &mut kept[block].interference;
                *sum = Block::of(sum.load(simd) + cross[block].load(simd) * power);
            }
        }
    }

    /// Works out the class `bs_uav` on a sub-band, with the open edit.
    #[inline(always)]
    pub(super) fn try_backhaul<S: Simd>(&mut self, simd: S, subband: usize, changes: &[Change]) {
        let tables = self.tables;
        let on = &self.on_subband;
        let [kept, tried] = &mut self.backhaul;
        let first_uav = tables.layout.first_uav();
        let mut uavs = on.uavs.of(subband);
        let mut sum = f32x8::splat(simd, 0.0);
        let mut filled = LANES;
        while filled == LANES {
            let mut sinrs = Block::default();
            let mut widths = Block::default();
            filled = 0;
            for uav in uavs.by_ref().take(LANES) {
                let before = self.kept[first_uav + uav];
                let now = self.now[first_uav + uav];
                let mut interference = kept[uav].interference;
                for change in changes {
                    interference += tables.backhaul_cross(change.row, now.row) * change.power;
                }
                let mut drift = kept[uav].drift + interference;
                let has_moved = before.row != now.row || before.subband != now.subband;
                if has_moved || drift > interference * MAX_DRIFT_F64 {
                    interference = on.senders[0].of(subband).fold(1.0, |sum, cell| {
                        self.work += 1;
                        sum + tables.backhaul_cross(cell, now.row) * self.now[cell].power
                    });
                    drift = interference;
                }
                tried[uav] = Backhaul { interference, drift };
                let power = self.now[tables.layout.uavs()[uav].cell].power;
                let signal = f64::from(tables.rows[now.row].backhaul) * power;
                sinrs.0[filled] = (signal / interference) as f32;
                widths.0[filled] = tables.layout.backhaul_widths[uav];
                filled += 1;
            }
            sum += ln_1p(simd, sinrs.load(simd)) * widths.load(simd);
            self.work += (filled * (2 + changes.len())) as u64;
        }
        self.totals[subband][0] = sum.reduce_sum().into();
    }

    /// Works out the users' links on a sub-band in one slot, with the open edit.
    #[inline(always)]
    pub(super) fn try_users<S: Simd>(
        &mut self,
        simd: S,
        (subband, slot): (usize, usize),
        changes: &[Change],
    ) {
        let rows = &self.tables.rows;
        let on = &self.on_subband;
        let links = &mut self.users[slot];
        let mut sums = [f32x8::splat(simd, 0.0); 2];
        let mut work = 0;
        for block in on.blocks.of(subband) {
            let users = &self.tables.layout.blocks[block];
            let kept = &links.kept[block];
            let mut interference = kept.interference.load(simd);
            for change in changes {
                interference += rows[change.row].cross[block].load(simd) * change.power as f32;
            }
            let mut drift = kept.drift.load(simd) + interference;
            let has_moved = self.kept[users.cell].subband != subband;
            if has_moved || drift.simd_gt(interference * MAX_DRIFT_F32).any_true() {
                interference = f32x8::splat(simd, 1.0);
                for sender in on.senders[slot].of(subband) {
                    let source = self.now[sender];
                    interference += rows[source.row].cross[block].load(simd) * source.power as f32;
                    work += 2;
                }
                drift = interference;
            }
            let nats = ln_1p(simd, links.signal[block].load(simd) / interference);
            let mut rate = nats * users.widths[slot].load(simd);
            sums[0] += rate;
            if slot == 1 {
                let relayed = nats * users.widths[2].load(simd);
                sums[1] += relayed;
                rate += relayed;
            }
            links.tried[block] = Heard {
                interference: Block::of(interference),
                drift: Block::of(drift),
                rate: Block::of(rate),
            };
            work += RATE_WORK + changes.len();
        }
        self.work += work as u64;
        if !self.score.is_by_user() {
            self.totals[subband][1 + slot] = sums[0].reduce_sum().into();
            if slot == 1 {
                self.totals[subband][3] = sums[1].reduce_sum().into();
            }
        }
    }

    /// Works out a sub-band's totals for an objective by user. `is_tried` is by slot.
    #[inline(always)]
    pub(super) fn total_users<S: Simd>(&mut self, simd: S, subband: usize, is_tried: [bool; 2]) {
        /// Far above any rate.
        const NOBODY: f32 = 1e6;
        /// ln(1 + rate / `MIN_RATE`) less this is ln(rate + `MIN_RATE`).
        const LN_SCALE: f32 = 30.0 * std::f32::consts::LN_10;

        let slots = [0, 1].map(|slot| {
            if is_tried[slot] { &self.users[slot].tried } else { &self.users[slot].kept }
        });
        let blocks = &self.on_subband.blocks;
        let users = &self.tables.layout.blocks;
        let mut sum = f32x8::splat(simd, 0.0);
        let mut least = NOBODY;
        if self.score.objective == Objective::Proportional {
            for block in blocks.of(subband) {
                let ln = ln_1p(simd, user_rates(simd, slots, block) * (1.0 / MIN_RATE)) - LN_SCALE;
                sum += ln * users[block].present.load(simd);
                self.work += RATE_WORK as u64;
            }
            self.totals[subband][0] = sum.reduce_sum().into();
            return;
        }
        let mut lows = f32x8::splat(simd, least);
        for block in blocks.of(subband) {
            let spare = (users[block].present.load(simd) - 1.0) * -NOBODY;
            lows = lows.min(user_rates(simd, slots, block) + spare);
        }
        least = lows.reduce_min() + MIN_RATE;
        for block in blocks.of(subband) {
            let rates = user_rates(simd, slots, block) + MIN_RATE;
            let mut ratio = users[block].present.load(simd) * least / rates;
            for _ in 0..self.score.sharpness {
                // Subnormal numbers are slow.
                ratio = ratio.max(1e-15);
                ratio *= ratio;
            }
            sum += ratio;
            self.work += RATE_WORK as u64;
        }
        self.totals[subband] = [least.into(), sum.reduce_sum().into(), 0.0, 0.0];
    }

    /// Makes the tried links of a sub-band the kept ones. `users` is by slot.
    #[inline(always)]
    pub(super) fn keep_links(&mut self, subband: usize, backhaul: bool, users: [bool; 2]) {
        if backhaul {
            let [kept, tried] = &mut self.backhaul;
            self.on_subband.uavs.of(subband).for_each(|uav| kept[uav] = tried[uav]);
        }
        for (links, _) in self.users.iter_mut().zip(users).filter(|&(_, is_tried)| is_tried) {
            for block in self.on_subband.blocks.of(subband) {
                links.kept[block] = links.tried[block];
            }
        }
    }
}

/// The rates of a block's users, over both slots.
#[inline(always)]
fn user_rates<S: Simd>(simd: S, [first, second]: [&Vec<Heard>; 2], block: usize) -> f32x8<S> {
    first[block].rate.load(simd) + second[block].rate.load(simd)
}
