use std::path::PathBuf;

use aerocell_radio::{Model, ModelSettings};
use aerocell_report::text::{Notation, significant};
use aerocell_solve::{
    Proof, Registry, Solution, SolverName, SolverSettings, solve, warn_of_useless_plan,
};
use serde_json::json;

use crate::arguments::{Overrides, Resources, read_problem};
use crate::failure::Result;
use crate::picture::Picture;
use crate::terminal::{self, Activity, plan};

/// Find a plan for one network
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  aerocell solve network.json --solver ga-h --json > plan.json")]
pub(crate) struct Args {
    /// The network file, or - for standard input
    network: PathBuf,
    /// The solver, or a Python function as MODULE:FUNCTION [default: joint, or planner for end-to-end rates]
    #[arg(long, value_name = "NAME", ignore_case = true)]
    solver: Option<String>,
    /// The solver's seed
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    resources: Resources,
    /// Print the plan and every metric as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    picture: Picture,
}

impl Args {
    pub(super) fn run(self, registry: &Registry) -> Result {
        self.picture.check()?;
        let assignments =
            self.overrides.for_groups(&[&ModelSettings::default(), &SolverSettings::default()])?;
        let problem = read_problem(&self.network, &assignments, self.seed)?;
        let network = problem.model.network();
        let default = SolverName::default_for(&network.settings);
        let solver = &registry.find(self.solver.as_deref().unwrap_or(default.name()))?;
        let control = self.resources.control_for(solver, &problem, &assignments)?;
        terminal::warn(network.warnings());

        let solution = Activity::following(control, |control| solve(solver, &problem, control))?;
        if let Some(reason) = solver.explain_unproved(&solution) {
            tracing::warn!("the plan is not proved optimal: {reason}");
        }

        // The plan comes first: it took the time, and a full disk must not lose it.
        self.print(solver.name(), &problem.model, &solution)?;
        terminal::warn(Activity::during("judging the plan", || {
            warn_of_useless_plan(solver, &problem, &solution)
        }));
        self.picture.write(&problem.model, &solution.plan)
    }

    fn print(&self, solver: &str, model: &Model, solution: &Solution) -> Result {
        if !self.json {
            let text = plan::as_text(model, &solution.plan, &solution.evaluation);
            let proof = solution.proof.map(describe_proof).unwrap_or_default();
            return terminal::print(format_args!("{solver}, seed {}{proof}\n\n{text}", self.seed));
        }
        let mut output = plan::as_json(&solution.plan, &solution.evaluation);
        output["solver"] = json!(solver);
        output["seed"] = json!(self.seed);
        output["evaluations"] = json!(solution.evaluations);
        if let Some(proof) = solution.proof {
            output["proof"] = json!(proof);
        }
        terminal::print(format_args!("{output:#}\n"))
    }
}

fn describe_proof(proof: Proof) -> String {
    let [bound, gap] = [proof.bound, proof.gap].map(|value| significant(value, 4, Notation::Ascii));
    if proof.proved {
        ": the sub-bands and positions are proved optimal for D".to_owned()
    } else {
        format!(": not proved optimal; the bound on D is {bound}, a gap of {gap}")
    }
}
