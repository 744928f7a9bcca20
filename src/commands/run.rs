use std::path::{Path, PathBuf};

use aerocell_input::{Place, Text, counted};
use aerocell_solve::Registry;
use aerocell_store::{DATABASE, Results};
use aerocell_study::{Shard, Study};

use crate::arguments::Overrides;
use crate::dashboard::DashboardFlag;
use crate::failure::Result;
use crate::launch::{CoordinatorFlags, Launch, LocalWorkerFlags};
use crate::terminal::{self, tables};

const BUILT_IN: &str = include_str!("../../examples/quick-start.toml");

/// Run a study on this machine
///
/// Run again with the same --out, it computes only what is missing.
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  aerocell run study.toml --out results/first --set runs=2")]
pub(crate) struct Args {
    /// The study file [default: a built-in study of a few seconds]
    study: Option<PathBuf>,
    /// The result folder [default: results/NAME, after the study file]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    workers: LocalWorkerFlags,
    /// Run only shard I of N, counted from 0; `merge` joins the shards
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Check the study, and that --out would take it, without running or writing anything
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    coordinator: CoordinatorFlags,
    #[command(flatten)]
    dashboard: DashboardFlag,
}

impl Args {
    pub(super) fn run(mut self, registry: &Registry) -> Result {
        let dashboard = self.dashboard.address(&mut self.study)?;
        let built_in = || Text::new(Place::new("the built-in study"), BUILT_IN);
        let study = match &self.study {
            Some(path) => Study::read(path, &self.overrides.set, registry)?,
            None => Study::parse(&built_in(), Path::new(""), &self.overrides.set, registry)?,
        };
        let shard = self.shard.unwrap_or(Shard::WHOLE);
        if self.dry_run {
            terminal::warn(study.warnings());
            let begun = self.out.filter(|out| out.join(DATABASE).exists());
            let stored = begun.map(|out| Results::open(&out)?.trials_solved_of(&study, shard));
            return terminal::print(overview(&study, shard, stored.transpose()?));
        }
        let out = self.out.unwrap_or_else(|| {
            let stem = self.study.as_deref().and_then(Path::file_stem);
            let mut name = stem.unwrap_or("quick-start".as_ref()).to_owned();
            if shard != Shard::WHOLE {
                name.push(format!("-shard-{}", shard.index));
            }
            Path::new("results").join(name)
        });
        Launch { out, shard, workers: self.workers.workers()?, flags: self.coordinator }
            .run_and_present(study, dashboard)
    }
}

fn overview(study: &Study, shard: Shard, stored: Option<u64>) -> String {
    let solvers = study.solver_names();
    let mut text = format!(
        "{}: {} × {} ({}) × {}\n",
        counted(study.trial_count(), "trial"),
        counted(study.point_count(), "point"),
        counted(solvers.len(), "solver"),
        solvers.join(", "),
        counted(study.runs, "run"),
    );
    if shard != Shard::WHOLE {
        text += &format!("shard {shard} has {} of them\n", shard.size(study.trial_count()));
    }
    if let Some(stored) = stored {
        let missing = shard.size(study.trial_count()) - stored;
        text += &format!("{stored} are stored already, and {missing} would run\n");
    }
    let header = study.point_columns();
    if !header.is_empty() {
        let shown = study.point_count().min(tables::MAX_ROWS);
        let rows = (0..shown).map(|index| study.point(index).labels()).collect();
        text += &format!("\n{}", tables::render(header, rows, usize::MAX));
        if shown < study.point_count() {
            text += &format!("... and {} more\n", study.point_count() - shown);
        }
    }
    text
}
