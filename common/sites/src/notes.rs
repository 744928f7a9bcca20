//! Wording that notes and errors share.

use aerocell_input::{Numbering, Place};

const MAX_SHOWN_PLACES: usize = 8;

/// What an import tells the user.
#[derive(Default)]
pub(crate) struct Remarks {
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
    /// What was taken from each list. These come after all other notes, where they are seen.
    pub(crate) closing_notes: Vec<String>,
}

/// Counts rows, and remembers where the first few are.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) count: usize,
    first_places: Vec<Place>,
}

impl Tally {
    pub(crate) fn add(&mut self, place: &Place) {
        self.count += 1;
        if self.first_places.len() <= MAX_SHOWN_PLACES {
            self.first_places.push(place.clone());
        }
    }

    pub(crate) fn lines(&self) -> String {
        line_numbers(self.first_places.iter())
    }
}

/// `line 3`, or `lines 3, 4, …`; likewise for rows and features.
pub(crate) fn line_numbers<'a>(places: impl Iterator<Item = &'a Place>) -> String {
    let numbers: Vec<_> = places.filter_map(Place::number).take(MAX_SHOWN_PLACES + 1).collect();
    let noun = numbers.first().map_or(Numbering::Line, |&(noun, _)| noun);
    let plural = if numbers.len() == 1 { "" } else { "s" };
    let numbers = numbers.iter().map(|(_, number)| number.to_string());
    format!("{noun}{plural} {}", listed(numbers, MAX_SHOWN_PLACES))
}

/// The first `limit` items between commas, and `…` if there are more.
pub(crate) fn listed(items: impl Iterator<Item = String>, limit: usize) -> String {
    let mut items: Vec<_> = items.take(limit + 1).collect();
    if let Some(last) = items.get_mut(limit) {
        "…".clone_into(last);
    }
    items.join(", ")
}

/// A user's text as an error shows it.
pub(crate) fn quoted(text: &str) -> String {
    format!("`{}`", printable(text))
}

/// The start of a user's text, without the control characters that a terminal would obey.
pub(crate) fn printable(text: &str) -> String {
    let is_shown = |c: &char| !c.is_control() || c.is_whitespace();
    let shown = text.chars().filter(is_shown).take(60);
    shown.map(|c| if c.is_control() { ' ' } else { c }).collect()
}
