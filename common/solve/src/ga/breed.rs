//! Selection, crossover and mutation (the paper's section 4).

use std::hint::select_unpredictable;

use aerocell_radio::Stream;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, mask16x16, u16x16};

use super::GaSettings;
use super::genome::{Gene, Genome, WORD_GENES};
use super::population::Generation;

/// Breeds one generation from the last.
pub(super) struct Breeder {
    pub(super) genome: Genome,
    pub(super) size: usize,
    elite: usize,
    /// −1 / ln(1 − the mutation probability); none without mutation.
    gap_scale: Option<f64>,
    /// Whether roulette weights count from the generation's least score, as D can be negative.
    shifts_scores: bool,
    level: Level,
}

/// Buffers, so that breeding allocates nothing.
pub(super) struct Nursery {
    children: Generation,
    /// The members whose score is not known yet.
    pub(super) unscored: Vec<usize>,
    pool: Vec<usize>,
    /// The running sum of the roulette weights.
    wheel: Vec<f64>,
    balls: Vec<f64>,
}

impl Breeder {
    pub(super) fn new(
        genome: Genome,
        settings: &GaSettings,
        shifts_scores: bool,
        level: Level,
    ) -> Self {
        let size = settings.population;
        let elite = ((settings.elite * size as f64).round() as usize).max(1);
        let gap_scale =
            Some(-1.0 / libm::log1p(-settings.mutation)).filter(|scale| scale.is_finite());
        Self { genome, size, elite, gap_scale, shifts_scores, level }
    }

    pub(super) fn nursery(&self) -> Nursery {
        Nursery {
            children: Generation::blank(self.size, &self.genome),
            unscored: Vec::with_capacity(self.size),
            pool: vec![0; self.size],
            wheel: vec![0.0; self.size],
            balls: vec![0.0; self.size],
        }
    }

    pub(super) fn first_generation(&self, stream: &mut Stream) -> Generation {
        let mut members = Generation::blank(self.size, &self.genome);
        for chromosome in members.chromosomes.chunks_mut(members.words) {
            for (gene, &count) in chromosome.as_flattened_mut().iter_mut().zip(&self.genome.alleles)
            {
                *gene = stream.below(count) as Gene;
            }
        }
        members
    }

    /// Replaces `members` by their children, and lists those that need a score.
    pub(super) fn breed(
        &self,
        members: &mut Generation,
        nursery: &mut Nursery,
        stream: &mut Stream,
    ) {
        for (place, &member) in members.rank(self.elite, &mut nursery.pool).iter().enumerate() {
            nursery.children.set(place, members.chromosome(member), members.scores[member]);
        }
        self.spin_roulette(&members.scores, nursery, stream);
        dispatch!(self.level, simd => self.cross(simd, members, nursery, stream));
        self.mutate(&mut nursery.children, stream);
        nursery.unscored.clear();
        nursery.unscored.extend(
            (self.elite..self.size).filter(|&child| nursery.children.scores[child].is_nan()),
        );
        std::mem::swap(members, &mut nursery.children);
    }

    /// Fills the pool after the elite.
    fn spin_roulette(&self, scores: &[f64], nursery: &mut Nursery, stream: &mut Stream) {
        let zero =
            if self.shifts_scores { scores.iter().copied().fold(f64::MAX, f64::min) } else { 0.0 };
        let mut total = 0.0;
        for (edge, score) in nursery.wheel.iter_mut().zip(scores) {
            total += score - zero;
            *edge = total;
        }
        let drawn = &mut nursery.pool[self.elite..];
        if total > 0.0 {
            let balls = &mut nursery.balls[..drawn.len()];
            balls.fill_with(|| stream.unit() * total);
            find_pockets(&nursery.wheel, balls, drawn);
        } else {
            drawn.fill_with(|| stream.below(self.size));
        }
    }

    /// Uniform crossover: one random bit picks the parent of each gene. A child that equals a parent
    /// takes its score, and any other gets NaN.
    #[inline(always)]
    fn cross<S: Simd>(
        &self,
        simd: S,
        members: &Generation,
        nursery: &mut Nursery,
        stream: &mut Stream,
    ) {
        let Generation { chromosomes, scores, words } = &mut nursery.children;
        let pool = &nursery.pool[..];
        // A copy of the stream can stay in registers.
        let mut draws = stream.clone();
        for (child, score) in chromosomes.chunks_exact_mut(*words).zip(scores).skip(self.elite) {
            let [first, second] = two_below(draws.bits(), [pool.len(); 2]);
            let first = pool[first];
            let second = pool[second];
            let pairs = members.chromosome(first).iter().zip(members.chromosome(second));
            let mut bits = 0;
            let mut unlike_first = 0;
            let mut unlike_second = 0;
            for (index, (word, (first, second))) in child.iter_mut().zip(pairs).enumerate() {
                bits =
                    if index % (64 / WORD_GENES) == 0 { draws.bits() } else { bits >> WORD_GENES };
                let first = u16x16::from_slice(simd, first);
                let second = u16x16::from_slice(simd, second);
                mask16x16::from_bitmask(simd, bits).select(first, second).store_slice(word);
                let differences = first.simd_ne(second).to_bitmask();
                unlike_first |= differences & !bits;
                unlike_second |= differences & bits;
            }
            let inherited = members.scores[if unlike_first == 0 { first } else { second }];
            *score = if unlike_first.min(unlike_second) == 0 { inherited } else { f64::NAN };
        }
        *stream = draws;
    }

    /// The gaps between mutated genes are geometric, so one draw a mutation replaces one a gene.
    fn mutate(&self, children: &mut Generation, stream: &mut Stream) {
        let Some(gap_scale) = self.gap_scale else { return };
        let alleles = &self.genome.alleles[..];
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
            let drawn = two_below(bits, [alleles[index as usize], 0])[0] as Gene;
            *score = select_unpredictable(drawn == *gene, *score, f64::NAN);
            *gene = drawn;
            next += 1;
        }
    }
}

/// For each ball, how many of the wheel's inner edges it has passed. The binary searches advance
/// together, since each one alone would only wait for its own loads.
fn find_pockets(wheel: &[f64], balls: &[f64], pockets: &mut [usize]) {
    pockets.fill(0);
    let mut width = wheel.len();
    while width > 1 {
        let half = width / 2;
        let edges = &wheel[half - 1..];
        for (pocket, &ball) in pockets.iter_mut().zip(balls) {
            *pocket = select_unpredictable(edges[*pocket] <= ball, *pocket + half, *pocket);
        }
        width -= half;
    }
}

/// Two uniform numbers under two counts, from the low and the high half of 64 random bits.
#[inline(always)]
fn two_below(bits: u64, counts: [usize; 2]) -> [usize; 2] {
    let below = |half: u64, count: usize| ((half * count as u64) >> 32) as usize;
    [below(bits & 0xffff_ffff, counts[0]), below(bits >> 32, counts[1])]
}
