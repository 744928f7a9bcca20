//! The legend. It stands above the panels, so it never covers data.

use std::ops::Range;

use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, TICK_FONT_PX, TextFormat, line, point_to_units};
use super::marks::{bar, line_style, marker};
use super::panel::{Mark, Panel, Series};
use super::typeset::{line_height_px, max_text_width_px, wrap};

const ROW_GAP_PX: f64 = 3.0;
const TOP_MARGIN_PX: f64 = 6.0;
const SYMBOL_GAP_PX: f64 = 5.0;
const ENTRY_GAP_PX: f64 = 10.0;

pub(super) struct Legend<'a> {
    rows: Vec<Vec<Entry<'a>>>,
}

#[derive(Clone)]
struct Entry<'a> {
    series: &'a Series,
    text: Vec<String>,
}

impl<'a> Legend<'a> {
    /// One entry for each name, in as few rows as fit.
    pub(super) fn new(panels: &'a [Panel], width_px: f64) -> Self {
        let mut entries: Vec<Entry> = Vec::new();
        for series in panels.iter().flat_map(|panel| &panel.series) {
            let known = entries.iter().any(|entry| entry.series.name == series.name);
            if !known && !series.name.is_empty() && !series.data.is_empty() {
                let text = wrap(&series.name, TICK_FONT_PX, width_px - 50.0, 8);
                entries.push(Entry { series, text });
            }
        }
        let count = entries.len().max(1);
        let per_row = (1..=count)
            .map(|rows| count.div_ceil(rows))
            .find(|&per_row| entries.chunks(per_row).all(|row| row_width_px(row) <= width_px));
        Self { rows: entries.chunks(per_row.unwrap_or(1)).map(<[_]>::to_vec).collect() }
    }

    pub(super) fn height_px(&self) -> f64 {
        let rows_px: f64 = self.rows.iter().map(|row| row_height_px(row)).sum();
        if self.rows.is_empty() { 0.0 } else { TOP_MARGIN_PX + rows_px }
    }

    /// Centres each row on `middle`, as far as the bounds allow.
    pub(super) fn draw(&self, canvas: &mut Canvas, middle: f64, bounds: Range<f64>) {
        let mut top = TOP_MARGIN_PX;
        // Entries in a single column are aligned on their left edges.
        let is_one_column = self.rows.iter().all(|row| row.len() == 1);
        let widest_px = self.rows.iter().map(|row| row_width_px(row)).fold(0.0, f64::max);
        for row in &self.rows {
            let width = if is_one_column { widest_px } else { row_width_px(row) };
            let y = top + row_height_px(row) / 2.0;
            top += row_height_px(row);
            let mut x = (middle - width / 2.0).min(bounds.end - width).max(bounds.start);
            for entry in row {
                entry.draw(canvas, x, y);
                x += entry.width_px() + ENTRY_GAP_PX;
            }
        }
    }
}

impl Entry<'_> {
    fn symbol_width_px(&self) -> f64 {
        match self.series.mark {
            Mark::Line | Mark::Curve => 30.0,
            Mark::Bars => 18.0,
            Mark::Dots => 10.0,
        }
    }

    fn width_px(&self) -> f64 {
        self.symbol_width_px() + SYMBOL_GAP_PX + max_text_width_px(&self.text, TICK_FONT_PX)
    }

    fn draw(&self, canvas: &mut Canvas, x: f64, y: f64) {
        let &Series { style, mark, .. } = self.series;
        let end = x + self.symbol_width_px();
        if matches!(mark, Mark::Line | Mark::Curve) {
            let ends = [(x, y), (end, y)];
            canvas.layer("", style.dashes, |area| line(area, &ends, line_style(style)));
        }
        canvas.layer("", "", |area| {
            if mark == Mark::Bars {
                bar(area, style, [(x, y - 6.5), (end, y + 6.5)].map(point_to_units))?;
            }
            if mark != Mark::Curve {
                marker(area, style, point_to_units(((x + end) / 2.0, y)))?;
            }
            let left_aligned = TextFormat { align: HPos::Left, ..TextFormat::TICK };
            left_aligned.write(area, &self.text, (end + SYMBOL_GAP_PX, y))
        });
    }
}

fn row_width_px(row: &[Entry]) -> f64 {
    row.iter().map(|entry| entry.width_px() + ENTRY_GAP_PX).sum::<f64>() - ENTRY_GAP_PX
}

fn row_height_px(row: &[Entry]) -> f64 {
    let lines = row.iter().map(|entry| entry.text.len()).max().unwrap_or(1);
    lines as f64 * line_height_px(TICK_FONT_PX) + ROW_GAP_PX
}
