use std::path::PathBuf;

use aerocell_input::{Assignment, InputError, Settings, Text, locate, shell_word};
use aerocell_radio::{Model, ModelSettings, Preset, Scenario};
use aerocell_report::PlanReport;
use aerocell_sites::{Imported, MapFormat, MapOptions, PlanMap};
use aerocell_solve::{Comparison, Control, Outcome, Problem, SolverName, SolverSettings, compare};
use serde_json::json;

use super::plan_folder::{PlanFiles, PlanFolder};
use super::plan_summary;
use super::site_flags::{ListFlags, PlanningFlags, epsg_code};
use crate::arguments::{Overrides, Resources, problem_of};
use crate::failure::Result;
use crate::terminal::{self, Activity, plan};

/// Enough for a video call.
const DEFAULT_TARGET_MBPS: f64 = 2.0;

/// Plan real sites, and report what tuning and UAVs each bring
///
/// It compares the network as built, tuned without UAVs, and with more and more UAVs. It writes the
/// plan as JSON, GeoJSON and CSV, and a report with maps. Standard error says what was assumed.
#[derive(clap::Args, Debug)]
#[command(group = clap::ArgGroup::new("input").args(["network", "sites"]).required(true))]
#[command(after_help = "Examples:
  aerocell plan --sites sites.csv --users users.csv --off Station,Mill --uavs 4 --out outage
  aerocell plan --sites sites.csv --off=-37.815,144.962,450 --no-fly zones.geojson --out outage
  aerocell plan network.json --set target_mbps=5 --share 90% --out plan")]
