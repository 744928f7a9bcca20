//! A checked network with its gains.

use std::convert::Infallible;

use aerocell_input::Result;

use crate::channel::Propagation;
use crate::links::subband_shares;
use crate::power_limits::uav_reference_w;
use crate::strongest_cell::choose_missing_cells;
use crate::{
    Association, CoChannel, Link, Links, Network, Placement, Plan, Position, PowerLimits, Powers,
    RxPoint, Transmitter, TxPoint,
};

/// A valid network, ready to evaluate plans.
///
/// Gains are computed when asked for, since a table of them all would not fit for large networks.
/// A solver tabulates the ones it needs.
#[derive(Clone, Debug)]
pub struct Model {
    network: Network,
    power_limits: PowerLimits,
    noise_w: f64,
    propagation: Propagation,
    association: Association,
    subband_shares: Powers,
}

impl Model {
    /// Checks a network and prepares it. Users that name no cell get the one that they hear best.
    ///
    /// # Errors
    /// If the network does not pass [`Network::check`].
    pub fn new(mut network: Network) -> Result<Self> {
        network.check()?;
        let propagation = Propagation::new(&network);
        choose_missing_cells(&mut network, &propagation);
        let association = Association::of_network(&network);
        Ok(Self {
            power_limits: PowerLimits::new(&network, &association),
            noise_w: network.settings.radio.noise_w(),
            propagation,
            subband_shares: subband_shares(&network, &association),
            association,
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

    /// The association that holds under a placement: its own, or else the network's.
    pub fn association<'a>(&'a self, placement: &'a Placement) -> &'a Association {
        placement.association.as_ref().unwrap_or(&self.association)
    }

    /// The reference powers under a placement's association.
    ///
    /// # Panics
    /// If the placement does not pass [`Model::check_placement`].
    pub fn reference_powers(&self, placement: &Placement) -> Powers {
        let mut reference = self.power_limits.reference.clone();
        if let Some(association) = &placement.association {
            reference.uav = uav_reference_w(&self.network, association, &reference.bs_slot2);
        }
        reference
    }

    /// The network as it is built: reference powers, the users in their own cells, and cell k on
    /// sub-band k mod S. With free association no UAV flies; otherwise each is at its first candidate.
    pub fn as_built(&self) -> Plan {
        let radio = &self.network.settings.radio;
        let cells = 0..self.network.base_stations.len();
        let subbands = cells.map(|cell| cell % radio.subbands).collect();
        let mut placement = Placement::new(subbands, vec![0; self.network.uav_count()]);
        if radio.has_free_association() {
            let mut direct = self.association.clone();
            direct.user_uav.fill(None);
            direct.uav_cell.fill(None);
            placement.locations.fill(Placement::GROUNDED);
            placement.association = Some(direct);
        }
        let power_w = self.reference_powers(&placement);
        Plan::new(placement, power_w)
    }

    /// Where a UAV hovers under a placement; none if it stays on the ground.
    ///
    /// # Panics
    /// If the placement does not pass [`Model::check_placement`].
    pub fn uav_position(&self, placement: &Placement, uav: usize) -> Option<Position> {
        self.association(placement).uav_cell[uav]?;
        Some(self.network.candidates(uav)[placement.locations[uav]])
    }

    /// N, the total noise power at a receiver.
    pub fn noise_w(&self) -> f64 {
        self.noise_w
    }

    /// Who serves whom in the network's own association, who interferes, and at what gain.
    #[doc(hidden)]
    #[inline]
    pub fn links(&self) -> Links<'_> {
        Links {
            network: &self.network,
            propagation: &self.propagation,
            association: &self.association,
            shares: &self.subband_shares,
        }
    }

    /// Calls `visit` for every link: the UAVs in order, then each user's slot 1 and slot 2.
    ///
    /// # Panics
    /// If the placement does not pass [`Model::check_placement`].
    pub fn visit_links(&self, placement: &Placement, mut visit: impl FnMut(&Link<'_>)) {
        let Ok(()) = self.try_visit_links::<Infallible>(placement, |link| {
            visit(link);
            Ok(())
        });
    }

    /// Like [`Self::visit_links`], but it stops at the first error.
    #[doc(hidden)]
    pub fn try_visit_links<E>(
        &self,
        placement: &Placement,
        visit: impl FnMut(&Link<'_>) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        CoChannel::new(self.links(), placement).visit(self.noise_w, visit)
    }

    /// The part of the sub-band that each link of a transmitter gets: 1 unless it is shared.
    pub fn link_share(&self, transmitter: Transmitter) -> f64 {
        self.subband_shares[transmitter]
    }

    /// The gain from a cell's base station to a user.
    #[inline]
    pub fn bs_user_gain(&self, cell: usize, user: usize) -> f64 {
        self.links().gain(TxPoint::BaseStation(cell), RxPoint::User(user))
    }

    /// The gain from a cell's base station to a UAV at one of its candidates. The UAV's antenna
    /// points at the cell that the network gives it, and counts as isotropic if there is none.
    #[inline]
    pub fn bs_uav_gain(&self, cell: usize, uav: usize, candidate: usize) -> f64 {
        self.links().gain(TxPoint::BaseStation(cell), RxPoint::Uav { uav, candidate })
    }

    /// The gain from a UAV at one of its candidates to a user.
    #[inline]
    pub fn uav_user_gain(&self, uav: usize, candidate: usize, user: usize) -> f64 {
        self.links().gain(TxPoint::Uav { uav, candidate }, RxPoint::User(user))
    }
}
