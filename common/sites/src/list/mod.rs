//! Reads a list of named positions, in any of the forms in which people have them.
//!
//! 1. One of the `formats` turns the file into rows of a `table`, and hands them to the `selection`.
//! 2. The first rows decide how to read a `position`. Rows that pass `--where` (`condition`) and
//!    `--area` (`crop`) are kept.
//! 3. From those, `row_parser` reads the rest of each [`Point`]: its `height`, `population` and
//!    `antenna_columns`.
//! 4. `account` says what was taken, and `doubts` what looks wrong.
//!
//! `header` knows what the names of columns mean. `shapes` reads the polygons of no-fly zones.

mod account;
mod antenna_columns;
mod antenna_value;
mod columns;
mod condition;
mod crop;
mod doubts;
mod formats;
mod header;
mod height;
mod layout;
mod limits;
mod number;
mod population;
mod position;
mod reader;
mod row_parser;
mod selection;
mod shapes;
mod table;

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use aerocell_input::Place;

pub use columns::Columns;
pub use condition::Condition;
pub use number::DecimalMark;
pub(crate) use reader::Reader;
use reader::Request;
pub(crate) use shapes::Shapes;

use crate::crs::Crs;

/// Larger coordinates belong to a national or UTM grid, whose z is above sea level.
pub(crate) const MAX_LOCAL_GRID_M: f64 = 1e5;

/// A file of positions, and what the user has said about it.
#[derive(Clone, Debug)]
pub struct Source {
    /// Where its bytes are.
    pub file: ListFile,
    /// The columns that the user has named; the others are guessed.
    pub columns: Columns,
    /// Which sheet, layer or file in an archive to read, by name or by number from 1.
    pub sheet: Option<String>,
}

/// A list in any format. Its content tells which.
#[derive(Clone, Debug)]
pub enum ListFile {
    /// A file, or `-` for standard input.
    Path(PathBuf),
    /// A file's name for errors, and its bytes.
    Memory(String, Arc<[u8]>),
}

impl Source {
    /// A file about which nothing has been said.
    pub fn new(file: ListFile) -> Self {
        Self { file, columns: Columns::default(), sheet: None }
    }
}

/// What the positions of a list are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ListKind {
    Sites,
    Users,
    Candidates,
}

impl ListKind {
    /// The flag that names this list's columns.
    pub(crate) fn flag(self) -> &'static str {
        match self {
            Self::Sites => "--columns",
            Self::Users => "--user-columns",
            Self::Candidates => "--candidate-columns",
        }
    }

    /// The flag that chooses this list's sheet.
    fn sheet_flag(self) -> &'static str {
        match self {
            Self::Sites => "--sheet",
            Self::Users => "--user-sheet",
            Self::Candidates => "--candidate-sheet",
        }
    }

    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Sites => "site",
            Self::Users => "user",
            Self::Candidates => "candidate",
        }
    }
}

/// The unit of a list's coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Units {
    Degrees,
    Metres,
}

impl std::fmt::Display for Units {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Degrees => "degrees",
            Self::Metres => "metres",
        })
    }
}

/// The positions of one file.
#[derive(Debug)]
pub(crate) struct PointList {
    pub(crate) kind: ListKind,
    pub(crate) place: Place,
    pub(crate) units: Units,
    pub(crate) points: Vec<Point>,
    /// The known grid from which the positions were turned into degrees.
    pub(crate) grid: Option<Crs>,
}

impl PointList {
    /// A list of users who were made from this one.
    pub(crate) fn with_users(&self, points: Vec<Point>) -> Self {
        Self {
            kind: ListKind::Users,
            place: self.place.clone(),
            units: self.units,
            points,
            grid: None,
        }
    }

    /// How many different positions its points have.
    pub(crate) fn distinct_positions(&self) -> usize {
        let positions = self.points.iter().map(|point| point.position.map(f64::to_bits));
        positions.collect::<HashSet<_>>().len()
    }

    /// Whether each row stands for a number of people, and not for one user.
    pub(crate) fn has_population(&self) -> bool {
        self.points.iter().any(|point| point.population.is_some())
    }
}

/// One position of a list.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub(crate) place: Place,
    pub(crate) name: Option<String>,
    /// Longitude and latitude, or x and y: in the file's units until projected, then in local
    /// metres.
    pub(crate) position: [f64; 2],
    pub(crate) height_m: Option<f64>,
    /// For a candidate, the name of its UAV.
    pub(crate) uav: Option<String>,
    /// For a list of users with a population column, how many people the row stands for.
    pub(crate) population: Option<f64>,
    /// For a site whose sectors are kept, at least one; otherwise none.
    pub(crate) antennas: Vec<Antenna>,
}

impl Point {
    pub(crate) fn new(place: Place, position: [f64; 2]) -> Self {
        Self {
            place,
            name: None,
            position,
            height_m: None,
            uav: None,
            population: None,
            antennas: Vec::new(),
        }
    }
}

/// What a row says about one antenna on a mast.
#[derive(Clone, Debug)]
pub(crate) struct Antenna {
    pub(crate) name: Option<String>,
    /// The row's values in every column of names, such as the site's id beside the cell's name.
    pub(crate) all_names: Vec<String>,
    pub(crate) height_m: Option<f64>,
    pub(crate) azimuth: Option<Azimuth>,
    pub(crate) tilt_deg: Option<f64>,
    pub(crate) mechanical_tilt_deg: Option<f64>,
    pub(crate) max_w: Option<f64>,
}

/// Where an antenna points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Azimuth {
    /// Clockwise from north, from 0 to 360.
    Degrees(f64),
    /// All around.
    Omni,
}

/// Whether a word is among some that are separated by spaces.
fn is_in_word_list(word: &str, words: &str) -> bool {
    words.split(' ').any(|each| each == word)
}
