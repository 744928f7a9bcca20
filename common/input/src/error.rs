//! The one error type for bad input: a place, a cause and a remedy.

use std::{fmt, io};

use crate::Place;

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

    /// The error that a reader has passed on within an I/O error, or else one for the failed read.
    #[doc(hidden)]
    pub fn from_io(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| {
            let remedy = "check that the file is whole and not damaged; save or copy it again";
            Self::new(format!("cannot be read: {error}"), remedy)
        })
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
