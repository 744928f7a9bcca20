//! Where something stands in the user's input.

use std::fmt;
use std::sync::Arc;

/// A file or command-line argument, and optionally a line, row or feature in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    source: Arc<str>,
    number: Option<(Numbering, u32)>,
}

/// What the parts of a file are called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the variants are their own description")]
pub enum Numbering {
    Line,
    Row,
    Feature,
}

impl Place {
    /// A whole file or argument.
    #[doc(hidden)]
    pub fn new(source: impl fmt::Display) -> Self {
        Self { source: source.to_string().into(), number: None }
    }

    /// The line, counted from 1, if one is known.
    pub fn line(&self) -> Option<usize> {
        self.number().and_then(|(numbering, line)| (numbering == Numbering::Line).then_some(line))
    }

    /// The line, row or feature, counted from 1, if one is known.
    #[doc(hidden)]
    pub fn number(&self) -> Option<(Numbering, usize)> {
        self.number.map(|(numbering, number)| (numbering, number as usize))
    }

    /// A line of the same source, counted from 1.
    #[must_use]
    #[doc(hidden)]
    pub fn on_line(&self, line: usize) -> Self {
        self.numbered(Numbering::Line, line)
    }

    /// A line, row or feature of the same source, counted from 1.
    #[must_use]
    #[doc(hidden)]
    pub fn numbered(&self, numbering: Numbering, number: usize) -> Self {
        let number = u32::try_from(number).ok().map(|number| (numbering, number));
        Self { source: self.source.clone(), number }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.number {
            Some((numbering, number)) => write!(f, "{}, {numbering} {number}", self.source),
            None => f.write_str(&self.source),
        }
    }
}

impl fmt::Display for Numbering {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Line => "line",
            Self::Row => "row",
            Self::Feature => "feature",
        })
    }
}
