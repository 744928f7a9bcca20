//! The section on run times: the one part of a report that differs from run to run.

use super::ReportData;
use super::sweep::Quantity;
use crate::chart::Axis;
use crate::page::{Cell, Page, Table};
use crate::text::{Notation, grouped, significant};

pub(super) fn add(page: &mut Page, report: &ReportData) {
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
        summary: &|point, solver| report.statistics.of(point, solver).seconds,
    };

    let mut table = Table::new([
        "Solver",
        "Trials",
        "Mean (s)",
        "Longest (s)",
        "Total (s)",
        "Mean evaluations",
    ]);
    for (solver, cost) in report.study.solvers.iter().zip(&report.totals.costs) {
        let Some((mean, evaluations)) = cost.seconds.mean().zip(cost.evaluations.mean()) else {
            continue;
        };
        let count = cost.seconds.count();
        let seconds = [mean, cost.longest_seconds, mean * count as f64]
            .map(|seconds| significant(seconds, 3, Notation::Typeset));
        let mut cells = vec![Cell::text(solver.name()), Cell::number(grouped(count))];
        cells.extend(seconds.map(Cell::number));
        cells.push(Cell::number(grouped(evaluations.round() as u64)));
        table.row(cells);
    }
    page.table(&table);
    match report.grid.dimensions.len() {
        0 | 1 => quantity.add_figures(page, report),
        _ => page.details(&quantity.name, |page| quantity.add_figures(page, report)),
    }
}
