//! The axes of a map, with one scale both ways.

use aerocell_radio::Position;

use super::canvas::{Canvas, FOREGROUND, PathData};
use super::geometry::{Point, Rect, ground};
use crate::chart::text_width_px;

const TICK_FONT_PX: f64 = 11.0;
const TOP_MARGIN_PX: f64 = 30.0;
const BOTTOM_MARGIN_PX: f64 = 42.0;
const CENTRED: &str = r#"text-anchor="middle""#;

pub(super) struct Frame {
    /// Inside the axes, in pixels.
    pub(super) area: Rect,
    pub(super) px_per_m: f64,
    outer_left: f64,
    centre_m: Point,
}

impl Frame {
    /// A frame that shows `extent_m`. The top left corner and the width include its labels.
    pub(super) fn fit(extent_m: Rect, [outer_left, outer_top]: Point, width: f64) -> Self {
        let [width_m, height_m] = extent_m.size().map(|length| 1.06 * length);
        // The left margin is made for the longest tick label that the y axis could get.
        let farthest_m = extent_m.top.abs().max(extent_m.bottom.abs()) + width_m.max(height_m);
        let left = outer_left + 30.0 + text_width_px(&tick_label(-farthest_m, 1.0), TICK_FONT_PX);
        let right = outer_left + width;
        let top = outer_top + TOP_MARGIN_PX;
        let height = (right - left) * (height_m / width_m).clamp(0.45, 0.95);
        Self {
            area: Rect { left, top, right, bottom: top + height },
            px_per_m: ((right - left) / width_m).min(height / height_m),
            outer_left,
            centre_m: extent_m.centre(),
        }
    }

    /// Where its labels end.
    pub(super) fn bottom(&self) -> f64 {
        self.area.bottom + BOTTOM_MARGIN_PX
    }

    pub(super) fn pixel(&self, [x_m, y_m]: Point) -> Point {
        let [x, y] = self.area.centre();
        let [centre_x_m, centre_y_m] = self.centre_m;
        [x + (x_m - centre_x_m) * self.px_per_m, y - (y_m - centre_y_m) * self.px_per_m]
    }

    pub(super) fn pixels(&self, points_m: &[Point]) -> Vec<Point> {
        points_m.iter().map(|&point| self.pixel(point)).collect()
    }

    pub(super) fn locate(&self, position: Position) -> Point {
        self.pixel(ground(position))
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, title: &str) {
        let Rect { left, top, right, bottom } = self.area;
        let [centre_x_m, centre_y_m] = self.centre_m;
        let farthest_m = centre_x_m.abs() + (right - left) / self.px_per_m;
        let label_px = text_width_px(&tick_label(-farthest_m, 1.0), TICK_FONT_PX) + 16.0;
        let step_m = round_step(label_px.max(44.0) / self.px_per_m);
        let mut lines = PathData::polygons([self.area.corners()]);
        for x_m in self.ticks_m(centre_x_m, right - left, step_m) {
            let [x, _] = self.pixel([x_m, 0.0]);
            let label = tick_label(x_m, step_m);
            if x + text_width_px(&label, TICK_FONT_PX) / 2.0 < right + 10.0 {
                lines.line([x, bottom], [x, bottom + 4.0]);
                canvas.text([x, bottom + 13.0], TICK_FONT_PX, CENTRED, &label);
            }
        }
        for y_m in self.ticks_m(centre_y_m, bottom - top, step_m) {
            let [_, y] = self.pixel([0.0, y_m]);
            let label = tick_label(y_m, step_m);
            lines.line([left - 4.0, y], [left, y]);
            canvas.text([left - 7.0, y], TICK_FONT_PX, r#"text-anchor="end""#, &label);
        }
        canvas.path(&lines, &format!(r#"fill="none" stroke="{FOREGROUND}" stroke-width=".8""#));

        let [x, y] = self.area.centre();
        canvas.text([x, bottom + 30.0], 12.0, CENTRED, "x (m)");
        let rotated = format!(r#"{CENTRED} transform="rotate(-90)""#);
        canvas.text([-y, self.outer_left + 12.0], 12.0, &rotated, "y (m)");
        canvas.text([left, top - 13.0], 13.0, r#"font-weight="bold""#, title);
    }

    fn ticks_m(&self, centre_m: f64, length_px: f64, step_m: f64) -> impl Iterator<Item = f64> {
        let half_m = length_px / self.px_per_m / 2.0;
        let [low, high] = [-half_m, half_m].map(|offset| (centre_m + offset) / step_m);
        (low.ceil() as i64..=high.floor() as i64).map(move |count| count as f64 * step_m)
    }
}

/// Rounds up to 1, 2 or 5 times a power of ten.
pub(super) fn round_step(min_step: f64) -> f64 {
    let power = libm::exp10(libm::log10(min_step).floor());
    [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= min_step).unwrap_or(10.0) * power
}

pub(super) fn tick_label(value: f64, step: f64) -> String {
    let decimals = (-libm::log10(step)).ceil().max(0.0) as usize;
    format!("{value:.decimals$}").replace('-', "−")
}
