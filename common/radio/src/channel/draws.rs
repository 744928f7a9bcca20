//! The random parts of a link: its shadowing, and whether it has a line of sight.
//!
//! A draw is keyed by the link's kind and its ends, so it is the same whoever asks, and when.

use std::collections::HashMap;

use super::path_loss::{Los, Shadowing};
use super::{LosRule, RxPoint, TxPoint};
use crate::{Key, Network};

#[derive(Clone, Debug)]
pub(super) struct Draws {
    /// None without shadowing.
    pub(super) shadowing_key: Option<Key>,
    /// None unless lines of sight are drawn.
    los_key: Option<Key>,
    /// For each cell, the cell whose draws it takes. The sectors of one mast take the first's, since
    /// the same buildings are in their way.
    pub(super) site: Vec<usize>,
}

impl Draws {
    pub(super) fn new(network: &Network) -> Self {
        let channel = &network.settings.channel;
        let mut masts = HashMap::new();
        let site = network.base_stations.iter().enumerate().map(|(cell, station)| {
            station.azimuth_deg.map_or(cell, |_| *masts.entry(station.mast()).or_insert(cell))
        });
        let key = |name| Key::new(network.seed).named(name);
        Self {
            shadowing_key: channel.shadowing.then(|| key("shadowing")),
            los_key: (channel.los == LosRule::Drawn).then(|| key("line of sight")),
            site: site.collect(),
        }
    }

    #[inline(always)]
    pub(super) fn shadowing(&self, network: &Network, from: TxPoint, to: RxPoint) -> Shadowing {
        let Some(key) = self.shadowing_key.and_then(|key| self.of_link(key, network, from, to))
        else {
            return Shadowing::default();
        };
        let deviation_db = network.settings.channel.shadowing_db;
        Shadowing { draw: key.stream().normal(), deviation_db }
    }

    /// A probe has no draw, and gets the mean in dB in its place.
    #[inline(always)]
    pub(super) fn los(&self, network: &Network, from: TxPoint, to: RxPoint) -> Los {
        if network.settings.channel.los == LosRule::Mean {
            return Los::Mean;
        }
        let key = self.los_key.and_then(|key| self.of_link(key, network, from, to));
        key.map_or(Los::MeanDb, |key| Los::Drawn(key.stream().unit()))
    }

    #[inline(always)]
    fn of_link(&self, key: Key, network: &Network, from: TxPoint, to: RxPoint) -> Option<Key> {
        const BS_TO_USER: usize = 0;
        const BS_TO_UAV: usize = 1;
        const UAV_TO_USER: usize = 2;

        // A point of the airspace has the same draws whichever UAV is there.
        let list = |uav| network.candidate_list(uav);
        let link = match (from, to) {
            (TxPoint::BaseStation(cell), RxPoint::User(user)) => {
                [BS_TO_USER, self.site[cell], 0, user]
            }
            (TxPoint::BaseStation(cell), RxPoint::Uav { uav, candidate }) => {
                [BS_TO_UAV, list(uav), candidate, self.site[cell]]
            }
            (TxPoint::Uav { uav, candidate }, RxPoint::User(user)) => {
                [UAV_TO_USER, list(uav), candidate, user]
            }
            (_, RxPoint::Probe(_)) | (TxPoint::Uav { .. }, RxPoint::Uav { .. }) => return None,
        };
        Some(link.iter().fold(key, |key, &part| key.with(part as u64)))
    }
}
