//! Adds up one plan's links, eight at a time.

use std::f64::consts::LOG2_E;

use aerocell_radio::{ByClass, LinkClass, Metrics, Model, Placement};
use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8, u64x8};

use super::Detail;
use super::gains::Gains;
use super::layout::{LANES, Layout, vectors};
use super::reception::{Received, Reception};
use super::rows::{PowerSlices, slices_of};
use super::users::UserRates;
use crate::Control;
use crate::error::Result;
use crate::simd::ln_1p_ratio;

/// The working memory of one call.
pub(super) struct Rates<'a> {
    model: &'a Model,
    layout: &'a Layout,
    reception: Reception<'a>,
    /// By sender: the most that it can carry to one user. Only end-to-end rates have a limit.
    limits_mbps: Vec<f64>,
    users: UserRates,
}

/// The rates and net powers of eight links, or their sums lane by lane.
#[derive(Clone, Copy)]
struct Terms<S: Simd> {
    rate_mbps: f64x8<S>,
    net_power: f64x8<S>,
}

impl<'a> Rates<'a> {
    pub(super) fn new(model: &'a Model, gains: &'a Gains) -> Self {
        Self {
            model,
            layout: &gains.layout,
            reception: Reception::new(model, gains),
            limits_mbps: vec![f64::INFINITY; gains.layout.transmitters.len()],
            users: UserRates::new(model.network().users.len()),
        }
    }

    /// The plan has passed the checker.
    #[inline(always)]
    pub(super) fn metrics<S: Simd>(
        &mut self,
        simd: S,
        placement: &Placement,
        power_w: Option<PowerSlices<'_>>,
        detail: Detail,
        control: &Control,
    ) -> Result<Metrics> {
        let reference_w = slices_of(&self.model.power_limits().reference);
        self.reception.place(placement, control)?;
        self.reception.receive(simd, placement, power_w.unwrap_or(reference_w), control)?;
        if detail == Detail::ClassRates {
            return Ok(self.add_up::<S, false>(simd));
        }
        let mut metrics = self.add_up::<S, true>(simd);
        let settings = &self.model.network().settings;
        self.users.describe(simd, settings.planning.target_mbps, &mut metrics);
        if !settings.radio.is_end_to_end() {
            metrics.sum_rate_mbps = metrics.class_rate_mbps.sum();
        }
        metrics.reference_fair_rate_mbps = metrics.fair_rate_mbps;
        if power_w.is_some() {
            self.reception.receive(simd, placement, reference_w, control)?;
            metrics.reference_fair_rate_mbps = self.add_up::<S, false>(simd).fair_rate_mbps;
        }
        Ok(metrics)
    }

    /// The classes' rates. With `ALL`, also their net powers, and the rates in `self.users`.
    #[inline(always)]
    fn add_up<S: Simd, const ALL: bool>(&mut self, simd: S) -> Metrics {
        let (layout, Reception { backhaul, access, .. }) = (self.layout, &self.reception);
        let is_end_to_end = self.model.network().settings.radio.is_end_to_end();
        let zero = f64x8::splat(simd, 0.0);
        let none = Terms { rate_mbps: zero, net_power: zero };
        let mut sums = ByClass([none; 4]);

        for (index, loads) in layout.loads.chunks(LANES).enumerate() {
            let terms = Terms::new(simd, &layout.backhaul_hz, backhaul, index);
            sums[LinkClass::BsUav].add(terms);
            if ALL && is_end_to_end {
                let first = layout.first_uav_sender + index * LANES;
                for (lane, load) in loads.iter().enumerate() {
                    self.limits_mbps[first + lane] = terms.rate_mbps[lane] / load;
                }
            }
        }
        for (index, servers) in vectors(&layout.slot2_servers).iter().enumerate() {
            let slot1 = Terms::new(simd, &layout.access_hz[0], &access[0], index);
            let slot2 = Terms::new(simd, &layout.access_hz[1], &access[1], index);
            let is_direct =
                u64x8::load_array_ref(simd, servers).simd_lt(layout.first_uav_sender as u64);
            sums[LinkClass::BsUserSlot1].add(slot1);
            sums[LinkClass::BsUserSlot2].add(slot2.select(is_direct, none));
            sums[LinkClass::UavUser].add(none.select(is_direct, slot2));
            if ALL {
                let mut rates_mbps = slot1.rate_mbps + slot2.rate_mbps;
                if is_end_to_end {
                    let limits_mbps = servers.map(|server| self.limits_mbps[server as usize]);
                    rates_mbps = rates_mbps.min(f64x8::load_array(simd, limits_mbps));
                }
                self.users.set(index, rates_mbps);
            }
        }

        let mut metrics = Metrics::default();
        for class in LinkClass::ALL {
            if layout.has_class[class] {
                metrics.class_rate_mbps[class] = Some(sums[class].rate_mbps.reduce_sum());
                if ALL {
                    metrics.class_net_power[class] = Some(sums[class].net_power.reduce_sum());
                }
            }
        }
        metrics.fair_rate_mbps = metrics.class_rate_mbps.least();
        if ALL {
            metrics.net_power = metrics.class_net_power.least();
        }
        metrics
    }
}

impl<S: Simd> Terms<S> {
    /// Those of the vector of links with this index.
    #[inline(always)]
    fn new(simd: S, bandwidth_hz: &[f64], received: &Received, index: usize) -> Self {
        let bandwidth_hz = f64x8::load_array_ref(simd, &vectors(bandwidth_hz)[index]);
        let signal_w = f64x8::load_array_ref(simd, &vectors(&received.signal_w)[index]);
        let interference_w = f64x8::load_array_ref(simd, &vectors(&received.interference_w)[index]);
        Self {
            rate_mbps: bandwidth_hz * ln_1p_ratio(signal_w, interference_w) * (LOG2_E / 1e6),
            net_power: bandwidth_hz * (signal_w - interference_w),
        }
    }

    #[inline(always)]
    fn add(&mut self, other: Self) {
        self.rate_mbps += other.rate_mbps;
        self.net_power += other.net_power;
    }

    /// Its own lanes where the mask is set, and elsewhere those of `other`.
    #[inline(always)]
    fn select(self, mask: mask64x8<S>, other: Self) -> Self {
        Self {
            rate_mbps: mask.select(self.rate_mbps, other.rate_mbps),
            net_power: mask.select(self.net_power, other.net_power),
        }
    }
}
