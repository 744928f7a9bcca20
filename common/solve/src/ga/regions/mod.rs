//! The GA by regions: cooperative coevolution (Potter and De Jong, 1994).
//!
//! All islands share one chromosome, and each breeds only its region's *segment* of it. An epoch has
//! three rounds:
//!
//! 1. [`merge`]: the segments that helped enter the shared chromosome, and each island reports how its
//!    links fare under that.
//! 2. [`breed`]: each island breeds against those reports, and proposes its best segment.
//! 3. [`merge`] again: each island tries all the proposals on its own links, one after another, and
//!    reports the effect of each.
//!
//! Every island gets all reports and decides alike. So no step needs the whole network's tables.

mod breed;
mod criterion;
mod fitness;
mod limits;
mod links;
mod merge;
mod messages;
mod powers;
mod prices;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use aerocell_radio::{Key, Model, Powers};
use serde::{Deserialize, Serialize};

use self::criterion::{Criterion, Sums};
pub(super) use self::limits::{check, memory};
use self::links::LinkTables;
use self::messages::Message;
use self::prices::{PriceTables, Slopes};
use super::Variant;
use super::breed::{Breeder, Selection};
use super::encoding::{Encoding, Gene};
use super::population::Population;
use crate::error::Result;
use crate::islands::{RegionSearch, Round, WeightedCell, bisect, foreign_state};
use crate::{Control, Curve, Found, History, Problem, RegionHistory, SolverSettings, simd};

const ROUNDS_PER_EPOCH: usize = 3;

pub(super) struct RegionGa {
    variant: Variant,
    key: Key,
    model: Arc<Model>,
    encoding: Arc<Encoding>,
    regions: Vec<Region>,
    criterion: Criterion,
    /// The slopes of `ga-star`, which never change.
    bandwidths_hz: Slopes,
    generations: usize,
    interval: usize,
}

/// Some cells, with their UAVs. Both are in rising order.
struct Region {
    cells: Vec<usize>,
    uavs: Vec<usize>,
    /// Where each gene of its segment is in a whole chromosome.
    genes: Vec<usize>,
    breeder: Breeder,
}

pub(super) struct Tables {
    links: LinkTables,
    prices: PriceTables,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Island {
    /// The shared chromosome, with its padding.
    shared: Vec<Gene>,
    /// Those of the whole network under it.
    sums: Sums,
    /// The LP's powers for it, as in [`Powers::new`]; only for `ga-star`.
    power_w: Option<Powers>,
    /// The regions that have proposed a segment, in the order in which those are tried.
    proposals: Vec<(usize, Vec<Gene>)>,
    population: Option<Population>,
    /// The measure of the best shared chromosome so far, and this region's segment of it.
    best: Option<(f64, Vec<Gene>)>,
    /// The measure after each barrier: of the whole network, which only the first island keeps, and
    /// of this region.
    whole_points: Vec<(u32, f32)>,
    own_points: Vec<(u32, f32)>,
    /// The generations after which its segment was merged.
    merges: Vec<u32>,
    evaluations: u64,
}

/// After the last epoch, one more merge and the reading of its reports.
pub(super) fn rounds(settings: &SolverSettings) -> usize {
    ROUNDS_PER_EPOCH * settings.ga.generations.div_ceil(settings.islands.interval) + 2
}

impl RegionGa {
    pub(super) fn new(variant: Variant, problem: &Problem, encoding: Encoding) -> Self {
        let Problem { model, settings, seed } = problem;
        let network = model.network();
        let links = model.links();
        let mut weights = vec![1; network.base_stations.len()];
        let mut bandwidths_hz = Slopes::zero(model);
        for link in links.all() {
            weights[link.cell] += 1;
            bandwidths_hz.add(&link, link.bandwidth_hz);
        }
        let stations = network.base_stations.iter().zip(weights).enumerate();
        let mut cells: Vec<_> = stations
            .map(|(cell, (it, weight))| WeightedCell { cell, position: it.position, weight })
            .collect();
        let level = simd::level();
        let region = |cells: Vec<usize>| {
            let is_inside = |&uav: &usize| cells.binary_search(&links.backhaul(uav).cell).is_ok();
            let uavs: Vec<_> = (0..network.uavs.len()).filter(is_inside).collect();
            let segment = encoding.of_region(&cells, &uavs);
            let breeder = Breeder::new(segment, &settings.ga, Selection::Tournament, level);
            Region { genes: encoding.genes_of(&cells, &uavs).collect(), cells, uavs, breeder }
        };
        Self {
            variant,
            key: Key::new(*seed).named(variant.name()).named("regions"),
            model: model.clone(),
            regions: bisect(&mut cells, settings.islands.count).into_iter().map(region).collect(),
            encoding: Arc::new(encoding),
            criterion: Criterion::new(variant, links.all(), level),
            bandwidths_hz,
            generations: settings.ga.generations,
            interval: settings.islands.interval,
        }
    }

