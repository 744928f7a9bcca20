//! The changes of which an edit is made.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8};

use super::State;
use super::journal::Undo;
use super::reception::CANCELLATION;
use crate::block::{Block, LANES};
use crate::planner::chromosome::{Flight, Server};
use crate::planner::tables::Row;

/// A transmitter whose power in one slot has changed.
struct PowerChange<'a> {
    row: &'a Row,
    slot: usize,
    sender: usize,
    subband: u8,
    old_w: f32,
    new_w: f32,
}

impl State<'_> {
    /// The caller keeps to the station's range and to the budget.
    pub(in crate::planner) fn set_station_power(&mut self, cell: usize, slot: usize, new_w: f32) {
        let gene = self.genes.cells[cell];
        let old_w = gene.power_w[slot];
        if new_w == old_w {
            return;
        }
        self.edit.undos.push(Undo::Cell(cell, gene, self.spare_w));
        self.genes.cells[cell].power_w[slot] = new_w;
        self.spare_w[slot] += f64::from(old_w) - f64::from(new_w);
        let row = &self.tables.stations[cell].row;
        self.send(PowerChange { row, slot, sender: cell, subband: gene.subband, old_w, new_w });
        if slot == 0 {
            self.touch_backhauls(cell);
        }
    }

    pub(in crate::planner) fn set_uav_power(&mut self, uav: usize, new_w: f32) {
        let flight = self.flight(uav);
        if new_w == flight.power_w {
            return;
        }
        self.edit.undos.push(Undo::Flight(uav, Some(flight)));
        self.genes.flights[uav] = Some(Flight { power_w: new_w, ..flight });
        self.send(PowerChange {
            row: &self.tables.candidate(flight.candidate).row,
            slot: 1,
            sender: self.index_of(Server::Uav(uav as u32)),
            subband: self.subband_of(uav),
            old_w: flight.power_w,
            new_w,
        });
    }

    /// Moves a cell with its UAVs and users to another sub-band.
    pub(in crate::planner) fn set_subband(&mut self, cell: usize, subband: u8) {
        let gene = self.genes.cells[cell];
        if subband == gene.subband {
            return;
        }
        let with_power = |&uav: &u32| (uav as usize, self.flight(uav as usize).power_w);
        let uavs: Vec<_> = self.cell_uavs[cell].iter().map(with_power).collect();
        // All fall silent on the old sub-band, and start again on the new one.
        (0..2).for_each(|slot| self.set_station_power(cell, slot, 0.0));
        uavs.iter().for_each(|&(uav, _)| self.set_uav_power(uav, 0.0));
        self.edit.undos.push(Undo::Cell(cell, self.genes.cells[cell], self.spare_w));
        self.genes.cells[cell].subband = subband;
        self.retune_members(Server::Station(cell as u32));
        uavs.iter().for_each(|&(uav, _)| self.retune_members(Server::Uav(uav as u32)));
        (0..2).for_each(|slot| self.set_station_power(cell, slot, gene.power_w[slot]));
        uavs.iter().for_each(|&(uav, power_w)| self.set_uav_power(uav, power_w));
        self.touch_backhauls(cell);
    }

    /// Launches a UAV, or gives it another position or cell. Its users stay with it.
    pub(in crate::planner) fn fly(&mut self, uav: usize, flight: Flight) {
        self.replace_flight(uav, Some(Flight { power_w: 0.0, ..flight }));
        self.retune_members(Server::Uav(uav as u32));
        self.set_uav_power(uav, flight.power_w);
        self.touch_backhaul(uav);
        self.touch_cell(flight.cell(self.tables));
    }

    /// Gives a user another server, if both are in the scope.
    pub(in crate::planner) fn serve(&mut self, lane: usize, server: Server) {
        let old = self.genes.servers[lane];
        if server == old || !self.owns_lane[lane] || !self.owns(server) {
            return;
        }
        self.edit.undos.push(Undo::Server(lane, old));
        self.assign_server(lane, server);
        self.touch_lane(lane);
        self.retune(lane);
        self.touch_cell(self.cell_of(old));
        self.touch_cell(self.cell_of(server));
    }

    /// Silences a UAV, and then moves it, or lands it if it has no users.
    pub(super) fn replace_flight(&mut self, uav: usize, flight: Option<Flight>) {
        if let Some(old) = self.genes.flights[uav] {
            self.set_uav_power(uav, 0.0);
            self.touch_cell(old.cell(self.tables));
        }
        let old = self.genes.flights[uav];
        self.edit.note_move(uav, old);
        self.edit.undos.push(Undo::Flight(uav, old));
        self.assign_flight(uav, flight);
    }

    fn retune_members(&mut self, server: Server) {
        for rank in 0..self.members(server).len() {
            let lane = self.members(server)[rank] as usize;
            self.touch_lane(lane);
            self.retune(lane);
        }
    }

    /// Notes the backhauls that a station feeds or interferes with.
    fn touch_backhauls(&mut self, cell: usize) {
        for rank in 0..self.cell_uavs[cell].len() {
            self.touch_backhaul(self.cell_uavs[cell][rank] as usize);
        }
        for rank in 0..self.listeners[cell].len() {
            self.touch_backhaul(self.listeners[cell][rank] as usize);
        }
        // A UAV that this edit has moved is not among the listeners of its new interferers yet.
        for rank in 0..self.edit.moved_uavs.len() {
            self.touch_backhaul(self.edit.moved_uavs[rank].0);
        }
    }

    /// Updates what the users in a row receive.
    fn send(&mut self, change: PowerChange<'_>) {
        self.has_new_sinr[change.slot] = true;
        self.work += change.row.blocks.len() as u64 / 2;
        dispatch!(self.tables.level, simd => self.send_with(simd, &change));
        while let Some(lane) = self.imprecise_lanes.pop() {
            self.sum_interference(lane);
        }
    }

    #[inline(always)]
    fn send_with<S: Simd>(&mut self, simd: S, change: &PowerChange<'_>) {
        let PowerChange { row, slot, old_w, new_w, .. } = *change;
        let subband = f32x8::splat(simd, change.subband.into());
        let sender = f32x8::splat(simd, change.sender as f32);
        for (&index, gains) in row.blocks.iter().zip(&row.gains) {
            let index = index as usize;
            let is_on_subband = self.blocks[index].subband.load(simd).simd_eq(subband);
            if !is_on_subband.any_true() {
                continue;
            }
            self.edit.touch(index, &self.blocks[index]);
            let block = &mut self.blocks[index];
            let gains = gains.load(simd);
            let is_own = block.sender[slot].load(simd).simd_eq(sender);
            let signal = is_own.select(gains * new_w, block.signal[slot].load(simd));
            let old = block.interference[slot].load(simd);
            let new = (is_on_subband & !is_own).select(old + gains * (new_w - old_w), old);
            block.signal[slot] = Block::of(signal);
            block.interference[slot] = Block::of(new.max(1.0));
            let peak = block.peak[slot].load(simd).max(new);
            block.peak[slot] = Block::of(peak);
            let is_imprecise = new.simd_lt(peak * CANCELLATION);
            if is_imprecise.any_true() {
                let lanes = (0..LANES).filter(|&lane| is_imprecise.test(lane));
                self.imprecise_lanes.extend(lanes.map(|lane| index * LANES + lane));
            }
        }
    }
}
