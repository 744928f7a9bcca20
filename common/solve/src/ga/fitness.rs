//! What the GA maximises, and how a generation's scoring is shared among threads.

use std::ops::Range;

use super::genome::Word;
use super::population::Generation;
use crate::Control;
use crate::error::Result;

/// With fewer genes than this a generation is scored before another thread has woken up.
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

/// Up to [`BATCH`] members of a generation, and the places for their scores.
pub(super) struct Batch<'a> {
    generation: &'a Generation,
    members: &'a [usize],
    pub(super) scores: &'a mut [f64],
}

impl<'a> Batch<'a> {
    #[inline(always)]
    pub(super) fn chromosome(&self, index: usize) -> &'a [Word] {
        self.generation.chromosome(self.members[index])
    }

    pub(super) fn part(&mut self, part: Range<usize>) -> Batch<'_> {
        let members = &self.members[part.clone()];
        let scores = &mut self.scores[part];
        Batch { generation: self.generation, members, scores }
    }
}

/// Scores the generations of one island, in one part for each thread.
pub(super) struct Scorer<F: Fitness> {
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
        generation: &mut Generation,
        members: &[usize],
        control: &Control,
    ) -> Result<()> {
        let share = members.len().div_ceil(self.parts.len()).max(1);
        control.for_each(&mut self.parts, |index, (scratch, scores)| {
            let members = members.chunks(share).nth(index).unwrap_or_default();
            members.chunks(BATCH).zip(scores.chunks_mut(BATCH)).try_for_each(|(members, scores)| {
                let scores = &mut scores[..members.len()];
                fitness.score(Batch { generation, members, scores }, scratch, control)
            })
        })?;
        for (members, (_, scores)) in members.chunks(share).zip(&self.parts) {
            members
                .iter()
                .zip(scores)
                .for_each(|(&member, &score)| generation.scores[member] = score);
        }
        Ok(())
    }
}
