//! Which transmitters share a sub-band under one placement, and so reach the same receivers.

use std::borrow::Cow;

use super::{Link, Links, Path, Role, ServingLink, subband_shares};
use crate::{Placement, Powers, RxPoint, Transmitter, TxPoint};

/// A network's links under one placement.
#[derive(Debug)]
pub struct CoChannel<'a> {
    /// With the placement's association, but the network's own shares: use [`Self::links`].
    links: Links<'a>,
    shares: Cow<'a, Powers>,
    placement: &'a Placement,
    /// The stations that are on and the UAVs that fly, by sub-band and in rising order.
    cells: Vec<Vec<usize>>,
    uavs: Vec<Vec<usize>>,
}

impl<'a> CoChannel<'a> {
    /// Sorts the transmitters by sub-band.
    ///
    /// # Panics
    /// If the placement does not pass [`Model::check_placement`](crate::Model::check_placement).
    pub fn new(mut links: Links<'a>, placement: &'a Placement) -> Self {
        let network = links.network;
        let mut shares = Cow::Borrowed(links.shares);
        if let Some(association) = &placement.association {
            links.association = association;
            shares = Cow::Owned(subband_shares(network, association));
        }
        let mut cells = vec![Vec::new(); network.settings.radio.subbands];
        let mut uavs = cells.clone();
        for (cell, &subband) in placement.subbands.iter().enumerate() {
            if !network.base_stations[cell].off {
                cells[subband].push(cell);
            }
        }
        for uav in links.flying_uavs() {
            uavs[placement.subbands[links.cell_of(Transmitter::Uav(uav))]].push(uav);
        }
        Self { links, shares, placement, cells, uavs }
    }

    /// The links under the placement's association.
    #[inline]
    pub fn links(&self) -> Links<'_> {
        Links { shares: &self.shares, ..self.links }
    }

    /// How many base stations and UAVs are on a cell's sub-band.
    pub fn transmitter_count(&self, cell: usize) -> usize {
        self.stations_with(cell).len() + self.uavs_with(cell).len()
    }

    /// The stations that are on, and share a cell's sub-band.
    #[inline]
    pub(crate) fn stations_with(&self, cell: usize) -> &[usize] {
        &self.cells[self.placement.subbands[cell]]
    }

    /// The UAVs that fly, and share a cell's sub-band.
    #[inline]
    pub(crate) fn uavs_with(&self, cell: usize) -> &[usize] {
        &self.uavs[self.placement.subbands[cell]]
    }

    /// Replaces `paths` by those to a receiver from every transmitter on a cell's sub-band, in slot
    /// 1 and in slot 2. Base stations come first. [`Links::role`] tells which paths count.
    #[inline(always)]
    pub fn paths_to(&self, cell: usize, to: RxPoint, paths: &mut [Vec<Path>; 2]) {
        let [slot1, slot2] = paths;
        slot1.clear();
        slot2.clear();
        for &other in self.stations_with(cell) {
            let gain = self.links.gain(TxPoint::BaseStation(other), to);
            slot1.push(Path { from: Transmitter::BsSlot1(other), gain });
            slot2.push(Path { from: Transmitter::BsSlot2(other), gain });
        }
        if matches!(to, RxPoint::Uav { .. }) {
            // A UAV sends in slot 2, and receives nothing then.
            return slot2.clear();
        }
        for &uav in self.uavs_with(cell) {
            let from = TxPoint::Uav { uav, candidate: self.placement.locations[uav] };
            slot2.push(Path { from: Transmitter::Uav(uav), gain: self.links.gain(from, to) });
        }
    }

    /// Calls `visit` for every link, in the order of [`Links::all`], until it fails.
    pub(crate) fn visit<E>(
        &self,
        noise_w: f64,
        mut visit: impl FnMut(&Link<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let links = self.links();
        let mut interferers = Vec::new();
        let mut visit_link = |link: ServingLink, paths: &[Vec<Path>; 2]| {
            let ServingLink { class, transmitter, receiver, bandwidth_hz, .. } = link;
            let mut signal = Path { from: transmitter, gain: 0.0 };
            interferers.clear();
            for &path in &paths[class.slot() as usize] {
                match links.role(transmitter, path.from) {
                    Role::Signal => signal = path,
                    Role::Interference => interferers.push(path),
                    Role::Ignored => {}
                }
            }
            let interferers = &interferers[..];
            visit(&Link { class, receiver, bandwidth_hz, signal, interferers, noise_w })
        };

        let mut paths = Default::default();
        for uav in links.flying_uavs() {
            let link = links.backhaul(uav);
            self.paths_to(link.cell, link.rx_point(self.placement.locations[uav]), &mut paths);
            visit_link(link, &paths)?;
        }
        for user in 0..links.network.users.len() {
            self.paths_to(links.association.user_cell[user], RxPoint::User(user), &mut paths);
            for &slot in links.slots_of(user) {
                visit_link(links.access(user, slot), &paths)?;
            }
        }
        Ok(())
    }
}
