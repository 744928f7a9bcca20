//! Latitudes and longitudes as people write them, alone or two to a field.

use aerocell_input::{InputError, Result};

use super::number::{normalised, ungrouped_number};
use super::quoted;

/// The index of the longitude or x in a position. An `axis` is this or [`NORTH`].
pub(super) const EAST: usize = 0;
/// The index of the latitude or y.
pub(super) const NORTH: usize = 1;

#[derive(Clone, Copy, Debug)]
pub(super) struct Angle {
    pub(super) degrees: f64,
    /// [`EAST`] or [`NORTH`], if a compass letter tells.
    pub(super) axis: Option<usize>,
}

impl Angle {
    /// Reads `-37.81`, `37,81° S`, `S 37 48.6`, `37°48'36"S`, `37:48:36S` and the like.
    pub(super) fn read(text: &str) -> Result<Self> {
        if let Some(degrees) = ungrouped_number(text) {
            return Ok(Self { degrees, axis: None });
        }
        let signs = ['°', 'º', '˚', '\'', '′', '’', '´', '"', '″', '”', ':', '度', '分', '秒'];
        let spaced = normalised(&text.replace(signs, " ")).to_uppercase();
        let number = spaced.trim_matches(['N', 'S', 'E', 'W', 'O']);
        let letters = spaced.replacen(number, "", 1);
        let (axis, letter_sign) = match letters.as_str() {
            "" => (None, 1.0),
            "N" => (Some(NORTH), 1.0),
            "S" => (Some(NORTH), -1.0),
            "E" => (Some(EAST), 1.0),
            "W" => (Some(EAST), -1.0),
            "O" if sexagesimal(number.trim()).is_some() => {
                let cause = format!("the O in {} may be Ost (east) or Ouest (west)", quoted(text));
                return Err(InputError::new(cause, "write E or W"));
            }
            _ => return Err(not_an_angle(text)),
        };
        let number = number.trim();
        let (sign, number) = match number.strip_prefix('-') {
            Some(_) if axis.is_some() && letter_sign > 0.0 => {
                let cause = format!("the minus in {} contradicts its letter", quoted(text));
                return Err(InputError::new(cause, "keep one of them"));
            }
            Some(rest) => (-1.0, rest),
            None => (letter_sign, number),
        };
        let degrees = sexagesimal(number).ok_or_else(|| not_an_angle(text))?;
        Ok(Self { degrees: sign * degrees, axis })
    }
}

fn not_an_angle(text: &str) -> InputError {
    let remedy = if text.matches('.').count() > 1 && !text.contains([',', ' ']) {
        "a spreadsheet has taken its decimals for thousands: import the column as text"
    } else {
        "write it like 48.853 or 48°51'10.8\"N"
    };
    InputError::new(format!("{} is not a coordinate", quoted(text)), remedy)
}

/// Degrees, then perhaps minutes and seconds. Only the last may have a fraction.
fn sexagesimal(text: &str) -> Option<f64> {
    let parts = text.split([' ', '-']).filter(|part| !part.is_empty()).map(ungrouped_number);
    let parts: Vec<f64> = parts.collect::<Option<_>>()?;
    let (_, leading) = parts.split_last()?;
    let is_valid = parts.len() <= 3
        && leading.iter().all(|part| part.fract() == 0.0)
        && parts[1..].iter().all(|part| (0.0..=60.0).contains(part));
    is_valid.then(|| {
        parts.iter().zip([1.0, 60.0, 3600.0]).map(|(part, per_degree)| part / per_degree).sum()
    })
}

/// Two coordinates that share a field, in the order written.
pub(super) struct CoordinatePair {
    pub(super) halves: [String; 2],
    /// Whether it is a point in well-known text (WKT), which has x first.
    pub(super) is_wkt: bool,
    /// The EPSG code of PostGIS's `SRID=4326;POINT(…)`.
    pub(super) srid: Option<u32>,
}

impl CoordinatePair {
    /// Splits `48.85, 2.35`, `(48,85; 2,35)`, `48°51'N 2°21'E` or `POINT (2.35 48.85)`.
    pub(super) fn split(text: &str) -> Option<Self> {
        let text = text.trim().to_uppercase();
        let (srid, text) = match text.strip_prefix("SRID=").and_then(|rest| rest.split_once(';')) {
            Some((code, rest)) => (Some(code.parse().ok()?), rest),
            None => (None, text.as_str()),
        };
        let wkt = text.trim_start_matches("MULTI").strip_prefix("POINT");
        let inside = wkt.map_or(text, |rest| rest.trim_start_matches([' ', 'Z', 'M']));
        let inside = inside.trim_matches(['(', ')', '[', ']', ' ']);
        let words: Vec<_> = inside.split_whitespace().collect();
        let split_by = |mark: &str| {
            let (first, second) = inside.split_once(mark)?;
            (!second.contains(mark)).then(|| [first, second].map(|half| half.trim().to_owned()))
        };
        let halves = if wkt.is_some() {
            let is_one_point = (2..=4).contains(&words.len()) && !inside.contains(',');
            is_one_point.then(|| [words[0].to_owned(), words[1].to_owned()])?
        } else if let Some(halves) = [";", "/", ", "].into_iter().find_map(split_by) {
            halves
        } else if !words.is_empty() && words.len() % 2 == 0 {
            let (first, second) = words.split_at(words.len() / 2);
            [first.join(" "), second.join(" ")]
        } else {
            split_by(",")?
        };
        Some(Self { halves, is_wkt: wkt.is_some(), srid })
    }

    /// Whether it can hardly be anything but a position. `3/4` and `48,85` also split in two, but
    /// their halves have no fraction or degree sign.
    pub(super) fn is_clearly_position(&self) -> bool {
        let is_fractional_angle =
            |half: &String| half.contains(['.', ',', '°']) && Angle::read(half).is_ok();
        self.is_wkt || self.halves.iter().all(is_fractional_angle)
    }
}
