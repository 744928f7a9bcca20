//! Finds the column that says how many people a row stands for, and reads it.

use aerocell_input::{InputError, Result};

use super::DecimalMark;
use super::layout::Layout;
use super::number::{normalised, number};
use super::table::{Row, is_blank};
use crate::notes::quoted;

/// More than live on Earth. It keeps sums finite.
const MAX_POPULATION: f64 = 1e12;

/// The user's choice, or else the one column of numbers with the best name.
pub(super) fn find_column(layout: &Layout<'_>) -> Result<Option<usize>> {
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

/// A blank is nobody, since census tables leave empty squares blank.
pub(super) fn read(row: &Row, column: usize, mark: Option<DecimalMark>) -> Result<f64> {
    let text = row.field(column);
    if is_blank(text) {
        return Ok(0.0);
    }
    let population = number(&normalised(text), text, row.decimal_mark(column, mark))?;
    population.filter(|population| (0.0..=MAX_POPULATION).contains(population)).ok_or_else(|| {
        let cause = format!("{} is not a population", quoted(text));
        InputError::new(cause, "write a number from 0, or leave it empty for nobody")
    })
}
