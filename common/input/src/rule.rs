//! What a setting may hold.

use std::fmt;

use serde_json::{Value as Json, json};

use crate::{Node, Result, Value, normal_key, option, unknown_name};

/// The kind and range of a setting.
#[derive(Clone, Copy, Debug)]
pub enum Rule {
    /// A whole number from a minimum to a maximum, both included.
    Count(i64, i64),
    /// A number.
    Number(Bounds),
    /// `[low, high]`, or one number for both.
    Interval(Bounds),
    /// One of these names.
    Choice(&'static [&'static str]),
    /// `true` or `false`.
    Flag,
    /// As this rule, or `none`, which takes back a value that a preset or a network has set.
    OrNone(&'static Rule),
    /// Whatever TOML can hold, with finite numbers.
    Any,
}

impl Rule {
    /// Checks a written value and gives its one canonical form.
    ///
    /// # Errors
    /// If the value has the wrong type, is out of range, is none of the choices, or is an interval
    /// with its ends swapped.
    pub fn read(&self, node: &Node) -> Result<Json> {
        match *self {
            Self::Count(min, max) => match node.integer()? {
                count if (min..=max).contains(&count) => Ok(json!(count)),
                count => Err(node.error(
                    format!("{count} is out of range"),
                    format!("use a whole number from {min} to {max}"),
                )),
            },
            Self::Number(bounds) => Ok(json!(bounds.read(node)?)),
            Self::Interval(bounds) => Ok(json!(read_interval(&bounds, node)?)),
            Self::Choice(names) => {
                let written = node.text()?;
                match names.iter().find(|name| normal_key(name) == normal_key(&written)) {
                    Some(name) => Ok(json!(name)),
                    None => Err(unknown_name("value", &written, names).at(&node.place)),
                }
            }
            Self::Flag => read_flag(node).map(Json::Bool),
            Self::OrNone(rule) => match &node.value {
                Value::Null => Ok(Json::Null),
                Value::Text(text) if normal_key(text) == "none" => Ok(Json::Null),
                _ => rule.read(node),
            },
            Self::Any => option::read_value(node),
        }
    }

    /// Whether the value may be `none`.
    pub fn allows_none(self) -> bool {
        matches!(self, Self::OrNone(_))
    }

    /// The rule for values other than `none`.
    pub fn when_set(self) -> Self {
        match self {
            Self::OrNone(rule) => *rule,
            rule => rule,
        }
    }
}

fn read_interval(bounds: &Bounds, node: &Node) -> Result<[f64; 2]> {
    let [low, high] = match &node.value {
        Value::List(ends) if let [low, high] = &ends[..] => [low, high],
        Value::List(_) => return Err(node.expected("[low, high]", "[100, 300]")),
        _ => [node, node],
    };
    let low = bounds.read(low)?;
    let high = bounds.read(high)?;
    if low > high {
        let cause = format!("[{low}, {high}] is the wrong way round");
        return Err(node.error(cause, format!("write [{high}, {low}]")));
    }
    Ok([low, high])
}

fn read_flag(node: &Node) -> Result<bool> {
    match &node.value {
        Value::Flag(flag) => Ok(*flag),
        _ => match normal_key(&node.text().unwrap_or_default()).as_str() {
            "true" | "yes" | "on" | "1" => Ok(true),
            "false" | "no" | "off" | "0" => Ok(false),
            _ => Err(node.expected("true or false", "true")),
        },
    }
}

/// The allowed range of a number, and advice for the common mistakes.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// The smallest allowed value.
    pub min: f64,
    /// The largest allowed value.
    pub max: f64,
    hint: fn(f64) -> Option<String>,
}

impl Bounds {
    /// From `min` to `max`, both included.
    pub const fn new(min: f64, max: f64) -> Self {
        Self { min, max, hint: |_| None }
    }

    /// Adds a guess at what a value out of range was meant to be.
    pub const fn with_hint(self, hint: fn(f64) -> Option<String>) -> Self {
        Self { hint, ..self }
    }

    /// Whether a value is allowed.
    pub fn contains(&self, number: f64) -> bool {
        (self.min..=self.max).contains(&number)
    }

    /// Reads a number in range.
    ///
    /// # Errors
    /// If the value is not a finite number, or is out of range.
    pub fn read(&self, node: &Node) -> Result<f64> {
        let number = node.number()?;
        if self.contains(number) {
            return Ok(number);
        }
        let remedy = (self.hint)(number).unwrap_or_else(|| format!("use a value {self}"));
        Err(node.error(format!("{node} is out of the allowed range, {self}"), remedy))
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let short = |number: f64| match number.abs() {
            0.0 | 1e-3..1e6 => number.to_string(),
            _ => format!("{number:e}"),
        };
        write!(f, "from {} to {}", short(self.min), short(self.max))
    }
}
