//! Finds room for labels, so that none covers another or leaves the map.

use std::ops::Range;

use super::geometry::{Point, Rect, between, distance, step};

/// Which pixels of a map are taken, and which had better stay in view.
pub(super) struct Room {
    area: Rect,
    columns: usize,
    costs: Vec<u8>,
}

const TAKEN: u8 = u8::MAX;
/// The side of the squares in which room is counted.
const GRAIN_PX: f64 = 2.0;
const DIRECTIONS: usize = 16;

impl Room {
    pub(super) fn new(area: Rect) -> Self {
        let [columns, rows] = area.size().map(|length| (length / GRAIN_PX) as usize + 1);
        Self { area, columns, costs: vec![0; columns * rows] }
    }

    /// Keeps all later labels off a box.
    pub(super) fn take(&mut self, rect: Rect) {
        self.rows(rect).for_each(|row| self.costs[row].fill(TAKEN));
    }

    /// Makes later labels avoid a box if they can.
    pub(super) fn spare(&mut self, rect: Rect) {
        self.raise(rect, 1);
    }

    /// Takes a box that is centred on a point, if it is free.
    pub(super) fn claim_at(&mut self, centre: Point, size: [f64; 2]) -> Option<Rect> {
        let rect = Rect::centred(centre, size);
        self.cost(rect)?;
        self.take(rect);
        Some(rect)
    }

    /// Takes the best free box at one of these gaps from a point: near it, hiding little, and with
    /// a clear way for its leader line.
    pub(super) fn claim_near(
        &mut self,
        anchor: Point,
        size: [f64; 2],
        gaps: &[f64],
    ) -> Option<Rect> {
        let mut best: Option<(f64, Rect)> = None;
        for &gap in gaps {
            if best.is_some_and(|(cost, _)| cost <= gap) {
                break;
            }
            for direction in 0..DIRECTIONS {
                let heading = step([0.0; 2], 1.0, direction as f64 / DIRECTIONS as f64);
                let centre = [0, 1].map(|axis| {
                    let outward = (1.5 * heading[axis]).clamp(-1.0, 1.0);
                    anchor[axis] + gap * heading[axis] + outward * size[axis] / 2.0
                });
                let rect = Rect::centred(centre, size);
                let Some(hidden) = self.cost(rect) else { continue };
                let crossed =
                    leader(anchor, rect).filter(|&spot| self.cost(spot).is_none()).count();
                let cost = gap + 2.0 * hidden + 8.0 * crossed as f64;
                if best.is_none_or(|(least, _)| cost < least) {
                    best = Some((cost, rect));
                }
            }
        }
        let (_, rect) = best?;
        leader(anchor, rect).for_each(|spot| self.raise(spot, 4));
        self.take(rect);
        Some(rect)
    }

    fn raise(&mut self, rect: Rect, cost: u8) {
        for index in self.rows(rect).flatten() {
            self.costs[index] = self.costs[index].max(cost);
        }
    }

    /// How much a box would hide; none if it is not free.
    fn cost(&self, rect: Rect) -> Option<f64> {
        if rect.corners().iter().any(|&corner| self.area.nearest(corner) != corner) {
            return None;
        }
        self.rows(rect).try_fold(0.0, |sum, row| {
            let row = &self.costs[row];
            (!row.contains(&TAKEN))
                .then(|| sum + f64::from(row.iter().map(|&cost| u32::from(cost)).sum::<u32>()))
        })
    }

    fn rows(&self, rect: Rect) -> impl Iterator<Item = Range<usize>> + use<> {
        let square = |corner| {
            let [x, y] = self.area.nearest(corner);
            [x - self.area.left, y - self.area.top].map(|offset| (offset / GRAIN_PX) as usize)
        };
        let [left, top] = square([rect.left, rect.top]);
        let [right, bottom] = square([rect.right, rect.bottom]);
        let columns = self.columns;
        (top..=bottom).map(move |row| row * columns + left..row * columns + right + 1)
    }
}

/// Spots along the line from a point to its label, clear of the point's own symbol.
fn leader(anchor: Point, label: Rect) -> impl Iterator<Item = Rect> {
    let end = label.nearest(anchor);
    let steps = (distance(anchor, end) / GRAIN_PX) as usize;
    (5..steps)
        .map(move |at| Rect::centred(between(anchor, end, at as f64 / steps as f64), [0.0; 2]))
}
