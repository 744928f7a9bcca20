//! The GA as a population method for the island driver.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use aerocell_radio::{Key, Stream};
use fearless_simd::Level;
use serde::{Deserialize, Serialize};

use super::Variant;
use super::breed::{Breeder, BreedingBuffers, Selection};
use super::encoding::{Encoding, Word};
use super::fitness::{Fitness, Scorer};
use super::population::Population;
use crate::error::Result;
use crate::islands::{Evolution, IslandLog};
use crate::{Control, Found, Measure, Problem};

pub(super) struct Ga<F: Fitness> {
    variant: Variant,
    key: Key,
    breeder: Breeder,
    fitness: F,
    islands: usize,
    /// Islands borrow their buffers, so memory grows with the threads and not with the islands.
    idle_buffers: Mutex<Vec<Buffers<F>>>,
}

struct Buffers<F: Fitness> {
    breeding: BreedingBuffers,
    scorer: Scorer<F>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Island {
    population: Population,
    stream: Stream,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Individual {
    chromosome: Vec<Word>,
    score: f64,
}

impl<F: Fitness> Ga<F> {
    pub(super) fn new(
        variant: Variant,
        problem: &Problem,
        encoding: Encoding,
        fitness: F,
        level: Level,
    ) -> Self {
        let key = Key::new(problem.seed).named(variant.name());
        let breeder = Breeder::new(encoding, &problem.settings.ga, Selection::of(variant), level);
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
            let genes = self.breeder.encoding.alleles.len();
            let threads = control.threads().div_ceil(self.islands);
            let scorer = Scorer::new(&self.fitness, size, genes, threads);
            Buffers { breeding: self.breeder.buffers(), scorer }
        });
        work(&mut buffers)?;
        idle().push(buffers);
        Ok(())
    }

    fn score(
        &self,
        population: &mut Population,
        Buffers { breeding, scorer }: &mut Buffers<F>,
        generation: usize,
        log: &mut IslandLog,
        control: &Control,
    ) -> Result<()> {
        control.check_cancelled()?;
        scorer.score(&self.fitness, population, &breeding.unscored, control)?;
        log.evaluations += breeding.unscored.len() as u64;
        let best =
            population.scores.iter().fold(f64::MIN, |best, &s| if s > best { s } else { best });
        log.curve.record(generation, best as f32);
        Ok(())
    }
}

impl<F: Fitness> Evolution for Ga<F> {
    type Population = Island;
    type Individual = Individual;

    fn measure(&self) -> Measure {
        self.variant.measure()
    }

    fn initialise(&self, island: usize, log: &mut IslandLog, control: &Control) -> Result<Island> {
        let mut stream = self.key.with(island as u64).stream();
        let mut population = self.breeder.first_generation(&mut stream);
        self.with_buffers(control, |buffers| {
            buffers.breeding.unscored.clear();
            buffers.breeding.unscored.extend(0..self.breeder.size);
            self.score(&mut population, buffers, 0, log, control)
        })?;
        Ok(Island { population, stream })
    }

    fn evolve(
        &self,
        Island { population, stream }: &mut Island,
        generations: Range<usize>,
        log: &mut IslandLog,
        control: &Control,
    ) -> Result<()> {
        self.with_buffers(control, |buffers| {
            generations.into_iter().try_for_each(|generation| {
                self.breeder.breed(population, &mut buffers.breeding, stream);
                self.score(population, buffers, generation, log, control)
            })
        })
    }

    fn best(&self, Island { population, .. }: &Island, count: usize) -> Vec<Individual> {
        let individual = |&at: &usize| Individual {
            chromosome: population.chromosome(at).to_vec(),
            score: population.scores[at],
        };
        population.rank(count, &mut vec![0; self.breeder.size]).iter().map(individual).collect()
    }

    fn admit(&self, island: &mut Island, migrant: &Individual) -> bool {
        island.population.admit(&migrant.chromosome, migrant.score)
    }

    fn best_result(&self, islands: Vec<Island>, _: &Control) -> Result<Found> {
        let island_bests = islands.iter().flat_map(|island| self.best(island, 1));
        let best =
            island_bests.reduce(|best, next| if next.score > best.score { next } else { best });
        let placement =
            self.breeder.encoding.placement(&best.expect("there is an island").chromosome);
        Ok(Found::placement(placement, self.variant.power_stage()))
    }

    fn is_valid_population(&self, island: &Island) -> bool {
        island.population.is_valid(self.breeder.size, &self.breeder.encoding)
    }

    fn is_valid_individual(&self, migrant: &Individual) -> bool {
        migrant.score.is_finite() && self.breeder.encoding.is_valid(&migrant.chromosome)
    }
}
