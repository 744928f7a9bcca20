//! Places a chart's legend and panels.

use super::Chart;
use super::canvas::{Canvas, Rect, TICK_FONT_PX};
use super::frame::{AxisLayout, Frame};
use super::heat::ColourBar;
use super::legend::Legend;
use super::marks;
use super::panel::{AxisKind, Panel};
use super::scale::{AxisSpace, Scale};
use super::typeset::{line_height_px, wrap};

/// The width of a single panel. Printed in a journal's 3.5-inch column, its 12 px text is 7.6 points.
const COLUMN_PX: f64 = 400.0;
/// The width of each panel when several stand side by side.
const SMALL_COLUMN_PX: f64 = 340.0;
const MIN_PLOT_WIDTH_PX: f64 = 200.0;
const MARGIN_PX: f64 = 8.0;

/// A chart whose panels are drawn, each in a tile of the same size.
pub(super) struct Layout<'a> {
    chart: &'a Chart,
    columns: usize,
    tile: Rect,
    /// Where the data lie within a tile.
    plot: Rect,
    colour_bar: Option<ColourBar>,
    /// The SVG shapes of each panel.
    tiles: Vec<String>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(chart: &'a Chart) -> Self {
        let columns = chart.columns.clamp(1, chart.panels.len().max(1));
        let (column_px, default_height) =
            if columns > 1 { (SMALL_COLUMN_PX, 195.0) } else { (COLUMN_PX, 220.0) };
        let height = chart.panels.iter().map(min_height_px).fold(default_height, f64::max);

        // All panels take the widest margins, so that their axes line up.
        let left_axes: Vec<_> = chart
            .panels
            .iter()
            .map(|panel| {
                lay_out_axis(chart, panel, AxisSpace { length_px: height, horizontal: false })
            })
            .collect();
        let left = MARGIN_PX + max_or_zero(left_axes.iter().map(AxisLayout::margin_px));
        let width = (column_px - left - 2.0 * MARGIN_PX).max(MIN_PLOT_WIDTH_PX);
        let mut frames = Vec::new();
        for (panel, left) in chart.panels.iter().zip(left_axes) {
            // Bold letters are wider.
            let title = wrap(&panel.title, TICK_FONT_PX * 1.08, width + 2.0 * MARGIN_PX, 12);
            let bottom =
                lay_out_axis(chart, panel, AxisSpace { length_px: width, horizontal: true });
            frames.push(Frame { panel, title, bottom, left });
        }
        let title_lines = max_or_zero(frames.iter().map(|frame| frame.title.len() as f64));
        let top = MARGIN_PX
            + 2.0
            + title_lines * line_height_px(TICK_FONT_PX)
            + title_lines.min(1.0) * 8.0;
        let plot = Rect { left, top, width, height };
        let overhang = max_or_zero(frames.iter().map(|frame| frame.bottom.overhang_px(width)));
        let bottom_margin = max_or_zero(frames.iter().map(|frame| frame.bottom.margin_px()));
        let tile = Rect {
            left: 0.0,
            top: 0.0,
            width: plot.right() + (overhang + 2.0).max(2.0 * MARGIN_PX),
            height: plot.bottom() + bottom_margin + MARGIN_PX,
        };

        let colour_bar = ColourBar::new(&chart.panels);
        let draw = |frame: &Frame| {
            let mut canvas = Canvas::new(tile.width, tile.height);
            if let Some(bar) = &colour_bar {
                canvas.layer("", "", |area| bar.draw_map(area, frame, plot));
            }
            canvas.layer("", "", |area| frame.draw(area, plot));
            marks::draw(&mut canvas, frame, plot);
            canvas.into_shapes()
        };
        let tiles = frames.iter().map(draw).collect();
        Self { chart, columns, tile, plot, colour_bar, tiles }
    }

    pub(super) fn svg(&self) -> String {
        self.document(self.columns, self.tiles.iter().cloned())
    }

    /// The document with its panels named after `id`, and one that reuses them in a single column.
    pub(super) fn wide_and_stacked(&self, id: &str) -> (String, Option<String>) {
        if self.columns == 1 {
            return (self.svg(), None);
        }
        let named = |(index, tile)| format!("<g id=\"{id}-panel-{index}\">{tile}</g>");
        let reused = |index| format!("<use href=\"#{id}-panel-{index}\"/>");
        let wide = self.document(self.columns, self.tiles.iter().enumerate().map(named));
        (wide, Some(self.document(1, (0..self.tiles.len()).map(reused))))
    }

    fn document(&self, columns: usize, tiles: impl Iterator<Item = String>) -> String {
        let Self { tile, plot, colour_bar, .. } = self;
        let width = tile.width * columns as f64;
        let legend = Legend::new(&self.chart.panels, width - 2.0 * MARGIN_PX);
        let header_px = legend.height_px() + colour_bar.as_ref().map_or(0.0, ColourBar::height_px);
        let rows = self.tiles.len().div_ceil(columns) as f64;
        let mut canvas = Canvas::new(width, header_px + rows * tile.height);
        let middle = (plot.left + width - (tile.width - plot.right())) / 2.0;
        legend.draw(&mut canvas, middle, MARGIN_PX..width - MARGIN_PX);
        if let Some(bar) = colour_bar {
            canvas.layer("", "", |area| bar.draw(area, middle, width, legend.height_px()));
        }
        for (index, shapes) in tiles.enumerate() {
            let row = (index / columns) as f64;
            let column = (index % columns) as f64;
            canvas.place(&shapes, (column * tile.width, header_px + row * tile.height));
        }
        canvas.into_document(&self.chart.title)
    }
}

/// The plot height that gives each category of a horizontal panel a row; 0 for other panels.
fn min_height_px(panel: &Panel) -> f64 {
    match &panel.x.kind {
        AxisKind::Categories(names) if panel.horizontal => {
            let long = names.iter().any(|name| name.chars().count() > 18);
            let row_px =
                (8.0 * panel.series.len() as f64 + 8.0).max(if long { 32.0 } else { 18.0 });
            names.len() as f64 * row_px
        }
        _ => 0.0,
    }
}

/// The bottom axis of a panel if `space` is horizontal, or else its left axis.
fn lay_out_axis(chart: &Chart, panel: &Panel, space: AxisSpace) -> AxisLayout {
    // A horizontal panel has its x values on the left axis, running from the top down.
    let shows_x = space.horizontal != panel.horizontal;
    if shows_x {
        let values = panel.x_values();
        let scale = Scale::new(&panel.x, &values, space).with_ticks_at(values, space);
        let scale = if space.horizontal { scale } else { scale.reversed() };
        return AxisLayout::new(scale, &panel.x.label, space);
    }
    let sharing = if chart.shared_y { &chart.panels } else { std::slice::from_ref(panel) };
    let values: Vec<_> = sharing.iter().flat_map(Panel::y_values).collect();
    let axis = if panel.has_bars() { panel.y.clone().including(0.0) } else { panel.y.clone() };
    AxisLayout::new(Scale::new(&axis, &values, space), &axis.label, space)
}

fn max_or_zero(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, f64::max)
}
