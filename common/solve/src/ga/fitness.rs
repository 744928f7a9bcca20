//! What the GA maximises, and how a generation's scoring is shared among threads.

use std::ops::Range;

use super::encoding::Word;
use super::population::Population;
use crate::Control;
use crate::error::Result;

/// With fewer genes than this, scoring a generation takes less time than waking another thread.
const MIN_GENES_FOR_THREADS: usize = 96;

/// The most chromosomes that are scored together.
pub(super) const BATCH: usize = 128;

/// Scores chromosomes. A score is finite, and depends on nothing but the chromosome.
pub(super) trait Fitness: Send + Sync + 'static {
    /// One thread's buffers and caches.
    type Scratch: Send;

    fn scratch(&self) -> Self::Scratch;

    /// Scores a batch, without allocating.
    fn score(&self, batch: Batch<'_>, scratch: &mut Self::Scratch, control: &Control)
    -> Result<()>;
}

/// Up to [`BATCH`] individuals of a population, and the places for their scores.
pub(super) struct Batch<'a> {
    population: &'a Population,
    individuals: &'a [usize],
    pub(super) scores: &'a mut [f64],
}

impl<'a> Batch<'a> {
    #[inline(always)]
    pub(super) fn chromosome(&self, index: usize) -> &'a [Word] {
        self.population.chromosome(self.individuals[index])
    }

    pub(super) fn part(&mut self, part: Range<usize>) -> Batch<'_> {
        let individuals = &self.individuals[part.clone()];
        let scores = &mut self.scores[part];
        Batch { population: self.population, individuals, scores }
    }
}

/// Scores the generations of one island, in one part for each thread.
pub(super) struct Scorer<F: Fitness> {
    /// For each thread, its buffers and the scores of its part.
    parts: Vec<(F::Scratch, Vec<f64>)>,
}

impl<F: Fitness> Scorer<F> {
    pub(super) fn new(fitness: &F, population: usize, genes: usize, threads: usize) -> Self {
        let count = if genes < MIN_GENES_FOR_THREADS { 1 } else { threads.min(population) };
        let part = |_| (fitness.scratch(), vec![0.0; population.div_ceil(count)]);
        Self { parts: (0..count).map(part).collect() }
    }

    pub(super) fn score(
        &mut self,
        fitness: &F,
        population: &mut Population,
        individuals: &[usize],
        control: &Control,
    ) -> Result<()> {
        let part_size = individuals.len().div_ceil(self.parts.len()).max(1);
        control.for_each(&mut self.parts, |index, (scratch, scores)| {
            let individuals = individuals.chunks(part_size).nth(index).unwrap_or_default();
            individuals.chunks(BATCH).zip(scores.chunks_mut(BATCH)).try_for_each(
                |(individuals, scores)| {
                    let scores = &mut scores[..individuals.len()];
                    fitness.score(Batch { population, individuals, scores }, scratch, control)
                },
            )
        })?;
        for (individuals, (_, scores)) in individuals.chunks(part_size).zip(&self.parts) {
            individuals
                .iter()
                .zip(scores)
                .for_each(|(&individual, &score)| population.scores[individual] = score);
        }
        Ok(())
    }
}
