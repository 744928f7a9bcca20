//! A progress bar on a terminal, and a plain line now and then elsewhere.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use aerocell_input::counted;
use aerocell_proto::Status;
use aerocell_report::text::duration;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::log::BARS;

const FIRST_LINE_AFTER: Duration = Duration::from_secs(2);
/// A study may run for days, while someone is usually waiting for a single plan.
const LONGEST_BETWEEN_STATUS_LINES: Duration = Duration::from_secs(60);
const LONGEST_BETWEEN_ACTIVITY_LINES: Duration = Duration::from_secs(10);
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
        self.show_every(LONGEST_BETWEEN_STATUS_LINES, Some(status.share_done()), || {
            status_line(status)
        });
    }

    /// Makes lines frequent again, so that the log names even a short phase after a long one.
    pub(super) fn begin_phase(&mut self) {
        let next_line = self.next_line.get_mut().unwrap_or_else(PoisonError::into_inner);
        *next_line = next_line.saturating_sub(self.started.elapsed()).min(FIRST_LINE_AFTER);
        self.started = Instant::now();
    }

    /// Shows a text, after the share that is done if that is known.
    pub(super) fn show(&self, share_done: Option<f64>, text: impl FnOnce() -> String) {
        self.show_every(LONGEST_BETWEEN_ACTIVITY_LINES, share_done, text);
    }

    fn show_every(
        &self,
        longest: Duration,
        share_done: Option<f64>,
        text: impl FnOnce() -> String,
    ) {
        if let Some(bar) = &self.bar {
            match share_done {
                Some(share_done) => bar.set_position((share_done * BAR_STEPS) as u64),
                None => {
                    bar.set_style(ProgressStyle::default_spinner());
                    bar.tick();
                }
            }
            return bar.set_message(text());
        }
        let elapsed = self.started.elapsed();
        let mut next_line = self.next_line.lock().unwrap_or_else(PoisonError::into_inner);
        if elapsed >= *next_line {
            // Ever rarer, so that a long run's log stays short.
            *next_line = elapsed + (elapsed / 4).clamp(FIRST_LINE_AFTER, longest);
            match share_done {
                Some(share) => tracing::info!("{:3.0}% {}", (100.0 * share).floor(), text()),
                None => tracing::info!("{}", text()),
            }
        }
    }
}

/// How far a study has come, in one line.
pub fn status_line(status: &Status) -> String {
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
