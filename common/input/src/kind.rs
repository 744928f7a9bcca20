//! Notices a file of one kind where another belongs.

use crate::{InputError, Text};

/// The kinds of file that aerocell reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the variants are their own description")]
pub enum FileKind {
    Study,
    Network,
    Plan,
    Sites,
}

impl FileKind {
    fn name(self) -> &'static str {
        match self {
            Self::Study => "a study",
            Self::Network => "a network",
            Self::Plan => "a plan",
            Self::Sites => "a site list",
        }
    }

    fn usage(self) -> &'static str {
        match self {
            Self::Study => "a study goes to `aerocell run`; `generate` and `import` make networks",
            Self::Network => {
                "a network goes to `aerocell solve`, stands before the plan in `evaluate` and \
                 `export`, and is named in a study as network = \"FILE\""
            }
            Self::Plan => "a plan stands after its network: `aerocell evaluate NETWORK PLAN`",
            Self::Sites => "make a network of it with `aerocell import --sites FILE`",
        }
    }
}

impl Text {
    /// The `error` from reading this file, or a better one if it is not of the `expected` kind.
    pub fn explain_wrong_kind(&self, expected: FileKind, error: InputError) -> InputError {
        self.wrong_kind(expected).unwrap_or(error)
    }

    /// The error for this file, if it looks like another kind than the `expected` one.
    pub fn wrong_kind(&self, expected: FileKind) -> Option<InputError> {
        let kind = self.apparent_kind().filter(|&kind| kind != expected)?;
        let cause = format!("looks like {}, not {}", kind.name(), expected.name());
        Some(InputError::new(cause, kind.usage()).at(self.place()))
    }

    /// Guesses from the keys of JSON, or else from the shape of the first lines.
    fn apparent_kind(&self) -> Option<FileKind> {
        let content = self.content();
        let has_key = |key: &str| content.contains(&format!("\"{key}\""));
        if self.is_json() {
            return if has_key("base_stations") || has_key("users") && has_key("position") {
                Some(FileKind::Network)
            } else if has_key("coordinates") {
                Some(FileKind::Sites)
            } else {
                (has_key("plan") || has_key("locations")).then_some(FileKind::Plan)
            };
        }
        let lines: Vec<_> = self.content_lines().take(20).collect();
        let mostly =
            |test: fn(&str) -> bool| 2 * lines.iter().filter(|l| test(l)).count() > lines.len();
        if mostly(|line| line.starts_with('[') || line.split_once('=').is_some_and(is_assignment)) {
            Some(FileKind::Study)
        } else {
            let is_row = |line: &str| line.contains([',', ';', '\t']) && !line.contains(['=', '[']);
            (lines.len() > 1 && !has_key("position") && mostly(is_row)).then_some(FileKind::Sites)
        }
    }

    /// Whether the file starts as a JSON object does, or a list of them.
    pub fn is_json(&self) -> bool {
        let characters = self.content_lines().flat_map(str::chars).filter(|c| !c.is_whitespace());
        let start: String = characters.take(2).collect();
        start.starts_with('{') || start == "[{" || start == "/*"
    }

    fn content_lines(&self) -> impl Iterator<Item = &str> {
        let is_blank_or_comment =
            |line: &str| line.is_empty() || line.starts_with('#') || line.starts_with("//");
        self.content().lines().map(str::trim).filter(move |line| !is_blank_or_comment(line))
    }
}

/// Whether a line, split at its `=`, looks like TOML. Excel's `sep=;` starts a CSV file.
fn is_assignment((key, _): (&str, &str)) -> bool {
    key != "sep" && key.chars().all(|c| c.is_ascii_lowercase() || "0123456789_.\" ".contains(c))
}
