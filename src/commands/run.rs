use std::path::{Path, PathBuf};

use aerocell_input::{Place, Text, counted};
use aerocell_solve::Registry;
use aerocell_store::{DATABASE, Results};
use aerocell_study::{Shard, Study};
use aerocell_worker::{MemoryLimit, MemorySize};

use crate::arguments::Overrides;
use crate::dashboard::DashboardFlag;
use crate::failure::Result;
use crate::launch::{CoordinatorFlags, Launch, LocalWorkerFlags, present};
use crate::terminal::{self, tables};

/// The study that runs where none is named.
pub fn built_in_study() -> Text {
    Text::new(Place::new("the built-in study"), include_str!("../../examples/quick-start.toml"))
}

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
    /// Check the study and that --out would take it, and estimate its memory, without running or
    /// writing anything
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
        let study = match &self.study {
            Some(path) => Study::read(path, &self.overrides.set, registry)?,
            None => Study::parse(&built_in_study(), Path::new(""), &self.overrides.set, registry)?,
        };
        let shard = self.shard.unwrap_or(Shard::WHOLE);
        if self.dry_run {
            terminal::warn(study.warnings());
            let begun = self.out.filter(|out| out.join(DATABASE).exists());
            let stored = begun.map(|out| Results::open(&out)?.trials_solved_of(&study, shard));
            let stored = stored.transpose()?;
            let memory = memory_line(&study, &self.workers);
            return terminal::print(overview(&study, shard, stored, &memory));
        }
        let out = self.out.unwrap_or_else(|| default_folder(self.study.as_deref(), shard));
        let workers = self.workers.workers()?;
        let memory_bytes = self.workers.memory;
        let launch = Launch { out, shard, workers, memory_bytes, flags: self.coordinator };
        let mut dashboard = launch.bind_dashboard(dashboard, &study)?;
        let final_state = launch.compute(study, dashboard.as_mut())?;
        present(&final_state.results, final_state.status.failed)
    }
}

/// The result folder of a study file, or of the built-in study, where none is named.
pub fn default_folder(study: Option<&Path>, shard: Shard) -> PathBuf {
    let mut name = study.and_then(Path::file_stem).unwrap_or("quick-start".as_ref()).to_owned();
    if shard != Shard::WHOLE {
        name.push(format!("-shard-{}", shard.index));
    }
    Path::new("results").join(name)
}

/// Too little memory is only a warning here, since the study may be meant for other machines.
fn memory_line(study: &Study, flags: &LocalWorkerFlags) -> String {
    let (bytes, name) = study.largest_trial();
    let limit = MemoryLimit::detect(flags.memory);
    let at_once = match limit.check(bytes, &name) {
        Ok(()) => limit.budget(bytes, flags.all_threads()).trials_at_once(bytes),
        Err(refusal) => {
            tracing::warn!("the study cannot run here: {refusal}");
            0
        }
    };
    format!(
        "memory: about {} for {name}, the largest; {at_once} would run at once here\n",
        MemorySize(bytes)
    )
}

fn overview(study: &Study, shard: Shard, stored: Option<u64>, memory: &str) -> String {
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
    text += memory;
    let flags = study.worker_flags();
    if !flags.is_empty() {
        text += &format!("workers on other machines need: {}\n", flags.join(" "));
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
