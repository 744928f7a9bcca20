//! The trials of the paper's studies, by experiment, point and solver.

use std::collections::BTreeMap;

use aerocell_input::{InputError, Place};
use aerocell_solve::SolverName;
use aerocell_store::{Counts, Result, Results};
use aerocell_study::{Metric, Record, Scores, Study};

use super::sample::Sample;

/// One of the paper's experiments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Experiment {
    /// Figures 4 and 5. Its scenarios are known by their number of cells.
    Optimality,
    /// Figures 6 and 7.
    Cells,
    /// Figure 8.
    Radius,
    /// Figure 8, as the other reading of its text has it.
    RadiusTenCells,
    /// Figure 9.
    Users,
}

/// Whether cells interfere with each other in slot 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slot1 {
    /// They do, as the paper's equations say.
    Counted,
    LeftOut,
}

/// The cells of scenarios 1, 2 and 3.
pub(super) const SCENARIOS: [usize; 3] = [3, 5, 6];

/// An experiment, a model, and the value of what the experiment varies.
type Spot = (Experiment, Slot1, usize);

/// All that the comparison with the paper is made from.
#[derive(Debug, Default)]
pub struct Findings {
    /// By spot and solver.
    trials: BTreeMap<(Spot, String), Vec<SolvedTrial>>,
    combinations: BTreeMap<Spot, f64>,
    pub(super) sources: Vec<Source>,
    /// The `--set` arguments that held for every study.
    pub overrides: Vec<String>,
}

#[derive(Debug)]
struct SolvedTrial {
    run: u64,
    scores: Scores,
    seconds: f64,
}

/// One study, as far as it has been run.
#[derive(Debug)]
pub(super) struct Source {
    pub(super) name: String,
    pub(super) study: Study,
    pub(super) counts: Counts,
    /// The build that ran it; none if it has not been started.
    pub(super) build: Option<String>,
}

/// One experiment under one model.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    findings: &'a Findings,
    pub(super) experiment: Experiment,
    pub(super) slot1: Slot1,
}

impl Slot1 {
    pub(super) const BOTH: [Self; 2] = [Self::Counted, Self::LeftOut];

    pub(super) fn title(self) -> &'static str {
        ["The paper's equations", "Without slot 1's interference"][self as usize]
    }
}

impl Experiment {
    /// Whether two studies put the same points on this experiment's axis, for the same solvers.
    pub fn has_same_grid(self, one: &Study, other: &Study) -> bool {
        one.solver_names() == other.solver_names() && self.spots(one).eq(self.spots(other))
    }

    fn spots(self, study: &Study) -> impl Iterator<Item = Spot> {
        (0..study.point_count()).map(move |index| {
            let settings = study.point(index).settings();
            let at = match self {
                Self::Optimality | Self::Cells => settings.scenario.cells,
                Self::Radius | Self::RadiusTenCells => settings.scenario.radius_m as usize,
                Self::Users => settings.scenario.users_per_uav,
            };
            let left_out = settings.model.radio.ignore_slot1_interference;
            (self, if left_out { Slot1::LeftOut } else { Slot1::Counted }, at)
        })
    }
}

impl Findings {
    /// Takes in a planned study, with its folder if it has been started.
    ///
    /// The folder may hold a part of that study or more than it. Any other is refused.
    pub fn add(
        &mut self,
        name: &str,
        experiment: Experiment,
        planned: &Study,
        results: Option<&Results>,
    ) -> Result<()> {
        let spots: Vec<_> = experiment.spots(planned).collect();
        for (index, &spot) in spots.iter().enumerate() {
            let settings = planned.point(index).settings();
            let scenario = &settings.scenario;
            let genes = [
                (settings.model.radio.subbands, scenario.cells),
                (scenario.candidates, scenario.uavs),
            ];
            let choices = genes.map(|(values, genes)| libm::pow(values as f64, genes as f64));
            self.combinations.insert(spot, choices[0] * choices[1]);
        }
        let counts = Counts { total: planned.trial_count(), ..Counts::default() };
        let mut source = Source { name: name.into(), study: planned.clone(), counts, build: None };
        if let Some(results) = results {
            let points = planned_points(planned, results)?;
            results.for_each_score(|Record { id, outcome, seconds, .. }| {
                let trial = results.study().trial(id);
                let solver = results.study().solvers[trial.solver].name();
                if let (Some(&point), Ok(scores)) = (points.get(&trial.point), outcome)
                    && planned.solver_index(solver).is_some()
                {
                    let trials = self.trials.entry((spots[point], solver.to_owned()));
                    trials.or_default().push(SolvedTrial { run: trial.run, scores, seconds });
                }
                Ok(())
            })?;
            source.study = results.study().clone();
            source.counts = results.counts()?;
            source.counts.total = source.study.trial_count().max(planned.trial_count());
            source.build = Some(results.build().to_string());
        }
        self.sources.push(source);
        Ok(())
    }

