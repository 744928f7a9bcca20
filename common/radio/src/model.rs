//! A checked network with its gains.

use aerocell_input::Result;

use crate::channel::{AerialChannel, GroundChannel, Shadow};
use crate::{Key, Network, Position, PowerLimits, Powers, Sharing, Transmitter};

/// A valid network, ready to evaluate plans.
///
/// Gains are computed when asked for, since a table of them all would not fit for large networks.
/// A solver tabulates the ones it needs.
#[derive(Clone, Debug)]
pub struct Model {
    network: Network,
    power_limits: PowerLimits,
    noise_w: f64,
    ground: GroundChannel,
    /// By UAV and candidate.
    aerial: Vec<Vec<AerialChannel>>,
    shadowing: Option<Key>,
    link_shares: Powers,
}

/// Tells the links' shadowing draws apart.
#[derive(Clone, Copy)]
enum Hop {
    BsUser,
    BsUav,
    UavUser,
}

impl Model {
    /// Checks a network and prepares it.
    pub fn new(network: Network) -> Result<Self> {
        network.check()?;
        let radio = &network.settings.radio;
        let channel = &network.settings.channel;
        let at =
            |&position: &Position| AerialChannel::new(channel.aerial, radio.carrier_ghz, position);
        Ok(Self {
            power_limits: PowerLimits::new(&network),
            noise_w: radio.noise_w(),
            ground: GroundChannel::new(channel.ground, radio.carrier_ghz),
            aerial: network
                .uavs
                .iter()
                .map(|uav| uav.candidates.iter().map(at).collect())
                .collect(),
            shadowing: channel.shadowing.then(|| Key::new(network.seed).named("shadowing")),
            link_shares: link_shares(&network),
            network,
        })
    }

    /// The network.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The reference powers and the allowed ones.
    pub fn power_limits(&self) -> &PowerLimits {
        &self.power_limits
    }

    /// N, the total noise power at a receiver.
    pub fn noise_w(&self) -> f64 {
        self.noise_w
    }

    /// The part of the sub-band that each link of a transmitter gets: 1 unless it is shared.
    pub fn link_share(&self, transmitter: Transmitter) -> f64 {
        self.link_shares[transmitter]
    }

    /// The gain from a cell's base station to a user.
    #[inline]
    pub fn bs_user_gain(&self, cell: usize, user: usize) -> f64 {
        let shadow = self.shadow(Hop::BsUser, [cell, 0, user]);
        let station = self.network.base_stations[cell].position;
        self.ground.gain(station, self.network.users[user].position, shadow)
    }

    /// The gain from a cell's base station to a UAV at one of its candidates.
    #[inline]
    pub fn bs_uav_gain(&self, cell: usize, uav: usize, candidate: usize) -> f64 {
        let shadow = self.shadow(Hop::BsUav, [uav, candidate, cell]);
        self.aerial[uav][candidate].gain(self.network.base_stations[cell].position, shadow)
    }

    /// The gain from a UAV at one of its candidates to a user.
    #[inline]
    pub fn uav_user_gain(&self, uav: usize, candidate: usize, user: usize) -> f64 {
        let shadow = self.shadow(Hop::UavUser, [uav, candidate, user]);
        self.aerial[uav][candidate].gain(self.network.users[user].position, shadow)
    }

    /// If all links of a UAV at this candidate lose a + b·lg d decibels, with d at least 1 m: a and b.
    #[doc(hidden)]
    #[inline]
    pub fn plain_loss_db(&self, uav: usize, candidate: usize) -> Option<[f64; 2]> {
        self.aerial[uav][candidate].plain_loss_db().filter(|_| self.shadowing.is_none())
    }

    /// The gain from a base station to any spot on the ground, without shadowing.
    #[doc(hidden)]
    pub fn bs_gain_at(&self, cell: usize, spot: Position) -> f64 {
        self.ground.gain(self.network.base_stations[cell].position, spot, Shadow::default())
    }

    /// The gain from a UAV at one of its candidates to any spot on the ground, without shadowing.
    #[doc(hidden)]
    pub fn uav_gain_at(&self, uav: usize, candidate: usize, spot: Position) -> f64 {
        self.aerial[uav][candidate].gain(spot, Shadow::default())
    }

    #[inline]
    fn shadow(&self, hop: Hop, ends: [usize; 3]) -> Shadow {
        let Some(key) = self.shadowing else { return Shadow::default() };
        let key = ends.iter().fold(key.with(hop as u64), |key, &end| key.with(end as u64));
        let deviation_db = self.network.settings.channel.shadowing_db;
        Shadow { draw: key.stream().normal(), deviation_db }
    }
}

fn link_shares(network: &Network) -> Powers {
    let mut receivers = Powers::zero(network.base_stations.len(), network.uavs.len());
    if network.settings.radio.sharing == Sharing::Equal {
        for uav in &network.uavs {
            receivers.bs_slot1[uav.cell] += 1.0;
        }
        for user in &network.users {
            receivers.bs_slot1[user.cell] += 1.0;
            receivers[user.uav.map_or(Transmitter::BsSlot2(user.cell), Transmitter::Uav)] += 1.0;
        }
    }
    let shares = |counts: &[f64]| counts.iter().map(|count| 1.0 / count.max(1.0)).collect();
    Powers::new(shares(&receivers.bs_slot1), shares(&receivers.bs_slot2), shares(&receivers.uav))
}
