//! Explains syntax errors.
//!
//! A parser reports only an unexpected character. The text around it is compared with common
//! mistakes, such as a decimal comma, and the first match replaces the parser's message.

use crate::{InputError, Text, normal_key, units};

/// The likely mistake behind a syntax error.
struct Diagnosis {
    cause: String,
    remedy: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Syntax {
    Toml,
    Json,
}

impl Text {
    /// The error for a parser's `message` about the byte at `offset`.
    pub(crate) fn syntax_error(&self, syntax: Syntax, offset: usize, message: &str) -> InputError {
        let offset = self.content().floor_char_boundary(offset);
        let line = self.line_at(offset);
        let excerpt = excerpt(line, offset - self.line_start(offset));
        let (language, diagnosis) = match syntax {
            Syntax::Toml if self.is_json() => (
                "TOML",
                diagnosis("this is JSON", "start from `aerocell init`, which prints a study"),
            ),
            Syntax::Toml => ("TOML", diagnose_toml_line(line.trim())),
            Syntax::Json => ("JSON", self.diagnose_json(offset)),
        };
        let Diagnosis { cause, remedy } = diagnosis.unwrap_or_else(|| {
            let remedy = "check the brackets, quotes and commas there, and that the file is not \
                          cut short";
            Diagnosis { cause: message.to_owned(), remedy: remedy.to_owned() }
        });
        let error =
            InputError::new(format!("not valid {language}: {cause}, in `{excerpt}`"), remedy);
        error.at(&self.place_at(offset))
    }

    /// Refuses a file with too many values before it is parsed, since its tree would take many
    /// times its size in memory.
    pub(crate) fn check_value_count(&self, limit: usize) -> Result<(), InputError> {
        let count = self.value_count();
        if count > limit {
            let cause = format!("holds about {count} values, over the limit of {limit}");
            return Err(InputError::new(cause, "keep only the part that you need").at(self.place()));
        }
        Ok(())
    }

    /// About how many values it holds, by its punctuation.
    pub fn value_count(&self) -> usize {
        self.content().bytes().filter(|byte| b",=[{".contains(byte)).count()
    }

    fn diagnose_json(&self, offset: usize) -> Option<Diagnosis> {
        let content = self.content();
        let (before, after) = content.split_at(offset);
        if !self.is_json() && !before.contains(['{', '[']) {
            return diagnosis(
                "there is text before the first `{`",
                "remove it, or start it with //",
            );
        }
        let count = |marks: [char; 2]| content.matches(marks).count();
        if count(['{', '[']) > count(['}', ']']) && !content.trim_end().ends_with("\n}") {
            return diagnosis(
                "it ends with brackets open, as if cut short",
                "save or copy it again",
            );
        }
        // Cut out the value around the error, and the key before it.
        let mut start = before.rfind([':', ',', '[', '\n']).map_or(0, |at| at + 1);
        // Outside a list, a comma between digits is part of the value.
        let before_number =
            before.trim_end_matches(|c: char| c.is_ascii_digit() || ",.- ".contains(c));
        if before_number.ends_with(':') {
            start = before_number.len();
        }
        let end = after.find([',', ']', '}', '\n', '"']).map_or(content.len(), |at| offset + at);
        let key = before[..start].trim_end_matches([':', '"', ' ']).rsplit('"').next()?;
        diagnose_value(key, content[start..end].trim())
    }
}

/// The part of a line around a column; a JSON file may be one long line.
fn excerpt(line: &str, column: usize) -> String {
    let start = line.floor_char_boundary(column.saturating_sub(50));
    let shown = |c: char| if c.is_control() { ' ' } else { c };
    line[start..].trim().chars().take(80).map(shown).collect()
}

fn diagnosis(cause: &str, remedy: &str) -> Option<Diagnosis> {
    Some(Diagnosis { cause: cause.to_owned(), remedy: remedy.to_owned() })
}

fn diagnose_toml_line(line: &str) -> Option<Diagnosis> {
    if line.starts_with(';') || line.contains(" //") || line.starts_with("//") {
        return diagnosis("a comment has the wrong mark", "start comments with #");
    }
    let Some((key, value)) = line.split_once('=') else {
        return match line.split_once(':') {
            Some((key, _)) if !key.contains(' ') => {
                diagnosis("`:` stands for `=`", "write key = value")
            }
            _ if line.starts_with(char::is_alphabetic) => diagnosis(
                "a title or other text stands on a line of its own",
                "start the line with #, or write key = value",
            ),
            _ => None,
        };
    };
    let key = key.trim();
    let value = value.split('#').next()?.trim();
    if value.is_empty() {
        return diagnosis(
            "the value is missing",
            "give one, or remove the line to get the default",
        );
    }
    if key.contains(' ') && !key.contains(['"', '.']) {
        return diagnosis("the key has a space in it", "join its words with _");
    }
    if value.starts_with('"') && value.contains('\\') {
        return diagnosis(
            "a backslash in quotes starts an escape",
            "use / in paths, or 'single quotes'",
        );
    }
    if let Some(items) = value.strip_prefix('[') {
        return items.split([',', ']']).find_map(|item| diagnose_value(key, item.trim()));
    }
    diagnose_value(key, value)
}

/// Looks for a mistake in one value. The suffix of `key` tells which unit the value should have.
fn diagnose_value(key: &str, value: &str) -> Option<Diagnosis> {
    let is_number = |text: &str| text.parse::<f64>().is_ok_and(f64::is_finite);
    let digits = value.trim_start_matches(['-', '+']);
    if let Some(remedy) = units::advice_for_value(&normal_key(key), value) {
        diagnosis("a unit follows the number", &remedy)
    } else if value.contains(", ") && !value.contains(['{', '=']) || value.contains("\",\"") {
        diagnosis("a list has no brackets", "write it like [1, 2, 3]")
    } else if value.contains(',') && is_number(&value.replace([',', '.'], "")) {
        diagnosis(
            "a number has a comma in it",
            "use a decimal point, and no commas between thousands",
        )
    } else if value.contains(' ') && is_number(&value.replace(' ', "")) {
        diagnosis(
            "digits have a space between them",
            "join them, or put a comma between two numbers",
        )
    } else if is_number(value) && (digits.starts_with('.') || digits.ends_with('.')) {
        diagnosis("a decimal point needs a digit on each side", "write it like 0.5 or 2.0")
    } else if ["True", "TRUE", "False", "FALSE"].contains(&value) {
        diagnosis("true and false take small letters", &format!("write {}", value.to_lowercase()))
    } else if value.starts_with(char::is_alphabetic) && !["true", "false"].contains(&value) {
        let word: String = value.chars().take(60).collect();
        diagnosis("a word has no quotes", &format!("write \"{word}\""))
    } else {
        None
    }
}
