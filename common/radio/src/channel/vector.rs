//! A log-distance path loss for eight links at once.
//!
//! `libm` takes one number at a time. This code has no branches, so it compiles to vector
//! instructions, and it uses only operations that IEEE 754 rounds one way on every processor.

use std::array::from_fn;
use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_10, LOG2_E};

use super::path_loss::LogDistance;
use crate::Position;

/// How many links are worked out together.
pub const BATCH_SIZE: usize = 8;

const MANTISSA_BITS: u32 = f64::MANTISSA_DIGITS - 1;
/// Adding this rounds a small number to a whole one, which the sum's lowest bits then hold.
const ROUNDER: f64 = (3u64 << (MANTISSA_BITS - 1)) as f64;

/// The linear gains between one position and eight others, to a relative 1e-12.
#[inline(always)]
pub(super) fn gains(
    law: LogDistance,
    from: Position,
    axes_m: &[[f64; BATCH_SIZE]; 3],
) -> [f64; BATCH_SIZE] {
    let distances_m2: [f64; BATCH_SIZE] = from_fn(|lane| {
        let [dx, dy, dz] = from_fn(|axis| axes_m[axis][lane] - from[axis]);
        let square = dx * dx + dy * dy + dz * dz;
        if square > 1.0 { square } else { 1.0 }
    });
    // log2(gain) = log2(gain at 1 m) − slope · log2(d²).
    let log2_gain_at_1m = law.intercept_db * (-LOG2_10 / 10.0);
    let slope = law.slope_db / 20.0;
    let mut gains = distances_m2;
    gains.iter_mut().for_each(|value| *value = log2_gain_at_1m - slope * log2(*value));
    gains.iter_mut().for_each(|value| *value = exp2(*value));
    gains
}

/// For x ≥ 1.
#[inline(always)]
fn log2(x: f64) -> f64 {
    // x = 2^exponent · mantissa, with the mantissa between √½ and √2.
    let exponent = x.to_bits().wrapping_sub(FRAC_1_SQRT_2.to_bits()) >> MANTISSA_BITS;
    let mantissa = f64::from_bits(x.to_bits().wrapping_sub(exponent << MANTISSA_BITS));
    // ln(mantissa) = 2·artanh(z), with |z| < 0.172.
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    let series = polynomial(z * z, [1.0, 3.0, 5.0, 7.0, 9.0, 11.0, 13.0, 15.0]);
    (f64::from_bits(ROUNDER.to_bits() | exponent) - ROUNDER) + 2.0 * LOG2_E * z * series
}

/// For |x| < 1000.
#[inline(always)]
fn exp2(x: f64) -> f64 {
    let rounded = x + ROUNDER;
    let rest = (x - (rounded - ROUNDER)) * LN_2;
    let factorials = [6.0, 24.0, 120.0, 720.0, 5040.0, 40_320.0, 362_880.0, 3_628_800.0];
    let square = rest * rest;
    let series = (1.0 + rest + 0.5 * square) + square * rest * polynomial(rest, factorials);
    f64::from_bits(series.to_bits().wrapping_add(rounded.to_bits() << MANTISSA_BITS))
}

/// The sum of `x^i / divisors[i]`, by Estrin's scheme, whose steps do not wait for each other.
#[inline(always)]
fn polynomial(x: f64, divisors: [f64; 8]) -> f64 {
    let pair = |first: usize| 1.0 / divisors[first] + x * (1.0 / divisors[first + 1]);
    let square = x * x;
    (pair(0) + square * pair(2)) + (square * square) * (pair(4) + square * pair(6))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gains_match_libm_from_no_distance_to_the_greatest() {
        for step in -1000..9000 {
            let metres = libm::exp10(f64::from(step) / 1000.0);
            let axes_m = [3.0 + metres * 0.6, 4.0, 1.5 + metres * 0.8].map(|m| [m; BATCH_SIZE]);
            for [intercept_db, slope_db] in [[34.0, 22.0], [-8.0, 20.0], [80.0, 23.9]] {
                let loss_db = intercept_db + slope_db * libm::log10(metres.max(1.0));
                let gain =
                    gains(LogDistance::new(intercept_db, slope_db), [3.0, 4.0, 1.5], &axes_m)[0];
                assert!((gain / libm::exp10(-loss_db / 10.0) - 1.0).abs() < 1e-12, "at {metres} m");
            }
        }
    }
}
