//! `planner` by regions: the islands anneal one plan between them, each its own cells.
//!
//! A round is one [`generation`]. An island holds the cells around its own as they stood at the last
//! barrier, and counts their users in its merit. It then sends the [records](super::records) of its
//! cells to the islands that have them in view. No two islands change one record, so the parts always
//! make a valid plan. [`layout`] moves the borders, and [`market`] shares the UAVs out.
//!
//! Two more rounds follow. In the first, the islands publish the plan of each phase. In the second
//! they share the plain evaluator's work on those plans.

mod generation;
mod layout;
mod market;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

use aerocell_radio::{Key, Plan, Receptions};
use serde::{Deserialize, Serialize};

use self::generation::{Annealed, Trading};
use self::layout::Layout;
use self::market::{Allotment, Bulletin};
use super::anneal::{Annealer, Stage};
use super::records::CellRecord;
use super::schedule::{GENERATIONS, GROUND_GENERATIONS, Schedule};
use super::tables::Source;
use super::utility::Tally;
use crate::error::Result;
use crate::history::push_point;
use crate::islands::{Outbox, Recipients, RegionSearch, Round, foreign_state};
use crate::{Archipelago, Control, Curve, Found, History, Migration, Problem, RegionHistory};

/// At most so many islands evaluate, since each of them is sent the whole plans.
const MAX_EVALUATORS: usize = 64;

