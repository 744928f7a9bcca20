use std::path::PathBuf;

use aerocell_input::{Settings, Text};
use aerocell_radio::{Evaluation, ModelSettings, Placement, Plan, PlanFile};
use aerocell_solve::{Control, PowerStage, Problem, SolverSettings};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::arguments::{Overrides, read_problem};
use crate::failure::Result;
use crate::picture::Picture;
use crate::terminal::{self, Activity, plan};

/// Check a plan and print its metrics
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  aerocell evaluate network.json plan.json --power reference")]
pub(crate) struct Args {
    #[command(flatten)]
    plan: PlanArgs,
    /// Print the plan and every metric as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    picture: Picture,
}

#[derive(clap::Args, Debug)]
pub(super) struct PlanArgs {
    /// The network file
    network: PathBuf,
    /// A plan, or the output of `solve --json`; - for standard input
    plan: PathBuf,
    /// Take the powers from this stage instead of from the plan
    #[arg(long, value_name = "STAGE", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(["reference", "lp", "rate"]).try_map(|name| name.parse::<PowerStage>()))]
    power: Option<PowerStage>,
    #[command(flatten)]
    overrides: Overrides,
}

/// A checked network and plan.
pub(super) struct PlanInput {
    pub(super) problem: Problem,
    source: PlanSource,
}

enum PlanSource {
    File(Plan),
    Stage(Placement, PowerStage),
}

impl Args {
    pub(super) fn run(self) -> Result {
        self.picture.check()?;
        let input = self.plan.read()?;
        let model = &input.problem.model;
        let (plan, evaluation) = input.evaluated()?;
        if self.json {
            terminal::print(format_args!("{:#}\n", plan::as_json(&plan, &evaluation)))
        } else {
            terminal::print(plan::as_text(model, &plan, &evaluation))
        }?;
        self.picture.write(model, &plan)
    }
}

impl PlanArgs {
    /// Reads and checks both files, without any long work.
    pub(super) fn read(&self) -> Result<PlanInput> {
        let model_settings = ModelSettings::default();
        let settings = SolverSettings::default();
        // Only the stage `rate` has an objective.
        let groups: [&dyn Settings; 2] = [&model_settings, &settings];
        let used = if self.power == Some(PowerStage::Rate) { &groups[..] } else { &groups[..1] };
        let assignments = self.overrides.for_groups(used)?;
        let problem = read_problem(&self.network, &assignments, 0)?;

        let file = PlanFile::parse(&Text::read(&self.plan)?)?;
        let source = match self.power {
            None => PlanSource::File(file.plan(&problem.model)?),
            Some(stage) => PlanSource::Stage(file.placement(&problem.model)?, stage),
        };
        terminal::warn(problem.model.network().warnings());
        Ok(PlanInput { problem, source })
    }
}

impl PlanInput {
    /// The plan with its metrics. Long work shows its progress.
    pub(super) fn evaluated(&self) -> Result<(Plan, Evaluation)> {
        let powered = self.power_stage_share();
        Activity::following(self.problem.evaluation_control(), |control| {
            let plan = self.plan(&control.part(0.0..powered))?;
            let evaluation = self.problem.evaluate(&plan, &control.part(powered..1.0))?;
            Ok((plan, evaluation))
        })
    }

    /// The plan, with the powers of the stage if one is named.
    fn plan(&self, control: &Control) -> Result<Plan> {
        Ok(match &self.source {
            PlanSource::File(plan) => plan.clone(),
            PlanSource::Stage(placement, stage) => {
                Plan::new(placement.clone(), self.problem.powers(*stage, placement, control)?)
            }
        })
    }

    /// Roughly how much of the work of `evaluate` goes into the powers.
    fn power_stage_share(&self) -> f64 {
        match self.source {
            PlanSource::Stage(_, PowerStage::Rate) => 0.96,
            PlanSource::Stage(_, PowerStage::Lp) => 0.5,
            _ => 0.0,
        }
    }
}
