//! The section on run times: the one part of a report that differs from run to run.

use super::Findings;
use super::sweep::Quantity;
use crate::chart::Axis;
use crate::page::{Cell, Page, Table};
use crate::text::{Notation, grouped, significant};

pub(super) fn add(page: &mut Page, findings: &Findings) {
    page.section("Run times");
    page.paragraph(
        "The time that threads spent on each solved trial. Unlike all else here, it depends on \
         the machines and their load.",
    );
    let quantity = Quantity {
        stem: "seconds".into(),
        name: "Time per trial".into(),
        axis: Axis::log("Time per trial (s)"),
        against_zero: false,
        summary: &|point, solver| findings.tallies.of(point, solver).seconds,
    };

    let mut table = Table::new([
        "Solver",
        "Trials",
        "Mean (s)",
        "Longest (s)",
        "Total (s)",
        "Mean evaluations",
    ]);
    for (solver, work) in findings.study.solvers.iter().zip(&findings.census.work) {
        let Some((mean, evaluations)) = work.seconds.mean().zip(work.evaluations.mean()) else {
            continue;
        };
        let count = work.seconds.count();
        let seconds = [mean, work.longest_seconds, mean * count as f64]
            .map(|s| significant(s, 3, Notation::Typeset));
        let numbers = [grouped(count)]
            .into_iter()
            .chain(seconds)
            .chain([grouped(evaluations.round() as u64)]);
        table.row([Cell::text(solver.name())].into_iter().chain(numbers.map(Cell::number)));
    }
    page.table(&table);
    match findings.grid.dimensions.len() {
        0 | 1 => quantity.add_figures(page, findings),
        _ => page.details(&quantity.name, |page| quantity.add_figures(page, findings)),
    }
}
