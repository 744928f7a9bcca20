//! The gains that the search needs, each transmitter against its own neighbourhood only.
//!
//! Users are numbered by *lane*, in an order that keeps each *block* of eight close together. A
//! transmitter's *row* has its gains to the blocks where it matters. What the other stations add
//! at a receiver is lumped with the noise into a fixed *background*. Small networks lose nothing.
//!
//! Gains are divided by the noise power, so a gain times watts is a signal-to-noise ratio.

mod air;
mod ground;
mod sample;

use std::ops::Range;

use aerocell_radio::{Model, Plan, PointIndex, Position, Slot, Transmitter, sort_into_groups};
use fearless_simd::Level;

pub(super) use self::air::{Candidate, DONORS, Donor, INTERFERERS, NEIGHBOURS, max_row_blocks};
pub(super) use self::ground::HEARD;
use self::sample::StationSampler;
use super::Variables;
use crate::block::{Block, LANES};
use crate::error::Result;
use crate::progress::TABULATING;
use crate::{Control, Objective, simd};

pub(super) struct Tables {
    pub(super) level: Level,
    pub(super) subbands: usize,
    /// β, each slot's share of time.
    pub(super) slot_share: [f32; 2],
    /// The search counts rates in nats a second and hertz of one sub-band.
    pub(super) mbps_per_nat: f64,
    /// What all stations together may send in each slot, if they share a budget.
    pub(super) budget_w: Option<[f64; 2]>,
    /// The network's user in each lane.
    pub(super) lane_users: Vec<usize>,
    /// By lane: the stations that it hears, the strongest first.
    pub(super) heard: Vec<Vec<Gain>>,
    /// By block and slot.
    pub(super) background: Vec<[Block; 2]>,
    /// By cell.
    pub(super) stations: Vec<Station>,
    /// The cells whose stations are on.
    pub(super) cells_on: Vec<usize>,
    pub(super) uavs: Vec<Uav>,
    /// Those of all UAVs, with the airspace's only once.
    pub(super) candidates: Vec<Candidate>,
    /// By block: the nearest candidates of the airspace.
    pub(super) airspace_over: Vec<Vec<u32>>,
}

/// The gain from a cell's station.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gain {
    pub(super) cell: u32,
    pub(super) gain: f32,
}

/// A transmitter's gains to some blocks.
#[derive(Default)]
pub(super) struct Row {
    /// In rising order.
    pub(super) blocks: Vec<u32>,
    pub(super) gains: Vec<Block>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct PowerRange {
    pub(super) least_w: f32,
    pub(super) most_w: f32,
}

pub(super) struct Station {
    /// By slot.
    pub(super) power: [PowerRange; 2],
    pub(super) row: Row,
    /// The lanes that have it among their strongest stations.
    pub(super) near_lanes: Vec<u32>,
    /// The nearest cells that are on.
    pub(super) neighbours: Vec<u32>,
}

pub(super) struct Uav {
    pub(super) power: PowerRange,
    /// Its part of [`Tables::candidates`].
    pub(super) candidates: Range<usize>,
    pub(super) is_in_airspace: bool,
}

/// What the parts of the tables are made from.
struct Source<'a> {
    model: &'a Model,
    /// A plan all of whose links must be in the tables.
    start: &'a Plan,
    variables: Variables,
    /// A station that can have no more than this share of any interference in a block is left out.
    negligible_share: f32,
    sampler: StationSampler,
}

