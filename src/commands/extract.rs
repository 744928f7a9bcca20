use std::path::{Path, PathBuf};

use aerocell_input::{InputError, OPTION_PREFIX, Place, Settings, shell_word};
use aerocell_runner::Program;
use aerocell_solve::{Problem, Registry, SolverSettings, SolverSpec};
use aerocell_store::{Results, StoreError, write_atomically};
use aerocell_study::{Build, TrialId, toml_value};

use crate::failure::Result;
use crate::terminal::{self, plan};

/// Take one trial out of a result folder, as a network and a plan
///
/// Prints the `solve` command that gives the same plan again.
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:
  aerocell extract results/first --at scenario.cells=6 --solver ga-h --run 1 --out trial")]
pub(crate) struct Args {
    /// The result folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The trial's number, as in results.db; it counts the rows of trials.csv from 0
    #[arg(long, value_name = "N", conflicts_with_all = ["at", "solver", "run"])]
    trial: Option<u64>,
    /// The value of a swept setting, or case=NAME. Can be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    at: Vec<String>,
    /// The solver, if the study has several
    #[arg(long, value_name = "NAME")]
    solver: Option<String>,
    /// The run
    #[arg(long, value_name = "N", default_value_t = 0)]
    run: u64,
    /// The folder for network.json and plan.json
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl Args {
    pub(super) fn run(self, registry: &Registry) -> Result {
        let results = Results::open(&self.folder)?;
        let study = results.study();
        let in_folder = |error: InputError| error.at(&Place::new(self.folder.display()));
        let id = match self.trial {
            Some(number) => study.check_trial(TrialId(number)),
            None => study.select(&self.at, self.solver.as_deref(), self.run),
        };
        let id = id.map_err(in_folder)?;
        let trial = study.trial(id);
        let problem = study.problem(trial)?;

        let network = self.out.join("network.json");
        let mut files = vec![(network.clone(), problem.model.network().to_json())];
        match results.record(id)?.and_then(|record| record.outcome.ok()) {
            Some(solved) => {
                let evaluation = problem.evaluate(&solved.plan, &problem.evaluation_control())?;
                let output = plan::as_json(&solved.plan, &evaluation);
                files.push((self.out.join("plan.json"), format!("{output:#}\n")));
            }
            None => {
                tracing::warn!("{} has no result, so there is only its network", study.describe(id))
            }
        }
        write_new(&self.out, &files)?;
        let wrote = format!("wrote {} to {}", study.describe(id), self.out.display());
        let stored = &study.solvers[trial.solver];
        // Reading a folder must not run the code that it names.
        if stored.module().is_some() {
            tracing::info!("{wrote}; with Python and the same source, this solves it again:");
            return terminal::print(solve_command(&network, stored, &problem));
        }
        let Ok(solver) = registry.get(stored.name()) else {
            tracing::info!(
                "{wrote}; to solve it again, use the program that has the solver `{stored}`"
            );
            return Ok(());
        };
        if Build::current(std::slice::from_ref(solver))?.agrees_on(results.build(), solver) {
            tracing::info!("{wrote}; this solves it again:");
        } else {
            let origin = results.build().describe(solver);
            tracing::warn!("{wrote}; it is from {origin}, so this may give another plan:");
        }
        terminal::print(solve_command(&network, solver, &problem))
    }
}

fn write_new(folder: &Path, files: &[(PathBuf, String)]) -> Result {
    let differs = |(path, text): &&(PathBuf, String)| {
        std::fs::read(path).is_ok_and(|old| old != text.as_bytes())
    };
    if let Some((path, _)) = files.iter().find(differs) {
        let error = InputError::new("is there already, with other content", "choose another --out");
        return Err(error.at(&Place::new(path.display())).into());
    }
    std::fs::create_dir_all(folder).map_err(|error| StoreError::disk(folder, error))?;
    for (path, text) in files {
        write_atomically(path, |file| file.write_all(text.as_bytes()))?;
    }
    Ok(())
}

fn solve_command(network: &Path, solver: &SolverSpec, problem: &Problem) -> String {
    let network = shell_word(network.display());
    let seed = problem.seed;
    let mut command =
        format!("{} solve {network} --solver {solver} --seed {seed}", Program::name());
    let defaults = SolverSettings::for_model(&problem.model.network().settings);
    for key in defaults.catalogue().iter().map(|setting| setting.key) {
        let value = problem.settings.get(key);
        if solver.depends_on(key) && value != defaults.get(key) {
            command += &format!(" --set {key}={}", aerocell_study::label(&value));
        }
    }
    for (name, value) in problem.settings.options.all() {
        let key = format!("{OPTION_PREFIX}{name}");
        if solver.depends_on(&key) {
            command += &format!(" --set {}", shell_word(format!("{key}={}", toml_value(value))));
        }
    }
    command + "\n"
}
