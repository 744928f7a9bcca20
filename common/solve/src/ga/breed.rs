//! Selection, crossover and mutation (the paper's section 4).

use std::hint::select_unpredictable;

use aerocell_radio::Stream;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, mask16x16, u16x16};

use super::encoding::{Encoding, Gene, WORD_GENES};
use super::population::Population;
use super::{GaSettings, Variant};

/// Breeds one generation from the last.
pub(super) struct Breeder {
    pub(super) encoding: Encoding,
    pub(super) size: usize,
    elite: usize,
    /// −1 / ln(1 − the mutation probability); none without mutation.
    gap_scale: Option<f64>,
    selection: Selection,
    level: Level,
}

/// How the mating pool is drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Selection {
    /// The paper's roulette, with chances in proportion to the scores.
    Roulette,
    /// The same with the scores minus the lowest one, since D can be negative.
    ShiftedRoulette,
    /// The best of a few. A region changes the whole network's score so little that a roulette would
    /// hardly tell its segments apart.
    Tournament,
}

impl Selection {
    /// For an island that searches the whole network.
    pub(super) fn of(variant: Variant) -> Self {
        if variant == Variant::Star { Self::ShiftedRoulette } else { Self::Roulette }
    }
}

/// Buffers, so that breeding allocates nothing.
pub(super) struct BreedingBuffers {
    children: Population,
    /// The children whose score is not known yet.
    pub(super) unscored: Vec<usize>,
    /// The parents to choose from: the elite, then the roulette draws.
    mating_pool: Vec<usize>,
    /// The running sum of the roulette weights.
    cumulative_weights: Vec<f64>,
    /// The random numbers of one generation's roulette selection.
    draws: Vec<f64>,
}

impl Breeder {
    pub(super) fn new(
        encoding: Encoding,
        settings: &GaSettings,
        selection: Selection,
        level: Level,
    ) -> Self {
        let size = settings.population;
        let elite = ((settings.elite * size as f64).round() as usize).max(1);
        let gap_scale =
            Some(-1.0 / libm::log1p(-settings.mutation)).filter(|scale| scale.is_finite());
        Self { encoding, size, elite, gap_scale, selection, level }
    }

    pub(super) fn buffers(&self) -> BreedingBuffers {
        BreedingBuffers {
            children: Population::blank(self.size, &self.encoding),
            unscored: Vec::with_capacity(self.size),
            mating_pool: vec![0; self.size],
            cumulative_weights: vec![0.0; self.size],
            draws: vec![0.0; self.size],
        }
    }

    pub(super) fn first_generation(&self, stream: &mut Stream) -> Population {
        let mut population = Population::blank(self.size, &self.encoding);
        for chromosome in population.chromosomes.chunks_mut(population.words) {
            chromosome.as_flattened_mut().copy_from_slice(&self.encoding.random(stream));
        }
        population
    }

    /// Replaces `parents` by their children, and lists those that need a score.
    pub(super) fn breed(
        &self,
        parents: &mut Population,
        breeding: &mut BreedingBuffers,
        stream: &mut Stream,
    ) {
        for (place, &individual) in
            parents.rank(self.elite, &mut breeding.mating_pool).iter().enumerate()
        {
            breeding.children.set(
                place,
                parents.chromosome(individual),
                parents.scores[individual],
            );
        }
        match self.selection {
            Selection::Tournament => self.select_by_tournament(&parents.scores, breeding, stream),
            _ => self.select_by_roulette(&parents.scores, breeding, stream),
        }
        dispatch!(self.level, simd => self.cross(simd, parents, breeding, stream));
        self.mutate(&mut breeding.children, stream);
        breeding.unscored.clear();
        breeding.unscored.extend(
            (self.elite..self.size).filter(|&child| breeding.children.scores[child].is_nan()),
        );
        std::mem::swap(parents, &mut breeding.children);
    }

    fn select_by_tournament(
        &self,
        scores: &[f64],
        breeding: &mut BreedingBuffers,
        stream: &mut Stream,
    ) {
        const ENTRANTS: usize = 8;
        for parent in &mut breeding.mating_pool[self.elite..] {
            let entrants = (0..ENTRANTS).map(|_| stream.below(self.size));
            *parent = entrants.max_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap_or_default();
        }
    }

