//! The round in which an island breeds its region's segment for an epoch.

use super::criterion::{Sums, add_scaled};
use super::fitness::{SegmentFitness, Shared};
use super::messages::{Message, Status};
use super::prices::Slopes;
use super::{Island, RegionGa, powers};
use crate::error::Result;
use crate::ga::Variant;
use crate::ga::encoding::Gene;
use crate::history::push_point;
use crate::islands::{Recipients, Round, foreign_state};

impl RegionGa {
    pub(super) fn breed(&self, round: Round<'_, Self>) -> Result<()> {
        let Round { number, index, island, tables, inbox, outbox, control } = round;
        let as_status = |message| match message {
            Message::Status(status) => Ok(status),
            _ => Err(foreign_state()),
        };
        let statuses: Vec<_> = inbox.into_iter().map(as_status).collect::<Result<_>>()?;
        let done = self.generations_before(number);
        self.take_stock(index, island, &statuses, done)?;
        let generations = done..self.generations.min(done + self.interval);
        if generations.is_empty() {
            return Ok(());
        }

        let Island { shared: genes, sums, power_w, population, evaluations, .. } = island;
        tables.links.follow([&genes[..]; 2]);
        let prices =
            tables.prices.prices(&self.model, &self.encoding, genes, &self.slopes(&statuses));
        let shared = Shared { genes, power_w: self.powers(power_w), sums: *sums };
        let mut fitness = SegmentFitness::new(self, index, &tables.links, prices, shared);
        let region = &self.regions[index];
        let breeder = &region.breeder;
        let mut stream = self.key.with(index as u64).with(number as u64).stream();
        let population = population.get_or_insert_with(|| breeder.first_generation(&mut stream));

        // The rest of the chromosome has changed, so all are scored again. The shared segment takes
        // the last place, which no elite has.
        let segment = region.segment_of(genes);
        population.chromosome_mut(breeder.size - 1).as_flattened_mut()[..segment.len()]
            .copy_from_slice(&segment);
        let mut buffers = breeder.buffers();
        buffers.unscored.extend(0..breeder.size);
        for generation in generations.start..=generations.end {
            control.check_cancelled()?;
            for &individual in &buffers.unscored {
                population.scores[individual] =
                    fitness.score(population.chromosome(individual).as_flattened());
            }
            *evaluations += buffers.unscored.len() as u64;
            if generation < generations.end {
                breeder.breed(population, &mut buffers, &mut stream);
            }
        }
        let best = population.rank(1, &mut vec![0; breeder.size])[0];
        let best: &[Gene] = &population.chromosome(best).as_flattened()[..segment.len()];
        outbox.send(Recipients::All, &Message::Proposal((best != segment).then(|| best.to_vec())))
    }

    /// Works out how the whole network fares, and notes it if that is the best so far.
    fn take_stock(
        &self,
        index: usize,
        island: &mut Island,
        statuses: &[Status],
        generation: usize,
    ) -> Result<()> {
        island.sums =
            statuses.iter().fold(Sums::default(), |sums, it| add_scaled(sums, 1.0, it.sums));
        if self.variant == Variant::Star {
            let parts = statuses.iter().map(|status| &status.program);
            let (power_w, sums) = powers::solve(&self.model, &self.criterion, parts)?;
            (island.power_w, island.sums) = (Some(power_w), sums);
        }
        let measure = match self.variant {
            Variant::Rand => statuses.iter().map(|it| it.measure).fold(f64::INFINITY, f64::min),
            _ => self.criterion.combine(island.sums),
        };
        if index == 0 {
            push_point(&mut island.whole_points, generation, measure);
        }
        if island.best.as_ref().is_none_or(|&(best, _)| measure > best) {
            island.best = Some((measure, self.regions[index].segment_of(&island.shared)));
        }
        Ok(())
    }

    fn slopes(&self, statuses: &[Status]) -> Slopes {
        let mut slopes = self.bandwidths_hz.clone();
        for (region, status) in self.regions.iter().zip(statuses) {
            for ((class, at), &slope) in Slopes::places(region).zip(&status.slopes) {
                slopes.0[class][at] = slope.into();
            }
        }
        slopes
    }
}
