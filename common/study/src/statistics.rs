//! Means with intervals. Statistics libraries use the platform's `exp` and `ln`, whose last bits
//! differ between machines, so Student's t is worked out here with `libm`.

use std::cell::Cell;
use std::f64::consts::FRAC_2_PI;

/// The running count, mean and spread of a sample (Welford, 1962).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Summary {
    count: u64,
    mean: f64,
    squared_deviations: f64,
}

impl Summary {
    /// Adds a value. The last bits depend on the order.
    pub fn add(&mut self, value: f64) {
        self.count += 1;
        let deviation = value - self.mean;
        self.mean += deviation / self.count as f64;
        self.squared_deviations += deviation * (value - self.mean);
    }

    /// The number of values.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The mean; none without values.
    pub fn mean(&self) -> Option<f64> {
        (self.count > 0).then_some(self.mean)
    }

    /// The sample standard deviation; none under two values.
    pub fn deviation(&self) -> Option<f64> {
        (self.count > 1).then(|| (self.squared_deviations / (self.count - 1) as f64).sqrt())
    }

    /// Half the width of the mean's 95% interval, by Student's t; none under two values.
    pub fn margin(&self) -> Option<f64> {
        Some(self.deviation()? * t_95(self.count - 1) / (self.count as f64).sqrt())
    }

    /// The ends of the mean's 95% interval; none under two values.
    pub fn interval(&self) -> Option<[f64; 2]> {
        self.margin().map(|margin| [self.mean - margin, self.mean + margin])
    }
}

impl FromIterator<f64> for Summary {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut summary = Self::default();
        values.into_iter().for_each(|value| summary.add(value));
        summary
    }
}

/// The t for which 95% of Student's distribution lies within ±t.
fn t_95(freedom: u64) -> f64 {
    thread_local! {
        // A table asks for the same count again and again.
        static LAST: Cell<(u64, f64)> = const { Cell::new((0, 0.0)) };
    }
    let (last_freedom, mut t) = LAST.get();
    if last_freedom != freedom {
        t = if freedom > 1000 { t_95_large(freedom) } else { t_95_small(freedom) };
        LAST.set((freedom, t));
    }
    t
}

/// Abramowitz and Stegun, 26.7.5.
fn t_95_large(freedom: u64) -> f64 {
    const Z: f64 = 1.959_963_984_540_054;
    let z2 = Z * Z;
    let n = freedom as f64;
    let first = (z2 + 1.0) / 4.0;
    let second = ((5.0 * z2 + 16.0) * z2 + 3.0) / 96.0;
    let third = (((3.0 * z2 + 19.0) * z2 + 17.0) * z2 - 15.0) / 384.0;
    Z * (1.0 + (first + (second + third / n) / n) / n)
}

fn t_95_small(freedom: u64) -> f64 {
    let mut low = 1.9;
    let mut high = 13.0;
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        if mass_within(middle, freedom) < 0.95 {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}

/// Abramowitz and Stegun, 26.7.3 and 26.7.4.
fn mass_within(t: f64, freedom: u64) -> f64 {
    let angle = libm::atan(t / (freedom as f64).sqrt());
    let (sin, cos) = libm::sincos(angle);
    let odd = freedom % 2;
    let mut term = if odd == 1 { cos } else { 1.0 };
    let mut sum = 0.0;
    for power in (odd..freedom - 1).step_by(2) {
        sum += term;
        term *= cos * cos * (power + 1) as f64 / (power + 2) as f64;
    }
    if odd == 1 { FRAC_2_PI * (angle + sin * sum) } else { sin * sum }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn t_matches_the_tables() {
        let table =
            [(1, 12.706205), (2, 4.302653), (9, 2.262157), (49, 2.009575), (1000, 1.962339)];
        for (freedom, expected) in table {
            assert!((t_95(freedom) - expected).abs() < 1e-6, "{freedom}: {}", t_95(freedom));
        }
        assert!((t_95_large(1001) - t_95_small(1001)).abs() < 1e-10);
    }

    #[test]
    fn a_summary_has_an_interval_from_two_values_on() {
        assert_eq!(Summary::from_iter([3.0]).interval(), None);
        let summary = Summary::from_iter([1.0, 2.0, 3.0]);
        assert_eq!((summary.mean(), summary.deviation()), (Some(2.0), Some(1.0)));
        assert!((summary.margin().unwrap() - 2.484138).abs() < 1e-6);
    }
}
