//! Splits delimited text into rows.
//!
//! The `csv` crate treats a quote after leading spaces as ordinary text, and reads an unclosed
//! quote to the end of the file without an error. Lists typed by hand have both, so they are split
//! here.

use aerocell_input::{InputError, Result, Text};

use super::table::{MAX_COLUMNS, Row};

/// The rows of a text that hold anything, with their fields trimmed.
pub(super) struct Records<'a> {
    text: &'a Text,
    rest: &'a str,
    /// A space stands for any run of spaces.
    separator: char,
}

impl<'a> Records<'a> {
    pub(super) fn new(text: &'a Text, separator: char) -> Self {
        Self { text, rest: text.content(), separator }
    }

    fn row(&mut self) -> Result<Row> {
        let place = self.text.place_at(self.text.content().len() - self.rest.len());
        let mut fields = Vec::new();
        loop {
            self.skip_padding();
            fields.push(self.field().map_err(|error| error.at(&place))?);
            if fields.len() > MAX_COLUMNS {
                let cause = format!("the row is wider than the limit of {MAX_COLUMNS} columns");
                return Err(
                    InputError::new(cause, "keep only the columns that you need").at(&place)
                );
            }
            let mut after = self.rest.chars();
            let end = after.next();
            self.rest = after.as_str();
            if end != Some(self.separator) {
                break;
            }
        }
        let width = fields.len();
        while fields.pop_if(|field| field.is_empty()).is_some() {}
        Ok(Row { place, fields, width })
    }

    fn skip_padding(&mut self) {
        let is_kept = |c| c == '\n' || c == self.separator && c != ' ';
        self.rest = self.rest.trim_start_matches(|c| is_padding(c) && !is_kept(c));
    }

    fn field(&mut self) -> Result<String> {
        let mut field = String::new();
        if let Some(mut inside) = self.rest.strip_prefix('"') {
            loop {
                let (part, after) = inside.split_once('"').ok_or_else(unclosed_quote)?;
                field.push_str(part);
                let Some(more) = after.strip_prefix('"') else {
                    self.rest = after;
                    break;
                };
                // A doubled quote stands for one.
                field.push('"');
                inside = more;
            }
        }
        let length = self.rest.find([self.separator, '\n']).unwrap_or(self.rest.len());
        let (tail, rest) = self.rest.split_at(length);
        // If the closing quote is on a later line and text follows it, it really opens another
        // field, and this field's quote was never closed.
        if field.contains('\n') && !tail.trim().is_empty() {
            return Err(unclosed_quote());
        }
        self.rest = rest;
        Ok((field + tail).trim_matches(is_padding).to_owned())
    }
}

impl Iterator for Records<'_> {
    type Item = Result<Row>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            match self.row() {
                Ok(row) if row.fields.is_empty() => {}
                Ok(row) => return Some(Ok(row)),
                Err(error) => {
                    self.rest = "";
                    return Some(Err(error));
                }
            }
        }
        None
    }
}

fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
}

fn unclosed_quote() -> InputError {
    InputError::new("a quote is never closed", "close it, or check that the file is not cut short")
}
