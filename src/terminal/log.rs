//! Log lines, kept clear of the progress bar.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::sync::LazyLock;

use indicatif::MultiProgress;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::format::{FormatEvent, FormatFields, Writer};
use tracing_subscriber::fmt::{self as format, FmtContext};
use tracing_subscriber::prelude::*;
use tracing_subscriber::registry::LookupSpan;

pub(super) static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

pub(crate) fn start_logging(level: Level) {
    let lines =
        format::layer().log_internal_errors(false).event_format(Plain).with_writer(|| AboveBars);
    // It fails only if the program has a subscriber of its own, which then gets the lines.
    let _ = tracing_subscriber::registry()
        .with(lines)
        .with(Targets::new().with_target("aerocell", level))
        .try_init();
}

/// Writes a line to standard error at any log level.
pub(crate) fn say(line: impl Display) {
    let _ = AboveBars.write_all(format!("{line}\n").as_bytes());
}

struct AboveBars;

impl Write for AboveBars {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        BARS.suspend(|| io::stderr().write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The message alone, as compilers print theirs.
struct Plain;

impl<S, N> FormatEvent<S, N> for Plain
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    N: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(
        &self,
        context: &FmtContext<'_, S, N>,
        mut out: Writer<'_>,
        event: &Event<'_>,
    ) -> fmt::Result {
        if *event.metadata().level() == Level::WARN {
            out.write_str("warning: ")?;
        }
        context.format_fields(out.by_ref(), event)?;
        writeln!(out)
    }
}
