//! The one description of a network's links: who serves whom, who interferes, and at what gain.
//!
//! The evaluator, every solver's tables and the pictures read it. They choose how to lay numbers out
//! in memory, and leave every rule of the radio to this module and to [`crate::channel`].

mod co_channel;
mod link;

use std::ops::Range;

pub use co_channel::CoChannel;
pub use link::{Link, LinkClass, Path};

use crate::channel::{GroundPoints, Propagation};
use crate::{
    Association, BackhaulAntenna, GainRow, GroundBatch, Network, Position, Powers, RxPoint,
    Sharing, Slot, Transmitter, TxPoint,
};

/// The links of one network under one association, from [`Model::links`](crate::Model::links). It
/// is cheap to copy.
#[derive(Clone, Copy, Debug)]
pub struct Links<'a> {
    pub(crate) network: &'a Network,
    pub(crate) propagation: &'a Propagation,
    pub(crate) association: &'a Association,
    /// From [`subband_shares`]. [`Powers`] here only serves as a number for each transmitter.
    pub(crate) shares: &'a Powers,
}

/// A transmitter and a receiver that it serves. Only the association decides it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ServingLink {
    /// Its class, which also gives its slot.
    pub class: LinkClass,
    /// The cell of both ends, whose sub-band it uses.
    pub cell: usize,
    /// The transmitter.
    pub transmitter: Transmitter,
    /// The index of the UAV (class `bs_uav`) or the user.
    pub receiver: usize,
    /// The part of the sub-band that it gets: 1 unless the transmitter's receivers share it.
    pub share: f64,
    /// The sub-band's width W, times the slot's share of time β and `share`.
    pub bandwidth_hz: f64,
}

/// What a transmitter is to a receiver on the same sub-band.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It serves the receiver.
    Signal,
    /// It interferes.
    Interference,
    /// It sends in the other slot, or the settings leave its interference out.
    Ignored,
}

impl<'a> Links<'a> {
    /// The UAVs that fly, in order.
    pub fn flying_uavs(self) -> impl Iterator<Item = usize> + 'a {
        let cells = self.association.uav_cell.iter().enumerate();
        cells.filter_map(|(uav, cell)| cell.map(|_| uav))
    }

    /// The slots in which a user receives. With end-to-end rates, a relayed user leaves its part of
    /// slot 1 to its UAV.
    #[inline]
    pub fn slots_of(self, user: usize) -> &'static [Slot] {
        let is_relayed = self.association.user_uav[user].is_some();
        let is_end_to_end = self.network.settings.radio.is_end_to_end();
        if is_relayed && is_end_to_end { &[Slot::Second] } else { &Slot::BOTH }
    }

    /// Every link: the UAVs' backhauls in order, then each user's slot 1 and slot 2.
    pub fn all(self) -> impl Iterator<Item = ServingLink> + 'a {
        let backhauls = self.flying_uavs().map(move |uav| self.backhaul(uav));
        let of_user =
            move |user| self.slots_of(user).iter().map(move |&slot| self.access(user, slot));
        backhauls.chain((0..self.network.users.len()).flat_map(of_user))
    }

    /// How many links there are.
    pub fn count(self) -> usize {
        let users = 0..self.network.users.len();
        self.flying_uavs().count() + users.map(|user| self.slots_of(user).len()).sum::<usize>()
    }

    /// The link from a flying UAV's base station to the UAV, in slot 1.
    #[inline]
    pub fn backhaul(self, uav: usize) -> ServingLink {
        let cell = self.cell_of(Transmitter::Uav(uav));
        let mut link = self.link(LinkClass::BsUav, cell, Transmitter::BsSlot1(cell), uav);
        if self.network.settings.radio.is_end_to_end() {
            // It has the shares of all its users.
            let users = (1.0 / self.shares.uav[uav]).round();
            link.share *= users;
            link.bandwidth_hz *= users;
        }
        link
    }

    /// The link that serves a user in a slot.
    #[inline]
    pub fn access(self, user: usize, slot: Slot) -> ServingLink {
        let (class, transmitter) = server(self.association, user, slot);
        self.link(class, self.association.user_cell[user], transmitter, user)
    }

    /// The cell of a transmitter, whose sub-band it uses.
    ///
    /// # Panics
    /// For a UAV that stays on the ground.
    #[inline]
    pub fn cell_of(self, transmitter: Transmitter) -> usize {
        match transmitter {
            Transmitter::BsSlot1(cell) | Transmitter::BsSlot2(cell) => cell,
            Transmitter::Uav(uav) => self.association.uav_cell[uav].expect("the UAV flies"),
        }
    }

    /// What `other` is to the receivers of `server`, if both are on one sub-band. Transmitters on
    /// different sub-bands never interfere.
    #[inline]
    pub fn role(self, server: Transmitter, other: Transmitter) -> Role {
        let slot = server.slot();
        let is_left_out =
            slot == Slot::First && self.network.settings.radio.ignore_slot1_interference;
        if other == server {
            Role::Signal
        } else if other.slot() != slot || is_left_out {
            Role::Ignored
        } else {
            Role::Interference
        }
    }

    /// The linear gain from one point to another, with both antennas.
    #[inline(always)]
    pub fn gain(self, from: TxPoint, to: RxPoint) -> f64 {
        self.row(from).gain(to)
    }

    /// The gains from one point to any receiver. For many receivers it is faster than [`Self::gain`].
    #[inline(always)]
    pub fn row(self, from: TxPoint) -> GainRow<'a> {
        self.propagation.row(self.network, &self.association.uav_cell, from)
    }

    /// Replaces `gains` by the gain from each of these cells' stations. It gives the bits of
    /// [`Self::gain`] in less time, above all where the sectors of a mast follow each other.
    #[inline]
    pub fn station_gains(self, cells: &[usize], to: RxPoint, gains: &mut Vec<f64>) {
        self.propagation.station_gains(self.network, &self.association.uav_cell, cells, to, gains);
    }

    /// The same without a receiving UAV's antenna, for solvers that choose its cell.
    #[inline]
    pub fn isotropic_gains(self, cells: &[usize], to: RxPoint, gains: &mut Vec<f64>) {
        self.propagation.station_gains(self.network, &[], cells, to, gains);
    }

    /// That antenna, at a position and among these cells' stations.
    pub fn backhaul_antenna(self, position: Position, cells: &[usize]) -> BackhaulAntenna {
        self.propagation.backhaul_antenna(self.network, position, cells)
    }

    /// Prepares up to [`BATCH_SIZE`](crate::BATCH_SIZE) users for fast rows of gains from UAVs.
    #[inline]
    pub fn user_batch(self, users: &'a [usize]) -> GroundBatch<'a> {
        self.batch(GroundPoints::Users(users))
    }

    /// Prepares up to [`BATCH_SIZE`](crate::BATCH_SIZE) base stations for fast rows of gains to UAVs.
    #[inline]
    pub fn base_station_batch(self, cells: Range<usize>) -> GroundBatch<'a> {
        self.batch(GroundPoints::BaseStations(cells))
    }

    #[inline]
    fn batch(self, points: GroundPoints<'a>) -> GroundBatch<'a> {
        GroundBatch::new(self.network, self.propagation, &self.association.uav_cell, points)
    }

    #[inline]
    fn link(
        self,
        class: LinkClass,
        cell: usize,
        transmitter: Transmitter,
        receiver: usize,
    ) -> ServingLink {
        let share = self.shares[transmitter];
        let bandwidth_hz = self.network.settings.radio.slot_hz(class.slot()) * share;
        ServingLink { class, cell, transmitter, receiver, share, bandwidth_hz }
    }
}

