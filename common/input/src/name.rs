//! Normalises keys, and the names that users give to sites, UAVs and users.

use unicode_normalization::UnicodeNormalization;

/// The form in which keys are compared: trimmed, in lower case, and with `_` for `-` and spaces.
pub fn normal_key(key: &str) -> String {
    key.trim().to_lowercase().replace(['-', ' ', '\u{a0}'], "_")
}

/// Whether two dotted keys are the same, or one names a table that holds the other.
pub fn keys_overlap(a: &str, b: &str) -> bool {
    a.split('.').zip(b.split('.')).all(|(a, b)| a == b)
}

/// The form in which typed names are compared: in lower case, and without spaces of any kind.
pub fn name_key(name: &str) -> String {
    let is_visible = |&c: &char| !c.is_whitespace() && !is_zero_width(c);
    name.nfkc().filter(is_visible).flat_map(char::to_lowercase).collect()
}

/// Whether it is one of the invisible characters that copied text brings along.
pub(crate) fn is_zero_width(c: char) -> bool {
    matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// A name on one line, without padding or ANSI colour codes, and with accents composed (NFC), as
/// most systems store them. None if nothing is left.
pub fn tidy_name(written: &str) -> Option<String> {
    let mut parts = written.split("\u{1b}[");
    let first = parts.next().unwrap_or_default();
    let uncoloured = parts.map(|part| {
        part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';')
            .strip_prefix('m')
            .unwrap_or(part)
    });
    let letters = std::iter::once(first).chain(uncoloured).flat_map(str::chars);
    let name: String = letters.map(|c| if c.is_control() { ' ' } else { c }).nfc().collect();
    Some(name.trim().to_owned()).filter(|name| !name.is_empty())
}
