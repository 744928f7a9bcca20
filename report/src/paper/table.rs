//! The comparison: each claim under both models, on the page and as CSV.

use std::io::{self, Write};

use aerocell_study::Summary;

use super::claims::{self, Claim};
use super::findings::{Experiment, Findings, Slot1, View};
use super::notes::Note;
use super::sample::Sample;
use super::verdict::{Printed, Verdict};
use crate::page::{Cell, Severity, Table};
use crate::text::with_margin;

/// A part of the paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Optimality,
    Times,
    Cells,
    Classes,
    Radius,
    Users,
    Overall,
}

/// One statement of the paper under the stated model and, unless it is a time, under the other.
#[derive(Debug)]
pub(super) struct Row {
    pub(super) part: Part,
    pub(super) stated: Claim,
    pub(super) no_slot1: Option<Claim>,
}

impl Part {
    pub(super) const ALL: [Self; 7] = [
        Self::Optimality,
        Self::Times,
        Self::Cells,
        Self::Classes,
        Self::Radius,
        Self::Users,
        Self::Overall,
    ];

    pub(super) fn name(self) -> &'static str {
        ["figure 4", "figure 5", "figure 6", "figure 7", "figure 8", "figure 9", "overall"]
            [self as usize]
    }

    pub(super) fn rows(self, findings: &Findings) -> impl Iterator<Item = Row> {
        let claims: fn(View<'_>) -> Vec<Claim> = match self {
            Self::Optimality => claims::optimality,
            Self::Times => claims::times,
            Self::Cells => claims::cells,
            Self::Classes => claims::classes,
            Self::Radius => claims::radius,
            Self::Users => claims::users,
            Self::Overall => claims::overall,
        };
        let [stated, no_slot1] =
            Slot1::BOTH.map(|slot1| claims(findings.view(Experiment::Cells, slot1)));
        stated.into_iter().zip(no_slot1).map(move |(stated, no_slot1)| Row {
            part: self,
            stated,
            no_slot1: (self != Self::Times).then_some(no_slot1),
        })
    }
}

impl Claim {
    pub(super) fn label(&self) -> String {
        match self.unit {
            "" => self.quantity.clone(),
            unit => format!("{} ({unit})", self.quantity),
        }
    }

    pub(super) fn printed_text(&self) -> String {
        self.printed.to_string().replace('-', "−")
    }

    pub(super) fn verdict(&self) -> Verdict {
        self.printed.judge(&self.ours.summary())
    }

    fn relevant_note(&self) -> Option<Note> {
        let is_at_odds =
            !matches!(self.verdict(), Verdict::Agrees | Verdict::Undecided | Verdict::NotRun);
        self.note.filter(|_| is_at_odds)
    }
}

impl Row {
    /// What is known, if either model is at odds with the paper.
    pub(super) fn note(&self) -> Option<Note> {
        self.claims().find_map(Claim::relevant_note)
    }

    fn claims(&self) -> impl Iterator<Item = &Claim> {
        [&self.stated].into_iter().chain(&self.no_slot1)
    }
}

/// A mean with its 95% margin.
pub(super) fn estimate(summary: &Summary) -> String {
    summary.mean().map_or("–".into(), |mean| with_margin(mean, summary.margin()))
}

pub(super) fn on_page(rows: &[&Row]) -> Table {
    let has_gaps = rows.iter().any(|row| row.stated.gap.is_some());
    let mut header = vec!["Quantity", "Paper", "Ours", "Verdict"];
    header.extend(has_gaps.then_some("Gap in D (W·Hz)"));
    if rows.iter().any(|row| row.no_slot1.is_some()) {
        header.extend([Slot1::LeftOut.title(), "Verdict"]);
    }
    header.push("Note");
    let mut table = Table::new(header).cards();
    let number = |sample: &Sample| Cell::number(estimate(&sample.summary()));
    for row @ Row { stated, no_slot1, .. } in rows {
        let mut cells = vec![
            Cell::text(stated.label()),
            Cell::number(stated.printed_text()),
            number(&stated.ours),
        ];
        cells.push(badge(stated.verdict()));
        cells.extend(has_gaps.then(|| stated.gap.as_ref().map_or(Cell::text(""), number)));
        cells.extend(
            no_slot1.iter().flat_map(|claim| [number(&claim.ours), badge(claim.verdict())]),
        );
        cells.push(Cell::text(row.note().map_or("", Note::name)));
        table.row(cells);
    }
    table
}

fn badge(verdict: Verdict) -> Cell {
    Cell::badge(severity(verdict), verdict.name())
}

pub(super) fn severity(verdict: Verdict) -> Severity {
    match verdict {
        Verdict::Agrees => Severity::Good,
        Verdict::Close => Severity::Warning,
        Verdict::Differs => Severity::Bad,
        _ => Severity::Plain,
    }
}

/// A line for each row and model. Every text in it is aerocell's own.
pub(super) fn write_csv<'a>(
    rows: impl Iterator<Item = &'a Row>,
    out: &mut dyn Write,
) -> io::Result<()> {
    const HEADER: &str = "part,quantity,unit,paper,paper_claims,ignore_slot1_interference,count,\
                          ours,ci95_low,ci95_high,net_power_gap,verdict,note";
    let exact = |value: Option<f64>| value.map(|value| format!("{value:?}")).unwrap_or_default();
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(HEADER.split(','))?;
    for row in rows {
        for (claim, ignored) in row.claims().zip([false, true]) {
            let ours = claim.ours.summary();
            let (low, high) = ours.interval().map(<(f64, f64)>::from).unzip();
            let (paper, claims) = match claim.printed {
                Printed::Above(edge) => (edge.to_string(), "over"),
                Printed::Below(edge) => (edge.to_string(), "under"),
                printed => (printed.to_string(), "equal"),
            };
            writer.write_record([
                row.part.name(),
                &claim.quantity,
                claim.unit,
                &paper,
                claims,
                &ignored.to_string(),
                &ours.count().to_string(),
                &exact(ours.mean()),
                &exact(low),
                &exact(high),
                &exact(claim.gap.as_ref().and_then(|gap| gap.mean())),
                claim.verdict().name(),
                claim.relevant_note().map_or("", Note::text),
            ])?;
        }
    }
    writer.flush()
}
