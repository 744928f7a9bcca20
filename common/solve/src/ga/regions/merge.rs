//! The two rounds that decide which proposed segments enter the shared chromosome.

use super::criterion::{Sums, add_scaled};
use super::links::{LinkTables, Received};
use super::messages::{Message, Rounded, Status};
use super::powers::ProgramPart;
use super::prices::Slopes;
use super::{Island, RegionGa, Tables};
use crate::error::Result;
use crate::ga::Variant;
use crate::ga::encoding::Gene;
use crate::history::{push_bounded, push_point};
use crate::islands::{Recipients, Round, foreign_state};

impl RegionGa {
    /// Puts the proposals into the shared chromosome in a random order, and reports what each adds to
    /// this region's sums, after those before it.
    pub(super) fn try_proposals(&self, round: Round<'_, Self>) -> Result<()> {
        let Round { number, index, island, tables, inbox, outbox, .. } = round;
        for (region, message) in inbox.into_iter().enumerate() {
            match message {
                Message::Proposal(None) => {}
                Message::Proposal(Some(segment)) if self.regions[region].is_segment(&segment) => {
                    island.proposals.push((region, segment));
                }
                _ => return Err(foreign_state()),
            }
        }
        let mut stream = self.key.named("order").with(number as u64).stream();
        for last in (1..island.proposals.len()).rev() {
            island.proposals.swap(last, stream.below(last + 1));
        }
        let sums = self.sums_after_each(index, island, &mut tables.links);
        let effect = |pair: &[Sums]| add_scaled(pair[1], -1.0, pair[0]).map(Rounded::from);
        outbox.send(Recipients::All, &Message::Effects(sums.windows(2).map(effect).collect()))
    }

    /// The sums of a region's links with the first 0, 1, 2, … proposals in the shared chromosome.
    pub(super) fn sums_after_each(
        &self,
        index: usize,
        island: &Island,
        tables: &mut LinkTables,
    ) -> Vec<Sums> {
        let Island { shared, proposals, power_w, .. } = island;
        let mut proposed = shared.clone();
        proposals
            .iter()
            .for_each(|(region, segment)| self.regions[*region].put(segment, &mut proposed));
        tables.follow([shared, &proposed]);
        let order: Vec<_> = proposals.iter().map(|&(region, _)| region).collect();
        let unchanged: Vec<_> = (0..self.regions.len()).filter(|it| !order.contains(it)).collect();
        // The region's own links move when its own proposal comes.
        let moves_at = order.iter().position(|&it| it == index).unwrap_or(order.len()) + 1;

        let mut sums = Vec::new();
        for (own_genes, counts) in [(shared, 0..moves_at), (&proposed, moves_at..order.len() + 1)] {
            let add = |received: &mut Received, regions: &[usize], genes: &[Gene]| {
                let mut senders = tables.no_senders();
                for &region in regions {
                    tables.list(&self.regions[region], genes, self.powers(power_w), &mut senders);
                }
                tables.receive(own_genes, &senders, received);
            };
            // Sums from either end spare a subtraction, which would lose the weak interferers.
            let mut later = tables.only(self.model.noise_w());
            add(&mut later, &unchanged, shared);
            add(&mut later, &order[counts.end.max(1) - 1..], shared);
            let mut all_later = Vec::new();
            for count in counts.clone().rev() {
                all_later.push(later.clone());
                add(&mut later, &order[count.max(1) - 1..count], shared);
            }
            let mut earlier = tables.only(0.0);
            let mut merged = 0;
            for (count, later) in counts.zip(all_later.into_iter().rev()) {
                add(&mut earlier, &order[merged..count], &proposed);
                merged = count;
                sums.push(self.criterion.sums(&tables.links, &later.plus(&earlier)));
            }
        }
        sums
    }

    /// Merges each proposal that raises the fitness, and reports on the result.
    pub(super) fn merge(&self, round: Round<'_, Self>) -> Result<()> {
        let Round { number, index, island, tables, inbox, outbox, .. } = round;
        let mut effects = vec![Sums::default(); island.proposals.len()];
        for message in inbox {
            let Message::Effects(parts) = message else { return Err(foreign_state()) };
            for (effect, part) in effects.iter_mut().zip(parts) {
                *effect = add_scaled(*effect, 1.0, part.map(f64::from));
            }
        }
        let generation = self.generations_before(number);
        for ((region, segment), effect) in
            std::mem::take(&mut island.proposals).into_iter().zip(effects)
        {
            let sums = add_scaled(island.sums, 1.0, effect);
            if self.criterion.combine(sums) > self.criterion.combine(island.sums) {
                island.sums = sums;
                self.regions[region].put(&segment, &mut island.shared);
                if region == index {
                    push_bounded(&mut island.merges, generation as u32);
                }
            }
        }
        tables.links.follow([&island.shared; 2]);
        let status = self.status(index, island, tables);
        push_point(&mut island.own_points, generation, status.measure);
        outbox.send(Recipients::All, &Message::Status(status))
    }

    fn status(&self, index: usize, island: &Island, tables: &Tables) -> Status {
        let (region, genes, links) = (&self.regions[index], &island.shared, &tables.links);
        let power_w = self.powers(&island.power_w);
        let mut senders = links.no_senders();
        self.regions.iter().for_each(|region| links.list(region, genes, power_w, &mut senders));
        let mut received = links.only(self.model.noise_w());
        links.receive(genes, &senders, &mut received);
        let own = self.criterion.of_links(&links.links);
        let mut status = Status {
            sums: own.sums(&links.links, &received),
            measure: own.measure(&links.links, &received),
            ..Status::default()
        };
        if self.variant == Variant::Star {
            senders.clear();
            links.list(region, genes, power_w, &mut senders);
            let prices =
                tables.prices.prices(&self.model, &self.encoding, genes, &self.bandwidths_hz);
            status.program = ProgramPart::new(&self.model, &own, links, genes, &senders, &prices);
        } else {
            let mut slopes = Slopes::zero(&self.model);
            for (link, (signal_w, interference_w)) in links.links.iter().zip(received.pairs()) {
                slopes.add(link, own.slope(link, signal_w, interference_w));
            }
            status.slopes =
                Slopes::places(region).map(|(class, at)| slopes.0[class][at].into()).collect();
        }
        status
    }
}
