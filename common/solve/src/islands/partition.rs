//! Splits a network into regions by recursive coordinate bisection (Berger and Bokhari, 1987).

use aerocell_radio::{Extent, Position};

/// A cell, where it stands, and how much work it brings.
#[derive(Clone, Copy)]
pub(crate) struct WeightedCell {
    pub(crate) cell: usize,
    pub(crate) position: Position,
    pub(crate) weight: usize,
}

/// The cells of each region, in rising order. The regions weigh about the same, and none is empty
/// unless there are fewer cells than regions.
pub(crate) fn bisect(cells: &mut [WeightedCell], regions: usize) -> Vec<Vec<usize>> {
    if regions == 1 || cells.len() <= 1 {
        let mut all = vec![Vec::new(); regions];
        all[0] = cells.iter().map(|it| it.cell).collect();
        all[0].sort_unstable();
        return all;
    }
    let axis = Extent::of_positions(cells.iter().map(|it| it.position)).longer_axis();
    cells.sort_unstable_by(|a, b| {
        let along = |axis: usize| a.position[axis].total_cmp(&b.position[axis]);
        along(axis).then(along(1 - axis)).then(a.cell.cmp(&b.cell))
    });
    let first_regions = regions / 2;
    let first_weight = cells.iter().map(|it| it.weight).sum::<usize>() * first_regions / regions;
    let mut weight = 0;
    let fits = |it: &&WeightedCell| {
        weight += it.weight;
        weight - it.weight / 2 <= first_weight
    };
    let balanced = cells.iter().take_while(fits).count();
    let most = cells.len().saturating_sub(regions - first_regions).max(1);
    let (first, second) = cells.split_at_mut(balanced.max(first_regions).min(most));
    [bisect(first, first_regions), bisect(second, regions - first_regions)].concat()
}

#[cfg(test)]
mod tests {
    use aerocell_radio::Key;

    use super::*;

    fn random_cells(seed: u64, count: usize, max_weight: usize) -> Vec<WeightedCell> {
        let mut stream = Key::new(seed).stream();
        let cell = |cell| {
            let [x, y] = stream.in_disc(5.0).map(f64::round);
            WeightedCell { cell, position: [x, y, 0.0], weight: 1 + stream.below(max_weight) }
        };
        (0..count).map(cell).collect()
    }

    #[test]
    fn every_cell_is_in_one_region_and_no_region_is_needlessly_empty() {
        for seed in 0..300 {
            let (count, regions) = (1 + seed as usize % 23, 1 + seed as usize % 17);
            let split = bisect(&mut random_cells(seed, count, 1000), regions);
            assert_eq!(split.len(), regions);
            assert_eq!(split.iter().filter(|it| !it.is_empty()).count(), count.min(regions));
            let mut all = split.concat();
            all.sort_unstable();
            assert_eq!(all, Vec::from_iter(0..count));
        }
    }

    #[test]
    fn regions_weigh_about_the_same() {
        let cells = random_cells(1, 1000, 10);
        let mean = cells.iter().map(|it| it.weight).sum::<usize>() / 7;
        for region in bisect(&mut cells.clone(), 7) {
            let weight: usize = region.iter().map(|&cell| cells[cell].weight).sum();
            assert!(weight.abs_diff(mean) <= 10, "{weight}, {mean}");
        }
    }
}
