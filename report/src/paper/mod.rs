//! The comparison with Jiang et al. (2025): its figures redrawn, and its numbers beside ours.
//!
//! `findings` holds the trials, `claims` measures each statement of the paper on them, `verdict`
//! judges it, and `figures`, `table` and `page` show the outcome.
//!
//! Two models are compared with the paper: one with interference between cells in slot 1, as its
//! equations have it, and one without. In its notation, R is the fair rate, S+ the sum rate and D the
//! net power.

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

const RESULTS_CSV: &str = "comparison.csv";
/// Times differ from run to run. In a file of their own, they leave the other one reproducible.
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

    /// Measures every statement on the trials there are. One without any is judged "not run",
    /// unless a bound decides it.
    pub fn new(findings: Findings) -> Self {
        let rows = Part::ALL.into_iter().flat_map(|part| part.rows(&findings)).collect();
        Self { findings, rows }
    }

    /// Writes the page, its figures and the tables.
    ///
    /// # Errors
    /// If one of [`Self::FILES`] cannot be written, as when the folder is missing or the disk is full.
    pub fn write(&self, folder: &Path) -> Result<()> {
        let (times, results): (Vec<_>, Vec<_>) =
            self.rows.iter().partition(|row| row.part == Part::Times);
        for (name, rows) in [(RESULTS_CSV, results), (TIMES_CSV, times)] {
            write_atomically(&folder.join(name), |out| {
                table::write_csv(&rows, &self.findings, out)
            })?;
        }
        self.page().write(folder)
    }

    /// The header and rows of a table for a terminal. Its first two columns are text.
    pub fn overview(&self) -> (Vec<&'static str>, Vec<Vec<String>>) {
        let cells = |row: &Row| {
            let claim = &row.with_slot1;
            let ours = table::estimate(&claim.ours.summary());
            let verdict = claim.verdict().name();
            vec![row.part.name().into(), claim.label(), claim.printed_text(), ours, verdict.into()]
        };
        let numbers = self.rows.iter().filter(|row| row.with_slot1.printed.number().is_some());
        (vec!["part", "quantity", "paper", "ours", "verdict"], numbers.map(cells).collect())
    }

    fn rows_of(&self, part: Part) -> Vec<&Row> {
        self.rows.iter().filter(|row| row.part == part).collect()
    }
}
