//! What surrounds a panel's data: the grid, the axes and their text.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{
    Area, DrawResult, FOREGROUND, LABEL_FONT_PX, Rect, TICK_FONT_PX, TextFormat, line, stroke,
};
use super::panel::Panel;
use super::scale::{AxisSpace, Scale, Tick};
use super::typeset::{line_height_px, max_text_width_px, text_width_px, wrap};

const TICK_LENGTH_PX: f64 = 4.0;
/// The gap between an axis and its tick labels, and between those and the axis label.
const GAP_PX: f64 = 7.0;
const MAX_NAME_PX: f64 = 140.0;
const GRID_COLOUR: RGBColor = RGBColor(230, 230, 230);

/// An axis that is ready to draw: its scale, and its text broken into lines.
pub(super) struct AxisLayout {
    pub(super) scale: Scale,
    label: Vec<String>,
    /// The value of each tick that is drawn, and the lines of its label.
    ticks: Vec<(f64, Vec<String>)>,
    /// Whether the tick labels run at a right angle to the axis, rather than along it.
    perpendicular: bool,
}

/// How the tick labels of an axis are fitted in.
struct TickFormat {
    perpendicular: bool,
    /// Where ticks are closer than this, only every nth one is drawn.
    min_spacing_px: f64,
    max_width_px: f64,
    max_lines: usize,
}

impl TickFormat {
    /// `spacing_px` is the length of axis that each tick has to itself.
    fn choose(scale: &Scale, horizontal: bool, spacing_px: f64) -> Self {
        let one_line = Self {
            perpendicular: !horizontal,
            min_spacing_px: 0.0,
            max_width_px: f64::MAX,
            max_lines: 1,
        };
        // A numeric scale has already chosen ticks whose labels fit.
        if !scale.categorical {
            return one_line;
        }
        let names = || scale.ticks.iter().map(|tick| &tick.label);
        let max_width_px = spacing_px - 4.0;
        let wraps_well = |name: &String| {
            name.split_inclusive([' ', '-'])
                .all(|word| text_width_px(word, TICK_FONT_PX) < max_width_px)
                && wrap(name, TICK_FONT_PX, max_width_px, 4).len() < 4
        };
        let name_px = max_text_width_px(names(), TICK_FONT_PX);
        if horizontal && names().all(wraps_well) {
            Self { max_width_px, max_lines: 3, ..one_line }
        } else if horizontal && name_px < 45.0 && names().all(|name| is_number(name)) {
            // Numbers in order can still be read when some are left out; names cannot.
            Self { min_spacing_px: name_px + 8.0, ..one_line }
        } else {
            Self {
                perpendicular: true,
                min_spacing_px: line_height_px(TICK_FONT_PX),
                max_width_px: MAX_NAME_PX,
                max_lines: ((spacing_px / line_height_px(TICK_FONT_PX)) as usize).clamp(1, 3),
            }
        }
    }
}

impl AxisLayout {
    pub(super) fn new(scale: Scale, label: &str, space: AxisSpace) -> Self {
        let label = wrap(label, LABEL_FONT_PX, space.length_px + 16.0, 2);
        let spacing_px = space.length_px / scale.ticks.len().max(1) as f64;
        let format = TickFormat::choose(&scale, space.horizontal, spacing_px);
        let stride = ((format.min_spacing_px / spacing_px).ceil() as usize).max(1);
        let wrapped = |tick: &Tick| {
            (tick.value, wrap(&tick.label, TICK_FONT_PX, format.max_width_px, format.max_lines))
        };
        let ticks = scale.ticks.iter().step_by(stride).map(wrapped).collect();
        Self { scale, label, ticks, perpendicular: format.perpendicular }
    }

    /// The margin that the tick labels and the axis label need beside the plot area.
    pub(super) fn margin_px(&self) -> f64 {
        self.tick_margin_px() + self.label.len() as f64 * line_height_px(LABEL_FONT_PX)
    }

    /// How far the last tick label reaches past the end of a horizontal axis.
    pub(super) fn overhang_px(&self, length_px: f64) -> f64 {
        match self.ticks.last() {
            Some((value, lines)) if !self.perpendicular => {
                max_text_width_px(lines, TICK_FONT_PX) / 2.0
                    - (1.0 - self.scale.fraction(*value)) * length_px
            }
            _ => 0.0,
        }
    }

