//! The section on how the population solvers converged.

use aerocell_solve::{Curve, History, Measure};
use aerocell_study::Metric;

use super::samples::{MAX_RUNS, Sample, best, in_axis_unit, shown_generations};
use super::{ReportData, evenly_spaced};
use crate::chart::{Axis, Chart, Datum, Panel, Series, Style, metric_label};
use crate::page::{Page, escape_backticks};

pub(super) const MAX_ISLANDS: usize = 12;
const MAX_ARRIVALS: usize = 25;

pub(super) fn add(page: &mut Page, report: &ReportData, samples: &[Sample]) {
    let evolved = |solver| {
        samples.iter().filter(move |sample| sample.solver == solver && sample.history().is_some())
    };
    if samples.iter().all(|sample| sample.history().is_none()) {
        return;
    }
    page.section("Convergence");
    page.paragraph(
        "The best value found up to each generation. Each solver is shown in the measure that its \
         search maximises, before any later power stage, so compare shapes rather than heights.",
    );
    let solvers = 0..report.study.solvers.len();
    for solver in solvers.clone() {
        add_means(page, report, solver, &evolved(solver).collect::<Vec<_>>());
    }
    let with_islands: Vec<_> = solvers
        .filter_map(|solver| island_example(evolved(solver), report.grid.central_point))
        .collect();
    if !with_islands.is_empty() {
        page.subsection("Islands and migrations");
    }
    for (sample, history) in with_islands {
        match &history.regions {
            Some(regions) => super::regions::add(page, report, sample, history, regions),
            None => add_islands(page, report, sample, history),
        }
    }
}

/// The sample that best shows a solver's islands: preferably one with regions, then one with
/// migrations, then the one with the most islands, then the one at the central point. None if that
/// has a single island.
fn island_example<'a>(
    samples: impl Iterator<Item = &'a Sample>,
    central_point: usize,
) -> Option<(&'a Sample, &'a History)> {
    samples
        .filter_map(|sample| Some((sample, sample.history()?)))
        .max_by_key(|(sample, history)| {
            let migrates = history.islands.iter().any(|curve| !curve.arrivals.is_empty());
            (
                history.regions.is_some(),
                migrates,
                history.islands.len(),
                sample.point == central_point,
            )
        })
        .filter(|(_, history)| history.islands.len() > 1)
}

/// A curve for each point. A swept objective gives a panel for each measure.
fn add_means(page: &mut Page, report: &ReportData, index: usize, samples: &[&Sample]) {
    let ReportData { study, grid, .. } = report;
    let solver = &study.solvers[index];
    let panel = |&measure: &Measure| {
        let has_measure =
            |sample: &&&Sample| sample.history().is_some_and(|history| history.measure == measure);
        let series = samples.iter().filter(has_measure).map(|sample| {
            let data = sample
                .progress
                .iter()
                .filter_map(|(generation, summary)| Datum::mean(f64::from(*generation), summary));
            let style = match grid.sampled_points.iter().position(|&point| point == sample.point) {
                Some(rank) if grid.sampled_points.len() > 1 => {
                    Style::ranked(rank, grid.sampled_points.len())
                }
                _ => Style::of_solver(study, index),
            };
            Series::curve(grid.describe(sample.point, &[]), style, data)
        });
        empty_panel(measure).title(solver.name()).with_all(series)
    };
    let panels: Vec<_> = Measure::ALL.iter().map(panel).filter(|panel| !panel.is_empty()).collect();
    if panels.is_empty() {
        return;
    }
    let runs = match study.runs {
        1 => "one run".to_owned(),
        2..=MAX_RUNS => "the mean over the runs, with its 95% band".to_owned(),
        _ => format!("the mean over the first {MAX_RUNS} runs, with its 95% band"),
    };
    let title = format!("Convergence of {solver}");
    let caption = format!("{title}: {runs}.{}", grid.sample_note());
    page.chart(format!("convergence-{solver}"), caption, &Chart::new(title, panels));
}

fn add_islands(page: &mut Page, report: &ReportData, sample: &Sample, history: &History) {
    let solver = &report.study.solvers[sample.solver];
    let count = history.islands.len();
    let islands = evenly_spaced(&history.islands.iter().collect::<Vec<_>>(), MAX_ISLANDS);
    let datum = |curve: &Curve, generation: u32| {
        Some(Datum::new(generation.into(), in_axis_unit(history.measure, curve.at(generation)?)?))
    };
    let generations = shown_generations(history);
    let island_curves = islands.iter().map(|curve| {
        // The generations at which migrants arrive are added, so that their markers lie on the line.
        let mut drawn = [&generations[..], &evenly_spaced(&curve.arrivals, MAX_ARRIVALS)].concat();
        drawn.sort_unstable();
        let data = drawn.into_iter().filter_map(|generation| datum(curve, generation));
        Series::curve("an island", Style::GREY.faint(), data)
    });
    let arrivals = islands.iter().flat_map(|curve| {
        evenly_spaced(&curve.arrivals, MAX_ARRIVALS)
            .into_iter()
            .filter_map(|generation| datum(curve, generation))
    });
    let overall = generations
        .iter()
        .filter_map(|&generation| Some(Datum::new(generation.into(), best(history, generation)?)));
    let best_style = Style::of_solver(report.study, sample.solver).solid();
    let panel = empty_panel(history.measure)
        .title(solver.name())
        .with_all(island_curves)
        .with(Series::curve("the best", best_style, overall))
        .with(Series::dots("migrants arrive", Style::GREY.faint().hollow(), arrivals));

    let mut caption = name_islands(report, sample, islands.len(), count);
    caption += match islands.iter().map(|curve| curve.arrivals.len()).max() {
        Some(1..=MAX_ARRIVALS) => ".",
        Some(0) | None => ". No migrant arrived.",
        Some(_) => ". Only some arrivals are marked.",
    };
    let chart = Chart::new(format!("The islands of {solver}"), vec![panel]);
    page.chart(format!("islands-{solver}"), caption, &chart);
}

/// The start of a caption, for a figure that shows some of a sample's islands.
pub(super) fn name_islands(
    report: &ReportData,
    sample: &Sample,
    shown: usize,
    count: usize,
) -> String {
    let solver = &report.study.solvers[sample.solver];
    let run = report.study.trial(sample.first_id).run;
    let which = if shown < count { format!("{shown} of the") } else { "The".to_owned() };
    let mut name = format!("{which} {count} islands of {solver} in run {run}");
    if !report.grid.dimensions.is_empty() {
        name += &format!(", at {}", escape_backticks(&report.grid.describe(sample.point, &[])));
    }
    name
}

pub(super) fn empty_panel(measure: Measure) -> Panel {
    let label = match Metric::ALL.into_iter().find(|metric| metric.name() == measure.name()) {
        Some(metric) => metric_label(metric),
        None if measure == Measure::LeastSinr => "Least user SINR (dB)".to_owned(),
        None => measure.name().to_owned(),
    };
    Panel::new(Axis::linear("Generation"), Axis::linear(label))
}
