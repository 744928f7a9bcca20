//! TOML files and `--set` arguments into [`Node`]s.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::syntax::Syntax;
use crate::{Entry, FileKind, InputError, Node, Place, Result, Text, Value};

/// The most values in a file.
const MAX_VALUES: usize = 200_000;

impl Text {
    /// Parses a study's TOML into its top-level entries.
    ///
    /// # Errors
    /// If the text is not valid TOML, holds too many values, or has a list with decimal commas.
    pub fn toml(&self) -> Result<Vec<Entry>> {
        if self.content().trim().is_empty() {
            tracing::warn!("{} is empty, so every setting has its default", self.place());
        }
        self.parse_with_ascii_fallback(Self::parse_toml)
            .map_err(|error| self.explain_wrong_kind(FileKind::Study, error))
    }

    /// The same entries, as one table.
    ///
    /// # Errors
    /// As [`Self::toml`].
    pub fn toml_node(&self) -> Result<Node> {
        Ok(Node { value: Value::Table(self.toml()?), place: self.place().clone() })
    }

    fn parse_toml(&self) -> Result<Vec<Entry>> {
        self.check_value_count(MAX_VALUES)?;
        let table = DeTable::parse(self.content()).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            self.syntax_error(Syntax::Toml, offset, error.message())
        })?;
        table.get_ref().values().try_for_each(|value| self.refuse_decimal_commas(value))?;
        Ok(entries(table.into_inner(), &|offset| self.place_at(offset)))
    }

    /// `[22,5, 47,5]` is valid TOML, but its spacing shows that two numbers were meant.
    fn refuse_decimal_commas(&self, value: &Spanned<DeValue<'_>>) -> Result<()> {
        let items = match value.get_ref() {
            DeValue::Table(table) => {
                return table.values().try_for_each(|value| self.refuse_decimal_commas(value));
            }
            DeValue::Array(items) => items,
            _ => return Ok(()),
        };
        // Look for whole numbers with no space after one comma, and a space after the next.
        let in_pairs = items.windows(2).enumerate().all(|(index, pair)| {
            let has_no_space = pair[1].span().start == pair[0].span().end + 1;
            pair.iter().all(|item| item.get_ref().is_integer()) && has_no_space == (index % 2 == 0)
        });
        if in_pairs && items.len() >= 4 && items.len() % 2 == 0 {
            let remedy = "use decimal points, or put a space after every comma";
            let error = InputError::new("the list looks as if it had decimal commas", remedy);
            return Err(error.at(&self.place_at(value.span().start)));
        }
        items.iter().try_for_each(|item| self.refuse_decimal_commas(item))
    }
}

impl Entry {
    /// Parses the argument of `--set`: a key, `=`, and a TOML value or a bare word.
    ///
    /// # Errors
    /// If the argument has no `=`.
    pub fn from_argument(argument: &str) -> Result<Self> {
        let place = Place::new(format!("--set {argument}"));
        let Some((key, written)) = argument.split_once('=') else {
            let remedy = "write KEY=VALUE, such as scenario.cells=12";
            return Err(InputError::new("there is no `=`", remedy).at(&place));
        };
        let written = written.trim();
        let node = match DeValue::parse(written) {
            Ok(value) => node(value, &|_| place.clone()),
            Err(_) => bare_words(written, &place),
        };
        Ok(Self { key: key.trim().replace('"', ""), node })
    }
}

/// A word, or a list of words whose quotes the shell has taken off.
fn bare_words(written: &str, place: &Place) -> Node {
    let word = |word: &str| Node { value: Value::Text(word.trim().into()), place: place.clone() };
    match written.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        Some(words) => {
            Node { value: Value::List(words.split(',').map(word).collect()), place: place.clone() }
        }
        None => word(written),
    }
}

fn entries(table: DeTable<'_>, place_at: &dyn Fn(usize) -> Place) -> Vec<Entry> {
    let entry = |(key, value): (Spanned<std::borrow::Cow<'_, str>>, _)| Entry {
        key: key.into_inner().into_owned(),
        node: node(value, place_at),
    };
    table.into_iter().map(entry).collect()
}

fn node(spanned: Spanned<DeValue<'_>>, place_at: &dyn Fn(usize) -> Place) -> Node {
    let place = place_at(spanned.span().start);
    let value = match spanned.into_inner() {
        DeValue::Boolean(flag) => Value::Flag(flag),
        DeValue::String(text) => Value::Text(text.into_owned()),
        DeValue::Datetime(date) => Value::Text(date.to_string()),
        DeValue::Integer(integer) => i64::from_str_radix(integer.as_str(), integer.radix())
            .map_or_else(|_| Value::Text(integer.to_string()), Value::Integer),
        DeValue::Float(float) => {
            float.as_str().parse().map_or_else(|_| Value::Text(float.to_string()), Value::Float)
        }
        DeValue::Array(items) => {
            Value::List(items.into_iter().map(|item| node(item, place_at)).collect())
        }
        DeValue::Table(table) => Value::Table(entries(table, place_at)),
    };
    Node { value, place }
}
