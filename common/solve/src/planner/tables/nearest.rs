//! Finds what is near a position. Ties go by index, so no result depends on a sorting algorithm.

use aerocell_radio::{Extent, Position};

/// Points that can be searched by horizontal distance.
pub(super) struct PointIndex {
    /// `(x, y, index)`, in the order of x.
    by_x: Vec<(f64, f64, u32)>,
}

impl PointIndex {
    pub(super) fn new(positions: impl Iterator<Item = (usize, Position)>) -> Self {
        let mut by_x: Vec<_> = positions.map(|(index, [x, y, _])| (x, y, index as u32)).collect();
        by_x.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { by_x }
    }

    /// The indices of up to `count` points, the nearest first.
    pub(super) fn nearest(&self, [x, y, _]: Position, count: usize) -> Vec<u32> {
        let count = count.min(self.by_x.len());
        let mut radius_m = 64.0;
        loop {
            let first = self.by_x.partition_point(|point| point.0 < x - radius_m);
            let strip = self.by_x[first..].iter().take_while(|point| point.0 <= x + radius_m);
            let mut within: Vec<_> = strip
                .map(|&(px, py, index)| ((px - x) * (px - x) + (py - y) * (py - y), index))
                .filter(|&(distance_m2, _)| distance_m2 <= radius_m * radius_m)
                .collect();
            if within.len() >= count {
                within.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
                return within[..count].iter().map(|&(_, index)| index).collect();
            }
            radius_m *= 2.0;
        }
    }
}

/// Orders points so that each run of `group` lies close together, by halving the longer side of
/// their rectangle again and again.
pub(super) fn sort_into_groups(points: &mut [(usize, Position)], group: usize) {
    if points.len() <= group {
        return;
    }
    let axis = Extent::of_positions(points.iter().map(|&(_, position)| position)).longer_axis();
    points.sort_unstable_by(|a, b| a.1[axis].total_cmp(&b.1[axis]).then(a.0.cmp(&b.0)));
    let (first, second) = points.split_at_mut(points.len().div_ceil(group) / 2 * group);
    sort_into_groups(first, group);
    sort_into_groups(second, group);
}
