//! One number for each run, and arithmetic that keeps the runs paired.
//!
//! Runs are independent of each other, and solvers share a run's network. So whatever is worked out
//! run by run, across solvers and points, is again a sample whose mean has Student's interval.

use std::collections::BTreeMap;
use std::ops::{Add, Mul, Sub};

use aerocell_study::Summary;

/// Values by run. A failed or missing run is absent, and drops out of all that is made from it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Sample(BTreeMap<u64, f64>);

impl Sample {
    pub(super) fn summary(&self) -> Summary {
        self.0.values().copied().collect()
    }

    pub(super) fn mean(&self) -> Option<f64> {
        self.summary().mean()
    }

    pub(super) fn values(&self) -> impl Iterator<Item = f64> {
        self.0.values().copied()
    }

    pub(super) fn map(&self, change: impl Fn(f64) -> f64) -> Self {
        self.0.iter().map(|(&run, &value)| (run, change(value))).collect()
    }

    /// The ratio of the two means, over the runs that both samples have.
    ///
    /// A mean of each run's own ratio would be biased. So each run gets the ratio of the means plus
    /// its own first-order effect on that ratio (the delta method). These values have the ratio as
    /// their mean, and their interval is the ratio's.
    pub(super) fn ratio_to(&self, divisor: &Self) -> Self {
        let mean_y = self.zip(divisor, |y, _| y).mean();
        let mean_x = self.zip(divisor, |_, x| x).mean();
        let Some((mean_y, mean_x)) = mean_y.zip(mean_x) else { return Self::default() };
        let ratio = mean_y / mean_x;
        self.zip(divisor, |y, x| ratio + (y - ratio * x) / mean_x)
    }

    /// The mean of several samples, run by run.
    pub(super) fn average(samples: impl IntoIterator<Item = Self>) -> Self {
        let samples: Vec<_> = samples.into_iter().collect();
        let weight = 1.0 / samples.len() as f64;
        samples.into_iter().reduce(Add::add).unwrap_or_default() * weight
    }

    /// Combines the values of the runs that both samples have.
    pub(super) fn zip(&self, other: &Self, join: impl Fn(f64, f64) -> f64) -> Self {
        let pair = |(&run, &value): (&u64, &f64)| Some((run, join(value, *other.0.get(&run)?)));
        self.0.iter().filter_map(pair).collect()
    }
}

impl FromIterator<(u64, f64)> for Sample {
    fn from_iter<I: IntoIterator<Item = (u64, f64)>>(values: I) -> Self {
        Self(values.into_iter().filter(|(_, value)| value.is_finite()).collect())
    }
}

impl Add for Sample {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.zip(&other, f64::add)
    }
}

impl Sub for Sample {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.zip(&other, f64::sub)
    }
}

impl Mul<f64> for Sample {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        self.map(|value| value * factor)
    }
}

#[cfg(test)]
pub(super) mod tests {
    use aerocell_radio::Key;

    use super::*;

    pub(in crate::paper) fn sample(values: &[f64]) -> Sample {
        (0..).zip(values.iter().copied()).collect()
    }

    #[test]
    fn a_missing_run_drops_out_of_both_sides() {
        let gapped: Sample = [(0, 1.0), (2, 5.0)].into_iter().collect();
        let whole = sample(&[2.0, 100.0, 10.0]);
        assert_eq!(whole.ratio_to(&gapped).mean(), Some(2.0));
        assert_eq!((whole - gapped).values().collect::<Vec<_>>(), [1.0, 5.0]);
    }

    #[test]
    fn a_ratio_to_nothing_has_no_value() {
        assert_eq!(sample(&[1.0, 2.0]).ratio_to(&sample(&[0.0, 0.0])).mean(), None);
        assert_eq!(Sample::average([]).mean(), None);
    }

    #[test]
    fn the_interval_of_a_ratio_covers_the_truth_95_times_in_100() {
        let mut stream = Key::new(1).stream();
        let mut covers = || {
            let networks: Vec<_> = (0..50).map(|_| 1.0 + 4.0 * stream.unit()).collect();
            let better: Vec<_> = networks.iter().map(|rate| rate + 6.0 * stream.unit()).collect();
            let [low, high] =
                sample(&better).ratio_to(&sample(&networks)).summary().interval().unwrap();
            (low..high).contains(&2.0)
        };
        let hits = (0..2000).filter(|_| covers()).count();
        assert!((1860..1940).contains(&hits), "{hits} of 2000");
    }
}
