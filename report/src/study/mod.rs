//! The report of a study.
//!
//! A first pass over all trials gives the [`Totals`]. From them a [`Grid`] picks a bounded number of
//! points to show, and [`Statistics`] are computed only for those. So neither memory nor the page
//! grows with the study.

mod convergence;
mod differences;
mod dimension;
mod grid;
mod metrics;
mod overview;
mod plan;
mod regions;
mod samples;
mod statistics;
mod sweep;
mod times;
mod totals;
mod users;

use aerocell_store::{Result, Results};
use aerocell_study::Study;

use crate::MainMetrics;
use crate::page::Page;
use crate::text::truncate_middle;
use grid::Grid;
use statistics::Statistics;
use totals::Totals;

/// The data that the sections of the report are made from.
struct ReportData<'a> {
    study: &'a Study,
    main_metrics: MainMetrics,
    totals: &'a Totals,
    grid: Grid<'a>,
    statistics: Statistics,
}

/// Writes `report.html` and `figures/` from whatever trials a result folder holds.
///
/// # Errors
/// If the database cannot be read or holds a damaged trial, or a file cannot be written.
pub fn write_report(results: &Results) -> Result<()> {
    let study = results.study();
    let totals = Totals::read(results)?;
    let mut page = Page::new(
        study.title.as_deref().map_or("Study report".into(), |title| truncate_middle(title, 300)),
    );
    overview::add_head(&mut page, results, &totals);
    if let Some(grid) = Grid::new(study, &totals.solved_at) {
        let main_metrics = MainMetrics::of(study);
        let statistics = Statistics::read(results, main_metrics, &grid.needed_points())?;
        let samples = samples::read(results, &grid.sampled_points)?;
        let report = ReportData { study, main_metrics, totals: &totals, grid, statistics };
        metrics::add(&mut page, &report);
        differences::add(&mut page, &report);
        convergence::add(&mut page, &report, &samples);
        users::add(&mut page, &report, &samples);
        plan::add(&mut page, &report, &samples);
        metrics::add_others(&mut page, &report);
        times::add(&mut page, &report);
    }
    overview::add_failures(&mut page, study, &totals);
    overview::add_study(&mut page, results);
    page.write(results.folder())
}

/// At most `max_count` of the items, evenly spaced from the first to the last. If there is room for
/// only one, it is the middle one.
fn evenly_spaced<T: Copy>(items: &[T], max_count: usize) -> Vec<T> {
    if items.len() <= max_count {
        return items.to_vec();
    }
    if max_count <= 1 {
        return vec![items[items.len() / 2]];
    }
    let last = items.len() - 1;
    let gaps = max_count - 1;
    // The index is rank × last / gaps, rounded to the nearest integer.
    (0..max_count).map(|rank| items[(2 * rank * last + gaps) / (2 * gaps)]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spacing_keeps_both_ends_and_repeats_nothing() {
        let items: Vec<_> = (0..40).collect();
        assert_eq!(evenly_spaced(&items, 1), [20]);
        for max_count in 2..45 {
            let picked = evenly_spaced(&items, max_count);
            assert_eq!(
                (picked.len(), picked[0], picked[picked.len() - 1]),
                (max_count.min(40), 0, 39)
            );
            assert!(picked.is_sorted_by(|a, b| a < b));
        }
    }
}
