//! The description of a solver: all that studies, workers and reports need to know about it.

use std::fmt;
use std::sync::Arc;

use aerocell_input::{InputError, OPTION_PREFIX, Settings, keys_overlap, normal_key, unknown_name};
use aerocell_radio::{ModelSettings, NetworkSize};

use crate::error::Result;
use crate::memory::{MemoryEstimate, SolverMemory};
use crate::{
    Archipelago, Control, Found, Migration, Objective, Problem, Solution, Solver, SolverSettings,
    module_of,
};

/// A solver with its name, its limits and the settings that it reads.
///
/// Put it in a [`Registry`](crate::Registry), and studies can name it like a built-in solver.
#[derive(Clone)]
pub struct SolverSpec {
    name: String,
    version: String,
    method: Method,
    check: Option<Arc<Check>>,
    memory: Option<Arc<Memory>>,
    objectives: Vec<Objective>,
    rates: Rates,
    /// The keys and sections of [`SolverSettings`] that it reads. `None` means all.
    settings: Option<Vec<String>>,
    fingerprint_trials: Vec<Vec<String>>,
    has_regions: bool,
    /// Only for a solver that proves its plans optimal.
    explain_unproved: Option<fn(&Solution) -> String>,
}

#[derive(Clone)]
enum Method {
    /// One call does the whole search.
    Search(Arc<Search>),
    /// A population on islands. Its search can be checkpointed, and spread over workers.
    Population { migration: PlanMigration, prepare: Arc<Prepare> },
}

/// The rates that a solver can work with.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rates {
    /// The paper's.
    Paper,
    EndToEnd,
    /// For a program's own solver, whose plans the evaluator judges in any model.
    Any,
}

type Search = dyn Fn(&Problem, &Control) -> Result<Found> + Send + Sync;
type PlanMigration = fn(&NetworkSize, &SolverSettings, u64) -> Migration;
type Prepare = dyn Fn(&Problem, Migration, &Control) -> Result<Archipelago> + Send + Sync;
type Check = dyn Fn(&NetworkSize, &ModelSettings, &SolverSettings) -> Checked + Send + Sync;
type Memory = dyn Fn(&NetworkSize, &ModelSettings, &SolverSettings) -> SolverMemory + Send + Sync;
type Checked = std::result::Result<(), InputError>;

impl SolverSpec {
    /// Describes a solver. Its name has lower-case letters, digits and hyphens, and starts with a
    /// letter.
    ///
    /// Change `version` whenever a change to the solver can change a result. Workers, result folders
    /// and shards with another version are then refused, so that results are never mixed.
    pub fn new(name: &str, version: &str, solver: impl Solver + Send + Sync + 'static) -> Self {
        let search = move |problem: &Problem, control: &Control| solver.search(problem, control);
        // The tiny network alone leaves too few choices to tell two heuristics apart.
        let larger =
            ["scenario.cells=7", "scenario.uavs=3", "scenario.candidates=4", "radio.subbands=3"];
        let spec = Self::from_search(name, search).with_fingerprint_trials(&[&[], &larger]);
        Self { version: version.to_owned(), rates: Rates::Any, ..spec }
    }

    /// Adds a check that refuses a network or a setting which the solver cannot handle. A study
    /// checks all its points before any trial runs.
    #[must_use]
    pub fn with_check<F>(self, check: F) -> Self
    where
        F: Fn(&NetworkSize, &ModelSettings, &SolverSettings) -> std::result::Result<(), InputError>,
        F: Send + Sync + 'static,
    {
        Self { check: Some(Arc::new(check)), ..self }
    }

    /// Says how many bytes the search holds at its peak, so that workers start no more trials than
    /// fit in their memory. It is called for every point and task, so keep it quick.
    ///
    /// aerocell adds the network, the evaluation and the stage that the setting `power_stage` names.
    /// A solver that chooses [`PowerStage::Rate`](crate::PowerStage::Rate) itself should count that
    /// stage's table: about 4 bytes × users × (2 × cells + UAVs).
    #[must_use]
    pub fn with_memory_estimate<F>(self, bytes: F) -> Self
    where
        F: Fn(&NetworkSize, &ModelSettings, &SolverSettings) -> u64 + Send + Sync + 'static,
    {
        self.with_memory(move |size, model, settings| {
            SolverMemory::of_search(bytes(size, model, settings) as f64)
        })
    }

    /// Lists the objectives that the solver can maximise. The default is `fair-rate` alone.
    #[must_use]
    pub fn with_objectives(self, objectives: &[Objective]) -> Self {
        Self { objectives: objectives.to_vec(), ..self }
    }

    /// Lists the solver settings that it reads, as keys (`"ga.population"`) or sections (`"ga"`,
    /// `"options"`).
    ///
    /// The default is all of them. A user may change any other setting and keep the solver's stored
    /// trials. The network's settings, `objective` and `power_stage` always count as read.
    #[must_use]
    pub fn with_settings(self, keys: &[&str]) -> Self {
        Self { settings: Some(to_strings(keys)), ..self }
    }

