//! Figures 4 to 9, drawn from our results, with the paper's printed values marked.

use aerocell_radio::LinkClass;
use aerocell_solve::SolverName::{self, BruteForce, Exact, GaH, GaRand, GaStar, Joint};
use aerocell_study::Metric::{self, ClassRate, FairRate};

use super::claims::FIGURE_7_CELLS;
use super::findings::{Experiment, Findings, SCENARIO_CELLS, Slot1Interference, View};
use super::printed;
use super::sample::Sample;
use crate::chart::{Axis, Chart, Datum, Panel, Series, Style, metric_label, setting_label};

const SOLVERS: [SolverName; 4] = [GaH, GaStar, GaRand, Joint];
/// Keeps the outermost mark off the edge of its panel.
const HEADROOM: f64 = 1.04;

/// Figure 4.
pub(super) fn optimality(findings: &Findings) -> Chart {
    let view = findings.view(Experiment::Optimality, Slot1Interference::Counted);
    let panel =
        |label: &str, solvers: &[SolverName], sample: &dyn Fn(SolverName, usize) -> Sample| {
            let series = |&solver| by_scenario(solver, |x| sample(solver, x));
            Panel::new(scenarios(), Axis::linear(label)).with_all(solvers.iter().map(series))
        };
    let number = |printed: &str| printed.parse().unwrap_or(f64::NAN);
    let near = number(printed::NEAR_OPTIMUM);
    let [second, third] = printed::WIDENING.map(number);
    let marks = [(GaH, [near, near - second, near - second - third]), (GaStar, [near; 3])]
        .map(|(solver, percent)| printed_marks(solver, (0..).zip(percent)));
    let panels = vec![
        panel("D (% of the optimum)", &[GaH, GaStar], &|solver, x| {
            view.percent_of_optimum(solver, x)
        })
        .with_all(marks)
        .reference_line(100.0),
        panel("Optimum minus D (W·Hz)", &[GaH, GaStar], &|solver, x| view.gap(solver, x)),
        panel(&metric_label(Metric::NetPower), &[Exact, GaH, GaStar, GaRand], &|solver, x| {
            view.metric(solver, Metric::NetPower, x)
        }),
        panel(&metric_label(FairRate), &[Exact, GaH, GaStar, GaRand, Joint], &|solver, x| {
            view.metric(solver, FairRate, x)
        }),
    ];
    Chart::new("Distance from the optimum of D in three scenarios", panels).columns(2)
}

/// Figure 5.
pub(super) fn times(findings: &Findings) -> Chart {
    let view = findings.view(Experiment::Optimality, Slot1Interference::Counted);
    let panel = |title| Panel::new(scenarios(), Axis::log("Time of one run (s)")).title(title);
    let ours = [BruteForce, Exact, GaH, GaStar, GaRand, Joint]
        .map(|solver| by_scenario(solver, |x| view.seconds(solver, x)));
    let paper = [BruteForce, GaH, GaStar].map(|solver| {
        let printed = printed::SECONDS.iter().filter(|(each, ..)| *each == solver);
        printed_marks(
            solver,
            printed.filter_map(|&(_, scenario, text)| Some((scenario, text.parse().ok()?))),
        )
    });
    let panels = vec![panel("aerocell").with_all(ours), panel("The paper").with_all(paper)];
    Chart::new("Time of one run in three scenarios", panels).columns(2)
}

/// Figures 6, 8 and 9: a row for each metric, and a column for each model.
pub(super) fn sweep(findings: &Findings, experiment: Experiment, metrics: &[Metric]) -> Chart {
    let row = |&metric: &Metric| {
        let views = Slot1Interference::BOTH.map(|slot1| findings.view(experiment, slot1));
        let printed =
            printed::ends(experiment).iter().filter(move |&&(_, of_metric, _)| of_metric == metric);
        views.map(|view| {
            let marks = printed.clone().map(|&(solver, _, ends)| {
                printed_marks(
                    solver,
                    ends.iter().filter_map(|&(x, text)| Some((x, text.parse().ok()?))),
                )
            });
            let panel = sweep_panel(view, metric, &views).title(view.slot1.title());
            panel.with_all(marks).with_all(upper_bound(view, metric))
        })
    };
    let title = format!("Results against: {}", swept_label(experiment));
    Chart::new(title, metrics.iter().flat_map(row).collect()).columns(2)
}

/// R against the number of cells, with no reference to the paper.
pub(super) fn fair_rate(findings: &Findings) -> Chart {
    let view = findings.view(Experiment::Cells, Slot1Interference::Counted);
    Chart::new("Fair rate against the number of cells", vec![sweep_panel(view, FairRate, &[])])
}

