//! What every solver takes and gives, and the steps that all of them share.

use std::sync::Arc;

use aerocell_input::Settings;
use aerocell_radio::{Evaluation, Model, Placement, Plan, Powers};
use serde::Serialize;

use crate::error::{Result, SolveError};
use crate::{Control, History, PowerStage, SolverSettings, joint, lp, planner};

/// Runs a solver, applies the power stage, then checks and evaluates the plan.
///
/// # Errors
/// [`SolveError::InvalidPlan`] if the plan breaks the network's rules, or any error of the solver
/// or of [`Problem::powers`].
pub fn solve(solver: &dyn Solver, problem: &Problem, control: &Control) -> Result<Solution> {
    problem.check_power_stage(problem.settings.goal.power_stage)?;
    // The stage `rate` is a search of its own.
    let searched = if problem.settings.goal.power_stage == PowerStage::Rate { 0.5 } else { 0.96 };
    let found = solver.search(problem, &control.part(0.0..searched))?;
    finish(found, problem, &control.part(searched..1.0))
}

/// A way to choose sub-bands and positions, and perhaps powers.
pub trait Solver {
    /// Searches. The result must depend on nothing but the problem.
    ///
    /// # Errors
    /// [`SolveError::Refused`] for a problem that it cannot handle, and [`SolveError::Cancelled`]
    /// as [`Control::report`] gives it.
    fn search(&self, problem: &Problem, control: &Control) -> Result<Found>;
}

/// A network, the solvers' settings and a seed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The network.
    pub model: Arc<Model>,
    /// The solvers' settings.
    pub settings: SolverSettings,
    /// The seed of every random choice.
    pub seed: u64,
}

/// The outcome of a search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found {
    /// The sub-bands and positions.
    pub placement: Placement,
    /// How many candidate plans or nodes the search looked at.
    pub evaluations: u64,
    /// How a population solver converged.
    pub history: Option<History>,
    /// What an exact solver has proved.
    pub proof: Option<Proof>,
    powers: PowerSource,
}

#[derive(Clone, Debug)]
enum PowerSource {
    Stage(PowerStage),
    Chosen(Powers),
    /// The placement is kept too, since a caller may change that of the [`Found`].
    Evaluated(Box<(Plan, Evaluation)>),
}

/// What is known about the best possible D, with LP powers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Proof {
    /// Whether the placement is proved optimal; false if a work limit came first.
    pub proved: bool,
    /// No plan has a greater D.
    pub bound: f64,
    /// The bound minus the placement's D.
    pub gap: f64,
}

/// A checked plan with its metrics.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The plan.
    pub plan: Plan,
    /// Its metrics, from the plain evaluator.
    pub evaluation: Evaluation,
    /// How many candidate plans or nodes the search looked at.
    pub evaluations: u64,
    /// How a population solver converged.
    pub history: Option<History>,
    /// What an exact solver has proved.
    pub proof: Option<Proof>,
}

impl Problem {
    /// Checks the settings.
    ///
    /// # Errors
    /// [`SolveError::Refused`] if a setting is out of its range.
    pub fn new(model: impl Into<Arc<Model>>, settings: SolverSettings, seed: u64) -> Result<Self> {
        settings.check_rules()?;
        Ok(Self { model: model.into(), settings, seed })
    }

    /// The powers that a stage gives a placement. [`PowerStage::Own`] stands for the reference.
    ///
    /// # Errors
    /// If the placement does not fit the network, if the stage cannot take the network,
    /// or if the work is cancelled.
    pub fn powers(
        &self,
        stage: PowerStage,
        placement: &Placement,
        control: &Control,
    ) -> Result<Powers> {
        self.model.check_placement(placement).map_err(SolveError::InvalidPlan)?;
        self.check_power_stage(stage)?;
        match stage {
            PowerStage::Own | PowerStage::Reference => Ok(self.model.reference_powers(placement)),
            PowerStage::Lp => lp::powers(&self.model, placement, control),
            PowerStage::Rate if self.model.network().settings.radio.is_end_to_end() => {
                planner::best_powers(self, placement, control)
            }
            PowerStage::Rate => joint::best_powers(self, placement, control),
        }
    }

    fn check_power_stage(&self, stage: PowerStage) -> Result<()> {
        let network = self.model.network();
        Ok(self.settings.check_power_stage(stage, &network.size(), &network.settings)?)
    }
}

impl Found {
    /// A placement that takes its powers from a stage.
    pub fn placement(placement: Placement, stage: PowerStage) -> Self {
        Self::new(placement, PowerSource::Stage(stage))
    }

    /// A plan with powers of the solver's own choice.
    pub fn plan(plan: Plan) -> Self {
        Self::new(plan.placement, PowerSource::Chosen(plan.power_w))
    }

    /// A plan that the plain evaluator has seen already, which takes long on a large network.
    pub(crate) fn evaluated(plan: Plan, evaluation: Evaluation) -> Self {
        Self::new(plan.placement.clone(), PowerSource::Evaluated(Box::new((plan, evaluation))))
    }

    /// The powers of a search that has chosen them.
    pub(crate) fn into_powers(self) -> Powers {
        match self.powers {
            PowerSource::Chosen(power_w) => power_w,
            PowerSource::Evaluated(evaluated) => evaluated.0.power_w,
            PowerSource::Stage(_) => unreachable!("a power stage does not ask for another"),
        }
    }

    fn new(placement: Placement, powers: PowerSource) -> Self {
        Self { placement, evaluations: 0, history: None, proof: None, powers }
    }
}

impl Proof {
    #[doc(hidden)]
    pub fn new(proved: bool, bound: f64, gap: f64) -> Self {
        Self { proved, bound, gap }
    }
}

/// The steps of [`solve`] after the search.
///
/// # Errors
/// As [`solve`].
pub fn finish(found: Found, problem: &Problem, control: &Control) -> Result<Solution> {
    let Found { placement, evaluations, history, proof, powers } = found;
    let powered = if problem.settings.goal.power_stage == PowerStage::Rate { 0.96 } else { 0.5 };
    let power_w = match (problem.settings.goal.power_stage, powers) {
        (PowerStage::Own, PowerSource::Chosen(power_w)) => power_w,
        (PowerStage::Own, PowerSource::Evaluated(evaluated)) => {
            let (plan, evaluation) = *evaluated;
            if plan.placement == placement {
                control.report(1.0)?;
                return Ok(Solution { plan, evaluation, evaluations, history, proof });
            }
            plan.power_w
        }
        (PowerStage::Own, PowerSource::Stage(stage)) | (stage, _) => {
            problem.powers(stage, &placement, &control.part(0.0..powered))?
        }
    };
    let plan = Plan::new(placement, power_w);
    let evaluation = problem.evaluate(&plan, &control.part(powered..1.0))?;
    Ok(Solution { plan, evaluation, evaluations, history, proof })
}
