//! The gain of any link: path loss, shadowing and antennas together. A *probe* is an imagined user
//! at any position, by which maps are drawn.

use super::aerial::AerialChannel;
use super::antenna::{Antennas, BackhaulAntenna, Cone, Sector};
use super::draws::Draws;
use super::ground::GroundChannel;
use super::path_loss::Los;
use super::{AerialModel, BATCH_SIZE, Geometry, LosRule, RxPoint, TxPoint};
use crate::{ModelSettings, Network, Position};

/// The channel models of one network, prepared for its carrier and its UAVs' heights.
#[derive(Clone, Debug)]
pub(crate) struct Propagation {
    ground: GroundChannel,
    /// By [`Network::candidate_list`] and candidate.
    aerial: Vec<Vec<AerialChannel>>,
    /// The same from UAVs to users, if they have a model of their own.
    access: Option<Vec<Vec<AerialChannel>>>,
    pub(super) draws: Draws,
    pub(super) antennas: Option<Antennas>,
}

/// The gains from one point to any receiver. They are computed when asked for.
#[derive(Clone, Copy, Debug)]
pub struct GainRow<'a> {
    network: &'a Network,
    propagation: &'a Propagation,
    /// Where each UAV's backhaul antenna points. One without a cell here counts as isotropic.
    uav_cell: &'a [Option<usize>],
    from: TxPoint,
    position: Position,
    /// The channel of a UAV that sends; none for a base station.
    access: Option<&'a AerialChannel>,
}

impl GainRow<'_> {
    /// The linear gain to a receiver, with both antennas.
    ///
    /// It and what it calls are always inlined. A caller's loop then keeps only the code for its own
    /// kind of link, and no point is passed through memory, which would stall the processor.
    #[inline(always)]
    pub fn gain(&self, to: RxPoint) -> f64 {
        let geometry = Geometry::new(self.position, to.position(self.network));
        let path_gain = self.path_gain(to, geometry);
        match &self.propagation.antennas {
            Some(antennas) => path_gain * self.antenna_gain(antennas, to, geometry),
            None => path_gain,
        }
    }

    /// The gain between isotropic antennas.
    #[inline(always)]
    fn path_gain(&self, to: RxPoint, geometry: Geometry) -> f64 {
        let Self { network, propagation, from, access, .. } = *self;
        let shadowing = propagation.draws.shadowing(network, from, to);
        let los = propagation.draws.los(network, from, to);
        match (access, to) {
            (None, RxPoint::User(_) | RxPoint::Probe(_)) => {
                propagation.ground.gain(geometry, shadowing, los)
            }
            (None, RxPoint::Uav { uav, candidate }) => {
                propagation.backhaul(network, uav, candidate).gain(geometry, shadowing, los)
            }
            (Some(access), RxPoint::User(_) | RxPoint::Probe(_)) => {
                access.gain(geometry, shadowing, los)
            }
            // UAVs receive in slot 1 and send in slot 2, so they never reach each other.
            (Some(_), RxPoint::Uav { .. }) => 0.0,
        }
    }

    /// The product of the gains of the link's two antennas.
    #[inline(always)]
    fn antenna_gain(&self, antennas: &Antennas, to: RxPoint, geometry: Geometry) -> f64 {
        let TxPoint::BaseStation(from) = self.from else {
            return antennas.access.map_or(1.0, |beam| beam.gain(Cone::DOWN, geometry.offset_m));
        };
        let sector = antennas.sectors[from].as_ref();
        let sent = sector.map_or(1.0, |sector| sector.gain(geometry.offset_m));
        match to {
            RxPoint::Uav { uav, .. } if let Some(&Some(cell)) = self.uav_cell.get(uav) => {
                let position = to.position(self.network);
                sent * self.propagation.backhaul_antenna_gain(self.network, position, cell, from)
            }
            _ => sent,
        }
    }
}

impl Propagation {
    pub(crate) fn new(network: &Network) -> Self {
        let carrier_ghz = network.settings.radio.carrier_ghz;
        let channel = &network.settings.channel;
        let at_each_candidate = |model: AerialModel| {
            let at =
                |&[_, _, height_m]: &Position| AerialChannel::new(model, carrier_ghz, height_m);
            network.candidate_lists().map(|list| list.iter().map(at).collect()).collect()
        };
        Self {
            ground: GroundChannel::new(channel.ground, carrier_ghz),
            aerial: at_each_candidate(channel.aerial),
            access: channel.access.filter(|&model| model != channel.aerial).map(at_each_candidate),
            draws: Draws::new(network),
            antennas: Antennas::new(network),
        }
    }

