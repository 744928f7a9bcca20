//! The fitness of a region's segment: that of the shared chromosome with the segment in it.

use aerocell_radio::Powers;

use super::criterion::{Criterion, Sums, add_scaled};
use super::links::{Background, LinkTables, Received, Senders};
use super::prices::Prices;
use super::{Region, RegionGa};
use crate::ga::encoding::Gene;

/// It is exact for the region's own links, and goes by [`Prices`] for the others.
pub(super) struct SegmentFitness<'a> {
    criterion: Criterion,
    region: &'a Region,
    tables: &'a LinkTables,
    power_w: &'a Powers,
    background: Background,
    prices: Prices,
    /// The sums of the whole network, less what [`Self::sums`] gives for the shared segment.
    rest: Sums,
    genes: Vec<Gene>,
    senders: Senders,
    received: Received,
}

/// The chromosome that all regions share, and how it fares.
pub(super) struct Shared<'a> {
    pub(super) genes: &'a [Gene],
    pub(super) power_w: &'a Powers,
    pub(super) sums: Sums,
}

impl<'a> SegmentFitness<'a> {
    pub(super) fn new(
        ga: &'a RegionGa,
        index: usize,
        tables: &'a LinkTables,
        prices: Prices,
        Shared { genes, power_w, sums }: Shared<'a>,
    ) -> Self {
        let mut senders = tables.no_senders();
        for (_, other) in ga.regions.iter().enumerate().filter(|&(other, _)| other != index) {
            tables.list(other, genes, power_w, &mut senders);
        }
        let mut fitness = Self {
            criterion: ga.criterion,
            region: &ga.regions[index],
            tables,
            power_w,
            background: tables.background(&senders),
            prices,
            rest: sums,
            genes: genes.to_vec(),
            senders,
            received: tables.only(0.0),
        };
        fitness.rest = add_scaled(sums, -1.0, fitness.sums());
        fitness
    }

    pub(super) fn score(&mut self, segment: &[Gene]) -> f64 {
        self.region.put(segment, &mut self.genes);
        let sums = self.sums();
        self.criterion.combine(add_scaled(self.rest, 1.0, sums))
    }

    /// Those of the region's links, and what its transmitters add to the others'.
    fn sums(&mut self) -> Sums {
        let Self { tables, genes, senders, received, .. } = self;
        senders.clear();
        tables.list(self.region, genes, self.power_w, senders);
        tables.start_from(&self.background, genes, received);
        tables.receive(genes, senders, received);
        let add_price =
            |sums, (subband, sender)| add_scaled(sums, 1.0, self.prices.of(subband, sender));
        senders.all().fold(self.criterion.sums(&tables.links, received), add_price)
    }
}
