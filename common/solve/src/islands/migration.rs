//! When migrants travel, and where to.

use std::ops::Range;

use aerocell_radio::Key;

use super::{IslandSettings, IslandState, Topology, mail};

/// The epochs and routes of one trial's islands.
#[derive(Clone, Debug)]
pub struct Migration {
    settings: IslandSettings,
    generations: usize,
    key: Key,
    /// Only for regions.
    rounds: Option<usize>,
}

impl Migration {
    pub(crate) fn new(settings: &IslandSettings, generations: usize, seed: u64) -> Self {
        let key = Key::new(seed).named("topology");
        Self { settings: settings.clone(), generations, key, rounds: None }
    }

    /// For a search by regions, which address their messages themselves.
    pub(crate) fn of_regions(count: usize, rounds: usize) -> Self {
        let settings = IslandSettings { count, ..IslandSettings::default() };
        Self { rounds: Some(rounds), ..Self::new(&settings, 0, 0) }
    }

    /// Whether each island searches a region, and so has tables of its own.
    pub fn has_regions(&self) -> bool {
        self.rounds.is_some()
    }

    /// The number of islands.
    pub fn islands(&self) -> usize {
        self.settings.count
    }

    /// The number of epochs. The last one may be short.
    pub fn epochs(&self) -> usize {
        self.rounds.unwrap_or(self.generations.div_ceil(self.settings.interval).max(1))
    }

    /// What an island takes in before an epoch, from all islands as the last one has left them.
    pub fn immigrants(&self, epoch: usize, island: usize, before: &[IslandState]) -> Vec<Vec<u8>> {
        if self.has_regions() {
            return mail::deliver(before.iter().map(|state| &state.emigrants[..]), island);
        }
        self.sources(epoch, island).into_iter().map(|it| before[it].emigrants.clone()).collect()
    }

    /// The islands whose migrants `island` takes in before an epoch, in rising order.
    pub fn sources(&self, epoch: usize, island: usize) -> Vec<usize> {
        let count = self.islands();
        if epoch == 0 || self.migrants() == 0 {
            return Vec::new();
        }
        let mut sources = match self.settings.topology {
            Topology::None => Vec::new(),
            Topology::Ring => vec![(island + count - 1) % count],
            Topology::Full => (0..count).collect(),
            Topology::Torus => torus_neighbours(count, island).to_vec(),
            Topology::Random => {
                let mut stream = self.key.with(epoch as u64).stream();
                let mut next: Vec<usize> = (0..count).collect();
                // Sattolo's shuffle gives one cycle through all islands.
                (1..count).rev().for_each(|last| next.swap(last, stream.below(last)));
                vec![next[island]]
            }
        };
        sources.retain(|&source| source != island);
        sources.sort_unstable();
        sources.dedup();
        sources
    }

    pub(super) fn migrants(&self) -> usize {
        if self.islands() > 1 { self.settings.migrants } else { 0 }
    }

    pub(super) fn generations(&self) -> usize {
        self.generations
    }

    pub(super) fn generations_of(&self, epoch: usize) -> Range<usize> {
        let first = epoch * self.settings.interval + 1;
        first..(first + self.settings.interval).min(self.generations + 1)
    }
}

fn torus_neighbours(count: usize, island: usize) -> [usize; 4] {
    let rows = (1..=count.isqrt()).rfind(|&rows| count.is_multiple_of(rows)).unwrap_or(1);
    let columns = count / rows;
    let row = island / columns;
    let column = island % columns;
    [(rows - 1, 0), (1, 0), (0, columns - 1), (0, 1)]
        .map(|(down, right)| (row + down) % rows * columns + (column + right) % columns)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn routes(topology: Topology, count: usize, epoch: usize) -> Vec<Vec<usize>> {
        let settings = IslandSettings { count, topology, ..IslandSettings::default() };
        (0..count).map(|island| Migration::new(&settings, 200, 1).sources(epoch, island)).collect()
    }

    #[test]
    fn fixed_topologies_have_their_neighbours() {
        assert_eq!(routes(Topology::Ring, 3, 1), [[2], [0], [1]]);
        assert_eq!(routes(Topology::Full, 3, 1), [[1, 2], [0, 2], [0, 1]]);
        assert_eq!(routes(Topology::Torus, 12, 1)[0], [1, 3, 4, 8]);
        assert_eq!(routes(Topology::Torus, 5, 1)[0], [1, 4]);
        assert!(routes(Topology::None, 3, 1).concat().is_empty());
    }

    #[test]
    fn a_lone_island_has_no_sources() {
        for &topology in Topology::ALL {
            assert!(routes(topology, 1, 1).concat().is_empty());
        }
    }

    #[test]
    fn random_routes_use_every_island_once_and_change_with_the_epoch() {
        let mut sources = routes(Topology::Random, 9, 1).concat();
        assert_ne!(sources, routes(Topology::Random, 9, 2).concat());
        sources.sort_unstable();
        assert_eq!(sources, (0..9).collect::<Vec<_>>());
    }
}
