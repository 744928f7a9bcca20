//! Finds the links that are longer or shorter than their channel model allows.
//!
//! A network can have 2·10^10 links, so they are counted a rectangle of receivers at a time.

use std::ops::RangeInclusive;

use crate::{Extent, Network, Position};

/// After this many comparisons, a count that has found a link stops. It takes some milliseconds.
const MAX_WORK: u64 = 4_000_000;
/// A rectangle with more points than this is split.
const LEAF_POINTS: usize = 16;

type Point = [f64; 2];

impl Network {
    /// One warning about links whose horizontal distance is outside their channel model's range.
    ///
    /// It never misses such links, but a large network may get only a lower bound on their number.
    #[doc(hidden)]
    pub fn distance_warning(&self) -> Option<String> {
        let channel = &self.settings.channel;
        let point = |&[x, y, _]: &Position| [x, y];
        let live = self.base_stations.iter().filter(|station| !station.off);
        let stations: Vec<_> = live.map(|it| point(&it.position)).collect();
        let users: Vec<_> = self.users.iter().map(|it| point(&it.position)).collect();
        let in_use = self.candidate_lists().take(self.uav_count());
        let candidates: Vec<_> = in_use.flatten().map(point).collect();
        let ground = channel.ground;
        let mut models =
            vec![(ground.name(), ground.valid_horizontal_m(), &stations, users.clone())];
        let aerial_ends = match channel.access_model() {
            access if access == channel.aerial => vec![(access, [&stations[..], &users].concat())],
            access => vec![(channel.aerial, stations.clone()), (access, users)],
        };
        for (model, ends) in aerial_ends {
            models.push((model.name(), model.valid_horizontal_m(), &candidates, ends));
        }
        let mut parts = Vec::new();
        for (name, [min_m, max_m], from, mut to) in models {
            let Count { links, is_partial, .. } = count_outside([min_m, max_m], from, &mut to);
            if links > 0 {
                let bound = if is_partial { "at least " } else { "" };
                parts.push(format!(
                    "{bound}{links} links lie outside the {min_m} to {max_m} m of `{name}`"
                ));
            }
        }
        (!parts.is_empty())
            .then(|| format!("{}; the formulas are extrapolated", parts.join(", and ")))
    }
}

#[derive(Debug, Default)]
struct Count {
    links: u64,
    /// Whether some links were not looked at.
    is_partial: bool,
    /// The comparisons with a rectangle or a point.
    work: u64,
}

/// It reorders `to`.
fn count_outside([min_m, max_m]: [f64; 2], from: &[Point], to: &mut [Point]) -> Count {
    let mut count = Count::default();
    let valid_m2 = min_m * min_m..=max_m * max_m;
    let all_m2 = distances_m2(Extent::of(from.iter().copied()), Extent::of(to.iter().copied()));
    if from.is_empty() || to.is_empty() || all_m2.iter().all(|m2| valid_m2.contains(m2)) {
        return count;
    }
    let tree = KdTree::new(to);
    for &point in from {
        if count.work > MAX_WORK && count.links > 0 {
            count.is_partial = true;
            break;
        }
        tree.count_outside(point, &valid_m2, &mut count);
    }
    count
}

/// Points, halved again and again along the longer side of their rectangle.
struct KdTree<'a> {
    bounds: Extent,
    size: usize,
    content: Content<'a>,
}

enum Content<'a> {
    Points(&'a [Point]),
    Halves(Box<[KdTree<'a>; 2]>),
}

impl<'a> KdTree<'a> {
    fn new(points: &'a mut [Point]) -> Self {
        let bounds = Extent::of(points.iter().copied());
        let size = points.len();
        if size <= LEAF_POINTS {
            return Self { bounds, size, content: Content::Points(points) };
        }
        let axis = bounds.longer_axis();
        points.select_nth_unstable_by(size / 2, |a, b| a[axis].total_cmp(&b[axis]));
        let (first, second) = points.split_at_mut(size / 2);
        Self { bounds, size, content: Content::Halves(Box::new([first, second].map(Self::new))) }
    }

    fn count_outside(&self, from: Point, valid_m2: &RangeInclusive<f64>, count: &mut Count) {
        count.work += 1;
        let [nearest_m2, farthest_m2] = distances_m2(self.bounds, Extent { low: from, high: from });
        if valid_m2.contains(&nearest_m2) && valid_m2.contains(&farthest_m2) {
            return;
        }
        if farthest_m2 < *valid_m2.start() || nearest_m2 > *valid_m2.end() {
            count.links += self.size as u64;
            return;
        }
        match &self.content {
            Content::Halves(halves) => {
                halves.iter().for_each(|half| half.count_outside(from, valid_m2, count));
            }
            Content::Points(points) => {
                let is_outside =
                    |to: &&Point| !valid_m2.contains(&square([from[0] - to[0], from[1] - to[1]]));
                count.links += points.iter().filter(is_outside).count() as u64;
                count.work += points.len() as u64;
            }
        }
    }
}

/// The squares of the least and the greatest distance between a point of each rectangle.
fn distances_m2(a: Extent, b: Extent) -> [f64; 2] {
    let gap = |i: usize| (a.low[i] - b.high[i]).max(b.low[i] - a.high[i]);
    let reach = |i: usize| (a.high[i] - b.low[i]).max(b.high[i] - a.low[i]);
    [square([gap(0).max(0.0), gap(1).max(0.0)]), square([reach(0), reach(1)])]
}

fn square([dx, dy]: [f64; 2]) -> f64 {
    dx * dx + dy * dy
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Key, limits};

    fn disc(seed: u64, count: usize, radius_m: f64) -> Vec<Point> {
        let mut stream = Key::new(seed).stream();
        (0..count).map(|_| stream.in_disc(radius_m)).collect()
    }

    #[test]
    fn the_count_equals_that_of_every_pair() {
        for (seed, radius_m) in (0..).zip([3.0, 40.0, 2_100.0, 3_000.0, 1e5]) {
            // Whole metres put some links exactly on a limit.
            let rounded = |points: Vec<Point>| points.iter().map(|p| p.map(f64::round)).collect();
            let from: Vec<_> = rounded(disc(seed, 300, radius_m));
            let mut to: Vec<_> = rounded(disc(seed + 100, 700, radius_m));
            for [min_m, max_m] in [[0.0, 4e3], [10.0, 5e3], [0.0, f64::INFINITY]] {
                let pairs = from.iter().flat_map(|a| to.iter().map(move |b| (a, b)));
                let lengths_m = pairs.map(|(a, b)| libm::hypot(a[0] - b[0], a[1] - b[1]));
                let expected = lengths_m.filter(|m| !(min_m..=max_m).contains(m)).count();
                let count = count_outside([min_m, max_m], &from, &mut to);
                assert_eq!((count.links, count.is_partial), (expected as u64, false));
            }
        }
    }

    #[test]
    fn the_largest_network_takes_little_work_and_hides_no_link() {
        let count = |radius_m, last: Point| {
            let mut from = disc(1, limits::CANDIDATES, radius_m);
            from.push(last);
            let count = count_outside([0.0, 4e3], &from, &mut disc(2, limits::USERS, radius_m));
            assert!(count.work < 2 * MAX_WORK, "{count:?}");
            count
        };
        assert!(count(2_500.0, [0.0, 0.0]).is_partial);
        assert_eq!(count(1_999.0, [0.0, 0.0]).links, 0);
        assert!(count(1_999.0, [2_020.0, 0.0]).links > 0);
    }
}
