//! Each objective as a sum over the users, so that an edit changes only the terms of its own users.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;
use serde::{Deserialize, Serialize};

use super::tables::Source;
use crate::{Objective, simd};

/// Stands in for a rate of 0, which has no logarithm.
const MIN_RATE: f32 = 1e-25;
/// How far above the target the search wants a rate, so that rounding cannot drop it below.
const TARGET_MARGIN: f32 = 1.0001;

/// What a user's rate is worth.
#[derive(Clone, Copy, Debug)]
pub(super) struct Utility {
    pub(super) objective: Objective,
    /// The target for `coverage`. For `sum-rate` and `min-user`, the mean and the least rate of a plan
    /// near the present one.
    pub(super) unit_rate: f32,
    /// `min-user` and `coverage` are blind to most edits, so smooth functions with an exponent p stand
    /// in for them. p is 2 to this power, and the greater it is, the nearer they are.
    pub(super) sharpness: u32,
    users: usize,
    /// The weight of [`Sums::log_rate`] in the merit.
    log_weight: f64,
}

/// Over all users.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sums {
    pub(super) utility: f64,
    /// The logarithms of their rates, from any origin. It is kept only if it has a weight.
    pub(super) log_rate: f64,
}

impl Utility {
    pub(super) fn new(
        objective: Objective,
        unit_rate: f32,
        sharpness: u32,
        users: usize,
        is_region: bool,
    ) -> Self {
        let plain = Self { objective, unit_rate, sharpness, users, log_weight: 0.0 };
        if is_region && objective == Objective::MinUser {
            // A sharp minimum lets all users drift down to the worst one's rate. What other regions do
            // meanwhile then pushes some far below it, round after round.
            return Self { sharpness: sharpness.min(3), log_weight: 0.1, ..plain };
        }
        plain
    }

    #[inline(always)]
    pub(super) fn of<S: Simd>(&self, simd: S, rate: f32x8<S>) -> f32x8<S> {
        let rate = rate.max(MIN_RATE);
        match self.objective {
            Objective::SumRate => rate * (1.0 / self.unit_rate),
            Objective::MinUser => {
                -self.power_p(f32x8::splat(simd, self.unit_rate) / rate).min(1e30)
            }
            Objective::Coverage => {
                let share = (rate * (1.0 / (self.unit_rate * TARGET_MARGIN))).min(1.0);
                let is_covered = share.simd_ge(f32x8::splat(simd, 1.0));
                let nearness = self.power_p(share.max(0.01)) * 0.9;
                // The logarithm keeps users who cannot be covered from being starved.
                is_covered.select(f32x8::splat(simd, 1.0), nearness) + simd::ln(rate) * 0.01
            }
            _ => simd::ln(rate),
        }
    }

    /// What a change of rates adds to [`Sums::log_rate`].
    #[inline(always)]
    pub(super) fn log_gain<S: Simd>(&self, old: f32x8<S>, new: f32x8<S>) -> Option<f32x8<S>> {
        if self.log_weight == 0.0 {
            return None;
        }
        Some(simd::ln(new.max(MIN_RATE)) - simd::ln(old.max(MIN_RATE)))
    }

    /// What the search maximises, from the sum over the users. The factors let one temperature serve
    /// all objectives.
    #[inline]
    pub(super) fn merit(&self, Sums { utility: sum, log_rate }: Sums) -> f64 {
        match self.objective {
            // The logarithm of the soft minimum, (Σ rate^-p)^(-1/p), which a fifth of the users
            // share in.
            Objective::MinUser => {
                -0.2 * self.users as f64 * libm::log((-sum).max(1e-9))
                    / f64::from(1 << self.sharpness)
                    + self.log_weight * log_rate
            }
            Objective::SumRate => (0.1 * self.users as f64).min(5.0) * sum,
            Objective::Coverage => 2.0 * sum,
            _ => sum,
        }
    }

    /// x^p. Small results stop at 1e-30, since subnormal numbers are slow.
    #[inline(always)]
    fn power_p<S: Simd>(&self, x: f32x8<S>) -> f32x8<S> {
        let mut power = x;
        for _ in 0..self.sharpness {
            power = power.max(1e-15);
            power *= power;
        }
        power
    }
}

/// All that the objectives need to know of some users' rates.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Tally {
    pub(super) users: usize,
    covered: usize,
    sum: f64,
    log_sum: f64,
    least: Option<f64>,
}

impl Tally {
    pub(super) fn of(rates: impl IntoIterator<Item = f32>, target_rate: f32) -> Self {
        let one = |rate: f32| {
            let covered = usize::from(rate >= target_rate * TARGET_MARGIN);
            let rate = f64::from(rate.max(MIN_RATE));
            Self { users: 1, covered, sum: rate, log_sum: libm::log(rate), least: Some(rate) }
        };
        rates.into_iter().map(one).fold(Self::default(), Self::plus)
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            users: self.users + other.users,
            covered: self.covered + other.covered,
            sum: self.sum + other.sum,
            log_sum: self.log_sum + other.log_sum,
            least: self.least.into_iter().chain(other.least).reduce(f64::min),
        }
    }

    /// The objective, in the unit of the rates or as a share of the users. It is NaN for no users.
    pub(super) fn value(&self, objective: Objective, target_rate: f32) -> f64 {
        let geometric_mean = libm::exp(self.log_sum / self.users as f64);
        match objective {
            Objective::SumRate => self.sum,
            Objective::MinUser => self.least.unwrap_or(f64::NAN),
            Objective::Coverage => {
                // Among plans that cover as many, the one with the better rates wins.
                let tie_break = 1e-6 * geometric_mean / (geometric_mean + f64::from(target_rate));
                (self.covered as f64 + tie_break) / self.users as f64
            }
            _ => geometric_mean,
        }
    }

    /// The same in Mbps, or as a share.
    pub(super) fn measure(&self, source: &Source) -> f64 {
        let unit =
            if source.objective == Objective::Coverage { 1.0 } else { source.mbps_per_nat() };
        unit * self.value(source.objective, source.target_rate())
    }
}
