//! A study, and the points of its grid.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use aerocell_input::{Assignment, InputError, Result, Section, Setting, Settings, locate};
use aerocell_radio::{ModelSettings, Network, NetworkSize, Scenario};
use aerocell_solve::{SolverSettings, SolverSpec};
use serde_json::Value as Json;

use crate::{Axis, label};

/// A checked study. Its points are every case with every combination of the axes' values.
#[derive(Clone, Debug)]
pub struct Study {
    /// The heading of its report.
    pub title: Option<String>,
    /// The seed of every network and solver.
    pub seed: u64,
    /// The networks at each point.
    pub runs: u64,
    /// The solvers, in the order of their names.
    pub solvers: Vec<SolverSpec>,
    /// A fixed network instead of generated ones.
    pub network: Option<Arc<Network>>,
    /// The swept settings, as written. The last one changes fastest.
    pub axes: Vec<Axis>,
    /// The cases, as written; empty if there are none.
    pub cases: Vec<Case>,
    /// The settings that hold wherever no axis or case sets another value.
    pub(crate) base: Vec<Assignment>,
}

/// Settings that change together.
#[derive(Clone, Debug)]
pub struct Case {
    /// Its name in tables and figures.
    pub name: String,
    pub(crate) assignments: Vec<Assignment>,
}

/// Every setting that a trial can depend on.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TrialSettings {
    /// The recipe for networks; unused on a fixed network.
    pub scenario: Scenario,
    /// The network's settings.
    pub model: ModelSettings,
    /// The solvers' settings.
    pub solver: SolverSettings,
}

/// One case with one value from each axis.
#[derive(Clone, Debug)]
pub struct Point<'a> {
    study: &'a Study,
    /// The case, if the study has cases.
    pub case: Option<&'a Case>,
    swept: Vec<Assignment>,
}

impl Study {
    /// The newest version of the study file.
    pub const FORMAT: i64 = 2;
    /// The limit on the number of points.
    pub const MAX_POINTS: u64 = 1_000_000;
    /// The limit on the number of trials.
    pub(crate) const MAX_TRIALS: u64 = 100_000_000;

    /// The position of a solver in [`Self::solvers`], if the study has it.
    pub fn solver_index(&self, name: &str) -> Option<usize> {
        self.solvers.iter().position(|solver| solver.name() == name)
    }

    /// The names of the solvers.
    pub fn solver_names(&self) -> Vec<&str> {
        self.solvers.iter().map(SolverSpec::name).collect()
    }

    /// The flags that let a worker run its Python solvers.
    pub fn worker_flags(&self) -> Vec<String> {
        let modules: BTreeSet<_> = self.solvers.iter().filter_map(SolverSpec::module).collect();
        modules.iter().map(|module| format!("--allow={module}")).collect()
    }

    /// The options that any point has, some of them more than once.
    pub(crate) fn options(&self) -> impl Iterator<Item = &'static Setting> {
        let assigned = self.base.iter().chain(self.cases.iter().flat_map(|case| &case.assignments));
        let swept = self.axes.iter().map(|axis| axis.setting);
        assigned.map(|each| each.setting).chain(swept).filter(|setting| setting.is_option())
    }

    /// The number of points.
    pub fn point_count(&self) -> usize {
        self.axes.iter().map(Axis::count).product::<usize>() * self.cases.len().max(1)
    }

    /// The case of a point (0 without cases), and its position along each axis.
    pub fn coordinates(&self, point: usize) -> (usize, Vec<usize>) {
        let mut rest = point;
        let mut positions = vec![0; self.axes.len()];
        for (position, axis) in positions.iter_mut().zip(&self.axes).rev() {
            *position = rest % axis.count();
            rest /= axis.count();
        }
        (rest, positions)
    }

    /// A point by its index.
    pub fn point(&self, index: usize) -> Point<'_> {
        let (case, positions) = self.coordinates(index);
        let swept = self.axes.iter().zip(positions).map(|(axis, at)| axis.assignment(at)).collect();
        Point { study: self, case: self.cases.get(case), swept }
    }

    /// The points of every case along the axes whose keys start with one of `prefixes`. The other
    /// axes stay at their last values.
    pub(crate) fn points_along(&self, prefixes: &[&str]) -> Vec<usize> {
        self.axes.iter().fold((0..self.cases.len().max(1)).collect(), |points: Vec<_>, axis| {
            let count = axis.count();
            let varies = prefixes.iter().any(|prefix| axis.setting.key.starts_with(prefix));
            let first = if varies { 0 } else { count - 1 };
            points.iter().flat_map(|point| point * count + first..(point + 1) * count).collect()
        })
    }

    /// The columns that tell points apart: `case` if there are cases, then each swept key.
    pub fn point_columns(&self) -> Vec<&'static str> {
        let case = (!self.cases.is_empty()).then_some("case");
        case.into_iter().chain(self.axes.iter().map(|axis| axis.setting.key)).collect()
    }

    /// Refuses a study in which any trial would be refused.
    pub(crate) fn check_points(&self) -> Result<()> {
        let fixed_size = self.network.as_deref().map(Network::listed_size);
        let mut checked_models = Vec::new();
        (0..self.point_count()).map(|index| self.point(index)).try_for_each(|point| {
            let checked = point.check(fixed_size, &mut checked_models);
            let checked = checked.map_err(|error| self.explain_mixed_rates(error));
            checked.map_err(|error| match locate(error, point.assignments()) {
                error if self.point_count() > 1 => error.when(format_args!("at {point}")),
                error => error,
            })
        })
    }

    /// No built-in solver takes both kinds of rates, so naming another one would not help.
    fn explain_mixed_rates(&self, error: InputError) -> InputError {
        let points = self.points_along(&["preset", "radio.sharing"]);
        let is_end_to_end =
            |&point: &usize| self.point(point).settings().model.radio.is_end_to_end();
        let is_mixed = || points.iter().any(is_end_to_end) && !points.iter().all(is_end_to_end);
        if error.key() != Some("radio.sharing") || !is_mixed() {
            return error;
        }
        let remedy = "the paper's rates and end-to-end rates have different solvers, so make a study for each";
        InputError::new(error.cause(), remedy).about("radio.sharing")
    }

    pub(crate) fn settings_with<'a>(
        &self,
        assignments: impl Iterator<Item = &'a Assignment> + Clone,
    ) -> TrialSettings {
        let model = self.network.as_ref().map(|network| network.settings.clone());
        TrialSettings::new(model.unwrap_or_default(), assignments)
    }
}

