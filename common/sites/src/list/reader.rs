//! Reads a whole list, and accounts for every row of it.

use aerocell_input::{InputError, Result};

use super::rows::Rows;
use super::{DecimalMark, Kind, List, Source, Table, Units};
use crate::{counted, line_numbers};

/// Reads lists, with the options that hold for all of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reader {
    pub(crate) decimal_mark: Option<DecimalMark>,
    pub(crate) skip_bad_rows: bool,
    /// The units of the sites, once they are read.
    pub(crate) expected: Option<Units>,
}

impl Reader {
    pub(crate) fn read(self, source: &Source, kind: Kind, notes: &mut Vec<String>) -> Result<List> {
        self.read_list(source, kind, notes).map_err(|error| source.locate(error))
    }

    fn read_list(self, source: &Source, kind: Kind, notes: &mut Vec<String>) -> Result<List> {
        let table = Table::read(source, kind, notes)?;
        if table.rows.is_empty() {
            return Err(InputError::new("it lists no positions", "add a row or point for each"));
        }
        let place = source.text.place().clone();
        let mut note = |text: String| notes.push(format!("{place}: {text}"));
        let rows = Rows::new(self, &table, source, kind, &mut note)?;
        let mut spots = Vec::new();
        let mut bad = Vec::new();
        for row in &table.rows {
            match rows.spot(row) {
                Ok(spot) => spots.push(spot),
                Err(error) if self.skip_bad_rows => bad.push((row, error)),
                Err(error) => {
                    let remedy =
                        format!("{}; --skip-bad-rows leaves such rows out", error.remedy());
                    return Err(InputError::new(error.cause(), remedy).at(&row.place));
                }
            }
        }
        match bad.first() {
            Some((row, error)) if spots.is_empty() => return Err(error.clone().at(&row.place)),
            Some((_, error)) => note(format!(
                "left out {} ({}); the first because {}",
                counted(bad.len(), "bad row"),
                line_numbers(bad.iter().map(|(row, _)| &row.place)),
                error.cause()
            )),
            None => {}
        }
        Ok(List { kind, place, units: rows.units, spots })
    }
}
