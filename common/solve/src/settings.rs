//! The settings of all solvers.

use aerocell_input::{Assignment, InputError, Rule, Section, Settings, choice, section};
use aerocell_radio::{Metrics, ModelSettings, NetworkSize, Preset};

use crate::{
    ExactSettings, GaSettings, IslandSettings, JointSettings, Measure, Options, PlannerSettings,
};

/// The settings of all solvers. Each solver reads the ones it needs.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SolverSettings {
    /// The objective and the power stage.
    pub goal: Goal,
    /// The genetic algorithm.
    pub ga: GaSettings,
    /// The islands of every population solver.
    pub islands: IslandSettings,
    /// The solver `joint`.
    pub joint: JointSettings,
    /// The solver `exact`.
    pub exact: ExactSettings,
    /// The solver `planner`.
    pub planner: PlannerSettings,
    /// A solver of your own.
    pub options: Options,
}

section! {
    /// The objective and the power stage.
    pub struct Goal in "" {
        /// What `joint` and `planner` maximise. Under a planning preset, and with end-to-end rates,
        /// the default is `proportional`.
        objective: Objective = Objective::FairRate, Rule::Choice(Objective::NAMES);
        /// Where the final powers come from: each solver's `own` stage, or the same one for all.
        power_stage: PowerStage = PowerStage::Own, Rule::Choice(PowerStage::NAMES);
    }
}

choice! {
    /// What `joint` and `planner` maximise.
    pub enum Objective {
        /// R, the least class rate.
        FairRate = "fair-rate",
        /// S+, the sum of the class rates.
        SumRate = "sum-rate",
        /// The worst user's rate.
        MinUser = "min-user",
        /// The sum of the logarithms of the users' rates.
        Proportional = "proportional",
        /// The share of users at or above `target_mbps`.
        Coverage = "coverage",
    }
}

impl Objective {
    /// Its value among a plan's metrics.
    #[doc(hidden)]
    pub fn value(self, metrics: &Metrics) -> f64 {
        match self {
            Self::FairRate => metrics.fair_rate_mbps,
            Self::SumRate => metrics.sum_rate_mbps,
            Self::MinUser => metrics.min_user_mbps,
            Self::Proportional => metrics.geomean_user_mbps,
            Self::Coverage => metrics.covered_share.unwrap_or_default(),
        }
    }

    /// What a search's convergence curves show.
    pub(crate) fn measure(self) -> Measure {
        match self {
            Self::FairRate => Measure::FairRate,
            Self::SumRate => Measure::SumRate,
            Self::MinUser => Measure::MinUser,
            Self::Proportional => Measure::GeomeanUser,
            Self::Coverage => Measure::CoveredShare,
        }
    }
}

choice! {
    /// How a placement gets its powers.
    pub enum PowerStage {
        /// Whichever way belongs to the solver.
        Own = "own",
        /// The reference powers.
        Reference = "reference",
        /// The paper's LP, which maximises D.
        Lp = "lp",
        /// Power control that maximises the objective, R by default.
        Rate = "rate",
    }
}

impl SolverSettings {
    /// The defaults for a network with these settings.
    pub fn for_model(model: &ModelSettings) -> Self {
        let mut settings = Self::default();
        if model.planning.preset != Preset::Paper || model.radio.is_end_to_end() {
            settings.goal.objective = Objective::Proportional;
        }
        settings
    }

    /// Those defaults, with assignments over them.
    #[doc(hidden)]
    pub fn assigned<'a>(
        model: &ModelSettings,
        assignments: impl IntoIterator<Item = &'a Assignment>,
    ) -> Self {
        let mut settings = Self::for_model(model);
        assignments.into_iter().for_each(|assignment| settings.assign(assignment));
        settings
    }

    /// Refuses a network that a power stage cannot take, so that no search is wasted on it.
    pub(crate) fn check_power_stage(
        &self,
        stage: PowerStage,
        size: &NetworkSize,
        model: &ModelSettings,
    ) -> Result<(), InputError> {
        match stage {
            PowerStage::Own | PowerStage::Reference => Ok(()),
            PowerStage::Lp if model.radio.is_end_to_end() => {
                let cause = "the LP knows nothing of end-to-end rates";
                Err(InputError::new(cause, "use the stage `rate` or `reference`")
                    .about("power_stage"))
            }
            PowerStage::Lp => Ok(()),
            PowerStage::Rate if model.radio.is_end_to_end() => {
                crate::planner::spec().check_goal(model, self)
            }
            PowerStage::Rate => {
                crate::joint::spec().check_goal(model, self).and(crate::joint::check_tables(size))
            }
        }
    }
}

impl Settings for SolverSettings {
    fn sections(&self) -> Vec<&dyn Section> {
        vec![
            &self.goal,
            &self.ga,
            &self.islands,
            &self.joint,
            &self.exact,
            &self.planner,
            &self.options,
        ]
    }

    fn sections_mut(&mut self) -> Vec<&mut dyn Section> {
        let Self { goal, ga, islands, joint, exact, planner, options } = self;
        vec![goal, ga, islands, joint, exact, planner, options]
    }
}
