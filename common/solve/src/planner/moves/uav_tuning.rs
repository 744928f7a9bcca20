//! Small edits around a UAV that stays where it is.

use super::{Mover, WORK_PER_EDIT};
use crate::planner::chromosome::Server;

impl Mover<'_> {
    pub(super) fn tune_any_uav(&mut self) {
        let Some((uav, _)) = self.any_flight() else { return };
        self.tune_uav(uav);
    }

    /// Keeps those of some small edits around a UAV that gain, and returns how many it tried.
    pub(in crate::planner) fn polish(&mut self, uav: usize) -> u64 {
        const EDITS: u64 = 20;
        for _ in 0..EDITS {
            self.state.work += WORK_PER_EDIT;
            self.tune_uav(uav);
            self.state.keep_if_within(0.0);
        }
        EDITS
    }

    /// A small edit of what a UAV's worth depends on: its power, its cell's, and the users of both.
    fn tune_uav(&mut self, uav: usize) {
        let Some(flight) = self.state.genes.flights[uav] else { return };
        let tables = self.state.tables;
        let cell = flight.cell(tables);
        let drawn = self.stream.unit() * if self.is_free() { 1.0 } else { 0.5 };
        if drawn < 0.08 {
            self.match_backhaul(uav);
        } else if drawn < 0.3 {
            let factor = self.power_factor();
            self.state.set_uav_power(uav, tables.uav(uav).power.scaled(flight.power_w, factor));
            if self.is_free() && self.state.is_edited() && self.chance(0.3) {
                self.let_users_choose(uav);
            }
        } else if drawn < 0.5 {
            let factor = self.power_factor();
            self.scale_station_power(cell, 0, factor);
            if self.chance(0.5) {
                self.state.set_uav_power(uav, tables.uav(uav).power.scaled(flight.power_w, factor));
            }
        } else if drawn < 0.8 {
            let server =
                if drawn < 0.65 { Server::Station(cell as u32) } else { Server::Uav(uav as u32) };
            let members = self.state.members(server);
            if let Some(&lane) = members.get(self.stream.below(members.len())) {
                self.move_lane(lane as usize);
            }
        } else {
            self.rank_outsiders(uav);
            if let Some(&(_, lane)) =
                self.ranked_lanes.get(self.stream.below(self.ranked_lanes.len()))
            {
                self.state.serve(lane as usize, Server::Uav(uav as u32));
                if self.chance(0.5) {
                    self.match_backhaul(uav);
                }
            }
        }
    }

    /// Gives a UAV about the power at which its users' links carry what its backhaul does. More would
    /// only interfere, and often a hundredth of its limit is enough.
    pub(super) fn match_backhaul(&mut self, uav: usize) {
        let state = &self.state;
        let server = Server::Uav(uav as u32);
        let members = state.members(server);
        let [slot1_share, slot2_share] = state.tables.slot_share;
        let carried =
            slot1_share * state.backhaul_nats[uav] / state.cell_loads[state.cell_of(server)] as f32;
        let needed_sinr = libm::expm1f(carried * members.len() as f32 / slot2_share);
        let least_sinr =
            members.iter().map(|&lane| state.sinr(lane as usize, 1)).fold(f32::MAX, f32::min);
        let factor = needed_sinr / least_sinr * self.between(0.6, 1.1);
        if factor.is_normal() {
            let power_w =
                self.state.tables.uav(uav).power.scaled(self.state.flight(uav).power_w, factor);
            self.state.set_uav_power(uav, power_w);
        }
    }
}
