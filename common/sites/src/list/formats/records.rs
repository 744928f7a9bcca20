//! Splits delimited text into rows.
//!
//! The `csv` crate treats a quote after leading spaces as ordinary text, and reads an unclosed
//! quote to the end of the file without an error. Lists typed by hand have both, so they are split
//! here.

use std::borrow::Cow;

use aerocell_input::{InputError, Place, Result};

use crate::list::table::{Row, is_padding};

/// The rows of a text that hold anything, with their fields trimmed.
pub(super) struct Records<'a> {
    /// What has not been split yet, and its line.
    pub(super) rest: &'a str,
    pub(super) line: usize,
    /// Whether a line break followed the last row.
    pub(super) has_ended_line: bool,
    file: &'a Place,
    /// A space stands for any run of spaces.
    separator: char,
    /// Whether the text reaches to the end of the file. If not, a row that it cuts is left in `rest`.
    is_last_block: bool,
}

/// Why a row could not be split.
enum Stop {
    EndOfBlock,
    UnclosedQuote,
}

impl<'a> Records<'a> {
    pub(super) fn new(
        rest: &'a str,
        file: &'a Place,
        separator: char,
        is_last_block: bool,
    ) -> Self {
        Self { rest, line: 1, has_ended_line: true, file, separator, is_last_block }
    }

    /// A row, and the text after it.
    fn row(&self) -> std::result::Result<(Row, &'a str), Stop> {
        let mut row = Row::new(self.file.on_line(self.line));
        let mut rest = self.rest;
        loop {
            let is_kept = |c| c == '\n' || c == self.separator && c != ' ';
            let field;
            (field, rest) =
                self.field(rest.trim_start_matches(|c| is_padding(c) && !is_kept(c)))?;
            row.push(row.width, &field, false);
            row.width += 1;
            match rest.strip_prefix(self.separator) {
                Some(after) => rest = after,
                None if rest.is_empty() && !self.is_last_block => return Err(Stop::EndOfBlock),
                None => return Ok((row, rest)),
            }
        }
    }

    /// A field, and the text from the separator or line break after it.
    fn field(&self, mut rest: &'a str) -> std::result::Result<(Cow<'a, str>, &'a str), Stop> {
        let mut quoted = String::new();
        if let Some(mut inside) = rest.strip_prefix('"') {
            loop {
                let stop = if self.is_last_block { Stop::UnclosedQuote } else { Stop::EndOfBlock };
                let (part, after) = inside.split_once('"').ok_or(stop)?;
                quoted.push_str(part);
                let Some(more) = after.strip_prefix('"') else {
                    rest = after;
                    break;
                };
                // A doubled quote stands for one.
                quoted.push('"');
                inside = more;
            }
        }
        let (tail, rest) = rest.split_at(rest.find([self.separator, '\n']).unwrap_or(rest.len()));
        // If the closing quote is on a later line and text follows it, it really opens another
        // field, and this field's quote was never closed.
        if quoted.contains('\n') && !tail.trim().is_empty() {
            return Err(Stop::UnclosedQuote);
        }
        Ok((if quoted.is_empty() { tail.into() } else { (quoted + tail).into() }, rest))
    }

    fn advance_to(&mut self, rest: &'a str) {
        let passed = &self.rest[..self.rest.len() - rest.len()];
        self.line += passed.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
    }
}

impl Iterator for Records<'_> {
    type Item = Result<Row>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            self.advance_to(self.rest.trim_start_matches('\n'));
            if self.rest.is_empty() {
                return None;
            }
            match self.row() {
                Ok((row, rest)) => {
                    self.advance_to(rest);
                    if !row.is_empty() {
                        self.has_ended_line = !rest.is_empty();
                        return Some(Ok(row));
                    }
                }
                Err(Stop::EndOfBlock) => return None,
                Err(Stop::UnclosedQuote) => {
                    self.rest = "";
                    return Some(Err(unclosed_quote().at(&self.file.on_line(self.line))));
                }
            }
        }
    }
}

fn unclosed_quote() -> InputError {
    InputError::new("a quote is never closed", "close it, or check that the file is not cut short")
}