    /// Fills the mating pool after the elite. The chance to be drawn is in proportion to the score.
    fn select_by_roulette(
        &self,
        scores: &[f64],
        breeding: &mut BreedingBuffers,
        stream: &mut Stream,
    ) {
        let offset = if self.selection == Selection::ShiftedRoulette {
            scores.iter().copied().fold(f64::MAX, f64::min)
        } else {
            0.0
        };
        let mut total = 0.0;
        for (cumulative, score) in breeding.cumulative_weights.iter_mut().zip(scores) {
            total += score - offset;
            *cumulative = total;
        }
        let drawn = &mut breeding.mating_pool[self.elite..];
        if total > 0.0 {
            let draws = &mut breeding.draws[..drawn.len()];
            draws.fill_with(|| stream.unit() * total);
            search_sorted(&breeding.cumulative_weights, draws, drawn);
        } else {
            drawn.fill_with(|| stream.below(self.size));
        }
    }

    /// Uniform crossover: one random bit picks the parent of each gene. A child that equals a parent
    /// takes its score, and any other gets NaN, which marks it for scoring.
    #[inline(always)]
    fn cross<S: Simd>(
        &self,
        simd: S,
        parents: &Population,
        breeding: &mut BreedingBuffers,
        stream: &mut Stream,
    ) {
        let Population { chromosomes, scores, words } = &mut breeding.children;
        let mating_pool = &breeding.mating_pool[..];
        // A copy of the stream can stay in registers.
        let mut random = stream.clone();
        for (child, score) in chromosomes.chunks_exact_mut(*words).zip(scores).skip(self.elite) {
            let [first, second] = two_uniform_below(random.bits(), [mating_pool.len(); 2]);
            let first = mating_pool[first];
            let second = mating_pool[second];
            let pairs = parents.chromosome(first).iter().zip(parents.chromosome(second));
            let mut bits = 0;
            let mut differs_from_first = 0;
            let mut differs_from_second = 0;
            for (index, (word, (first, second))) in child.iter_mut().zip(pairs).enumerate() {
                bits =
                    if index % (64 / WORD_GENES) == 0 { random.bits() } else { bits >> WORD_GENES };
                let first = u16x16::from_slice(simd, first);
                let second = u16x16::from_slice(simd, second);
                mask16x16::from_bitmask(simd, bits).select(first, second).store_slice(word);
                let differences = first.simd_ne(second).to_bitmask();
                differs_from_first |= differences & !bits;
                differs_from_second |= differences & bits;
            }
            let inherited = parents.scores[if differs_from_first == 0 { first } else { second }];
            *score =
                if differs_from_first.min(differs_from_second) == 0 { inherited } else { f64::NAN };
        }
        *stream = random;
    }

    /// Draws the geometric gap to the next mutated gene, which is far cheaper than a draw for each
    /// gene.
    fn mutate(&self, children: &mut Population, stream: &mut Stream) {
        let Some(gap_scale) = self.gap_scale else { return };
        let alleles = &self.encoding.alleles[..];
        let mut next = (self.elite * alleles.len()) as u32;
        loop {
            let bits = stream.bits();
            let uniform = ((bits >> 32) as f32 + 0.5) / (1u64 << 32) as f32;
            next = next.saturating_add((f64::from(-libm::logf(uniform)) * gap_scale) as u32);
            let child = next / alleles.len() as u32;
            let index = next % alleles.len() as u32;
            let Some(score) = children.scores.get_mut(child as usize) else { return };
            let chromosome = &mut children.chromosomes[child as usize * children.words..];
            let gene = &mut chromosome.as_flattened_mut()[index as usize];
            let [drawn, _] = two_uniform_below(bits, [alleles[index as usize], 0]);
            let drawn = drawn as Gene;
            *score = select_unpredictable(drawn == *gene, *score, f64::NAN);
            *gene = drawn;
            next += 1;
        }
    }
}

/// For each draw, the index of the first cumulative weight above it. The binary searches advance
/// together, so that the processor can load for one while it waits for another.
fn search_sorted(cumulative_weights: &[f64], draws: &[f64], indices: &mut [usize]) {
    indices.fill(0);
    let mut width = cumulative_weights.len();
    while width > 1 {
        let half = width / 2;
        let upper_half = &cumulative_weights[half - 1..];
        for (index, &draw) in indices.iter_mut().zip(draws) {
            *index = select_unpredictable(upper_half[*index] <= draw, *index + half, *index);
        }
        width -= half;
    }
}

/// Two uniform numbers under two counts, from the low and the high half of 64 random bits.
#[inline(always)]
fn two_uniform_below(bits: u64, [low_count, high_count]: [usize; 2]) -> [usize; 2] {
    let below = |half: u64, count: usize| ((half * count as u64) >> 32) as usize;
    [below(bits & 0xffff_ffff, low_count), below(bits >> 32, high_count)]
}
