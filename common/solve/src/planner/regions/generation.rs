//! One generation of one island: from the records in its view to those of its own cells.

use std::collections::BTreeMap;

use aerocell_radio::Stream;

use super::RegionPlanner;
use super::market::{Allotment, Bulletin};
use crate::Control;
use crate::block::LANES;
use crate::error::Result;
use crate::planner::anneal::{Annealer, Stage};
use crate::planner::chromosome::Chromosome;
use crate::planner::moves::{Mover, Repertoire, WORK_PER_EDIT};
use crate::planner::records::CellRecord;
use crate::planner::scope::Scope;
use crate::planner::state::State;
use crate::planner::tables::Tables;
use crate::planner::utility::Tally;

/// An island's part of the plan, ready to be annealed.
pub(super) struct Part<'a> {
    state: State<'a>,
    /// The records of its own cells that serve beyond its view. They stay as they are for this round.
    frozen: Vec<CellRecord>,
    /// Its UAVs that must land.
    landing: Vec<usize>,
}

impl RegionPlanner {
    pub(super) fn part<'a>(
        &self,
        annealer: &'a Annealer,
        [round, island]: [usize; 2],
        records: Vec<CellRecord>,
        allotment: &Allotment,
        sharpness: u32,
    ) -> Part<'a> {
        let tables = &annealer.tables;
        let is_own = |cell: usize| self.layout.owner(round, cell) == island;
        let mut genes = Chromosome::empty(tables);
        let mut owns_cell = vec![false; tables.stations.len()];
        let (mut unseen, mut frozen) = (Vec::new(), Vec::new());
        for record in records {
            let Some(cell) = tables.view.cell(record.cell) else { continue };
            let outside = genes.enter(&record, tables);
            owns_cell[cell] = is_own(record.cell) && outside.is_empty();
            if is_own(record.cell) && !outside.is_empty() {
                frozen.push(record);
            }
            unseen.extend(outside.into_iter().map(|(server, users)| (cell, server, users)));
        }
        let mut scope = Scope::of_cells(tables, &genes, owns_cell);
        (scope.is_region, scope.unseen, scope.spare_w) = (true, unseen, allotment.spare_w);

        let mut landing = Vec::new();
        for (uav, flight) in genes.flights.iter().enumerate() {
            let id = tables.uav(uav).id;
            match flight {
                Some(flight) if !scope.owns_cell[flight.cell(tables)] => {}
                Some(flight)
                    if tables.uav(uav).is_pooled
                        && allotment.landings.contains(&tables.location(flight.candidate)) =>
                {
                    landing.push(uav);
                }
                Some(_) => scope.uavs.push(uav),
                None if is_own(self.layout.uav_anchors[id])
                    && !allotment.flying_listed.contains(&id) =>
                {
                    scope.uavs.push(uav);
                }
                None => {}
            }
        }
        let launched = genes.flights.len()..genes.flights.len() + allotment.launches;
        // One more, which is not in the scope, finds the bids.
        genes.flights.resize(launched.end + usize::from(self.source.pooled_uavs() > 0), None);
        scope.uavs.extend(launched);
        let first_point = tables.first_airspace_candidate();
        for (candidate, &point) in (first_point as u32..).zip(&tables.view.airspace) {
            if is_own(self.layout.point_anchors[point])
                && !allotment.taken_points.contains(&(point as u32))
            {
                scope.airspace.push(candidate);
            }
        }
        Part { state: annealer.state(genes, scope, sharpness), frozen, landing }
    }

    /// The rates of the users of an island's cells, by the region in which each user starts.
    pub(super) fn tallies(&self, Part { state, frozen, .. }: &Part<'_>) -> BTreeMap<usize, Tally> {
        let Tables { view, source, .. } = state.tables;
        let user_cell = &source.model.association(&source.start.placement).user_cell;
        let places = frozen
            .iter()
            .flat_map(|it| it.relays.iter().flat_map(|relay| &relay.users).chain(&it.users));
        let frozen_lanes = places.filter_map(|&place| view.lane(place as usize));
        let lanes = state.scope.lanes.iter().map(|&lane| lane as usize).chain(frozen_lanes);
        let mut rates = BTreeMap::<_, Vec<_>>::new();
        for lane in lanes.filter(|&lane| state.blocks[lane / LANES].subband.0[lane % LANES] >= 0.0)
        {
            let home = self.layout.homes[user_cell[source.users[view.place(lane)]]];
            rates.entry(home).or_default().push(state.rate(lane));
        }
        rates
            .into_iter()
            .map(|(home, rates)| (home, Tally::of(rates, source.target_rate())))
            .collect()
    }
}

