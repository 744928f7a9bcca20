//! The SINR that a user of a cell would have at any spot, without shadowing.

use aerocell_radio::{Model, Plan};

use super::geometry::Point;

/// A silent transmitter gives an SINR of 0, which has no logarithm.
pub(super) const SILENCE_DB: f64 = -300.0;

pub(super) struct Probe<'a> {
    model: &'a Model,
    plan: &'a Plan,
    /// The median height of the users.
    pub(super) height_m: f64,
    /// By sub-band.
    cells_on: Vec<Vec<usize>>,
    uavs_on: Vec<Vec<usize>>,
}

impl<'a> Probe<'a> {
    pub(super) fn new(model: &'a Model, plan: &'a Plan) -> Self {
        let network = model.network();
        let subbands = &plan.placement.subbands;
        let mut cells_on = vec![Vec::new(); network.settings.radio.subbands];
        let mut uavs_on = cells_on.clone();
        (0..subbands.len()).for_each(|cell| cells_on[subbands[cell]].push(cell));
        (0..network.uavs.len()).for_each(|uav| uavs_on[subbands[network.uavs[uav].cell]].push(uav));
        let mut heights_m: Vec<_> = network.users.iter().map(|user| user.position[2]).collect();
        heights_m.sort_by(f64::total_cmp);
        Self { model, plan, height_m: heights_m[heights_m.len() / 2], cells_on, uavs_on }
    }

    /// The gains that one spot of a cell takes to work out.
    pub(super) fn cost(&self, cell: usize) -> usize {
        let subband = self.plan.placement.subbands[cell];
        self.cells_on[subband].len() + self.uavs_on[subband].len()
    }

    /// The SINR in each slot. In slot 2 the signal is from the cell's strongest transmitter there.
    pub(super) fn sinr_db(&self, cell: usize, [x, y]: Point) -> [f64; 2] {
        let model = self.model;
        let network = self.model.network();
        let spot = [x, y, self.height_m];
        let Plan { placement, power_w, .. } = self.plan;
        let subband = placement.subbands[cell];
        let mut slots = [Reception { signal_w: 0.0, rest_w: model.noise_w() }; 2];
        for &other in &self.cells_on[subband] {
            let gain = model.bs_gain_at(other, spot);
            if other == cell || !network.settings.radio.ignore_slot1_interference {
                slots[0].hear(gain * power_w.bs_slot1[other], other == cell);
            }
            slots[1].hear(gain * power_w.bs_slot2[other], other == cell);
        }
        for &uav in &self.uavs_on[subband] {
            let gain = model.uav_gain_at(uav, placement.locations[uav], spot);
            slots[1].hear(gain * power_w.uav[uav], network.uavs[uav].cell == cell);
        }
        slots.map(|slot| decibels(slot.signal_w / slot.rest_w))
    }
}

pub(super) fn decibels(ratio: f64) -> f64 {
    (10.0 * libm::log10(ratio)).max(SILENCE_DB)
}

#[derive(Clone, Copy)]
struct Reception {
    signal_w: f64,
    rest_w: f64,
}

impl Reception {
    fn hear(&mut self, received_w: f64, is_own: bool) {
        if is_own && received_w > self.signal_w {
            self.rest_w += std::mem::replace(&mut self.signal_w, received_w);
        } else {
            self.rest_w += received_w;
        }
    }
}
