//! Every number and claim that the paper prints, with our measure of it.

use aerocell_radio::LinkClass::{self, BsUav, UavUser};
use aerocell_solve::SolverName::{self, BruteForce, Exact, GaH, GaRand, GaStar};
use aerocell_study::Metric::{self, ClassRate, FairRate, NetPower, SumRate};

use super::findings::Experiment::{Cells, Optimality, Radius, RadiusTenCells, Users};
use super::findings::{SCENARIOS, View};
use super::notes::Note;
use super::printed;
use super::sample::Sample;
use super::verdict::Printed::{self, Above, Below, Count, Mean, Seconds, Share};

/// The cell counts of figure 7.
pub(super) const CLASS_CELLS: [usize; 4] = [3, 6, 9, 12];

/// One statement of the paper, measured under one model.
#[derive(Clone, Debug)]
pub(super) struct Claim {
    pub(super) quantity: String,
    pub(super) unit: &'static str,
    pub(super) printed: Printed,
    pub(super) ours: Sample,
    /// Beside a percentage of the optimum: the gap in D itself.
    pub(super) gap: Option<Sample>,
    /// What is known, in case the two do not agree.
    pub(super) note: Option<Note>,
}

impl Claim {
    fn new(
        quantity: impl Into<String>,
        unit: &'static str,
        printed: Printed,
        ours: Sample,
    ) -> Self {
        Self { quantity: quantity.into(), unit, printed, ours, gap: None, note: None }
    }

    fn noting(self, note: Note) -> Self {
        Self { note: Some(note), ..self }
    }
}

pub(super) fn optimality(view: View<'_>) -> Vec<Claim> {
    let view = view.of(Optimality);
    let percent = |solver, scenario: usize| view.percent_of_optimum(solver, SCENARIOS[scenario]);
    let with_gap = |claim: Claim, solver, scenario: usize| Claim {
        gap: Some(view.gap(solver, SCENARIOS[scenario])),
        ..claim.noting(Note::Percent)
    };
    let combinations = (0..3).map(|at| {
        let quantity = format!("Combinations in scenario {}", at + 1);
        let ours = view.combinations(SCENARIOS[at]);
        Claim::new(quantity, "", Count(printed::COMBINATIONS[at]), ours)
    });
    let reached = [(GaStar, 0), (GaStar, 1), (GaStar, 2), (GaH, 0)].map(|(solver, at)| {
        let quantity = format!("{solver}: D against the optimum in scenario {}", at + 1);
        let claim = Claim::new(quantity, "%", Share(printed::NEAR_OPTIMUM), percent(solver, at));
        with_gap(claim, solver, at)
    });
    let widening = [1, 2].map(|at| {
        let quantity = format!("ga-h: its gap widens from scenario {at} to {}", at + 1);
        let ours = percent(GaH, at - 1) - percent(GaH, at);
        with_gap(Claim::new(quantity, "points", Share(printed::WIDENING[at - 1]), ours), GaH, at)
    });
    combinations.chain(reached).chain(widening).collect()
}

pub(super) fn times(view: View<'_>) -> Vec<Claim> {
    let view = view.of(Optimality);
    let seconds = |solver, scenario: usize| view.seconds(solver, SCENARIOS[scenario]);
    let runs = printed::SECONDS.map(|(solver, at, printed)| {
        let quantity = format!("{solver}: one run in scenario {}", at + 1);
        Claim::new(quantity, "s", Seconds(printed), seconds(solver, at))
    });
    let star = Sample::average((0..3).map(|at| seconds(GaStar, at).over(&seconds(GaH, at))));
    let ratios = [
        Claim::new(
            "ga-star is slower than brute-force in scenario 1: ratio of times",
            "",
            Above(1.0),
            seconds(GaStar, 0).over(&seconds(BruteForce, 0)),
        ),
        Claim::new(
            "ga-h is faster than brute-force in scenario 3",
            "powers of ten",
            Mean("4.6"),
            seconds(BruteForce, 2).over(&seconds(GaH, 2)).map(libm::log10),
        ),
        Claim::new(
            "ga-star takes longer than ga-h, over the three scenarios",
            "%",
            Mean("478"),
            star.map(|ratio| 100.0 * (ratio - 1.0)),
        ),
    ];
    runs.into_iter().chain(ratios).map(|claim| claim.noting(Note::Times)).collect()
}