/// What a generation leaves.
pub(super) struct Annealed {
    pub(super) records: Vec<CellRecord>,
    pub(super) bulletin: Bulletin,
    pub(super) evaluations: u64,
}

/// How an island takes part in the market for UAVs after a generation.
#[derive(Clone, Copy)]
pub(super) struct Trading {
    pub(super) max_bids: usize,
    /// For finding the bids.
    pub(super) work: u64,
    pub(super) makes_offers: bool,
}

impl Part<'_> {
    /// Without a stage, it hands its records on as they are.
    pub(super) fn anneal(
        self,
        annealer: &Annealer,
        stage: Option<Stage>,
        stream: Stream,
        trading: Option<Trading>,
        control: &Control,
    ) -> Result<Annealed> {
        let idle = Repertoire {
            variables: annealer.tables.source.variables,
            max_flying: 0,
            is_late: true,
        };
        let mut mover =
            Mover::new(self.state, stream, stage.map_or(idle, |stage| stage.repertoire));
        let mut evaluations = 0;
        if let Some(stage) = stage {
            for uav in self.landing {
                mover.recall(uav);
                mover.state.keep_if_within(f64::INFINITY);
            }
            evaluations = annealer.anneal(&mut mover, stage, control)?;
        }
        let records = own_records(&mover.state, self.frozen);
        let mut bulletin = Bulletin::of(&records);
        if let Some(Trading { max_bids, work, makes_offers }) = trading {
            bulletin.bids = bids(&mut mover, work, max_bids);
            bulletin.offers = if makes_offers { offers(&mut mover) } else { Vec::new() };
        }
        Ok(Annealed { records, bulletin, evaluations })
    }
}

fn own_records(state: &State<'_>, mut frozen: Vec<CellRecord>) -> Vec<CellRecord> {
    let all = state.genes.records(state.tables).into_iter().zip(&state.scope.owns_cell);
    frozen.extend(all.filter_map(|(record, &is_own)| is_own.then_some(record)));
    frozen
}

/// The best gains of random launches, at most one for each donor, since two there would compete.
fn bids(mover: &mut Mover<'_>, work: u64, max_bids: usize) -> Vec<f32> {
    let uav = mover.state.genes.flights.len() - 1;
    let end = mover.state.work + work;
    let mut by_donor = BTreeMap::new();
    while mover.state.work <= end {
        mover.state.work += WORK_PER_EDIT;
        mover.send_anywhere(uav);
        let donor = mover.state.genes.flights[uav].map(|flight| flight.cell(mover.state.tables));
        let gain = mover.state.try_edit() as f32;
        if let Some(donor) = donor.filter(|_| gain.is_finite()) {
            by_donor
                .entry(donor)
                .and_modify(|best: &mut f32| *best = best.max(gain))
                .or_insert(gain);
        }
    }
    let mut bids: Vec<_> = by_donor.into_values().collect();
    bids.sort_by(|a, b| b.total_cmp(a));
    bids.truncate(max_bids);
    bids
}

fn offers(mover: &mut Mover<'_>) -> Vec<(f32, u32)> {
    let tables = mover.state.tables;
    let mut offers = Vec::new();
    for uav in mover.state.scope.uavs.clone().into_iter().filter(|&uav| tables.uav(uav).is_pooled) {
        if let Some(flight) = mover.state.genes.flights[uav] {
            mover.recall(uav);
            offers.push((-mover.state.try_edit() as f32, tables.location(flight.candidate)));
        }
    }
    offers
}
