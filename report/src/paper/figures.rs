//! Figures 4 to 9, drawn from our results, with the paper's printed values marked.

use aerocell_radio::LinkClass;
use aerocell_solve::SolverName::{self, BruteForce, Exact, GaH, GaRand, GaStar, Joint};
use aerocell_study::Metric::{self, ClassRate, FairRate};

use super::claims::CLASS_CELLS;
use super::findings::{Experiment, Findings, SCENARIOS, Slot1, View};
use super::printed;
use super::sample::Sample;
use crate::chart::{Axis, Chart, Datum, Panel, Series, Style, metric_label, setting_label};

const SOLVERS: [SolverName; 4] = [GaH, GaStar, GaRand, Joint];
/// Keeps the outermost mark off the edge of its panel.
const HEADROOM: f64 = 1.04;

/// Figure 4.
pub(super) fn optimality(findings: &Findings) -> Chart {
    let view = findings.view(Experiment::Optimality, Slot1::Counted);
    let panel =
        |label: &str, solvers: &[SolverName], sample: &dyn Fn(SolverName, usize) -> Sample| {
            let series = |&solver| by_scenario(solver, |at| sample(solver, at));
            Panel::new(scenarios(), Axis::linear(label)).with_all(solvers.iter().map(series))
        };
    let number = |printed: &str| printed.parse().unwrap_or(f64::NAN);
    let near = number(printed::NEAR_OPTIMUM);
    let [second, third] = printed::WIDENING.map(number);
    let marks = [(GaH, [near, near - second, near - second - third]), (GaStar, [near; 3])]
        .map(|(solver, percent)| marks(solver, (0..).zip(percent)));
    let panels = vec![
        panel("D (% of the optimum)", &[GaH, GaStar], &|s, at| view.percent_of_optimum(s, at))
            .with_all(marks)
            .reference_line(100.0),
        panel("Optimum minus D (W·Hz)", &[GaH, GaStar], &|solver, at| view.gap(solver, at)),
        panel(&metric_label(Metric::NetPower), &[Exact, GaH, GaStar, GaRand], &|solver, at| {
            view.metric(solver, Metric::NetPower, at)
        }),
        panel(&metric_label(FairRate), &[Exact, GaH, GaStar, GaRand, Joint], &|solver, at| {
            view.metric(solver, FairRate, at)
        }),
    ];
    Chart::new("Distance from the optimum of D in three scenarios", panels).columns(2)
}

/// Figure 5.
pub(super) fn times(findings: &Findings) -> Chart {
    let view = findings.view(Experiment::Optimality, Slot1::Counted);
    let panel = |title| Panel::new(scenarios(), Axis::log("Time of one run (s)")).title(title);
    let ours = [BruteForce, Exact, GaH, GaStar, GaRand, Joint]
        .map(|solver| by_scenario(solver, |at| view.seconds(solver, at)));
    let paper = [BruteForce, GaH, GaStar].map(|solver| {
        let printed = printed::SECONDS.iter().filter(|(each, ..)| *each == solver);
        marks(solver, printed.filter_map(|&(_, at, text)| Some((at, text.parse().ok()?))))
    });
    let panels = vec![panel("aerocell").with_all(ours), panel("The paper").with_all(paper)];
    Chart::new("Time of one run in three scenarios", panels).columns(2)
}

/// Figures 6, 8 and 9: a row for each metric, and a column for each model.
pub(super) fn sweep(findings: &Findings, experiment: Experiment, metrics: &[Metric]) -> Chart {
    let row = |&metric: &Metric| {
        let views = Slot1::BOTH.map(|slot1| findings.view(experiment, slot1));
        let printed = printed::ends(experiment).iter().filter(move |ends| ends.1 == metric);
        views.map(|view| {
            let marks = printed.clone().map(|&(solver, _, ends)| {
                marks(solver, ends.iter().filter_map(|&(at, text)| Some((at, text.parse().ok()?))))
            });
            sweep_panel(view, metric, &views).title(view.slot1.title()).with_all(marks)
        })
    };
    let title = format!("Results against: {}", swept_label(experiment));
    Chart::new(title, metrics.iter().flat_map(row).collect()).columns(2)
}

