//! The settings of a user's own solver.

use std::collections::BTreeMap;

use aerocell_input::serde_json::Value as Json;
use aerocell_input::{InputError, OPTION_PREFIX, Section, Setting, keys_overlap};
use serde::de::DeserializeOwned;

use crate::error::Result;

/// A study's `[options]` at one point. No built-in solver reads them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options(BTreeMap<String, Json>);

impl Options {
    /// The option with this name, if it is set. One in a nested table has a dotted name.
    ///
    /// # Errors
    /// [`SolveError::Refused`](crate::SolveError::Refused) if its value is no `T`.
    pub fn get<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        let value = self.0.get(name).map(T::deserialize).transpose();
        Ok(value.map_err(|error| {
            let error = InputError::new(error.to_string(), "give such a value");
            error.about(format!("{OPTION_PREFIX}{name}"))
        })?)
    }

    /// Every option, by its name.
    #[doc(hidden)]
    pub fn all(&self) -> &BTreeMap<String, Json> {
        &self.0
    }
}

impl Section for Options {
    fn declared(&self) -> &'static [Setting] {
        &[]
    }

    fn value(&self, key: &str) -> Option<Json> {
        Some(self.0.get(key.strip_prefix(OPTION_PREFIX)?).cloned().unwrap_or_default())
    }

    fn is_set(&self, key: &str) -> bool {
        self.value(key).is_some_and(|value| !value.is_null())
    }

    fn store(&mut self, key: &str, value: &Json) {
        let Some(name) = key.strip_prefix(OPTION_PREFIX) else { return };
        // The later value wins, also where one is a table and the other is not.
        self.0.retain(|other, _| !keys_overlap(name, other));
        self.0.insert(name.to_owned(), value.clone());
    }
}
