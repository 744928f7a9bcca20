//! The content of the live page.

use aerocell_proto::Status;
use aerocell_report::page::{Cell, Page, Severity, Table};
use aerocell_report::text::{Notation, duration, grouped, significant, truncate_middle};

use crate::curves::Curves;

const SCRIPT: &str = include_str!("page.js");
const MAX_ROWS: usize = 20;
const MAX_CELL_CHARACTERS: usize = 400;

pub(crate) fn html(title: &str, status: &Status, curves: &Curves, has_ended: bool) -> String {
    let mut page = Page::live(title, SCRIPT);
    let (severity, headline) = headline(status, has_ended);
    page.notice(severity, headline);
    page.progress(status.solved + status.failed, status.total);
    page.facts(facts(status, has_ended));

    page.section("Curves");
    let charts = curves.charts();
    if charts.is_empty() {
        page.paragraph("No trial is solved yet.");
    } else {
        page.paragraph(curves.description());
    }
    for (metric, chart) in charts {
        page.chart(metric.name(), "", &chart);
    }
    add_workers(&mut page, status);
    add_failures(&mut page, status);
    page.html()
}

fn headline(status: &Status, has_ended: bool) -> (Severity, &'static str) {
    if !has_ended && status.workers.is_empty() {
        (Severity::Warning, "Waiting for workers.")
    } else if !has_ended {
        (Severity::Plain, "Running.")
    } else if !status.finished {
        (Severity::Warning, "The run has ended early: it was stopped. The same command resumes it.")
    } else if status.failed > 0 {
        (Severity::Bad, "The run has ended with failed trials. The same command tries them again.")
    } else {
        (
            Severity::Good,
            "The run has ended: every trial is solved. See `report.html` in the result folder.",
        )
    }
}

fn facts(status: &Status, has_ended: bool) -> Vec<(&'static str, String)> {
    let estimate = status.seconds_left.filter(|_| !has_ended && !status.workers.is_empty());
    vec![
        (
            "Trials",
            format!("{} of {}", grouped(status.solved + status.failed), grouped(status.total)),
        ),
        ("Time left", estimate.map_or("–".into(), duration)),
        ("Elapsed", duration(status.elapsed_seconds)),
        ("Trials a second", significant(status.trials_per_second, 3, Notation::Typeset)),
        ("Workers", status.workers.len().to_string()),
        ("Failed", grouped(status.failed)),
    ]
}

fn add_workers(page: &mut Page, status: &Status) {
    page.section("Workers");
    let threads: u64 = status.workers.iter().map(|worker| u64::from(worker.threads)).sum();
    page.paragraph(format!(
        "Connected: {}. Threads: {threads}. Joined so far: {}. Lost: {}.",
        status.workers.len(),
        status.workers_joined,
        status.workers_lost
    ));
    let rows = status.workers.iter().map(|worker| {
        let counts = [worker.threads.into(), worker.tasks, worker.finished];
        let counts = counts.map(|count: u64| Cell::number(grouped(count)));
        [truncated_cell(&worker.name)].into_iter().chain(counts).collect()
    });
    let header = ["Worker", "Threads", "Tasks held", "Tasks done"];
    add_first_rows(page, &header, rows, status.workers.len() as u64);
}

fn add_failures(page: &mut Page, status: &Status) {
    page.section("Failures");
    if status.failed == 0 {
        page.paragraph("None.");
    }
    let rows = status
        .failures
        .iter()
        .map(|each| vec![truncated_cell(&each.description), truncated_cell(&each.cause)]);
    add_first_rows(page, &["Trial", "Cause"], rows, status.failed);
}

/// A table of the first rows of `count`, and a note on how many are left out.
fn add_first_rows(
    page: &mut Page,
    header: &[&str],
    rows: impl Iterator<Item = Vec<Cell>>,
    count: u64,
) {
    if count > 0 {
        let mut table = Table::new(header);
        for row in rows.take(MAX_ROWS) {
            table.row(row);
        }
        page.table(&table);
    }
    if count > MAX_ROWS as u64 {
        page.paragraph(format!(
            "And {} more; see `aerocell status --json`.",
            count - MAX_ROWS as u64
        ));
    }
}

/// Workers choose these texts, so they could be of any length.
fn truncated_cell(text: &str) -> Cell {
    Cell::text(truncate_middle(text, MAX_CELL_CHARACTERS))
}
