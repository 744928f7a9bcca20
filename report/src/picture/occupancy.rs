//! Finds places for labels, so that none covers another or leaves the map.

use std::ops::Range;

use super::geometry::{Point, Rect, distance, lerp, polar_offset};

/// A map divided into small squares, each with the cost of covering it with a label.
pub(super) struct OccupancyGrid {
    area: Rect,
    columns: usize,
    /// Row by row.
    costs: Vec<u8>,
}

/// The cost of a square that no label may cover.
const OCCUPIED: u8 = u8::MAX;
const SYMBOL_COST: u8 = 1;
const LEADER_LINE_COST: u8 = 4;
/// The side of a square.
const SQUARE_PX: f64 = 2.0;
/// How many directions from its anchor are tried for a label.
const DIRECTIONS: usize = 16;

impl OccupancyGrid {
    pub(super) fn new(area: Rect) -> Self {
        let [columns, rows] = area.size().map(|length| (length / SQUARE_PX) as usize + 1);
        Self { area, columns, costs: vec![0; columns * rows] }
    }

    /// Keeps all later labels off a box.
    pub(super) fn occupy(&mut self, rect: Rect) {
        for row in self.rows(rect) {
            self.costs[row].fill(OCCUPIED);
        }
    }

    /// Makes later labels avoid a box if they can.
    pub(super) fn avoid(&mut self, rect: Rect) {
        self.raise_cost(rect, SYMBOL_COST);
    }

    /// Takes a box that is centred on a point, if it is free.
    pub(super) fn place_at(&mut self, centre: Point, size: [f64; 2]) -> Option<Rect> {
        let rect = Rect::centred(centre, size);
        self.cost(rect)?;
        self.occupy(rect);
        Some(rect)
    }

    /// Takes the cheapest free box at one of these gaps from a point. The gaps must be in rising order.
    ///
    /// A box costs its gap, plus penalties for what it covers and for each occupied square that its
    /// leader line crosses. So the search ends once the gap alone costs as much as the best box.
    pub(super) fn place_near(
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
                let rect = box_beside(anchor, size, gap, direction as f64 / DIRECTIONS as f64);
                let Some(covered) = self.cost(rect) else { continue };
                let crossed =
                    leader_points(anchor, rect).filter(|&point| self.cost(point).is_none()).count();
                let cost = gap + 2.0 * covered + 8.0 * crossed as f64;
                if best.is_none_or(|(best_cost, _)| cost < best_cost) {
                    best = Some((cost, rect));
                }
            }
        }
        let (_, rect) = best?;
        for point in leader_points(anchor, rect) {
            self.raise_cost(point, LEADER_LINE_COST);
        }
        self.occupy(rect);
        Some(rect)
    }

    fn raise_cost(&mut self, rect: Rect, cost: u8) {
        for index in self.rows(rect).flatten() {
            self.costs[index] = self.costs[index].max(cost);
        }
    }

    /// The summed cost of the squares under a box; none if one is occupied or it leaves the map.
    fn cost(&self, rect: Rect) -> Option<f64> {
        if rect.corners().iter().any(|&corner| self.area.nearest(corner) != corner) {
            return None;
        }
        let mut total = 0;
        for row in self.rows(rect) {
            let costs = &self.costs[row];
            if costs.contains(&OCCUPIED) {
                return None;
            }
            total += costs.iter().copied().map(u32::from).sum::<u32>();
        }
        Some(f64::from(total))
    }

    /// The indices into `costs` of the squares under a box, as a range for each row.
    fn rows(&self, rect: Rect) -> impl Iterator<Item = Range<usize>> + use<> {
        let square = |corner| {
            let [x, y] = self.area.nearest(corner);
            [x - self.area.left, y - self.area.top].map(|offset| (offset / SQUARE_PX) as usize)
        };
        let [left, top] = square([rect.left, rect.top]);
        let [right, bottom] = square([rect.right, rect.bottom]);
        let columns = self.columns;
        (top..=bottom).map(move |row| row * columns + left..row * columns + right + 1)
    }
}

/// A box whose nearest edge or corner is about `gap` from the anchor, at an angle in full turns.
fn box_beside([x, y]: Point, [width, height]: [f64; 2], gap: f64, turns: f64) -> Rect {
    let [dx, dy] = polar_offset([0.0; 2], 1.0, turns);
    // Moves the centre out by up to half the size. The 1.5 makes it the full half on diagonals too.
    let outward = |component: f64| (1.5 * component).clamp(-1.0, 1.0);
    let centre =
        [x + gap * dx + outward(dx) * width / 2.0, y + gap * dy + outward(dy) * height / 2.0];
    Rect::centred(centre, [width, height])
}

/// Points, as empty boxes, along the leader line from an anchor to its label. The first few lie on
/// the anchor's own symbol, and are left out.
fn leader_points(anchor: Point, label: Rect) -> impl Iterator<Item = Rect> {
    let end = label.nearest(anchor);
    let steps = (distance(anchor, end) / SQUARE_PX) as usize;
    (5..steps)
        .map(move |step| Rect::centred(lerp(anchor, end, step as f64 / steps as f64), [0.0; 2]))
}
