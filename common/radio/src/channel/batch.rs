//! The gains between one UAV and up to eight points on the ground, worked out together.
//!
//! Most entries of a solver's tables are of this kind. Where a UAV always has a line of sight, its
//! path loss is a plain function of distance, which [`vector`] computes for all eight at once.

use std::ops::Range;

use super::vector::{self, BATCH_SIZE};
use super::{Geometry, Propagation, RxPoint, TxPoint, antenna};
use crate::{Network, Position};

/// Up to [`BATCH_SIZE`] users, or as many base stations.
pub struct GroundBatch<'a> {
    network: &'a Network,
    propagation: &'a Propagation,
    points: GroundPoints<'a>,
    /// The points' positions, by axis and then by point, as vector instructions load them.
    axes_m: [[f64; BATCH_SIZE]; 3],
}

pub(crate) enum GroundPoints<'a> {
    Users(&'a [usize]),
    BaseStations(Range<usize>),
}

impl<'a> GroundBatch<'a> {
    #[inline]
    pub(crate) fn new(
        network: &'a Network,
        propagation: &'a Propagation,
        points: GroundPoints<'a>,
    ) -> Self {
        let mut axes_m = [[0.0; BATCH_SIZE]; 3];
        for index in 0..points.len() {
            for (axis_m, metres) in axes_m.iter_mut().zip(points.position(network, index)) {
                axis_m[index] = metres;
            }
        }
        Self { network, propagation, points, axes_m }
    }

    /// The gain from a UAV at a candidate to each user, or from each base station to that UAV.
    ///
    /// Each is within a relative 1e-12 of [`Links::gain`](crate::Links::gain). Entries past the last
    /// point are finite and mean nothing. It is always inlined, so that it uses the vector
    /// instructions that its caller is compiled for.
    #[inline(always)]
    pub fn gains_with_uav(&self, uav: usize, candidate: usize) -> [f64; BATCH_SIZE] {
        let Self { network, propagation, .. } = *self;
        let law = propagation.aerial[uav][candidate].log_distance_law();
        let Some(law) = law.filter(|_| propagation.shadowing_key.is_none()) else {
            let mut gains = [0.0; BATCH_SIZE];
            for (index, gain) in gains[..self.points.len()].iter_mut().enumerate() {
                let (from, to) = self.points.link(index, uav, candidate);
                *gain = propagation.gain(network, from, to);
            }
            return gains;
        };
        let mut gains = vector::gains(law, network.uavs[uav].candidates[candidate], &self.axes_m);
        if let Some(patterns) = &propagation.antennas {
            for (index, gain) in gains[..self.points.len()].iter_mut().enumerate() {
                let (from, to) = self.points.link(index, uav, candidate);
                let geometry = Geometry::new(from.position(network), to.position(network));
                *gain *= antenna::link_gain(&**patterns, from, to, geometry);
            }
        }
        gains
    }
}

impl GroundPoints<'_> {
    #[inline]
    fn len(&self) -> usize {
        match self {
            Self::Users(users) => users.len(),
            Self::BaseStations(cells) => cells.len(),
        }
    }

    #[inline]
    fn position(&self, network: &Network, index: usize) -> Position {
        match self {
            Self::Users(users) => network.users[users[index]].position,
            Self::BaseStations(cells) => network.base_stations[cells.start + index].position,
        }
    }

    /// The ends of the link between one of the points and a UAV.
    #[inline]
    fn link(&self, index: usize, uav: usize, candidate: usize) -> (TxPoint, RxPoint) {
        match self {
            Self::Users(users) => (TxPoint::Uav { uav, candidate }, RxPoint::User(users[index])),
            Self::BaseStations(cells) => {
                (TxPoint::BaseStation(cells.start + index), RxPoint::Uav { uav, candidate })
            }
        }
    }
}
