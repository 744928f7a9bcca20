//! Reads a list of named positions from CSV or GeoJSON, as people save them.

mod angle;
mod columns;
mod crs;
mod delimited;
mod geojson;
mod header;
mod layout;
mod number;
mod reader;
mod records;
mod rows;
mod units;

use aerocell_input::{FileKind, InputError, Place, Result, Text};

pub use columns::Columns;
pub use number::DecimalMark;
pub(crate) use reader::Reader;

/// The most rows or features in a list, before it is cropped.
const MAX_ROWS: usize = 500_000;
/// The most columns in a list.
const MAX_COLUMNS: usize = 1_000;

/// A file of positions, and what the user has said about its columns.
#[derive(Clone, Debug)]
pub struct Source {
    /// The CSV or GeoJSON text.
    pub text: Text,
    /// The columns that are not to be guessed.
    pub columns: Columns,
}

/// What the positions of a list are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Sites,
    Users,
    Candidates,
}

impl Kind {
    /// The flag that names this list's columns.
    pub(crate) fn flag(self) -> &'static str {
        ["--columns", "--user-columns", "--candidate-columns"][self as usize]
    }

    pub(crate) fn noun(self) -> &'static str {
        ["site", "user", "candidate"][self as usize]
    }
}

/// The unit of a list's coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Units {
    Degrees,
    Metres,
}

/// The positions of one file.
#[derive(Debug)]
pub(crate) struct List {
    pub(crate) kind: Kind,
    pub(crate) place: Place,
    pub(crate) units: Units,
    pub(crate) spots: Vec<Spot>,
}

/// One position of a list.
#[derive(Clone, Debug)]
pub(crate) struct Spot {
    pub(crate) place: Place,
    pub(crate) name: Option<String>,
    /// Eastward, then northward: in the file's units until projected, then in local metres.
    pub(crate) at: [f64; 2],
    pub(crate) height_m: Option<f64>,
    /// For a candidate, the name of its UAV.
    pub(crate) uav: Option<String>,
}

/// Either kind of file, as text in columns.
struct Table {
    /// Empty if the file has none.
    header: Vec<String>,
    rows: Vec<Row>,
}

struct Row {
    place: Place,
    /// Without the empty ones at the end.
    fields: Vec<String>,
    /// With them, in a CSV file.
    width: usize,
}

impl Table {
    fn read(source: &Source, kind: Kind, notes: &mut Vec<String>) -> Result<Self> {
        if source.text.content().trim_start().starts_with("<?xml") {
            let remedy = "export the points as CSV or GeoJSON";
            return Err(InputError::new("this is XML, such as KML or GPX", remedy));
        }
        if source.text.is_json() {
            geojson::read(source, kind, notes)
        } else {
            delimited::read(source, notes)
        }
    }
}

impl Row {
    /// A short row counts as empty in its last columns.
    fn field(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", String::as_str)
    }
}

impl Source {
    fn locate(&self, error: InputError) -> InputError {
        self.text.blame_kind(FileKind::Sites, error.at(self.text.place()))
    }
}

fn check_row_count(count: usize) -> Result<()> {
    if count > MAX_ROWS {
        let cause = format!("the list is longer than the limit of {MAX_ROWS} positions");
        return Err(InputError::new(cause, "keep only the part that you need"));
    }
    Ok(())
}

/// Whether a word is among some that are separated by spaces.
fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|each| each == word)
}

/// A field as an error shows it.
fn quoted(field: &str) -> String {
    format!("`{}`", field.chars().filter(|c| !c.is_control()).take(60).collect::<String>())
}
