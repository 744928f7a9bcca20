//! Up to eight links of one transmitter, with their received powers at the reference powers.

use std::ops::Range;
use std::sync::{Mutex, OnceLock, PoisonError};

use aerocell_radio::{LinkClass, Model, Slot, Transmitter};
use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8};

use super::spots::Spots;
use crate::ga::genome::{Gene, Genome};
use crate::ga::roster::{Quad, Roster};
use crate::ga::simd::{self, LANES};

/// Table entries stay in this range, or are 0. No sum of them overflows, and none is subnormal.
const ENTRY_RANGE: Range<f64> = 1e-36..1e33;

/// Rows are as wide as there are links, so a vector loaded from one ends in lanes without meaning.
pub(super) struct Block {
    /// Each link's share of the sub-band, and 0 in the lanes without a link.
    pub(super) shares: [f32; LANES],
    pub(super) width: u8,
    /// The gene that picks the row of `signals`: the position of the UAV at either end, if any.
    position_gene: usize,
    signals: Vec<f32>,
    /// N, in the unit of the tables.
    noise: f32,
    /// If it is the receiver that moves, `interference` has this many entries for each position.
    entries_per_position: u32,
    /// A row for each of the roster's.
    interference: OnceLock<Vec<f32>>,
    /// The memory for `interference`: reserved, so that filling allocates nothing, but untouched.
    room: Mutex<Vec<f32>>,
    links: Links,
    unit_w: f64,
}

/// The ends of a block's links. Class `bs_uav` has one link in each block.
pub(super) struct Links {
    pub(super) class: LinkClass,
    pub(super) from: Transmitter,
    pub(super) receivers: Vec<usize>,
}

impl Links {
    /// The received power of each link, for each position of the UAV at either end.
    pub(super) fn signals_w(&self, model: &Model, genome: &Genome) -> Vec<f64> {
        let mut signals_w = Vec::new();
        for candidate in genome.candidates_of(self.uav()) {
            signals_w.extend(self.receivers.iter().map(|&to| self.signal_w(model, candidate, to)));
        }
        signals_w
    }

    fn uav(&self) -> Option<usize> {
        match self.from {
            Transmitter::Uav(uav) => Some(uav),
            _ => self.moving_receiver(),
        }
    }

    fn moving_receiver(&self) -> Option<usize> {
        (self.class == LinkClass::BsUav).then_some(self.receivers[0])
    }

    /// `candidate` is the position of the UAV at either end.
    #[inline(always)]
    fn signal_w(&self, model: &Model, candidate: usize, to: usize) -> f64 {
        let gain = match self.from {
            Transmitter::Uav(uav) => model.uav_user_gain(uav, candidate, to),
            Transmitter::BsSlot1(cell) if self.class == LinkClass::BsUav => {
                model.bs_uav_gain(cell, to, candidate)
            }
            Transmitter::BsSlot1(cell) | Transmitter::BsSlot2(cell) => model.bs_user_gain(cell, to),
        };
        gain * model.power_limits().reference[self.from]
    }
}

impl Block {
    pub(super) fn new(
        links: Links,
        signals_w: &[f64],
        unit_w: f64,
        model: &Model,
        genome: &Genome,
        roster: &Roster,
    ) -> Self {
        let width = links.receivers.len();
        let share = model.link_share(links.from) as f32;
        let entries = roster.rows[links.class.slot() as usize] * width;
        let positions = genome.candidates_of(links.moving_receiver()).len();
        Self {
            shares: std::array::from_fn(|lane| if lane < width { share } else { 0.0 }),
            width: width as u8,
            position_gene: genome.position_gene(links.uav()),
            signals: signals_w.iter().map(|w| entry(w / unit_w)).chain([0.0; LANES]).collect(),
            noise: entry(model.noise_w() / unit_w),
            entries_per_position: if positions > 1 { entries as u32 } else { 0 },
            interference: OnceLock::new(),
            room: Mutex::new(Vec::with_capacity(entries * positions + LANES)),
            links,
            unit_w,
        }
    }

