//! Each GA's fitness as sums over links, so that regions can add their parts up.

use std::f64::consts::LOG2_E;

use aerocell_radio::{ByClass, LinkClass, ServingLink};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8};

use super::links::Received;
use crate::ga::Variant;
use crate::simd::{LANES, ln_1p};

/// The least SINR is no sum. The soft minimum (Σ SINR^-p)^(-1/p) with this p stands in for it.
const SOFT_MIN_POWER: f64 = 16.0;
/// Its terms stay within the range of `f64`.
const SINR_RANGE: [f64; 2] = [1e-17, 1e17];

/// The sum of the links' terms in each class, in the order of [`LinkClass::ALL`].
pub(super) type Sums = [f64; 4];

#[derive(Clone, Copy)]
pub(super) struct Criterion {
    variant: Variant,
    has_links: ByClass<bool>,
    level: Level,
}

/// `a + factor · b`.
pub(super) fn add_scaled(a: Sums, factor: f64, b: Sums) -> Sums {
    std::array::from_fn(|class| a[class] + factor * b[class])
}

impl Criterion {
    pub(super) fn new(
        variant: Variant,
        links: impl Iterator<Item = ServingLink>,
        level: Level,
    ) -> Self {
        let mut has_links = ByClass::default();
        links.for_each(|link| has_links[link.class] = true);
        Self { variant, has_links, level }
    }

    /// For some of the links.
    pub(super) fn of_links(self, links: &[ServingLink]) -> Self {
        Self::new(self.variant, links.iter().copied(), self.level)
    }

    pub(super) fn has_links(&self, class: LinkClass) -> bool {
        self.has_links[class]
    }

    /// The fitness.
    pub(super) fn combine(&self, sums: Sums) -> f64 {
        if self.variant == Variant::Rand {
            let sum = -sums.iter().sum::<f64>();
            return libm::pow(sum.max(f64::MIN_POSITIVE), -1.0 / SOFT_MIN_POWER);
        }
        let classes = sums.into_iter().zip(self.has_links.0).filter(|&(_, has_links)| has_links);
        classes.map(|(sum, _)| sum).fold(f64::INFINITY, f64::min)
    }

    pub(super) fn sums(&self, links: &[ServingLink], received: &Received) -> Sums {
        let mut sums = ByClass::<f64>::default();
        if self.variant == Variant::H {
            dispatch!(self.level, simd => add_rates(simd, links, received, &mut sums));
            return sums.0;
        }
        for (link, (signal_w, interference_w)) in links.iter().zip(received.pairs()) {
            sums[link.class] += match self.variant {
                Variant::Star => link.bandwidth_hz * (signal_w - interference_w),
                _ => -soft_min_term(link, signal_w / interference_w),
            };
        }
        sums.0
    }

    /// By how much a link's term falls for each further watt of interference.
    pub(super) fn slope(&self, link: &ServingLink, signal_w: f64, interference_w: f64) -> f64 {
        match self.variant {
            Variant::H => {
                mbps_per_nat(link) * signal_w / (interference_w + signal_w) / interference_w
            }
            Variant::Star => link.bandwidth_hz,
            Variant::Rand => {
                SOFT_MIN_POWER * soft_min_term(link, signal_w / interference_w) / interference_w
            }
        }
    }

    /// The value that convergence curves show: the fitness, but the true least SINR for `ga-rand`.
    pub(super) fn measure(&self, links: &[ServingLink], received: &Received) -> f64 {
        if self.variant != Variant::Rand {
            return self.combine(self.sums(links, received));
        }
        let of_users =
            links.iter().zip(received.pairs()).filter(|(it, _)| it.class != LinkClass::BsUav);
        of_users.map(|(_, (signal_w, rest_w))| signal_w / rest_w).fold(f64::INFINITY, f64::min)
    }
}

#[inline(always)]
fn add_rates<S: Simd>(
    simd: S,
    links: &[ServingLink],
    received: &Received,
    sums: &mut ByClass<f64>,
) {
    let powers_w = received.signal_w.chunks(LANES).zip(received.interference_w.chunks(LANES));
    for (links, (signal_w, interference_w)) in links.chunks(LANES).zip(powers_w) {
        let mut sinrs = [0.0; LANES];
        for (sinr, (signal_w, rest_w)) in sinrs.iter_mut().zip(signal_w.iter().zip(interference_w))
        {
            *sinr = (signal_w / rest_w) as f32;
        }
        let nats = ln_1p(simd, f32x8::from_slice(simd, &sinrs)).to_array();
        for (link, nats) in links.iter().zip(nats) {
            sums[link.class] += mbps_per_nat(link) * f64::from(nats);
        }
    }
}

#[inline(always)]
fn mbps_per_nat(link: &ServingLink) -> f64 {
    link.bandwidth_hz * (LOG2_E / 1e6)
}

/// SINR^-p for a user. A backhaul does not count.
fn soft_min_term(link: &ServingLink, sinr: f64) -> f64 {
    let inverse = 1.0 / sinr.clamp(SINR_RANGE[0], SINR_RANGE[1]);
    let squarings = (SOFT_MIN_POWER as u32).ilog2();
    if link.class == LinkClass::BsUav { 0.0 } else { (0..squarings).fold(inverse, |it, _| it * it) }
}
