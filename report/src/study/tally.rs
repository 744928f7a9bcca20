//! The statistics of the points that a report shows.

use std::collections::{BTreeMap, BTreeSet};

use aerocell_solve::SolverName;
use aerocell_store::{Result, Results};
use aerocell_study::{Metric, Study, Summary};

use super::HEADLINE;

/// Pairing keeps a point's runs in memory, so it stops here.
pub(super) const MAX_PAIRED_RUNS: u64 = 100_000;
/// Rates closer than this share are a tie.
const TIE: f64 = 1e-9;

type Headline = [f64; HEADLINE.len()];

pub(super) struct Tallies(BTreeMap<usize, AtPoint>);

/// Solvers go by their place in the study.
struct AtPoint {
    solvers: Vec<Tally>,
    pairs: BTreeMap<[usize; 2], Pair>,
}

/// One solver at one point.
#[derive(Clone, Default)]
pub(super) struct Tally {
    metrics: [Summary; Metric::ALL.len()],
    pub(super) seconds: Summary,
    pub(super) failed: u64,
}

/// One solver against another, on the runs that both have solved.
#[derive(Default)]
pub(super) struct Pair {
    /// The first less the second, in each headline metric.
    pub(super) differences: [Summary; HEADLINE.len()],
    /// The second's R.
    pub(super) base_rate: Summary,
    /// The runs in which the first's R is higher, the same, and lower.
    pub(super) outcomes: [u64; 3],
}

impl Tallies {
    pub(super) fn read(results: &Results, points: &BTreeSet<usize>) -> Result<Self> {
        let at = |&point: &usize| Ok((point, AtPoint::read(results, point)?));
        points.iter().map(at).collect::<Result<_>>().map(Self)
    }

    pub(super) fn of(&self, point: usize, solver: usize) -> &Tally {
        &self.0[&point].solvers[solver]
    }

    /// False for the metrics of a class of links that no network has.
    pub(super) fn has(&self, metric: Metric) -> bool {
        self.0.values().flat_map(|at| &at.solvers).any(|tally| tally.summary(metric).count() > 0)
    }

    /// None unless the two are among [`pairings`] and share a solved run.
    pub(super) fn pair(&self, point: usize, solvers: [usize; 2]) -> Option<&Pair> {
        self.0[&point].pairs.get(&solvers)
    }
}

/// The solver that the others are compared with: the paper's own, or else the first.
pub(super) fn baseline(study: &Study) -> usize {
    study.solver_index(SolverName::GaH.name()).unwrap_or(0)
}

/// Every two solvers once. Those with the baseline come first, and have it second.
pub(super) fn pairings(study: &Study) -> Vec<[usize; 2]> {
    let mut order: Vec<_> = (0..study.solvers.len()).collect();
    order.sort_by_key(|&solver| solver != baseline(study));
    let with_later =
        |at: usize| order[at + 1..].iter().map(|&a| [a, order[at]]).collect::<Vec<_>>();
    (0..order.len()).flat_map(with_later).collect()
}

impl AtPoint {
    fn read(results: &Results, point: usize) -> Result<Self> {
        let study = results.study();
        let count = study.solvers.len();
        let runs = study.runs;
        let mut solvers = vec![Tally::default(); count];
        let mut by_run = vec![vec![None; runs.min(MAX_PAIRED_RUNS) as usize]; count];
        let first = (point * count) as u64 * runs;
        results.for_each_score_in(first..first + count as u64 * runs, |record| {
            let solver = (record.id.0 - first) / runs;
            let run = record.id.0 % runs;
            let tally = &mut solvers[solver as usize];
            let Ok(scores) = record.outcome else {
                tally.failed += 1;
                return Ok(());
            };
            tally.seconds.add(record.seconds);
            for (metric, summary) in Metric::ALL.iter().zip(&mut tally.metrics) {
                metric.of(&scores.metrics).into_iter().for_each(|value| summary.add(value));
            }
            if let Some(kept) = by_run[solver as usize].get_mut(run as usize) {
                *kept = Some(HEADLINE.map(|metric| metric.of(&scores.metrics).unwrap_or_default()));
            }
            Ok(())
        })?;
        let pair = |[a, b]: [usize; 2]| Some(([a, b], Pair::new(&by_run[a], &by_run[b])?));
        Ok(Self { solvers, pairs: pairings(study).into_iter().filter_map(pair).collect() })
    }
}

impl Tally {
    pub(super) fn summary(&self, metric: Metric) -> Summary {
        let column = Metric::ALL.iter().position(|&each| each == metric);
        column.map(|column| self.metrics[column]).unwrap_or_default()
    }
}

impl Pair {
    fn new(first: &[Option<Headline>], second: &[Option<Headline>]) -> Option<Self> {
        let mut pair = Self::default();
        for (a, b) in first.iter().zip(second).filter_map(|(a, b)| a.zip(*b)) {
            for (index, difference) in pair.differences.iter_mut().enumerate() {
                difference.add(a[index] - b[index]);
            }
            let gain = a[0] - b[0];
            let tie = TIE * b[0].abs();
            pair.outcomes[usize::from(gain <= tie) + usize::from(gain < -tie)] += 1;
            pair.base_rate.add(b[0]);
        }
        (pair.base_rate.count() > 0).then_some(pair)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_that_either_solver_lacks_is_left_out_of_the_pair() {
        let runs = |rates: [Option<f64>; 5]| rates.map(|rate| rate.map(|rate| [rate; 4]));
        let first = runs([Some(5.0), None, Some(2.0), Some(90.0), Some(1.0)]);
        let second = runs([Some(1.0), Some(70.0), Some(2.0), None, Some(2.0)]);
        let pair = Pair::new(&first, &second).unwrap();
        assert_eq!((pair.differences[0].mean(), pair.outcomes), (Some(1.0), [1, 1, 1]));
        assert!(Pair::new(&first[1..2], &second[1..2]).is_none());
    }
}
