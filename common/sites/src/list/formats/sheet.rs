//! Takes the rows of a CSV file or a sheet, and passes on the header and those that are data.

use aerocell_input::{InputError, Result, counted};

use super::cut_row::CutCheck;
use super::header_row::{
    HEADER_ROWS, find_header, find_header_by_content, holds_position, is_comment, is_units_row,
};
use crate::list::number::ungrouped_number;
use crate::list::selection::Selection;
use crate::list::table::Row;
use crate::list::{is_in_word_list, limits};
use crate::notes::Tally;

const TOTALS: &str = "total totals totale totaal sum summe somme gesamt итого 合计 合計";

pub(super) struct Sheet<'s, 'a> {
    selection: &'s mut Selection<'a>,
    /// The first rows, until the header is found among them.
    start: Option<Vec<Row>>,
    header_row: Option<Row>,
    /// The latest row of data. It waits for the next, since the last needs checks of its own.
    latest: Option<Row>,
    /// How many rows have been passed on, and the sum of each column.
    count: usize,
    sums: Vec<f64>,
    passed_over: Tally,
    /// For text, whose rows can be cut off or out of line. Cells cannot.
    text: Option<TextRows>,
}

#[derive(Default)]
struct TextRows {
    /// The fields of the header, or else of the first row.
    width: Option<usize>,
    cut_check: CutCheck,
}

impl<'s, 'a> Sheet<'s, 'a> {
    pub(super) fn of_cells(selection: &'s mut Selection<'a>) -> Self {
        Self {
            selection,
            start: Some(Vec::new()),
            header_row: None,
            latest: None,
            count: 0,
            sums: Vec::new(),
            passed_over: Tally::default(),
            text: None,
        }
    }

    pub(super) fn of_text(selection: &'s mut Selection<'a>) -> Self {
        Self { text: Some(TextRows::default()), ..Self::of_cells(selection) }
    }

    pub(super) fn is_probe(&self) -> bool {
        self.selection.is_probe()
    }

    pub(super) fn add(&mut self, row: Row) -> Result<()> {
        if row.len() > limits::COLUMNS {
            let cause = format!("the row is wider than the limit of {} columns", limits::COLUMNS);
            return Err(
                InputError::new(cause, "keep only the columns that you need").at(&row.place)
            );
        }
        match &mut self.start {
            _ if row.is_empty() => Ok(()),
            None => self.add_data(row),
            Some(start) => {
                start.push(row);
                let is_large = start.iter().map(Row::size_bytes).sum::<usize>() > limits::ROW_BYTES;
                if start.len() == HEADER_ROWS || is_large { self.take_header() } else { Ok(()) }
            }
        }
    }

    /// Ends the sheet. Text that was cut short does not end its last line.
    pub(super) fn finish(mut self, has_ended_line: bool) -> Result<()> {
        self.take_header()?;
        match self.latest.take() {
            Some(last) if self.holds_totals(&last) => self.passed_over.add(&last.place),
            Some(last) if !has_ended_line => self.pass_on_unended(last)?,
            Some(last) => self.pass_on(last)?,
            None => {}
        }
        if self.passed_over.count > 0 {
            let (rows, lines) = (counted(self.passed_over.count, "row"), self.passed_over.lines());
            self.selection
                .note(format!("passed over {rows} of titles, comments or totals ({lines})"));
        }
        Ok(())
    }

    fn take_header(&mut self) -> Result<()> {
        let Some(mut rows) = self.start.take().filter(|rows| !rows.is_empty()) else {
            return Ok(());
        };
        let columns = &self.selection.request.source.columns;
        let (header_row, first_data_row) = match find_header(&rows, columns) {
            Some(header) => (Some(header), header + 1),
            None => find_header_by_content(&rows),
        };
        let mut above: Vec<Row> = rows.drain(..first_data_row).collect();
        self.header_row = header_row.map(|row| above.remove(row));
        above.iter().for_each(|row| self.passed_over.add(&row.place));
        if let Some(names) = &self.header_row {
            let units = rows.first().is_some_and(is_units_row).then(|| rows.remove(0));
            let width = names
                .width
                .min(limits::COLUMNS)
                .max(names.len())
                .max(units.as_ref().map_or(0, Row::len));
            // A row of units under the header becomes part of the names.
            let name = |column| match (names.field(column), &units) {
                (name, Some(units)) if !columns.mentions(name) => {
                    format!("{name} {}", units.field(column)).trim_matches([' ', '-']).to_owned()
                }
                (name, _) => name.to_owned(),
            };
            self.selection.table.header = (0..width).map(name).collect();
            self.selection.filter.check_columns(&self.selection.table.header)?;
        }
        rows.into_iter().try_for_each(|row| self.add_data(row))
    }

    fn add_data(&mut self, row: Row) -> Result<()> {
        if is_comment(&row) || self.header_row.as_ref().is_some_and(|it| it.has_same_fields(&row)) {
            self.passed_over.add(&row.place);
            return Ok(());
        }
        self.latest.replace(row).map_or(Ok(()), |row| self.pass_on(row))
    }

    fn pass_on(&mut self, row: Row) -> Result<()> {
        self.count += 1;
        self.sums.resize(self.sums.len().max(row.len()), 0.0);
        for (column, text) in
            row.fields().filter(|(_, it)| it.ends_with(|c: char| c.is_ascii_digit()))
        {
            self.sums[column] += ungrouped_number(text).unwrap_or(0.0);
        }
        let Some(text) = &mut self.text else { return self.selection.add(row) };
        text.cut_check.learn_from(&row);
        let header = &self.selection.table.header;
        let width =
            *text.width.get_or_insert(if header.is_empty() { row.width } else { header.len() });
        if row.len() <= width {
            return self.selection.add(row);
        }
        let cause = format!("the row has {} fields, but the table {width}", row.len());
        let remedy = "put quotes around a name or a decimal comma that holds the separator";
        self.selection.add_damaged(row, InputError::new(cause, remedy))
    }

    /// Passes on a last row that no line break follows.
    fn pass_on_unended(&mut self, row: Row) -> Result<()> {
        let header = &self.selection.table.header;
        let columns = &self.selection.request.source.columns;
        match self.text.as_ref().map_or(Ok(None), |it| it.cut_check.judge(&row, header, columns)) {
            Err(error) => self.selection.add_damaged(row, error),
            Ok(doubt) => {
                self.selection
                    .warnings
                    .extend(doubt.map(|doubt| format!("{}: {doubt}", row.place)));
                self.pass_on(row)
            }
        }
    }

    /// Whether the last row holds totals. A site may be called `Total` too, so a row with a position
    /// counts only if its numbers are the sums of their columns.
    fn holds_totals(&self, last: &Row) -> bool {
        let is_sum = |(column, field): (usize, &str)| {
            let sum = self.sums.get(column).copied().unwrap_or(0.0);
            ungrouped_number(field).is_none_or(|total| (total - sum).abs() <= 1e-3 * sum.abs())
        };
        let is_label =
            |field: &str| is_in_word_list(field.to_lowercase().trim_end_matches(':'), TOTALS);
        self.count > 1
            && last.texts().any(is_label)
            && (last.fields().all(is_sum) || !holds_position(last))
    }
}
