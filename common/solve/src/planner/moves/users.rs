//! Moves of users, and how a user chooses a server.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8};

use super::Mover;
use crate::Objective;
use crate::block::{Block, LANES};
use crate::planner::chromosome::Server;
use crate::planner::state::State;
use crate::planner::tables::Gain;
use crate::simd::ln_1p;

/// How many of a user's options may be UAVs.
const UAV_OPTIONS: usize = 2;

/// The servers that a user may choose from, and the signals that they would give it.
struct Options {
    count: usize,
    servers: [Server; LANES],
    /// By slot.
    signal: [Block; 2],
}

impl Mover<'_> {
    pub(super) fn move_user(&mut self) {
        // Where there are many users, the weak ones are tried more: they mostly hear several stations
        // alike, and so have more to choose from.
        let draws = if self.state.tables.lanes() > 500 { 1 + self.stream.below(3) } else { 1 };
        let Some(lane) = self.weak_lane(draws) else { return };
        self.move_lane(lane);
    }

    pub(super) fn move_lane(&mut self, lane: usize) {
        let old = self.state.genes.servers[lane];
        // The sum is greatest if each cell serves its best user, and all others crowd into one.
        let is_for_sum = self.state.objective() == Objective::SumRate;
        if is_for_sum && self.chance(0.05) {
            return self.keep_only(lane);
        }
        let any_share = if is_for_sum { 0.7 } else { 0.15 };
        let server =
            if self.chance(any_share) { self.any_server(lane) } else { self.likely_server(lane) };
        let Some(server) = server.filter(|&it| it != old && self.state.owns(it)) else { return };
        let others = self.state.members(server).len();
        self.state.serve(lane, server);
        if others > 0 && self.chance(0.15) {
            // Another user makes room, which keeps the load as it was.
            let other = self.state.members(server)[self.stream.below(others)] as usize;
            if let Some(server) = self.likely_server(other) {
                self.state.serve(other, server);
            }
        } else if let Server::Station(cell) = server
            && others == 0
            && self.chance(0.5)
        {
            let factor = self.between(1.0, 10.0);
            (0..2).for_each(|slot| self.scale_station_power(cell as usize, slot, factor));
        }
    }

    /// Sends all other users of a user's server to one other server.
    fn keep_only(&mut self, lane: usize) {
        let server = self.state.genes.servers[lane];
        let Some(other) = self.any_server(lane).filter(|&it| it != server && self.state.owns(it))
        else {
            return;
        };
        while let Some(&member) = self.state.members(server).iter().find(|&&it| it as usize != lane)
        {
            self.state.serve(member as usize, other);
        }
    }

    /// Lets each member of a server go to its best option.
    pub(super) fn let_members_choose(&mut self, server: Server, may_stay: bool) {
        let mut lanes = std::mem::take(&mut self.lanes);
        lanes.clear();
        lanes.extend(self.state.members(server));
        self.let_choose(&lanes, may_stay);
        self.lanes = lanes;
    }

    /// Lets each lane in turn go to its best option.
    pub(super) fn let_choose(&mut self, lanes: &[u32], may_stay: bool) {
        let (early, late) = lanes.split_at(self.stream.below(lanes.len()));
        for &lane in late.iter().chain(early) {
            if !self.state.owns_lane[lane as usize] {
                continue;
            }
            let options = Options::of(&self.state, lane as usize, may_stay);
            let values = options.values(&mut self.state, lane as usize);
            let better =
                |best: usize, next: usize| if values[next] > values[best] { next } else { best };
            if let Some(best) = (0..options.count).reduce(better) {
                self.state.serve(lane as usize, options.servers[best]);
            }
        }
    }

    /// Another server, with odds that rise steeply with its value.
    fn likely_server(&mut self, lane: usize) -> Option<Server> {
        let options = Options::of(&self.state, lane, false);
        let values = options.values(&mut self.state, lane);
        let odds = values.map(|value| value * value * value);
        let mut drawn = odds.iter().sum::<f32>() * self.stream.unit() as f32;
        let chosen = (0..options.count).find(|&option| {
            drawn -= odds[option];
            drawn <= 0.0
        });
        // A far worse server is mostly not worth scoring.
        let least_value = self.state.rate(lane) * self.stream.unit() as f32 * 0.3;
        chosen.filter(|&option| values[option] >= least_value).map(|option| options.servers[option])
    }

    /// Any server that the user hears, mostly a strong one. Some objectives gain by a poor choice.
    fn any_server(&mut self, lane: usize) -> Option<Server> {
        if self.chance(0.4) {
            // Another user's. A user who counts for little does least harm where there are many.
            return self.any_lane().map(|other| self.state.genes.servers[other]);
        }
        self.lanes.clear();
        self.state.for_each_uav_over(lane, |uav, _| self.lanes.push(uav as u32));
        if !self.lanes.is_empty() && self.chance(0.3) {
            return Some(Server::Uav(self.lanes[self.stream.below(self.lanes.len())]));
        }
        let heard = &self.state.tables.heard[lane];
        let ranks = if self.chance(0.7) { heard.len().min(10) } else { heard.len() };
        self.pick(&heard[..ranks]).map(|heard| Server::Station(heard.cell))
    }
}

