//! The parts of JSON Schemas (draft 7) that follow from the declarations of settings.

use serde_json::{Map, Value as Json, json};

use crate::{Bounds, Rule, Setting};

/// A whole schema, for the object `body`.
pub fn document(title: &str, body: Json) -> Json {
    let mut document =
        json!({"$schema": "http://json-schema.org/draft-07/schema#", "title": title});
    for (key, value) in body.as_object().into_iter().flatten() {
        document[key] = value.clone();
    }
    document
}

/// An object with these properties and no others.
pub fn object(properties: impl Into<Json>, required: &[&str]) -> Json {
    let properties = properties.into();
    let mut object = json!({"type": "object", "additionalProperties": false});
    if !required.is_empty() {
        object["required"] = json!(required);
    }
    object["properties"] = properties;
    object
}

/// A property for each setting, inside an object for its section.
pub fn sections(catalogue: &[&Setting], describe: impl Fn(&Setting) -> Json) -> Map<String, Json> {
    let mut properties = Map::new();
    for setting in catalogue {
        match setting.key.split_once('.') {
            Some((section, name)) => {
                let section = properties.entry(section).or_insert_with(|| object(Map::new(), &[]));
                section["properties"][name] = describe(setting);
            }
            None => {
                properties.insert(setting.key.to_owned(), describe(setting));
            }
        }
    }
    properties
}

/// One setting, with its documentation and, unless that is null, its `default`.
pub fn setting(setting: &Setting, default: Json) -> Json {
    let mut schema = rule(&setting.rule);
    schema["description"] = json!(setting.doc);
    if !default.is_null() {
        schema["default"] = default;
    }
    schema
}

/// The values that a rule allows, in their canonical form.
pub fn rule(rule: &Rule) -> Json {
    let number =
        |Bounds { min, max, .. }: Bounds| json!({"type": "number", "minimum": min, "maximum": max});
    match *rule {
        Rule::Count(min, max) => json!({"type": "integer", "minimum": min, "maximum": max}),
        Rule::Number(bounds) => number(bounds),
        Rule::Interval(bounds) => json!({"anyOf": [
            {"type": "array", "items": number(bounds), "minItems": 2, "maxItems": 2},
            number(bounds),
        ]}),
        Rule::Choice(names) => json!({"enum": names}),
        Rule::Flag => json!({"type": "boolean"}),
        Rule::Any => json!({}),
        Rule::OrNone(inner) => json!({"anyOf": [self::rule(inner), {"enum": ["none", null]}]}),
    }
}
