//! The outcome in a few sentences. Every number in them is computed.

use aerocell_radio::quantile;
use aerocell_solve::SolverName::{BruteForce, GaH, Joint};
use aerocell_study::Metric::{self, FairRate, MinUser, NetPower};

use super::Comparison;
use super::claims::Claim;
use super::findings::{Experiment, SCENARIO_CELLS, Slot1Interference};
use super::sample::Sample;
use super::table::{Part, Row, estimate};
use super::verdict::{Printed, Verdict};

/// The experiments of figures 6, 8 and 9.
pub(super) const SWEEPS: [Experiment; 3] =
    [Experiment::Cells, Experiment::Radius, Experiment::Users];

impl Comparison {
    /// What a reader wants to know first.
    pub fn headlines(&self) -> Vec<String> {
        let [rate, worst_user] = [FairRate, MinUser].map(|metric| {
            Sample::average(SWEEPS.map(|sweep| self.gain_of_joint(sweep, metric))).summary()
        });
        let of_joint = rate.mean().map(|_| {
            format!(
                "Over figures 6, 8 and 9, joint's R is {} times ga-h's, and its worst user's rate \
                 {} times.",
                estimate(&rate),
                estimate(&worst_user)
            )
        });
        let (numbers, in_words): (Vec<_>, Vec<_>) = self
            .rows
            .iter()
            .filter(|row| row.part != Part::Times)
            .partition(|row| row.with_slot1.printed.number().is_some());
        let mut lines = vec![
            verdicts_sentence("comparisons with printed results", &numbers),
            verdicts_sentence("claims in words", &in_words),
        ];
        if numbers.iter().any(|row| row.with_slot1.verdict() == Verdict::AboveBound) {
            lines.push(
                "“Above the bound” means that the printed rate is provably out of reach of any \
                 solver, in our reading of the paper's model and with these settings."
                    .into(),
            );
        }
        lines.extend(of_joint);
        lines
    }

    /// `joint`'s mean over `ga-h`'s, averaged over an experiment's points.
    pub(super) fn gain_of_joint(&self, experiment: Experiment, metric: Metric) -> Sample {
        self.findings.view(experiment, Slot1Interference::Counted).ratio([Joint, GaH], metric)
    }

    /// How far each model is from the rates printed for figures 6 and 8.
    pub(super) fn slot1_outcome(&self) -> Option<String> {
        let relative_error =
            |claim: &Claim| Some((claim.ours.mean()? / claim.printed.number()? - 1.0).abs());
        let is_rate = |row: &&Row| {
            row.with_slot1.unit == "Mbps" && matches!(row.with_slot1.printed, Printed::Mean(_))
        };
        let both = |row: &Row| {
            Some((relative_error(&row.with_slot1)?, relative_error(row.without_slot1.as_ref()?)?))
        };
        let errors: Vec<_> = self.rows.iter().filter(is_rate).filter_map(both).collect();
        if errors.is_empty() {
            return None;
        }
        let nearer = errors.iter().filter(|(with, without)| without < with).count();
        let farther = errors.iter().filter(|(with, without)| without > with).count();
        Some(format!(
            "Leaving it out brings {nearer} of the {} rates compared for figures 6 and 8 nearer to \
             the paper's, and takes {farther} farther away. The median miss is {:.0}% of the \
             printed value with that interference, and {:.0}% without it.",
            errors.len(),
            median(errors.iter().map(|(with, _)| 100.0 * with)),
            median(errors.iter().map(|(_, without)| 100.0 * without)),
        ))
    }

    /// Whether brute force confirms `exact` where both were run.
    pub(super) fn optimum_check(&self) -> Option<String> {
        const TOLERANCE: f64 = 1e-6;
        let view = self.findings.view(Experiment::Optimality, Slot1Interference::Counted);
        let errors = SCENARIO_CELLS.map(|cells| {
            let brute_force = view.metric(BruteForce, NetPower, cells);
            view.optimum(cells)
                .zip(&brute_force, |proved, brute_force| (brute_force / proved - 1.0).abs())
        });
        let errors = || errors.iter().flat_map(Sample::values);
        let proved: usize =
            SCENARIO_CELLS.map(|cells| view.optimum(cells).values().count()).iter().sum();
        (errors().count() > 0).then(|| {
            format!(
                "`exact` proved the optimum of {proved} networks. `brute-force` solved {} of them \
                 too, and found the same D, to one part in a million, on {}.",
                errors().count(),
                errors().filter(|&error| error <= TOLERANCE).count(),
            )
        })
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut sorted: Vec<_> = values.collect();
    sorted.sort_by(f64::total_cmp);
    quantile(&sorted, 0.5)
}

fn verdicts_sentence(kind: &str, rows: &[&Row]) -> String {
    format!(
        "Of {} {kind}: {}. Without slot 1's interference: {}.",
        rows.len(),
        verdict_counts(rows.iter().map(|row| &row.with_slot1)),
        verdict_counts(rows.iter().filter_map(|row| row.without_slot1.as_ref())),
    )
}

/// Such as `3 agree, 1 close`.
fn verdict_counts<'a>(claims: impl Iterator<Item = &'a Claim>) -> String {
    let verdicts: Vec<_> = claims.map(Claim::verdict).collect();
    let words = [
        (Verdict::Agrees, "agree"),
        (Verdict::Close, "close"),
        (Verdict::Differs, "differ"),
        (Verdict::AboveBound, "above the bound"),
        (Verdict::Undecided, "undecided"),
        (Verdict::NotRun, "not run"),
    ];
    let part = |(verdict, word)| {
        let count = verdicts.iter().filter(|&&each| each == verdict).count();
        (count > 0).then(|| format!("{count} {word}"))
    };
    words.into_iter().filter_map(part).collect::<Vec<_>>().join(", ")
}