    /// How many generations are done when a round starts its epoch.
    fn generations_before(&self, round: usize) -> usize {
        self.generations.min(round / ROUNDS_PER_EPOCH * self.interval)
    }

    fn powers<'a>(&'a self, island_w: &'a Option<Powers>) -> &'a Powers {
        island_w.as_ref().unwrap_or(&self.model.power_limits().reference)
    }

    fn is_valid(&self, index: usize, island: &Island) -> bool {
        let Region { breeder, .. } = &self.regions[index];
        let is_segment = |(region, segment): &(usize, Vec<Gene>)| {
            self.regions.get(*region).is_some_and(|region| region.is_segment(segment))
        };
        let (words, rest) = island.shared.as_chunks();
        rest.is_empty()
            && self.encoding.is_valid(words)
            && island.proposals.iter().all(is_segment)
            && island.best.iter().all(|(_, segment)| self.regions[index].is_segment(segment))
            && island.population.iter().all(|it| it.is_valid(breeder.size, &breeder.encoding))
    }
}

impl Region {
    /// Puts a segment into a whole chromosome.
    #[inline]
    fn put(&self, segment: &[Gene], genes: &mut [Gene]) {
        self.genes.iter().zip(segment).for_each(|(&gene, &value)| genes[gene] = value);
    }

    fn segment_of(&self, genes: &[Gene]) -> Vec<Gene> {
        self.genes.iter().map(|&gene| genes[gene]).collect()
    }

    fn is_segment(&self, segment: &[Gene]) -> bool {
        let alleles = &self.breeder.encoding.alleles;
        segment.len() == alleles.len()
            && segment.iter().zip(alleles).all(|(&it, &count)| usize::from(it) < count)
    }
}

impl RegionSearch for RegionGa {
    type Tables = Tables;
    type Island = Island;
    type Message = Message;

    fn tables(&self, island: usize, control: &Control) -> Result<Tables> {
        let region = &self.regions[island];
        Ok(Tables {
            links: LinkTables::new(&self.model, &self.encoding, region, control)?,
            prices: PriceTables::new(&self.model, &self.encoding, region, control)?,
        })
    }

    fn round(&self, round: Round<'_, Self>) -> Result<()> {
        if round.number == 0 {
            round.island.shared = self.encoding.random(&mut self.key.named("start").stream());
        } else if round.inbox.len() != self.regions.len()
            || !self.is_valid(round.index, round.island)
        {
            return Err(foreign_state());
        }
        match round.number % ROUNDS_PER_EPOCH {
            0 => self.merge(round),
            1 => self.breed(round),
            _ => self.try_proposals(round),
        }
    }

    fn result(&self, islands: Vec<Island>, _: &Control) -> Result<Found> {
        let whole = islands[0].whole_points.clone();
        let mut genes = islands[0].shared.clone();
        let (mut evaluations, mut curves, mut own_points) = (0, Vec::new(), Vec::new());
        for (index, island) in islands.into_iter().enumerate() {
            let best = island.best.as_ref().filter(|_| self.is_valid(index, &island));
            let (_, segment) = best.ok_or_else(foreign_state)?;
            self.regions[index].put(segment, &mut genes);
            evaluations += island.evaluations;
            curves.push(Curve::of_points(&whole, island.merges));
            own_points.push(island.own_points);
        }
        let mut history = History::new(self.variant.measure(), self.generations as u32, curves);
        history.regions = Some(RegionHistory { whole, islands: own_points });
        let placement = self.encoding.placement(genes.as_chunks().0);
        let mut found = Found::placement(placement, self.variant.power_stage());
        (found.evaluations, found.history) = (evaluations, Some(history));
        Ok(found)
    }
}
