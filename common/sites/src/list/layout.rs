//! A table's columns: their headings, their content, and the roles that the user gave them.

use aerocell_input::{Result, shell_word};

use super::header::Heading;
use super::table::{COORDINATE_COLUMNS, Row, Table, is_blank};
use super::{Columns, DecimalMark, Request};
use crate::notes::{listed, quoted};

/// The values from which the content of a column is judged, and the rows in which they are sought.
const SAMPLE_VALUES: usize = 50;
const SEARCHED_ROWS: usize = 10_000;
const MAX_SHOWN_COLUMNS: usize = 40;

pub(crate) struct Layout<'a> {
    pub(crate) table: &'a Table,
    pub(crate) request: Request<'a>,
    pub(crate) columns: &'a Columns,
    pub(crate) width: usize,
    pub(crate) headings: Vec<Heading>,
    /// Whether each column has a value in some row.
    is_filled: Vec<bool>,
}

impl<'a> Layout<'a> {
    pub(crate) fn new(table: &'a Table, request: Request<'a>) -> Self {
        let width = table.rows.iter().map(Row::len).fold(table.header.len(), usize::max);
        let heading = |column| Heading::new(table.header.get(column).map_or("", String::as_str));
        let mut is_filled = vec![false; width];
        for (column, text) in table.rows.iter().flat_map(Row::fields) {
            is_filled[column] = is_filled[column] || !is_blank(text);
        }
        let headings = (0..width).map(heading).collect();
        Self { table, request, columns: &request.source.columns, width, headings, is_filled }
    }

    /// The flag that names this list's columns.
    pub(crate) fn flag(&self) -> &'static str {
        self.request.kind.flag()
    }

    /// The column of a role: the user's choice, or else the first of the best rank.
    pub(crate) fn column_for(
        &self,
        role: &str,
        rank: impl Fn(&Heading) -> Option<usize>,
    ) -> Result<Option<usize>> {
        let rank_if_filled =
            |column| self.is_filled(column).then(|| rank(&self.headings[column]))?;
        match self.columns.get(role) {
            Some("none") => Ok(None),
            Some(_) => self.user_column(role),
            None => Ok(self.best_columns(rank_if_filled).first().copied()),
        }
    }

    pub(crate) fn user_column(&self, role: &str) -> Result<Option<usize>> {
        self.columns.get(role).map(|column| self.index(column)).transpose()
    }

    /// The index of a column as the user wrote it.
    pub(crate) fn index(&self, column: &str) -> Result<usize> {
        Columns::index(column, &self.table.header, self.width).map_err(|it| it.about(self.flag()))
    }

    /// Whether the user has said what a column holds.
    pub(crate) fn is_given_a_role(&self, column: usize) -> bool {
        self.columns.given().any(|given| self.index(given).ok() == Some(column))
    }

    pub(crate) fn is_filled(&self, column: usize) -> bool {
        self.is_filled[column]
    }

    pub(crate) fn filled_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.width).filter(|&column| self.is_filled(column))
    }

    /// A column's first values, without blanks.
    pub(crate) fn sample(&self, column: usize) -> impl Iterator<Item = &str> {
        let rows = if self.is_filled(column) { &self.table.rows[..] } else { &[] };
        let fields = rows.iter().take(SEARCHED_ROWS).map(move |row| row.field(column));
        fields.filter(|field| !is_blank(field)).take(SAMPLE_VALUES)
    }

    /// Whether most of a column's first values pass a test.
    pub(crate) fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        2 * self.sample(column).filter(|text| test(text)).count() > self.sample(column).count()
    }

    /// The decimal mark on which a column's text agrees.
    pub(crate) fn decimal_mark_in(&self, column: usize) -> Option<DecimalMark> {
        DecimalMark::infer(self.written_numbers(column))
    }

    /// A column's fields, without those that the file stores as numbers.
    pub(crate) fn written_numbers(&self, column: usize) -> impl Iterator<Item = String> {
        let rows = self.table.rows.iter().filter(move |row| !row.is_number(column));
        rows.map(move |row| row.field(column).to_owned())
    }

    /// The columns that share the best rank.
    pub(crate) fn best_columns(&self, rank: impl Fn(usize) -> Option<usize>) -> Vec<usize> {
        let ranks: Vec<_> = (0..self.width).map(rank).collect();
        let best_rank = ranks.iter().flatten().min().copied();
        (0..self.width)
            .filter(|&column| best_rank.is_some() && ranks[column] == best_rank)
            .collect()
    }

    /// The columns that have values, and whose headings pass a test.
    pub(crate) fn filled_where(&self, test: impl Fn(&Heading) -> bool) -> Vec<usize> {
        self.filled_columns().filter(|&column| test(&self.headings[column])).collect()
    }

    /// How errors and notes call a column.
    pub(crate) fn label(&self, column: usize) -> String {
        match self.table.header.get(column).filter(|name| !name.is_empty()) {
            Some(name) => quoted(name),
            None => format!("column {}", column + 1),
        }
    }

    pub(crate) fn labels(&self, columns: impl Iterator<Item = usize>) -> String {
        listed(columns.map(|column| self.label(column)), MAX_SHOWN_COLUMNS)
    }

    /// How a flag can name a column: by its number, except for a feature's property, whose number
    /// the user cannot see.
    pub(crate) fn reference(&self, column: usize) -> String {
        let is_property = self.table.features.is_some() && column >= COORDINATE_COLUMNS;
        self.name_in_flags(column).filter(|_| is_property).unwrap_or((column + 1).to_string())
    }

    /// The same, by its header where that is possible.
    pub(crate) fn name_or_number(&self, column: usize) -> String {
        self.name_in_flags(column).unwrap_or((column + 1).to_string())
    }

    /// The header as a shell word, if flags would find this column by it.
    fn name_in_flags(&self, column: usize) -> Option<String> {
        let name = &self.table.header.get(column)?.replace('\n', " ");
        let is_plain =
            !name.is_empty() && !name.contains(|c: char| c.is_control() || ",=".contains(c));
        (is_plain && self.index(name).ok() == Some(column)).then(|| shell_word(name))
    }
}
