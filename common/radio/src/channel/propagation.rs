//! The gain of any link: path loss, shadowing and antennas together. A *probe* is an imagined user
//! at any position, by which maps are drawn.

use std::sync::Arc;

use super::aerial::AerialChannel;
use super::ground::GroundChannel;
use super::path_loss::Shadowing;
use super::{AntennaPatterns, Geometry, RxPoint, TxPoint, antenna};
use crate::{Key, Network, Position};

/// The channel models of one network, prepared for its carrier and its UAVs' heights.
#[derive(Clone, Debug)]
pub(crate) struct Propagation {
    ground: GroundChannel,
    /// By UAV and candidate.
    pub(super) aerial: Vec<Vec<AerialChannel>>,
    /// The key of all shadowing draws; none without shadowing.
    pub(super) shadowing_key: Option<Key>,
    pub(crate) antennas: Option<Arc<dyn AntennaPatterns>>,
}

/// The gains from one point to any receiver. They are computed when asked for.
#[derive(Clone, Copy, Debug)]
pub struct GainRow<'a> {
    network: &'a Network,
    propagation: &'a Propagation,
    from: TxPoint,
    position: Position,
    /// The channel of a UAV that sends; none for a base station.
    aerial: Option<&'a AerialChannel>,
}

impl GainRow<'_> {
    /// The linear gain to a receiver, with both antennas.
    ///
    /// It and what it calls are always inlined. A caller's loop then keeps only the code for its own
    /// kind of link, and no point is passed through memory, which would stall the processor.
    #[inline(always)]
    pub fn gain(&self, to: RxPoint) -> f64 {
        let Self { network, propagation, from, position, aerial } = *self;
        let geometry = Geometry::new(position, to.position(network));
        let shadowing = propagation.shadowing(network, from, to);
        let path_gain = match (aerial, to) {
            (None, RxPoint::User(_) | RxPoint::Probe(_)) => {
                propagation.ground.gain(geometry, shadowing)
            }
            (None, RxPoint::Uav { uav, candidate }) => {
                propagation.aerial[uav][candidate].gain(geometry, shadowing)
            }
            (Some(aerial), RxPoint::User(_) | RxPoint::Probe(_)) => {
                aerial.gain(geometry, shadowing)
            }
            // UAVs receive in slot 1 and send in slot 2, so they never reach each other.
            (Some(_), RxPoint::Uav { .. }) => 0.0,
        };
        match &propagation.antennas {
            Some(patterns) => path_gain * antenna::link_gain(&**patterns, from, to, geometry),
            None => path_gain,
        }
    }
}

impl Propagation {
    pub(crate) fn new(network: &Network) -> Self {
        let carrier_ghz = network.settings.radio.carrier_ghz;
        let channel = &network.settings.channel;
        let at = |&[_, _, height_m]: &Position| {
            AerialChannel::new(channel.aerial, carrier_ghz, height_m)
        };
        let aerial = network.uavs.iter().map(|uav| uav.candidates.iter().map(at).collect());
        Self {
            ground: GroundChannel::new(channel.ground, carrier_ghz),
            aerial: aerial.collect(),
            shadowing_key: channel.shadowing.then(|| Key::new(network.seed).named("shadowing")),
            antennas: None,
        }
    }

    /// Prepares the gains from one point to any receiver.
    #[inline(always)]
    pub(crate) fn row<'a>(&'a self, network: &'a Network, from: TxPoint) -> GainRow<'a> {
        let aerial = match from {
            TxPoint::BaseStation(_) => None,
            TxPoint::Uav { uav, candidate } => Some(&self.aerial[uav][candidate]),
        };
        GainRow { network, propagation: self, from, position: from.position(network), aerial }
    }

    /// A link's draw is keyed by its kind and its ends, so it is the same whoever asks, and when.
    #[inline(always)]
    fn shadowing(&self, network: &Network, from: TxPoint, to: RxPoint) -> Shadowing {
        const BS_TO_USER: usize = 0;
        const BS_TO_UAV: usize = 1;
        const UAV_TO_USER: usize = 2;

        let Some(key) = self.shadowing_key else { return Shadowing::default() };
        let link = match (from, to) {
            (TxPoint::BaseStation(cell), RxPoint::User(user)) => [BS_TO_USER, cell, 0, user],
            (TxPoint::BaseStation(cell), RxPoint::Uav { uav, candidate }) => {
                [BS_TO_UAV, uav, candidate, cell]
            }
            (TxPoint::Uav { uav, candidate }, RxPoint::User(user)) => {
                [UAV_TO_USER, uav, candidate, user]
            }
            (_, RxPoint::Probe(_)) | (TxPoint::Uav { .. }, RxPoint::Uav { .. }) => {
                return Shadowing::default();
            }
        };
        let key = link.iter().fold(key, |key, &part| key.with(part as u64));
        let deviation_db = network.settings.channel.shadowing_db;
        Shadowing { draw: key.stream().normal(), deviation_db }
    }
}
