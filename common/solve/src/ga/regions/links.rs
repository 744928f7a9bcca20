//! A region's own links, with their gains from every transmitter of the network.
//!
//! A *row* of the tables belongs to a point from which a transmitter sends. The stations' rows come
//! first, then one for each candidate of the region's UAVs. Each other UAV has only two, for where it
//! is and where it may go next, and those are filled again as it moves.

use std::ops::Range;
use std::sync::Arc;

use aerocell_radio::{
    BATCH_SIZE, LinkClass, Links, Model, Powers, Role, ServingLink, Slot, Transmitter, TxPoint,
};
use fearless_simd::dispatch;

use super::Region;
use crate::by_slot::BySlot;
use crate::error::Result;
use crate::ga::encoding::{Encoding, Gene};
use crate::simd::LANES;
use crate::{Control, simd};

pub(super) struct LinkTables {
    pub(super) links: Vec<ServingLink>,
    groups: Vec<LinkGroup>,
    /// By UAV.
    uav_rows: Vec<UavRows>,
    model: Arc<Model>,
    encoding: Arc<Encoding>,
    level: fearless_simd::Level,
}

/// The links to a cell's users in one slot, or a backhaul.
struct LinkGroup {
    /// Its part of [`LinkTables::links`].
    links: Range<usize>,
    cell: usize,
    slot: Slot,
    /// A backhaul's UAV.
    uav: Option<usize>,
    /// Whether other cells' transmitters interfere.
    hears_others: bool,
    /// For each position of that UAV, or else only one: the gains by row and link.
    gains: Vec<Vec<f64>>,
}

enum UavRows {
    Own {
        first: usize,
    },
    /// With the candidate that each of its two rows holds.
    Other {
        first: usize,
        held: [Option<usize>; 2],
    },
}

/// A transmitter that is on.
#[derive(Clone, Copy)]
pub(super) struct Sender {
    pub(super) from: Transmitter,
    pub(super) cell: usize,
    pub(super) row: usize,
    pub(super) power_w: f64,
}

/// Some transmitters, by sub-band and slot.
#[derive(Clone)]
pub(super) struct Senders(pub(super) Vec<BySlot<Vec<Sender>>>);

/// What each of a region's links receives from some transmitters.
#[derive(Clone)]
pub(super) struct Received {
    pub(super) signal_w: Vec<f64>,
    pub(super) interference_w: Vec<f64>,
}

/// The noise and the interference from outside a region, wherever its genes may put each link: by
/// group, and then by position, sub-band and link.
pub(super) struct Background(Vec<Vec<f64>>);

impl LinkTables {
    pub(super) fn new(
        model: &Arc<Model>,
        encoding: &Arc<Encoding>,
        region: &Region,
        control: &Control,
    ) -> Result<Self> {
        let cells = model.network().base_stations.len();
        let mut next_row = cells;
        let mut take_rows = |count: usize| {
            next_row += count;
            next_row - count
        };
        let other = |_| UavRows::Other { first: 0, held: [None; 2] };
        let mut uav_rows: Vec<_> = (0..model.network().uavs.len()).map(other).collect();
        for &uav in &region.uavs {
            uav_rows[uav] =
                UavRows::Own { first: take_rows(encoding.candidates_of(Some(uav)).len()) };
        }
        for rows in &mut uav_rows {
            if let UavRows::Other { first, .. } = rows {
                *first = take_rows(2);
            }
        }
        let (model, encoding) = (model.clone(), encoding.clone());
        let level = simd::level();
        let mut tables =
            Self { links: Vec::new(), groups: Vec::new(), uav_rows, model, encoding, level };
        tables.add_groups(region, BySlot([cells, next_row]), control)?;
        for &uav in &region.uavs {
            control.check_cancelled()?;
            for (offset, candidate) in tables.encoding.candidates_of(Some(uav)).enumerate() {
                let UavRows::Own { first } = tables.uav_rows[uav] else { unreachable!() };
                tables.fill_uav_row(first + offset, uav, candidate);
            }
        }
        Ok(tables)
    }

