//! The legend. It stands above the panels, so it never covers data.

use std::ops::Range;

use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, TICK_PX, Type, at, line};
use super::marks::{bar, line_style, marker};
use super::panel::{Mark, Panel, Series};
use super::typeset::{leading, widest, wrap};

const BETWEEN_ROWS_PX: f64 = 3.0;
const TOP_PX: f64 = 6.0;
const AFTER_SAMPLE_PX: f64 = 5.0;
const BETWEEN_PX: f64 = 10.0;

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
                entries
                    .push(Entry { series, text: wrap(&series.name, TICK_PX, width_px - 50.0, 8) });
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
        if self.rows.is_empty() { 0.0 } else { TOP_PX + rows_px }
    }

    /// Centres each row on `middle`, as far as the bounds allow.
    pub(super) fn draw(&self, canvas: &mut Canvas, middle: f64, bounds: Range<f64>) {
        let mut top = TOP_PX;
        // A single column is set flush left.
        let listed = self.rows.iter().all(|row| row.len() == 1);
        let widest_px = self.rows.iter().map(|row| row_width_px(row)).fold(0.0, f64::max);
        for row in &self.rows {
            let width = if listed { widest_px } else { row_width_px(row) };
            let y = top + row_height_px(row) / 2.0;
            top += row_height_px(row);
            let mut x = (middle - width / 2.0).min(bounds.end - width).max(bounds.start);
            for entry in row {
                entry.draw(canvas, x, y);
                x += entry.width_px() + BETWEEN_PX;
            }
        }
    }
}

impl Entry<'_> {
    fn sample_px(&self) -> f64 {
        match self.series.mark {
            Mark::Line | Mark::Curve => 30.0,
            Mark::Bars => 18.0,
            Mark::Dots => 10.0,
        }
    }

    fn width_px(&self) -> f64 {
        self.sample_px() + AFTER_SAMPLE_PX + widest(&self.text, TICK_PX)
    }

    fn draw(&self, canvas: &mut Canvas, x: f64, y: f64) {
        let &Series { style, mark, .. } = self.series;
        let end = x + self.sample_px();
        if matches!(mark, Mark::Line | Mark::Curve) {
            canvas
                .layer("", style.dashes, |area| line(area, &[(x, y), (end, y)], line_style(style)));
        }
        canvas.layer("", "", |area| {
            if mark == Mark::Bars {
                bar(area, style, [(x, y - 6.5), (end, y + 6.5)].map(at))?;
            }
            if mark != Mark::Curve {
                marker(area, style, at(((x + end) / 2.0, y)))?;
            }
            let from_left = Type { align: HPos::Left, ..Type::TICK };
            from_left.write(area, &self.text, (end + AFTER_SAMPLE_PX, y))
        });
    }
}

fn row_width_px(row: &[Entry]) -> f64 {
    row.iter().map(|entry| entry.width_px() + BETWEEN_PX).sum::<f64>() - BETWEEN_PX
}

fn row_height_px(row: &[Entry]) -> f64 {
    let lines = row.iter().map(|entry| entry.text.len()).max().unwrap_or(1);
    lines as f64 * leading(TICK_PX) + BETWEEN_ROWS_PX
}
