//! The metrics that describe the users' rates, without a sort or a logarithm for each user.

use std::f64::consts::LN_2;

use aerocell_radio::{Metrics, quantile};
use fearless_simd::prelude::*;
use fearless_simd::{f64x8, u64x8};

use super::layout::{LANES, vectors, whole_vectors};

const MANTISSA_BITS: u32 = f64::MANTISSA_DIGITS - 1;

/// The users' rates under one plan.
pub(super) struct UserRates {
    /// In whole vectors.
    rates_mbps: Vec<f64>,
    count: usize,
}

impl UserRates {
    pub(super) fn new(count: usize) -> Self {
        Self { rates_mbps: whole_vectors(count, 0.0), count }
    }

    /// Sets the vector with this index.
    #[inline(always)]
    pub(super) fn set<S: Simd>(&mut self, index: usize, rates_mbps: f64x8<S>) {
        rates_mbps.store_slice(&mut self.rates_mbps[index * LANES..][..LANES]);
    }

    /// Fills in the users' metrics, and the sum of their rates. It leaves the rates in disorder.
    #[inline(always)]
    pub(super) fn describe<S: Simd>(
        &mut self,
        simd: S,
        target_mbps: Option<f64>,
        metrics: &mut Metrics,
    ) {
        let count = self.count as f64;
        let zero = f64x8::splat(simd, 0.0);
        let (mut least, mut best, mut sum) = (zero + f64::INFINITY, zero, zero);
        for rates in self.padded(self.rates_mbps[0]) {
            let rates = f64x8::load_array_ref(simd, rates);
            (least, best) = (least.min(rates), best.max(rates));
        }
        let (least_mbps, best_mbps) = (least.reduce_min(), best.reduce_max());
        let mut squares = zero;
        for rates in self.padded(0.0) {
            let rates = f64x8::load_array_ref(simd, rates);
            // Dividing by the best rate keeps the squares of tiny rates from vanishing.
            let relative = rates / best_mbps;
            sum += rates;
            squares += relative * relative;
        }
        metrics.min_user_mbps = least_mbps;
        metrics.sum_rate_mbps = sum.reduce_sum();
        metrics.jain_index = if best_mbps > 0.0 {
            let relative_sum = metrics.sum_rate_mbps / best_mbps;
            (relative_sum * relative_sum / (count * squares.reduce_sum())).min(1.0)
        } else {
            1.0
        };
        metrics.geomean_user_mbps =
            if least_mbps > 0.0 { libm::exp(self.ln_of_product(simd) / count) } else { 0.0 };
        let rates_mbps = &mut self.rates_mbps[..self.count];
        metrics.covered_share = target_mbps.map(|target_mbps| {
            rates_mbps.iter().filter(|&&rate_mbps| rate_mbps >= target_mbps).count() as f64 / count
        });
        metrics.p5_user_mbps = quantile_of_unsorted(rates_mbps, 0.05);
    }

    /// For rates above 0.
    #[inline(always)]
    fn ln_of_product<S: Simd>(&mut self, simd: S) -> f64 {
        // The running products are brought back to between 2^64 and 2^65, where even a subnormal
        // rate cannot make them subnormal. What is taken out of their exponents is added up.
        const SCALE_EXPONENT: u32 = 64;
        const SCALE: f64 = (1u128 << SCALE_EXPONENT) as f64;
        let mut products = f64x8::splat(simd, SCALE);
        let mut exponents = u64x8::splat(simd, 0);
        for rates in self.padded(1.0) {
            let bits: u64x8<S> = (products * f64x8::load_array_ref(simd, rates)).bitcast();
            exponents += bits >> MANTISSA_BITS;
            products = ((bits & ((1 << MANTISSA_BITS) - 1)) | SCALE.to_bits()).bitcast();
        }
        let bias = self.rates_mbps.len() as u64 * (SCALE.to_bits() >> MANTISSA_BITS);
        let exponent = exponents.reduce_sum() as f64 - bias as f64;
        exponent * LN_2 + libm::log((products / SCALE).reduce_product())
    }

    /// The rates as whole vectors, with `filler` after the last.
    #[inline(always)]
    fn padded(&mut self, filler: f64) -> &[[f64; LANES]] {
        self.rates_mbps[self.count..].fill(filler);
        vectors(&self.rates_mbps)
    }
}

/// Puts only the two values that [`quantile`] reads in their places. None is negative.
fn quantile_of_unsorted(values: &mut [f64], share: f64) -> f64 {
    let above = (share * (values.len() - 1) as f64).ceil() as usize;
    // Such numbers have the order of their bits, which are quicker to compare.
    let (lower, ..) = values.select_nth_unstable_by_key(above, |value| value.to_bits());
    if let Some(below) = above.checked_sub(1) {
        lower.select_nth_unstable_by_key(below, |value| value.to_bits());
    }
    quantile(values, share)
}
