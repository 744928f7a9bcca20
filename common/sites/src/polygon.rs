//! Plane polygons: what they hold, their part within a box, and the convex hull.

use aerocell_radio::Extent;

/// Corners in order. The last joins the first.
pub(crate) type Ring = Vec<[f64; 2]>;

/// The part of a ring that lies within a box, by Sutherland and Hodgman's method.
pub(crate) fn clip(mut ring: Ring, to_box: Extent) -> Ring {
    for axis in 0..2 {
        for (limit, inwards) in [(to_box.low[axis], 1.0), (to_box.high[axis], -1.0)] {
            let is_within = |point: [f64; 2]| (point[axis] - limit) * inwards >= 0.0;
            let mut kept = Vec::new();
            for [from, to] in edges(&ring) {
                kept.extend(is_within(from).then_some(from));
                if is_within(from) != is_within(to) {
                    let share = (limit - from[axis]) / (to[axis] - from[axis]);
                    kept.push([0, 1].map(|each| from[each] + share * (to[each] - from[each])));
                }
            }
            ring = kept;
        }
    }
    ring
}

/// Whether a point is inside a ring: a ray from it then crosses an odd number of edges.
pub(crate) fn encloses(ring: &[[f64; 2]], [x, y]: [f64; 2]) -> bool {
    let crosses = |&[[x0, y0], [x1, y1]]: &[[f64; 2]; 2]| {
        (y0 > y) != (y1 > y) && x < x0 + (y - y0) / (y1 - y0) * (x1 - x0)
    };
    edges(ring).filter(crosses).count() % 2 == 1
}

/// Whether a point is within a distance of one of a ring's edges.
pub(crate) fn touches(ring: &[[f64; 2]], point: [f64; 2], distance: f64) -> bool {
    edges(ring).any(|[from, to]| {
        let length = crate::math::distance(&from, &to);
        Extent::of([from, to]).widened(distance).contains(point)
            && turn(from, to, point).abs() <= distance * length
    })
}

/// The least convex ring around some points, by Andrew's monotone chain.
pub(crate) fn convex_hull(mut points: Vec<[f64; 2]>) -> Ring {
    points.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let mut hull = Vec::new();
    for _lower_then_upper in 0..2 {
        let mut chain = Vec::new();
        for &point in &points {
            while chain.last_chunk().is_some_and(|&[a, b]| turn(a, b, point) <= 0.0) {
                chain.pop();
            }
            chain.push(point);
        }
        // Each chain ends where the other starts.
        chain.pop();
        hull.append(&mut chain);
        points.reverse();
    }
    hull
}

fn edges(ring: &[[f64; 2]]) -> impl Iterator<Item = [[f64; 2]; 2]> {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}

/// Twice the area of a triangle; positive if its corners turn left.
fn turn(a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}
