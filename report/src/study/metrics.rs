//! The section on the metrics: their figures, heat maps and table.

use aerocell_study::{Metric, Summary};

use super::sweep::Quantity;
use super::{Findings, HEADLINE};
use crate::chart::{Axis, Chart, Panel, metric_label, setting_label};
use crate::page::{Cell, Page, Table, escape_backticks};
use crate::text::with_margin;

/// A longer table is folded.
const OPEN_ROWS: usize = 21;

pub(super) fn add(page: &mut Page, findings: &Findings) {
    page.section("Results");
    let spread = match findings.study.runs {
        1 => "Each value is a single run, so there are no intervals.",
        _ => "Each value is a mean over the solved runs, with its 95% interval by Student's t.",
    };
    page.paragraph(format!(
        "R is the rate of the worst class of links, S+ the sum over the classes, and D the least \
         net power of a class, which may be negative. {spread}"
    ));
    for metric in HEADLINE {
        let add_all = |page: &mut Page| {
            add_figures(page, findings, metric);
            add_heat_map(page, findings, metric);
        };
        match findings.grid.dimensions.len() {
            0 | 1 => add_all(page),
            3.. if metric != Metric::FairRate => page.details(name(metric), add_all),
            _ => {
                page.subsection(name(metric));
                add_all(page);
            }
        }
    }
    add_table(page, findings);
}

pub(super) fn add_others(page: &mut Page, findings: &Findings) {
    page.section("Other metrics");
    let others = Metric::ALL.into_iter().filter(|metric| !HEADLINE.contains(metric));
    for metric in others.filter(|&metric| findings.tallies.has(metric)) {
        match findings.grid.dimensions.len() {
            0 | 1 => add_figures(page, findings, metric),
            _ => page.details(name(metric), |page| add_figures(page, findings, metric)),
        }
    }
}

/// A metric's label without its unit.
pub(super) fn name(metric: Metric) -> String {
    let label = metric_label(metric);
    label.split_once(" (").map_or(&*label, |(name, _)| name).to_owned()
}

fn add_figures(page: &mut Page, findings: &Findings, metric: Metric) {
    let quantity = Quantity {
        stem: metric.name().to_owned(),
        name: name(metric),
        axis: Axis::linear(metric_label(metric)),
        against_zero: false,
        summary: &|point, solver| findings.tallies.of(point, solver).summary(metric),
    };
    quantity.add_figures(page, findings);
}

fn add_heat_map(page: &mut Page, findings: &Findings, metric: Metric) {
    let Findings { study, grid, tallies, .. } = findings;
    let Some(plane) = grid.plane() else { return };
    let [across, up] = plane.dimensions.map(|index| &grid.dimensions[index]);
    let panel = |(at, solver): (usize, &_)| {
        let mean = |&point: &usize| tallies.of(point, at).summary(metric).mean();
        let rows = plane.points.iter().map(|row| row.iter().map(mean).collect()).collect();
        let x = across.categories(&plane.positions[0]);
        let y = up.categories(&plane.positions[1]);
        Panel::heat_map(x, y, metric_label(metric), rows).title(format!("{solver}"))
    };
    let panels = study.solvers.iter().enumerate().map(panel);
    let panels: Vec<_> = panels.filter(|panel| !panel.is_empty()).collect();
    if panels.is_empty() {
        return;
    }
    let mut caption =
        format!("{}: the mean by `{}` and `{}`", name(metric), across.key(), up.key());
    if grid.dimensions.len() > 2 {
        caption +=
            &format!(", at {}", escape_backticks(&grid.describe(grid.focus, &plane.dimensions)));
    }
    let columns = plane.positions[0].len();
    let rows = plane.positions[1].len();
    if columns < across.filled || rows < up.filled {
        caption += &format!(". {columns} × {rows} of {} × {} values", across.filled, up.filled);
    }
    let chart = Chart::new(format!("Heat map of {}", metric_label(metric)), panels);
    page.chart(format!("{}-map", metric.name()), caption + ".", &chart);
}

fn add_table(page: &mut Page, findings: &Findings) {
    let Findings { study, grid, tallies, census } = findings;
    let failures = census.counts.failed > 0;
    let counts = ["Solver", "Runs"].into_iter().chain(failures.then_some("Failed"));
    let header = point_header(findings).chain(counts.map(Into::into));
    let mut table = Table::new(header.chain(HEADLINE.map(metric_label)));
    for &point in &grid.listed {
        for (at, solver) in study.solvers.iter().enumerate() {
            let tally = tallies.of(point, at);
            let counts =
                [tally.seconds.count()].into_iter().chain(failures.then_some(tally.failed));
            table.row(
                (point_cells(findings, point).chain([Cell::text(solver.name())]))
                    .chain(counts.map(|count| Cell::number(count.to_string())))
                    .chain(HEADLINE.map(|metric| mean_cell(&tally.summary(metric)))),
            );
        }
    }
    show_table(page, findings, "The main metrics", &table, grid.listed.len());
    page.link("summary.csv has every metric at every point, with all digits.", "summary.csv");
}

/// Shows a table with rows for some of the points, folded if it is long.
pub(super) fn show_table(
    page: &mut Page,
    findings: &Findings,
    name: &str,
    table: &Table,
    points: usize,
) {
    let heading = match findings.grid.filled {
        all if points < all => format!("{name} ({points} of {all} points)"),
        _ => name.to_owned(),
    };
    if table.row_count() > OPEN_ROWS {
        return page.details(format!("Table: {heading}"), |page| page.table(table));
    }
    page.subsection(heading);
    page.table(table);
}

pub(super) fn point_header(findings: &Findings) -> impl Iterator<Item = String> {
    findings.grid.dimensions.iter().map(|dimension| setting_label(dimension.key()))
}

pub(super) fn point_cells(findings: &Findings, point: usize) -> impl Iterator<Item = Cell> {
    findings.grid.dimensions.iter().map(move |along| Cell::text(along.name(along.position(point))))
}

pub(super) fn mean_cell(summary: &Summary) -> Cell {
    Cell::number(summary.mean().map_or("–".into(), |mean| with_margin(mean, summary.margin())))
}
