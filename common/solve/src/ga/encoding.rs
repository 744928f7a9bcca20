//! What the genes of a chromosome mean.

use std::ops::Range;

use aerocell_radio::{Key, Placement, Stream};

use super::Variant;
use crate::Problem;

/// A sub-band, or a UAV's position as an index into the candidates that it may take.
pub(super) type Gene = u16;

/// The genes in a word, which is one SIMD vector.
pub(super) const WORD_GENES: usize = 16;

/// Chromosomes are stored in whole words, padded with at least one zero.
pub(super) type Word = [Gene; WORD_GENES];

/// A chromosome's layout: a sub-band for each cell, then a position for each UAV that may move.
#[derive(Clone, Debug)]
pub(super) struct Encoding {
    /// How many values each gene can take.
    pub(super) alleles: Vec<usize>,
    /// The candidates that each UAV may take.
    candidates: Vec<Range<usize>>,
    cells: usize,
}

impl Encoding {
    pub(super) fn new(variant: Variant, problem: &Problem) -> Self {
        let network = problem.model.network();
        let cells = network.base_stations.len();
        let mut alleles = vec![network.settings.radio.subbands; cells];
        let counts = network.uavs.iter().map(|uav| uav.candidates.len());
        let candidates = if variant == Variant::Rand {
            // One draw for the whole trial, so that all islands solve the same problem.
            let mut stream = Key::new(problem.seed).named(variant.name()).named("places").stream();
            counts.map(|count| stream.below(count)).map(|drawn| drawn..drawn + 1).collect()
        } else {
            alleles.extend(counts.clone());
            counts.map(|count| 0..count).collect()
        };
        Self { alleles, candidates, cells }
    }

    /// The layout of a region's *segment*, which has the genes of these cells and UAVs.
    pub(super) fn of_region(&self, cells: &[usize], uavs: &[usize]) -> Self {
        Self {
            alleles: self.genes_of(cells, uavs).map(|gene| self.alleles[gene]).collect(),
            candidates: uavs.iter().map(|&uav| self.candidates[uav].clone()).collect(),
            cells: cells.len(),
        }
    }

    /// Where the genes of such a segment are in a whole chromosome.
    pub(super) fn genes_of(&self, cells: &[usize], uavs: &[usize]) -> impl Iterator<Item = usize> {
        let positions = uavs.iter().map(|&uav| self.cells + uav);
        cells.iter().copied().chain(positions.filter(|&gene| gene < self.alleles.len()))
    }

    /// The candidate at which some genes put a UAV.
    #[inline]
    pub(super) fn location(&self, genes: &[Gene], uav: usize) -> usize {
        self.candidates[uav].start + usize::from(genes[self.position_gene(Some(uav))])
    }

    /// A random chromosome, with its padding.
    pub(super) fn random(&self, stream: &mut Stream) -> Vec<Gene> {
        let mut genes: Vec<_> =
            self.alleles.iter().map(|&count| stream.below(count) as Gene).collect();
        genes.resize(self.words() * WORD_GENES, 0);
        genes
    }

    /// The length of a stored chromosome, in words.
    pub(super) fn words(&self) -> usize {
        self.alleles.len() / WORD_GENES + 1
    }

    /// The candidates that a UAV may take. With no UAV it is `0..1`, so that a loop runs once.
    pub(super) fn candidates_of(&self, uav: Option<usize>) -> Range<usize> {
        uav.map_or(0..1, |uav| self.candidates[uav].clone())
    }

    /// The index of the gene that places a UAV. With no UAV, or one that cannot move, it points into
    /// the padding, which is always 0. So the kernels need no special case.
    pub(super) fn position_gene(&self, uav: Option<usize>) -> usize {
        let padding = self.alleles.len();
        uav.map_or(padding, |uav| padding.min(self.cells + uav))
    }

    pub(super) fn placement(&self, chromosome: &[Word]) -> Placement {
        let genes = chromosome.as_flattened();
        let subbands = genes[..self.cells].iter().map(|&gene| gene.into()).collect();
        Placement::new(
            subbands,
            (0..self.candidates.len()).map(|uav| self.location(genes, uav)).collect(),
        )
    }

    /// Whether a chromosome from a checkpoint or another island has this layout.
    pub(super) fn is_valid(&self, chromosome: &[Word]) -> bool {
        let alleles = self.alleles.iter().chain(std::iter::repeat(&1));
        let mut genes = chromosome.as_flattened().iter().zip(alleles);
        chromosome.len() == self.words() && genes.all(|(&gene, &count)| usize::from(gene) < count)
    }
}
