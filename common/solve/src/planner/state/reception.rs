//! What one user or one UAV receives.

use super::State;
use crate::block::LANES;
use crate::planner::chromosome::{Flight, Server};

/// An `f32` sum that has fallen to this share of its peak has lost too many digits.
pub(super) const CANCELLATION: f32 = 2e-4;

impl State<'_> {
    /// Calls `visit` with each flying UAV whose row has a lane, and what the lane receives from it.
    #[inline(always)]
    pub(in crate::planner) fn for_each_uav_over(
        &self,
        lane: usize,
        mut visit: impl FnMut(usize, f32),
    ) {
        for (uav, gains) in &self.overhead[lane / LANES] {
            let uav = *uav as usize;
            if !self.edit.has_moved(uav) {
                visit(uav, gains[lane % LANES] * self.flight(uav).power_w);
            }
        }
        for &(uav, _) in &self.edit.moved_uavs {
            if let Some(Flight { candidate, power_w, .. }) = self.genes.flights[uav] {
                visit(uav, self.tables.candidate(candidate).row.gain(lane) * power_w);
            }
        }
    }

    /// All that a lane receives on its own sub-band in each slot.
    #[inline]
    pub(in crate::planner) fn total_received(&self, lane: usize) -> [f32; 2] {
        let block = &self.blocks[lane / LANES];
        [0, 1].map(|slot| {
            block.signal[slot].0[lane % LANES] + block.interference[slot].0[lane % LANES]
        })
    }

    /// What a lane receives on a sub-band in each slot, from all but these senders in those slots.
    pub(in crate::planner) fn received_without(
        &self,
        lane: usize,
        subband: u8,
        senders: [Option<Server>; 2],
    ) -> [f32; 2] {
        let mut sums = self.tables.background[lane / LANES].map(|block| block.0[lane % LANES]);
        for heard in &self.tables.heard[lane] {
            let gene = &self.genes.cells[heard.cell as usize];
            for slot in 0..2 {
                let counts =
                    gene.subband == subband && senders[slot] != Some(Server::Station(heard.cell));
                sums[slot] += if counts { heard.gain * gene.power_w[slot] } else { 0.0 };
            }
        }
        self.for_each_uav_over(lane, |uav, received| {
            if self.subband_of(uav) == subband && senders[1] != Some(Server::Uav(uav as u32)) {
                sums[1] += received;
            }
        });
        sums
    }

    #[inline]
    pub(in crate::planner) fn subband_of(&self, uav: usize) -> u8 {
        self.genes.cells[self.uav_cells[uav]].subband
    }

    /// Tunes a lane to its server, from the sums that it has if they are good enough.
    pub(super) fn retune(&mut self, lane: usize) {
        let old_subband = self.blocks[lane / LANES].subband.0[lane % LANES];
        let total = self.total_received(lane);
        let (subband, signal) = self.tune(lane);
        let rest = [0, 1].map(|slot| total[slot] - signal[slot]);
        let peak = [0, 1]
            .map(|slot| total[slot].max(self.blocks[lane / LANES].peak[slot].0[lane % LANES]));
        if f32::from(subband) == old_subband
            && (0..2).all(|slot| rest[slot] > CANCELLATION * peak[slot])
        {
            self.set_interference(lane, rest, peak);
        } else {
            self.sum_interference(lane);
        }
    }

    pub(super) fn receive_afresh(&mut self, lane: usize) {
        self.tune(lane);
        self.sum_interference(lane);
    }

    pub(super) fn sum_interference(&mut self, lane: usize) {
        let server = self.genes.servers[lane];
        let cell = self.cell_of(server);
        let senders = [Some(Server::Station(cell as u32)), Some(server)];
        let sums = self.received_without(lane, self.genes.cells[cell].subband, senders);
        self.set_interference(lane, sums, sums);
        self.work += 4;
    }

    /// Sets a lane's senders, sub-band and signals, and returns the last two.
    fn tune(&mut self, lane: usize) -> (u8, [f32; 2]) {
        let server = self.genes.servers[lane];
        let cell = self.cell_of(server);
        let gene = self.genes.cells[cell];
        let gain = self.tables.station_gain(cell, lane);
        let mut signal = gene.power_w.map(|power_w| gain * power_w);
        if let Server::Uav(uav) = server {
            let Flight { candidate, power_w, .. } = self.flight(uav as usize);
            signal[1] = self.tables.candidate(candidate).row.gain(lane) * power_w;
        }
        let senders = [cell, self.index_of(server)];
        let block = &mut self.blocks[lane / LANES];
        block.subband.0[lane % LANES] = gene.subband.into();
        for slot in 0..2 {
            block.sender[slot].0[lane % LANES] = senders[slot] as f32;
            block.signal[slot].0[lane % LANES] = signal[slot];
        }
        (gene.subband, signal)
    }

    fn set_interference(&mut self, lane: usize, sums: [f32; 2], peak: [f32; 2]) {
        let block = &mut self.blocks[lane / LANES];
        for slot in 0..2 {
            block.interference[slot].0[lane % LANES] = sums[slot];
            block.peak[slot].0[lane % LANES] = peak[slot];
        }
    }

    /// ln(1 + SINR) of a flight's backhaul.
    pub(super) fn backhaul_nats_of(&self, flight: Flight) -> f32 {
        let donor = flight.donor(self.tables);
        let own = self.genes.cells[donor.signal.cell as usize];
        let mut interference = donor.background;
        for other in &donor.interferers {
            let gene = &self.genes.cells[other.cell as usize];
            interference +=
                if gene.subband == own.subband { other.gain * gene.power_w[0] } else { 0.0 };
        }
        libm::log1pf(donor.signal.gain * own.power_w[0] / interference)
    }
}
