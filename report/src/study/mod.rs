//! The report of a study.
//!
//! A first pass over the trials takes a [`Census`]. From it a [`Grid`] picks the points to show, of
//! which there is a bounded number, and only those are tallied. So neither memory nor the page grows
//! with the study.

mod census;
mod convergence;
mod differences;
mod dimension;
mod grid;
mod metrics;
mod overview;
mod plan;
mod samples;
mod sweep;
mod tally;
mod times;
mod users;

use aerocell_store::{Result, Results};
use aerocell_study::{Metric, Study};

use crate::page::Page;
use crate::text::truncate_middle;
use census::Census;
use grid::Grid;
use tally::Tallies;

/// The metrics that get the most room.
const HEADLINE: [Metric; 4] =
    [Metric::FairRate, Metric::SumRate, Metric::NetPower, Metric::MinUser];

/// What the sections are made from.
struct Findings<'a> {
    study: &'a Study,
    census: &'a Census,
    grid: Grid<'a>,
    tallies: Tallies,
}

/// Writes `report.html` and `figures/` from whatever trials a result folder holds.
pub fn write_report(results: &Results) -> Result<()> {
    let study = results.study();
    let census = Census::take(results)?;
    let mut page = Page::new(
        study.title.as_deref().map_or("Study report".into(), |t| truncate_middle(t, 300)),
    );
    overview::add_head(&mut page, results, &census);
    if let Some(grid) = Grid::new(study, &census.solved_at) {
        let tallies = Tallies::read(results, &grid.tallied_points())?;
        let samples = samples::read(results, &grid.sampled)?;
        let findings = Findings { study, census: &census, grid, tallies };
        metrics::add(&mut page, &findings);
        differences::add(&mut page, &findings);
        convergence::add(&mut page, &findings, &samples);
        users::add(&mut page, &findings, &samples);
        plan::add(&mut page, &findings, &samples);
        metrics::add_others(&mut page, &findings);
        times::add(&mut page, &findings);
    }
    overview::add_failures(&mut page, study, &census);
    overview::add_study(&mut page, results);
    page.write(results.folder())
}

/// At most `most` of the items, evenly spaced from the first to the last; one is the middle one.
fn spaced<T: Copy>(items: &[T], most: usize) -> Vec<T> {
    match most {
        _ if items.len() <= most => items.to_vec(),
        0 | 1 => vec![items[items.len() / 2]],
        _ => {
            let at = |rank: usize| (2 * rank * (items.len() - 1) + most - 1) / (2 * (most - 1));
            (0..most).map(|rank| items[at(rank)]).collect()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spacing_keeps_both_ends_and_repeats_nothing() {
        let items: Vec<_> = (0..40).collect();
        assert_eq!(spaced(&items, 1), [20]);
        for most in 2..45 {
            let picked = spaced(&items, most);
            assert_eq!((picked.len(), picked[0], picked[picked.len() - 1]), (most.min(40), 0, 39));
            assert!(picked.is_sorted_by(|a, b| a < b));
        }
    }
}
