//! What surrounds a panel's data: the grid, the axes and their text.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{Area, Drawn, INK, LABEL_PX, Rect, TICK_PX, Type, line, stroke};
use super::panel::Panel;
use super::scale::{Room, Scale};
use super::typeset::{leading, text_width, widest, wrap};

const TICK_LENGTH_PX: f64 = 4.0;
/// From an axis to its tick labels, and from those to its label.
const GAP_PX: f64 = 7.0;
const LONGEST_NAME_PX: f64 = 140.0;
const GRID: RGBColor = RGBColor(230, 230, 230);

/// One side of a panel, with its text broken into lines.
pub(super) struct Side {
    pub(super) scale: Scale,
    label: Vec<String>,
    ticks: Vec<(f64, Vec<String>)>,
    /// Whether the tick labels read away from the axis, rather than along it.
    end_on: bool,
}

impl Side {
    pub(super) fn new(scale: Scale, label: &str, room: Room) -> Self {
        let label = wrap(label, LABEL_PX, room.length_px + 16.0, 2);
        let count = scale.ticks.len().max(1);
        let slot_px = room.length_px / count as f64;
        let names = || scale.ticks.iter().map(|(_, name)| name);
        let name_px = widest(names(), TICK_PX);
        let wraps_well = |name: &String| {
            name.split_inclusive([' ', '-']).all(|word| text_width(word, TICK_PX) < slot_px - 4.0)
                && wrap(name, TICK_PX, slot_px - 4.0, 4).len() < 4
        };
        let lines = ((slot_px / leading(TICK_PX)) as usize).clamp(1, 3);
        // For each way to set names: whether end on, the room that one needs, its width and lines.
        let (end_on, needed_px, width_px, lines) = match (scale.categorical, room.across) {
            (false, across) => (!across, 0.0, f64::MAX, 1),
            (true, true) if names().all(wraps_well) => (false, 0.0, slot_px - 4.0, 3),
            (true, true) if name_px < 45.0 && names().all(|name| is_number(name)) => {
                (false, name_px + 8.0, f64::MAX, 1)
            }
            (true, _) => (true, leading(TICK_PX), LONGEST_NAME_PX, lines),
        };
        let every = ((needed_px / slot_px).ceil() as usize).max(1);
        let ticks = scale.ticks.iter().step_by(every);
        let ticks = ticks.map(|(at, name)| (*at, wrap(name, TICK_PX, width_px, lines))).collect();
        Self { scale, label, ticks, end_on }
    }

    /// How far the side reaches from its axis.
    pub(super) fn depth_px(&self) -> f64 {
        self.ticks_depth_px() + self.label.len() as f64 * leading(LABEL_PX)
    }

    /// How far the last tick label reaches past the end of a horizontal axis.
    pub(super) fn overhang_px(&self, length_px: f64) -> f64 {
        let past = |(at, lines): &(f64, Vec<String>)| {
            widest(lines, TICK_PX) / 2.0 - (1.0 - self.scale.share(*at)) * length_px
        };
        self.ticks.last().filter(|_| !self.end_on).map_or(0.0, past)
    }

    fn ticks_depth_px(&self) -> f64 {
        let depth = |(_, lines): &(f64, Vec<String>)| {
            if self.end_on {
                widest(lines, TICK_PX)
            } else {
                lines.len() as f64 * leading(TICK_PX) - 3.0
            }
        };
        self.ticks.iter().map(depth).fold(0.0, f64::max) + 2.0 * GAP_PX
    }

    pub(super) fn draw_below(&self, area: &Area, plot: Rect) -> Drawn {
        let y = plot.bottom();
        for (value, lines) in &self.ticks {
            let x = plot.left + self.scale.share(*value) * plot.width;
            line(area, &[(x, y), (x, y + TICK_LENGTH_PX)], stroke(INK, 0.8))?;
            if self.end_on {
                let upright = Type { upright: true, align: HPos::Right, ..Type::TICK };
                upright.write(area, lines, (x, y + GAP_PX))?;
            } else {
                let middle = y + GAP_PX - 1.0 + half_height(lines, TICK_PX);
                Type::TICK.write(area, lines, (x, middle))?;
            }
        }
        let middle = y + self.ticks_depth_px() + half_height(&self.label, LABEL_PX);
        Type::LABEL.write(area, &self.label, (plot.left + plot.width / 2.0, middle))
    }

    fn draw_beside(&self, area: &Area, plot: Rect) -> Drawn {
        let x = plot.left;
        for (value, lines) in &self.ticks {
            let y = plot.bottom() - self.scale.share(*value) * plot.height;
            line(area, &[(x - TICK_LENGTH_PX, y), (x, y)], stroke(INK, 0.8))?;
            Type { align: HPos::Right, ..Type::TICK }.write(area, lines, (x - GAP_PX, y))?;
        }
        let middle = x - self.ticks_depth_px() - half_height(&self.label, LABEL_PX);
        let place = (middle, plot.top + plot.height / 2.0);
        Type { upright: true, ..Type::LABEL }.write(area, &self.label, place)
    }
}

/// A panel whose axes are settled.
pub(super) struct Frame<'a> {
    pub(super) panel: &'a Panel,
    pub(super) title: Vec<String>,
    pub(super) bottom: Side,
    pub(super) left: Side,
}

pub(super) type Plot<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<Scale, Scale>>;

impl Frame<'_> {
    /// Draws in the coordinates of the data.
    pub(super) fn plot(
        &self,
        area: &Area,
        rect: Rect,
        draw: impl FnOnce(&mut Plot) -> Drawn,
    ) -> Drawn {
        let area = rect.part_of(area);
        let x = &self.bottom.scale;
        let y = &self.left.scale;
        draw(&mut ChartBuilder::on(&area).build_cartesian_2d(x.clone(), y.clone())?)
    }

    pub(super) fn draw(&self, area: &Area, rect: Rect) -> Drawn {
        if self.panel.heat.is_none() {
            self.plot(area, rect, |plot| {
                plot.configure_mesh().bold_line_style(stroke(GRID, 0.7)).draw()
            })?;
        }
        let corners = [(rect.left, rect.top), (rect.left, rect.bottom())];
        line(area, &[corners[0], corners[1], (rect.right(), rect.bottom())], stroke(INK, 0.8))?;
        self.bottom.draw_below(area, rect)?;
        self.left.draw_beside(area, rect)?;
        let middle = rect.top - GAP_PX - half_height(&self.title, TICK_PX);
        let place = (rect.left + rect.width / 2.0, middle);
        Type { bold: true, ..Type::TICK }.write(area, &self.title, place)
    }
}

fn half_height(lines: &[String], font_px: f64) -> f64 {
    lines.len() as f64 * leading(font_px) / 2.0
}

/// Numbers in order can be read with some of them left out; names cannot.
fn is_number(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_digit() || "-−".contains(first))
}