/// R against the number of cells, with no reference to the paper.
pub(super) fn fair_rate(findings: &Findings) -> Chart {
    let view = findings.view(Experiment::Cells, Slot1::Counted);
    Chart::new("Fair rate against the number of cells", vec![sweep_panel(view, FairRate, &[])])
}

/// Figure 7.
pub(super) fn classes(findings: &Findings) -> Chart {
    let panel = |solver: SolverName, slot1: Slot1| {
        let view = findings.view(Experiment::Cells, slot1);
        let bars = LinkClass::ALL.into_iter().enumerate().map(|(index, class)| {
            let rates = CLASS_CELLS.map(|at| view.metric(solver, ClassRate(class), at));
            Series::bars(class.name(), Style::nth(index), means((0..).zip(rates)))
        });
        let cells = CLASS_CELLS.map(|cells| cells.to_string()).into();
        let x = Axis::categories(swept_label(Experiment::Cells), cells);
        let title = match slot1 {
            Slot1::Counted => solver.to_string(),
            Slot1::LeftOut => format!("{solver}, {}", slot1.title().to_lowercase()),
        };
        Panel::new(x, Axis::log("Class rate (Mbps)")).title(title).with_all(bars)
    };
    let panels = [
        (GaH, Slot1::Counted),
        (GaH, Slot1::LeftOut),
        (GaRand, Slot1::Counted),
        (Joint, Slot1::Counted),
    ];
    let panels = panels.map(|(solver, slot1)| panel(solver, slot1)).into();
    Chart::new("Rates of the four classes of link", panels).columns(2).shared_y()
}

/// Its vertical axis also spans the panels `beside` it, so that they compare at a glance.
fn sweep_panel(view: View<'_>, metric: Metric, beside: &[View<'_>]) -> Panel {
    let samples = |view: View<'_>, solver| -> Vec<_> {
        view.points().into_iter().map(|at| (at, view.metric(solver, metric, at))).collect()
    };
    let lines = SOLVERS.into_iter().filter_map(|solver| {
        let data = means(samples(view, solver));
        (!data.is_empty()).then(|| Series::line(solver.name(), Style::of_built_in(solver), data))
    });
    let reach = (beside.iter().flat_map(|&view| SOLVERS.map(|solver| samples(view, solver))))
        .flatten()
        .filter_map(|(_, sample)| sample.summary().interval().or(sample.mean().map(|y| [y; 2])));
    let y = reach
        .flatten()
        .map(|y| y * HEADROOM)
        .fold(Axis::linear(metric_label(metric)).including(0.0), Axis::including);
    Panel::new(Axis::linear(swept_label(view.experiment)), y).with_all(lines)
}

fn swept_label(experiment: Experiment) -> String {
    setting_label(match experiment {
        Experiment::Optimality | Experiment::Cells => "scenario.cells",
        Experiment::Radius | Experiment::RadiusTenCells => "scenario.radius_m",
        Experiment::Users => "scenario.users_per_uav",
    })
}

fn scenarios() -> Axis {
    Axis::categories("Scenario", (1..=SCENARIOS.len()).map(|number| number.to_string()).collect())
}

fn by_scenario(solver: SolverName, sample: impl Fn(usize) -> Sample) -> Series {
    let name = if solver == Exact { "exact (optimum of D)" } else { solver.name() };
    Series::dots(name, Style::of_built_in(solver), means((0..).zip(SCENARIOS.map(sample))))
}

fn means(samples: impl IntoIterator<Item = (usize, Sample)>) -> Vec<Datum> {
    samples.into_iter().filter_map(|(x, sample)| Datum::mean(x as f64, &sample.summary())).collect()
}

/// Printed values, as the solver's own marker but hollow.
fn marks(solver: SolverName, values: impl IntoIterator<Item = (usize, f64)>) -> Series {
    let data = values.into_iter().map(|(x, y)| Datum::new(x as f64, y));
    Series::dots(format!("{solver}, printed"), Style::of_built_in(solver).hollow(), data)
}
