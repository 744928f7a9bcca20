//! The gains of each position at which a UAV may hover: down to users, and from stations.

use aerocell_radio::{PointIndex, Position, RxPoint, Slot, Transmitter, TxPoint};

use super::sample::Sampled;
use super::{Gain, Row, Source, Tables, Uav};
use crate::Control;
use crate::block::{Block, LANES};
use crate::error::Result;
use crate::planner::Variables;
use crate::progress::TABULATING;

/// How many cells a UAV may choose from at one candidate.
pub(in crate::planner) const DONORS: usize = 12;
/// How many stations a backhaul hears besides its own. The others are in its background.
pub(in crate::planner) const INTERFERERS: usize = 16;
pub(in crate::planner) const NEIGHBOURS: usize = 18;
/// Up to this many blocks, a row has them all.
const DENSE_BLOCKS: usize = 16;
/// UAVs mostly send well under their limit.
const USUAL_SHARE_OF_LIMIT: f32 = 0.25;

/// One position of one UAV, or of the airspace.
#[derive(Default)]
pub(in crate::planner) struct Candidate {
    /// Its index among the UAV's candidates in the network.
    pub(in crate::planner) location: usize,
    pub(in crate::planner) row: Row,
    /// The best first.
    pub(in crate::planner) donors: Vec<Donor>,
    /// The nearest other candidates of the same UAV.
    pub(in crate::planner) neighbours: Vec<u32>,
}

/// A cell that can feed a UAV, and what the UAV receives when its antenna points there.
pub(in crate::planner) struct Donor {
    pub(in crate::planner) signal: Gain,
    pub(in crate::planner) interferers: Vec<Gain>,
    pub(in crate::planner) background: f32,
    /// ln(1 + SINR), if all stations send their reference powers on random sub-bands.
    pub(in crate::planner) expected_nats: f32,
}

/// How many blocks a candidate's row may have, so that all rows together stay under 300 MB.
pub(in crate::planner) fn max_row_blocks(candidates: usize) -> usize {
    ((1 << 23) / candidates.max(1)).clamp(40, 512)
}

/// What all candidates' rows are made from.
struct Ground {
    index: PointIndex,
    max_row_blocks: usize,
    /// By block: what its users expect in slot 2, with the noise.
    interference: Vec<Block>,
    /// By UAV: the blocks of the users that it relays at the start.
    own_blocks: Vec<Vec<u32>>,
}

impl Tables {
    pub(super) fn add_air(&mut self, source: &Source<'_>, control: &Control) -> Result<()> {
        let network = source.model.network();
        let places = self.add_uavs(source);
        if places.is_empty() {
            return Ok(());
        }
        let position = |index: usize| network.candidates(places[index].0)[places[index].1];
        let ground = self.ground(source, places.len());
        let mut candidates: Vec<_> = places.iter().map(|_| Candidate::default()).collect();
        let steps = control.steps(TABULATING, 0.0..1.0, places.len())?;
        control.for_each(&mut candidates, |index, candidate| {
            let (uav, location) = places[index];
            candidate.location = location;
            candidate.row = self.row(source, &ground, uav, location);
            candidate.donors = source.donors(uav, location);
            steps.advance()
        })?;

        let mut lists: Vec<_> =
            self.uavs.iter().map(|it| (it.candidates.clone(), it.is_in_airspace)).collect();
        lists.dedup();
        for (list, is_airspace) in lists {
            let points = PointIndex::new(list.clone().map(|index| (index, position(index))));
            for index in list {
                let mut nearest = points.nearest(position(index), NEIGHBOURS + 1);
                nearest.retain(|&other| other as usize != index);
                candidates[index].neighbours = nearest;
            }
            if is_airspace && source.variables == Variables::All {
                let over = |block| points.nearest(self.centre_of(block, source.model), NEIGHBOURS);
                self.airspace_over = (0..self.blocks()).map(over).collect();
            }
        }
        self.candidates = candidates;
        Ok(())
    }

    /// Returns a UAV and its location for each candidate.
    fn add_uavs(&mut self, source: &Source<'_>) -> Vec<(usize, usize)> {
        let network = source.model.network();
        let placement = &source.start.placement;
        let mut places = Vec::new();
        for uav in 0..network.uav_count() {
            let first = places.len();
            let flies = source.model.association(placement).uav_cell[uav].is_some();
            let locations = match source.variables {
                Variables::Powers | Variables::FixedAssociation if !flies => 0..0,
                Variables::Powers => placement.locations[uav]..placement.locations[uav] + 1,
                _ => 0..network.candidates(uav).len(),
            };
            let candidates = if source.variables == Variables::All && uav > network.uavs.len() {
                self.uavs[uav - 1].candidates.clone()
            } else {
                places.extend(locations.map(|location| (uav, location)));
                first..places.len()
            };
            let power = source.power_range(Transmitter::Uav(uav));
            self.uavs.push(Uav { power, candidates, is_in_airspace: uav >= network.uavs.len() });
        }
        places
    }

