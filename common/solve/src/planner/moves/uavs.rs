//! Moves of UAVs: their cells and positions.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8};

use super::Mover;
use crate::Objective;
use crate::block::LANES;
use crate::planner::chromosome::{Flight, Server};
use crate::simd::ln_1p;

impl Mover<'_> {
    pub(super) fn change_donor(&mut self) {
        let Some((uav, flight)) = self.any_flight() else { return };
        let donors = self.state.tables.candidate(flight.candidate).donors.len();
        let donor = if self.chance(0.3) {
            Some(self.stream.below(donors) as u8)
        } else {
            self.promising_donor(uav, flight.candidate, Some(flight.donor))
        };
        if let Some(donor) = donor.filter(|&donor| donor != flight.donor) {
            let flight = Flight { donor, ..flight };
            if self.state.scope.owns_cell[flight.cell(self.state.tables)] {
                let users_choose = self.chance(0.7);
                self.fly(uav, flight, users_choose);
            }
        }
    }

    /// To a candidate nearby, mostly in the same cell.
    pub(super) fn step_uav(&mut self) {
        let tables = self.state.tables;
        let Some((uav, flight)) = self.any_flight() else { return };
        let neighbours = &tables.candidate(flight.candidate).neighbours;
        let reach = self.stream.below(neighbours.len()) + 1;
        let Some(&candidate) = neighbours.get(self.stream.below(reach)) else { return };
        if self.state.is_taken[candidate as usize] {
            return;
        }
        let donors = &tables.candidate(candidate).donors;
        let same_cell = donors.iter().position(|it| it.signal.cell as usize == flight.cell(tables));
        let same_cell = same_cell.filter(|_| self.chance(0.6)).map(|donor| donor as u8);
        let Some(donor) = same_cell.or_else(|| self.promising_donor(uav, candidate, None)) else {
            return;
        };
        let factor = self.factor(1.5);
        let power_w = tables.uav(uav).power.scaled(flight.power_w, factor);
        let users_choose = self.chance(0.9);
        self.fly(uav, Flight { candidate, donor, power_w }, users_choose);
    }

    /// To anywhere, mostly over a weak user. It may also take off, or land.
    pub(super) fn jump_uav(&mut self) {
        let mut uav = self.state.scope.uavs[self.stream.below(self.state.scope.uavs.len())];
        if self.state.flying >= self.repertoire.max_flying {
            let Some((flying, _)) = self.any_flight() else { return };
            // A listed UAV cannot take another's place, so it lands and lets the other take off.
            let lands_for_another = self.is_free()
                && self.state.genes.flights[uav].is_none()
                && !self.state.tables.uav(flying).is_pooled;
            if lands_for_another {
                self.recall(flying);
            } else {
                uav = flying;
            }
        }
        if self.is_free() && self.state.genes.flights[uav].is_some() && self.chance(0.03) {
            return self.recall(uav);
        }
        self.send_anywhere(uav);
    }

    /// To a promising candidate, if that is free.
    pub(in crate::planner) fn send_anywhere(&mut self, uav: usize) {
        let Some(candidate) = self.promising_candidate(uav) else { return };
        if self.state.is_taken[candidate as usize] {
            return;
        }
        let Some(donor) = self.promising_donor(uav, candidate, None) else { return };
        let range = self.state.tables.uav(uav).power;
        let share = self.between(0.15, 1.2);
        let power_w = range.scaled(range.most_w, share * share);
        let flight = Flight { candidate, donor, power_w };
        if self.is_free() && self.state.objective() != Objective::Proportional && self.chance(0.2) {
            self.fly_for_one_user(uav, flight);
        } else {
            self.fly(uav, flight, true);
        }
    }

    /// Users choose by their own rates, but some objectives gain most if a UAV serves a single one.
    fn fly_for_one_user(&mut self, uav: usize, flight: Flight) {
        let tables = self.state.tables;
        let row = &tables.candidate(flight.candidate).row;
        let Some(block) = self.pick(&row.blocks) else { return };
        let first = block as usize * LANES;
        let lane = first + self.stream.below(LANES.min(tables.lanes() - first));
        if self.state.genes.flights[uav].is_some() {
            self.recall(uav);
        }
        self.fly(uav, flight, false);
        if self.chance(0.5) {
            self.let_members_choose(Server::Station(flight.cell(tables) as u32), false);
        }
        self.state.serve(lane, Server::Uav(uav as u32));
    }

    /// Lands the UAVs that are missed least, until no more fly than may.
    pub(in crate::planner) fn land_spare_uavs(&mut self) {
        while self.state.flying > self.repertoire.max_flying {
            let mut best = (0, f64::NEG_INFINITY);
            for uav in 0..self.state.genes.flights.len() {
                if self.state.genes.flights[uav].is_some() {
                    self.recall(uav);
                    best = std::cmp::max_by(best, (uav, self.state.try_edit()), |a, b| {
                        a.1.total_cmp(&b.1)
                    });
                }
            }
            self.recall(best.0);
            self.state.keep_if_within(f64::INFINITY);
        }
    }

    /// Hands a UAV's users to other servers, so that it lands.
    pub(in crate::planner) fn recall(&mut self, uav: usize) {
        let server = Server::Uav(uav as u32);
        self.state.set_uav_power(uav, 0.0);
        self.let_members_choose(server, false);
        // These hear no other server of the scope.
        while let Some(&lane) = self.state.members(server).first() {
            self.state.serve(lane as usize, Server::Station(self.state.cell_of(server) as u32));
        }
    }

    fn fly(&mut self, uav: usize, flight: Flight, users_choose: bool) {
        let tables = self.state.tables;
        let old_cell = self.state.genes.flights[uav].map(|old| old.cell(tables));
        let cell = flight.cell(tables);
        self.state.fly(uav, flight);
        self.moved_uav.get_or_insert(uav);
        if old_cell != Some(cell) && self.chance(0.75) {
            let factor = self.between(1.0, 12.0);
            self.scale_station_power(cell, 0, factor);
        }
        if !self.is_free() || !users_choose {
            return;
        }
        let rival = self.state.cell_uavs[cell].iter().map(|&it| it as usize).find(|&it| it != uav);
        let rival = rival.filter(|_| old_cell != Some(cell) && self.chance(0.6));
        if let Some(rival) = rival {
            // Two UAVs seldom do well on one cell's slot 1, so the other one looks for a new cell.
            let flight = self.state.flight(rival);
            let donor = self.promising_donor(rival, flight.candidate, Some(flight.donor));
            self.fly(rival, Flight { donor: donor.unwrap_or(flight.donor), ..flight }, false);
            self.let_users_choose(rival);
        }
        self.let_users_choose(uav);
        if old_cell != Some(cell) && self.chance(0.6) {
            // The cells' own users make room for the UAV's, and fill the room that these have left.
            self.let_members_choose(Server::Station(cell as u32), true);
            old_cell
                .into_iter()
                .for_each(|old| self.let_choose(&tables.stations[old].near_lanes, true));
        }
        if self.chance(0.7) {
            self.match_backhaul(uav);
        }
    }

    /// Lets a UAV's users leave if they gain by it, and then lets others join.
    pub(super) fn let_users_choose(&mut self, uav: usize) {
        let server = Server::Uav(uav as u32);
        self.let_members_choose(server, true);
        self.rank_outsiders(uav);
        self.ranked_lanes.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let cell = self.state.cell_of(server);
        let backhaul = self.state.tables.slot_share[0] * self.state.backhaul_nats[uav];
        let needed_gain = self.between(0.6, 1.1);
        for rank in 0..self.ranked_lanes.len() {
            let (gain_alone, lane) = self.ranked_lanes[rank];
            let members = self.state.members(server).len();
            if members > 0 && gain_alone < needed_gain * (members + 1) as f32 {
                break;
            }
            let carried = backhaul / (self.state.cell_loads[cell] + 1) as f32;
            if members == 0 || carried > needed_gain * self.state.rate(lane as usize) {
                self.state.serve(lane as usize, server);
            }
        }
    }

    /// Lists the users of others by the factor that their rates would gain with slot 2 of the UAV to
    /// themselves. On another sub-band it is a guess, from the interference on their own.
    pub(super) fn rank_outsiders(&mut self, uav: usize) {
        dispatch!(self.state.tables.level, simd => self.rank_outsiders_with(simd, uav));
    }

    #[inline(always)]
    fn rank_outsiders_with<S: Simd>(&mut self, simd: S, uav: usize) {
        let state = &mut self.state;
        let flight = state.flight(uav);
        let row = &state.tables.candidate(flight.candidate).row;
        let subband = f32x8::splat(simd, state.subband_of(uav).into());
        let least_gain = 0.5 * (state.members(Server::Uav(uav as u32)).len() + 1) as f32;
        self.ranked_lanes.clear();
        for (&index, gains) in row.blocks.iter().zip(&row.gains) {
            let block = &state.blocks[index as usize];
            let signal = gains.load(simd) * flight.power_w;
            let interference = block.interference[1].load(simd);
            let rest = (interference + block.signal[1].load(simd) - signal).max(1.0);
            let sinr =
                signal / block.subband.load(simd).simd_eq(subband).select(rest, interference);
            let gain =
                ln_1p(simd, sinr) * state.tables.slot_share[1] / block.rate.load(simd).max(1e-25);
            let mut lanes = gain.simd_gt(f32x8::splat(simd, least_gain)).to_bitmask();
            while lanes != 0 {
                let offset = lanes.trailing_zeros() as usize;
                let lane = index as usize * LANES + offset;
                if state.owns_lane[lane] && state.genes.servers[lane] != Server::Uav(uav as u32) {
                    self.ranked_lanes.push((gain[offset], lane as u32));
                }
                lanes &= lanes - 1;
            }
        }
        state.work += (row.blocks.len() / 2 + self.ranked_lanes.len()) as u64;
    }

    pub(super) fn any_flight(&mut self) -> Option<(usize, Flight)> {
        let uavs = &self.state.scope.uavs;
        let (early, late) = uavs.split_at(self.stream.below(uavs.len()));
        late.iter().chain(early).find_map(|&uav| Some((uav, self.state.genes.flights[uav]?)))
    }

    fn promising_candidate(&mut self, uav: usize) -> Option<u32> {
        let tables = self.state.tables;
        if !tables.uav(uav).is_pooled {
            let mut candidates = tables.uav(uav).candidates.clone();
            return candidates.nth(self.stream.below(candidates.len())).map(|it| it as u32);
        }
        if self.chance(0.1) {
            let points = &self.state.scope.airspace;
            return points.get(self.stream.below(points.len())).copied();
        }
        // The larger the network, the smaller the share of its users that UAVs can help.
        let weakest = self.weak_lane((3 + tables.lanes() / 200).min(12))?;
        self.pick(tables.airspace_over(weakest / LANES))
    }

    /// A cell of the scope with a good backhaul and few users, by a noisy estimate.
    fn promising_donor(&mut self, uav: usize, candidate: u32, except: Option<u8>) -> Option<u8> {
        let tables = self.state.tables;
        let own_load = self.state.members(Server::Uav(uav as u32)).len() as f32;
        let own_cell = self.state.genes.flights[uav].map(|flight| flight.cell(tables));
        let expected_load =
            own_load.max(self.state.scope.lanes.len() as f32 / self.state.scope.cells.len() as f32);
        let mut best = (None, -1.0);
        for (index, donor) in tables.candidate(candidate).donors.iter().enumerate() {
            let cell = donor.signal.cell as usize;
            let others = self.state.cell_loads[cell] as f32
                - if own_cell == Some(cell) { own_load } else { 0.0 };
            let value = (donor.expected_nats + 0.1) / (others + expected_load) * self.factor(0.7);
            if value > best.1 && except != Some(index as u8) && self.state.scope.owns_cell[cell] {
                best = (Some(index as u8), value);
            }
        }
        best.0
    }
}
