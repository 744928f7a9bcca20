//! Every number and claim that the paper prints, with our measure of it.

use aerocell_radio::LinkClass::{self, BsUav, UavUser};
use aerocell_solve::SolverName::{self, BruteForce, Exact, GaH, GaRand, GaStar};
use aerocell_study::Metric::{self, ClassRate, FairRate, NetPower, SumRate};

use super::findings::Experiment::{Cells, Optimality, Radius, RadiusTenCells, Users};
use super::findings::{SCENARIO_CELLS, View};
use super::notes::Note;
use super::printed;
use super::sample::Sample;
use super::verdict::Printed::{self, Above, Below, Count, Mean, Percent, Seconds};

/// The cell counts of figure 7.
pub(super) const FIGURE_7_CELLS: [usize; 4] = [3, 6, 9, 12];

/// One statement of the paper, measured under one model.
#[derive(Clone, Debug)]
pub(super) struct Claim {
    pub(super) quantity: String,
    pub(super) unit: &'static str,
    pub(super) printed: Printed,
    pub(super) ours: Sample,
    /// For a percentage of the optimum, the gap in D that it stands for.
    pub(super) gap: Option<Sample>,
    /// For a rate, a value that no plan passes.
    pub(super) bound: Option<f64>,
    /// The explanation to show if our result and the paper's do not agree.
    pub(super) note: Option<Note>,
}

impl Claim {
    fn new(
        quantity: impl Into<String>,
        unit: &'static str,
        printed: Printed,
        ours: Sample,
    ) -> Self {
        Self { quantity: quantity.into(), unit, printed, ours, gap: None, bound: None, note: None }
    }

    fn with_note(self, note: Note) -> Self {
        Self { note: Some(note), ..self }
    }
}

/// Figure 4. Here and in [`times`], scenarios are indexed from 0, and named from 1.
pub(super) fn optimality(view: View<'_>) -> Vec<Claim> {
    let view = view.with_experiment(Optimality);
    let percent =
        |solver, scenario: usize| view.percent_of_optimum(solver, SCENARIO_CELLS[scenario]);
    let with_gap = |claim: Claim, solver, scenario: usize| Claim {
        gap: Some(view.gap(solver, SCENARIO_CELLS[scenario])),
        ..claim.with_note(Note::Percent)
    };
    let combinations = (0..3).map(|scenario| {
        let quantity = format!("Combinations in scenario {}", scenario + 1);
        let ours = view.combinations(SCENARIO_CELLS[scenario]);
        Claim::new(quantity, "", Count(printed::COMBINATIONS[scenario]), ours)
    });
    let reached = [(GaStar, 0), (GaStar, 1), (GaStar, 2), (GaH, 0)].map(|(solver, scenario)| {
        let quantity = format!("{solver}: D against the optimum in scenario {}", scenario + 1);
        let claim =
            Claim::new(quantity, "%", Percent(printed::NEAR_OPTIMUM), percent(solver, scenario));
        with_gap(claim, solver, scenario)
    });
    let widening = [1, 2].map(|scenario| {
        let quantity = format!("ga-h: its gap widens from scenario {scenario} to {}", scenario + 1);
        let ours = percent(GaH, scenario - 1) - percent(GaH, scenario);
        let printed = Percent(printed::WIDENING[scenario - 1]);
        with_gap(Claim::new(quantity, "points", printed, ours), GaH, scenario)
    });
    combinations.chain(reached).chain(widening).collect()
}