    /// Chooses the trials whose results make the solver's fingerprint.
    ///
    /// The fingerprint is a digest of those results and the version, and shows whether two programs
    /// have the same solver. Every process runs these trials when it starts, so keep them quick.
    /// Each is a list of `KEY=VALUE` settings over a network of three cells, two UAVs and two
    /// sub-bands. The default is that network, and one of seven cells, three UAVs and three sub-bands.
    #[must_use]
    pub fn with_fingerprint_trials(self, trials: &[&[&str]]) -> Self {
        Self { fingerprint_trials: trials.iter().map(|trial| to_strings(trial)).collect(), ..self }
    }

    /// The name by which studies and commands choose it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A built-in solver without a population. A built-in solver never changes its results, so it
    /// needs no version.
    pub(crate) fn from_search(
        name: &str,
        search: impl Fn(&Problem, &Control) -> Result<Found> + Send + Sync + 'static,
    ) -> Self {
        Self::from_method(name, Method::Search(Arc::new(search)))
    }

    /// A built-in solver with islands, whose `migration` follows from the size, the settings and
    /// the seed.
    pub(crate) fn from_population(
        name: &str,
        migration: PlanMigration,
        prepare: impl Fn(&Problem, Migration, &Control) -> Result<Archipelago> + Send + Sync + 'static,
    ) -> Self {
        Self::from_method(name, Method::Population { migration, prepare: Arc::new(prepare) })
    }

    /// Gives a built-in solver its part of [`Self::memory`].
    pub(crate) fn with_memory<F>(self, memory: F) -> Self
    where
        F: Fn(&NetworkSize, &ModelSettings, &SolverSettings) -> SolverMemory,
        F: Send + Sync + 'static,
    {
        Self { memory: Some(Arc::new(memory)), ..self }
    }

    /// Says which rates a built-in solver takes. The default is the paper's.
    pub(crate) fn with_rates(self, rates: Rates) -> Self {
        Self { rates, ..self }
    }

    /// Marks a solver whose islands can search regions.
    pub(crate) fn with_regions(self) -> Self {
        Self { has_regions: true, ..self }
    }

    /// Marks a solver that gives proofs. `explain` says why a solution has none, and how to get it.
    pub(crate) fn with_proofs(self, explain: fn(&Solution) -> String) -> Self {
        Self { explain_unproved: Some(explain), ..self }
    }

    /// Refuses a key in [`Self::with_settings`] that is no solver setting or section.
    pub(crate) fn check_declared_settings(&self) -> Checked {
        let keys: Vec<_> = optional_keys().collect();
        let is_known = |declared: &&String| {
            format!("{declared}.").starts_with(OPTION_PREFIX)
                || keys
                    .iter()
                    .any(|key| key == declared || key.starts_with(&format!("{declared}.")))
        };
        match self.settings.iter().flatten().find(|declared| !is_known(declared)) {
            Some(unknown) => Err(unknown_name("solver setting", unknown, &keys)),
            None => Ok(()),
        }
    }

    /// Refuses rates or an objective that this solver cannot work with.
    pub(crate) fn check_goal(&self, model: &ModelSettings, settings: &SolverSettings) -> Checked {
        self.check_rates(model)?;
        self.check_objective(settings.goal.objective, model)
    }

    fn check_rates(&self, model: &ModelSettings) -> Checked {
        let (cause, remedy) = match (self.rates, model.radio.is_end_to_end()) {
            (Rates::Paper, true) => {
                ("cannot plan for end-to-end rates", "use the solver `planner`")
            }
            (Rates::EndToEnd, false) => (
                "plans only for end-to-end rates",
                "set preset = \"urban\" or radio.sharing = \"end-to-end\", or use the solver `joint`",
            ),
            _ => return Ok(()),
        };
        Err(InputError::new(format!("the solver `{self}` {cause}"), remedy).about("radio.sharing"))
    }

    fn check_objective(&self, objective: Objective, model: &ModelSettings) -> Checked {
        if !self.objectives.contains(&objective) {
            let cause = format!("the solver `{self}` cannot maximise `{objective}`");
            let own: Vec<_> = self.objectives.iter().map(|each| each.name()).collect();
            let other_solver = match objective {
                Objective::FairRate if model.radio.is_end_to_end() => "",
                _ if model.radio.is_end_to_end() => "use the solver `planner` alone, or ",
                Objective::Coverage => "use the solver `planner` with end-to-end rates, or ",
                _ => "use the solver `joint` alone, or ",
            };
            let remedy = format!("{other_solver}set the objective to {}", own.join(" or "));
            return Err(InputError::new(cause, remedy).about("objective"));
        }
        if objective == Objective::Coverage && model.planning.target_mbps.is_none() {
            let error =
                InputError::new("`coverage` needs a target rate", "set target_mbps, such as 2");
            return Err(error.about("objective"));
        }
        Ok(())
    }