impl Options {
    /// The strongest UAVs and stations, after the present server if that is included.
    fn of(state: &State<'_>, lane: usize, with_present: bool) -> Self {
        let present = state.genes.servers[lane];
        let mut options = Self { count: 0, servers: [present; LANES], signal: Default::default() };
        if with_present {
            options.push(present, state.blocks[lane / LANES].signal.map(|it| it.0[lane % LANES]));
        }
        // One that is far weaker than the present server is no option.
        let weakest = 0.03 * state.blocks[lane / LANES].signal[1].0[lane % LANES];
        let mut strongest = [(0.0, present); UAV_OPTIONS];
        state.for_each_uav_over(lane, |uav, received| {
            let mut next = (received, Server::Uav(uav as u32));
            if received > weakest && next.1 != present && state.owns(next.1) {
                for held in &mut strongest {
                    if next.0 > held.0 {
                        std::mem::swap(held, &mut next);
                    }
                }
            }
        });
        for (signal, server) in strongest.into_iter().filter(|&(signal, _)| signal > 0.0) {
            options.push(server, [0.0, signal]);
        }
        let is_option = |it: &&Gain| {
            Server::Station(it.cell) != present && state.scope.owns_cell[it.cell as usize]
        };
        let others = state.tables.heard[lane].iter().filter(is_option);
        for heard in others.take(LANES - options.count) {
            let power_w = state.genes.cells[heard.cell as usize].power_w;
            options.push(Server::Station(heard.cell), power_w.map(|power_w| power_w * heard.gain));
        }
        options
    }

    fn push(&mut self, server: Server, signal: [f32; 2]) {
        self.servers[self.count] = server;
        self.signal[0].0[self.count] = signal[0];
        self.signal[1].0[self.count] = signal[1];
        self.count += 1;
    }

    /// The rate that the user would get from each, lowered for what the others there would lose.
    fn values(&self, state: &mut State<'_>, lane: usize) -> [f32; LANES] {
        let present = state.genes.servers[lane];
        let present_cell = state.cell_of(present);
        let own_subband = state.genes.cells[present_cell].subband;
        let mut totals = [(own_subband, state.total_received(lane)); LANES + 1];
        let mut known = 1;
        let mut total = [Block([1.0; LANES]); 2];
        let mut others = [Block::default(); 2];
        let mut backhaul_nats = Block([-1.0; LANES]);
        for (option, &server) in self.servers[..self.count].iter().enumerate() {
            let cell = state.cell_of(server);
            let subband = state.genes.cells[cell].subband;
            let index =
                totals[..known].iter().position(|it| it.0 == subband).unwrap_or_else(|| {
                    totals[known] = (subband, state.received_without(lane, subband, [None; 2]));
                    known += 1;
                    known - 1
                });
            (0..2).for_each(|slot| total[slot].0[option] = totals[index].1[slot]);
            others[0].0[option] = (state.cell_loads[cell] - u32::from(cell == present_cell)) as f32;
            others[1].0[option] =
                (state.members(server).len() - usize::from(server == present)) as f32;
            if let Server::Uav(uav) = server {
                backhaul_nats.0[option] = state.backhaul_nats[uav as usize];
            }
        }
        state.work += 3 * known as u64;
        let share = state.tables.slot_share;
        dispatch!(state.tables.level, simd => self.values_with(simd, share, total, others, backhaul_nats))
    }

    #[inline(always)]
    fn values_with<S: Simd>(
        &self,
        simd: S,
        slot_share: [f32; 2],
        total: [Block; 2],
        others: [Block; 2],
        backhaul_nats: Block,
    ) -> [f32; LANES] {
        let [signal1, signal2] = [self.signal[0].load(simd), self.signal[1].load(simd)];
        let [others1, others2] = [others[0].load(simd), others[1].load(simd)];
        let nats1 = ln_1p(simd, signal1 / (total[0].load(simd) - signal1).max(1.0));
        let nats2 = ln_1p(simd, signal2 / (total[1].load(simd) - signal2).max(1.0));
        let backhaul_nats = backhaul_nats.load(simd);
        let is_relayed = backhaul_nats.simd_ge(f32x8::splat(simd, 0.0));
        let first = is_relayed.select(backhaul_nats, nats1) * slot_share[0] / (others1 + 1.0);
        let second = nats2 * slot_share[1] / (others2 + 1.0);
        let rate = is_relayed.select(first.min(second), first + second);
        // The rates of m others fall by m / (m + 1) each. This is close to the product of those.
        let m = (others1 + others2) * 0.5;
        (rate * (m + 0.72) / (m * std::f32::consts::E + 0.72)).to_array()
    }
}