    fn tick_margin_px(&self) -> f64 {
        let label_px = |(_, lines): &(f64, Vec<String>)| {
            if self.perpendicular {
                max_text_width_px(lines, TICK_FONT_PX)
            } else {
                lines.len() as f64 * line_height_px(TICK_FONT_PX) - 3.0
            }
        };
        self.ticks.iter().map(label_px).fold(0.0, f64::max) + 2.0 * GAP_PX
    }

    pub(super) fn draw_below(&self, area: &Area, plot: Rect) -> DrawResult {
        let y = plot.bottom();
        for (value, lines) in &self.ticks {
            let x = plot.left + self.scale.fraction(*value) * plot.width;
            line(area, &[(x, y), (x, y + TICK_LENGTH_PX)], stroke(FOREGROUND, 0.8))?;
            if self.perpendicular {
                let rotated = TextFormat { rotated: true, align: HPos::Right, ..TextFormat::TICK };
                rotated.write(area, lines, (x, y + GAP_PX))?;
            } else {
                let middle = y + GAP_PX - 1.0 + half_height_px(lines, TICK_FONT_PX);
                TextFormat::TICK.write(area, lines, (x, middle))?;
            }
        }
        let middle = y + self.tick_margin_px() + half_height_px(&self.label, LABEL_FONT_PX);
        TextFormat::LABEL.write(area, &self.label, (plot.left + plot.width / 2.0, middle))
    }

    fn draw_left(&self, area: &Area, plot: Rect) -> DrawResult {
        let x = plot.left;
        for (value, lines) in &self.ticks {
            let y = plot.bottom() - self.scale.fraction(*value) * plot.height;
            line(area, &[(x - TICK_LENGTH_PX, y), (x, y)], stroke(FOREGROUND, 0.8))?;
            TextFormat { align: HPos::Right, ..TextFormat::TICK }.write(
                area,
                lines,
                (x - GAP_PX, y),
            )?;
        }
        let middle = x - self.tick_margin_px() - half_height_px(&self.label, LABEL_FONT_PX);
        let place = (middle, plot.top + plot.height / 2.0);
        TextFormat { rotated: true, ..TextFormat::LABEL }.write(area, &self.label, place)
    }
}

/// A panel with its title and axes laid out.
pub(super) struct Frame<'a> {
    pub(super) panel: &'a Panel,
    pub(super) title: Vec<String>,
    pub(super) bottom: AxisLayout,
    pub(super) left: AxisLayout,
}

pub(super) type Plot<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<Scale, Scale>>;

impl Frame<'_> {
    /// Draws in the coordinates of the data.
    pub(super) fn plot(
        &self,
        area: &Area,
        rect: Rect,
        draw: impl FnOnce(&mut Plot) -> DrawResult,
    ) -> DrawResult {
        let area = rect.sub_area(area);
        let x = &self.bottom.scale;
        let y = &self.left.scale;
        draw(&mut ChartBuilder::on(&area).build_cartesian_2d(x.clone(), y.clone())?)
    }

    pub(super) fn draw(&self, area: &Area, rect: Rect) -> DrawResult {
        if self.panel.heat_map.is_none() {
            self.plot(area, rect, |plot| {
                plot.configure_mesh().bold_line_style(stroke(GRID_COLOUR, 0.7)).draw()
            })?;
        }
        let axes =
            [(rect.left, rect.top), (rect.left, rect.bottom()), (rect.right(), rect.bottom())];
        line(area, &axes, stroke(FOREGROUND, 0.8))?;
        self.bottom.draw_below(area, rect)?;
        self.left.draw_left(area, rect)?;
        let middle = rect.top - GAP_PX - half_height_px(&self.title, TICK_FONT_PX);
        let place = (rect.left + rect.width / 2.0, middle);
        TextFormat { bold: true, ..TextFormat::TICK }.write(area, &self.title, place)
    }
}

fn half_height_px(lines: &[String], font_px: f64) -> f64 {
    lines.len() as f64 * line_height_px(font_px) / 2.0
}

fn is_number(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_digit() || "-−".contains(first))
}
