//! "Did you mean" for names that are not known.

use crate::{InputError, normal_key};

/// The error for a `written` name that is none of the `known` names of a `kind` of thing.
pub fn unknown_name(kind: &str, written: &str, known: &[&str]) -> InputError {
    let remedy = match closest(written, known) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("use one of: {}", known.join(", ")),
    };
    let written: String = written.chars().take(80).collect();
    InputError::new(format!("unknown {kind} `{written}`"), remedy)
}

/// The known name that was most likely meant, if any is near.
///
/// Dotted names are compared by their last part, so that a key in the wrong section is found.
pub fn closest<'a>(written: &str, known: &[&'a str]) -> Option<&'a str> {
    const MIN_SIMILARITY: f64 = 0.8;
    let written: String = normal_key(written).chars().take(80).collect();
    let (section, leaf) = written.rsplit_once('.').unwrap_or(("", &written));
    let similarity = |name: &str| {
        let name = normal_key(name);
        let (known_section, known_leaf) = name.rsplit_once('.').unwrap_or(("", &name));
        strsim::jaro_winkler(leaf, known_leaf) + 0.02 * strsim::jaro(section, known_section)
    };
    // `max_by` keeps the last of equal items, so reversing lets the first known name win a tie.
    known
        .iter()
        .rev()
        .map(|&name| (similarity(name), name))
        .filter(|(similarity, _)| *similarity >= MIN_SIMILARITY)
        .max_by(|(a, _), (b, _)| a.total_cmp(b))
        .map(|(_, name)| name)
}
