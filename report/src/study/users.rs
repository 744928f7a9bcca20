//! The section on the distribution of user rates.

use aerocell_radio::quantile;

use super::Findings;
use super::samples::{MAX_RUNS, Sample};
use crate::chart::{Axis, Chart, Datum, Panel, Series, Style};
use crate::page::Page;

const STEPS: u32 = 100;

pub(super) fn add(page: &mut Page, findings: &Findings, samples: &[Sample]) {
    let Findings { study, grid, .. } = findings;
    let samples: Vec<_> = samples.iter().filter(|s| !s.user_rate_mbps.is_empty()).collect();
    let ends = |share| samples.iter().map(move |sample| quantile(&sample.user_rate_mbps, share));
    let Some((least, most)) = ends(0.0).reduce(f64::min).zip(ends(1.0).reduce(f64::max)) else {
        return;
    };
    // A linear axis would press a large share of starved users against its start.
    let starved = ends(0.1).any(|rate| 50.0 * rate < most);
    let x = if least > 0.0 && starved { Axis::log } else { Axis::linear };
    let x = x("User rate (Mbps)").including(least).including(most);
    let y = Axis::linear("Users at or below the rate (%)").including(0.0).including(100.0);

    let panel = |&point: &usize| {
        let series = samples.iter().filter(|sample| sample.point == point).map(|sample| {
            let data = (0..=STEPS).map(|step| {
                let share = f64::from(step) / f64::from(STEPS);
                Datum::new(quantile(&sample.user_rate_mbps, share), 100.0 * share)
            });
            let name = study.solvers[sample.solver].name();
            Series::curve(name, Style::of_solver(study, sample.solver), data)
        });
        Panel::new(x.clone(), y.clone()).title(grid.describe(point, &[])).with_all(series)
    };
    let panels = grid.sampled.iter().map(panel).filter(|panel| !panel.is_empty()).collect();
    let runs = match study.runs {
        1 => "the one run".to_owned(),
        2..=MAX_RUNS => "all runs".to_owned(),
        _ => format!("the first {MAX_RUNS} runs"),
    };
    page.section("User rates");
    page.paragraph("A user's rate is the sum over both slots. Further right is better.");
    let title = "The distribution of user rates";
    let caption = format!("{title}, over {runs}.{}", grid.sample_note());
    page.chart("user-rates", caption, &Chart::new(title, panels));
}
