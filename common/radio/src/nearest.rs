//! Finds what is near a position. Ties go by index, so no result depends on a sorting algorithm.

use std::ops::Range;

use crate::{Extent, Position};

/// Points that can be searched by horizontal distance.
#[derive(Default)]
pub struct PointIndex {
    /// `(x, y, index)`, in the order of x.
    by_x: Vec<(f64, f64, u32)>,
}

impl PointIndex {
    /// Each position comes with the index by which it is found.
    pub fn new(positions: impl Iterator<Item = (usize, Position)>) -> Self {
        let mut by_x: Vec<_> = positions.map(|(index, [x, y, _])| (x, y, index as u32)).collect();
        by_x.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { by_x }
    }

    /// How many points there are.
    pub fn count(&self) -> usize {
        self.by_x.len()
    }

    /// The indices of up to `count` points, the nearest first.
    pub fn nearest(&self, position: Position, count: usize) -> Vec<u32> {
        let count = count.min(self.by_x.len());
        // It starts where evenly spread points would give that many.
        let width_m = self.by_x.last().map_or(0.0, |last| last.0 - self.by_x[0].0);
        let mut radius_m =
            (0.6 * width_m * (count as f64 / self.by_x.len() as f64).sqrt()).max(1.0);
        let mut within = Vec::with_capacity(2 * count);
        loop {
            within.clear();
            within.extend(self.within(position, -1.0..radius_m));
            if within.len() >= count {
                let key = |&(distance_m2, index): &(f64, u32)| (distance_m2.to_bits(), index);
                if count < within.len() {
                    within.select_nth_unstable_by_key(count, key);
                    within.truncate(count);
                }
                within.sort_unstable_by_key(key);
                return within.iter().map(|&(_, index)| index).collect();
            }
            radius_m *= 1.5;
        }
    }

    /// The indices of all points, the nearest first, for a caller that stops early.
    pub fn outwards(&self, position: Position) -> impl Iterator<Item = u32> {
        let next =
            |batch: &Range<usize>| (batch.end < self.count()).then(|| batch.end..4 * batch.end);
        let batches = std::iter::successors(Some(0..48), next);
        batches
            .flat_map(move |batch| self.nearest(position, batch.end).into_iter().skip(batch.start))
    }

    /// The squared distance and the index of each point that is beyond the start of a ring, and not
    /// beyond its end. They come in the order of x.
    pub fn within(
        &self,
        [x, y, _]: Position,
        ring_m: Range<f64>,
    ) -> impl Iterator<Item = (f64, u32)> {
        let [inner_m2, outer_m2] = [ring_m.start, ring_m.end].map(|metres| metres * metres.abs());
        let first = self.by_x.partition_point(|point| point.0 - x < -ring_m.end);
        let end = self.by_x.partition_point(|point| point.0 - x <= ring_m.end);
        self.by_x[first..end]
            .iter()
            .map(move |&(px, py, index)| ((px - x) * (px - x) + (py - y) * (py - y), index))
            .filter(move |&(distance_m2, _)| inner_m2 < distance_m2 && distance_m2 <= outer_m2)
    }
}

/// Orders points so that each run of `group` lies close together, by halving the longer side of
/// their rectangle again and again.
pub fn sort_into_groups(points: &mut [(usize, Position)], group: usize) {
    if points.len() <= group {
        return;
    }
    let axis = Extent::of_positions(points.iter().map(|&(_, position)| position)).longer_axis();
    points.sort_unstable_by(|a, b| a.1[axis].total_cmp(&b.1[axis]).then(a.0.cmp(&b.0)));
    let (first, second) = points.split_at_mut(points.len().div_ceil(group) / 2 * group);
    sort_into_groups(first, group);
    sort_into_groups(second, group);
}