    /// Prepares the gains from one point to any receiver.
    #[inline(always)]
    pub(crate) fn row<'a>(
        &'a self,
        network: &'a Network,
        uav_cell: &'a [Option<usize>],
        from: TxPoint,
    ) -> GainRow<'a> {
        let access = match from {
            TxPoint::BaseStation(_) => None,
            TxPoint::Uav { uav, candidate } => Some(self.access(network, uav, candidate)),
        };
        let position = from.position(network);
        GainRow { network, propagation: self, uav_cell, from, position, access }
    }

    /// See [`Links::station_gains`](crate::Links::station_gains).
    pub(crate) fn station_gains(
        &self,
        network: &Network,
        uav_cell: &[Option<usize>],
        cells: &[usize],
        to: RxPoint,
        gains: &mut Vec<f64>,
    ) {
        gains.resize(cells.len(), 0.0);
        let position = to.position(network);
        let row = |cell| self.row(network, uav_cell, TxPoint::BaseStation(cell));
        // Short loops let the processor work on several links at once.
        let mut last = (None, 0.0);
        for (&cell, gain) in cells.iter().zip(&mut *gains) {
            let row = row(cell);
            let path = Some((self.draws.site[cell], row.position[2]));
            if path != last.0 {
                last = (path, row.path_gain(to, Geometry::new(row.position, position)));
            }
            *gain = last.1;
        }
        let Some(antennas) = &self.antennas else { return };
        let geometry = |cell: usize| Geometry::new(network.base_stations[cell].position, position);
        let is_isotropic = match to {
            RxPoint::Uav { uav, .. } => uav_cell.get(uav).is_none_or(Option::is_none),
            _ => true,
        };
        for (cells, gains) in cells.chunks(BATCH_SIZE).zip(gains.chunks_mut(BATCH_SIZE)) {
            let sector =
                |&cell: &usize| Some((antennas.sectors[cell].as_ref()?, geometry(cell).offset_m));
            let sectors: [_; BATCH_SIZE] =
                std::array::from_fn(|lane| cells.get(lane).and_then(sector));
            if is_isotropic && sectors.iter().all(Option::is_some) {
                let sent = Sector::gains(sectors.map(Option::unwrap));
                gains.iter_mut().zip(sent).for_each(|(gain, sent)| *gain *= sent);
            } else {
                for (&cell, gain) in cells.iter().zip(gains) {
                    *gain *= row(cell).antenna_gain(antennas, to, geometry(cell));
                }
            }
        }
    }

    /// A gain that no station passes, from beyond this horizontal distance. The heights are those
    /// of the highest mast and of the user.
    pub(crate) fn gain_bound(
        &self,
        network: &Network,
        distance_m: f64,
        heights_m: [f64; 2],
    ) -> f64 {
        let ModelSettings { channel, antenna, .. } = &network.settings;
        if channel.shadowing {
            return f64::INFINITY;
        }
        let los = match channel.los {
            LosRule::Mean => Los::Mean,
            LosRule::MeanDb => Los::MeanDb,
            LosRule::Drawn => Los::Drawn(-1.0),
        };
        self.ground.gain_bound(distance_m, heights_m, los) * antenna.greatest_gain()
    }

    /// See [`Links::backhaul_antenna`](crate::Links::backhaul_antenna).
    pub(crate) fn backhaul_antenna(
        &self,
        network: &Network,
        position: Position,
        cells: &[usize],
    ) -> BackhaulAntenna {
        let offset_m =
            |&cell: &usize| Geometry::new(position, network.base_stations[cell].position).offset_m;
        BackhaulAntenna::new(
            self.antennas.as_ref().and_then(|it| it.backhaul),
            &cells.iter().map(offset_m).collect::<Vec<_>>(),
        )
    }

    /// The gain towards the station `from` of a backhaul antenna that points at `cell`'s.
    #[inline]
    fn backhaul_antenna_gain(
        &self,
        network: &Network,
        position: Position,
        cell: usize,
        from: usize,
    ) -> f64 {
        let Some(Antennas { backhaul: Some(beam), .. }) = &self.antennas else { return 1.0 };
        let towards = |cell: usize| Geometry::new(position, network.base_stations[cell].position);
        beam.gain(towards(cell).offset_m, towards(from).offset_m)
    }

    /// The channel from base stations to a UAV.
    #[inline(always)]
    pub(super) fn backhaul(
        &self,
        network: &Network,
        uav: usize,
        candidate: usize,
    ) -> &AerialChannel {
        &self.aerial[network.candidate_list(uav)][candidate]
    }

    /// The channel from a UAV to users.
    #[inline(always)]
    pub(super) fn access(&self, network: &Network, uav: usize, candidate: usize) -> &AerialChannel {
        &self.access.as_ref().unwrap_or(&self.aerial)[network.candidate_list(uav)][candidate]
    }
}
