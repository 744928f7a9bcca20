//! Draws a panel's data.

use plotters::prelude::*;

use super::Style;
use super::canvas::{Area, Canvas, DrawResult, FOREGROUND, Rect, point_to_units, stroke, to_units};
use super::frame::{Frame, Plot};
use super::panel::{Datum, Mark, Series};

/// The fraction of a category's width that its group of bars or dots may take.
const GROUP_FRACTION: f64 = 0.8;

/// How a series is positioned. Lengths are in the units of the x axis.
#[derive(Clone, Copy)]
struct SeriesLayout {
    horizontal: bool,
    /// The shift from the middle of a category that puts the series beside the others.
    offset: f64,
    bar_width: f64,
}

/// Draws from back to front: bands, bars and reference lines, then lines, then markers.
pub(super) fn draw(canvas: &mut Canvas, frame: &Frame, rect: Rect) {
    let panel = frame.panel;
    let placed: Vec<_> = panel.series.iter().zip(series_layouts(frame, rect)).collect();
    canvas.layer("", "", |area| {
        frame.plot(area, rect, |plot| {
            for (series, layout) in &placed {
                layout.draw_areas(area, plot, series)?;
            }
            for y in panel.reference_lines.iter().copied().chain(panel.has_bars().then_some(0.0)) {
                let xs = plot.x_range();
                let ys = plot.y_range();
                let ends = if panel.horizontal {
                    [(y, ys.start), (y, ys.end)]
                } else {
                    [(xs.start, y), (xs.end, y)]
                };
                plot.draw_series(LineSeries::new(ends, stroke(FOREGROUND.mix(0.55), 0.9)))?;
            }
            Ok(())
        })
    });
    for (series, layout) in &placed {
        if matches!(series.mark, Mark::Line | Mark::Curve) && series.data.len() > 1 {
            canvas.layer(&series.name, series.style.dashes, |area| {
                let points = series.data.iter().map(|datum| layout.point(datum.x, datum.y));
                let line = LineSeries::new(points, line_style(series.style));
                frame.plot(area, rect, |plot| plot.draw_series(line).map(drop))
            });
        }
    }
    for (series, layout) in placed.iter().filter(|(series, _)| series.mark != Mark::Curve) {
        canvas.layer(&series.name, "", |area| {
            frame.plot(area, rect, |plot| {
                let draw = |datum| layout.draw_datum(area, plot, series.style, datum);
                series.data.iter().try_for_each(draw)
            })
        });
    }
}

/// On a categorical axis, the series of bars stand side by side, and so do those of dots. If no two
/// values share a category, each is centred on its own.
fn series_layouts(frame: &Frame, rect: Rect) -> Vec<SeriesLayout> {
    let all = &frame.panel.series;
    let horizontal = frame.panel.horizontal;
    let (scale, length_px) = if horizontal {
        (&frame.left.scale, rect.height)
    } else {
        (&frame.bottom.scale, rect.width)
    };
    let mut xs = frame.panel.x_values();
    xs.sort_by(f64::total_cmp);
    let share_a_category = xs.array_windows().any(|[x, next]| x == next);
    let place = |(index, series): (usize, &Series)| {
        let count_alike =
            |others: &[Series]| others.iter().filter(|other| other.mark == series.mark).count();
        let rank = if share_a_category { count_alike(&all[..index]) as f64 } else { 0.0 };
        let count = if share_a_category { count_alike(all) as f64 } else { 1.0 };
        let max_pitch_px = match series.mark {
            Mark::Bars if scale.categorical => 44.0,
            Mark::Dots if scale.categorical => 12.0,
            _ => 0.0,
        };
        let pitch =
            (GROUP_FRACTION / count).min(max_pitch_px * scale.ticks.len() as f64 / length_px);
        SeriesLayout {
            horizontal,
            offset: (rank - (count - 1.0) / 2.0) * pitch,
            bar_width: 0.86 * pitch,
        }
    };
    all.iter().enumerate().map(place).collect()
}

impl SeriesLayout {
    fn point(self, x: f64, y: f64) -> (f64, f64) {
        if self.horizontal { (y, x + self.offset) } else { (x + self.offset, y) }
    }

    /// Bands and bars, which lie under all lines.
    fn draw_areas(self, area: &Area, plot: &mut Plot, series: &Series) -> DrawResult {
        let data = series.data.iter();
        if series.mark == Mark::Bars {
            for datum in data {
                let from = datum.x - self.bar_width / 2.0;
                let to = datum.x + self.bar_width / 2.0;
                let corners = [self.point(from, 0.0), self.point(to, datum.y)];
                bar(area, series.style, corners.map(|corner| plot.backend_coord(&corner)))?;
            }
        } else if series.mark == Mark::Curve && data.clone().any(|d| d.interval.is_some()) {
            let mut outline = Vec::new();
            let mut upper_edge = Vec::new();
            for datum in data {
                let [low, high] = datum.interval.unwrap_or([datum.y; 2]);
                outline.push(self.point(datum.x, low));
                upper_edge.push(self.point(datum.x, high));
            }
            outline.extend(upper_edge.into_iter().rev());
            plot.draw_series([Polygon::new(outline, series.style.colour.mix(0.13))])?;
        }
        Ok(())
    }

    /// A marker, and its error bar if it has an interval.
    fn draw_datum(self, area: &Area, plot: &Plot, style: Style, datum: &Datum) -> DrawResult {
        let place = |y| plot.backend_coord(&self.point(datum.x, y));
        if let Some([low, high]) = datum.interval.map(|ends| ends.map(place)) {
            let (dx, dy) = point_to_units(if self.horizontal { (0.0, 2.5) } else { (2.5, 0.0) });
            let cap = |(x, y): (i32, i32)| [(x, y), (x - dx, y - dy), (x + dx, y + dy), (x, y)];
            let path = [cap(low), cap(high)].concat();
            area.draw(&PathElement::new(path, stroke(style.colour, 1.0)))?;
        }
        marker(area, style, place(datum.y))
    }
}

pub(super) fn line_style(style: Style) -> ShapeStyle {
    if style.faint { stroke(style.colour.mix(0.5), 0.9) } else { stroke(style.colour, 1.7) }
}

/// The fill is pale, so that the marker on the bar shows.
pub(super) fn bar(area: &Area, style: Style, [from, to]: [(i32, i32); 2]) -> DrawResult {
    let RGBColor(red, green, blue) = style.fill();
    let [red, green, blue] = [red, green, blue].map(|part| 153 + (f64::from(part) * 0.4) as u8);
    area.draw(&Rectangle::new([from, to], RGBColor(red, green, blue).filled()))?;
    let (from_x, from_y) = from;
    let (to_x, to_y) = to;
    let outline = [from, (from_x, to_y), to, (to_x, from_y), from];
    area.draw(&PathElement::new(outline, stroke(style.colour, 0.9)))
}

pub(super) fn marker(area: &Area, style: Style, (x, y): (i32, i32)) -> DrawResult {
    let shape = |size: f64, colour: RGBColor| {
        let size = if style.faint { 0.7 * size } else { size };
        let corner = |&(dx, dy): &(f64, f64)| (x + to_units(dx * size), y + to_units(dy * size));
        let corners: Vec<_> = style.marker.corners().iter().map(corner).collect();
        if corners.is_empty() {
            area.draw(&Circle::new((x, y), to_units(3.0 * size), colour.filled()))
        } else {
            area.draw(&Polygon::new(corners, colour))
        }
    };
    if style.hollow {
        shape(1.3, style.colour)?;
        shape(0.8, WHITE)
    } else {
        shape(1.2, style.colour)
    }
}
