//! Scores an edit, and keeps or undoes it.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8};

use super::State;
use super::journal::Undo;
use crate::block::{Block, LANES};
use crate::planner::chromosome::Server;
use crate::planner::utility::{Sums, Utility};
use crate::simd::ln_1p;

impl State<'_> {
    pub(in crate::planner) fn is_edited(&self) -> bool {
        !self.edit.undos.is_empty()
    }

    /// Keeps the edit unless the merit falls by more than `tolerance`, and returns whether it did.
    pub(in crate::planner) fn keep_if_within(&mut self, tolerance: f64) -> bool {
        let is_kept = self.score() >= -tolerance;
        if is_kept {
            self.keep()
        } else {
            self.discard()
        }
        is_kept
    }

    /// Undoes the edit, and returns what the merit would have gained by it.
    pub(in crate::planner) fn try_edit(&mut self) -> f64 {
        let gain = self.score();
        self.discard();
        gain
    }

    /// Ends the edit, and returns what the merit gains by it. It must then be kept or discarded.
    pub(in crate::planner) fn score(&mut self) -> f64 {
        let gain = self.score_edit();
        self.edited_sums = Sums {
            utility: self.sums.utility + gain.utility,
            log_rate: self.sums.log_rate + gain.log_rate,
        };
        self.utility.merit(self.edited_sums) - self.merit()
    }

    pub(in crate::planner) fn keep(&mut self) {
        self.sums = self.edited_sums;
        if self.sums_before_series.is_some() {
            self.series.append(&mut self.edit);
        }
        while let Some((uav, old)) = self.edit.moved_uavs.pop() {
            self.index_flight(uav, old, self.genes.flights[uav]);
        }
        self.close_edit();
    }

    pub(in crate::planner) fn discard(&mut self) {
        self.undo();
        self.close_edit();
    }

    /// The edits that are kept from now on form a *series*, which can be undone as a whole.
    pub(in crate::planner) fn start_series(&mut self) {
        self.sums_before_series = Some(self.sums);
    }

    /// Keeps the series unless the merit has fallen by more than `tolerance`.
    pub(in crate::planner) fn end_series(&mut self, tolerance: f64) {
        let before = self.sums_before_series.take().expect("a series has started");
        if self.merit() < self.utility.merit(before) - tolerance {
            while let Some((uav, old)) = self.series.moved_uavs.pop() {
                self.index_flight(uav, self.genes.flights[uav], old);
            }
            std::mem::swap(&mut self.edit, &mut self.series);
            self.discard();
            self.sums = before;
        }
        self.series.clear();
    }

    fn close_edit(&mut self) {
        self.edit.clear();
        self.has_new_sinr = [false; 2];
        self.new_backhauls.clear();
    }

    pub(in crate::planner) fn merit(&self) -> f64 {
        self.utility.merit(self.sums)
    }

    pub(in crate::planner) fn set_utility(&mut self, utility: Utility) {
        self.utility = utility;
        self.score_all();
    }

    pub(super) fn score_all(&mut self) {
        for uav in 0..self.genes.flights.len() {
            self.touch_backhaul(uav);
        }
        (0..self.cell_loads.len()).for_each(|cell| self.touch_cell(cell));
        self.has_new_sinr = [true; 2];
        self.update_weights();
        dispatch!(self.tables.level, simd => self.score_blocks(simd));
        self.sums.utility = self.blocks.iter().flat_map(|it| it.utility.0).map(f64::from).sum();
        self.close_edit();
    }

    /// Notes a lane whose server or sub-band is about to change.
    #[inline]
    pub(super) fn touch_lane(&mut self, lane: usize) {
        self.edit.touch(lane / LANES, &self.blocks[lane / LANES]);
        self.has_new_sinr = [true; 2];
    }

    #[inline]
    pub(super) fn touch_cell(&mut self, cell: usize) {
        self.edit.cells.insert(cell);
    }

    /// Works a backhaul out again. It is done at once, since the rest of the edit may go by it.
    pub(super) fn touch_backhaul(&mut self, uav: usize) {
        let Some(flight) = self.genes.flights[uav] else { return };
        self.edit.undos.push(Undo::BackhaulNats(uav, self.backhaul_nats[uav]));
        self.backhaul_nats[uav] = self.backhaul_nats_of(flight);
        self.new_backhauls.insert(uav);
        self.work += 2;
    }

    /// The change in the sums.
    fn score_edit(&mut self) -> Sums {
        self.quiet_idle_transmitters();
        self.update_weights();
        self.work += self.edit.blocks.indices.len() as u64;
        dispatch!(self.tables.level, simd => self.score_blocks(simd))
    }

    /// One that has lost its last user only interferes: a UAV lands, and a station sends its least.
    fn quiet_idle_transmitters(&mut self) {
        for rank in 0..self.edit.cells.indices.len() {
            let cell = self.edit.cells.indices[rank];
            let is_idle = |state: &Self, uav: u32| state.members(Server::Uav(uav)).is_empty();
            while let Some(&uav) = self.cell_uavs[cell].iter().find(|&&uav| is_idle(self, uav)) {
                self.replace_flight(uav as usize, None);
            }
            let loads = [self.cell_loads[cell] as usize, self.members[cell].len()];
            for slot in (0..2).filter(|&slot| loads[slot] == 0) {
                self.set_station_power(cell, slot, self.tables.stations[cell].power[slot].least_w);
            }
        }
    }

    fn update_weights(&mut self) {
        for rank in 0..self.edit.cells.indices.len() {
            let cell = self.edit.cells.indices[rank];
            self.update_weights_of(Server::Station(cell as u32));
            for rank in 0..self.cell_uavs[cell].len() {
                self.new_backhauls.insert(self.cell_uavs[cell][rank] as usize);
            }
        }
        for rank in 0..self.new_backhauls.indices.len() {
            self.update_weights_of(Server::Uav(self.new_backhauls.indices[rank] as u32));
        }
    }

    fn update_weights_of(&mut self, server: Server) {
        let members = &self.members[self.index_of(server)];
        if members.is_empty() {
            return;
        }
        let [slot1_share, slot2_share] = self.tables.slot_share;
        let mut slot1 = slot1_share / self.cell_loads[self.cell_of(server)] as f32;
        if let Server::Uav(uav) = server {
            slot1 *= self.backhaul_nats[uav as usize];
        }
        let slot2 =
            slot2_share / (members.len() as u32 + self.unseen[self.index_of(server)]) as f32;
        for &lane in members {
            let lane = lane as usize;
            let block = &mut self.blocks[lane / LANES];
            self.edit.touch(lane / LANES, block);
            block.weight[0].0[lane % LANES] = slot1;
            block.weight[1].0[lane % LANES] = slot2;
        }
        self.work += members.len() as u64 / 8;
    }

    #[inline(always)]
    fn score_blocks<S: Simd>(&mut self, simd: S) -> Sums {
        let zero = f32x8::splat(simd, 0.0);
        let [mut gain, mut log_gain] = [zero; 2];
        // Two short loops let the processor work on several blocks at once.
        for slot in (0..2).filter(|&slot| self.has_new_sinr[slot]) {
            for &index in &self.edit.blocks.indices {
                let block = &mut self.blocks[index];
                let sinr = block.signal[slot].load(simd) / block.interference[slot].load(simd);
                block.nats[slot] = Block::of(ln_1p(simd, sinr));
            }
        }
        for &index in &self.edit.blocks.indices {
            let block = &mut self.blocks[index];
            let first = block.weight[0].load(simd);
            let second = block.weight[1].load(simd) * block.nats[1].load(simd);
            let is_direct = block.sender[0].load(simd).simd_eq(block.sender[1].load(simd));
            let rate =
                is_direct.select(first * block.nats[0].load(simd) + second, first.min(second));
            let has_user = block.subband.load(simd).simd_ge(zero);
            let utility = has_user.select(self.utility.of(simd, rate), zero);
            gain += utility - block.utility.load(simd);
            if let Some(change) = self.utility.log_gain(block.rate.load(simd), rate) {
                log_gain += change;
            }
            block.rate = Block::of(rate);
            block.utility = Block::of(utility);
        }
        let [utility, log_rate] =
            [gain, log_gain].map(|it| it.to_array().into_iter().map(f64::from).sum());
        Sums { utility, log_rate }
    }
}
