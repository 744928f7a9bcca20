//! The comparison with Jiang et al. (2025): its figures redrawn, and its numbers beside ours.
//!
//! `findings` holds the trials, `claims` measures each statement of the paper on them, `verdict`
//! judges it, and `figures`, `table` and `page` show the outcome.

mod claims;
mod figures;
mod findings;
mod headlines;
mod notes;
mod page;
mod printed;
mod sample;
mod table;
mod verdict;

use std::path::Path;

use aerocell_store::{Result, write_atomically};

pub use self::findings::{Experiment, Findings};
use self::table::{Part, Row};

/// The same studies give the same bytes here, so the rows about time have a file of their own.
const RESULTS_CSV: &str = "comparison.csv";
const TIMES_CSV: &str = "comparison-times.csv";

/// Every statement of the paper, measured and judged.
#[derive(Debug)]
pub struct Comparison {
    findings: Findings,
    rows: Vec<Row>,
}

impl Comparison {
    /// What [`Self::write`] puts in a folder.
    pub const FILES: [&str; 4] = ["report.html", "figures", RESULTS_CSV, TIMES_CSV];

    /// Judges the findings, however few they are.
    pub fn new(findings: Findings) -> Self {
        let rows = Part::ALL.into_iter().flat_map(|part| part.rows(&findings)).collect();
        Self { findings, rows }
    }

    /// Writes the page, its figures and the tables.
    pub fn write(&self, folder: &Path) -> Result<()> {
        for (name, of_times) in [(RESULTS_CSV, false), (TIMES_CSV, true)] {
            let rows = self.rows.iter().filter(|row| (row.part == Part::Times) == of_times);
            write_atomically(&folder.join(name), |out| table::write_csv(rows, out))?;
        }
        self.page().write(folder)
    }

    /// The header and rows of a table for a terminal. Its first two columns are text.
    pub fn overview(&self) -> (Vec<&'static str>, Vec<Vec<String>>) {
        let cells = |row: &Row| {
            let claim = &row.stated;
            let ours = table::estimate(&claim.ours.summary());
            let verdict = claim.verdict().name();
            vec![row.part.name().into(), claim.label(), claim.printed_text(), ours, verdict.into()]
        };
        let numbers = self.rows.iter().filter(|row| row.stated.printed.number().is_some());
        (vec!["part", "quantity", "paper", "ours", "verdict"], numbers.map(cells).collect())
    }

    fn rows_of(&self, part: Part) -> Vec<&Row> {
        self.rows.iter().filter(|row| row.part == part).collect()
    }
}
