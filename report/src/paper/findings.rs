//! The trials of the paper's studies, by experiment, point and solver.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use aerocell_input::Place;
use aerocell_radio::RateBounds;
use aerocell_solve::SolverName;
use aerocell_store::{Counts, Result, Results};
use aerocell_study::{Metric, Record, Scores, Study, TrialSettings};

use super::sample::Sample;

/// One of the paper's experiments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Experiment {
    /// Figures 4 and 5. Its scenarios are told apart by their numbers of cells.
    Optimality,
    /// Figures 6 and 7.
    Cells,
    /// Figure 8.
    Radius,
    /// Figure 8 with ten cells, since the paper gives both six and ten.
    RadiusTenCells,
    /// Figure 9.
    Users,
}

/// Whether cells interfere with each other in slot 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slot1Interference {
    /// They do, as the paper's equations say.
    Counted,
    LeftOut,
}

/// The numbers of cells in the paper's scenarios 1, 2 and 3.
pub(super) const SCENARIO_CELLS: [usize; 3] = [3, 5, 6];

/// One point of one experiment, under one model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct PointKey {
    experiment: Experiment,
    slot1: Slot1Interference,
    /// The value that the experiment varies: the cells, the radius in metres or the users per UAV.
    x: usize,
}

/// All that the comparison with the paper is made from.
#[derive(Debug, Default)]
pub struct Findings {
    /// By point and solver's name.
    trials: BTreeMap<(PointKey, String), Vec<SolvedTrial>>,
    /// Every planned point, whether it has been run or not.
    points: BTreeMap<PointKey, PlannedPoint>,
    pub(super) studies: Vec<StudyProgress>,
    /// The `--set` arguments that held for every study.
    pub overrides: Vec<String>,
}

#[derive(Debug)]
struct PlannedPoint {
    settings: TrialSettings,
    /// Worked out when first asked for.
    bounds: OnceLock<Option<RateBounds>>,
}

#[derive(Debug)]
struct SolvedTrial {
    run: u64,
    scores: Scores,
    seconds: f64,
}

/// One study, as far as it has been run.
#[derive(Debug)]
pub(super) struct StudyProgress {
    pub(super) name: String,
    pub(super) study: Study,
    pub(super) counts: Counts,
    /// The build that ran it; none if it has not been started.
    pub(super) build: Option<String>,
}

/// The trials of one experiment under one model. In its methods, `x` is one of [`Self::points`].
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    findings: &'a Findings,
    pub(super) experiment: Experiment,
    pub(super) slot1: Slot1Interference,
}

impl Slot1Interference {
    pub(super) const BOTH: [Self; 2] = [Self::Counted, Self::LeftOut];

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Counted => "The paper's equations",
            Self::LeftOut => "Without slot 1's interference",
        }
    }
}

impl Experiment {
    /// Whether two studies put the same points on this experiment's axis, for the same solvers.
    pub fn has_same_grid(self, one: &Study, other: &Study) -> bool {
        one.solver_names() == other.solver_names() && self.keys(one).eq(self.keys(other))
    }

    fn keys(self, study: &Study) -> impl Iterator<Item = PointKey> {
        (0..study.point_count()).map(move |index| {
            let settings = study.point(index).settings();
            let x = match self {
                Self::Optimality | Self::Cells => settings.scenario.cells,
                Self::Radius | Self::RadiusTenCells => settings.scenario.radius_m as usize,
                Self::Users => settings.scenario.users_per_uav,
            };
            let left_out = settings.model.radio.ignore_slot1_interference;
            let slot1 =
                if left_out { Slot1Interference::LeftOut } else { Slot1Interference::Counted };
            PointKey { experiment: self, slot1, x }
        })
    }
}

impl Findings {
    /// Adds a planned study, with its results if it has been started.
    ///
    /// # Errors
    /// If the stored trials cannot be read, or the stored study is neither a part of the planned one
    /// nor an extension of it.
    pub fn add(
        &mut self,
        name: &str,
        experiment: Experiment,
        planned: &Study,
        results: Option<&Results>,
    ) -> Result<()> {
        let keys: Vec<_> = experiment.keys(planned).collect();
        for (index, &key) in keys.iter().enumerate() {
            let settings = planned.point(index).settings();
            self.points.insert(key, PlannedPoint { settings, bounds: OnceLock::new() });
        }
        let counts = Counts { total: planned.trial_count(), ..Counts::default() };
        let mut progress =
            StudyProgress { name: name.into(), study: planned.clone(), counts, build: None };
        if let Some(results) = results {
            let points = planned_points(planned, results)?;
            results.for_each_score(|Record { id, outcome, seconds, .. }| {
                let trial = results.study().trial(id);
                let solver = results.study().solvers[trial.solver].name();
                if let (Some(&point), Ok(scores)) = (points.get(&trial.point), outcome)
                    && planned.solver_index(solver).is_some()
                {
                    let trials = self.trials.entry((keys[point], solver.to_owned()));
                    trials.or_default().push(SolvedTrial { run: trial.run, scores, seconds });
                }
                Ok(())
            })?;
            progress.study = results.study().clone();
            progress.counts = results.counts()?;
            progress.counts.total = progress.study.trial_count().max(planned.trial_count());
            progress.build = Some(results.build().to_string());
        }
        self.studies.push(progress);
        Ok(())
    }

