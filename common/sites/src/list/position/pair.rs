//! Two coordinates in one field.

use super::angle::{Angle, EAST, NORTH};
use crate::list::header::Heading;

/// Two coordinates that share a field.
pub(crate) struct CoordinatePair {
    /// In the order written, unless `is_east_first`.
    pub(crate) halves: [String; 2],
    /// Whether the field itself settles the order, as well-known text (WKT) and named values do.
    pub(crate) is_east_first: bool,
    /// Whether an altitude follows the two.
    pub(crate) has_third: bool,
}

impl CoordinatePair {
    /// Splits `48.85, 2.35`, `(48,85; 2,35)`, `48°51'N 2°21'E`, `2.35,48.85,0`, `POINT (2.35 48.85)`
    /// or `{'lon': 2.35, 'lat': 48.85}`.
    pub(crate) fn split(text: &str) -> Option<Self> {
        // A longer field is a shape or a description.
        const MAX_BYTES: usize = 400;
        if text.len() > MAX_BYTES {
            return None;
        }
        // Some portals put an address on the lines above the position.
        let text = text.rsplit_once("\n(").map_or(text, |(_, position)| position);
        let upper = text.trim().to_uppercase();
        let upper =
            upper.strip_prefix("SRID=").map_or(Some(&*upper), |it| Some(it.split_once(';')?.1))?;
        if let Some(rest) = upper.trim_start_matches("MULTI").strip_prefix("POINT") {
            return Self::of_wkt(rest.trim_start_matches([' ', 'Z', 'M']));
        }
        Self::of_named_values(text).or_else(|| Self::of_numbers(without_brackets(upper)))
    }

    fn of_wkt(numbers: &str) -> Option<Self> {
        let words: Vec<_> = without_brackets(numbers).split_whitespace().collect();
        let is_one_point = (2..=4).contains(&words.len()) && !numbers.contains(',');
        is_one_point.then(|| Self::east_first(words[0], words[1]))
    }

    /// A dictionary as Python or JSON prints it, a GeoJSON point, or `lat=48.85 lon=2.35`.
    fn of_named_values(text: &str) -> Option<Self> {
        if !text.contains([':', '=']) {
            return None;
        }
        let words = text.split(|c: char| c.is_whitespace() || "{}[]()'\":=,;&".contains(c));
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        let after = |is_key: &dyn Fn(&str) -> bool| {
            words.iter().position(|word| is_key(word)).map(|key| &words[key + 1..])
        };
        if words.contains(&"Point") {
            let [east, north] = after(&|word| word == "coordinates")?.first_chunk()?;
            return Some(Self::east_first(east, north));
        }
        let [east, north] = [EAST, NORTH].map(|axis| {
            let is_key = |word: &str| {
                let key = Heading::new(word);
                key.angle_rank(axis) == Some(0) || key.grid_rank(axis) == Some(0)
            };
            after(&is_key)?.first().filter(|value| Angle::read(value).is_ok())
        });
        Some(Self::east_first(east?, north?))
    }

    fn of_numbers(text: &str) -> Option<Self> {
        let pair = |halves: [&str; 2], has_third| {
            let halves = halves.map(|half| half.trim().to_owned());
            Some(Self { halves, is_east_first: false, has_third })
        };
        let numbers: Vec<_> =
            text.split([',', ';', '/', ' ']).filter(|it| !it.is_empty()).collect();
        if let [first, second, third] = numbers[..]
            && [first, second].iter().all(|it| it.contains('.'))
            && [first, second, third].iter().all(|it| it.parse::<f64>().is_ok())
        {
            return pair([first, second], true);
        }
        let split_by =
            |mark: &str| text.split_once(mark).filter(|(_, second)| !second.contains(mark));
        let words: Vec<_> = text.split_whitespace().collect();
        if let Some(halves) = [";", "/", ", "].into_iter().find_map(split_by) {
            pair(halves.into(), false)
        } else if !words.is_empty() && words.len() % 2 == 0 {
            let (first, second) = words.split_at(words.len() / 2);
            pair([&first.join(" "), &second.join(" ")], false)
        } else {
            pair(split_by(",")?.into(), false)
        }
    }

    fn east_first(east: &str, north: &str) -> Self {
        Self { halves: [east, north].map(str::to_owned), is_east_first: true, has_third: false }
    }

    /// Whether it can hardly be anything but a position. `3/4` and `48,85` also split in two, but
    /// their halves have no fraction, degree sign or compass letter.
    pub(crate) fn is_clearly_position(&self) -> bool {
        let is_clear = |half: &String| {
            Angle::read(half).is_ok_and(|it| it.axis.is_some() || half.contains(['.', ',', '°']))
        };
        self.is_east_first || self.halves.iter().all(is_clear)
    }
}

fn without_brackets(text: &str) -> &str {
    text.trim_matches(['(', ')', '[', ']', ' '])
}
