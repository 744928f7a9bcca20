//! What each link receives under one plan.

use aerocell_radio::{Model, Placement, Transmitter};
use fearless_simd::prelude::*;
use fearless_simd::{f64x8, u64x8};

use super::gains::{BlockGains, Gains, PointGains};
use super::layout::LANES;
use super::rows::PowerSlices;
use crate::Control;
use crate::error::Result;

pub(super) struct Reception<'a> {
    /// By flying UAV.
    pub(super) backhaul: Received,
    /// By slot and user.
    pub(super) access: [Received; 2],
    model: &'a Model,
    gains: &'a Gains,
    /// By sender.
    cells: Vec<usize>,
    /// By sender, from the last to the first.
    points: Vec<&'a PointGains>,
    /// Each sub-band's are in the order in which the plain evaluator adds them up, so that net
    /// powers which cancel are rounded alike.
    by_subband: Vec<Sender<'a>>,
    /// Where each sub-band starts in `by_subband`, and then its length.
    starts: Vec<usize>,
}

/// With room for a vector that starts at the last link. The values past that link are finite.
pub(super) struct Received {
    pub(super) signal_w: Vec<f64>,
    /// With the noise.
    pub(super) interference_w: Vec<f64>,
}

#[derive(Clone, Copy, Default)]
struct Sender<'a> {
    index: usize,
    cell: usize,
    to_users: &'a [BlockGains],
    /// By slot.
    power_w: [f64; 2],
}

impl<'a> Reception<'a> {
    pub(super) fn new(model: &'a Model, gains: &'a Gains) -> Self {
        let (network, transmitters) = (model.network(), &gains.layout.transmitters);
        let received = |links: usize| Received {
            signal_w: vec![0.0; links + LANES],
            interference_w: vec![1.0; links + LANES],
        };
        Self {
            backhaul: received(gains.layout.loads.len()),
            access: [network.users.len(); 2].map(received),
            model,
            gains,
            cells: transmitters.iter().map(|&it| model.links().cell_of(it)).collect(),
            points: Vec::with_capacity(transmitters.len()),
            by_subband: vec![Sender::default(); transmitters.len()],
            starts: vec![0; network.settings.radio.subbands + 1],
        }
    }

    /// Takes a plan's placement: it sorts the senders by sub-band, and looks up their gains.
    pub(super) fn place(&mut self, placement: &Placement, control: &Control) -> Result<()> {
        // A counting sort. Filling each sub-band from its end leaves its start behind.
        self.starts.fill(0);
        self.cells.iter().for_each(|&cell| self.starts[placement.subbands[cell]] += 1);
        let mut end = 0;
        for start in &mut self.starts {
            end += *start;
            *start = end;
        }
        self.points.clear();
        for (index, &transmitter) in self.gains.layout.transmitters.iter().enumerate().rev() {
            control.check_cancelled()?;
            let candidate = match transmitter {
                Transmitter::Uav(uav) => placement.locations[uav],
                _ => 0,
            };
            let point = self.gains.at(self.model, index, candidate);
            self.points.push(point);
            let cell = self.cells[index];
            let start = &mut self.starts[placement.subbands[cell]];
            *start -= 1;
            self.by_subband[*start] =
                Sender { index, cell, to_users: &point.to_users, power_w: [0.0; 2] };
        }
        Ok(())
    }

    /// Fills `backhaul` and `access` at these powers. The placement is the last one placed.
    #[inline(always)]
    pub(super) fn receive<S: Simd>(
        &mut self,
        simd: S,
        placement: &Placement,
        [bs_slot1, bs_slot2, uav]: PowerSlices<'_>,
        control: &Control,
    ) -> Result<()> {
        let layout = &self.gains.layout;
        for sender in &mut self.by_subband {
            sender.power_w = match layout.transmitters[sender.index] {
                Transmitter::Uav(index) => [0.0, uav[index]],
                Transmitter::BsSlot1(cell) | Transmitter::BsSlot2(cell) => {
                    [bs_slot1[cell], bs_slot2[cell]]
                }
            };
        }
        self.receive_at_users(simd, placement, control)?;
        self.receive_at_uavs(placement, bs_slot1, control)
    }

    #[inline(always)]
    fn receive_at_users<S: Simd>(
        &mut self,
        simd: S,
        placement: &Placement,
        control: &Control,
    ) -> Result<()> {
        let has_interference = self.gains.layout.has_interference;
        for (index, block) in self.gains.layout.blocks.iter().enumerate() {
            control.check_cancelled()?;
            let mut signal_w = [f64x8::splat(simd, 0.0); 2];
            let mut interference_w = [f64x8::splat(simd, self.model.noise_w()); 2];
            for sender in self.senders_on(placement.subbands[block.cell]) {
                let gains = f64x8::load_array_ref(simd, &sender.to_users[index].0);
                for slot in 0..2 {
                    let received_w = gains * sender.power_w[slot];
                    let servers = u64x8::load_array_ref(simd, &block.servers[slot]);
                    let serves = servers.simd_eq(sender.index as u64);
                    signal_w[slot] = serves.select(received_w, signal_w[slot]);
                    if has_interference[slot] {
                        let sum_w = interference_w[slot];
                        interference_w[slot] = serves.select(sum_w, sum_w + received_w);
                    }
                }
            }
            // The next block overwrites the unused lanes, so no logarithm is spent on them.
            let lanes = block.first..block.first + LANES;
            for (slot, received) in self.access.iter_mut().enumerate() {
                signal_w[slot].store_slice(&mut received.signal_w[lanes.clone()]);
                interference_w[slot].store_slice(&mut received.interference_w[lanes.clone()]);
            }
        }
        Ok(())
    }

    fn receive_at_uavs(
        &mut self,
        placement: &Placement,
        bs_slot1: &[f64],
        control: &Control,
    ) -> Result<()> {
        let senders = self.cells.iter().zip(self.points.iter().rev());
        for (link, (&cell, point)) in senders.skip(self.gains.layout.first_uav_sender).enumerate() {
            control.check_cancelled()?;
            // UAVs and the link's own station add 0, which costs less than a branch.
            let received_w = |it: &Sender<'_>| point.from_interferers[it.cell] * it.power_w[0];
            let received_w = self.senders_on(placement.subbands[cell]).iter().map(received_w);
            self.backhaul.interference_w[link] =
                received_w.fold(self.model.noise_w(), |sum, w| sum + w);
            self.backhaul.signal_w[link] = point.backhaul * bs_slot1[cell];
        }
        Ok(())
    }

    #[inline(always)]
    fn senders_on(&self, subband: usize) -> &[Sender<'a>] {
        &self.by_subband[self.starts[subband]..self.starts[subband + 1]]
    }
}
