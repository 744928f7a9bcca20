//! The solver `joint`.

mod large;
mod quality;

use aerocell_study::Summary;

use crate::measure::Benchmark;

pub(crate) const BENCHMARKS: &[Benchmark] = &[
    ("joint-golden", quality::on_golden),
    ("joint-effort", quality::against_more_effort),
    ("joint-gain", quality::gain_over_ga_h),
    ("joint-large", large::growth),
    ("joint-islands", large::islands),
];

/// The mean, and half the width of its 95% interval.
fn with_margin(values: &[f64], decimals: usize) -> String {
    let summary: Summary = values.iter().copied().collect();
    format!("{:.decimals$} ± {:.decimals$}", summary.mean().unwrap(), summary.margin().unwrap())
}

fn minimum(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::INFINITY, f64::min)
}
