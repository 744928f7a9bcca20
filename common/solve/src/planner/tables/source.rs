//! What all tables of a problem are made from.

use std::sync::Arc;

use aerocell_radio::{Model, Plan, Position, Slot, Transmitter, sort_into_groups};

use super::sample::StationSampler;
use super::{PowerRange, max_row_blocks};
use crate::Objective;
use crate::block::LANES;
use crate::planner::Variables;

pub(in crate::planner) struct Source {
    pub(in crate::planner) model: Arc<Model>,
    /// The plan from which all searches start. All its links are in the tables.
    pub(in crate::planner) start: Plan,
    pub(in crate::planner) variables: Variables,
    pub(in crate::planner) objective: Objective,
    /// The users, in an order that keeps each *block* of eight close together.
    pub(in crate::planner) users: Vec<usize>,
    pub(in crate::planner) sampler: StationSampler,
    /// A station that can have no more than this share of any interference in a block is left out.
    pub(super) negligible_share: f32,
    pub(super) max_row_blocks: usize,
}

/// The part of a network that one set of tables covers. Each list is in rising order, and the tables
/// number its items by their places in it.
#[derive(Clone, Default)]
pub(in crate::planner) struct View {
    pub(in crate::planner) blocks: Vec<usize>,
    pub(in crate::planner) cells: Vec<usize>,
    /// Of the UAVs that are [not pooled](Source::listed_uavs).
    pub(in crate::planner) uavs: Vec<usize>,
    /// Points of the airspace.
    pub(in crate::planner) airspace: Vec<usize>,
}

impl Source {
    pub(in crate::planner) fn new(
        model: &Arc<Model>,
        start: Plan,
        variables: Variables,
        objective: Objective,
    ) -> Self {
        let network = model.network();
        // Small errors cancel in a sum over all users, but not at a target or in a minimum. And the
        // more sub-bands there are, the more of the strong interferers a plan can avoid.
        let is_sum = matches!(objective, Objective::Proportional | Objective::SumRate);
        let negligible_share =
            if is_sum { 5e-3 } else { 5e-4 } / network.settings.radio.subbands as f32;
        let mut users: Vec<_> = network.users.iter().map(|it| it.position).enumerate().collect();
        sort_into_groups(&mut users, LANES);
        Self {
            model: model.clone(),
            start,
            variables,
            objective,
            users: users.into_iter().map(|(user, _)| user).collect(),
            sampler: StationSampler::new(network),
            negligible_share,
            max_row_blocks: max_row_blocks(network.size().candidates),
        }
    }

    /// How many UAVs have candidates of their own. The others are alike, and form the airspace's
    /// *pool*: the search only counts them, and gives them numbers at its end.
    pub(in crate::planner) fn listed_uavs(&self) -> usize {
        let network = self.model.network();
        if self.variables == Variables::All { network.uavs.len() } else { network.uav_count() }
    }

    pub(in crate::planner) fn pooled_uavs(&self) -> usize {
        self.model.network().uav_count() - self.listed_uavs()
    }

    /// The points of the airspace that the search can use.
    pub(in crate::planner) fn airspace(&self) -> &[Position] {
        if self.pooled_uavs() > 0 { &self.model.network().airspace } else { &[] }
    }

    pub(in crate::planner) fn whole_view(&self) -> View {
        View {
            blocks: (0..self.blocks()).collect(),
            cells: (0..self.model.network().base_stations.len()).collect(),
            uavs: (0..self.listed_uavs()).collect(),
            airspace: (0..self.airspace().len()).collect(),
        }
    }

    pub(in crate::planner) fn blocks(&self) -> usize {
        self.users.len().div_ceil(LANES)
    }

    pub(in crate::planner) fn users_of(&self, block: usize) -> &[usize] {
        &self.users[block * LANES..self.users.len().min((block + 1) * LANES)]
    }

    pub(in crate::planner) fn centre_of(&self, block: usize) -> Position {
        let users = self.users_of(block);
        let along = |axis: usize| {
            users.iter().map(move |&it| self.model.network().users[it].position[axis])
        };
        [0, 1, 2].map(|axis| along(axis).sum::<f64>() / users.len() as f64)
    }

    /// The cells in which a block's users start.
    pub(in crate::planner) fn start_cells(&self, block: usize) -> Vec<usize> {
        let user_cell = &self.model.association(&self.start.placement).user_cell;
        self.users_of(block).iter().map(|&user| user_cell[user]).collect()
    }

    /// The search counts rates in nats a second and hertz of one sub-band.
    pub(in crate::planner) fn mbps_per_nat(&self) -> f64 {
        self.model.network().settings.radio.subband_hz() * std::f64::consts::LOG2_E / 1e6
    }

    /// `target_mbps`, in that unit.
    pub(in crate::planner) fn target_rate(&self) -> f32 {
        (self.model.network().settings.planning.target_mbps.unwrap_or(1.0) / self.mbps_per_nat())
            as f32
    }

    /// What is left of each slot's budget if the stations send so much; infinite if there is none.
    pub(in crate::planner) fn spare_w(&self, used_w: [f64; 2]) -> [f64; 2] {
        let limits = self.model.power_limits();
        let left_w = |slot: Slot| limits.budget_w(slot) - used_w[slot as usize];
        if limits.has_shared_budget { Slot::BOTH.map(left_w) } else { [f64::INFINITY; 2] }
    }

    pub(super) fn power_range(&self, transmitter: Transmitter) -> PowerRange {
        let limits = self.model.power_limits();
        PowerRange {
            least_w: limits.least[transmitter] as f32,
            most_w: limits.most[transmitter] as f32,
        }
    }

    /// The cap keeps sums of received powers finite in `f32`.
    pub(super) fn over_noise(&self, gain: f64) -> f32 {
        (gain / self.model.noise_w()).min(1e24) as f32
    }

    /// What a station is expected to send on any one sub-band. One with a limit of its own is tuned to
    /// about the middle of its range.
    pub(super) fn expected_w(&self, cell: usize, slot: Slot) -> f32 {
        let (limits, station) = (self.model.power_limits(), slot.base_station(cell));
        let reference_w = limits.reference[station];
        let power_w = if limits.has_shared_budget {
            reference_w
        } else {
            reference_w.midpoint(limits.least[station])
        };
        (power_w / self.model.network().settings.radio.subbands as f64) as f32
    }
}

impl View {
    /// The tables' number for a cell of the network.
    pub(in crate::planner) fn cell(&self, cell: usize) -> Option<usize> {
        self.cells.binary_search(&cell).ok()
    }

    /// The lane of a user, from its place in [`Source::users`].
    pub(in crate::planner) fn lane(&self, place: usize) -> Option<usize> {
        Some(self.blocks.binary_search(&(place / LANES)).ok()? * LANES + place % LANES)
    }

    /// The reverse of [`Self::lane`].
    pub(in crate::planner) fn place(&self, lane: usize) -> usize {
        self.blocks[lane / LANES] * LANES + lane % LANES
    }
}
