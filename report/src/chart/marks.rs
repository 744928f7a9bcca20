//! Draws a panel's data.

use plotters::prelude::*;

use super::Style;
use super::canvas::{Area, Canvas, Drawn, INK, Rect, at, stroke, units};
use super::frame::{Frame, Plot};
use super::panel::{Datum, Mark, Series};

/// The share of a category's room that its group of series takes.
const GROUP_SHARE: f64 = 0.8;

/// Where a series stands.
#[derive(Clone, Copy)]
struct Placing {
    horizontal: bool,
    /// From the middle of a category.
    offset: f64,
    bar_width: f64,
}

pub(super) fn draw(canvas: &mut Canvas, frame: &Frame, rect: Rect) {
    let panel = frame.panel;
    let placed: Vec<_> = panel.series.iter().zip(placings(frame, rect)).collect();
    canvas.layer("", "", |area| {
        frame.plot(area, rect, |plot| {
            placed
                .iter()
                .try_for_each(|(series, placing)| placing.draw_areas(area, plot, series))?;
            for y in panel.rules.iter().copied().chain(panel.has_bars().then_some(0.0)) {
                let xs = plot.x_range();
                let ys = plot.y_range();
                let ends = if panel.horizontal {
                    [(y, ys.start), (y, ys.end)]
                } else {
                    [(xs.start, y), (xs.end, y)]
                };
                plot.draw_series(LineSeries::new(ends, stroke(INK.mix(0.55), 0.9)))?;
            }
            Ok(())
        })
    });
    for (series, placing) in &placed {
        if matches!(series.mark, Mark::Line | Mark::Curve) && series.data.len() > 1 {
            canvas.layer(&series.name, series.style.dashes, |area| {
                let points = series.data.iter().map(|datum| placing.point(datum.x, datum.y));
                let line = LineSeries::new(points, line_style(series.style));
                frame.plot(area, rect, |plot| plot.draw_series(line).map(drop))
            });
        }
    }
    for (series, placing) in placed.iter().filter(|(series, _)| series.mark != Mark::Curve) {
        canvas.layer(&series.name, "", |area| {
            frame.plot(area, rect, |plot| {
                let draw = |datum| placing.draw_datum(area, plot, series.style, datum);
                series.data.iter().try_for_each(draw)
            })
        });
    }
}

/// On categories, bars stand side by side, and so do dots, unless no two share a category.
fn placings(frame: &Frame, rect: Rect) -> Vec<Placing> {
    let all = &frame.panel.series;
    let horizontal = frame.panel.horizontal;
    let (scale, length_px) = if horizontal {
        (&frame.left.scale, rect.height)
    } else {
        (&frame.bottom.scale, rect.width)
    };
    let mut xs = frame.panel.x_values();
    xs.sort_by(f64::total_cmp);
    let meet = xs.windows(2).any(|pair| pair[0] == pair[1]);
    let place = |(index, series): (usize, &Series)| {
        let alike = |others: &[Series]| others.iter().filter(|o| o.mark == series.mark).count();
        let (rank, count) =
            if meet { (alike(&all[..index]) as f64, alike(all) as f64) } else { (0.0, 1.0) };
        let widest_px = match series.mark {
            Mark::Bars if scale.categorical => 44.0,
            Mark::Dots if scale.categorical => 12.0,
            _ => 0.0,
        };
        let pitch = (GROUP_SHARE / count).min(widest_px * scale.ticks.len() as f64 / length_px);
        Placing {
            horizontal,
            offset: (rank - (count - 1.0) / 2.0) * pitch,
            bar_width: 0.86 * pitch,
        }
    };
    all.iter().enumerate().map(place).collect()
}

impl Placing {
    fn point(self, x: f64, y: f64) -> (f64, f64) {
        if self.horizontal { (y, x + self.offset) } else { (x + self.offset, y) }
    }

    /// Bands and bars, which lie under all lines.
    fn draw_areas(self, area: &Area, plot: &mut Plot, series: &Series) -> Drawn {
        let data = series.data.iter();
        if series.mark == Mark::Bars {
            for datum in data {
                let from = datum.x - self.bar_width / 2.0;
                let to = datum.x + self.bar_width / 2.0;
                let corners = [self.point(from, 0.0), self.point(to, datum.y)];
                bar(area, series.style, corners.map(|corner| plot.backend_coord(&corner)))?;
            }
        } else if series.mark == Mark::Curve && data.clone().any(|d| d.interval.is_some()) {
            let edge = |end: usize| {
                data.clone().map(move |d| self.point(d.x, d.interval.map_or(d.y, |ends| ends[end])))
            };
            let outline: Vec<_> = edge(0).chain(edge(1).rev()).collect();
            plot.draw_series([Polygon::new(outline, series.style.colour.mix(0.13))])?;
        }
        Ok(())
    }

    fn draw_datum(self, area: &Area, plot: &Plot, style: Style, datum: &Datum) -> Drawn {
        let place = |y| plot.backend_coord(&self.point(datum.x, y));
        if let Some([low, high]) = datum.interval.map(|ends| ends.map(place)) {
            let (dx, dy) = at(if self.horizontal { (0.0, 2.5) } else { (2.5, 0.0) });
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
pub(super) fn bar(area: &Area, style: Style, [from, to]: [(i32, i32); 2]) -> Drawn {
    let RGBColor(red, green, blue) = style.fill();
    let [red, green, blue] = [red, green, blue].map(|part| 153 + (f64::from(part) * 0.4) as u8);
    area.draw(&Rectangle::new([from, to], RGBColor(red, green, blue).filled()))?;
    let outline = [from, (from.0, to.1), to, (to.0, from.1), from];
    area.draw(&PathElement::new(outline, stroke(style.colour, 0.9)))
}

pub(super) fn marker(area: &Area, style: Style, (x, y): (i32, i32)) -> Drawn {
    let shape = |size: f64, colour: RGBColor| {
        let size = if style.faint { 0.7 * size } else { size };
        let corner = |&(dx, dy): &(f64, f64)| (x + units(dx * size), y + units(dy * size));
        match style.marker.corners().iter().map(corner).collect::<Vec<_>>() {
            round if round.is_empty() => {
                area.draw(&Circle::new((x, y), units(3.0 * size), colour.filled()))
            }
            corners => area.draw(&Polygon::new(corners, colour)),
        }
    };
    if style.hollow {
        shape(1.3, style.colour).and_then(|()| shape(0.8, WHITE))
    } else {
        shape(1.2, style.colour)
    }
}