pub(super) struct RegionPlanner {
    problem: Problem,
    source: Arc<Source>,
    layout: Layout,
    schedule: Schedule,
    generations: usize,
    /// By cell.
    start: Vec<CellRecord>,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Island {
    /// Its records at the end of each phase.
    phases: Vec<Vec<CellRecord>>,
    /// By generation: the rates of the users that start in its region.
    tallies: Vec<Tally>,
    evaluations: u64,
    /// Its part of the evaluator's work.
    receptions: Vec<Receptions>,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Message {
    Records(Vec<CellRecord>),
    Bulletin(Bulletin),
    /// Of users that start in the recipient's region, before the sender's generation.
    Tally(Tally),
    /// See [`Island::phases`].
    Phases(Vec<Vec<CellRecord>>),
}

/// An inbox, sorted by kind.
#[derive(Default)]
struct Mail {
    records: Vec<CellRecord>,
    bulletins: Vec<Bulletin>,
    tally: Tally,
    phases: Vec<Vec<Vec<CellRecord>>>,
}

pub(super) fn migration(regions: usize, has_uavs: bool) -> Migration {
    migration_over(regions, generations(has_uavs))
}

fn migration_over(regions: usize, generations: usize) -> Migration {
    Migration::of_regions(regions, generations + 2)
}

fn generations(has_uavs: bool) -> usize {
    if has_uavs { GENERATIONS } else { GROUND_GENERATIONS }
}

impl RegionPlanner {
    /// Without UAVs, the search ends after its first phase.
    pub(super) fn new(
        problem: &Problem,
        source: &Arc<Source>,
        regions: usize,
        has_uavs: bool,
    ) -> Self {
        let uavs = if has_uavs { problem.model.network().uav_count() } else { 0 };
        Self {
            problem: problem.clone(),
            source: source.clone(),
            layout: Layout::new(source, regions),
            schedule: Schedule::new(source, problem.settings.planner.effort, uavs).for_regions(),
            generations: generations(has_uavs),
            start: source.records_of(&source.start),
        }
    }

    /// The whole search, on this machine.
    pub(super) fn run(self, control: &Control) -> Result<Found> {
        let migration = migration_over(self.regions(), self.generations);
        Archipelago::of_regions(self, migration).run_to_end(control)
    }

    fn regions(&self) -> usize {
        self.layout.views.len()
    }

    fn evaluators(&self) -> usize {
        self.regions().min(MAX_EVALUATORS)
    }

    /// What an island would have been sent before its first round.
    fn first_mail(&self, island: usize) -> Mail {
        let mut bulletins: Vec<_> = (0..self.regions()).map(|_| Bulletin::default()).collect();
        bulletins[0] = Bulletin::of(&self.start);
        let records = self.layout.views[island].cells.iter().map(|&cell| self.start[cell].clone());
        Mail { records: records.collect(), bulletins, ..Mail::default() }
    }

    /// None after the last generation. All islands get the same work, so that none waits for another.
    fn stage(&self, generation: usize) -> Option<Stage> {
        let stage = self.schedule.stage(generation).filter(|_| generation <= self.generations)?;
        Some(Stage { work: stage.work.div_ceil(self.regions() as u64), ..stage })
    }

    /// The part in the market after a generation. UAVs change regions only while the plan takes shape.
    fn trading(&self, generation: usize) -> Option<Trading> {
        let next = self.stage(generation + 1)?;
        let trading = Trading {
            max_bids: self.max_launches(),
            work: next.work / 10,
            makes_offers: !next.repertoire.is_late,
        };
        (generation >= GROUND_GENERATIONS && self.source.pooled_uavs() > 0).then_some(trading)
    }

    /// UAVs take off over at least two rounds, so that later bids allow for the earlier launches.
    fn max_launches(&self) -> usize {
        self.source.pooled_uavs().div_ceil(2)
    }

    fn anneal(&self, round: Round<'_, Self>, mail: Mail) -> Result<()> {
        let Round { number, index, island, tables, outbox, control, .. } = round;
        if mail.bulletins.len() != self.regions()
            || mail.records.len() != tables.tables.stations.len()
        {
            return Err(foreign_state());
        }
        let generation = number + 1;
        let stage = self.stage(generation);
        let allotment = Allotment::new(&self.source, &mail.bulletins, index, self.max_launches());
        let sharpness = stage.map_or(0, |stage| stage.sharpness);
        let part = self.part(tables, [number, index], mail.records, &allotment, sharpness);
        for (home, tally) in self.tallies(&part) {
            outbox.send(Recipients::one(home), &Message::Tally(tally))?;
        }
        if number == self.generations {
            let evaluators = Recipients::Islands((0..self.evaluators()).collect());
            return outbox.send(evaluators, &Message::Phases(island.phases.clone()));
        }
        let key = Key::new(self.problem.seed).named("planner regions");
        let stream = key.with(index as u64).with(generation as u64).stream();
        let trading = self.trading(generation);
        let Annealed { records, bulletin, evaluations } =
            part.anneal(tables, stage, stream, trading, control)?;
        island.evaluations += evaluations;
        if generation == GROUND_GENERATIONS || generation == self.generations {
            island.phases.push(records.clone());
        }
        outbox.send(Recipients::All, &Message::Bulletin(bulletin))?;
        self.send_records(records, outbox)
    }

    fn send_records(&self, records: Vec<CellRecord>, outbox: &mut Outbox) -> Result<()> {
        let mut by_watchers = BTreeMap::<_, Vec<_>>::new();
        for record in records {
            by_watchers.entry(&self.layout.watchers[record.cell]).or_default().push(record);
        }
        by_watchers.into_iter().try_for_each(|(watchers, records)| {
            outbox.send(Recipients::Islands(watchers.clone()), &Message::Records(records))
        })
    }

    /// The plans that the plain evaluator chooses from, given each island's phases. In a tie the plan
    /// without UAVs wins.
    fn plans(&self, islands: &[Vec<Vec<CellRecord>>]) -> Result<Vec<Plan>> {
        let plan = |phase: usize| {
            let records = islands.iter().filter_map(|phases| phases.get(phase)).flatten();
            self.source.plan_of(records).ok_or_else(foreign_state)
        };
        let mut plans = vec![plan(0)?, self.source.start.clone()];
        if self.generations > GROUND_GENERATIONS {
            plans.push(plan(1)?);
        }
        Ok(plans)
    }

    fn history(&self, islands: &[Island]) -> History {
        let mut regions =
            RegionHistory { whole: Vec::new(), islands: vec![Vec::new(); islands.len()] };
        for generation in 0..=self.generations {
            let mut whole = Tally::default();
            for (island, points) in islands.iter().zip(&mut regions.islands) {
                if let Some(&tally) = island.tallies.get(generation).filter(|it| it.users > 0) {
                    push_point(points, generation, tally.measure(&self.source));
                    whole = whole.plus(tally);
                }
            }
            push_point(&mut regions.whole, generation, whole.measure(&self.source));
        }
        let curve = Curve::of_points(&regions.whole, (1..=self.generations as u32).collect());
        let measure = self.source.objective.measure();
        let mut history =
            History::new(measure, self.generations as u32, vec![curve; islands.len()]);
        history.regions = Some(regions);
        history
    }
}

impl RegionSearch for RegionPlanner {
    type Tables = Annealer;
    type Island = Island;
    type Message = Message;

    fn tables(&self, island: usize, control: &Control) -> Result<Annealer> {
        Annealer::new(&self.source, self.layout.views[island].clone(), control)
    }

    fn round(&self, mut round: Round<'_, Self>) -> Result<()> {
        if round.number == 0 {
            let mail = self.first_mail(round.index);
            return self.anneal(round, mail);
        }
        let mut mail = Mail::default();
        for message in std::mem::take(&mut round.inbox) {
            match message {
                Message::Records(records) => mail.records.extend(records),
                Message::Bulletin(bulletin) => mail.bulletins.push(bulletin),
                Message::Tally(tally) => mail.tally = mail.tally.plus(tally),
                Message::Phases(phases) => mail.phases.push(phases),
            }
        }
        round.island.tallies.push(mail.tally);
        if round.number <= self.generations {
            return self.anneal(round, mail);
        }
        if round.index < self.evaluators() {
            let plans = self.plans(&mail.phases)?;
            let evaluator = self.problem.evaluator(&plans)?;
            let first = |index: usize| evaluator.receiver_count() * index / self.evaluators();
            let receivers = first(round.index)..first(round.index + 1);
            round.island.receptions = self.problem.receive(&evaluator, receivers, round.control)?;
        }
        Ok(())
    }

    fn result(&self, islands: Vec<Island>, _: &Control) -> Result<Found> {
        let history = self.history(&islands);
        let evaluations = islands.iter().map(|island| island.evaluations).sum();
        let (phases, parts): (Vec<_>, Vec<_>) =
            islands.into_iter().map(|it| (it.phases, it.receptions)).unzip();
        let plans = self.plans(&phases)?;
        let evaluator = self.problem.evaluator(&plans)?;
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        if !evaluator.is_complete(&parts) {
            return Err(foreign_state());
        }
        let mut found = self.problem.best_received(&plans, &evaluator, &parts);
        (found.evaluations, found.history) = (evaluations, Some(history));
        Ok(found)
    }

    fn evaluation_share(&self) -> f64 {
        // It grows with the square of the size, and the search in proportion to it.
        let cells = self.start.len() as f64;
        cells / (cells + 20_000.0 * self.problem.settings.planner.effort)
    }
}