    /// Only for a block that is filled.
    #[inline(always)]
    pub(super) fn reader(&self) -> Reader<'_> {
        Reader {
            signals: &self.signals,
            interference: self.interference.get().expect("blocks are filled before they are read"),
            width: self.width,
            position_gene: self.position_gene,
            entries_per_position: self.entries_per_position,
            noise: self.noise,
        }
    }

    /// Works out the interference, unless that is done.
    pub(super) fn fill(&self, model: &Model, genome: &Genome, roster: &Roster) {
        self.interference.get_or_init(|| {
            let mut table =
                std::mem::take(&mut *self.room.lock().unwrap_or_else(PoisonError::into_inner));
            dispatch!(simd::level(), _ => match self.links.moving_receiver() {
                Some(uav) => self.add_uav_rows(model, genome, uav, &mut table),
                None => self.add_user_rows(model, genome, roster, &mut table),
            });
            table.extend([0.0; LANES]);
            table
        });
    }

    /// For a block whose receivers are users.
    #[inline(always)]
    fn add_user_rows(&self, model: &Model, genome: &Genome, roster: &Roster, table: &mut Vec<f32>) {
        let network = model.network();
        let users = &self.links.receivers;
        let slot = self.links.class.slot();
        let per_w = 1.0 / self.unit_w;
        let spots = Spots::new(users.iter().map(|&user| network.users[user].position));
        table.extend(&[0.0; LANES][..users.len()]);
        for (cell, senders) in roster.senders.iter().enumerate() {
            let from = slot.base_station(cell);
            let mut station_w = [0.0; LANES];
            for (w, &user) in station_w.iter_mut().zip(users) {
                *w = model.bs_user_gain(cell, user) * self.interfering_w(model, from);
            }
            for sender in &senders[..if slot == Slot::First { 1 } else { senders.len() }] {
                let uav = sender.uav.filter(|_| slot == Slot::Second);
                for candidate in genome.candidates_of(uav) {
                    let mut row_w = station_w;
                    if let Some(uav) = uav {
                        let plainly = |lane| {
                            users.get(lane).map(|&user| model.uav_user_gain(uav, candidate, user))
                        };
                        let gains = spots.gains_from(model, (uav, candidate), plainly);
                        let power_w = self.interfering_w(model, Transmitter::Uav(uav));
                        row_w.iter_mut().zip(gains).for_each(|(w, gain)| *w += gain * power_w);
                    }
                    // Whole vectors are cheaper to convert and append than a few lanes.
                    table.extend_from_slice(&row_w.map(|w| entry(w * per_w)));
                    table.truncate(table.len() - (LANES - users.len()));
                }
                station_w = [0.0; LANES];
            }
        }
    }

    /// For a block whose one receiver is a UAV: the base stations' rows, for each of its positions.
    #[inline(always)]
    fn add_uav_rows(&self, model: &Model, genome: &Genome, uav: usize, table: &mut Vec<f32>) {
        let all = &model.network().base_stations;
        let per_w = 1.0 / self.unit_w;
        for candidate in genome.candidates_of(Some(uav)) {
            table.push(0.0);
            for (first, stations) in (0..).step_by(LANES).zip(all.chunks(LANES)) {
                let spots = Spots::new(stations.iter().map(|station| station.position));
                let plainly = |lane| {
                    (lane < stations.len()).then(|| model.bs_uav_gain(first + lane, uav, candidate))
                };
                let gains = spots.gains_from(model, (uav, candidate), plainly);
                table.extend((first..).zip(&gains[..stations.len()]).map(|(cell, gain)| {
                    entry(gain * self.interfering_w(model, Transmitter::BsSlot1(cell)) * per_w)
                }));
            }
        }
    }

    /// A transmitter's reference power, or 0 if it does not interfere with these links.
    #[inline(always)]
    fn interfering_w(&self, model: &Model, from: Transmitter) -> f64 {
        let ignored = model.network().settings.radio.ignore_slot1_interference
            && self.links.class.slot() == Slot::First;
        if from == self.links.from || ignored { 0.0 } else { model.power_limits().reference[from] }
    }
}

/// A copy of what a loop over groups needs of a block, which can stay in registers.
pub(super) struct Reader<'a> {
    signals: &'a [f32],
    interference: &'a [f32],
    width: u8,
    position_gene: usize,
    entries_per_position: u32,
    noise: f32,
}

impl Reader<'_> {
    /// The SINRs when these rows are on. No lane is negative or NaN.
    #[inline(always)]
    pub(super) fn sinrs<S: Simd>(&self, simd: S, genes: &[Gene], rows: &[Quad]) -> f32x8<S> {
        let position = genes[self.position_gene];
        let table =
            &self.interference[usize::from(position) * self.entries_per_position as usize..];
        let mut rest = f32x8::splat(simd, self.noise);
        for &[a, b, c, d] in rows {
            rest += (self.row(simd, table, a) + self.row(simd, table, b))
                + (self.row(simd, table, c) + self.row(simd, table, d));
        }
        self.row(simd, self.signals, position.into()) / rest
    }

    #[inline(always)]
    fn row<S: Simd>(&self, simd: S, table: &[f32], row: u32) -> f32x8<S> {
        let first = row as usize * usize::from(self.width);
        f32x8::from_slice(simd, &table[first..first + LANES])
    }
}

#[inline]
fn entry(value: f64) -> f32 {
    let capped = if value < ENTRY_RANGE.end { value } else { ENTRY_RANGE.end };
    (if value < ENTRY_RANGE.start { 0.0 } else { capped }) as f32
}
