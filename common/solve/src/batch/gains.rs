//! The tables: the gains of each point that a sender can be at.
//!
//! A point's gains are computed when a plan first uses it. So a few plans pay only for their own
//! points, and the work can be cancelled between points.

use std::sync::OnceLock;

use aerocell_radio::{Model, Role, RxPoint, Transmitter, TxPoint};
use fearless_simd::{Level, dispatch};

use super::layout::{LANES, Layout, UserBlock};

pub(super) struct Gains {
    pub(super) layout: Layout,
    /// By sender and candidate. A station has one.
    points: Vec<Box<[OnceLock<PointGains>]>>,
    level: Level,
}

#[derive(Default)]
pub(super) struct PointGains {
    /// By block.
    pub(super) to_users: Vec<BlockGains>,
    /// For a UAV: from its own station.
    pub(super) backhaul: f64,
    /// For a UAV: from each cell's station, or 0 if that never interferes.
    pub(super) from_interferers: Vec<f64>,
}

/// It fills one cache line. Lanes without a user are finite.
#[repr(align(64))]
pub(super) struct BlockGains(pub(super) [f64; LANES]);

impl Gains {
    /// None if the full tables would take more than `limit_bytes`.
    pub(super) fn new(model: &Model, level: Level, limit_bytes: u64) -> Option<Self> {
        let (network, layout) = (model.network(), Layout::new(model));
        let point_counts = layout.transmitters.iter().map(|transmitter| match *transmitter {
            Transmitter::Uav(uav) => network.candidates(uav).len(),
            _ => 1,
        });
        let points = point_counts.clone().sum::<usize>() as u64;
        let uav_points = points - layout.first_uav_sender as u64;
        let point_bytes =
            size_of::<OnceLock<PointGains>>() + size_of::<BlockGains>() * layout.blocks.len();
        let backhaul_bytes = size_of::<f64>() * network.base_stations.len();
        if points * point_bytes as u64 + uav_points * backhaul_bytes as u64 > limit_bytes {
            return None;
        }
        let points = point_counts.map(|count| (0..count).map(|_| OnceLock::new()).collect());
        Some(Self { points: points.collect(), layout, level })
    }

    /// The gains of a sender at one of its candidates, which is 0 for a station.
    #[inline(always)]
    pub(super) fn at(&self, model: &Model, sender: usize, candidate: usize) -> &PointGains {
        self.points[sender][candidate].get_or_init(|| {
            match self.layout.transmitters[sender].tx_point(candidate) {
                TxPoint::Uav { uav, candidate } => self.of_uav(model, uav, candidate),
                station => self.of_station(model, station),
            }
        })
    }

    fn of_station(&self, model: &Model, station: TxPoint) -> PointGains {
        let row = model.links().row(station);
        let to_block = |UserBlock { users, .. }: &UserBlock| {
            let gain = |lane| users.get(lane).map_or(0.0, |&user| row.gain(RxPoint::User(user)));
            BlockGains(std::array::from_fn(gain))
        };
        let to_users = self.layout.blocks.iter().map(to_block).collect();
        PointGains { to_users, ..PointGains::default() }
    }

    fn of_uav(&self, model: &Model, uav: usize, candidate: usize) -> PointGains {
        let links = model.links();
        let mut to_users = Vec::with_capacity(self.layout.blocks.len());
        dispatch!(self.level, _simd => for block in &self.layout.blocks {
            to_users.push(BlockGains(links.user_batch(&block.users).gains_with_uav(uav, candidate)));
        });
        // These have the plain evaluator's bits. Stations at one place cancel in a backhaul's net
        // power, and would leave the error of the faster gains behind.
        let cells: Vec<_> = (0..model.network().base_stations.len()).collect();
        let mut from_interferers = Vec::with_capacity(cells.len());
        links.station_gains(&cells, RxPoint::Uav { uav, candidate }, &mut from_interferers);
        let link = links.backhaul(uav);
        let backhaul = from_interferers[link.cell];
        for (cell, gain) in from_interferers.iter_mut().enumerate() {
            if links.role(link.transmitter, Transmitter::BsSlot1(cell)) != Role::Interference {
                *gain = 0.0;
            }
        }
        PointGains { to_users, backhaul, from_interferers }
    }
}
