//! Numbers with either decimal mark, and lengths.

use std::str::FromStr;

use aerocell_input::{InputError, Result};
use unicode_normalization::UnicodeNormalization;

use crate::notes::quoted;

/// What separates a number from its fraction. The other mark then separates thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

impl FromStr for DecimalMark {
    type Err = &'static str;

    fn from_str(written: &str) -> std::result::Result<Self, Self::Err> {
        match written.to_lowercase().as_str() {
            "point" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err("write `point` or `comma`"),
        }
    }
}

impl DecimalMark {
    /// The mark on which all the unambiguous numbers agree. None if there are none, or they differ.
    pub(crate) fn infer(lengths: impl Iterator<Item = String>) -> Option<Self> {
        let mut marks = lengths.filter_map(|length| {
            let digits = length.trim_end_matches(|c: char| c.is_alphabetic() || c == ' ');
            Self::implied_by(digits).filter(|&mark| grouped_number(digits, mark).is_some())
        });
        let first = marks.next()?;
        marks.all(|mark| mark == first).then_some(first)
    }

    /// The decimal mark of one number. None for a whole number, and for one such as `1,234`, which
    /// fits both.
    fn implied_by(number: &str) -> Option<Self> {
        let (before, after) = number.split_at(number.rfind(['.', ','])?);
        let (last, other) = if after.starts_with('.') {
            (Self::Point, Self::Comma)
        } else {
            (Self::Comma, Self::Point)
        };
        // A mark that occurs twice separates thousands.
        if before.contains(last.symbol()) {
            return Some(other);
        }
        let whole = before.trim_start_matches(['-', '+']);
        let fraction = &after[1..];
        let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let could_be_thousands = fraction.len() == 3 && digits(fraction) && is_leading_group(whole);
        (!could_be_thousands).then_some(last)
    }

    fn symbol(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }
}

/// Parses a number that has no thousands separators, such as an angle, so either mark is decimal.
pub(crate) fn ungrouped_number(text: &str) -> Option<f64> {
    let number = text.parse().or_else(|_| normalised(text).replace(',', ".").parse());
    number.ok().filter(|number: &f64| number.is_finite())
}

/// A length in metres. Unless it names its own unit, it is in units of `unit_m`.
pub(crate) fn length_m(text: &str, unit_m: f64, file_mark: Option<DecimalMark>) -> Result<f64> {
    let cleaned = normalised(text);
    let digits = cleaned.trim_end_matches(|c: char| c.is_alphabetic() || "'′".contains(c));
    let unit_m = match &cleaned[digits.len()..] {
        "" => Some(unit_m),
        symbol => length_unit_m(&symbol.to_lowercase()),
    };
    let count = number(digits.trim_end(), text, file_mark)?;
    let length_m = unit_m.zip(count).map(|(unit_m, count)| unit_m * count);
    length_m.filter(|length_m| length_m.is_finite()).ok_or_else(|| {
        InputError::new(format!("{} is not a length", quoted(text)), "write a number of metres")
    })
}

/// The `digits` of a `field`, which may have thousands separators. None if they are no number.
pub(crate) fn number(
    digits: &str,
    field: &str,
    file_mark: Option<DecimalMark>,
) -> Result<Option<f64>> {
    match DecimalMark::implied_by(digits).or(file_mark) {
        None if digits.contains(',') => {
            let cause = format!("the comma in {} may mark decimals or thousands", quoted(field));
            Err(InputError::new(cause, "add --decimal comma or --decimal point"))
        }
        mark => Ok(grouped_number(digits, mark.unwrap_or(DecimalMark::Point))),
    }
}

pub(crate) fn length_unit_m(word: &str) -> Option<f64> {
    match word {
        "m" | "м" | "米" | "metre" | "metres" | "meter" | "meters" | "metros" | "metri" => {
            Some(1.0)
        }
        "km" => Some(1e3),
        "cm" => Some(1e-2),
        "mm" => Some(1e-3),
        // A header's `(')` becomes the word `prime`.
        "ft" | "feet" | "foot" | "pies" | "pieds" | "piedi" | "fuß" | "fuss" | "英尺" | "'"
        | "′" | "prime" => Some(0.3048),
        _ => None,
    }
}

/// Parses a number that may have separators between groups of three digits, such as `1 250,5`.
fn grouped_number(text: &str, mark: DecimalMark) -> Option<f64> {
    let (whole, fraction) = text.split_once(mark.symbol()).unwrap_or((text, ""));
    let groups: Vec<_> = whole.split(['.', ',', ' ', '\'', '’']).collect();
    let (first, later) = groups.split_first()?;
    let is_grouped = is_leading_group(first.trim_start_matches(['-', '+']))
        && later.iter().all(|group| group.len() == 3);
    let point = if fraction.is_empty() { "" } else { "." };
    let joined = format!("{}{point}{fraction}", groups.concat());
    joined.parse().ok().filter(|_| later.is_empty() || is_grouped)
}

/// Whether these digits could stand before the first thousands separator.
fn is_leading_group(digits: &str) -> bool {
    (1..=3).contains(&digits.len())
        && !digits.starts_with('0')
        && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// Without full-width digits, typographic dashes, and the apostrophe that marks text in Excel.
pub(crate) fn normalised(text: &str) -> String {
    let dash = |c| if matches!(c, '\u{2010}'..='\u{2015}' | '\u{2212}') { '-' } else { c };
    match text.trim().trim_start_matches('\'') {
        text if text.is_ascii() => text.to_owned(),
        text => text.nfkc().map(dash).collect(),
    }
}