    fn ground(&self, source: &Source<'_>, candidates: usize) -> Ground {
        let user_uav = &source.model.association(&source.start.placement).user_uav;
        let mut interference: Vec<_> = self.background.iter().map(|slots| slots[1]).collect();
        let mut own_blocks = vec![Vec::new(); self.uavs.len()];
        for (lane, heard) in self.heard.iter().enumerate() {
            let received = |it: &Gain| it.gain * source.expected_w(it.cell as usize, Slot::Second);
            interference[lane / LANES].0[lane % LANES] +=
                heard[1..].iter().map(received).sum::<f32>();
            if let Some(uav) = user_uav[self.lane_users[lane]] {
                own_blocks[uav].push((lane / LANES) as u32);
            }
        }
        own_blocks.iter_mut().for_each(Vec::dedup);
        let index = self.block_index(source.model);
        Ground { index, max_row_blocks: max_row_blocks(candidates), interference, own_blocks }
    }

    fn row(&self, source: &Source<'_>, ground: &Ground, uav: usize, location: usize) -> Row {
        let position = source.model.network().candidates(uav)[location];
        let own_blocks = &ground.own_blocks[uav];
        let mut blocks = ground.index.nearest(position, ground.max_row_blocks);
        blocks.extend(own_blocks);
        blocks.sort_unstable();
        blocks.dedup();
        let from_uav = source.model.links().row(TxPoint::Uav { uav, candidate: location });
        let usual_w = USUAL_SHARE_OF_LIMIT * self.uavs[uav].power.most_w;
        let mut row = Row::default();
        for block in blocks {
            let mut gains = Block::default();
            for (gain, &user) in gains.0.iter_mut().zip(self.users_of(block as usize)) {
                *gain = source.over_noise(from_uav.gain(RxPoint::User(user)));
            }
            let mut lanes = gains.0.iter().zip(ground.interference[block as usize].0);
            let matters = lanes.any(|(gain, rest)| gain * usual_w > source.negligible_share * rest);
            if matters || self.blocks() <= DENSE_BLOCKS || own_blocks.binary_search(&block).is_ok()
            {
                row.blocks.push(block);
                row.gains.push(gains);
            }
        }
        row.blocks.shrink_to_fit();
        row.gains.shrink_to_fit();
        row
    }
}

impl Source<'_> {
    fn donors(&self, uav: usize, location: usize) -> Vec<Donor> {
        let network = self.model.network();
        let position = network.candidates(uav)[location];
        let own_cell = self.model.association(&self.start.placement).uav_cell[uav];
        let with_gain = |station: Sampled| {
            let gain = self.model.links().gain_to_isotropic_uav(station.cell, uav, location);
            (station, self.over_noise(gain))
        };
        let sample = self.sampler.around(network, position, own_cell.as_slice());
        let sample: Vec<_> = sample.into_iter().map(with_gain).collect();
        if let Some(cell) = own_cell {
            return vec![self.donor(cell, position, &sample)];
        }
        // Only the strongest are tried, since each try looks at all stations.
        let most_w = &self.model.power_limits().most.bs_slot1;
        let strength = |(station, gain): &&(Sampled, f32)| f64::from(*gain) * most_w[station.cell];
        let mut near: Vec<_> = sample.iter().filter(|(station, _)| station.is_near()).collect();
        near.sort_by(|a, b| strength(b).total_cmp(&strength(a)));
        let tried = near.iter().take(3 * DONORS);
        let mut donors: Vec<_> = tried.map(|it| self.donor(it.0.cell, position, &sample)).collect();
        donors.sort_by(|a, b| b.expected_nats.total_cmp(&a.expected_nats));
        donors.truncate(DONORS);
        donors.shrink_to_fit();
        donors
    }

    fn donor(&self, cell: usize, position: Position, sample: &[(Sampled, f32)]) -> Donor {
        let most_w = &self.model.power_limits().most.bs_slot1;
        let mut signal = Gain { cell: cell as u32, gain: 0.0 };
        let mut background = 1.0;
        let mut interferers = Vec::with_capacity(sample.len());
        for &(station, gain) in sample {
            let antenna = self.model.links().backhaul_antenna_gain(position, cell, station.cell);
            let path = Gain { cell: station.cell as u32, gain: gain * antenna as f32 };
            match station {
                _ if station.cell == cell => signal = path,
                _ if station.is_near() => interferers.push(path),
                _ => background += self.expected(path) * station.weight as f32,
            }
        }
        let interference =
            background + interferers.iter().map(|&it| self.expected(it)).sum::<f32>();
        let strength = |it: &Gain| f64::from(it.gain) * most_w[it.cell as usize];
        interferers.sort_by(|a, b| strength(b).total_cmp(&strength(a)));
        let lumped = interferers.drain(INTERFERERS.min(interferers.len())..);
        background += lumped.map(|it| self.expected(it)).sum::<f32>();
        interferers.shrink_to_fit();
        let reference_w = self.model.power_limits().reference.bs_slot1[cell] as f32;
        let expected_nats = libm::log1pf(signal.gain * reference_w / interference);
        Donor { signal, interferers, background, expected_nats }
    }

    /// What a station is expected to add to a backhaul's interference.
    fn expected(&self, path: Gain) -> f32 {
        path.gain * self.expected_w(path.cell as usize, Slot::First)
    }
}
