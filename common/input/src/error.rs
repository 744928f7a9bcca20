//! The one error type for bad input: a place, a cause and a remedy.

use std::fmt;
use std::sync::Arc;

/// The result of reading or checking input.
pub type Result<T> = std::result::Result<T, InputError>;

/// Input that aerocell refuses.
#[derive(Clone, Debug, PartialEq)]
pub struct InputError(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    place: Option<Place>,
    key: Option<String>,
    cause: String,
    remedy: String,
}

impl InputError {
    /// An error that says what is wrong and what to do about it.
    pub fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        let cause = cause.into();
        let remedy = remedy.into();
        Self(Box::new(Details { place: None, key: None, cause, remedy }))
    }

    /// Adds the place, unless a more exact one is known already.
    #[must_use]
    #[doc(hidden)]
    pub fn at(mut self, place: &Place) -> Self {
        self.0.place.get_or_insert_with(|| place.clone());
        self
    }

    /// Names the setting or field at fault, such as `users[3].cell`, unless one is named already.
    #[must_use]
    pub fn about(mut self, key: impl Into<String>) -> Self {
        self.0.key.get_or_insert_with(|| key.into());
        self
    }

    /// Adds the circumstances in which the cause holds, such as one point of a sweep.
    #[must_use]
    #[doc(hidden)]
    pub fn when(mut self, circumstances: impl fmt::Display) -> Self {
        self.0.cause = format!("{} ({circumstances})", self.0.cause);
        self
    }

    /// Where the fault is, if known.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// The setting or field at fault, if known.
    pub fn key(&self) -> Option<&str> {
        self.0.key.as_deref()
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.0.remedy
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = self.place() {
            write!(f, "{place}: ")?;
        }
        if let Some(key) = self.key() {
            write!(f, "{key}: ")?;
        }
        write!(f, "{}\n  help: {}", self.cause(), self.remedy())
    }
}

impl std::error::Error for InputError {}

/// A file or command-line argument, and optionally a line in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    source: Arc<str>,
    line: Option<u32>,
}

impl Place {
    /// A whole file or argument.
    #[doc(hidden)]
    pub fn new(source: impl fmt::Display) -> Self {
        Self { source: source.to_string().into(), line: None }
    }

    /// The line, counted from 1, if one is known.
    pub fn line(&self) -> Option<usize> {
        self.line.map(|line| line as usize)
    }

    /// A line of the same source, counted from 1.
    #[must_use]
    #[doc(hidden)]
    pub fn on_line(&self, line: usize) -> Self {
        Self { source: self.source.clone(), line: u32::try_from(line).ok() }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}, line {line}", self.source),
            None => f.write_str(&self.source),
        }
    }
}
