//! A list of any format as text in rows and columns.

use aerocell_input::{InputError, Place, Result};

use super::DecimalMark;
use crate::crs::Crs;

#[derive(Default)]
pub(crate) struct Table {
    /// Empty if the file has none.
    pub(crate) header: Vec<String>,
    pub(crate) rows: Vec<Row>,
    /// Set if the rows are features. The first [`COORDINATE_COLUMNS`] then hold their geometry.
    pub(crate) features: Option<FeatureFormat>,
    /// The system that the file names, or the error that it is not known.
    pub(crate) crs: Option<Result<Crs>>,
}

/// The columns of a feature's x, y and third coordinate.
pub(crate) const COORDINATE_COLUMNS: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FeatureFormat {
    Json,
    Kml,
    /// A shapefile or a GeoPackage, whose coordinates need not be degrees.
    Layer,
}

/// A value of a format that tells numbers from text.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub(crate) text: String,
    pub(crate) is_number: bool,
}

impl Cell {
    pub(crate) fn text(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_number: false }
    }

    pub(crate) fn number(number: impl ToString) -> Self {
        Self { text: number.to_string(), is_number: true }
    }
}

/// The fields that are not empty, in one string, since a list may have 500,000 rows in memory.
#[derive(Clone)]
pub(crate) struct Row {
    pub(crate) place: Place,
    text: String,
    fields: Vec<Field>,
    /// The number of fields in a CSV row, with the empty ones at the end.
    pub(crate) width: usize,
    pub(crate) fault: Option<Fault>,
}

/// What the file's format shows to be wrong with a row.
#[derive(Clone)]
pub(crate) enum Fault {
    /// It is cut off or out of line, so none of its fields can be trusted.
    Damaged(InputError),
    /// Its geometry is no point. Its properties may still hold a position.
    NoPoint(InputError),
}

#[derive(Clone, Copy, PartialEq)]
struct Field {
    column: u16,
    is_number: bool,
    /// Where it ends in the row's text.
    end: u32,
}

impl Row {
    pub(crate) fn new(place: Place) -> Self {
        Self { place, text: String::new(), fields: Vec::new(), width: 0, fault: None }
    }

    /// Adds a field to the right of all others. Whatever is past the limit of columns counts as
    /// one more, so that the row can be refused.
    pub(crate) fn push(&mut self, column: usize, text: &str, is_number: bool) {
        let text = text.trim_matches(is_padding);
        let column = column.min(super::limits::COLUMNS);
        if !text.is_empty() && column >= self.len() {
            self.text.push_str(text);
            self.fields.push(Field {
                column: column as u16,
                is_number,
                end: self.text.len() as u32,
            });
        }
    }

    /// The columns up to the last that holds anything.
    pub(crate) fn len(&self) -> usize {
        self.fields.last().map_or(0, |field| usize::from(field.column) + 1)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.fields.is_empty()
    }

    /// A short row counts as empty in its last columns.
    pub(crate) fn field(&self, column: usize) -> &str {
        self.index_of(column).map_or("", |index| self.text_of(index))
    }

    /// The fields that hold anything, with their columns.
    pub(crate) fn fields(&self) -> impl Iterator<Item = (usize, &str)> {
        let fields = self.fields.iter().enumerate();
        fields.map(|(index, field)| (usize::from(field.column), self.text_of(index)))
    }

    pub(crate) fn texts(&self) -> impl Iterator<Item = &str> {
        self.fields().map(|(_, text)| text)
    }

    /// Whether the file stores a field as a number, or as a list of numbers.
    pub(crate) fn is_number(&self, column: usize) -> bool {
        self.index_of(column).is_some_and(|index| self.fields[index].is_number)
    }

    /// A stored number has a decimal point, whatever mark the file's text has.
    pub(crate) fn decimal_mark(
        &self,
        column: usize,
        of_text: Option<DecimalMark>,
    ) -> Option<DecimalMark> {
        if self.is_number(column) { Some(DecimalMark::Point) } else { of_text }
    }

    pub(crate) fn has_same_fields(&self, other: &Self) -> bool {
        self.text == other.text && self.fields == other.fields
    }

    pub(crate) fn size_bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.fields[..])
    }

    fn index_of(&self, column: usize) -> Option<usize> {
        self.fields.binary_search_by_key(&column, |field| usize::from(field.column)).ok()
    }

    fn text_of(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.fields[before].end);
        &self.text[start as usize..self.fields[index].end as usize]
    }
}

pub(crate) fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\0' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
}

/// Whether a field is empty, or a placeholder for a missing value.
pub(crate) fn is_blank(field: &str) -> bool {
    const BLANKS: &str = "- -- ? na n/a #n/a nan null none unknown";
    let is_word = || field.len() < 8 && !field.ends_with(|c: char| c.is_ascii_digit());
    field.is_empty() || is_word() && super::is_in_word_list(&field.to_lowercase(), BLANKS)
}
