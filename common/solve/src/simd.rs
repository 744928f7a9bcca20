//! Vector instructions, chosen at run time.
//!
//! Every instruction set gives the same bits: vectors have a fixed number of lanes, and the code
//! uses only operations that IEEE 754 rounds one way, never a fused multiply-add. Generic functions
//! are always inlined, so that they compile with the instructions of their `dispatch!`.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2};

use fearless_simd::prelude::*;
use fearless_simd::{Level, f32x8, f64x8, i32x8, u64x8};

/// The lanes of an `f32x8`.
pub(crate) const LANES: usize = 8;

/// The best instructions of this processor, or scalar code if `AEROCELL_SIMD` is `off`.
pub(crate) fn level() -> Level {
    match std::env::var_os("AEROCELL_SIMD") {
        Some(value) if value.eq_ignore_ascii_case("off") => Level::fallback(),
        _ => Level::new(),
    }
}

/// ln(1 + x) for x ≥ 0, to a relative 3e-7 however small x is. Infinity counts as 1e38.
#[inline(always)]
pub(crate) fn ln_1p<S: Simd>(simd: S, x: f32x8<S>) -> f32x8<S> {
    let (exponent, mantissa) = split(x.min(1e38) + 1.0);
    // Near 0, x itself has more digits than 1 + x.
    let rest = exponent.simd_eq(i32x8::splat(simd, 0)).select(x, mantissa - 1.0);
    ln_of_parts(exponent, rest)
}

/// ln x for normal x > 0, to 3e-7 or a relative 1e-7, whichever is more.
#[inline(always)]
pub(crate) fn ln<S: Simd>(x: f32x8<S>) -> f32x8<S> {
    let (exponent, mantissa) = split(x);
    ln_of_parts(exponent, mantissa - 1.0)
}

/// x = 2^exponent · mantissa, with the mantissa between √½ and √2.
#[inline(always)]
fn split<S: Simd>(x: f32x8<S>) -> (i32x8<S>, f32x8<S>) {
    const MANTISSA_BITS: u32 = f32::MANTISSA_DIGITS - 1;
    let bits: i32x8<S> = x.bitcast();
    let exponent = (bits - FRAC_1_SQRT_2.to_bits() as i32) >> MANTISSA_BITS;
    (exponent, (bits - (exponent << MANTISSA_BITS)).bitcast())
}

/// ln(2^exponent · (1 + rest)).
#[inline(always)]
fn ln_of_parts<S: Simd>(exponent: i32x8<S>, rest: f32x8<S>) -> f32x8<S> {
    // ln(1 + rest) = 2·artanh(z), and |z| < 0.172 makes four terms of its series enough.
    let twice_z = rest / (rest * 0.5 + 1.0);
    let square = twice_z * twice_z;
    let series = ((square * (1.0 / 448.0) + 1.0 / 80.0) * square + 1.0 / 12.0) * square + 1.0;
    exponent.to_float::<f32x8<S>>() * LN_2 + twice_z * series
}

/// ln(1 + a / b) for a ≥ 0 and normal b > 0, to a relative 1e-12 however small the ratio is.
#[inline(always)]
pub(crate) fn ln_1p_ratio<S: Simd>(a: f64x8<S>, b: f64x8<S>) -> f64x8<S> {
    const MANTISSA_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    /// The lowest bits of this number count in ones.
    const WHOLE: f64 = (1u64 << MANTISSA_BITS) as f64;
    // A number's bits are nearly its logarithm, so they give the ratio's exponent without a division.
    let (sum_bits, b_bits): (u64x8<S>, u64x8<S>) = ((a + b).bitcast(), b.bitcast());
    let exponent = (sum_bits - b_bits + (1 << (MANTISSA_BITS - 1))) >> MANTISSA_BITS;
    // a + b = scaled + rest. With an exponent of 0, the rest is a with all its digits.
    let scaled: f64x8<S> = (b_bits + (exponent << MANTISSA_BITS)).bitcast();
    let rest = a + (b - scaled);
    // ln(1 + rest / scaled) = 2·artanh(z), and |z| ≤ 0.2 makes eight terms of its series enough.
    let twice_z = rest / (rest * 0.5 + scaled);
    let z2 = twice_z * twice_z * 0.25;
    let z4 = z2 * z2;
    let low = (z2 * (1.0 / 3.0) + 1.0) + z4 * (z2 * (1.0 / 7.0) + 1.0 / 5.0);
    let high = (z2 * (1.0 / 11.0) + 1.0 / 9.0) + z4 * (z2 * (1.0 / 15.0) + 1.0 / 13.0);
    let exponent = (exponent | WHOLE.to_bits()).bitcast::<f64x8<S>>() - WHOLE;
    exponent * std::f64::consts::LN_2 + twice_z * (low + z4 * z4 * high)
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;

    #[test]
    fn the_logarithm_is_accurate_over_the_whole_range() {
        let ln = |x: f32| dispatch!(Level::new(), simd => ln_1p(simd, f32x8::splat(simd, x))[0]);
        for step in -37_000..38_000 {
            let x = libm::exp10f(step as f32 / 1000.0);
            let error = f64::from(ln(x)) / libm::log1p(x.into()) - 1.0;
            assert!(error.abs() < 3e-7, "{error} at {x}");
        }
        assert_eq!(ln(0.0), 0.0);
        assert_eq!(ln(f32::INFINITY), ln(1e38));
    }

    #[test]
    fn the_logarithm_of_a_ratio_is_accurate_over_the_whole_range() {
        let ln = |a: f64, b: f64| {
            dispatch!(Level::new(), simd => {
                ln_1p_ratio(f64x8::splat(simd, a), f64x8::splat(simd, b))[0]
            })
        };
        for step in -250_000..60_000 {
            let b = libm::exp10(f64::from(step % 997) / 40.0);
            let a = b * libm::exp10(f64::from(step) / 1000.0);
            let error = ln(a, b) / libm::log1p(a / b) - 1.0;
            assert!(error.abs() < 1e-12, "{error} at {a} / {b}");
        }
        assert_eq!([0.0, -0.0].map(|zero| ln(zero, 1e-28).to_bits()), [0; 2]);
    }
}
