//! Heat maps and their colour bar.

use plotters::prelude::*;

use super::canvas::{Area, DrawResult, FOREGROUND, Rect, TextFormat, point_to_units};
use super::frame::{AxisLayout, Frame};
use super::panel::{Axis, Panel};
use super::scale::{AxisSpace, Scale};
use super::style::viridis;
use super::typeset::text_width_px;
use crate::text::{Notation, significant};

const BAR_SPACE: AxisSpace = AxisSpace { length_px: 240.0, horizontal: true };
const BAR_HEIGHT_PX: f64 = 10.0;
const MARGIN_PX: f64 = 10.0;
const VALUE_FONT_PX: f64 = 10.5;
/// Cells overlap by this much, since SVG viewers leave hairlines between rectangles that only touch.
const OVERLAP_PX: f64 = 0.9;

/// The colour scale that all heat maps in a chart share.
pub(super) struct ColourBar {
    axis: AxisLayout,
}

impl ColourBar {
    pub(super) fn new(panels: &[Panel]) -> Option<Self> {
        let maps = || panels.iter().filter_map(|panel| panel.heat_map.as_ref());
        let label = &maps().next()?.label;
        let values: Vec<_> =
            maps().flat_map(|map| &map.rows).flatten().flatten().copied().collect();
        let scale = Scale::new(&Axis::linear(""), &values, BAR_SPACE);
        Some(Self { axis: AxisLayout::new(scale, label, BAR_SPACE) })
    }

    pub(super) fn height_px(&self) -> f64 {
        MARGIN_PX + BAR_HEIGHT_PX + self.axis.margin_px()
    }

    /// Centres the bar on `middle`, unless its last label would then pass `right`.
    pub(super) fn draw(&self, area: &Area, middle: f64, right: f64, top: f64) -> DrawResult {
        const STEPS: u32 = 48;
        let right_margin_px = self.axis.overhang_px(BAR_SPACE.length_px).max(0.0) + MARGIN_PX;
        let middle = middle.min(right - right_margin_px - BAR_SPACE.length_px / 2.0);
        let left = middle - BAR_SPACE.length_px / 2.0;
        let top = top + MARGIN_PX;
        let bar = Rect { left, top, width: BAR_SPACE.length_px, height: BAR_HEIGHT_PX };
        let width = bar.width / f64::from(STEPS);
        for step in (0..STEPS).map(f64::from) {
            let fraction = (step + 0.5) / f64::from(STEPS);
            fill(area, Rect { left: left + step * width, width, ..bar }, fraction)?;
        }
        self.axis.draw_below(area, bar)
    }

    /// Cells without a value stay white. The values are written in, if all of them fit.
    pub(super) fn draw_map(&self, area: &Area, frame: &Frame, rect: Rect) -> DrawResult {
        let Some(map) = &frame.panel.heat_map else { return Ok(()) };
        let width = rect.width / frame.bottom.scale.ticks.len() as f64;
        let height = rect.height / frame.left.scale.ticks.len() as f64;
        let cells = map.rows.iter().enumerate().flat_map(|(row, values)| {
            values.iter().enumerate().filter_map(move |(column, value)| {
                let left = rect.left + column as f64 * width;
                let top = rect.bottom() - (row + 1) as f64 * height;
                Some((Rect { left, top, width, height }, value.filter(|value| value.is_finite())?))
            })
        });
        let fits = |(_, value)| {
            text_width_px(&significant(value, 3, Notation::Typeset), VALUE_FONT_PX) + 2.0 < width
        };
        let labelled = height > VALUE_FONT_PX + 4.0 && cells.clone().all(fits);
        for (cell, value) in cells {
            let fraction = self.axis.scale.fraction(value);
            fill(area, cell, fraction)?;
            if labelled {
                let colour = if fraction < 0.55 { WHITE } else { FOREGROUND };
                let middle = (cell.left + width / 2.0, cell.top + height / 2.0);
                let small = TextFormat { font_px: VALUE_FONT_PX, colour, ..TextFormat::TICK };
                small.write(area, &[significant(value, 3, Notation::Typeset)], middle)?;
            }
        }
        Ok(())
    }
}

fn fill(area: &Area, rect: Rect, fraction: f64) -> DrawResult {
    let [red, green, blue] = viridis(fraction);
    let corners = [(rect.left, rect.top - OVERLAP_PX), (rect.right() + OVERLAP_PX, rect.bottom())];
    area.draw(&Rectangle::new(corners.map(point_to_units), RGBColor(red, green, blue).filled()))
}
