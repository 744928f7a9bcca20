//! Contours of sampled values, by marching squares.

use std::collections::BTreeMap;

use super::geometry::{Point, Rect, lerp};

/// Values on an even grid whose outer samples lie on the edges of a box.
pub(super) struct Grid {
    pub(super) area: Rect,
    /// The numbers of columns and rows, at least two of each.
    pub(super) counts: [usize; 2],
    /// Row by row.
    pub(super) values: Vec<f64>,
}

/// A column and a row. Either may lie one outside the grid, where there is no value.
type Node = [isize; 2];

impl Grid {
    /// The positions of a grid's samples, row by row.
    pub(super) fn positions(area: Rect, counts: [usize; 2]) -> impl Iterator<Item = Point> {
        let [columns, rows] = counts.map(|count| count as isize);
        (0..rows).flat_map(move |row| {
            (0..columns).map(move |column| position(area, counts, [column, row]))
        })
    }

    /// Closed rings which, filled by the even-odd rule, cover all that is at or above a level.
    ///
    /// A contour crosses each edge that joins a low node to a high one. Going round a square, it
    /// enters where the corners turn high, and leaves where they next turn low. The neighbouring
    /// square goes along that edge the other way, so the same crossing is its entry, and the pieces
    /// link up. Nodes outside the grid count as low, which closes every ring.
    pub(super) fn rings(&self, level: f64) -> Vec<Vec<Point>> {
        let is_high = |node| self.value(node).is_some_and(|value| value >= level);
        let [columns, rows] = self.counts.map(|count| count as isize);
        // For each crossing, given as (low node, high node), the next one along its contour.
        let mut next = BTreeMap::new();
        for row in -1..rows {
            for column in -1..columns {
                let corners =
                    [[column, row], [column + 1, row], [column + 1, row + 1], [column, row + 1]];
                let high = corners.map(is_high);
                for entry in (0..4).filter(|&corner| !high[corner] && high[(corner + 1) % 4]) {
                    let exit = (entry + 2..entry + 4)
                        .find(|corner| !high[corner % 4])
                        .unwrap_or(entry + 4);
                    next.insert(
                        (corners[entry], corners[(entry + 1) % 4]),
                        (corners[exit % 4], corners[(exit - 1) % 4]),
                    );
                }
            }
        }
        let mut rings = Vec::new();
        while let Some(mut crossing) = next.keys().next().copied() {
            let mut ring = Vec::new();
            while let Some(following) = next.remove(&crossing) {
                ring.push(self.crossing_point(crossing, level));
                crossing = following;
            }
            rings.push(ring);
        }
        rings
    }

    fn value(&self, [column, row]: Node) -> Option<f64> {
        let [columns, rows] = self.counts.map(|count| count as isize);
        (column >= 0 && column < columns && row >= 0 && row < rows)
            .then(|| self.values[(row * columns + column) as usize])
    }

    fn crossing_point(&self, (low, high): (Node, Node), level: f64) -> Point {
        let fraction = match (self.value(low), self.value(high)) {
            (Some(low), Some(high)) => (level - low) / (high - low),
            // The low node is outside the grid, so the contour follows the grid's edge.
            _ => 1.0,
        };
        lerp(
            position(self.area, self.counts, low),
            position(self.area, self.counts, high),
            fraction,
        )
    }
}

fn position(area: Rect, counts: [usize; 2], [column, row]: Node) -> Point {
    let [width, height] = area.size();
    let [columns, rows] = counts;
    [
        area.left + width * column as f64 / (columns - 1) as f64,
        area.top + height * row as f64 / (rows - 1) as f64,
    ]
}
