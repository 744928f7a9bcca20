//! One quantity against each swept setting, for each solver.

use aerocell_study::Summary;

use super::ReportData;
use crate::chart::{Axis, Chart, Datum, Panel, Series, Style};
use crate::page::Page;

/// Something that has a mean for each point and solver.
pub(super) struct Quantity<'a> {
    /// The start of its files' names.
    pub(super) stem: String,
    /// The start of its captions.
    pub(super) name: String,
    pub(super) axis: Axis,
    /// Whether it is a difference, which is read against zero.
    pub(super) against_zero: bool,
    /// By point, and by the solver's index in the study.
    pub(super) summary: &'a dyn Fn(usize, usize) -> Summary,
}

impl Quantity<'_> {
    /// A figure for each dimension, or one by solver if there is none.
    pub(super) fn add_figures(&self, page: &mut Page, report: &ReportData) {
        if report.grid.dimensions.is_empty() {
            self.add_by_solver(page, report);
        }
        for index in 0..report.grid.dimensions.len() {
            self.add_along(page, report, index);
        }
    }

    fn add_by_solver(&self, page: &mut Page, report: &ReportData) {
        let study = &report.study;
        let shown: Vec<_> = (0..study.solvers.len())
            .map(|solver| (solver, (self.summary)(0, solver)))
            .filter(|(_, summary)| summary.count() > 0)
            .collect();
        if shown.is_empty() {
            return;
        }
        let names = shown.iter().map(|&(solver, _)| study.solvers[solver].to_string()).collect();
        let series = shown.iter().enumerate().map(|(x, (solver, summary))| {
            let mark = if self.axis.is_log() { Series::dots } else { Series::bars };
            mark("", Style::of_solver(study, *solver), Datum::mean(x as f64, summary))
        });
        let panel = self.panel(Axis::categories("Solver", names)).with_all(series);
        let title = format!("{} by solver", self.name);
        page.chart(&self.stem, format!("{title}."), &Chart::new(title, vec![panel]));
    }

    /// A figure with one dimension on the x axis, and a panel for each slice along it.
    fn add_along(&self, page: &mut Page, report: &ReportData, index: usize) {
        let ReportData { study, grid, .. } = report;
        let along = &grid.dimensions[index];
        let slices = &grid.slices[index];
        let panel = |&start: &usize| {
            let series = study.solvers.iter().enumerate().map(|(solver_index, solver)| {
                let data = along.shown.iter().enumerate().filter_map(|(rank, &position)| {
                    Datum::mean(
                        along.x(rank),
                        &(self.summary)(along.with_position(start, position), solver_index),
                    )
                });
                let mark = if along.is_numeric() { Series::line } else { Series::dots };
                mark(solver.name(), Style::of_solver(study, solver_index), data)
            });
            let panel = self.panel(along.axis()).title(grid.describe(start, &[index]));
            let panel = panel.with_all(series.filter(|series| !series.is_empty()));
            if along.needs_vertical_axis() { panel.horizontal() } else { panel }
        };
        let panels: Vec<_> =
            slices.shown.iter().map(panel).filter(|panel| !panel.is_empty()).collect();
        if panels.is_empty() {
            return;
        }
        let title = match along.key() {
            "case" => format!("{} against the case", self.name),
            key => format!("{} against `{key}`", self.name),
        };
        let mut caption = format!("{title}.");
        if along.shown.len() < along.solved_count {
            caption += &format!(" {} of its {} values.", along.shown.len(), along.solved_count);
        }
        if slices.shown.len() < slices.solved_count {
            let shown = slices.shown.len();
            let all = slices.solved_count;
            caption += &format!(" {shown} of {all} combinations of the other settings.");
        }
        let chart = Chart::new(title.replace('`', ""), panels).shared_y();
        page.chart(format!("{}-by-{}", self.stem, along.key()), caption, &chart);
    }

    fn panel(&self, x: Axis) -> Panel {
        let panel = Panel::new(x, self.axis.clone());
        if self.against_zero { panel.reference_line(0.0) } else { panel }
    }
}
