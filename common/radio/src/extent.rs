//! The bounding box of points on a plane.

use crate::Position;

/// A box along the axes.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    /// The least x and y.
    pub low: [f64; 2],
    /// The greatest x and y.
    pub high: [f64; 2],
}

impl Extent {
    /// The least box around some points. That of no points contains nothing.
    pub fn of(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let empty = Self { low: [f64::MAX; 2], high: [f64::MIN; 2] };
        points.into_iter().fold(empty, |Self { low, high }, [x, y]| Self {
            low: [low[0].min(x), low[1].min(y)],
            high: [high[0].max(x), high[1].max(y)],
        })
    }

    /// The same for positions, seen from above.
    pub fn of_positions(positions: impl IntoIterator<Item = Position>) -> Self {
        Self::of(positions.into_iter().map(|[x, y, _]| [x, y]))
    }

    /// The axis of the longer side: 0 for x, also in a square, and 1 for y.
    pub fn longer_axis(self) -> usize {
        usize::from(self.side(1) > self.side(0))
    }

    /// The length of the longer side.
    pub fn width(self) -> f64 {
        self.side(self.longer_axis())
    }

    /// With a margin on every side.
    #[must_use]
    pub fn widened(self, margin: f64) -> Self {
        Self { low: self.low.map(|edge| edge - margin), high: self.high.map(|edge| edge + margin) }
    }

    /// Whether a point is inside, or on an edge.
    pub fn contains(self, point: [f64; 2]) -> bool {
        (0..2).all(|axis| (self.low[axis]..=self.high[axis]).contains(&point[axis]))
    }

    fn side(self, axis: usize) -> f64 {
        self.high[axis] - self.low[axis]
    }
}
