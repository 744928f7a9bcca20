//! The positions at which UAVs may hover, with their gains down to users.
//!
//! A position's gains are worked out when the search first tries it, since it tries only some.

use std::ops::Range;
use std::sync::OnceLock;

use aerocell_radio::{PointIndex, Position, RxPoint, Slot, Transmitter, TxPoint};

use super::{Donor, Gain, PowerRange, Row, Tables};
use crate::block::{Block, LANES};
use crate::planner::Variables;

pub(in crate::planner) const NEIGHBOURS: usize = 18;
/// A row ends after this many blocks, one after another by distance, to which the UAV does not matter.
const MAX_GAP_BLOCKS: usize = 16;
/// UAVs mostly send well under their limit.
const USUAL_SHARE_OF_LIMIT: f32 = 0.25;

/// How many blocks a candidate's row may have besides those of its UAV's own users, so that the rows
/// of all a network's candidates stay under 150 MB, or 300 MB for the most that it can have.
pub(in crate::planner) fn max_row_blocks(candidates: usize) -> usize {
    ((1 << 22) / candidates.max(1)).clamp(40, 512)
}

#[derive(Default)]
pub(super) struct Air {
    /// The listed UAVs, and then one for all those of the pool.
    uavs: Vec<Uav>,
    /// Those of all UAVs, with the airspace's only once.
    candidates: Vec<Place>,
    /// By block: the nearest candidates of the airspace.
    over_block: Vec<OnceLock<Vec<u32>>>,
    blocks: PointIndex,
    /// By block: what its users expect in slot 2, with the noise.
    interference: Vec<Block>,
}

pub(in crate::planner) struct Uav {
    /// Its index in the network. For the pool it is that of the first.
    pub(in crate::planner) id: usize,
    pub(in crate::planner) power: PowerRange,
    /// Its part of the tables' candidates.
    pub(in crate::planner) candidates: Range<usize>,
    pub(in crate::planner) is_pooled: bool,
    points: PointIndex,
    /// The blocks of the users that it relays at the start.
    own_blocks: Vec<u32>,
}

struct Place {
    /// An index into [`Air::uavs`].
    uav: u32,
    /// Its index among that UAV's candidates in the network.
    location: u32,
    candidate: OnceLock<Box<Candidate>>,
}

/// One position of one UAV, or of the airspace.
pub(in crate::planner) struct Candidate {
    pub(in crate::planner) row: Row,
    /// The best first.
    pub(in crate::planner) donors: Vec<Donor>,
    /// The nearest other candidates of the same UAV.
    pub(in crate::planner) neighbours: Vec<u32>,
}

impl Air {
    pub(super) fn new(tables: &Tables) -> Self {
        let Tables { source, view, .. } = tables;
        let placement = &source.start.placement;
        let association = source.model.association(placement);
        let mut air = Self::default();
        for &uav in &view.uavs {
            let locations = match source.variables {
                Variables::All => 0..source.model.network().candidates(uav).len(),
                _ if association.uav_cell[uav].is_none() => 0..0,
                Variables::FixedAssociation => 0..source.model.network().candidates(uav).len(),
                Variables::Powers => placement.locations[uav]..placement.locations[uav] + 1,
            };
            air.add_uav(tables, uav, locations);
        }
        if source.pooled_uavs() > 0 {
            air.add_uav(tables, source.listed_uavs(), view.airspace.iter().copied());
        }

        air.interference = tables.background.iter().map(|slots| slots[1]).collect();
        for (lane, heard) in tables.heard.iter().enumerate() {
            let received =
                |it: &Gain| it.gain * source.expected_w(view.cells[it.cell as usize], Slot::Second);
            air.interference[lane / LANES].0[lane % LANES] +=
                heard[1..].iter().map(received).sum::<f32>();
            let relay = association.user_uav[source.users[view.place(lane)]];
            if let Some(uav) = relay.and_then(|uav| view.uavs.binary_search(&uav).ok()) {
                air.uavs[uav].own_blocks.push((lane / LANES) as u32);
            }
        }
        air.blocks =
            PointIndex::new(view.blocks.iter().map(|&it| source.centre_of(it)).enumerate());
        air.over_block = view.blocks.iter().map(|_| OnceLock::new()).collect();
        air
    }

