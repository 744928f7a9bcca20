//! One quantity against each swept setting, for each solver.

use aerocell_study::Summary;

use super::Findings;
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
    /// By point, and by the solver's place in the study.
    pub(super) summary: &'a dyn Fn(usize, usize) -> Summary,
}

impl Quantity<'_> {
    /// A figure for each dimension, or one by solver if there is none.
    pub(super) fn add_figures(&self, page: &mut Page, findings: &Findings) {
        if findings.grid.dimensions.is_empty() {
            self.add_by_solver(page, findings);
        }
        (0..findings.grid.dimensions.len()).for_each(|along| self.add_along(page, findings, along));
    }

    fn add_by_solver(&self, page: &mut Page, findings: &Findings) {
        let study = &findings.study;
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

    fn add_along(&self, page: &mut Page, findings: &Findings, index: usize) {
        let Findings { study, grid, .. } = findings;
        let along = &grid.dimensions[index];
        let cuts = &grid.cuts[index];
        let panel = |&through: &usize| {
            let series = study.solvers.iter().enumerate().map(|(at, solver)| {
                let data = along.shown.iter().enumerate().filter_map(|(rank, &position)| {
                    Datum::mean(along.x(rank), &(self.summary)(along.moved(through, position), at))
                });
                let mark = if along.is_numeric() { Series::line } else { Series::dots };
                mark(solver.name(), Style::of_solver(study, at), data)
            });
            let panel = self.panel(along.axis()).title(grid.describe(through, &[index]));
            let panel = panel.with_all(series.filter(|series| !series.is_empty()));
            if along.runs_down() { panel.horizontal() } else { panel }
        };
        let panels: Vec<_> = cuts.shown.iter().map(panel).filter(|p| !p.is_empty()).collect();
        if panels.is_empty() {
            return;
        }
        let title = format!(
            "{} against {}",
            self.name,
            match along.key() {
                "case" => "the case".to_owned(),
                key => format!("`{key}`"),
            }
        );
        let mut caption = format!("{title}.");
        if along.shown.len() < along.filled {
            caption += &format!(" {} of its {} values.", along.shown.len(), along.filled);
        }
        if cuts.shown.len() < cuts.filled {
            let shown = cuts.shown.len();
            let all = cuts.filled;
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