pub(crate) struct Args {
    /// A network file, in the place of the lists; - for standard input
    #[arg(conflicts_with = "lists")]
    network: Option<PathBuf>,
    /// The base stations, in any format that `import` reads; - for standard input
    #[arg(long, value_name = "FILE")]
    sites: Option<PathBuf>,
    /// The folder for the plan and its report
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    planning: PlanningFlags,
    /// The share of users that should reach the setting target_mbps, such as 0.9 or 90%
    #[arg(long, default_value = "95%", value_parser = share)]
    share: f64,
    #[command(flatten)]
    lists: ListFlags,
    /// The EPSG code of lists that do not name their grid; for a network file, as in `export`
    #[arg(long, value_name = "CODE", value_parser = epsg_code)]
    epsg: Option<u32>,
    /// The seed of the search, and for lists also of generated users and of the shadowing
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u64).range(..=i64::MAX as u64))]
    seed: u64,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    resources: Resources,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let solver_settings = SolverSettings::default();
        let groups: [&dyn Settings; 3] =
            [&Scenario::default(), &ModelSettings::default(), &solver_settings];
        let assignments = self.overrides.for_groups(&groups)?;
        let mut made = self.make_network()?;
        assume_target(&mut made, &assignments)?;
        let model =
            Activity::during("choosing the users' cells", || Model::new(made.network.clone()))?;
        let problem = problem_of(model, &assignments, self.seed)?;
        let solver = SolverName::Planner.spec();
        let network = problem.model.network();
        solver
            .check(&network.size(), &network.settings, &problem.settings)
            .map_err(|error| locate(error, &assignments))?;
        let threads = self.resources.threads_that_fit(&solver, &problem)?;
        // Lists have become degrees by their code already.
        let geojson = MapOptions::new(
            network,
            MapFormat::GeoJson,
            self.epsg.filter(|_| self.sites.is_none()),
        )?;
        terminal::warn(Vec::from_iter(geojson.warning()));
        let folder = PlanFolder::prepare(&self.out, self.inputs())?;

        made.notes.iter().for_each(|note| tracing::info!("{note}"));
        made.warnings.extend(network.warnings());
        let keys = assignments.iter().map(|assignment| assignment.setting.key);
        for key in keys.filter(|key| is_solver_key(key) && !solver.depends_on(key)) {
            made.warnings.push(format!("{key} has no effect on the plan of `{solver}`"));
        }
        terminal::warn(made.warnings.clone());

        let control = Control::default().with_threads(threads);
        let comparison =
            Activity::following(control, |control| compare(&problem, self.share, control))?;
        // The table comes first: the search took the time, and a full disk must not lose it all.
        terminal::print(plan_summary::as_text(&problem, &comparison, self.share))?;
        Activity::during("writing the plan and its report", || {
            folder.write(&self.files(&made, &problem, &comparison, geojson)?)
        })?;
        tracing::info!("the report is in {}", shell_word(folder.report().display()));
        Ok(())
    }

    fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        let own = self.network.iter().chain(&self.sites);
        own.chain(self.lists.files()).chain(self.planning.files())
    }

    /// A report is handed on, so it names the input files without this machine's folders.
    fn without_folders(&self, lines: &[String]) -> Vec<String> {
        let shorten = |line: &String| {
            let starts_with = |path: &PathBuf| {
                let rest = line.strip_prefix(&path.display().to_string())?;
                Some(format!("{}{rest}", path.file_name()?.display()))
            };
            self.inputs().find_map(starts_with).unwrap_or_else(|| line.clone())
        };
        lines.iter().map(shorten).collect()
    }

    fn make_network(&self) -> Result<Imported> {
        let mut options = self.planning.options()?;
        options.default_preset = Some(Preset::Urban);
        options.needs_free_association = true;
        let solver_catalogue = SolverSettings::default().catalogue();
        let is_for_network = |argument: &&String| {
            Assignment::read_arguments(std::slice::from_ref(argument), &solver_catalogue).is_err()
        };
        let set: Vec<_> = self.overrides.set.iter().filter(is_for_network).cloned().collect();
        Ok(match (&self.sites, &self.network) {
            (Some(sites), _) => {
                let mut import = self.lists.import(sites, self.epsg);
                import.planning = options;
                import.seed = self.seed;
                import.set = set;
                Activity::during("making the network", || import.run())?
            }
            (None, network) => {
                let text = Text::read(network.as_ref().expect("clap requires one of the two"))?;
                if !text.is_json() {
                    let error =
                        InputError::new("is not a network file", "a site list goes after --sites");
                    return Err(error.at(text.place()).into());
                }
                Activity::during("reading the network", || options.apply_to_file(&text, &set))?
            }
        })
    }

    fn files(
        &self,
        made: &Imported,
        problem: &Problem,
        comparison: &Comparison,
        geojson: MapOptions,
    ) -> Result<PlanFiles> {
        let as_json = |outcome: &Outcome| plan::as_json(&outcome.plan, &outcome.evaluation);
        let as_solved = |outcome: &Outcome| {
            let mut output = as_json(outcome);
            output["solver"] = json!(SolverName::Planner.name());
            output["seed"] = json!(self.seed);
            format!("{output:#}\n")
        };
        let best = plan_summary::with_all_uavs(comparison);
        let export = |options| {
            PlanMap::of_evaluated(&problem.model, &best.plan, &best.evaluation, options)
                .map(|map| map.write())
        };
        let report = PlanReport {
            model: &problem.model,
            comparison,
            objective: problem.settings.goal.objective,
            target_share: self.share,
            no_fly_m: &made.no_fly_m,
            assumptions: &self.without_folders(&made.notes),
            warnings: &self.without_folders(&made.warnings),
            locate: &|point_m| aerocell_sites::locate(made.network.origin, point_m),
        };
        let by_uav_count = comparison.by_uav_count.iter();
        Ok(PlanFiles {
            comparison_csv: plan_summary::as_csv(&problem.model, comparison),
            network_json: made.network.to_json(),
            plan_json: as_solved(best),
            plan_geojson: export(geojson)?,
            plan_csv: export(MapOptions::new(&made.network, MapFormat::Csv, None)?)?,
            report_html: report.to_html(),
            as_built_json: format!("{:#}\n", as_json(&comparison.as_built)),
            json_by_uav_count: by_uav_count.map(|(count, it)| (*count, as_solved(it))).collect(),
        })
    }
}

/// The comparison counts the users who reach a target rate, so there must be one.
fn assume_target(made: &mut Imported, assignments: &[Assignment]) -> Result {
    const KEY: &str = "target_mbps";
    let target_mbps = &mut made.network.settings.planning.target_mbps;
    if target_mbps.is_some() {
        return Ok(());
    }
    if assignments.iter().any(|assignment| assignment.setting.key == KEY) {
        let error =
            InputError::new("the comparison needs a target", "give a rate, or leave it out");
        return Err(locate(error.about(KEY), assignments).into());
    }
    *target_mbps = Some(DEFAULT_TARGET_MBPS);
    made.notes.push(format!("assumed a target of {DEFAULT_TARGET_MBPS} Mbps a user (--set {KEY})"));
    Ok(())
}

fn is_solver_key(key: &str) -> bool {
    SolverSettings::default().catalogue().iter().any(|setting| setting.key == key)
}

/// A share above 0, as a fraction or in percent.
fn share(written: &str) -> std::result::Result<f64, String> {
    let (number, whole) =
        written.strip_suffix('%').map_or((written, 1.0), |number| (number, 100.0));
    match number.trim().parse::<f64>().map(|number| number / whole) {
        Ok(share) if share > 0.0 && share <= 1.0 => Ok(share),
        _ => {
            Err("give a share above 0 and at most 1, such as 0.95, or a percentage, such as 95%"
                .into())
        }
    }
}