impl TrialSettings {
    /// Applies assignments over a network's settings, and over the defaults that follow from those.
    pub fn new<'a>(
        mut model: ModelSettings,
        assignments: impl Iterator<Item = &'a Assignment> + Clone,
    ) -> Self {
        model.override_with(assignments.clone());
        let mut scenario = Scenario::of_preset(model.planning.preset);
        assignments.clone().for_each(|assignment| scenario.assign(assignment));
        let solver = SolverSettings::assigned(&model, assignments);
        Self { scenario, model, solver }
    }

    /// The counts of a trial's network. `fixed` is the [`Network::listed_size`] of a fixed one.
    pub(crate) fn size(&self, fixed: Option<NetworkSize>) -> NetworkSize {
        fixed.map_or_else(|| self.scenario.size(&self.model), |fixed| fixed.under(&self.model))
    }
}

impl Point<'_> {
    /// Its settings.
    pub fn settings(&self) -> TrialSettings {
        let mut settings = self.study.settings_with(self.assignments());
        settings.model.resolve();
        settings
    }

    /// The value of each axis.
    pub fn values(&self) -> impl Iterator<Item = &Json> {
        self.swept.iter().map(|assignment| &assignment.value)
    }

    /// Its entries under [`Study::point_columns`].
    pub fn labels(&self) -> Vec<String> {
        self.labels_with(|text| text.into())
    }

    /// The same, with those that are texts passed through `escape`.
    pub fn labels_with(&self, escape: fn(&str) -> Cow<'_, str>) -> Vec<String> {
        let of_value = |value: &Json| match value {
            Json::String(text) => escape(text).into_owned(),
            other => label(other),
        };
        let of_case = self.case.map(|case| escape(&case.name).into_owned());
        of_case.into_iter().chain(self.values().map(of_value)).collect()
    }

    /// The counts of its networks.
    pub fn size(&self, settings: &TrialSettings) -> NetworkSize {
        settings.size(self.study.network.as_deref().map(Network::listed_size))
    }

    fn assignments(&self) -> impl Iterator<Item = &Assignment> + Clone {
        let of_case = self.case.map_or(&[][..], |case| &case.assignments);
        self.study.base.iter().chain(of_case).chain(&self.swept)
    }

    /// A fixed network is slow to check, and only a few settings can make it valid at one point and
    /// not at another. `checked_models` has their values with which it has passed.
    fn check(
        &self,
        fixed_size: Option<NetworkSize>,
        checked_models: &mut Vec<Vec<Json>>,
    ) -> std::result::Result<(), InputError> {
        let settings = self.settings();
        let models =
            fixed_size.map(|size| deciding_values(&settings.model, size)).unwrap_or_default();
        match self.study.network {
            Some(_) if checked_models.contains(&models) => settings.model.check()?,
            Some(_) => {
                self.study.network_of(&settings, 0)?.check()?;
                checked_models.push(models);
            }
            None => settings.scenario.check(&settings.model)?,
        }
        let size = settings.size(fixed_size);
        let check = |solver: &SolverSpec| solver.check(&size, &settings.model, &settings.solver);
        self.study.solvers.iter().try_for_each(check)
    }
}

/// All about the settings that a fixed network can be at odds with.
fn deciding_values(model: &ModelSettings, size: NetworkSize) -> Vec<Json> {
    let keys =
        ["channel.ground", "channel.aerial", "channel.access", "radio.association", "uav.count"];
    let power_keys =
        ["power.cell_w", "power.total_w"].into_iter().filter(|_| size.has_station_limits);
    keys.into_iter().chain(power_keys).map(|key| model.get(key)).collect()
}

impl fmt::Display for Point<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs = self.study.point_columns().into_iter().zip(self.labels());
        let parts: Vec<_> = pairs.map(|(key, label)| format!("{key} = {label}")).collect();
        if parts.is_empty() {
            f.write_str("the only point")
        } else {
            f.write_str(&parts.join(", "))
        }
    }
}

impl Settings for TrialSettings {
    fn sections(&self) -> Vec<&dyn Section> {
        [self.scenario.sections(), self.model.sections(), self.solver.sections()].concat()
    }

    fn sections_mut(&mut self) -> Vec<&mut dyn Section> {
        let mut sections = self.scenario.sections_mut();
        sections.extend(self.model.sections_mut());
        sections.extend(self.solver.sections_mut());
        sections
    }
}
