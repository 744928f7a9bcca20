//! The GA as a population method for the island driver.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use aerocell_radio::{Key, Stream};
use fearless_simd::Level;
use serde::{Deserialize, Serialize};

use super::Variant;
use super::breed::{Breeder, Nursery};
use super::fitness::{Fitness, Scorer};
use super::genome::{Genome, Word};
use super::population::Generation;
use crate::error::Result;
use crate::islands::{Evolution, Log};
use crate::{Control, Found, Measure, PowerStage, Problem};

pub(super) struct Ga<F: Fitness> {
    variant: Variant,
    key: Key,
    breeder: Breeder,
    fitness: F,
    islands: usize,
    /// Islands borrow their buffers, so memory grows with the threads and not with the islands.
    idle_buffers: Mutex<Vec<Buffers<F>>>,
}

type Buffers<F> = (Nursery, Scorer<F>);

#[derive(Serialize, Deserialize)]
pub(super) struct Island {
    members: Generation,
    stream: Stream,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Member {
    chromosome: Vec<Word>,
    score: f64,
}

impl<F: Fitness> Ga<F> {
    pub(super) fn new(
        variant: Variant,
        problem: &Problem,
        genome: Genome,
        fitness: F,
        level: Level,
    ) -> Self {
        let key = Key::new(problem.seed).named(variant.name());
        let breeder = Breeder::new(genome, &problem.settings.ga, variant == Variant::Star, level);
        let islands = problem.settings.islands.count;
        Self { variant, key, breeder, fitness, islands, idle_buffers: Mutex::default() }
    }

    fn with_buffers(
        &self,
        control: &Control,
        work: impl FnOnce(&mut Buffers<F>) -> Result<()>,
    ) -> Result<()> {
        let idle = || self.idle_buffers.lock().unwrap_or_else(PoisonError::into_inner);
        let borrowed = idle().pop();
        let mut buffers = borrowed.unwrap_or_else(|| {
            let size = self.breeder.size;
            let genes = self.breeder.genome.alleles.len();
            let threads = control.threads().div_ceil(self.islands);
            (self.breeder.nursery(), Scorer::new(&self.fitness, size, genes, threads))
        });
        work(&mut buffers)?;
        idle().push(buffers);
        Ok(())
    }

    fn score(
        &self,
        members: &mut Generation,
        (nursery, scorer): &mut Buffers<F>,
        generation: usize,
        log: &mut Log,
        control: &Control,
    ) -> Result<()> {
        control.check_cancelled()?;
        scorer.score(&self.fitness, members, &nursery.unscored, control)?;
        log.evaluations += nursery.unscored.len() as u64;
        let best = members.scores.iter().fold(f64::MIN, |best, &s| if s > best { s } else { best });
        log.curve.record(generation, best as f32);
        Ok(())
    }
}

impl<F: Fitness> Evolution for Ga<F> {
    type Population = Island;
    type Member = Member;

    fn measure(&self) -> Measure {
        match self.variant {
            Variant::H => Measure::ReferenceFairRate,
            Variant::Star => Measure::NetPower,
            Variant::Rand => Measure::LeastSinr,
        }
    }

    fn populate(&self, island: usize, log: &mut Log, control: &Control) -> Result<Island> {
        let mut stream = self.key.with(island as u64).stream();
        let mut members = self.breeder.first_generation(&mut stream);
        self.with_buffers(control, |buffers| {
            buffers.0.unscored.clear();
            buffers.0.unscored.extend(0..self.breeder.size);
            self.score(&mut members, buffers, 0, log, control)
        })?;
        Ok(Island { members, stream })
    }

    fn evolve(
        &self,
        Island { members, stream }: &mut Island,
        generations: Range<usize>,
        log: &mut Log,
        control: &Control,
    ) -> Result<()> {
        self.with_buffers(control, |buffers| {
            generations.into_iter().try_for_each(|generation| {
                self.breeder.breed(members, &mut buffers.0, stream);
                self.score(members, buffers, generation, log, control)
            })
        })
    }

    fn best(&self, Island { members, .. }: &Island, count: usize) -> Vec<Member> {
        let member = |&at: &usize| Member {
            chromosome: members.chromosome(at).to_vec(),
            score: members.scores[at],
        };
        members.rank(count, &mut vec![0; self.breeder.size]).iter().map(member).collect()
    }

    fn admit(&self, island: &mut Island, migrant: &Member) -> bool {
        island.members.admit(&migrant.chromosome, migrant.score)
    }

    fn conclude(&self, islands: Vec<Island>, _: &Control) -> Result<Found> {
        let champions = islands.iter().flat_map(|island| self.best(island, 1));
        let best = champions.reduce(|best, next| if next.score > best.score { next } else { best });
        let placement =
            self.breeder.genome.placement(&best.expect("there is an island").chromosome);
        let stage =
            if self.variant == Variant::Rand { PowerStage::Reference } else { PowerStage::Lp };
        Ok(Found::placement(placement, stage))
    }

    fn population_fits(&self, island: &Island) -> bool {
        island.members.fits(self.breeder.size, &self.breeder.genome)
    }

    fn member_fits(&self, migrant: &Member) -> bool {
        migrant.score.is_finite() && self.breeder.genome.fits(&migrant.chromosome)
    }
}
