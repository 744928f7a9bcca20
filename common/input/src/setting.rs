//! One setting: its declaration, and how its key and its value are read.

use serde_json::Value as Json;

use crate::{
    Entry, Node, OPTION_PREFIX, Result, Rule, Value, normal_key, option, units, unknown_name,
};

/// Other keys under which people look for a setting, each with the real key.
const ALIASES: &[(&str, &str)] =
    &[("joint.objective", "objective"), ("power.stage", "power_stage")];

/// The declaration of one setting.
#[derive(Debug)]
pub struct Setting {
    /// The dotted key, such as `radio.subbands`.
    pub key: &'static str,
    /// What it means, with its unit.
    pub doc: &'static str,
    /// What it may hold.
    pub rule: Rule,
    /// The first format of networks and studies that has it.
    pub format: i64,
}

impl Setting {
    /// The setting that a dotted entry names. An option needs no place in the catalogue.
    ///
    /// # Errors
    /// If the key is not in the catalogue. The remedy suggests the closest key, or the same setting
    /// in its own unit.
    pub fn find(entry: &Entry, catalogue: &[&'static Setting]) -> Result<&'static Setting> {
        if let Some(option) = option::find(entry)? {
            return Ok(option);
        }
        let written = normal_key(&entry.key);
        let alias = ALIASES.iter().find(|(alias, _)| *alias == written);
        let key = alias.map_or(written.as_str(), |(_, key)| key);
        catalogue.iter().copied().find(|setting| setting.key == key).ok_or_else(|| {
            let keys: Vec<_> = catalogue.iter().map(|setting| setting.key).collect();
            let unknown = unknown_name("setting", &entry.key, &keys);
            let advice = units::advice_for_key(key, entry.node.number().ok(), &keys);
            entry.node.error(unknown.cause(), advice.as_deref().unwrap_or(unknown.remedy()))
        })
    }

    /// Whether it is one of the `[options]` for a user's own solver.
    pub fn is_option(&self) -> bool {
        self.key.starts_with(OPTION_PREFIX)
    }

    /// Checks a written value, and gives its canonical form.
    ///
    /// # Errors
    /// If the value breaks the setting's rule. For a value such as `46 dBm`, the remedy converts
    /// it.
    pub fn read(&self, node: &Node) -> Result<Json> {
        let advice = match &node.value {
            Value::Text(text) => units::advice_for_value(self.key, text.trim()),
            _ => None,
        };
        self.rule.read(node).map_err(|error| {
            let with_unit = advice.map(|advice| node.error(format!("{node} has a unit"), advice));
            with_unit.unwrap_or(error).about(self.key)
        })
    }
}
