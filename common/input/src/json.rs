//! JSON into [`Node`]s.

use jsonc_parser::common::Ranged;
use jsonc_parser::{CollectOptions, ParseOptions, ast};
use serde_json::Value as Json;

use crate::syntax::Syntax;
use crate::{Entry, InputError, Node, Place, Result, Text, Value};

/// The most values in a file. A network at its size limits has 2.5 million.
const MAX_JSON_VALUES: usize = 3_000_000;

impl Text {
    /// Parses JSON. Comments and trailing commas are allowed, as editors allow them.
    ///
    /// # Errors
    /// If the text is empty, is not valid JSON, or holds too many values.
    pub fn json(&self) -> Result<Node> {
        self.check_value_count(MAX_JSON_VALUES)?;
        self.parse_with_ascii_fallback(Self::parse_json)
    }

    fn parse_json(&self) -> Result<Node> {
        // A missing comma can hide a typing mistake: `[1 000]` is not `[1, 0]`.
        let options = ParseOptions { allow_missing_commas: false, ..ParseOptions::default() };
        let parsed =
            jsonc_parser::parse_to_ast(self.content(), &CollectOptions::default(), &options)
                .map_err(|error| {
                    self.syntax_error(Syntax::Json, error.range().start, &error.kind().to_string())
                })?;
        let empty = || InputError::new("the file is empty", "give a JSON file").at(self.place());
        Ok(self.json_node(parsed.value.ok_or_else(empty)?))
    }

    fn json_node(&self, value: ast::Value<'_>) -> Node {
        let place = self.place_at(value.start());
        let value = match value {
            ast::Value::NullKeyword(_) => Value::Null,
            ast::Value::BooleanLit(flag) => Value::Flag(flag.value),
            ast::Value::StringLit(text) => Value::Text(text.value.into_owned()),
            ast::Value::NumberLit(number) => number
                .value
                .parse()
                .map(Value::Integer)
                .or_else(|_| number.value.parse().map(Value::Float))
                .unwrap_or_else(|_| Value::Text(number.value.to_owned())),
            ast::Value::Array(list) => {
                Value::List(list.elements.into_iter().map(|item| self.json_node(item)).collect())
            }
            ast::Value::Object(object) => {
                let entries = object.properties.into_iter().map(|property| Entry {
                    key: property.name.into_string(),
                    node: self.json_node(property.value),
                });
                Value::Table(entries.collect())
            }
        };
        Node { value, place }
    }
}

impl Node {
    /// A value that is in memory already, with one place for all its parts.
    pub fn from_json(json: Json, place: &Place) -> Self {
        let node = |json| Self::from_json(json, place);
        let value = match json {
            Json::Null => Value::Null,
            Json::Bool(flag) => Value::Flag(flag),
            Json::Number(number) => match number.as_i64() {
                Some(integer) => Value::Integer(integer),
                None => Value::Float(number.as_f64().unwrap_or(f64::NAN)),
            },
            Json::String(text) => Value::Text(text),
            Json::Array(items) => Value::List(items.into_iter().map(node).collect()),
            Json::Object(map) => Value::Table(
                map.into_iter().map(|(key, json)| Entry { key, node: node(json) }).collect(),
            ),
        };
        Self { value, place: place.clone() }
    }
}