    /// Adds the links, with the stations' rows.
    fn add_groups(
        &mut self,
        region: &Region,
        rows: BySlot<usize>,
        control: &Control,
    ) -> Result<()> {
        let links = self.model.links();
        let backhaul_of = |it: &ServingLink| (it.class == LinkClass::BsUav).then_some(it.receiver);
        let group_of = |it: &ServingLink| (it.cell, it.class.slot() as usize, backhaul_of(it));
        self.links =
            links.all().filter(|it| region.cells.binary_search(&it.cell).is_ok()).collect();
        self.links.sort_by_key(group_of);
        for members in self.links.chunk_by(|a, b| group_of(a) == group_of(b)) {
            control.check_cancelled()?;
            let first = self.groups.last().map_or(0, |group| group.links.end);
            let (slot, uav) = (members[0].class.slot(), backhaul_of(&members[0]));
            let at_candidate = |candidate| {
                let mut gains = Vec::with_capacity(rows[slot] * members.len() + LANES);
                for cell in 0..rows[Slot::First] {
                    let row = links.row(TxPoint::BaseStation(cell));
                    gains.extend(members.iter().map(|link| row.gain(link.rx_point(candidate))));
                }
                gains.resize(rows[slot] * members.len() + LANES, 0.0);
                gains
            };
            self.groups.push(LinkGroup {
                links: first..first + members.len(),
                cell: members[0].cell,
                slot,
                uav,
                hears_others: hears_other_cells(links, &members[0]),
                gains: self.encoding.candidates_of(uav).map(at_candidate).collect(),
            });
        }
        Ok(())
    }

    fn fill_uav_row(&mut self, row: usize, uav: usize, candidate: usize) {
        for group in self.groups.iter_mut().filter(|group| group.slot == Slot::Second) {
            let members = &self.links[group.links.clone()];
            let gains = &mut group.gains[0][row * members.len()..][..members.len()];
            for (gains, members) in gains.chunks_mut(BATCH_SIZE).zip(members.chunks(BATCH_SIZE)) {
                let mut users = [0; BATCH_SIZE];
                users.iter_mut().zip(members).for_each(|(user, link)| *user = link.receiver);
                let batch = self.model.links().user_batch(&users[..members.len()]);
                let all = dispatch!(self.level, _ => batch.gains_with_uav(uav, candidate));
                gains.copy_from_slice(&all[..members.len()]);
            }
        }
    }

    /// Gives every UAV rows for where these two chromosomes put it.
    pub(super) fn follow(&mut self, chromosomes: [&[Gene]; 2]) {
        for uav in 0..self.uav_rows.len() {
            let wanted = chromosomes.map(|genes| self.encoding.location(genes, uav));
            for candidate in wanted {
                if let UavRows::Other { first, held } = &mut self.uav_rows[uav]
                    && !held.contains(&Some(candidate))
                {
                    let spare = usize::from(held[0].is_some_and(|it| wanted.contains(&it)));
                    held[spare] = Some(candidate);
                    let row = *first + spare;
                    self.fill_uav_row(row, uav, candidate);
                }
            }
        }
    }

    /// Adds a region's transmitters under a chromosome that the tables [follow](Self::follow).
    pub(super) fn list(&self, region: &Region, genes: &[Gene], power_w: &Powers, to: &mut Senders) {
        let mut add = |from: Transmitter, cell: usize, row: usize| {
            let sender = Sender { from, cell, row, power_w: power_w[from] };
            to.0[usize::from(genes[cell])][from.slot()].push(sender);
        };
        for &cell in &region.cells {
            Slot::BOTH.into_iter().for_each(|slot| add(slot.base_station(cell), cell, cell));
        }
        for &uav in &region.uavs {
            let row = match self.uav_rows[uav] {
                UavRows::Own { first } => first + self.position(genes, Some(uav)),
                UavRows::Other { first, held } => {
                    first + usize::from(held[0] != Some(self.encoding.location(genes, uav)))
                }
            };
            add(Transmitter::Uav(uav), self.model.links().cell_of(Transmitter::Uav(uav)), row);
        }
    }

    pub(super) fn no_senders(&self) -> Senders {
        Senders(vec![BySlot::default(); self.model.network().settings.radio.subbands])
    }

    /// No signal, and this much interference.
    pub(super) fn only(&self, interference_w: f64) -> Received {
        let links = self.links.len();
        Received { signal_w: vec![0.0; links], interference_w: vec![interference_w; links] }
    }

