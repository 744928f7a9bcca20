//! A parsed TOML or JSON document in which every value remembers where it stood.

use std::fmt;

use crate::{InputError, Place, Result, normal_key, unknown_name};

/// A value and its place.
#[derive(Clone, Debug)]
pub struct Node {
    /// What was written.
    pub value: Value,
    /// Where it was written.
    pub place: Place,
}

/// What TOML and JSON can hold.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "the variants are their own description")]
pub enum Value {
    Null,
    Flag(bool),
    Integer(i64),
    Float(f64),
    Text(String),
    List(Vec<Node>),
    Table(Vec<Entry>),
}

/// A key of a table, as written, and its value.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The key, dotted once flattened.
    pub key: String,
    /// The value.
    pub node: Node,
}

impl Node {
    /// An error at this node.
    pub fn error(&self, cause: impl Into<String>, remedy: impl Into<String>) -> InputError {
        InputError::new(cause, remedy).at(&self.place)
    }

    /// An error for a value of the wrong kind.
    pub fn expected(&self, wanted: &str, example: &str) -> InputError {
        self.error(format!("expected {wanted}, found {self}"), format!("write it like {example}"))
    }

    /// A finite number, which may stand in quotes.
    ///
    /// # Errors
    /// If the value is not a number, or is infinite or NaN.
    pub fn number(&self) -> Result<f64> {
        let number = match &self.value {
            Value::Integer(integer) => Some(*integer as f64),
            Value::Float(float) => Some(*float),
            Value::Text(text) => text.trim().replace('\u{2212}', "-").parse().ok(),
            _ => None,
        };
        match number {
            // Adding zero turns -0 into 0, which would otherwise count as another setting.
            Some(number) if number.is_finite() => Ok(number + 0.0),
            Some(number) => {
                Err(self.error(format!("{number} is not a finite number"), "give a finite number"))
            }
            None if matches!(&self.value, Value::Text(text) if text.contains(',')) => Err(self
                .error(
                    format!("{self} has a comma in it"),
                    "give one number, with a decimal point and no commas between thousands",
                )),
            None => Err(self.expected("a number", "2.5, with a decimal point and no unit")),
        }
    }

    /// A whole number, which may be written as `3.0` or `1e3`.
    ///
    /// # Errors
    /// If the value is not a whole number, or is a float beyond ±2⁵³, where floats skip integers.
    pub fn integer(&self) -> Result<i64> {
        match &self.value {
            Value::Integer(integer) => return Ok(*integer),
            Value::Text(text) if let Ok(integer) = text.trim().parse() => return Ok(integer),
            _ => {}
        }
        const MAX_EXACT_INTEGER: f64 = (1u64 << 53) as f64;
        match self.number() {
            Ok(number) if number.abs() > MAX_EXACT_INTEGER => {
                Err(self.error(format!("{self} is too large"), "give a smaller whole number"))
            }
            Ok(number) if number.fract() == 0.0 => Ok(number as i64),
            _ => Err(self.expected("a whole number", "3")),
        }
    }

    /// An index that counts from 0.
    ///
    /// # Errors
    /// If the value is not a whole number, or is negative.
    pub fn index(&self) -> Result<usize> {
        usize::try_from(self.integer()?)
            .map_err(|_| self.error(format!("{self} is negative"), "indices count from 0"))
    }

    /// A text. A number counts as one, since names are often numeric.
    ///
    /// # Errors
    /// If the value is null, a boolean, a list or a table.
    pub fn text(&self) -> Result<String> {
        match &self.value {
            Value::Text(text) => Ok(text.clone()),
            Value::Integer(_) | Value::Float(_) => Ok(self.to_string()),
            _ => Err(self.expected("a text", "\"this\"")),
        }
    }

    /// The items of a list.
    ///
    /// # Errors
    /// If the value is not a list.
    pub fn list(&self) -> Result<&[Node]> {
        match &self.value {
            Value::List(items) => Ok(items),
            _ => Err(self.expected("a list", "[1, 2, 3]")),
        }
    }