impl ServingLink {
    /// Where the receiver is. `candidate` counts only if the receiver is a UAV.
    #[inline]
    pub fn rx_point(&self, candidate: usize) -> RxPoint {
        match self.class {
            LinkClass::BsUav => RxPoint::Uav { uav: self.receiver, candidate },
            _ => RxPoint::User(self.receiver),
        }
    }
}

impl Transmitter {
    /// Where it sends from. `candidate` counts only if it is a UAV.
    #[doc(hidden)]
    #[inline]
    pub fn tx_point(self, candidate: usize) -> TxPoint {
        match self {
            Self::BsSlot1(cell) | Self::BsSlot2(cell) => TxPoint::BaseStation(cell),
            Self::Uav(uav) => TxPoint::Uav { uav, candidate },
        }
    }
}

/// The class and the transmitter of the link that serves a user in a slot.
#[inline]
fn server(association: &Association, user: usize, slot: Slot) -> (LinkClass, Transmitter) {
    let cell = association.user_cell[user];
    match (slot, association.user_uav[user]) {
        (Slot::First, _) => (LinkClass::BsUserSlot1, Transmitter::BsSlot1(cell)),
        (Slot::Second, None) => (LinkClass::BsUserSlot2, Transmitter::BsSlot2(cell)),
        (Slot::Second, Some(uav)) => (LinkClass::UavUser, Transmitter::Uav(uav)),
    }
}

/// For each transmitter, the part of the sub-band that each of its links gets.
pub(crate) fn subband_shares(network: &Network, association: &Association) -> Powers {
    let sharing = network.settings.radio.sharing;
    let mut receivers = Powers::zero(network.base_stations.len(), network.uav_count());
    if sharing == Sharing::Equal {
        for &cell in association.uav_cell.iter().flatten() {
            receivers.bs_slot1[cell] += 1.0;
        }
    }
    if sharing != Sharing::Full {
        for user in 0..network.users.len() {
            for slot in Slot::BOTH {
                let (_, transmitter) = server(association, user, slot);
                receivers[transmitter] += 1.0;
            }
        }
    }
    let shares = |counts: &[f64]| counts.iter().map(|count| 1.0 / count.max(1.0)).collect();
    Powers::new(shares(&receivers.bs_slot1), shares(&receivers.bs_slot2), shares(&receivers.uav))
}
