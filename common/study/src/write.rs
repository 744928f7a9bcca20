//! Writes studies: the resolved form that is stored and sent, and the template of `init`.

use std::fmt::Write;

use aerocell_input::{Rule, Setting, Settings};
use aerocell_radio::format_of;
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
        let format = self.format();
        let mut lines = vec![format!("format = {format}")];
        lines.extend(self.title.as_ref().map(|title| format!("title = {}", toml_text(title))));
        lines.push(format!("seed = {}\nruns = {}", self.seed, self.runs));
        lines.push(format!("solvers = [{}]", solvers.join(", ")));
        lines.extend(self.network.as_ref().map(|_| "network = \"network.json\"".to_owned()));
        lines.push(self.base_sections(format));
        lines.extend(self.base_options());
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
                case.assignments
                    .iter()
                    .map(|a| format!("{} = {}", a.setting.key, toml_value(&a.value))),
            );
        }
        let network = self.network.as_ref().map(|network| network.to_json());
        ResolvedStudy { study: lines.join("\n") + "\n", network }
    }

    /// The first format that can hold it. Workers and readers of earlier releases then take it if
    /// they can.
    fn format(&self) -> i64 {
        let assigned = self.base.iter().chain(self.cases.iter().flat_map(|case| &case.assignments));
        let assigned = assigned.map(|each| format_of(each.setting, &each.value));
        let swept = self.axes.iter().flat_map(|axis| {
            // Only choices differ in their formats, and they are few.
            let values =
                if matches!(axis.setting.rule, Rule::Choice(_)) { axis.count() } else { 1 };
            (0..values).map(|position| format_of(axis.setting, &axis.value(position)))
        });
        let of_network = self.network.iter().map(|network| network.format());
        let of_modules = self.solvers.iter().filter_map(|solver| solver.module().map(|_| 2));
        assigned.chain(swept).chain(of_network).chain(of_modules).max().unwrap_or(1)
    }

    fn base_options(&self) -> Option<String> {
        let is_swept = |key| self.axes.iter().any(|axis| axis.setting.key == key);
        let options = self.settings_with(self.base.iter().filter(|it| !is_swept(it.setting.key)));
        let options = options.solver.options;
        let line = |(name, value)| format!("{name} = {}\n", toml_value(value));
        let lines: String = options.all().iter().map(line).collect();
        (!lines.is_empty()).then(|| format!("[options]\n{lines}"))
    }

    fn base_sections(&self, format: i64) -> String {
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
        // These decide other settings' defaults, which then differ between points too.
        let defaults_vary =
            format > 1 && ["preset", "radio.sharing", "power.cell_w"].into_iter().any(varied);
        sections(&settings, "", |setting, field, value| {
            let is_this = |other: &Setting| other.key == setting.key;
            let is_left_out = setting.format > format
                || self.network.is_some() && setting.key.starts_with("scenario.")
                || self.axes.iter().any(|axis| is_this(axis.setting))
                || defaults_vary && !self.base.iter().any(|each| is_this(each.setting))
                || value.is_null() && !setting.rule.allows_none();
            (!is_left_out).then(|| format!("{field} = {}\n", toml_value(&value)))
        })
    }
}

/// A study that runs as it is, with every setting as a comment.
pub fn template(registry: &Registry) -> String {
    let settings = sections(&TrialSettings::default(), "\n", |setting, field, value| {
        let choices = match setting.rule.when_set() {
            Rule::Choice(names) => format!("# One of: {}.\n", names.join(", ")),
            _ => String::new(),
        };
        let value = match (value, setting.key) {
            (Json::Null, "radio.noise_dbm") => json!(-90),
            (Json::Null, "radio.noise_dbm_per_hz") => json!(-174),
            (Json::Null, "exact.node_limit") => json!(100_000),
            (Json::Null, "scenario.airspace_spacing_m" | "scenario.crowd_distance_m") => json!(100),
            (Json::Null, "power.cell_w") => json!(40),
            (Json::Null, "channel.access") => json!("umi-av"),
            (Json::Null, "uav.beamwidth_deg") => json!(120),
            (Json::Null, "uav.backhaul_beamwidth_deg") => json!(30),
            (Json::Null, _) => json!(6),
            (value, _) => value,
        };
        Some(format!("{}{choices}# {field} = {value}\n", comment(setting.doc)))
    });
    format!(
        include_str!("template.toml"),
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

/// A setting's value as TOML, which has no null.
pub fn toml_value(value: &Json) -> String {
    match value {
        Json::Null => toml_text("none"),
        Json::String(text) => toml_text(text),
        Json::Array(items) => {
            format!("[{}]", items.iter().map(toml_value).collect::<Vec<_>>().join(","))
        }
        Json::Object(table) => {
            let entry =
                |(key, value): (&String, _)| format!("{} = {}", toml_text(key), toml_value(value));
            format!("{{ {} }}", table.iter().map(entry).collect::<Vec<_>>().join(", "))
        }
        Json::Bool(_) | Json::Number(_) => value.to_string(),
    }
}

/// JSON's escapes are TOML's too, but TOML also wants DEL escaped.
fn toml_text(text: &str) -> String {
    json!(text).to_string().replace('\u{7f}', "\\u007f")
}
