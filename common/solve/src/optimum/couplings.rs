//! Net power as a sum over pairs of cells.
//!
//! Net power is linear in the gains. So what a transmitter does to a class is its effect on its own
//! cell, plus its effect on each other cell of its sub-band, and the latter is never positive.

use std::ops::Range;

use aerocell_radio::{LinkClass, Model, RxPoint, ServingLink, Slot, Transmitter, TxPoint};

use crate::Control;
use crate::error::Result;
use crate::lp::net_power_weight_hz;
use crate::lp::two_row::Allowed;

/// A number for each class of link, in the order of [`LinkClass::ALL`].
pub(super) type Point = [f64; 4];

pub(super) const BS_UAV: usize = LinkClass::BsUav as usize;
pub(super) const BS_USER: usize = LinkClass::BsUserSlot1 as usize;
pub(super) const DIRECT: usize = LinkClass::BsUserSlot2 as usize;
pub(super) const RELAYED: usize = LinkClass::UavUser as usize;

/// A cell and its columns of the tables.
pub(super) struct Cell {
    /// The `newcomer` column, the base station's, and one for each candidate of each UAV.
    pub(super) columns: Range<usize>,
    pub(super) uavs: Vec<usize>,
    /// The base station's least power in each slot.
    pub(super) least_w: [f64; 2],
}

pub(super) struct Uav {
    pub(super) cell: usize,
    /// One for each candidate.
    pub(super) columns: Range<usize>,
    pub(super) least_w: f64,
    pub(super) most_w: f64,
}

pub(super) struct Couplings {
    pub(super) cells: Vec<Cell>,
    pub(super) uavs: Vec<Uav>,
    /// The sub-bands that can be in use at once.
    pub(super) subbands: usize,
    /// Which classes have receivers.
    pub(super) present: [bool; 4],
    /// Each class's net power with every transmitter off.
    pub(super) silence: Point,
    /// By cell and column: what that cell's presence on the sub-band adds to the column.
    ///
    /// The three user classes are per watt of the column's transmitter. `BS_UAV` is what a UAV at
    /// that candidate gets from the cell's base station at its least power.
    pub(super) effect: Vec<Vec<Point>>,
    /// By cell and column: `BS_UAV` per watt of the cell's base station.
    pub(super) heard: Vec<Vec<f64>>,
    pub(super) allowed: [Allowed; 2],
}

impl Cell {
    /// The column for the least that this cell takes from another cell's columns by joining it.
    pub(super) fn newcomer(&self) -> usize {
        self.columns.start
    }

    pub(super) fn station(&self) -> usize {
        self.columns.start + 1
    }

    /// The base station's part in the classes at its least powers.
    pub(super) fn at_least(&self, per_watt: Point) -> Point {
        let [slot1_w, slot2_w] = self.least_w;
        [0.0, slot1_w * per_watt[BS_USER], slot2_w * per_watt[DIRECT], slot2_w * per_watt[RELAYED]]
    }
}

impl Uav {
    /// The UAV's part in the classes, at one candidate and power.
    #[inline]
    pub(super) fn at(entry: Point, power_w: f64) -> Point {
        [entry[BS_UAV], 0.0, power_w * entry[DIRECT], power_w * entry[RELAYED]]
    }
}

impl Couplings {
    pub(super) fn new(model: &Model, control: &Control) -> Result<Self> {
        let mut couplings = Self::empty(model);
        for user in 0..model.network().users.len() {
            control.check_cancelled()?;
            couplings.add_user(model, user);
        }
        for uav in 0..couplings.uavs.len() {
            couplings.add_uav(model, uav);
        }
        couplings.fill_newcomers();
        Ok(couplings)
    }

    pub(super) fn columns(&self) -> usize {
        self.effect[0].len()
    }

    /// The least value among the classes that have receivers.
    pub(super) fn least(&self, point: Point) -> f64 {
        (0..4).filter(|&class| self.present[class]).map(|c| point[c]).fold(f64::INFINITY, f64::min)
    }

    /// For each class, the size of its terms: its noise and the most signal it could get.
    pub(super) fn magnitudes(&self) -> Point {
        let mut stations = [0.0; 4];
        let mut relays = [0.0; 4];
        for (index, cell) in self.cells.iter().enumerate() {
            let mut per_watt = self.effect[index][cell.station()].map(f64::abs);
            for uav in cell.uavs.iter().map(|&uav| &self.uavs[uav]) {
                let columns = || uav.columns.clone();
                per_watt[BS_UAV] += columns().map(|c| self.heard[index][c]).fold(0.0, f64::max);
                let signals = columns().map(|c| Uav::at(self.effect[index][c], uav.most_w));
                relays =
                    add(relays, signals.fold([0.0; 4], |most, s| greater(most, s.map(f64::abs))));
            }
            let most_w = [0, 0, 1, 1].map(|slot| cell.least_w[slot] + self.allowed[slot].spare_w);
            stations = greater(stations, std::array::from_fn(|c| most_w[c] * per_watt[c]));
        }
        add(add(stations, relays), self.silence.map(f64::abs))
    }

