//! Takes the rows of a CSV file or a sheet, and passes on the header and those that are data.

use aerocell_input::{InputError, Result, counted};

use super::cut_row::CutCheck;
use super::header_row::{
    HEADER_ROWS, column_names, continues_header, find_header, find_header_by_content,
    holds_position, is_comment, is_text, names_both_axes,
};
use crate::list::header::Heading;
use crate::list::number::ungrouped_number;
use crate::list::selection::Selection;
use crate::list::table::Row;
use crate::list::{is_in_word_list, limits};
use crate::notes::{Tally, line_numbers, quoted};

const TOTALS: &str = "total totals totale totaal sum summe somme gesamt итого 合计 合計";
const MEANS: &str = "average mean mittelwert moyenne";

pub(super) struct Sheet<'s, 'a> {
    selection: &'s mut Selection<'a>,
    /// The first rows, until the header is found among them.
    start: Option<Vec<Row>>,
    /// The header, and any second row of it. Long lists repeat them.
    header_rows: Vec<Row>,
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
            header_rows: Vec::new(),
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
        let header = header_row.map(|row| above.remove(row));
        above.iter().for_each(|row| self.passed_over.add(&row.place));
        if let Some(header) = header {
            let below = rows
                .first()
                .is_some_and(|row| continues_header(&header, row))
                .then(|| rows.remove(0));
            self.selection.table.header = column_names(above.last(), &header, below.as_ref());
            self.selection.filter.check_columns(&self.selection.table.header)?;
            self.warn_of_feet(&above);
            if let Some(below) = &below {
                let line = line_numbers(std::iter::once(&below.place));
                self.selection.note(format!("took {line} for a second row of the header"));
            }
            self.header_rows = std::iter::once(header).chain(below).collect();
        }
        rows.into_iter().try_for_each(|row| self.add_data(row))
    }

    /// A title such as `Heights in feet` does not say which columns it means.
    fn warn_of_feet(&mut self, titles: &[Row]) {
        let says_feet = |text: &str| Heading::new(text).has_any("ft feet");
        let title = titles.iter().flat_map(Row::texts).find(|text| says_feet(text));
        if let Some(title) =
            title.filter(|_| !self.selection.table.header.iter().any(|it| says_feet(it)))
        {
            let advice = "lengths are read as metres unless their own header says (ft)";
            self.selection
                .warn(format!("the title {} speaks of feet, but {advice}", quoted(title)));
        }
    }

    fn add_data(&mut self, row: Row) -> Result<()> {
        if is_comment(&row) || self.header_rows.iter().any(|it| it.has_same_fields(&row)) {
            self.passed_over.add(&row.place);
            return Ok(());
        }
        // It must not be skipped as a bad row, since the rows after it mean something else.
        if row.len() > 1 && !self.header_rows.is_empty() && is_text(&row) && names_both_axes(&row) {
            let cause = "a second table starts here, whose header differs from the first one's";
            return Err(InputError::new(cause, "give each table a file, or all the same columns")
                .at(&row.place));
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
        if row.texts().any(|field| holds_rows(field, width)) {
            let cause = "a quoted field holds lines that look like whole rows";
            let remedy = "close the quote in this row, and write a quote within a field twice";
            return Err(InputError::new(cause, remedy).at(&row.place));
        }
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
    /// counts only if its numbers are the sums or the means of their columns.
    fn holds_totals(&self, last: &Row) -> bool {
        let has_label = |words| {
            last.texts().any(|it| is_in_word_list(it.to_lowercase().trim_end_matches(':'), words))
        };
        let is_mean = has_label(MEANS);
        let is_sum = |(column, field): (usize, &str)| {
            let sum = self.sums.get(column).copied().unwrap_or(0.0);
            let is_near = |total: f64, it: f64| (total - it).abs() <= 1e-3 * it.abs();
            let mean = sum / self.count as f64;
            ungrouped_number(field)
                .is_none_or(|total| is_near(total, sum) || is_mean && is_near(total, mean))
        };
        self.count > 1
            && (is_mean || has_label(TOTALS))
            && (last.fields().all(is_sum) || !holds_position(last))
    }
}

/// Whether a field has swallowed rows, as happens between two stray quotes.
fn holds_rows(field: &str, width: usize) -> bool {
    let is_row = |line: &str| {
        [',', ';', '\t', '|'].into_iter().any(|separator| {
            let is_fraction =
                |text: &&str| ungrouped_number(text).is_some_and(|it| it.fract() != 0.0);
            let parts = || line.split(separator);
            parts().count() == width && parts().filter(is_fraction).count() >= 2
        })
    };
    // After a ditto mark, the line break before the swallowed row is trimmed away.
    (field.contains('\n') || field.ends_with([',', ';', '|'])) && field.lines().any(is_row)
}
