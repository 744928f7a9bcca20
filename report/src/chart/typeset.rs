//! Fits text into a width without reading any font.

/// The fonts of all figures.
pub(crate) const FONT_FAMILY: &str = "Helvetica,Arial,sans-serif";

/// A little more than the width of text in [`FONT_FAMILY`], since viewers' fonts differ.
pub(crate) fn text_width_px(text: &str, font_px: f64) -> f64 {
    let ems = |character: char| match character {
        ' ' | 'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | ';' | '\'' | '|' => 0.3,
        'f' | 't' | 'r' | '(' | ')' | '[' | ']' | '-' | '/' | '·' | '!' => 0.39,
        'm' | 'M' | 'W' | '@' | '%' | '…' => 1.0,
        'A'..='Z' | 'w' | '&' | '+' | '=' | '<' | '>' | '−' | '×' | '#' => 0.78,
        '⁰'..='⁻' | '¹' | '²' | '³' => 0.45,
        // Mostly East Asian scripts and symbols.
        '\u{1100}'.. => 1.25,
        // Greek, Cyrillic and other alphabets.
        '\u{370}'.. => 0.75,
        _ => 0.61,
    };
    text.chars().map(ems).sum::<f64>() * font_px
}

/// The distance between lines.
pub(super) fn line_height_px(font_px: f64) -> f64 {
    font_px * 1.25
}

pub(super) fn max_text_width_px<'a>(
    texts: impl IntoIterator<Item = &'a String>,
    font_px: f64,
) -> f64 {
    texts.into_iter().map(|text| text_width_px(text, font_px)).fold(0.0, f64::max)
}

/// Breaks text into lines, at spaces or hyphens where it can. What does not fit is cut from the
/// middle of the last line, since names often differ only at their ends.
pub(super) fn wrap(text: &str, font_px: f64, width_px: f64, max_lines: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut rest = text.trim();
    while text_width_px(rest, font_px) > width_px && lines.len() + 1 < max_lines {
        let head = &rest[..fitting_bytes(rest.chars(), font_px, width_px)];
        // A comma-separated list breaks between its items, if many lines are allowed.
        let after_item = head.rfind(", ").filter(|_| max_lines > 4).map(|comma| comma + 1);
        let end = after_item.unwrap_or(if rest[head.len()..].starts_with(' ') {
            head.len()
        } else {
            head.rfind([' ', '-']).map_or(head.len(), |offset| offset + 1)
        });
        lines.push(rest[..end].trim_end().to_owned());
        rest = rest[end..].trim_start();
    }
    if text_width_px(rest, font_px) > width_px {
        let half_px = (width_px - font_px) / 2.0;
        let head = &rest[..fitting_bytes(rest.chars(), font_px, half_px)];
        let tail = &rest[rest.len() - fitting_bytes(rest.chars().rev(), font_px, half_px)..];
        lines.push(format!("{head}…{tail}"));
    } else if !rest.is_empty() {
        lines.push(rest.to_owned());
    }
    lines
}

/// The length in bytes of as many of the characters as fit into a width.
fn fitting_bytes(characters: impl Iterator<Item = char>, font_px: f64, mut width_px: f64) -> usize {
    let fits = |character: &char| {
        width_px -= text_width_px(character.encode_utf8(&mut [0; 4]), font_px);
        width_px >= 0.0
    };
    characters.take_while(fits).map(char::len_utf8).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapped_text_fits_and_keeps_both_ends() {
        assert_eq!(wrap("dense urban core", 10.0, 70.0, 3), ["dense urban", "core"]);
        assert_eq!(wrap("a = 1, b = 20 m", 10.0, 60.0, 8), ["a = 1,", "b = 20 m"]);
        for text in ["é".repeat(500), "基站 ".repeat(90), "W-".repeat(70)] {
            let lines = wrap(&format!("A{text}Z"), 12.0, 100.0, 2);
            assert!(lines.len() == 2 && max_text_width_px(&lines, 12.0) <= 100.0, "{lines:?}");
            assert!(lines[0].starts_with('A') && lines[1].ends_with('Z'), "{lines:?}");
        }
    }
}