    pub(super) fn view(&self, experiment: Experiment, slot1: Slot1) -> View<'_> {
        View { findings: self, experiment, slot1 }
    }
}

/// For each stored point that belongs to the planned study, its index there.
fn planned_points(planned: &Study, results: &Results) -> Result<BTreeMap<usize, usize>> {
    let stored = results.study();
    let mut planned = planned.clone();
    planned.runs = stored.runs;
    let points = match (stored.extends(&planned), planned.extends(stored)) {
        (Ok(of_planned), _) => Ok(of_planned.into_iter().zip(0..).collect()),
        (_, of_stored) => of_stored.map(|points| points.into_iter().enumerate().collect()),
    };
    Ok(points.map_err(|error: InputError| error.at(&Place::new(results.folder().display())))?)
}

impl View<'_> {
    /// Another experiment under the same model.
    pub(super) fn of(self, experiment: Experiment) -> Self {
        Self { experiment, ..self }
    }

    /// The planned values of what the experiment varies, in rising order.
    pub(super) fn points(self) -> Vec<usize> {
        let range = self.spot(0)..=self.spot(usize::MAX);
        self.findings.combinations.range(range).map(|(&(_, _, at), _)| at).collect()
    }

    pub(super) fn metric(self, solver: SolverName, metric: Metric, at: usize) -> Sample {
        self.sample(solver, at, |scores, _| metric.of(&scores.metrics))
    }

    pub(super) fn seconds(self, solver: SolverName, at: usize) -> Sample {
        self.sample(solver, at, |_, seconds| Some(seconds))
    }

    /// The greatest D, in the runs in which `exact` has proved it.
    pub(super) fn optimum(self, at: usize) -> Sample {
        self.sample(SolverName::Exact, at, |scores, _| {
            scores.proof?.proved.then_some(scores.metrics.net_power)
        })
    }

    /// How far a solver's D is under the optimum.
    pub(super) fn gap(self, solver: SolverName, at: usize) -> Sample {
        self.optimum(at) - self.metric(solver, Metric::NetPower, at)
    }

    /// 100 × (1 − mean gap / mean size of the optimum), which holds for a negative D too.
    pub(super) fn percent_of_optimum(self, solver: SolverName, at: usize) -> Sample {
        self.gap(solver, at).over(&self.optimum(at).map(f64::abs)).map(|lost| 100.0 * (1.0 - lost))
    }

    /// The ratio of two solvers' means, averaged over the experiment's points.
    pub(super) fn ratio(self, [solver, base]: [SolverName; 2], metric: Metric) -> Sample {
        let at = |at| self.metric(solver, metric, at).over(&self.metric(base, metric, at));
        Sample::average(self.points().into_iter().map(at))
    }

    /// The number of ways to choose sub-bands and positions.
    pub(super) fn combinations(self, at: usize) -> Sample {
        self.findings
            .combinations
            .get(&self.spot(at))
            .map(|&count| (0, count))
            .into_iter()
            .collect()
    }

    fn spot(self, at: usize) -> Spot {
        (self.experiment, self.slot1, at)
    }

    fn sample(
        self,
        solver: SolverName,
        at: usize,
        value: impl Fn(&Scores, f64) -> Option<f64>,
    ) -> Sample {
        let trials =
            self.findings.trials.get(&(self.spot(at), solver.to_string())).into_iter().flatten();
        trials.filter_map(|trial| Some((trial.run, value(&trial.scores, trial.seconds)?))).collect()
    }
}
