//! `run`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use aerocell::shared::{built_in_study, default_folder, status_line};
use aerocell_input::{InputError, Node, Text};
use aerocell_runner::{StudyRun, Workers};
use aerocell_solve::Registry;
use aerocell_study::{Shard, Study};
use pyo3::prelude::*;

use crate::call::Call;
use crate::convert::to_node;
use crate::error::Result;
use crate::modules::Importer;
use crate::network::Network;
use crate::plans::memory_bytes;

/// After Ctrl-C, a run stores what it has and frees its folder. A second Ctrl-C does not wait.
const GRACE: Duration = Duration::from_secs(600);

/// The arguments of `aerocell.run`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Arguments<'py> {
    /// The study's file, or its content. With neither, it is the built-in study.
    path: Option<PathBuf>,
    content: Option<Bound<'py, PyAny>>,
    /// In the place of the file that the study names.
    network: Option<Bound<'py, Network>>,
    settings: Bound<'py, PyAny>,
    out: Option<PathBuf>,
    shard: Option<String>,
    workers: Option<usize>,
    worker_command: Vec<OsString>,
    threads: Option<usize>,
    memory: Option<String>,
    progress: Option<Bound<'py, PyAny>>,
}

/// Computes what the folder lacks. Returns the folder, and how many trials failed.
#[pyfunction]
pub(crate) fn run(py: Python<'_>, arguments: Arguments<'_>) -> Result<(PathBuf, u64)> {
    let Arguments { path, content, network, out, shard, progress, .. } = arguments;
    let content = content.map(|content| to_node(&content, "the study")).transpose()?;
    let settings = to_node(&arguments.settings, "settings")?;
    let network = network.map(|network| network.get().clone());
    let shard = shard
        .as_deref()
        .map_or(Ok(Shard::WHOLE), str::parse)
        .map_err(|remedy| InputError::new("is no shard of a study", remedy).about("shard"))?;
    let named_after = path.as_deref().or(content.as_ref().map(|_| Path::new("study")));
    let out = out.unwrap_or_else(|| default_folder(named_after, shard));
    let workers = Workers::local(arguments.worker_command, arguments.workers, arguments.threads);
    let memory_bytes = memory_bytes(arguments.memory)?;

    Call { progress, grace: GRACE }.run(py, move |caller| {
        let registry = Importer::new(caller).registry();
        let study = read(path.as_deref(), content, network, &settings, &registry)?;
        let shown = caller.clone();
        let mut run = StudyRun::new(study)
            .with_shard(shard)
            .with_workers(workers)
            .with_cancel_flag(caller.cancel.clone())
            .with_status(move |status| shown.show(status.share_done(), status_line(status)));
        if let Some(bytes) = memory_bytes {
            run = run.with_memory_limit(bytes);
        }
        let summary = run.run(&out)?;
        Ok((out, summary.failed))
    })
}

fn read(
    path: Option<&Path>,
    content: Option<Node>,
    network: Option<Network>,
    settings: &Node,
    registry: &Registry,
) -> aerocell_input::Result<Study> {
    let file = match (content, path) {
        (Some(content), _) => content,
        (None, Some(path)) => Text::read(path)?.toml_node()?,
        (None, None) => built_in_study().toml_node()?,
    };
    let folder = path.and_then(Path::parent).unwrap_or(Path::new(""));
    let load = |name: &str| match &network {
        Some(network) => Ok(network.text()),
        None => Text::read(&folder.join(name)),
    };
    let study = Study::from_node(&file, &load, settings.table()?, &|name| registry.find(name))?;
    // A dict can hold more than a study file may, and the folder could then not be read again.
    Study::from_resolved(&study.resolved(), registry)?;
    Ok(study)
}
