use std::path::PathBuf;
use std::sync::Arc;

use aerocell_input::{Settings, Text};
use aerocell_radio::{Model, ModelSettings, Plan, PlanFile};
use aerocell_solve::{Control, PowerStage, Problem, SolverSettings};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::arguments::{Overrides, read_model};
use crate::failure::Result;
use crate::picture::Picture;
use crate::terminal::{self, plan};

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

impl Args {
    pub(super) fn run(self) -> Result {
        self.picture.check()?;
        let (model, plan) = self.plan.read()?;
        let evaluation = model.evaluate(&plan)?;
        if self.json {
            terminal::print(format_args!("{:#}\n", plan::as_json(&plan, &evaluation)))
        } else {
            terminal::print(plan::as_text(model.network(), &plan, &evaluation))
        }?;
        self.picture.write(&model, &plan)
    }
}

impl PlanArgs {
    pub(super) fn read(&self) -> Result<(Arc<Model>, Plan)> {
        let model_settings = ModelSettings::default();
        let mut settings = SolverSettings::default();
        // Only the stage `rate` has an objective.
        let groups: [&dyn Settings; 2] = [&model_settings, &settings];
        let used = if self.power == Some(PowerStage::Rate) { &groups[..] } else { &groups[..1] };
        let assignments = self.overrides.for_groups(used)?;
        assignments.iter().for_each(|assignment| settings.assign(assignment));
        let problem = Problem::new(read_model(&self.network, &assignments)?, settings, 0)?;

        let file = PlanFile::parse(&Text::read(&self.plan)?)?;
        let plan = match self.power {
            None => file.plan(&problem.model)?,
            Some(stage) => {
                let placement = file.placement(&problem.model)?;
                let power_w = problem.powers(stage, &placement, &Control::default())?;
                Plan::new(placement, power_w)
            }
        };
        Ok((problem.model, plan))
    }
}
