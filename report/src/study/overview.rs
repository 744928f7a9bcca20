//! The parts of a report that need no solved trial: its head, the failures and the study itself.

use aerocell_store::Results;
use aerocell_study::{Shard, Study};

use super::totals::Totals;
use crate::page::{Cell, Page, Severity, Table};
use crate::text::{grouped, truncate_middle};

const MAX_STUDY_BYTES: usize = 100_000;

pub(super) fn add_head(page: &mut Page, results: &Results, totals: &Totals) {
    let study = results.study();
    let shard = results.shard();
    let counts = totals.counts;
    let solvers = study.solver_names();
    let networks = if study.network.is_some() { "one fixed network" } else { "generated networks" };
    let swept: Vec<_> = study.point_columns().iter().map(|key| format!("`{key}`")).collect();
    let sweep =
        if swept.is_empty() { String::new() } else { format!(", by {}", join_with_and(&swept)) };
    page.lead(format!("Results of {} on {networks}{sweep}.", join_with_and(&solvers)));
    page.facts([
        ("Points", grouped(study.point_count() as u64)),
        ("Runs a point", grouped(study.runs)),
        ("Trials", grouped(counts.total)),
        ("Solved", grouped(counts.solved)),
        ("Failed", grouped(counts.failed)),
        ("Seed", study.seed.to_string()),
        ("aerocell", results.build().version.clone()),
    ]);

    if shard != Shard::WHOLE {
        let own = grouped(counts.total);
        let all = grouped(study.trial_count());
        let text = format!(
            "This is shard {shard}, with {own} of the study's {all} trials. Join the shards with \
             `aerocell merge` for the whole report."
        );
        page.notice(Severity::Warning, text);
    }
    if !counts.is_complete() {
        let done = grouped(counts.solved + counts.failed);
        let all = grouped(counts.total);
        let text = format!(
            "The study is unfinished: this report has {done} of {all} trials. Run the same \
             command again to finish it."
        );
        page.notice(Severity::Warning, text);
    }
    if counts.failed > 0 {
        let text = format!(
            "{} failed. The means leave out failed trials, so they may be biased. The causes are \
             under Failures.",
            trials(counts.failed)
        );
        page.notice(Severity::Bad, text);
    }
    if totals.unproved > 0 {
        let text = format!(
            "{} stopped at a work limit, without a proof of the optimum. `trials.csv` has the \
             bound of each.",
            trials(totals.unproved)
        );
        page.notice(Severity::Warning, text);
    }
    if totals.solved_at.iter().all(|&solved| solved == 0) {
        page.notice(Severity::Plain, "No trial is solved, so there are no figures.");
    }
}

pub(super) fn add_failures(page: &mut Page, study: &Study, totals: &Totals) {
    page.section("Failures");
    if totals.causes.is_empty() {
        page.paragraph("No trial failed.");
        return;
    }
    page.paragraph("Running the study again retries them. `timings.csv` has the cause of each.");
    let mut table = Table::new(["Cause", "Trials", "The first"]);
    for cause in &totals.causes {
        let text = truncate_middle(&cause.text, 600);
        let first = truncate_middle(&study.describe(cause.first), 600);
        table.row([Cell::text(text), Cell::number(grouped(cause.count)), Cell::text(first)]);
    }
    if totals.other_failures > 0 {
        let count = Cell::number(grouped(totals.other_failures));
        table.row([Cell::text("other causes"), count, Cell::text("")]);
    }
    page.table(&table);
}

pub(super) fn add_study(page: &mut Page, results: &Results) {
    let build = results.build();
    page.section("The study");
    page.paragraph(format!(
        "Computed by aerocell {}, with {} as its general LP solver. This is the study with every \
         default spelt out; saved as a file, it gives the same results again.",
        build.version, build.lp_solver
    ));
    if results.study().network.is_some() {
        page.paragraph("`aerocell extract` writes the `network.json` that it names.");
    }
    let text = results.study().resolved().study;
    page.code(&text[..text.floor_char_boundary(MAX_STUDY_BYTES)]);
    if text.len() > MAX_STUDY_BYTES {
        let cut = "The study is cut short here. The table `meta` of `results.db` has all of it.";
        page.notice(Severity::Warning, cut);
    }
}

fn trials(count: u64) -> String {
    format!("{} trial{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// Such as `a, b and c`.
fn join_with_and(items: &[impl AsRef<str>]) -> String {
    match items.iter().map(AsRef::as_ref).collect::<Vec<_>>().split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        Some((only, _)) => (*only).to_owned(),
        None => String::new(),
    }
}
