//! Finds the column that says how many people a row stands for, and reads it.

use aerocell_input::{InputError, Result};

use super::DecimalMark;
use super::layout::Layout;
use super::number::{normalised, number};
use super::table::{Row, is_blank};
use crate::notes::quoted;

/// More than live on Earth. It keeps sums finite.
const MAX_POPULATION: f64 = 1e12;

pub(crate) struct PopulationColumn {
    pub(crate) column: usize,
    decimal_mark: Option<DecimalMark>,
}

impl PopulationColumn {
    /// `file_mark` is the decimal mark of the coordinates.
    pub(crate) fn find(
        layout: &Layout<'_>,
        file_mark: Option<DecimalMark>,
    ) -> Result<Option<Self>> {
        let Some(column) = find_column(layout)? else { return Ok(None) };
        let own_mark =
            layout.request.reader.decimal_mark.or_else(|| layout.decimal_mark_in(column));
        // Programs write coordinates with a point in every country, but people are counted in whole
        // numbers. So a point before three digits says nothing.
        let with_point = layout.written_numbers(column).find(|text| text.contains('.'));
        if let (None, Some(text), false) =
            (own_mark, with_point, file_mark == Some(DecimalMark::Comma))
        {
            let cause = format!(
                "the point in the population {} may mark decimals or thousands",
                quoted(&text)
            );
            return Err(InputError::new(
                cause,
                "add --decimal comma for thousands, or --decimal point",
            ));
        }
        Ok(Some(Self { column, decimal_mark: own_mark.or(file_mark) }))
    }

    /// A blank is nobody, since census tables leave empty squares blank.
    pub(crate) fn read(&self, row: &Row) -> Result<f64> {
        let text = row.field(self.column);
        if is_blank(text) {
            return Ok(0.0);
        }
        let population =
            number(&normalised(text), text, row.decimal_mark(self.column, self.decimal_mark))?;
        population.filter(|population| (0.0..=MAX_POPULATION).contains(population)).ok_or_else(
            || {
                let cause = format!("{} is not a population", quoted(text));
                InputError::new(cause, "write a number from 0, or leave it empty for nobody")
            },
        )
    }
}

/// The user's choice, or else the one column of numbers with the best name.
fn find_column(layout: &Layout<'_>) -> Result<Option<usize>> {
    if layout.columns.get("population").is_some() {
        return layout.column_for("population", |_| None);
    }
    let has_numbers = |column| layout.mostly(column, |text| !text.contains(char::is_alphabetic));
    let rank =
        |column: usize| layout.headings[column].population_rank().filter(|_| has_numbers(column));
    match layout.best_columns(rank)[..] {
        [] => Ok(None),
        [column] => Ok(Some(column)),
        ref several => {
            let labels = layout.labels(several.iter().copied());
            let remedy = format!(
                "choose by header or number: {0} population=COLUMN; or, for one user a row, {0} \
                 population=none",
                layout.flag()
            );
            Err(InputError::new(
                format!("several columns could hold the population: {labels}"),
                remedy,
            ))
        }
    }
}