/// Figure 5.
pub(super) fn times(view: View<'_>) -> Vec<Claim> {
    let view = view.with_experiment(Optimality);
    let seconds = |solver, scenario: usize| view.seconds(solver, SCENARIO_CELLS[scenario]);
    let runs = printed::SECONDS.map(|(solver, scenario, printed)| {
        let quantity = format!("{solver}: one run in scenario {}", scenario + 1);
        Claim::new(quantity, "s", Seconds(printed), seconds(solver, scenario))
    });
    let star_to_h = Sample::average(
        (0..3).map(|scenario| seconds(GaStar, scenario).ratio_to(&seconds(GaH, scenario))),
    );
    let ratios = [
        Claim::new(
            "ga-star is slower than brute-force in scenario 1: ratio of times",
            "",
            Above(1.0),
            seconds(GaStar, 0).ratio_to(&seconds(BruteForce, 0)),
        ),
        Claim::new(
            "ga-h is faster than brute-force in scenario 3",
            "powers of ten",
            Mean("4.6"),
            seconds(BruteForce, 2).ratio_to(&seconds(GaH, 2)).map(libm::log10),
        ),
        Claim::new(
            "ga-star takes longer than ga-h, over the three scenarios",
            "%",
            Mean("478"),
            star_to_h.map(|ratio| 100.0 * (ratio - 1.0)),
        ),
    ];
    runs.into_iter().chain(ratios).map(|claim| claim.with_note(Note::Times)).collect()
}

/// Figure 6.
pub(super) fn cells(view: View<'_>) -> Vec<Claim> {
    let view = view.with_experiment(Cells);
    let mut claims = means(view, "cells", "");
    claims.extend(
        [SumRate, FairRate, NetPower]
            .map(|metric| trend(view, metric, Above(0.0), " with the cells")),
    );
    for solver in [GaH, GaStar] {
        for metric in [SumRate, FairRate] {
            let quantity = format!("{solver} beats ga-rand in {}: ratio of means", symbol(metric));
            let ours = view.ratio([solver, GaRand], metric);
            claims.push(Claim::new(quantity, "", Above(1.0), ours).with_note(Note::Surrogate));
        }
    }
    claims
}

/// Figure 7.
pub(super) fn classes(view: View<'_>) -> Vec<Claim> {
    FIGURE_7_CELLS.map(|x| uav_user_is_least(view.with_experiment(Cells), x, "cells")).into()
}

/// Figure 8.
pub(super) fn radius(view: View<'_>) -> Vec<Claim> {
    let claims_of = |(experiment, suffix)| {
        let view = view.with_experiment(experiment);
        let trends = [(SumRate, Below(0.0)), (FairRate, Above(0.0))];
        let trends = trends.map(|(metric, printed)| trend(view, metric, printed, suffix));
        means(view, "m", suffix)
            .into_iter()
            .chain(trends)
            .map(|claim| claim.with_note(Note::Radius))
    };
    [(Radius, ", 6 cells"), (RadiusTenCells, ", 10 cells")]
        .into_iter()
        .flat_map(claims_of)
        .collect()
}

/// Figure 9.
pub(super) fn users(view: View<'_>) -> Vec<Claim> {
    let view = view.with_experiment(Users);
    let ours = |metric, x| view.metric(GaH, metric, x);
    let mut claims = vec![
        trend(view, SumRate, Above(0.0), " with the users"),
        trend(view, FairRate, Above(0.0), " with the users"),
        Claim::new(
            "ga-h: R levels off, read as a rise of under a tenth from 11 to 15 users",
            "%",
            Below(10.0),
            ours(FairRate, 15).ratio_to(&ours(FairRate, 11)).map(|ratio| 100.0 * (ratio - 1.0)),
        ),
        uav_user_is_least(view, 1, "user"),
        Claim::new(
            "ga-h: uav_user passes bs_uav by 15 users: their difference",
            "Mbps",
            Above(0.0),
            ours(ClassRate(UavUser), 15) - ours(ClassRate(BsUav), 15),
        ),
    ];
    claims.extend([SumRate, FairRate].map(|metric| {
        let quantity =
            format!("ga-h: its lead over ga-rand in {} grows from 1 to 15 users", symbol(metric));
        let growth = change(view, GaH, metric) - change(view, GaRand, metric);
        Claim::new(quantity, "Mbps", Above(0.0), growth)
    }));
    claims.into_iter().map(|claim| claim.with_note(Note::Users)).collect()
}