    fn empty(model: &Model) -> Self {
        let network = model.network();
        let limits = model.power_limits();
        let mut uavs: Vec<Uav> = (network.uavs.iter().enumerate())
            .map(|(index, uav)| Uav {
                cell: model.links().backhaul(index).cell,
                columns: 0..uav.candidates.len(),
                least_w: limits.least.uav[index],
                most_w: limits.uav_most_w[index],
            })
            .collect();
        let mut end = 0;
        let cells: Vec<Cell> = (0..network.base_stations.len())
            .map(|cell| {
                let own: Vec<usize> = (0..uavs.len()).filter(|&u| uavs[u].cell == cell).collect();
                let start = end;
                end += 2;
                for &uav in &own {
                    uavs[uav].columns = end..end + uavs[uav].columns.len();
                    end = uavs[uav].columns.end;
                }
                let least_w = Slot::BOTH.map(|slot| limits.least.base_stations(slot)[cell]);
                Cell { columns: start..end, uavs: own, least_w }
            })
            .collect();
        Self {
            subbands: network.settings.radio.subbands.min(cells.len()),
            present: [false; 4],
            silence: [0.0; 4],
            effect: vec![vec![[0.0; 4]; end]; cells.len()],
            heard: vec![vec![0.0; end]; cells.len()],
            allowed: Slot::BOTH.map(|slot| Allowed::new(limits, slot)),
            cells,
            uavs,
        }
    }

    fn add_noise(&mut self, model: &Model, link: &ServingLink) {
        self.present[link.class as usize] = true;
        self.silence[link.class as usize] -= link.bandwidth_hz * model.noise_w();
    }

    fn add_user(&mut self, model: &Model, user: usize) {
        let links = model.links();
        let [first, second] = Slot::BOTH.map(|slot| links.access(user, slot));
        self.add_noise(model, &first);
        self.add_noise(model, &second);
        let effect = &mut self.effect[first.cell];
        let mut add_term = |column: usize, link: &ServingLink, from, gain: f64| {
            effect[column][link.class as usize] += net_power_weight_hz(links, link, from) * gain;
        };
        for (index, cell) in self.cells.iter().enumerate() {
            let gain = links.gain(TxPoint::BaseStation(index), RxPoint::User(user));
            add_term(cell.station(), &first, Transmitter::BsSlot1(index), gain);
            add_term(cell.station(), &second, Transmitter::BsSlot2(index), gain);
        }
        for (uav, Uav { columns, .. }) in self.uavs.iter().enumerate() {
            for (candidate, column) in columns.clone().enumerate() {
                let gain = links.gain(TxPoint::Uav { uav, candidate }, RxPoint::User(user));
                add_term(column, &second, Transmitter::Uav(uav), gain);
            }
        }
    }

    fn add_uav(&mut self, model: &Model, uav: usize) {
        let links = model.links();
        let backhaul = links.backhaul(uav);
        self.add_noise(model, &backhaul);
        for (from, cell) in self.cells.iter().enumerate() {
            let weight_hz = net_power_weight_hz(links, &backhaul, Transmitter::BsSlot1(from));
            for (candidate, column) in self.uavs[uav].columns.clone().enumerate() {
                let gain = links.gain(TxPoint::BaseStation(from), RxPoint::Uav { uav, candidate });
                self.heard[from][column] = weight_hz * gain;
                self.effect[from][column][BS_UAV] = cell.least_w[0] * self.heard[from][column];
            }
        }
    }

    /// Whatever a cell's powers and positions, a newcomer costs it no less than it would at its
    /// least powers and most sheltered candidates.
    fn fill_newcomers(&mut self) {
        for (host, cell) in self.cells.iter().enumerate() {
            for (guest, newcomer) in self.cells.iter().enumerate().filter(|(k, _)| *k != host) {
                let effect = &self.effect[guest];
                let uavs = cell.uavs.iter().map(|&uav| &self.uavs[uav]).map(|uav| {
                    let parts = uav.columns.clone().map(|c| Uav::at(effect[c], uav.least_w));
                    parts.fold([f64::NEG_INFINITY; 4], greater)
                });
                let cost = uavs.fold(cell.at_least(effect[cell.station()]), add);
                self.effect[host][newcomer.newcomer()] = cost;
            }
        }
    }
}

#[inline]
pub(super) fn add(first: Point, second: Point) -> Point {
    std::array::from_fn(|class| first[class] + second[class])
}

/// The greater value in each class.
#[inline]
pub(super) fn greater(first: Point, second: Point) -> Point {
    std::array::from_fn(|c| if first[c] > second[c] { first[c] } else { second[c] })
}

#[inline]
pub(super) fn weigh(weights: Point, point: Point) -> f64 {
    (weights[0] * point[0] + weights[1] * point[1])
        + (weights[2] * point[2] + weights[3] * point[3])
}