    /// Adds what the links receive from some senders, where a chromosome puts the links.
    pub(super) fn receive(&self, genes: &[Gene], senders: &Senders, received: &mut Received) {
        dispatch!(self.level, _ => {
            for group in &self.groups {
                let gains = &group.gains[self.position(genes, group.uav)];
                let senders = &senders.0[usize::from(genes[group.cell])][group.slot];
                let signal_w = &mut received.signal_w[group.links.clone()];
                let interference_w = &mut received.interference_w[group.links.clone()];
                self.add(group, gains, senders, signal_w, interference_w);
            }
        });
    }

    /// The senders must all be outside the region.
    pub(super) fn background(&self, senders: &Senders) -> Background {
        let of_group = |group: &LinkGroup| {
            let width = group.links.len();
            let mut sums_w =
                vec![self.model.noise_w(); group.gains.len() * senders.0.len() * width];
            let places =
                group.gains.iter().flat_map(|gains| senders.0.iter().map(move |it| (gains, it)));
            dispatch!(self.level, _ => {
                for ((gains, senders), sums_w) in places.zip(sums_w.chunks_mut(width)) {
                    self.add(group, gains, &senders[group.slot], &mut [], sums_w);
                }
            });
            sums_w
        };
        Background(self.groups.iter().map(of_group).collect())
    }

    /// Sets the interference to the background, where a chromosome puts the links.
    pub(super) fn start_from(&self, background: &Background, genes: &[Gene], to: &mut Received) {
        let subbands = self.model.network().settings.radio.subbands;
        for (group, sums_w) in self.groups.iter().zip(&background.0) {
            let place = self.position(genes, group.uav) * subbands + usize::from(genes[group.cell]);
            let width = group.links.len();
            to.interference_w[group.links.clone()]
                .copy_from_slice(&sums_w[place * width..][..width]);
        }
    }

    #[inline(always)]
    fn position(&self, genes: &[Gene], uav: Option<usize>) -> usize {
        genes[self.encoding.position_gene(uav)].into()
    }

    #[inline(always)]
    fn add(
        &self,
        group: &LinkGroup,
        gains: &[f64],
        senders: &[Sender],
        signal_w: &mut [f64],
        interference_w: &mut [f64],
    ) {
        let links = &self.links[group.links.clone()];
        for (chunk, sums_w) in
            interference_w.chunks_mut(LANES).enumerate().filter(|_| group.hears_others)
        {
            // Whole vectors run on into the next row, and those lanes are dropped.
            let mut lanes_w = [0.0; LANES];
            for sender in senders.iter().filter(|sender| sender.cell != group.cell) {
                let gains = &gains[sender.row * links.len() + chunk * LANES..][..LANES];
                lanes_w.iter_mut().zip(gains).for_each(|(sum, gain)| *sum += gain * sender.power_w);
            }
            sums_w.iter_mut().zip(lanes_w).for_each(|(sum, lane_w)| *sum += lane_w);
        }
        for sender in senders.iter().filter(|sender| sender.cell == group.cell) {
            let gains = &gains[sender.row * links.len()..];
            for (index, (link, gain)) in links.iter().zip(gains).enumerate() {
                match self.model.links().role(link.transmitter, sender.from) {
                    Role::Signal => signal_w[index] = gain * sender.power_w,
                    Role::Interference => interference_w[index] += gain * sender.power_w,
                    Role::Ignored => {}
                }
            }
        }
    }
}

/// Whether transmitters of other cells interfere with a link.
pub(super) fn hears_other_cells(links: Links<'_>, link: &ServingLink) -> bool {
    links.role(link.transmitter, link.class.slot().base_station(link.cell + 1))
        == Role::Interference
}

impl Senders {
    pub(super) fn clear(&mut self) {
        self.0.iter_mut().flat_map(|slots| &mut slots.0).for_each(Vec::clear);
    }

    /// Each with its sub-band.
    pub(super) fn all(&self) -> impl Iterator<Item = (usize, &Sender)> {
        let by_subband = self.0.iter().enumerate();
        by_subband
            .flat_map(|(subband, slots)| slots.0.iter().flatten().map(move |it| (subband, it)))
    }
}

impl Received {
    /// Each link's signal and interference.
    pub(super) fn pairs(&self) -> impl Iterator<Item = (f64, f64)> {
        self.signal_w.iter().copied().zip(self.interference_w.iter().copied())
    }

    pub(super) fn plus(mut self, other: &Self) -> Self {
        let own = self.signal_w.iter_mut().chain(&mut self.interference_w);
        own.zip(other.signal_w.iter().chain(&other.interference_w)).for_each(|(sum, w)| *sum += w);
        self
    }
}
