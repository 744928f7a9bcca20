//! Reads one azimuth, tilt or power.

use aerocell_input::{InputError, Result};

use super::header::PowerUnit;
use super::number::{normalised, number, ungrouped_number};
use super::table::is_blank;
use super::{Azimuth, DecimalMark, is_in_word_list};
use crate::math::rounded;
use crate::notes::quoted;

const OMNI: &str = "omni omnidirectional omni-directional omnidirectionnel omnidirectionnelle \
                    omnidireccional isotropic nd non-directional nondirectional rundstrahler 全向";
/// Clockwise from north, 22.5° apart.
const COMPASS_POINTS: &str = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw";
/// From a microwatt to 10 kW, as a network allows.
const POWERS_W: std::ops::RangeInclusive<f64> = 1e-6..=1e4;

/// The values of a field that may hold one for each sector, such as `0/120/240`.
pub(crate) fn split_sectors(field: &str) -> Vec<&str> {
    if is_blank(field) {
        return vec![""];
    }
    const SEPARATORS: &[char] = &['/', ';', '|'];
    // A single comma without a space is a decimal mark.
    let has_commas = field.matches(',').count() > 1 || field.contains(", ");
    let separators = if has_commas && !field.contains(SEPARATORS) { &[','] } else { SEPARATORS };
    field.split(separators).map(str::trim).collect()
}

/// `degrees_per_unit` is 1 unless the header says radians.
pub(crate) fn azimuth(
    text: &str,
    degrees_per_unit: f64,
    file_mark: Option<DecimalMark>,
) -> Result<Azimuth> {
    let word = text.to_lowercase();
    if is_in_word_list(&word, OMNI) {
        return Ok(Azimuth::Omni);
    }
    if let Some(point) = COMPASS_POINTS.split(' ').position(|point| point == word) {
        return Ok(Azimuth::Degrees(22.5 * point as f64));
    }
    let could_be_two = text.split_once(',').is_some_and(|(_, after)| {
        after.parse::<u32>().is_ok_and(|second| (10..=360).contains(&second))
    });
    if could_be_two && file_mark != Some(DecimalMark::Comma) {
        let cause = format!("{} may be one azimuth or two", quoted(text));
        return Err(InputError::new(cause, "write two like 90/270, or add --decimal comma"));
    }
    match degrees(text, degrees_per_unit) {
        Some(degrees @ -360.0..=360.0) => {
            Ok(Azimuth::Degrees(rounded(degrees.rem_euclid(360.0), 3)))
        }
        _ => Err(InputError::new(
            format!("{} is not an azimuth", quoted(text)),
            "write 0 to 360 degrees clockwise from north, or `omni`, or leave it empty",
        )),
    }
}

pub(crate) fn tilt_deg(text: &str, degrees_per_unit: f64) -> Result<f64> {
    match degrees(text, degrees_per_unit) {
        Some(degrees @ -90.0..=90.0) => Ok(rounded(degrees, 3)),
        _ => Err(InputError::new(
            format!("{} is not a tilt", quoted(text)),
            "write -90 to 90 degrees below the horizon, or leave it empty",
        )),
    }
}

/// Whether a power is a bare number, which needs a unit from elsewhere.
pub(crate) fn lacks_unit(text: &str) -> bool {
    text.ends_with(|c: char| c.is_ascii_digit())
}

/// A power in watts. Unless it names its own unit, it is in the column's.
pub(crate) fn power_w(
    text: &str,
    column_unit: Option<PowerUnit>,
    file_mark: Option<DecimalMark>,
) -> Result<f64> {
    let cleaned = normalised(text);
    let digits = cleaned.trim_end_matches(char::is_alphabetic);
    let unit = match &cleaned[digits.len()..] {
        "" => column_unit,
        symbol => PowerUnit::named(&symbol.to_lowercase()),
    };
    let value = number(digits.trim_end(), text, file_mark)?;
    let Some(power_w) = unit.zip(value).map(|(unit, value)| unit.to_watts(value)) else {
        let cause = format!("{} is not a power", quoted(text));
        return Err(InputError::new(cause, "write it like 40 W or 46 dBm"));
    };
    if !POWERS_W.contains(&power_w) {
        let cause = format!("the power {} is not from 1 µW to 10 kW", quoted(text));
        let remedy = "check its unit, and leave an unknown one empty; --off takes a site off";
        return Err(InputError::new(cause, remedy));
    }
    Ok(rounded(power_w, 6))
}

fn degrees(text: &str, degrees_per_unit: f64) -> Option<f64> {
    let text = text.to_lowercase();
    let symbols = ["°t", "°", "º", "˚", "degrees", "deg"];
    match symbols.iter().find_map(|symbol| text.strip_suffix(symbol)) {
        Some(digits) => ungrouped_number(digits),
        None => ungrouped_number(&text).map(|count| count * degrees_per_unit),
    }
}