/// The percentages by which the paper sums up its results.
pub(super) fn overall(view: View<'_>) -> Vec<Claim> {
    let percent = |solvers, metric| {
        let sweeps =
            [Cells, Radius, Users].map(|sweep| view.with_experiment(sweep).ratio(solvers, metric));
        Sample::average(sweeps) * 100.0
    };
    let of_optimum = view.with_experiment(Optimality).ratio([GaH, Exact], FairRate) * 100.0;
    let mut claims = vec![
        Claim::new("ga-h: R against that of the optimum of D", "%", Percent("97.43"), of_optimum),
        Claim::new(
            "ga-h: R against ga-star's",
            "%",
            Percent("98.78"),
            percent([GaH, GaStar], FairRate),
        ),
    ];
    for (metric, printed) in [(FairRate, "221.39"), (SumRate, "126.72")] {
        let ratio = percent([GaH, GaRand], metric);
        let readings = [("a gain", ratio.map(|ratio| ratio - 100.0)), ("a ratio", ratio)];
        claims.extend(readings.map(|(reading, ours)| {
            let quantity = format!("ga-h beats ga-rand in {}, read as {reading}", symbol(metric));
            Claim::new(quantity, "%", Mean(printed), ours)
        }));
    }
    claims.into_iter().map(|claim| claim.with_note(Note::Averages)).collect()
}

/// The printed means at the two ends of a sweep.
fn means(view: View<'_>, noun: &str, suffix: &str) -> Vec<Claim> {
    let of_ends = |&(solver, metric, ends): &printed::EndValues| {
        ends.map(|(x, printed)| {
            let quantity = format!("{solver}: {} at {x} {noun}{suffix}", symbol(metric));
            let ours = view.metric(solver, metric, x);
            let has_fewest_cells =
                view.experiment == Cells && x == FIGURE_7_CELLS[0] && metric != NetPower;
            let note = if has_fewest_cells { Note::Powers } else { note(metric) };
            let claim = Claim::new(quantity, unit(metric), Mean(printed), ours).with_note(note);
            Claim { bound: view.bound(metric, x), ..claim }
        })
    };
    printed::ends(view.experiment).iter().flat_map(of_ends).collect()
}

/// The claim that a metric of `ga-h` rises or falls along a sweep.
fn trend(view: View<'_>, metric: Metric, printed: Printed, suffix: &str) -> Claim {
    let verb = if matches!(printed, Above(_)) { "rises" } else { "falls" };
    let quantity = format!("ga-h: {} {verb}{suffix}: last point minus first", symbol(metric));
    Claim::new(quantity, unit(metric), printed, change(view, GaH, metric)).with_note(note(metric))
}

/// A metric at the last point of a sweep, minus that at the first.
fn change(view: View<'_>, solver: SolverName, metric: Metric) -> Sample {
    let points = view.points();
    let value_at =
        |end: Option<&usize>| end.map(|&x| view.metric(solver, metric, x)).unwrap_or_default();
    value_at(points.last()) - value_at(points.first())
}

fn uav_user_is_least(view: View<'_>, x: usize, noun: &str) -> Claim {
    let rate = |class| view.metric(GaH, ClassRate(class), x);
    let others = LinkClass::ALL.into_iter().filter(|&class| class != UavUser).map(rate);
    let mean = |sample: &Sample| sample.mean().unwrap_or(f64::INFINITY);
    let next = others.min_by(|one, other| mean(one).total_cmp(&mean(other))).unwrap_or_default();
    let quantity = format!("ga-h: uav_user is the least class at {x} {noun}: the next one's lead");
    Claim::new(quantity, "Mbps", Above(0.0), next - rate(UavUser)).with_note(Note::Slot1)
}

pub(super) fn symbol(metric: Metric) -> &'static str {
    match metric {
        SumRate => "S+",
        NetPower => "D",
        _ => "R",
    }
}

fn unit(metric: Metric) -> &'static str {
    if metric == NetPower { "W·Hz" } else { "Mbps" }
}

fn note(metric: Metric) -> Note {
    if metric == NetPower { Note::NetPower } else { Note::Slot1 }
}