    /// The entries of a table.
    ///
    /// # Errors
    /// If the value is not a table.
    pub fn table(&self) -> Result<&[Entry]> {
        match &self.value {
            Value::Table(entries) => Ok(entries),
            _ => Err(self.expected("a table", "[name] in TOML, or {\"key\": 1} in JSON")),
        }
    }

    /// A table whose keys are all among `known`, each at most once.
    ///
    /// # Errors
    /// If the value is not a table, or has an unknown or repeated key.
    pub fn fields<'a>(&'a self, known: &'a [&'a str]) -> Result<Fields<'a>> {
        let mut nodes = vec![None; known.len()];
        for Entry { key, node } in self.table()? {
            let normal = normal_key(key);
            let Some(index) = known.iter().position(|name| *name == normal) else {
                return Err(unknown_name("key", key, known).at(&node.place));
            };
            if nodes[index].replace(node).is_some() {
                return Err(node.error(format!("`{key}` is given twice"), "keep one of them"));
            }
        }
        Ok(Fields { place: &self.place, known, nodes })
    }

    /// Checks the value of a file's `format` field.
    ///
    /// # Errors
    /// If it is not a whole number from 1 to `newest`.
    pub fn check_format(&self, newest: i64) -> Result<()> {
        match self.integer().map_err(|error| error.about("format"))? {
            format if (1..=newest).contains(&format) => Ok(()),
            format => Err(self.error(
                format!("format {format} is unknown; this aerocell reads formats up to {newest}"),
                "use the aerocell that wrote the file, or a newer one",
            )),
        }
    }

    /// The value at a path such as `users[3].cell` or, if there is none, its nearest ancestor.
    pub fn nearest(&self, path: &str) -> &Node {
        let mut node = self;
        for step in path.split(['.', '[', ']']).filter(|step| !step.is_empty()) {
            let next = match &node.value {
                Value::List(items) => step.parse().ok().and_then(|index: usize| items.get(index)),
                Value::Table(entries) => {
                    entries.iter().find(|entry| normal_key(&entry.key) == step).map(|e| &e.node)
                }
                _ => None,
            };
            match next {
                Some(next) => node = next,
                None => break,
            }
        }
        node
    }
}

impl Entry {
    /// Appends the leaves under this entry with dotted keys. Tables that `is_leaf` accepts stay
    /// whole.
    pub fn flatten(&self, is_leaf: &dyn Fn(&Node) -> bool, leaves: &mut Vec<Entry>) {
        match &self.node.value {
            Value::Table(entries) if !is_leaf(&self.node) => {
                for Entry { key, node } in entries {
                    let key = format!("{}.{}", self.key.trim(), key.trim());
                    Entry { key, node: node.clone() }.flatten(is_leaf, leaves);
                }
            }
            _ => leaves.push(self.clone()),
        }
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.value {
            Value::Null => f.write_str("null"),
            Value::Flag(flag) => write!(f, "{flag}"),
            Value::Integer(integer) => write!(f, "{integer}"),
            Value::Float(float) => write!(f, "{float:?}"),
            Value::Text(text) => write!(f, "{:?}", text.chars().take(60).collect::<String>()),
            Value::List(items) => write!(f, "a list of {}", items.len()),
            Value::Table(_) => f.write_str("a table"),
        }
    }
}

/// The checked keys of one table.
#[derive(Debug)]
pub struct Fields<'a> {
    place: &'a Place,
    known: &'a [&'a str],
    /// The value of each of the `known` keys, in their order.
    nodes: Vec<Option<&'a Node>>,
}

impl<'a> Fields<'a> {
    /// A field that may be left out or null.
    pub fn optional(&self, name: &str) -> Option<&'a Node> {
        let index = self.known.iter().position(|known| *known == name)?;
        self.nodes[index].filter(|node| !matches!(node.value, Value::Null))
    }

    /// A field that must be there.
    ///
    /// # Errors
    /// If the field is missing or null.
    pub fn required(&self, name: &str) -> Result<&'a Node> {
        self.optional(name).ok_or_else(|| {
            InputError::new(format!("`{name}` is missing"), format!("add `{name}`")).at(self.place)
        })
    }
}
