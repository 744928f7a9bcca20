//! How a search converged. Result folders store these types, so their layout is a file format.

use serde::{Deserialize, Serialize};

/// The best value of each island, generation by generation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct History {
    /// What the values measure.
    pub measure: Measure,
    /// The number of generations. The first population is generation 0.
    pub generations: u32,
    /// One curve for each island. Regions share one plan, so their curves have the same values.
    pub islands: Vec<Curve>,
    /// Only for a search by regions.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub regions: Option<RegionHistory>,
}

/// The plan that regions share, as it stood after each barrier. Each point is a generation and a
/// value, and the values may fall.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RegionHistory {
    /// The measure over the whole network.
    pub whole: Vec<(u32, f32)>,
    /// For each island, the measure over its own region's receivers alone.
    pub islands: Vec<Vec<(u32, f32)>>,
}

aerocell_input::choice! {
    /// What a search maximises.
    pub enum Measure {
        /// R at the reference powers, in Mbps.
        ReferenceFairRate = "reference_fair_rate_mbps",
        /// D after the LP, in W·Hz.
        NetPower = "net_power",
        /// The least user SINR at the reference powers, linear.
        LeastSinr = "least_sinr",
        /// R, in Mbps.
        FairRate = "fair_rate_mbps",
        /// S+, in Mbps.
        SumRate = "sum_rate_mbps",
        /// The worst user's rate, in Mbps.
        MinUser = "min_user_mbps",
        /// The geometric mean of the users' rates, in Mbps.
        GeomeanUser = "geomean_user_mbps",
        /// The share of users at or above `target_mbps`.
        CoveredShare = "covered_share",
    }
}

/// The progress of one island.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Curve {
    /// A step function: each generation at which the best value rose, and that value.
    pub best: Vec<(u32, f32)>,
    /// The generations after which the island took in a migrant.
    pub arrivals: Vec<u32>,
}

impl History {
    #[doc(hidden)]
    pub fn new(measure: Measure, generations: u32, islands: Vec<Curve>) -> Self {
        Self { measure, generations, islands, regions: None }
    }
}

impl Curve {
    /// Longer lists are thinned, so that a result has a bounded size.
    const MAX_POINTS: usize = 256;

    /// The best value up to a generation.
    pub fn at(&self, generation: u32) -> Option<f32> {
        let reached = self.best.partition_point(|&(at, _)| at <= generation);
        self.best[..reached].last().map(|&(_, value)| value)
    }

    /// The best values among some points.
    pub(crate) fn of_points(points: &[(u32, f32)], arrivals: Vec<u32>) -> Self {
        let mut curve = Self { best: Vec::new(), arrivals };
        points.iter().for_each(|&(generation, value)| curve.record(generation as usize, value));
        curve
    }

    /// Reserves memory, so that [`Self::record`] never allocates.
    pub(crate) fn reserve(&mut self) {
        self.best.reserve(Self::MAX_POINTS.saturating_sub(self.best.len()));
    }

    /// Notes the best value of a generation, if it has risen.
    pub(crate) fn record(&mut self, generation: usize, value: f32) {
        if value.is_finite() && self.best.last().is_none_or(|&(_, last)| value > last) {
            push_bounded(&mut self.best, (generation as u32, value));
        }
    }

    pub(crate) fn record_arrival(&mut self, generation: usize) {
        push_bounded(&mut self.arrivals, generation as u32);
    }
}

/// Adds a point of a [`RegionHistory`], unless it has no value.
pub(crate) fn push_point(points: &mut Vec<(u32, f32)>, generation: usize, value: f64) {
    if (value as f32).is_finite() {
        push_bounded(points, (generation as u32, value as f32));
    }
}

/// A full list drops every second item first.
pub(crate) fn push_bounded<T>(list: &mut Vec<T>, item: T) {
    if list.len() >= Curve::MAX_POINTS {
        let mut keep = false;
        list.retain(|_| {
            keep = !keep;
            keep
        });
    }
    list.push(item);
}
