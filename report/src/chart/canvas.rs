//! An SVG document made of named layers, each drawn by `plotters`.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::typeset::{FONT_FAMILY, leading};
use crate::text::{escape, printable};

pub(super) const INK: RGBColor = RGBColor(34, 34, 34);
pub(super) const TICK_PX: f64 = 12.0;
pub(super) const LABEL_PX: f64 = 13.0;
/// `plotters` has whole coordinates, which would make curves jagged if they were pixels.
const UNITS_PER_PX: f64 = 10.0;

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub(super) struct Canvas {
    size_px: (f64, f64),
    body: String,
}

/// A rectangle, in pixels from the top left.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rect {
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) width: f64,
    pub(super) height: f64,
}

/// How a block of text is set. Its lines are centred on the given place.
#[derive(Clone, Copy)]
pub(super) struct Type {
    pub(super) font_px: f64,
    pub(super) align: HPos,
    pub(super) colour: RGBColor,
    pub(super) upright: bool,
    pub(super) bold: bool,
}

impl Canvas {
    pub(super) fn new(width_px: f64, height_px: f64) -> Self {
        Self { size_px: (width_px.ceil(), height_px.ceil()), body: String::new() }
    }

    /// Draws a group of shapes. Its name shows as a tooltip; its lines take the dashes.
    pub(super) fn layer(&mut self, name: &str, dashes: &str, draw: impl FnOnce(&Area) -> Drawn) {
        let mut document = String::new();
        let (width, height) = at(self.size_px);
        let backend = SVGBackend::with_string(&mut document, (width as u32, height as u32));
        draw(&backend.into_drawing_area()).expect("drawing into a string cannot fail");

        // The first and last line open and close the layer's own document.
        let shapes: String = document.lines().skip(1).filter(|&line| line != "</svg>").collect();
        if shapes.is_empty() {
            return;
        }
        self.body += &match dashes {
            "" | "none" => "<g>".to_owned(),
            _ => format!("<g stroke-dasharray=\"{dashes}\">"),
        };
        if !name.is_empty() {
            self.body += &format!("<title>{}</title>", escape(name));
        }
        // The root sets the font. Quotes in text are escaped, so only attributes match.
        self.body +=
            &shapes.replace(" opacity=\"1\"", "").replace(" font-family=\"sans-serif\"", "");
        self.body += "</g>\n";
    }

    /// Adds the shapes of another canvas, with its top left corner at a place.
    pub(super) fn place(&mut self, shapes: &str, place_px: (f64, f64)) {
        let (x, y) = at(place_px);
        self.body += &format!("<g transform=\"translate({x} {y})\">\n{shapes}</g>\n");
    }

    pub(super) fn into_shapes(self) -> String {
        self.body
    }

    pub(super) fn into_document(self, title: &str) -> String {
        let (width, height) = self.size_px;
        let (right, bottom) = at(self.size_px);
        let body = self.body;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {right} {bottom}\" role=\"img\" aria-label=\"{}\" \
             font-family=\"{FONT_FAMILY}\" stroke-linejoin=\"round\">\n\
             <rect width=\"{right}\" height=\"{bottom}\" fill=\"#fff\"/>\n{body}</svg>\n",
            escape(title)
        )
    }
}

impl Rect {
    pub(super) fn right(self) -> f64 {
        self.left + self.width
    }

    pub(super) fn bottom(self) -> f64 {
        self.top + self.height
    }

    pub(super) fn part_of<'a>(self, area: &Area<'a>) -> Area<'a> {
        area.clone().shrink(at((self.left, self.top)), at((self.width, self.height)))
    }
}

impl Type {
    pub(super) const TICK: Self =
        Self { font_px: TICK_PX, align: HPos::Center, colour: INK, upright: false, bold: false };
    pub(super) const LABEL: Self = Self { font_px: LABEL_PX, ..Self::TICK };

    pub(super) fn write(self, area: &Area, lines: &[String], (x, y): (f64, f64)) -> Drawn {
        // The SVG back end divides sizes by 1.24.
        let size = self.font_px * UNITS_PER_PX * 1.24;
        let weight = if self.bold { FontStyle::Bold } else { FontStyle::Normal };
        let turn = if self.upright { FontTransform::Rotate270 } else { FontTransform::None };
        let font = FontDesc::new(FontFamily::SansSerif, size, weight).transform(turn);
        let style = font.color(&self.colour).pos(Pos::new(self.align, VPos::Center));
        for (index, line) in lines.iter().enumerate() {
            // The back end centres small letters; digits and capitals stand higher.
            let shift = (index as f64 - (lines.len() - 1) as f64 / 2.0) * leading(self.font_px)
                + 0.09 * self.font_px;
            let place = if self.upright { (x + shift, y) } else { (x, y + shift) };
            let text = line.replace(['\n', '\t'], " ").chars().map(printable).collect::<String>();
            area.draw_text(&text, &style, at(place))?;
        }
        Ok(())
    }
}

pub(super) fn units(px: f64) -> i32 {
    (px * UNITS_PER_PX).round() as i32
}

pub(super) fn at((x, y): (f64, f64)) -> (i32, i32) {
    (units(x), units(y))
}

pub(super) fn stroke(colour: impl Color, width_px: f64) -> ShapeStyle {
    colour.stroke_width(units(width_px) as u32)
}

pub(super) fn line(area: &Area, points_px: &[(f64, f64)], style: ShapeStyle) -> Drawn {
    area.draw(&PathElement::new(points_px.iter().copied().map(at).collect::<Vec<_>>(), style))
}