    fn from_method(name: &str, method: Method) -> Self {
        Self {
            name: name.to_owned(),
            version: String::new(),
            method,
            check: None,
            memory: None,
            objectives: vec![Objective::FairRate],
            rates: Rates::Paper,
            settings: None,
            fingerprint_trials: vec![Vec::new()],
            has_regions: false,
            explain_unproved: None,
        }
    }
}

/// For aerocell's own crates.
#[doc(hidden)]
impl SolverSpec {
    /// Refuses a network or a setting that this solver cannot honour, before any work.
    pub fn check(
        &self,
        size: &NetworkSize,
        model: &ModelSettings,
        settings: &SolverSettings,
    ) -> Checked {
        self.check_goal(model, settings)?;
        self.check.as_ref().map_or(Ok(()), |check| check(size, model, settings))?;
        settings.check_power_stage(settings.goal.power_stage, size, model)
    }

    /// The memory that one trial needs, if it passes [`Self::check`].
    pub fn memory(
        &self,
        size: &NetworkSize,
        model: &ModelSettings,
        settings: &SolverSettings,
    ) -> MemoryEstimate {
        let own = self.memory.as_ref().map(|memory| memory(size, model, settings));
        MemoryEstimate::new(own.unwrap_or_default(), size, model, settings)
    }

    /// Whether a setting can change this solver's result.
    pub fn depends_on(&self, key: &str) -> bool {
        match &self.settings {
            // It only says where islands run.
            _ if key == "islands.spread" => false,
            Some(declared)
                if key.starts_with(OPTION_PREFIX) || optional_keys().any(|it| it == key) =>
            {
                declared.iter().any(|declared| keys_overlap(declared, key))
            }
            _ => true,
        }
    }

    /// Whether a user means it by this name. Only Python minds case, and tells `_` from `-`.
    pub fn is_named(&self, name: &str) -> bool {
        match self.module() {
            Some(_) => self.name == name,
            None => normal_key(&self.name) == normal_key(name),
        }
    }

    /// The Python module whose function it is, if any.
    pub fn module(&self) -> Option<&str> {
        module_of(&self.name)
    }

    /// What the solver's author calls this state of its code.
    pub fn version(&self) -> &str {
        &self.version
    }

    /// The `KEY=VALUE` settings of each trial in its fingerprint.
    pub fn fingerprint_trials(&self) -> &[Vec<String>] {
        &self.fingerprint_trials
    }

    /// Whether it takes `islands.split = "regions"`.
    pub fn has_regions(&self) -> bool {
        self.has_regions
    }

    /// Whether its results come with a [`Proof`](crate::Proof).
    pub fn gives_proofs(&self) -> bool {
        self.explain_unproved.is_some()
    }

    /// Why a solution is not proved optimal, and how to get the proof; none unless it lacks one.
    pub fn explain_unproved(&self, solution: &Solution) -> Option<String> {
        let explain = self.explain_unproved?;
        solution.proof.is_some_and(|proof| !proof.proved).then(|| explain(solution))
    }

    /// The epochs and routes of this solver's islands; none if it has no population.
    pub fn migration(
        &self,
        size: &NetworkSize,
        settings: &SolverSettings,
        seed: u64,
    ) -> Option<Migration> {
        match &self.method {
            Method::Search(_) => None,
            Method::Population { migration, .. } => Some(migration(size, settings, seed)),
        }
    }

    /// Checks the problem and does the work that all steps of a trial share.
    pub fn prepare(&self, problem: &Problem, control: &Control) -> Result<PreparedSolver> {
        let Problem { model, settings, seed } = problem;
        let size = model.network().size();
        self.check(&size, &model.network().settings, settings)?;
        Ok(match &self.method {
            Method::Search(search) => PreparedSolver::Search(search.clone()),
            Method::Population { migration, prepare } => {
                let migration = migration(&size, settings, *seed);
                PreparedSolver::Islands(prepare(problem, migration, control)?)
            }
        })
    }
}

/// A solver that has accepted a problem.
pub enum PreparedSolver {
    /// The whole search, in one call.
    Search(Arc<Search>),
    /// Islands with their gain tables, which can run a few epochs at a time.
    Islands(Archipelago),
}

impl Solver for SolverSpec {
    fn search(&self, problem: &Problem, control: &Control) -> Result<Found> {
        match self.prepare(problem, control)? {
            PreparedSolver::Search(search) => search(problem, control),
            PreparedSolver::Islands(archipelago) => archipelago.run_to_end(control),
        }
    }
}

impl fmt::Display for SolverSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name)
    }
}

impl fmt::Debug for SolverSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SolverSpec")
            .field("name", &self.name)
            .field("version", &self.version)
            .finish_non_exhaustive()
    }
}

/// The settings that only some solvers read: those in a section, such as `ga.population`.
fn optional_keys() -> impl Iterator<Item = &'static str> {
    let catalogue = SolverSettings::default().catalogue();
    catalogue.into_iter().map(|setting| setting.key).filter(|key| key.contains('.'))
}

fn to_strings(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|&text| text.to_owned()).collect()
}
