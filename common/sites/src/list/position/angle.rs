//! Latitudes and longitudes as people write them.

use aerocell_input::{InputError, Result};

use crate::list::header::Notation;
use crate::list::is_in_word_list;
use crate::list::number::{normalised, ungrouped_number};
use crate::list::table::is_blank;
use crate::notes::quoted;

/// The index of the longitude or x in a position. An `axis` is this or [`NORTH`].
pub(crate) const EAST: usize = 0;
/// The index of the latitude or y.
pub(crate) const NORTH: usize = 1;

/// What Russian, Chinese and Japanese write for a compass letter.
const HEMISPHERE_SIGNS: [(&str, &str); 12] = [
    ("С.Ш.", "N"),
    ("Ю.Ш.", "S"),
    ("В.Д.", "E"),
    ("З.Д.", "W"),
    ("北纬", "N"),
    ("南纬", "S"),
    ("东经", "E"),
    ("西经", "W"),
    ("北緯", "N"),
    ("南緯", "S"),
    ("東経", "E"),
    ("西経", "W"),
];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Angle {
    pub(crate) degrees: f64,
    /// [`EAST`] or [`NORTH`], if a compass letter tells.
    pub(crate) axis: Option<usize>,
}

impl Angle {
    /// Reads `-37.81`, `37,81° S`, `S 37 48.6`, `37°48'36"S`, `37:48:36S`, `37S48'36"`, `374836S`
    /// and the like.
    pub(crate) fn read(text: &str) -> Result<Self> {
        if let Some(degrees) = ungrouped_number(text) {
            return Ok(Self { degrees, axis: None });
        }
        let signs = ['°', 'º', '˚', '\'', '′', '’', '´', '"', '″', '”', ':', '度', '分', '秒'];
        let spaced = normalised(&text.replace(signs, " ")).to_uppercase();
        let spaced =
            HEMISPHERE_SIGNS.iter().fold(spaced, |it, (sign, letter)| it.replace(sign, letter));
        let (number, letters) = split_off_letter(&spaced).ok_or_else(|| not_an_angle(text))?;
        let (axis, letter_sign) = match letters {
            "" => (None, 1.0),
            "N" => (Some(NORTH), 1.0),
            "S" => (Some(NORTH), -1.0),
            "E" => (Some(EAST), 1.0),
            "W" => (Some(EAST), -1.0),
            "O" if sexagesimal(&number).is_some() => {
                let cause = format!("the O in {} may be Ost (east) or Ouest (west)", quoted(text));
                return Err(InputError::new(cause, "write E or W"));
            }
            _ => return Err(not_an_angle(text)),
        };
        let number = number.trim();
        // Accounting programs put the minus last.
        let (sign, number) = match number.strip_prefix('-').or(number.strip_suffix('-')) {
            Some(_) if axis.is_some() && letter_sign > 0.0 => {
                let cause = format!("the minus in {} contradicts its letter", quoted(text));
                return Err(InputError::new(cause, "keep one of them"));
            }
            Some(rest) => (-1.0, rest),
            None => (letter_sign, number),
        };
        let unpacked = axis.and_then(|_| unpack(number));
        let degrees = sexagesimal(unpacked.as_deref().unwrap_or(number));
        let degrees = degrees.ok_or_else(|| not_an_angle(text))?;
        Ok(Self { degrees: sign * degrees, axis })
    }

    /// The same, with a plain number in the notation that its header states.
    pub(crate) fn read_in(notation: Notation, text: &str) -> Result<Self> {
        let Some(number) = ungrouped_number(text) else { return Self::read(text) };
        let packed = match notation {
            Notation::Degrees => return Ok(Self { degrees: number, axis: None }),
            Notation::Radians => return Ok(Self { degrees: number.to_degrees(), axis: None }),
            Notation::PackedSeconds(scale) => format!("{:012.4}", number.abs() * scale),
            Notation::PackedMinutes => format!("{:012.6}", number.abs()),
        };
        let degrees = unpack(&packed).and_then(|parts| sexagesimal(&parts));
        Ok(Self {
            degrees: degrees.ok_or_else(|| not_an_angle(text))?.copysign(number),
            axis: None,
        })
    }
}

/// The numbers and the compass letter, which stands before them, after them, or in place of the
/// degree sign. None if there are several letters, or one anywhere else.
fn split_off_letter(angle: &str) -> Option<(String, &str)> {
    let Some(at) = angle.find(['N', 'S', 'E', 'W', 'O']) else {
        return Some((angle.to_owned(), ""));
    };
    let (before, after) = (&angle[..at], &angle[at + 1..]);
    let follows_degrees = before.trim().bytes().all(|byte| byte.is_ascii_digit());
    (follows_degrees || after.is_empty()).then(|| (format!("{before} {after}"), &angle[at..=at]))
}

/// Separates the parts of `DDMM` or `DDMMSS`, as aviation and GPS receivers write them.
fn unpack(number: &str) -> Option<String> {
    // Some registers write the letter after the degrees, and then `MMSS` and its hundredths.
    if let Some((degrees, rest)) = number.split_once(' ') {
        let is_packed =
            matches!(rest.len(), 4 | 6) && rest.bytes().all(|byte| byte.is_ascii_digit());
        return is_packed
            .then(|| format!("{degrees} {} {}.{}0", &rest[..2], &rest[2..4], &rest[4..]));
    }
    let digits = number.bytes().take_while(u8::is_ascii_digit).count();
    let degree_digits = if digits % 2 == 0 { 2 } else { 3 };
    let (degrees, rest) = number.split_at_checked(degree_digits)?;
    match digits {
        4 | 5 => Some(format!("{degrees} {rest}")),
        6 | 7 => Some(format!("{degrees} {} {}", &rest[..2], &rest[2..])),
        _ => None,
    }
}

/// The letter of a hemisphere, which may be spelt out. `O` is east in German and west in French.
pub(crate) fn compass_letter(text: &str) -> Option<char> {
    const WORDS: [(char, &str); 5] = [
        ('N', "n north nord norte noord"),
        ('S', "s south sud süd sur sul zuid"),
        ('E', "e east est este ost oost leste"),
        ('W', "w west ouest oeste ovest"),
        ('O', "o"),
    ];
    let word = text.to_lowercase();
    WORDS.iter().find(|(_, words)| is_in_word_list(&word, words)).map(|&(letter, _)| letter)
}

/// One angle from the fields of its degrees, and of any minutes, seconds and hemisphere.
pub(crate) fn join_angle_parts<'a>(parts: impl Iterator<Item = &'a str>) -> Result<String> {
    let mut joined = String::new();
    let mut has_gap = false;
    let mut is_negative = false;
    for part in parts {
        if is_blank(part) {
            has_gap = true;
        } else if let Some(letter) = compass_letter(part) {
            joined.push(letter);
        } else if has_gap {
            let cause = "an angle has seconds, but no minutes";
            return Err(InputError::new(cause, "fill them in, with 0 if there are none"));
        } else {
            // Within a degree of the equator, the minus can only stand before the minutes.
            let part = ungrouped_number(part).map_or_else(|| normalised(part), |it| it.to_string());
            is_negative |= part.starts_with('-') || part.ends_with('-');
            joined = format!("{joined}{} ", part.trim_matches('-'));
        }
    }
    Ok(format!("{}{}", if is_negative { "-" } else { "" }, joined.trim_end()))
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
