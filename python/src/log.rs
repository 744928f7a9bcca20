//! Passes aerocell's log lines on to Python's `warnings` and `logging`.

use std::fmt::Debug;
use std::sync::{Mutex, Once, PoisonError};

use pyo3::prelude::*;
use tracing::field::Field;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, Layer};
use tracing_subscriber::prelude::*;

/// Each line, and whether it is a warning. They wait here, since no Rust thread ever takes the GIL.
static LINES: Mutex<Vec<(String, bool)>> = Mutex::new(Vec::new());

struct Collector;

impl<S: Subscriber> Layer<S> for Collector {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let mut line = String::new();
        event.record(&mut |_: &Field, value: &dyn Debug| line += &format!("{value:?}"));
        let is_warning = *event.metadata().level() <= Level::WARN;
        LINES.lock().unwrap_or_else(PoisonError::into_inner).push((line, is_warning));
    }
}

/// Under the `aerocell` command this does nothing, and the terminal gets the lines.
pub(crate) fn start() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        let ours = Targets::new().with_target("aerocell", Level::INFO);
        let _ = tracing_subscriber::registry().with(Collector).with(ours).try_init();
    });
}

/// Fails if the user has turned warnings into errors.
pub(crate) fn flush(py: Python<'_>) -> PyResult<()> {
    let lines = std::mem::take(&mut *LINES.lock().unwrap_or_else(PoisonError::into_inner));
    for line in lines {
        py.import("aerocell._feedback")?.call_method1("log", line)?;
    }
    Ok(())
}

pub(crate) fn warn(warnings: impl IntoIterator<Item = String>) {
    warnings.into_iter().for_each(|warning| tracing::warn!("{warning}"));
}
