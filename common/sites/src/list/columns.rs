//! The value of `--columns`: which column the user has named for each role.

use std::str::FromStr;

use aerocell_input::{InputError, Result, normal_key, unknown_name};
use unicode_normalization::UnicodeNormalization;

use crate::notes::quoted;

const ROLES: &[&str] =
    &["lat", "lon", "x", "y", "lat-lon", "lon-lat", "name", "height", "uav", "population"];
/// The roles of a site's antennas. At most one of the last three may be given.
const ANTENNA_ROLES: &[&str] =
    &["azimuth", "tilt", "mechanical-tilt", "power", "power-w", "power-dbm"];
/// The sets of roles that each make a position.
const POSITIONS: [&[&str]; 4] = [&["lat", "lon"], &["x", "y"], &["lat-lon"], &["lon-lat"]];

/// Columns by role, such as `lat=2,lon=3,name=Site`: a header, a number from 1, or `none`.
#[derive(Clone, Debug, Default)]
pub struct Columns {
    by_role: Vec<(&'static str, String)>,
}

impl FromStr for Columns {
    type Err = InputError;

    fn from_str(written: &str) -> Result<Self> {
        let mut columns = Self::default();
        for pair in written.split(',') {
            let Some((role, column)) = pair.split_once('=') else {
                let remedy = "write ROLE=COLUMN pairs, such as lat=2,lon=3,name=Site";
                return Err(InputError::new(format!("{} has no `=`", quoted(pair)), remedy));
            };
            let normal = normal_key(role).replace("latitude", "lat").replace("longitude", "lon");
            let normal = normal.replace("electrical_tilt", "tilt");
            let roles = [ROLES, ANTENNA_ROLES].concat();
            let known = roles.iter().find(|known| normal_key(known) == normal);
            let role = *known.ok_or_else(|| unknown_name("role", role, &roles))?;
            if columns.get(role).is_some() {
                return Err(InputError::new(
                    format!("`{role}` is given twice"),
                    "keep one of them",
                ));
            }
            columns.by_role.push((role, column.trim().to_owned()));
        }
        // The position roles that are given must be none, or exactly one of the sets.
        let given =
            |roles: &[&str]| roles.iter().filter(|role| columns.get(role).is_some()).count();
        let total: usize = POSITIONS.into_iter().map(given).sum();
        if total > 0 && !POSITIONS.iter().any(|roles| roles.len() == total && given(roles) == total)
        {
            let remedy = "give lat and lon, or x and y, or one of lat-lon and lon-lat";
            return Err(InputError::new("the roles do not make one position", remedy));
        }
        if given(&["power", "power-w", "power-dbm"]) > 1 {
            return Err(InputError::new("the power is given twice", "keep one of its roles"));
        }
        Ok(columns)
    }
}

impl Columns {
    pub(crate) fn get(&self, role: &str) -> Option<&str> {
        self.by_role.iter().find(|(each, _)| *each == role).map(|(_, column)| column.as_str())
    }

    /// The columns that were given for the position.
    pub(crate) fn position_columns(&self) -> Vec<&str> {
        POSITIONS.concat().into_iter().filter_map(|role| self.get(role)).collect()
    }

    /// The first role that was given for the antennas.
    pub(crate) fn antenna_role(&self) -> Option<&'static str> {
        ANTENNA_ROLES.iter().copied().find(|role| self.get(role).is_some())
    }

    /// Every column that was given, as the user wrote it.
    pub(crate) fn given(&self) -> impl Iterator<Item = &str> {
        self.by_role.iter().map(|(_, column)| column.as_str())
    }

    /// Whether the user has listed the columns of an angle, as in `lat=2+3+4`.
    pub(crate) fn joins_parts(&self) -> bool {
        self.position_columns().iter().any(|column| column.contains('+'))
    }

    /// Whether some role was given to the column with this header.
    pub(crate) fn mentions(&self, header: &str) -> bool {
        let parts = self.position_columns().into_iter().flat_map(|column| column.split('+'));
        self.given().chain(parts).any(|column| same_name(column, header))
    }

    /// The index of a `column` as the user wrote it, in a table that is `width` wide.
    pub(crate) fn index(column: &str, header: &[String], width: usize) -> Result<usize> {
        if let Ok(number) = column.parse::<usize>() {
            return (1..=width).contains(&number).then(|| number - 1).ok_or_else(|| {
                let remedy = format!("columns count from 1: use 1 to {width}");
                InputError::new(format!("there is no column {number}"), remedy)
            });
        }
        // A header of several rows has a line for each, and may be called by one of them.
        let by_line =
            || header.iter().position(|each| each.lines().any(|line| same_name(column, line)));
        header.iter().position(|each| same_name(column, each)).or_else(by_line).ok_or_else(|| {
            match header {
                [] => InputError::new(
                    format!("there is no header with {}", quoted(column)),
                    "give columns by number, from 1",
                ),
                _ => {
                    let known: Vec<_> = header
                        .iter()
                        .map(String::as_str)
                        .filter(|it| !it.is_empty())
                        .take(40)
                        .collect();
                    unknown_name("column", column, &known)
                }
            }
        })
    }
}

pub(crate) fn same_name(a: &str, b: &str) -> bool {
    let [a, b] = [a, b].map(|name| normal_key(&name.replace('\n', " ")));
    a.nfc().eq(b.nfc())
}
