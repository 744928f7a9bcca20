//! Writes studies: the resolved form that is stored and sent, and the template of `init`.

use std::fmt::Write;

use aerocell_input::{Rule, Setting, Settings};
use aerocell_solve::Registry;
use serde_json::{Value as Json, json};

use crate::{Study, TrialSettings};

/// A study with every default spelt out and its network attached. It needs no other file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ResolvedStudy {
    /// A study file.
    pub study: String,
    /// The network file that it names as `network.json`.
    pub network: Option<String>,
}

impl Study {
    /// The form in which the study is stored and sent.
    pub fn resolved(&self) -> ResolvedStudy {
        let solvers: Vec<_> = self.solvers.iter().map(|solver| format!("\"{solver}\"")).collect();
        let mut lines = vec![format!("format = {}", Self::FORMAT)];
        lines.extend(self.title.as_ref().map(|title| format!("title = {}", toml_text(title))));
        lines.push(format!("seed = {}\nruns = {}", self.seed, self.runs));
        lines.push(format!("solvers = [{}]", solvers.join(", ")));
        lines.extend(self.network.as_ref().map(|_| "network = \"network.json\"".to_owned()));
        lines.push(self.base_sections());
        if !self.axes.is_empty() {
            lines.push("[sweep]".to_owned());
            // Quoted keys keep their order, where dotted ones would be grouped by section.
            lines.extend(
                self.axes.iter().map(|a| format!("\"{}\" = {}", a.setting.key, a.written())),
            );
        }
        for case in &self.cases {
            lines.push(format!("\n[[cases]]\nname = {}", toml_text(&case.name)));
            lines.extend(
                case.assignments.iter().map(|a| format!("{} = {}", a.setting.key, a.value)),
            );
        }
        let network = self.network.as_ref().map(|network| network.to_json());
        ResolvedStudy { study: lines.join("\n") + "\n", network }
    }

    fn base_sections(&self) -> String {
        let mut settings = self.settings_with(self.base.iter());
        let varied = |prefix: &str| {
            let of_cases = self.cases.iter().flat_map(|case| &case.assignments).map(|a| a.setting);
            of_cases
                .chain(self.axes.iter().map(|axis| axis.setting))
                .any(|s| s.key.starts_with(prefix))
        };
        // A noise that only a default or the network gives must not clash with a varied one.
        let noise_is_assigned = self.base.iter().any(|a| a.setting.key.starts_with("radio.noise_"));
        if !varied("radio.noise_") {
            settings.model.resolve();
        } else if !noise_is_assigned {
            settings.model.radio.noise_dbm = None;
            settings.model.radio.noise_dbm_per_hz = None;
        }
        sections(&settings, "", |setting, field, value| {
            let unused = self.network.is_some() && setting.key.starts_with("scenario.");
            let swept = self.axes.iter().any(|axis| axis.setting.key == setting.key);
            (!unused && !swept && !value.is_null()).then(|| format!("{field} = {value}\n"))
        })
    }
}

/// A study that runs as it is, with every setting as a comment.
pub fn template(registry: &Registry) -> String {
    let settings = sections(&TrialSettings::default(), "\n", |setting, field, value| {
        let choices = match setting.rule {
            Rule::Choice(names) => format!("# One of: {}.\n", names.join(", ")),
            _ => String::new(),
        };
        let value = match (value, setting.key) {
            (Json::Null, "radio.noise_dbm") => json!(-90),
            (Json::Null, "radio.noise_dbm_per_hz") => json!(-174),
            (Json::Null, "exact.node_limit") => json!(100_000),
            (Json::Null, _) => json!(6),
            (value, _) => value,
        };
        Some(format!("{}{choices}# {field} = {value}\n", comment(setting.doc)))
    });
    format!(
        include_str!("template.toml"),
        format = Study::FORMAT,
        solvers = registry.names().join(", "),
        settings = settings
    )
}

/// The settings under their `[section]` headings, those without a section first.
fn sections(
    settings: &TrialSettings,
    between: &str,
    line: impl Fn(&Setting, &str, Json) -> Option<String>,
) -> String {
    let mut catalogue = settings.catalogue();
    catalogue.sort_by_key(|setting| setting.key.contains('.'));
    let mut text = String::new();
    let mut heading = "";
    for setting in catalogue {
        let (section, field) = setting.key.split_once('.').unwrap_or(("", setting.key));
        let Some(line) = line(setting, field, settings.get(setting.key)) else { continue };
        if section == heading {
            text.push_str(between);
        } else {
            heading = section;
            let _ = writeln!(text, "\n[{section}]");
        }
        text.push_str(&line);
    }
    text
}

fn comment(text: &str) -> String {
    const WIDTH: usize = 96;
    let mut lines = vec![String::from("#")];
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WIDTH => *line += &format!(" {word}"),
            _ => lines.push(format!("# {word}")),
        }
    }
    lines.join("\n") + "\n"
}

/// JSON's escapes are TOML's too, but TOML also wants DEL escaped.
fn toml_text(text: &str) -> String {
    json!(text).to_string().replace('\u{7f}', "\\u007f")
}
