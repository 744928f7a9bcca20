//! The files that are made from a result folder's database.

use aerocell_store::Results;

use crate::error::Result;

/// Writes a folder's CSV tables, figures and report.
///
/// # Errors
/// If the database is damaged, or a file cannot be written.
pub fn write_files(results: &Results) -> Result {
    let folder = results.folder();
    // Each reads every trial, so they run side by side, each on a connection of its own.
    std::thread::scope(|scope| {
        let report = scope.spawn(|| aerocell_report::write_report(&Results::open(folder)?));
        let tables = results.write_tables();
        let report = report.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        Ok(tables.and(report)?)
    })
}
