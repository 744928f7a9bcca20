//! The settings under `[options]`. They belong to a user's own solver, so none is declared.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use serde_json::{Value as Json, json};

use crate::{Entry, Node, Result, Rule, Setting, Value, normal_key};

/// What the key of every option starts with.
pub const OPTION_PREFIX: &str = "options.";

const MAX_NAME_CHARS: usize = 60;

/// The option that a dotted entry names; none if it is no entry of `[options]`.
pub(crate) fn find(entry: &Entry) -> Result<Option<&'static Setting>> {
    let (section, name) = entry.key.split_once('.').unwrap_or((&entry.key, ""));
    if normal_key(section) != "options" {
        return Ok(None);
    }
    if name.is_empty() {
        return Err(entry
            .node
            .error("`options` is a table", "name an option: options.NAME = VALUE"));
    }
    // Names become columns and parts of file names. These characters are safe in both.
    let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || "_-".contains(letter);
    let is_word = |word: &str| !word.is_empty() && word.chars().all(is_allowed);
    if name.len() > MAX_NAME_CHARS || !name.split('.').all(is_word) {
        let shown: String = name.chars().take(MAX_NAME_CHARS + 1).collect();
        let remedy = format!("use up to {MAX_NAME_CHARS} ASCII letters, digits, `_` and `-`");
        return Err(entry.node.error(format!("{shown:?} cannot be an option's name"), remedy));
    }
    Ok(Some(declare(format!("{OPTION_PREFIX}{name}"))))
}

/// A declaration lives as long as the program, so each key gets only one.
fn declare(key: String) -> &'static Setting {
    static DECLARED: Mutex<BTreeMap<String, &'static Setting>> = Mutex::new(BTreeMap::new());
    let mut declared = DECLARED.lock().unwrap_or_else(PoisonError::into_inner);
    declared.entry(key).or_insert_with_key(|key| {
        Box::leak(Box::new(Setting {
            key: key.clone().leak(),
            doc: "",
            rule: Rule::Any,
            format: 2,
        }))
    })
}

/// A value as it was written. A whole number stays apart from a float, as in Python.
pub(crate) fn read_value(node: &Node) -> Result<Json> {
    Ok(match &node.value {
        // Studies are stored as TOML, which has no null.
        Value::Null => return Err(node.error("has no value", "give it one, or leave it out")),
        Value::Flag(flag) => json!(flag),
        Value::Integer(integer) => json!(integer),
        Value::Float(_) => json!(node.number()?),
        Value::Text(text) => json!(text),
        Value::List(items) => items.iter().map(read_value).collect::<Result<_>>()?,
        Value::Table(entries) => {
            let read = |entry: &Entry| Ok((entry.key.clone(), read_value(&entry.node)?));
            entries.iter().map(read).collect::<Result<_>>()?
        }
    })
}
