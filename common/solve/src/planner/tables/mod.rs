//! The gains that the search needs, each transmitter against its own neighbourhood only.
//!
//! They cover a *view*: the whole network, or a region with its surroundings.
//!
//! Users are numbered by *lane*, in an order that keeps each *block* of eight close together. A
//! transmitter's *row* has its gains to the blocks where it matters. What the other stations add
//! at a receiver is lumped with the noise into a fixed *background*. Small networks lose nothing.
//!
//! Gains are divided by the noise power, so a gain times watts is a signal-to-noise ratio.

mod air;
mod donors;
mod ground;
mod sample;
mod source;

use std::sync::Arc;

use aerocell_radio::Slot;
use fearless_simd::Level;

use self::air::Air;
pub(super) use self::air::{NEIGHBOURS, max_row_blocks};
pub(super) use self::donors::{DONORS, Donor, INTERFERERS};
pub(super) use self::ground::HEARD;
pub(super) use self::source::{Source, View};
use crate::block::{Block, LANES};
use crate::error::Result;
use crate::progress::TABULATING;
use crate::{Control, simd};

pub(super) struct Tables {
    pub(super) source: Arc<Source>,
    pub(super) view: View,
    pub(super) level: Level,
    pub(super) subbands: usize,
    /// β, each slot's share of time.
    pub(super) slot_share: [f32; 2],
    /// By lane: the stations that it hears, the strongest first.
    pub(super) heard: Vec<Vec<Gain>>,
    /// By block and slot.
    pub(super) background: Vec<[Block; 2]>,
    /// By cell.
    pub(super) stations: Vec<Station>,
    air: Air,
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

impl Tables {
    /// The stations' part depends on nothing about the UAVs.
    pub(super) fn new(source: &Arc<Source>, view: View, control: &Control) -> Result<Self> {
        let radio = &source.model.network().settings.radio;
        let mut tables = Self {
            source: source.clone(),
            level: simd::level(),
            subbands: radio.subbands,
            slot_share: Slot::BOTH.map(|slot| (radio.slot_hz(slot) / radio.subband_hz()) as f32),
            heard: Vec::new(),
            background: Vec::new(),
            stations: view.cells.iter().map(|&cell| Station::new(cell, source, &view)).collect(),
            air: Air::default(),
            view,
        };
        tables.add_ground(&control.phase(TABULATING, 0.0..1.0)?)?;
        tables.air = Air::new(&tables);
        Ok(tables)
    }

    pub(super) fn lanes(&self) -> usize {
        self.heard.len()
    }

    pub(super) fn blocks(&self) -> usize {
        self.view.blocks.len()
    }

    /// The gain from a station to a lane; 0 if it is in the background.
    #[inline]
    pub(super) fn station_gain(&self, cell: usize, lane: usize) -> f32 {
        let heard = self.heard[lane].iter().find(|heard| heard.cell as usize == cell);
        heard.map_or(0.0, |heard| heard.gain)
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

impl Station {
    /// It has no gains yet.
    fn new(cell: usize, source: &Source, view: &View) -> Self {
        const NEIGHBOURS: usize = 12;
        let position = source.model.network().base_stations[cell].position;
        let nearest = source.sampler.index.nearest(position, NEIGHBOURS).into_iter();
        Self {
            power: Slot::BOTH.map(|slot| source.power_range(slot.base_station(cell))),
            row: Row::default(),
            near_lanes: Vec::new(),
            neighbours: nearest
                .filter_map(|other| Some(view.cell(other as usize)? as u32))
                .collect(),
        }
    }
}
