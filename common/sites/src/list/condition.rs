//! `--where`: keeps the rows that have a value in a column.

use std::str::FromStr;

use aerocell_input::{InputError, Place, Result, counted, name_key, shell_word};

use super::Columns;
use super::number::ungrouped_number;
use super::table::Row;
use crate::notes::{listed, quoted};

/// How many of a column's values an error shows.
const MAX_SHOWN_VALUES: usize = 12;

/// `COLUMN=VALUE`, with a header or a number from 1.
#[derive(Clone, Debug)]
pub struct Condition {
    pub(crate) column: String,
    value: String,
}

impl FromStr for Condition {
    type Err = &'static str;

    fn from_str(written: &str) -> std::result::Result<Self, Self::Err> {
        match written.split_once('=') {
            Some((column, _)) if column.ends_with(['!', '<', '>']) => {
                Err("only = is understood; repeat --where for each value to keep")
            }
            Some((column, value)) if !column.trim().is_empty() => {
                Ok(Self { column: column.trim().to_owned(), value: value.trim().to_owned() })
            }
            _ => Err("write COLUMN=VALUE, such as operator=Redtel"),
        }
    }
}

/// Tests rows against conditions. A row needs one of the values given for each column.
pub(crate) struct Filter<'a> {
    tests: Vec<Test<'a>>,
    has_found_columns: bool,
    left_out: usize,
    has_kept: bool,
}

struct Test<'a> {
    condition: &'a Condition,
    column: Option<usize>,
    key: String,
    number: Option<f64>,
    has_matched: bool,
    /// The first values that differ, to show if none matches.
    others: Vec<String>,
}

impl<'a> Filter<'a> {
    pub(crate) fn new(conditions: &'a [Condition]) -> Self {
        let test = |condition: &'a Condition| Test {
            condition,
            column: None,
            key: name_key(&condition.value),
            number: ungrouped_number(&condition.value),
            has_matched: false,
            others: Vec::new(),
        };
        let tests = conditions.iter().map(test).collect();
        Self { tests, has_found_columns: false, left_out: 0, has_kept: false }
    }

    pub(crate) fn keeps(&mut self, header: &[String], row: &Row) -> bool {
        if !std::mem::replace(&mut self.has_found_columns, true) {
            for test in &mut self.tests {
                test.column = test.find_column(header).ok();
            }
        }
        let matches: Vec<_> =
            self.tests.iter_mut().map(|it| (it.column, it.matches(row))).collect();
        let is_kept = matches.iter().all(|&(column, _)| matches.contains(&(column, true)));
        self.left_out += usize::from(!is_kept);
        self.has_kept |= is_kept;
        is_kept
    }

    /// For features, whose header grows with each new property.
    pub(crate) fn forget_columns(&mut self) {
        self.has_found_columns = false;
    }

    pub(crate) fn tests(&self, column: usize) -> bool {
        self.tests.iter().any(|test| test.column == Some(column))
    }

    /// Refuses a column that the header lacks.
    pub(crate) fn check_columns(&self, header: &[String]) -> Result<()> {
        self.tests.iter().try_for_each(|test| test.find_column(header).map(drop))
    }

    /// Refuses a value that no row had, since it is probably misspelt. Otherwise gives a note of
    /// the rows that were left out.
    pub(crate) fn finish(&self, header: &[String]) -> Result<Option<String>> {
        if self.left_out == 0 && !self.has_kept {
            return Ok(None);
        }
        self.check_columns(header)?;
        if let Some(test) = self.tests.iter().find(|test| !test.has_matched) {
            let values = listed(test.others.iter().map(|it| quoted(it)), MAX_SHOWN_VALUES);
            let remedy = format!("the column has {values}; repeat --where to keep several");
            return Err(InputError::new("no row has this value", remedy).at(&test.place()));
        }
        if !self.has_kept {
            let remedy = "a row must fit every column that is named: leave one out";
            return Err(InputError::new("no row has all these values", remedy).about("--where"));
        }
        let rows = counted(self.left_out, "row");
        Ok((self.left_out > 0).then(|| format!("left out {rows} by --where")))
    }
}

impl Test<'_> {
    fn find_column(&self, header: &[String]) -> Result<usize> {
        let width = if header.is_empty() { super::limits::COLUMNS } else { header.len() };
        Columns::index(&self.condition.column, header, width).map_err(|it| it.at(&self.place()))
    }

    /// Case and spaces do not count, and numbers are compared by value: a spreadsheet makes 1 of 01.
    fn matches(&mut self, row: &Row) -> bool {
        let field = self.column.map_or("", |column| row.field(column));
        let is_match = match self.number {
            Some(number) => ungrouped_number(field) == Some(number),
            None => field == self.condition.value || name_key(field) == self.key,
        };
        self.has_matched |= is_match;
        let is_new = || self.others.iter().all(|other| other != field);
        if !self.has_matched && self.others.len() <= MAX_SHOWN_VALUES && is_new() {
            self.others.push(field.to_owned());
        }
        is_match
    }

    fn place(&self) -> Place {
        let Condition { column, value } = self.condition;
        Place::new(format_args!("--where {}", shell_word(format_args!("{column}={value}"))))
    }
}