pub(super) fn cells(view: View<'_>) -> Vec<Claim> {
    let view = view.of(Cells);
    let mut claims = means(view, "cells", "");
    claims.extend(
        [SumRate, FairRate, NetPower]
            .map(|metric| trend(view, metric, Above(0.0), " with the cells")),
    );
    for (solver, metric) in [GaH, GaStar].into_iter().flat_map(|s| [(s, SumRate), (s, FairRate)]) {
        let quantity = format!("{solver} beats ga-rand in {}: ratio of means", symbol(metric));
        let ours = view.ratio([solver, GaRand], metric);
        claims.push(Claim::new(quantity, "", Above(1.0), ours).noting(Note::Surrogate));
    }
    claims
}

pub(super) fn classes(view: View<'_>) -> Vec<Claim> {
    CLASS_CELLS.map(|at| uav_user_is_least(view.of(Cells), at, "cells")).into()
}

pub(super) fn radius(view: View<'_>) -> Vec<Claim> {
    let reading = |(experiment, cells)| {
        let view = view.of(experiment);
        let trends = [(SumRate, Below(0.0)), (FairRate, Above(0.0))];
        let trends = trends.map(|(metric, printed)| trend(view, metric, printed, cells));
        means(view, "m", cells).into_iter().chain(trends).map(|claim| claim.noting(Note::Radius))
    };
    [(Radius, ", 6 cells"), (RadiusTenCells, ", 10 cells")].into_iter().flat_map(reading).collect()
}

pub(super) fn users(view: View<'_>) -> Vec<Claim> {
    let view = view.of(Users);
    let ours = |metric, at| view.metric(GaH, metric, at);
    let mut claims = vec![
        trend(view, SumRate, Above(0.0), " with the users"),
        trend(view, FairRate, Above(0.0), " with the users"),
        Claim::new(
            "ga-h: R levels off, read as a rise of under a tenth from 11 to 15 users",
            "%",
            Below(10.0),
            ours(FairRate, 15).over(&ours(FairRate, 11)).map(|ratio| 100.0 * (ratio - 1.0)),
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
    claims.into_iter().map(|claim| claim.noting(Note::Users)).collect()
}

pub(super) fn overall(view: View<'_>) -> Vec<Claim> {
    let percent = |solvers, metric| {
        let sweeps = [Cells, Radius, Users].map(|sweep| view.of(sweep).ratio(solvers, metric));
        Sample::average(sweeps) * 100.0
    };
    let of_optimum = view.of(Optimality).ratio([GaH, Exact], FairRate) * 100.0;
    let mut claims = vec![
        Claim::new("ga-h: R against that of the optimum of D", "%", Share("97.43"), of_optimum),
        Claim::new(
            "ga-h: R against ga-star's",
            "%",
            Share("98.78"),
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
    claims.into_iter().map(|claim| claim.noting(Note::Averages)).collect()
}

/// The printed means at the two ends of a sweep.
fn means(view: View<'_>, noun: &str, suffix: &str) -> Vec<Claim> {
    let of_ends = |&(solver, metric, ends): &printed::Ends| {
        ends.map(|(at, printed)| {
            let quantity = format!("{solver}: {} at {at} {noun}{suffix}", symbol(metric));
            let ours = view.metric(solver, metric, at);
            let is_unshared =
                view.experiment == Cells && at == CLASS_CELLS[0] && metric != NetPower;
            let note = if is_unshared { Note::Powers } else { note(metric) };
            Claim::new(quantity, unit(metric), Mean(printed), ours).noting(note)
        })
    };
    printed::ends(view.experiment).iter().flat_map(of_ends).collect()
}

fn trend(view: View<'_>, metric: Metric, printed: Printed, suffix: &str) -> Claim {
    let verb = if matches!(printed, Above(_)) { "rises" } else { "falls" };
    let quantity = format!("ga-h: {} {verb}{suffix}: last point minus first", symbol(metric));
    Claim::new(quantity, unit(metric), printed, change(view, GaH, metric)).noting(note(metric))
}

fn change(view: View<'_>, solver: SolverName, metric: Metric) -> Sample {
    let points = view.points();
    let at =
        |end: Option<&usize>| end.map(|&at| view.metric(solver, metric, at)).unwrap_or_default();
    at(points.last()) - at(points.first())
}

fn uav_user_is_least(view: View<'_>, at: usize, noun: &str) -> Claim {
    let rate = |class| view.metric(GaH, ClassRate(class), at);
    let others = LinkClass::ALL.into_iter().filter(|&class| class != UavUser).map(rate);
    let mean = |sample: &Sample| sample.mean().unwrap_or(f64::INFINITY);
    let next = others.min_by(|one, other| mean(one).total_cmp(&mean(other))).unwrap_or_default();
    let quantity = format!("ga-h: uav_user is the least class at {at} {noun}: the next one's lead");
    Claim::new(quantity, "Mbps", Above(0.0), next - rate(UavUser)).noting(Note::Slot1)
}

fn symbol(metric: Metric) -> &'static str {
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
