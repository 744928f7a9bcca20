//! Advice for a value or a key in another unit than the setting's.

struct Unit {
    /// How the key of a setting in this unit ends.
    key_suffix: &'static str,
    /// How people write it after a number.
    symbol: &'static str,
    quantity: Quantity,
    scale: Scale,
}

impl Unit {
    const fn new(
        key_suffix: &'static str,
        symbol: &'static str,
        quantity: Quantity,
        scale: Scale,
    ) -> Self {
        Self { key_suffix, symbol, quantity, scale }
    }
}

#[derive(PartialEq)]
enum Quantity {
    Frequency,
    Length,
    Power,
    PowerDensity,
    Gain,
}

/// How a unit relates to its quantity's base unit, such as the watt.
enum Scale {
    /// The unit is this many base units.
    Linear(f64),
    /// The unit is decibels over this many base units.
    Decibels(f64),
}

const DENSITY_SUFFIX: &str = "_dbm_per_hz";

const UNITS: &[Unit] = &[
    // The densities come first, since their keys also end as a frequency's do.
    Unit::new(DENSITY_SUFFIX, "dBm/Hz", Quantity::PowerDensity, Scale::Decibels(1e-3)),
    Unit::new("_dbm_per_khz", "dBm/kHz", Quantity::PowerDensity, Scale::Decibels(1e-6)),
    Unit::new("_dbm_per_mhz", "dBm/MHz", Quantity::PowerDensity, Scale::Decibels(1e-9)),
    Unit::new("_dbw_per_hz", "dBW/Hz", Quantity::PowerDensity, Scale::Decibels(1.0)),
    Unit::new("_w_per_hz", "W/Hz", Quantity::PowerDensity, Scale::Linear(1.0)),
    Unit::new("_hz", "Hz", Quantity::Frequency, Scale::Linear(1.0)),
    Unit::new("_khz", "kHz", Quantity::Frequency, Scale::Linear(1e3)),
    Unit::new("_mhz", "MHz", Quantity::Frequency, Scale::Linear(1e6)),
    Unit::new("_ghz", "GHz", Quantity::Frequency, Scale::Linear(1e9)),
    Unit::new("_m", "m", Quantity::Length, Scale::Linear(1.0)),
    Unit::new("_km", "km", Quantity::Length, Scale::Linear(1e3)),
    Unit::new("_ft", "ft", Quantity::Length, Scale::Linear(0.3048)),
    Unit::new("_w", "W", Quantity::Power, Scale::Linear(1.0)),
    Unit::new("_mw", "mW", Quantity::Power, Scale::Linear(1e-3)),
    Unit::new("_kw", "kW", Quantity::Power, Scale::Linear(1e3)),
    Unit::new("_dbm", "dBm", Quantity::Power, Scale::Decibels(1e-3)),
    Unit::new("_dbw", "dBW", Quantity::Power, Scale::Decibels(1.0)),
    Unit::new("_db", "dB", Quantity::Gain, Scale::Linear(1.0)),
];

/// For a `written` value such as `46 dBm` or `50%`, what to write for `key`. None if it has no
/// unit.
pub(crate) fn advice_for_value(key: &str, written: &str) -> Option<String> {
    let digits = written.trim_end_matches(|c: char| c.is_alphabetic() || "/%".contains(c));
    let symbol = &written[digits.len()..];
    let number: f64 = digits.trim().replace('\u{2212}', "-").parse().ok()?;
    if symbol == "%" {
        return Some(format!("write a share, not a percentage: {}", five_digits(number / 100.0)));
    }
    let from = UNITS.iter().find(|unit| unit.symbol.eq_ignore_ascii_case(symbol))?;
    let Some((stem, to)) = split_unit_suffix(key) else {
        return Some("write the number alone, in the unit that the key names".to_owned());
    };
    if let Some(number) = convert(number, from, to) {
        return Some(format!("write the number alone, in {}: {}", to.symbol, five_digits(number)));
    }
    // The number alone would be read as another quantity. Only the noise has a key for both.
    let for_sibling = |suffix| {
        let sibling = format!("{stem}{suffix}");
        let number = convert(number, from, split_unit_suffix(&sibling)?.1)?;
        Some(format!("write {sibling} = {} in its place", five_digits(number)))
    };
    let siblings = if stem.ends_with("noise") { &["_dbm", DENSITY_SUFFIX][..] } else { &[] };
    let advice = siblings.iter().find_map(for_sibling);
    let advice = advice.unwrap_or_else(|| format!("give a value in {}", to.symbol));
    Some(format!("{} cannot be turned into {}: {advice}", written.trim(), to.symbol))
}

/// For an unknown key such as `power.total_dbm`, the known one in another unit and its value.
pub(crate) fn advice_for_key(key: &str, value: Option<f64>, known: &[&str]) -> Option<String> {
    let (stem, from) = split_unit_suffix(key)?;
    known.iter().find_map(|known| {
        let (known_stem, to) = split_unit_suffix(known)?;
        let same_stem = known_stem == stem || known_stem.ends_with(&format!(".{stem}"));
        if !same_stem || to.quantity != from.quantity {
            return None;
        }
        Some(match value.and_then(|n| convert(n, from, to)) {
            Some(number) => {
                format!("the unit is {}: write {known} = {}", to.symbol, five_digits(number))
            }
            None => format!("the unit is {}: use `{known}`, and convert the value", to.symbol),
        })
    })
}

fn split_unit_suffix(key: &str) -> Option<(&str, &'static Unit)> {
    UNITS.iter().find_map(|unit| Some((key.strip_suffix(unit.key_suffix)?, unit)))
}

fn convert(number: f64, from: &Unit, to: &Unit) -> Option<f64> {
    let base = match from.scale {
        Scale::Linear(factor) => number * factor,
        Scale::Decibels(reference) => reference * libm::exp10(number / 10.0),
    };
    let converted = match to.scale {
        Scale::Linear(factor) => base / factor,
        Scale::Decibels(reference) => 10.0 * libm::log10(base / reference),
    };
    (from.quantity == to.quantity && converted.is_finite()).then_some(converted)
}

/// Rounds to five significant digits.
fn five_digits(number: f64) -> f64 {
    format!("{number:.4e}").parse().unwrap_or(number)
}
