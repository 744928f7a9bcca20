//! Wording that notes and errors share.

use aerocell_input::Place;

/// `line 3`, or `lines 3, 4, …`.
pub(crate) fn line_numbers<'a>(places: impl Iterator<Item = &'a Place>) -> String {
    const MAX_SHOWN: usize = 8;
    let lines = places.filter_map(Place::line).take(MAX_SHOWN + 1);
    let mut lines: Vec<_> = lines.map(|line| line.to_string()).collect();
    if let Some(last) = lines.get_mut(MAX_SHOWN) {
        "…".clone_into(last);
    }
    format!("line{} {}", if lines.len() == 1 { "" } else { "s" }, lines.join(", "))
}
