//! A progress bar on a terminal, and a plain line now and then elsewhere.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use aerocell_input::counted;
use aerocell_proto::Status;
use aerocell_report::text::duration;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::log::BARS;

const FIRST_LINE_AFTER: Duration = Duration::from_secs(2);
const LONGEST_BETWEEN_LINES: Duration = Duration::from_secs(60);
const BAR_STEPS: f64 = 1000.0;

/// The progress of one piece of work. Dropping it clears the bar.
pub(crate) struct ProgressDisplay {
    bar: Option<ProgressBar>,
    started: Instant,
    next_line: Mutex<Duration>,
}

impl ProgressDisplay {
    pub(crate) fn start() -> Self {
        let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {wide_msg}").ok();
        let bar = style
            .filter(|_| !BARS.is_hidden() && tracing::enabled!(tracing::Level::INFO))
            .map(|style| {
                BARS.add(
                    ProgressBar::new(BAR_STEPS as u64)
                        .with_style(style)
                        .with_finish(ProgressFinish::AndClear),
                )
            });
        Self { bar, started: Instant::now(), next_line: Mutex::new(FIRST_LINE_AFTER) }
    }

    /// Shows a study's status.
    pub(crate) fn show_status(&self, status: &Status) {
        self.show(status.share_done(), || status_line(status));
    }

    /// Shows how far one solver has come.
    pub(crate) fn show_share(&self, share_done: f64) {
        let elapsed = self.started.elapsed().as_secs_f64();
        if share_done > 0.0 && share_done < 1.0 && elapsed > 0.3 {
            self.show(share_done, || format!("{} left", duration(elapsed / share_done - elapsed)));
        }
    }

    fn show(&self, share_done: f64, text: impl FnOnce() -> String) {
        if let Some(bar) = &self.bar {
            bar.set_position((share_done * BAR_STEPS) as u64);
            return bar.set_message(text());
        }
        let elapsed = self.started.elapsed();
        let mut next_line = self.next_line.lock().unwrap_or_else(PoisonError::into_inner);
        if elapsed >= *next_line {
            // Ever rarer, so that a long run's log stays short.
            *next_line = elapsed + (elapsed / 4).clamp(FIRST_LINE_AFTER, LONGEST_BETWEEN_LINES);
            tracing::info!("{:3.0}% {}", (100.0 * share_done).floor(), text());
        }
    }
}

pub(crate) fn status_line(status: &Status) -> String {
    let mut parts = vec![format!("{}/{} trials", status.solved + status.failed, status.total)];
    parts.extend((status.failed > 0).then(|| format!("{} failed", status.failed)));
    if status.workers.is_empty() {
        parts.push("waiting for workers".into());
    } else {
        parts.push(counted(status.workers.len(), "worker"));
        parts.extend(status.seconds_left.map(|seconds| format!("{} left", duration(seconds))));
    }
    parts.join(", ")
}