impl Tables {
    /// The stations' part depends on nothing about the UAVs.
    pub(super) fn new(
        model: &Model,
        start: &Plan,
        variables: Variables,
        objective: Objective,
        control: &Control,
    ) -> Result<Self> {
        let network = model.network();
        let radio = &network.settings.radio;
        // Small errors cancel in a sum over all users, but not at a target or in a minimum. And the
        // more sub-bands there are, the more of the strong interferers a plan can avoid.
        let is_sum = matches!(objective, Objective::Proportional | Objective::SumRate);
        let negligible_share = if is_sum { 5e-3 } else { 5e-4 } / radio.subbands as f32;
        let sampler = StationSampler::new(network);
        let source = Source { model, start, variables, negligible_share, sampler };
        let mut users: Vec<_> = network.users.iter().map(|it| it.position).enumerate().collect();
        sort_into_groups(&mut users, LANES);
        let budget_w = Slot::BOTH.map(|slot| model.power_limits().budget_w(slot));
        let cells = 0..network.base_stations.len();
        let mut tables = Self {
            level: simd::level(),
            subbands: radio.subbands,
            slot_share: Slot::BOTH.map(|slot| (radio.slot_hz(slot) / radio.subband_hz()) as f32),
            mbps_per_nat: radio.subband_hz() * std::f64::consts::LOG2_E / 1e6,
            budget_w: model.power_limits().has_shared_budget.then_some(budget_w),
            lane_users: users.into_iter().map(|(user, _)| user).collect(),
            heard: Vec::new(),
            background: Vec::new(),
            stations: cells.clone().map(|cell| source.station(cell)).collect(),
            cells_on: cells.filter(|&cell| !network.base_stations[cell].off).collect(),
            uavs: Vec::new(),
            candidates: Vec::new(),
            airspace_over: Vec::new(),
        };
        let control = control.phase(TABULATING, 0.0..1.0)?;
        tables.add_ground(&source, &control.part(0.0..0.5))?;
        tables.add_air(&source, &control.part(0.5..1.0))?;
        Ok(tables)
    }

    pub(super) fn lanes(&self) -> usize {
        self.lane_users.len()
    }

    pub(super) fn blocks(&self) -> usize {
        self.lanes().div_ceil(LANES)
    }

    /// The gain from a station to a lane; 0 if it is in the background.
    #[inline]
    pub(super) fn station_gain(&self, cell: usize, lane: usize) -> f32 {
        let heard = self.heard[lane].iter().find(|heard| heard.cell as usize == cell);
        heard.map_or(0.0, |heard| heard.gain)
    }

    fn users_of(&self, block: usize) -> &[usize] {
        &self.lane_users[block * LANES..self.lanes().min((block + 1) * LANES)]
    }

    fn centre_of(&self, block: usize, model: &Model) -> Position {
        let users = self.users_of(block);
        let along =
            |axis: usize| users.iter().map(move |&it| model.network().users[it].position[axis]);
        [0, 1, 2].map(|axis| along(axis).sum::<f64>() / users.len() as f64)
    }

    fn block_index(&self, model: &Model) -> PointIndex {
        PointIndex::new((0..self.blocks()).map(|block| (block, self.centre_of(block, model))))
    }
}

impl Row {
    /// The gain to a lane; 0 if its block is not in the row.
    #[inline]
    pub(super) fn gain(&self, lane: usize) -> f32 {
        let entry = self.blocks.binary_search(&((lane / LANES) as u32));
        entry.map_or(0.0, |entry| self.gains[entry].0[lane % LANES])
    }
}

impl Source<'_> {
    /// A station without its gains.
    fn station(&self, cell: usize) -> Station {
        const NEIGHBOURS: usize = 12;
        let position = self.model.network().base_stations[cell].position;
        Station {
            power: Slot::BOTH.map(|slot| self.power_range(slot.base_station(cell))),
            row: Row::default(),
            near_lanes: Vec::new(),
            neighbours: self.sampler.index.nearest(position, NEIGHBOURS),
        }
    }

    fn power_range(&self, transmitter: Transmitter) -> PowerRange {
        let limits = self.model.power_limits();
        PowerRange {
            least_w: limits.least[transmitter] as f32,
            most_w: limits.most[transmitter] as f32,
        }
    }

    /// The cap keeps sums of received powers finite in `f32`.
    fn over_noise(&self, gain: f64) -> f32 {
        (gain / self.model.noise_w()).min(1e24) as f32
    }

    /// What a station is expected to send on any one sub-band.
    fn expected_w(&self, cell: usize, slot: Slot) -> f32 {
        let subbands = self.model.network().settings.radio.subbands;
        (self.model.power_limits().reference[slot.base_station(cell)] / subbands as f64) as f32
    }
}
