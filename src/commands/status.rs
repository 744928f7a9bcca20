use std::path::PathBuf;

use aerocell_input::counted;
use aerocell_proto::Status;
use aerocell_runner::{FolderStatus, Reproduction, StudyStatus};
use serde_json::json;

use crate::failure::Result;
use crate::terminal::progress::status_line;
use crate::terminal::{self, tables};

/// Show a study's progress, workers and failures, during a run or after it
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  aerocell status results/first")]
pub(crate) struct Args {
    /// The result folder, or the folder of `reproduce`
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let FolderStatus { status, state, studies } = match Reproduction::find(&self.folder)? {
            Some(reproduction) => FolderStatus::of_reproduction(&reproduction)?,
            None => FolderStatus::of_study(&self.folder)?,
        };
        if self.json {
            let mut output = json!(status);
            output["state"] = json!(state);
            if !studies.is_empty() {
                output["studies"] = json!(studies);
            }
            return terminal::print(format_args!("{output:#}\n"));
        }
        let done = status.solved + status.failed;
        let total = status.total;
        let headline = match state {
            "running" => status_line(&status),
            "finished" => format!("{done}/{total} trials, {} failed", status.failed),
            _ => format!(
                "{done}/{total} trials, {} failed; run the study again to resume",
                status.failed
            ),
        };
        terminal::print(format_args!(
            "{state}: {headline}\n{}{}{}",
            study_table(&studies),
            workers(&status),
            failures(&status)
        ))
    }
}

fn study_table(studies: &[StudyStatus]) -> String {
    if studies.is_empty() {
        return String::new();
    }
    let rows = studies.iter().map(|study| {
        let counts = [study.solved, study.failed, study.total].map(|count| count.to_string());
        [study.name, study.state].map(String::from).into_iter().chain(counts).collect()
    });
    let header = vec!["study", "state", "solved", "failed", "trials"];
    format!("\n{}", tables::render(header, rows.collect(), 2))
}

fn workers(status: &Status) -> String {
    if status.workers.is_empty() {
        return String::new();
    }
    let rows = status.workers.iter().take(tables::MAX_ROWS).map(|worker| {
        let numbers = [worker.threads.into(), worker.tasks, worker.finished].map(|n| n.to_string());
        [worker.name.clone()].into_iter().chain(numbers).collect()
    });
    let table = tables::render(vec!["worker", "threads", "holds", "finished"], rows.collect(), 1);
    match status.workers.len().saturating_sub(tables::MAX_ROWS) {
        0 => format!("\n{table}"),
        more => {
            format!("\n{table}... and {}; --json lists them all\n", counted(more, "more worker"))
        }
    }
}

fn failures(status: &Status) -> String {
    let lines =
        status.failures.iter().map(|each| format!("{} failed: {}\n", each.description, each.cause));
    match (lines.collect::<String>(), status.failed.saturating_sub(status.failures.len() as u64)) {
        (text, _) if text.is_empty() => text,
        (text, 0) => format!("\n{text}"),
        (text, more) => format!("\n{text}... and {more} more in timings.csv\n"),
    }
}