    fn add_uav(
        &mut self,
        Tables { source, .. }: &Tables,
        id: usize,
        locations: impl Iterator<Item = usize>,
    ) {
        let first = self.candidates.len();
        let uav = self.uavs.len() as u32;
        self.candidates.extend(locations.map(|it| Place {
            uav,
            location: it as u32,
            candidate: OnceLock::new(),
        }));
        let candidates = first..self.candidates.len();
        let positions = source.model.network().candidates(id);
        let position = |index: usize| (index, positions[self.candidates[index].location as usize]);
        self.uavs.push(Uav {
            id,
            power: source.power_range(Transmitter::Uav(id)),
            is_pooled: id >= source.listed_uavs(),
            points: PointIndex::new(candidates.clone().map(position)),
            candidates,
            own_blocks: Vec::new(),
        });
    }
}

impl Tables {
    /// The listed UAVs come first, and all further numbers are of the pool.
    #[inline]
    pub(in crate::planner) fn uav(&self, uav: usize) -> &Uav {
        &self.air.uavs[uav.min(self.view.uavs.len())]
    }

    pub(in crate::planner) fn candidate_count(&self) -> usize {
        self.air.candidates.len()
    }

    /// The view's points of the airspace are the last candidates.
    pub(in crate::planner) fn first_airspace_candidate(&self) -> usize {
        self.candidate_count() - self.view.airspace.len()
    }

    #[inline]
    pub(in crate::planner) fn candidate(&self, index: u32) -> &Candidate {
        self.air.candidates[index as usize].candidate.get_or_init(|| self.work_out(index as usize))
    }

    /// A candidate's index among those of its UAV in the network.
    pub(in crate::planner) fn location(&self, candidate: u32) -> u32 {
        self.air.candidates[candidate as usize].location
    }

    /// The reverse of [`Self::location`].
    pub(in crate::planner) fn candidate_at(&self, uav: usize, location: u32) -> Option<u32> {
        let range = self.air.uavs.get(uav.min(self.view.uavs.len()))?.candidates.clone();
        let own = &self.air.candidates[range.clone()];
        Some((range.start + own.binary_search_by_key(&location, |it| it.location).ok()?) as u32)
    }

    /// The candidates of the airspace that are nearest to a block.
    pub(in crate::planner) fn airspace_over(&self, block: usize) -> &[u32] {
        let centre = || self.source.centre_of(self.view.blocks[block]);
        self.air.over_block[block]
            .get_or_init(|| self.uav(usize::MAX).points.nearest(centre(), NEIGHBOURS))
    }

    #[cold]
    fn work_out(&self, index: usize) -> Box<Candidate> {
        let uav = &self.air.uavs[self.air.candidates[index].uav as usize];
        let location = self.air.candidates[index].location as usize;
        let position = self.source.model.network().candidates(uav.id)[location];
        let mut neighbours = uav.points.nearest(position, NEIGHBOURS + 1);
        neighbours.retain(|&other| other as usize != index);
        let row = self.row(uav, location, position);
        Box::new(Candidate { row, donors: self.donors(uav.id, location), neighbours })
    }

    fn row(&self, uav: &Uav, location: usize, position: Position) -> Row {
        let source = &self.source;
        let from_uav = source.model.links().row(TxPoint::Uav { uav: uav.id, candidate: location });
        let gains_to = |block: u32| {
            let mut gains = Block::default();
            for (gain, &user) in
                gains.0.iter_mut().zip(source.users_of(self.view.blocks[block as usize]))
            {
                *gain = source.over_noise(from_uav.gain(RxPoint::User(user)));
            }
            (block, gains)
        };
        let least_gain = source.negligible_share / (USUAL_SHARE_OF_LIMIT * uav.power.most_w);
        let matters = |&(block, gains): &(u32, Block)| {
            let mut lanes = gains.0.iter().zip(self.air.interference[block as usize].0);
            // A small network loses nothing.
            lanes.any(|(&gain, rest)| gain > least_gain * rest) || self.blocks() <= MAX_GAP_BLOCKS
        };
        let mut entries = Vec::new();
        let mut gap = 0;
        for entry in self.air.blocks.outwards(position).take(source.max_row_blocks).map(gains_to) {
            gap = if matters(&entry) { 0 } else { gap + 1 };
            match gap {
                0 => entries.push(entry),
                MAX_GAP_BLOCKS => break,
                _ => {}
            }
        }
        entries.extend(uav.own_blocks.iter().copied().map(gains_to));
        entries.sort_by_key(|&(block, _)| block);
        entries.dedup_by_key(|&mut (block, _)| block);
        Row {
            blocks: entries.iter().map(|it| it.0).collect(),
            gains: entries.iter().map(|it| it.1).collect(),
        }
    }
}