/// Figure 7.
pub(super) fn classes(findings: &Findings) -> Chart {
    let panel = |solver: SolverName, slot1: Slot1Interference| {
        let view = findings.view(Experiment::Cells, slot1);
        let bars = LinkClass::ALL.into_iter().enumerate().map(|(index, class)| {
            let rates = FIGURE_7_CELLS.map(|x| view.metric(solver, ClassRate(class), x));
            Series::bars(class.name(), Style::nth(index), means((0..).zip(rates)))
        });
        let cells = FIGURE_7_CELLS.map(|cells| cells.to_string()).into();
        let x = Axis::categories(swept_label(Experiment::Cells), cells);
        let title = match slot1 {
            Slot1Interference::Counted => solver.to_string(),
            Slot1Interference::LeftOut => format!("{solver}, {}", slot1.title().to_lowercase()),
        };
        Panel::new(x, Axis::log("Class rate (Mbps)")).title(title).with_all(bars)
    };
    let panels = [
        (GaH, Slot1Interference::Counted),
        (GaH, Slot1Interference::LeftOut),
        (GaRand, Slot1Interference::Counted),
        (Joint, Slot1Interference::Counted),
    ];
    let panels = panels.map(|(solver, slot1)| panel(solver, slot1)).into();
    Chart::new("Rates of the four classes of link", panels).columns(2).shared_y()
}

/// A line for each solver. The y axis also covers the values of the views in `beside`, so that
/// neighbouring panels can be compared.
fn sweep_panel(view: View<'_>, metric: Metric, beside: &[View<'_>]) -> Panel {
    let samples = |view: View<'_>, solver| -> Vec<_> {
        view.points().into_iter().map(|x| (x, view.metric(solver, metric, x))).collect()
    };
    let lines = SOLVERS.into_iter().filter_map(|solver| {
        let data = means(samples(view, solver));
        (!data.is_empty()).then(|| Series::line(solver.name(), Style::of_built_in(solver), data))
    });
    let mut y_axis = Axis::linear(metric_label(metric)).including(0.0);
    for &other in beside {
        for (_, sample) in SOLVERS.into_iter().flat_map(|solver| samples(other, solver)) {
            let Some(mean) = sample.mean() else { continue };
            let [low, high] = sample.summary().interval().unwrap_or([mean; 2]);
            y_axis = y_axis.including(low * HEADROOM).including(high * HEADROOM);
        }
        for bound in other.points().into_iter().filter_map(|x| other.bound(metric, x)) {
            y_axis = y_axis.including(bound * HEADROOM);
        }
    }
    Panel::new(Axis::linear(swept_label(view.experiment)), y_axis).with_all(lines)
}

fn upper_bound(view: View<'_>, metric: Metric) -> Option<Series> {
    let datum = |x| Some(Datum::new(x as f64, view.bound(metric, x)?));
    let data = view.points().into_iter().filter_map(datum);
    Some(Series::curve("upper bound", Style::GREY, data)).filter(|curve| !curve.is_empty())
}

fn swept_label(experiment: Experiment) -> String {
    setting_label(match experiment {
        Experiment::Optimality | Experiment::Cells => "scenario.cells",
        Experiment::Radius | Experiment::RadiusTenCells => "scenario.radius_m",
        Experiment::Users => "scenario.users_per_uav",
    })
}

fn scenarios() -> Axis {
    Axis::categories(
        "Scenario",
        (1..=SCENARIO_CELLS.len()).map(|number| number.to_string()).collect(),
    )
}

fn by_scenario(solver: SolverName, sample: impl Fn(usize) -> Sample) -> Series {
    let name = if solver == Exact { "exact (optimum of D)" } else { solver.name() };
    Series::dots(name, Style::of_built_in(solver), means((0..).zip(SCENARIO_CELLS.map(sample))))
}

fn means(samples: impl IntoIterator<Item = (usize, Sample)>) -> Vec<Datum> {
    samples.into_iter().filter_map(|(x, sample)| Datum::mean(x as f64, &sample.summary())).collect()
}

/// Printed values, as the solver's own marker but hollow.
fn printed_marks(solver: SolverName, values: impl IntoIterator<Item = (usize, f64)>) -> Series {
    let data = values.into_iter().map(|(x, y)| Datum::new(x as f64, y));
    Series::dots(format!("{solver}, printed"), Style::of_built_in(solver).hollow(), data)
}
