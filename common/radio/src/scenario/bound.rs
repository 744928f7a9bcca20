//! Upper bounds on the rates of a scenario's networks. `docs/rate-bound.md` has the proof.

use libm::{exp2, hypot, log2};

use super::{Scenario, lattice};
use crate::channel::PowerLaw;
use crate::{ModelSettings, Slot};

/// The steps into which a transmitter's range of rates is cut. More would lower a bound by under 0.5%.
const RATE_STEPS: usize = 500;
/// The steps of the search for each multiplier. Any multipliers give a valid bound.
const SEARCH_STEPS: usize = 18;

/// Rates that no plan passes, on any network of a scenario.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RateBounds {
    /// On the rate of the class `bs_uav`, and so on R.
    pub fair_rate_mbps: f64,
    /// On S+.
    pub sum_rate_mbps: f64,
}

/// What the bound knows of one transmitter in one slot.
struct Source {
    /// n: its receivers.
    receivers: usize,
    /// A: the SNR of a receiver at the least distance, at the most power.
    peak_snr: f64,
    /// G: its gain at the least distance, over that at the farthest point of any cell.
    isolation: f64,
    shares_budget: bool,
}

/// One range of a source's SINR: the most that it can bring, and the least that it takes.
struct Step {
    /// In bit/s/Hz, over all the source's receivers.
    rate: f64,
    subband_share: f64,
    budget_share: f64,
}

impl Scenario {
    /// Bounds that hold for every seed and plan, and for every value of the power settings that the
    /// paper leaves open. None without UAVs, or if the model is not the one that the proof assumes.
    #[doc(hidden)]
    pub fn rate_bounds(&self, settings: &ModelSettings) -> Option<RateBounds> {
        let ModelSettings { radio, power, channel, .. } = settings;
        let [ground, aerial] = channel.power_laws(radio.carrier_ghz, self.uav_height_m)?;
        let mast_to_uav_m = self.uav_height_m[0] - self.bs_height_m;
        let mast_to_user_m = self.bs_height_m - self.user_height_m;
        let is_papers_model = settings.format() == 1 && self.sectors == 1 && self.crowd_users == 0;
        // Under 1 m, gains stop following the power laws.
        if !is_papers_model || self.uavs == 0 || mast_to_uav_m.min(mast_to_user_m) < 1.0 {
            return None;
        }

        let reach_m = self.reach_of_each_mast_m();
        let source = |receivers, law: PowerLaw, power_w: f64, height_m: f64, reach_m: f64| Source {
            receivers,
            peak_snr: power_w * law.gain(height_m) / radio.noise_w(),
            isolation: law.gain(height_m) / law.gain(hypot(height_m, reach_m)),
            shares_budget: true,
        };
        let [mut to_uavs, mut to_users, mut slot2] = [Vec::new(), Vec::new(), Vec::new()];
        for (cell, &reach_m) in reach_m.iter().enumerate() {
            let uavs = (cell..self.uavs).step_by(self.cells).count();
            let users = self.direct_users + uavs * self.users_per_uav;
            to_uavs.push(source(uavs, aerial, power.total_w, mast_to_uav_m, reach_m));
            to_users.push(source(users, ground, power.total_w, mast_to_user_m, reach_m));
            // Slot 2 gets the whole budget, as with α = 1, and each UAV at least as much again.
            slot2.push(source(self.direct_users, ground, power.total_w, mast_to_user_m, reach_m));
            slot2.extend((0..uavs).map(|_| Source {
                shares_budget: false,
                ..source(
                    self.users_per_uav,
                    aerial,
                    power.uav_max_w.max(power.total_w),
                    mast_to_uav_m + mast_to_user_m,
                    reach_m + self.radius_m,
                )
            }));
        }

        let rate_mbps = |sources: &[Source], slot: Slot| {
            let interferes = slot == Slot::Second || !radio.ignore_slot1_interference;
            let subbands = if interferes { radio.subbands } else { sources.len() };
            spectral_efficiency_bound(sources, subbands) * radio.slot_hz(slot) / 1e6
        };
        let backhaul_mbps = rate_mbps(&to_uavs, Slot::First);
        let users_mbps = rate_mbps(&to_users, Slot::First) + rate_mbps(&slot2, Slot::Second);
        Some(RateBounds {
            fair_rate_mbps: backhaul_mbps,
            sum_rate_mbps: backhaul_mbps + users_mbps,
        })
    }

    /// The horizontal distance from each mast to the farthest point of any cell.
    fn reach_of_each_mast_m(&self) -> Vec<f64> {
        let masts: Vec<_> = lattice::spiral(2.0 * self.radius_m).take(self.cells).collect();
        let reach_m = |from: &[f64; 2]| {
            let distances_m = masts.iter().map(|to| hypot(to[0] - from[0], to[1] - from[1]));
            distances_m.fold(0.0, f64::max) + self.radius_m
        };
        masts.iter().map(reach_m).collect()
    }
}

impl Source {
    /// Covers every SINR from 0 to the peak SNR. Rates are rounded up and shares down, so the steps
    /// can only raise the bound.
    fn steps(&self) -> Vec<Step> {
        let bits = |step: usize| log2(1.0 + self.peak_snr) * step as f64 / RATE_STEPS as f64;
        let step = |step| {
            let sinr = exp2(bits(step)) - 1.0;
            Step {
                rate: self.receivers as f64 * bits(step + 1),
                subband_share: sinr / (self.isolation + sinr),
                budget_share: if self.shares_budget { sinr / self.peak_snr } else { 0.0 },
            }
        };
        (0..RATE_STEPS).map(step).collect()
    }
}

/// The most bit/s/Hz that the sources' receivers can get in all, by Lagrangian duality: the shares
/// of sub-bands add up to at most `subbands`, and those of the budget to at most 1.
fn spectral_efficiency_bound(sources: &[Source], subbands: usize) -> f64 {
    let steps: Vec<_> = sources.iter().map(Source::steps).collect();
    let dual = |lambda: f64, mu: f64| {
        let net = |step: &Step| step.rate - lambda * step.subband_share - mu * step.budget_share;
        let best = |steps: &Vec<Step>| steps.iter().map(net).fold(0.0, f64::max);
        lambda * subbands as f64 + mu + steps.iter().map(best).sum::<f64>()
    };
    // With a larger multiplier, its own term alone would pass this.
    let unconstrained = dual(0.0, 0.0);
    let best_for = |lambda| convex_minimum(unconstrained, |mu| dual(lambda, mu));
    if subbands >= sources.len() {
        return best_for(0.0);
    }
    convex_minimum(unconstrained / subbands as f64, best_for)
}

/// A value of a convex function near its least one from 0 to `high`, by golden-section search.
fn convex_minimum(high: f64, function: impl Fn(f64) -> f64) -> f64 {
    let ratio = (5f64.sqrt() - 1.0) / 2.0;
    // `best` is the best point so far. It is nearer to the end `near` than to `far`.
    let (mut far, mut near) = (0.0, high);
    let mut best = ratio * high;
    let mut least = function(best);
    for _ in 0..SEARCH_STEPS {
        let point = near + ratio * (far - near);
        let value = function(point);
        if value < least {
            (near, best, least) = (best, point, value);
        } else {
            (near, far) = (point, near);
        }
    }
    least
}
