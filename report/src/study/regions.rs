//! The figure of one search by regions: how each region converged, and what each barrier gained.

use aerocell_solve::{History, Measure, RegionHistory};

use super::convergence::{MAX_ISLANDS, empty_panel, name_islands};
use super::samples::{Sample, in_axis_unit};
use super::{ReportData, evenly_spaced};
use crate::chart::{Axis, Chart, Datum, Panel, Series, Style};
use crate::page::Page;

pub(super) fn add(
    page: &mut Page,
    report: &ReportData,
    sample: &Sample,
    history: &History,
    regions: &RegionHistory,
) {
    let solver = &report.study.solvers[sample.solver];
    let style = Style::of_solver(report.study, sample.solver).solid();
    let measure = history.measure;
    let values = in_axis_units(measure, &regions.whole);
    let data =
        |values: &[(f64, f64)]| values.iter().map(|&(x, y)| Datum::new(x, y)).collect::<Vec<_>>();
    let whole = empty_panel(measure).title("The whole network").with(Series::curve(
        "the shared plan",
        style,
        data(&values),
    ));

    let shown = evenly_spaced(&regions.islands.iter().collect::<Vec<_>>(), MAX_ISLANDS);
    let curves = shown.iter().map(|points| {
        Series::curve(
            "an island's region",
            Style::GREY.faint(),
            data(&in_axis_units(measure, points)),
        )
    });
    let each = empty_panel(measure).title("Each region alone").with_all(curves);

    let gains: Vec<_> = values.windows(2).map(|pair| (pair[1].0, pair[1].1 - pair[0].1)).collect();
    let barriers = Panel::new(Axis::linear("Generation"), Axis::linear("Gain, in the same unit"))
        .title("What each barrier gained")
        .reference_line(0.0)
        .with(Series::dots("a barrier", style, data(&gains)));

    let mut caption = name_islands(report, sample, shown.len(), regions.islands.len());
    caption +=
        ". Each searches one region, and their segments are merged into one plan at every barrier.";
    if gains.iter().any(|&(_, gain)| gain < 0.0) {
        caption += " A barrier can lose: the regions change at the same time, and annealing keeps some losses.";
    }
    let chart = Chart::new(format!("The regions of {solver}"), vec![whole, each, barriers]);
    page.chart(format!("islands-{solver}"), caption, &chart);
}

fn in_axis_units(measure: Measure, points: &[(u32, f32)]) -> Vec<(f64, f64)> {
    let converted = |&(generation, value): &(u32, f32)| {
        Some((generation.into(), in_axis_unit(measure, value)?))
    };
    points.iter().filter_map(converted).collect()
}
