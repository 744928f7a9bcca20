//! An SVG document made of named layers, each drawn by `plotters`.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::typeset::{FONT_FAMILY, line_height_px};
use crate::text::{escape, printable};

pub(super) const FOREGROUND: RGBColor = RGBColor(34, 34, 34);
pub(super) const TICK_FONT_PX: f64 = 12.0;
pub(super) const LABEL_FONT_PX: f64 = 13.0;
/// `plotters` takes integer coordinates. Whole pixels would make curves jagged, so the SVG's unit is
/// a tenth of a pixel.
const UNITS_PER_PX: f64 = 10.0;

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type DrawResult = Result<(), DrawingAreaErrorKind<std::io::Error>>;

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

/// How a block of text is drawn. Its lines, as a block, are centred on the given position.
#[derive(Clone, Copy)]
pub(super) struct TextFormat {
    pub(super) font_px: f64,
    pub(super) align: HPos,
    pub(super) colour: RGBColor,
    /// Turned by 90°, to read from bottom to top.
    pub(super) rotated: bool,
    pub(super) bold: bool,
}

impl Canvas {
    pub(super) fn new(width_px: f64, height_px: f64) -> Self {
        Self { size_px: (width_px.ceil(), height_px.ceil()), body: String::new() }
    }

    /// Draws a group of shapes, with `name` as its tooltip and `dashes` as its `stroke-dasharray`.
    ///
    /// `plotters` can write neither, so it draws a document for each layer, and the shapes are moved
    /// from there into a `<g>` element that has them.
    pub(super) fn layer(
        &mut self,
        name: &str,
        dashes: &str,
        draw: impl FnOnce(&Area) -> DrawResult,
    ) {
        let mut document = String::new();
        let (width, height) = point_to_units(self.size_px);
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
        // Drops a default, and the font, which the root element sets. Quotes in text are escaped,
        // so these patterns match only attributes.
        self.body +=
            &shapes.replace(" opacity=\"1\"", "").replace(" font-family=\"sans-serif\"", "");
        self.body += "</g>\n";
    }

    /// Adds the shapes of another canvas, with its top left corner at a place.
    pub(super) fn place(&mut self, shapes: &str, place_px: (f64, f64)) {
        let (x, y) = point_to_units(place_px);
        self.body += &format!("<g transform=\"translate({x} {y})\">\n{shapes}</g>\n");
    }

    pub(super) fn into_shapes(self) -> String {
        self.body
    }

    pub(super) fn into_document(self, title: &str) -> String {
        let (width, height) = self.size_px;
        let (right, bottom) = point_to_units(self.size_px);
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

    pub(super) fn sub_area<'a>(self, area: &Area<'a>) -> Area<'a> {
        area.clone().shrink(
            point_to_units((self.left, self.top)),
            point_to_units((self.width, self.height)),
        )
    }
}

impl TextFormat {
    pub(super) const TICK: Self = Self {
        font_px: TICK_FONT_PX,
        align: HPos::Center,
        colour: FOREGROUND,
        rotated: false,
        bold: false,
    };
    pub(super) const LABEL: Self = Self { font_px: LABEL_FONT_PX, ..Self::TICK };

    pub(super) fn write(self, area: &Area, lines: &[String], (x, y): (f64, f64)) -> DrawResult {
        // The SVG back end divides sizes by 1.24.
        let size = self.font_px * UNITS_PER_PX * 1.24;
        let weight = if self.bold { FontStyle::Bold } else { FontStyle::Normal };
        let rotation = if self.rotated { FontTransform::Rotate270 } else { FontTransform::None };
        let font = FontDesc::new(FontFamily::SansSerif, size, weight).transform(rotation);
        let style = font.color(&self.colour).pos(Pos::new(self.align, VPos::Center));
        for (index, line) in lines.iter().enumerate() {
            // The back end centres lower-case letters. Digits and capitals are taller, so the text
            // is moved down a little.
            let shift = (index as f64 - (lines.len() - 1) as f64 / 2.0)
                * line_height_px(self.font_px)
                + 0.09 * self.font_px;
            let place = if self.rotated { (x + shift, y) } else { (x, y + shift) };
            let text = line.replace(['\n', '\t'], " ").chars().map(printable).collect::<String>();
            area.draw_text(&text, &style, point_to_units(place))?;
        }
        Ok(())
    }
}

pub(super) fn to_units(px: f64) -> i32 {
    (px * UNITS_PER_PX).round() as i32
}

pub(super) fn point_to_units((x, y): (f64, f64)) -> (i32, i32) {
    (to_units(x), to_units(y))
}

pub(super) fn stroke(colour: impl Color, width_px: f64) -> ShapeStyle {
    colour.stroke_width(to_units(width_px) as u32)
}

pub(super) fn line(area: &Area, points_px: &[(f64, f64)], style: ShapeStyle) -> DrawResult {
    area.draw(&PathElement::new(
        points_px.iter().copied().map(point_to_units).collect::<Vec<_>>(),
        style,
    ))
}
