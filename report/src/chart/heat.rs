//! Heat maps and their colour bar.

use plotters::prelude::*;

use super::canvas::{Area, Drawn, INK, Rect, Type, at};
use super::frame::{Frame, Side};
use super::panel::{Axis, Panel};
use super::scale::{Room, Scale};
use super::typeset::text_width;
use crate::text::{Notation, significant};

const BAR: Room = Room { length_px: 240.0, across: true };
const BAR_HEIGHT_PX: f64 = 10.0;
const MARGIN_PX: f64 = 10.0;
const VALUE_PX: f64 = 10.5;
/// Viewers leave hairlines between rectangles that only touch.
const OVERLAP_PX: f64 = 0.9;

/// The colour at a share from 0 to 1 of the viridis map, which also rises steadily in grey.
pub(crate) fn viridis(share: f64) -> [u8; 3] {
    let share = if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) };
    let RGBColor(red, green, blue) = ViridisRGB::get_color(share);
    [red, green, blue]
}

/// The one scale of all heat maps in a chart.
pub(super) struct ColourBar(Side);

impl ColourBar {
    pub(super) fn new(panels: &[Panel]) -> Option<Self> {
        let maps = || panels.iter().filter_map(|panel| panel.heat.as_ref());
        let label = &maps().next()?.label;
        let values: Vec<_> =
            maps().flat_map(|map| &map.rows).flatten().flatten().copied().collect();
        Some(Self(Side::new(Scale::new(&Axis::linear(""), &values, BAR), label, BAR)))
    }

    pub(super) fn height_px(&self) -> f64 {
        MARGIN_PX + BAR_HEIGHT_PX + self.0.depth_px()
    }

    pub(super) fn draw(&self, area: &Area, middle: f64, right: f64, top: f64) -> Drawn {
        const STEPS: u32 = 48;
        let spare = self.0.overhang_px(BAR.length_px).max(0.0) + MARGIN_PX;
        let middle = middle.min(right - spare - BAR.length_px / 2.0);
        let left = middle - BAR.length_px / 2.0;
        let top = top + MARGIN_PX;
        let bar = Rect { left, top, width: BAR.length_px, height: BAR_HEIGHT_PX };
        let width = bar.width / f64::from(STEPS);
        for step in (0..STEPS).map(f64::from) {
            let share = (step + 0.5) / f64::from(STEPS);
            fill(area, Rect { left: left + step * width, width, ..bar }, share)?;
        }
        self.0.draw_below(area, bar)
    }

    /// Cells without a value stay white. The values are written in, if all of them fit.
    pub(super) fn draw_map(&self, area: &Area, frame: &Frame, rect: Rect) -> Drawn {
        let Some(map) = &frame.panel.heat else { return Ok(()) };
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
            text_width(&significant(value, 3, Notation::Typeset), VALUE_PX) + 2.0 < width
        };
        let labelled = height > VALUE_PX + 4.0 && cells.clone().all(fits);
        for (cell, value) in cells {
            let share = self.0.scale.share(value);
            fill(area, cell, share)?;
            if labelled {
                let colour = if share < 0.55 { WHITE } else { INK };
                let middle = (cell.left + width / 2.0, cell.top + height / 2.0);
                let small = Type { font_px: VALUE_PX, colour, ..Type::TICK };
                small.write(area, &[significant(value, 3, Notation::Typeset)], middle)?;
            }
        }
        Ok(())
    }
}

fn fill(area: &Area, rect: Rect, share: f64) -> Drawn {
    let [red, green, blue] = viridis(share);
    let corners = [(rect.left, rect.top - OVERLAP_PX), (rect.right() + OVERLAP_PX, rect.bottom())];
    area.draw(&Rectangle::new(corners.map(at), RGBColor(red, green, blue).filled()))
}
