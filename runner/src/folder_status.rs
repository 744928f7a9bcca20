//! How far a folder has come, whether it is one study's or that of `reproduce`.

use std::path::Path;

use aerocell_coordinator::read_status;
use aerocell_proto::Status;
use aerocell_store::FolderLock;

use crate::error::Result;
use crate::reproduction::Reproduction;

/// How far a folder has come.
#[derive(Debug)]
pub struct FolderStatus {
    /// The counts of its trials, its workers and its failures.
    pub status: Status,
    /// `finished`, `running` or `stopped`.
    pub state: &'static str,
    /// The studies of a reproduction; none for a single study.
    pub studies: Vec<StudyStatus>,
}

/// How far one study of a reproduction has come.
#[derive(Debug, serde::Serialize)]
pub struct StudyStatus {
    /// The name of its subfolder.
    pub name: &'static str,
    /// As in [`FolderStatus`], or `not started`.
    pub state: &'static str,
    /// All its trials.
    pub total: u64,
    /// Those with a result.
    pub solved: u64,
    /// Those that failed.
    pub failed: u64,
}

impl FolderStatus {
    /// The status of one study's folder.
    ///
    /// # Errors
    /// If it is no result folder, or is damaged.
    pub fn of_study(folder: &Path) -> Result<Self> {
        let (status, is_running) = read_status(folder)?;
        Ok(Self { state: state(status.finished, is_running), status, studies: Vec::new() })
    }

    /// The sums over its studies, with the workers of those that are running.
    ///
    /// # Errors
    /// If the folder of a study is damaged.
    pub fn of_reproduction(reproduction: &Reproduction) -> Result<Self> {
        let mut sum = Status { finished: true, ..Status::default() };
        let mut any_is_running = FolderLock::is_held(&reproduction.folder);
        let mut studies = Vec::new();
        for planned in &reproduction.studies {
            let is_started = reproduction.results_of(planned)?.is_some();
            let read = is_started.then(|| read_status(&reproduction.folder_of(planned)));
            let (status, is_running) = read.transpose()?.unwrap_or_default();
            let name = planned.name;
            let total = planned.to_run().trial_count();
            let finished = status.solved + status.failed >= total;
            let state = if is_started { state(finished, is_running) } else { "not started" };
            studies.push(StudyStatus {
                name,
                state,
                total,
                solved: status.solved,
                failed: status.failed,
            });

            any_is_running |= is_running;
            sum.finished &= finished;
            sum.total += total;
            sum.solved += status.solved;
            sum.failed += status.failed;
            sum.running += status.running;
            sum.workers.extend(status.workers);
            sum.failures.extend(status.failures.into_iter().map(|mut failure| {
                failure.description.insert_str(0, &format!("{name}: "));
                failure
            }));
        }
        Ok(Self { state: state(sum.finished, any_is_running), status: sum, studies })
    }
}

fn state(is_finished: bool, is_running: bool) -> &'static str {
    match (is_finished, is_running) {
        (true, _) => "finished",
        (_, true) => "running",
        _ => "stopped",
    }
}