    pub(super) fn view(&self, experiment: Experiment, slot1: Slot1Interference) -> View<'_> {
        View { findings: self, experiment, slot1 }
    }
}

/// For each stored point that belongs to the planned study, its index there.
fn planned_points(planned: &Study, results: &Results) -> Result<BTreeMap<usize, usize>> {
    let stored = results.study();
    let mut planned = planned.clone();
    // The numbers of runs may differ either way, so they are kept out of the comparison.
    planned.runs = stored.runs;
    if let Ok(stored_indices) = stored.extends(&planned) {
        return Ok(stored_indices.into_iter().zip(0..).collect());
    }
    let place = Place::new(results.folder().display());
    let planned_indices = planned.extends(stored).map_err(|error| error.at(&place))?;
    Ok(planned_indices.into_iter().enumerate().collect())
}

impl<'a> View<'a> {
    /// Another experiment under the same model.
    pub(super) fn with_experiment(self, experiment: Experiment) -> Self {
        Self { experiment, ..self }
    }

    /// The same experiment under the given model.
    pub(super) fn with_slot1(self, slot1: Slot1Interference) -> Self {
        Self { slot1, ..self }
    }

    /// The planned values of what the experiment varies, in rising order.
    pub(super) fn points(self) -> Vec<usize> {
        let range = self.key(0)..=self.key(usize::MAX);
        self.findings.points.range(range).map(|(key, _)| key.x).collect()
    }

    pub(super) fn settings(self, x: usize) -> Option<&'a TrialSettings> {
        Some(&self.findings.points.get(&self.key(x))?.settings)
    }

    /// A value of R or S+ that no plan passes. None for other metrics, and where there is no proof.
    pub(super) fn bound(self, metric: Metric, x: usize) -> Option<f64> {
        let PlannedPoint { settings, bounds } = self.findings.points.get(&self.key(x))?;
        let bounds = || *bounds.get_or_init(|| settings.scenario.rate_bounds(&settings.model));
        match metric {
            Metric::FairRate => Some(bounds()?.fair_rate_mbps),
            Metric::SumRate => Some(bounds()?.sum_rate_mbps),
            _ => None,
        }
    }

    pub(super) fn metric(self, solver: SolverName, metric: Metric, x: usize) -> Sample {
        self.sample(solver, x, |scores, _| metric.of(&scores.metrics))
    }

    pub(super) fn seconds(self, solver: SolverName, x: usize) -> Sample {
        self.sample(solver, x, |_, seconds| Some(seconds))
    }

    /// The greatest D, in the runs in which `exact` has proved it.
    pub(super) fn optimum(self, x: usize) -> Sample {
        self.sample(SolverName::Exact, x, |scores, _| {
            scores.proof?.proved.then_some(scores.metrics.net_power)
        })
    }

    /// How far a solver's D is under the optimum.
    pub(super) fn gap(self, solver: SolverName, x: usize) -> Sample {
        self.optimum(x) - self.metric(solver, Metric::NetPower, x)
    }

    /// 100 × (1 − mean gap / mean size of the optimum), which holds for a negative D too.
    pub(super) fn percent_of_optimum(self, solver: SolverName, x: usize) -> Sample {
        self.gap(solver, x)
            .ratio_to(&self.optimum(x).map(f64::abs))
            .map(|lost| 100.0 * (1.0 - lost))
    }

    /// The ratio of two solvers' means, averaged over the experiment's points.
    pub(super) fn ratio(self, [solver, base]: [SolverName; 2], metric: Metric) -> Sample {
        let ratio_at = |x| self.metric(solver, metric, x).ratio_to(&self.metric(base, metric, x));
        Sample::average(self.points().into_iter().map(ratio_at))
    }

    /// The number of ways to choose sub-bands and positions, as a sample of one run.
    pub(super) fn combinations(self, x: usize) -> Sample {
        let count = |TrialSettings { scenario, model, .. }: &TrialSettings| {
            let assignments = libm::pow(model.radio.subbands as f64, scenario.cells as f64);
            let positions = libm::pow(scenario.candidates as f64, scenario.uavs as f64);
            (0, assignments * positions)
        };
        self.settings(x).map(count).into_iter().collect()
    }

    fn key(self, x: usize) -> PointKey {
        PointKey { experiment: self.experiment, slot1: self.slot1, x }
    }

    fn sample(
        self,
        solver: SolverName,
        x: usize,
        value: impl Fn(&Scores, f64) -> Option<f64>,
    ) -> Sample {
        let trials =
            self.findings.trials.get(&(self.key(x), solver.to_string())).into_iter().flatten();
        trials.filter_map(|trial| Some((trial.run, value(&trial.scores, trial.seconds)?))).collect()
    }
}
