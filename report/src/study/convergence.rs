//! The section on how the population solvers converged.

use aerocell_solve::{Curve, History, Measure};
use aerocell_study::Metric;

use super::samples::{MAX_RUNS, Sample, as_shown, best, shown_generations};
use super::{Findings, spaced};
use crate::chart::{Axis, Chart, Datum, Panel, Series, Style, metric_label};
use crate::page::{Page, escape_backticks};

const MAX_ISLANDS: usize = 12;
const MAX_ARRIVALS: usize = 25;

pub(super) fn add(page: &mut Page, findings: &Findings, samples: &[Sample]) {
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
    let solvers = 0..findings.study.solvers.len();
    for solver in solvers.clone() {
        add_means(page, findings, solver, &evolved(solver).collect::<Vec<_>>());
    }
    let busiest = |solver: usize| {
        evolved(solver).filter_map(|sample| Some((sample, sample.history()?))).max_by_key(
            |(sample, history)| {
                let migrates = history.islands.iter().any(|curve| !curve.arrivals.is_empty());
                (migrates, history.islands.len(), sample.point == findings.grid.focus)
            },
        )
    };
    let mut examples: Vec<_> = solvers.filter_map(busiest).collect();
    examples.retain(|(_, history)| history.islands.len() > 1);
    if !examples.is_empty() {
        page.subsection("Islands and migrations");
    }
    examples.into_iter().for_each(|(sample, history)| add_islands(page, findings, sample, history));
}

/// A curve for each point. A swept objective gives a panel for each measure.
fn add_means(page: &mut Page, findings: &Findings, index: usize, samples: &[&Sample]) {
    let Findings { study, grid, .. } = findings;
    let solver = &study.solvers[index];
    let panel = |&measure: &Measure| {
        let alike = |sample: &&&Sample| sample.history().is_some_and(|h| h.measure == measure);
        let series = samples.iter().filter(alike).map(|sample| {
            let data = sample.progress.iter().filter_map(|(at, s)| Datum::mean(f64::from(*at), s));
            let style = match grid.sampled.iter().position(|&point| point == sample.point) {
                Some(rank) if grid.sampled.len() > 1 => Style::ranked(rank, grid.sampled.len()),
                _ => Style::of_solver(study, index),
            };
            Series::curve(grid.describe(sample.point, &[]), style, data)
        });
        axes(measure).title(solver.name()).with_all(series)
    };
    let panels: Vec<_> = Measure::ALL.iter().map(panel).filter(|p| !p.is_empty()).collect();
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

fn add_islands(page: &mut Page, findings: &Findings, sample: &Sample, history: &History) {
    let solver = &findings.study.solvers[sample.solver];
    let count = history.islands.len();
    let islands = spaced(&history.islands.iter().collect::<Vec<_>>(), MAX_ISLANDS);
    let datum = |curve: &Curve, generation: u32| {
        Some(Datum::new(generation.into(), as_shown(history.measure, curve.at(generation)?)?))
    };
    let generations = shown_generations(history);
    let each = islands.iter().map(|curve| {
        // The line must pass through its markers.
        let mut at = [&generations[..], &spaced(&curve.arrivals, MAX_ARRIVALS)].concat();
        at.sort_unstable();
        let data = at.into_iter().filter_map(|generation| datum(curve, generation));
        Series::curve("an island", Style::GREY.faint(), data)
    });
    let arrivals = islands.iter().flat_map(|curve| {
        spaced(&curve.arrivals, MAX_ARRIVALS).into_iter().filter_map(|at| datum(curve, at))
    });
    let overall =
        generations.iter().filter_map(|&at| Some(Datum::new(at.into(), best(history, at)?)));
    let panel = (axes(history.measure).title(solver.name()).with_all(each))
        .with(Series::curve(
            "the best",
            Style::of_solver(findings.study, sample.solver).solid(),
            overall,
        ))
        .with(Series::dots("migrants arrive", Style::GREY.faint().hollow(), arrivals));

    let run = findings.study.trial(sample.first.0).run;
    let mut caption = match islands.len() {
        shown if shown < count => {
            format!("{shown} of the {count} islands of {solver} in run {run}")
        }
        _ => format!("The {count} islands of {solver} in run {run}"),
    };
    if !findings.grid.dimensions.is_empty() {
        caption +=
            &format!(", at {}", escape_backticks(&findings.grid.describe(sample.point, &[])));
    }
    caption += match islands.iter().map(|curve| curve.arrivals.len()).max() {
        Some(1..=MAX_ARRIVALS) => ".",
        Some(0) | None => ". No migrant arrived.",
        Some(_) => ". Only some arrivals are marked.",
    };
    let chart = Chart::new(format!("The islands of {solver}"), vec![panel]);
    page.chart(format!("islands-{solver}"), caption, &chart);
}

fn axes(measure: Measure) -> Panel {
    let label = match Metric::ALL.into_iter().find(|metric| metric.name() == measure.name()) {
        Some(metric) => metric_label(metric),
        None if measure == Measure::LeastSinr => "Least user SINR (dB)".to_owned(),
        None => measure.name().to_owned(),
    };
    Panel::new(Axis::linear("Generation"), Axis::linear(label))
}
