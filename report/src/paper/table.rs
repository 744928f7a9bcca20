//! The comparison: each claim under both models, on the page and as CSV.

use std::collections::BTreeSet;
use std::io::{self, Write};

use aerocell_study::Summary;

use super::claims::{self, Claim};
use super::findings::{Experiment, Findings, Slot1Interference, View};
use super::notes::Note;
use super::sample::Sample;
use super::verdict::{Printed, Verdict};
use crate::page::{Cell, Severity, Table};
use crate::text::{self, with_margin};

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

/// One statement of the paper, measured with and without interference in slot 1.
#[derive(Debug)]
pub(super) struct Row {
    pub(super) part: Part,
    pub(super) with_slot1: Claim,
    /// None for a time.
    pub(super) without_slot1: Option<Claim>,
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
        match self {
            Self::Optimality => "figure 4",
            Self::Times => "figure 5",
            Self::Cells => "figure 6",
            Self::Classes => "figure 7",
            Self::Radius => "figure 8",
            Self::Users => "figure 9",
            Self::Overall => "overall",
        }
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
        // Only the model matters here: each function picks its own experiments.
        let [with_slot1, without_slot1] =
            Slot1Interference::BOTH.map(|slot1| claims(findings.view(Experiment::Cells, slot1)));
        with_slot1.into_iter().zip(without_slot1).map(move |(with_slot1, without_slot1)| Row {
            part: self,
            with_slot1,
            without_slot1: (self != Self::Times).then_some(without_slot1),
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
        if self.bound.is_some_and(|bound| self.printed.is_above(bound)) {
            return Verdict::AboveBound;
        }
        self.printed.judge(&self.ours.summary())
    }

    fn relevant_note(&self) -> Option<Note> {
        match self.verdict() {
            Verdict::Agrees | Verdict::Undecided | Verdict::NotRun => None,
            Verdict::AboveBound => Some(Note::Bound),
            _ => self.note,
        }
    }
}

impl Row {
    /// The explanations of the results that are at odds with the paper, under either model.
    pub(super) fn notes(&self) -> BTreeSet<Note> {
        self.claims().filter_map(Claim::relevant_note).collect()
    }

    fn claims(&self) -> impl Iterator<Item = &Claim> {
        [&self.with_slot1].into_iter().chain(&self.without_slot1)
    }
}

/// A mean with its 95% margin.
pub(super) fn estimate(summary: &Summary) -> String {
    summary.mean().map_or("–".into(), |mean| with_margin(mean, summary.margin()))
}

pub(super) fn html_table(rows: &[&Row]) -> Table {
    let has_gaps = rows.iter().any(|row| row.with_slot1.gap.is_some());
    let has_bounds = rows.iter().any(|row| row.with_slot1.bound.is_some());
    let mut header = vec!["Quantity", "Paper", "Ours", "Verdict"];
    header.extend(has_bounds.then_some("Bound"));
    if has_gaps {
        header.push("Gap in D (W·Hz)");
    }
    if rows.iter().any(|row| row.without_slot1.is_some()) {
        header.extend([Slot1Interference::LeftOut.title(), "Verdict"]);
        header.extend(has_bounds.then_some("Bound"));
    }
    header.push("Note");
    let mut table = Table::new(header).cards();
    let number = |sample: &Sample| Cell::number(estimate(&sample.summary()));
    let bound = |claim: &Claim| {
        has_bounds.then(|| Cell::number(claim.bound.map(text::number).unwrap_or_default()))
    };
    for row @ Row { with_slot1, without_slot1, .. } in rows {
        let mut cells = vec![
            Cell::text(with_slot1.label()),
            Cell::number(with_slot1.printed_text()),
            number(&with_slot1.ours),
            badge(with_slot1.verdict()),
        ];
        cells.extend(bound(with_slot1));
        if has_gaps {
            cells.push(with_slot1.gap.as_ref().map_or(Cell::text(""), number));
        }
        if let Some(claim) = without_slot1 {
            cells.extend([number(&claim.ours), badge(claim.verdict())]);
            cells.extend(bound(claim));
        }
        let notes: Vec<_> = row.notes().into_iter().map(Note::name).collect();
        cells.push(Cell::text(notes.join(", ")));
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
        Verdict::Differs | Verdict::AboveBound => Severity::Bad,
        _ => Severity::Plain,
    }
}

/// Writes a line for each row and model. No field holds text from a user.
pub(super) fn write_csv(rows: &[&Row], findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
    const HEADER: &str = "part,quantity,unit,paper,paper_claims,ignore_slot1_interference,count,\
                          ours,ci95_low,ci95_high,net_power_gap,verdict,note,bound";
    let all_digits =
        |value: Option<f64>| value.map(|value| format!("{value:?}")).unwrap_or_default();
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(HEADER.split(','))?;
    for row in rows {
        for (claim, ignores_slot1) in row.claims().zip([false, true]) {
            let ours = claim.ours.summary();
            let (low, high) = ours.interval().map(|[low, high]| (low, high)).unzip();
            let (paper, relation) = match claim.printed {
                Printed::Above(bound) => (bound.to_string(), "over"),
                Printed::Below(bound) => (bound.to_string(), "under"),
                printed => (printed.to_string(), "equal"),
            };
            writer.write_record([
                row.part.name(),
                &claim.quantity,
                claim.unit,
                &paper,
                relation,
                &ignores_slot1.to_string(),
                &ours.count().to_string(),
                &all_digits(ours.mean()),
                &all_digits(low),
                &all_digits(high),
                &all_digits(claim.gap.as_ref().and_then(|gap| gap.mean())),
                claim.verdict().name(),
                &claim.relevant_note().map(|note| note.text(findings)).unwrap_or_default(),
                &all_digits(claim.bound),
            ])?;
        }
    }
    writer.flush()
}
