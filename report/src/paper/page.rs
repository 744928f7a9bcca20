//! The report of `reproduce`.

use std::collections::BTreeSet;

use aerocell_solve::SolverName::BruteForce;
use aerocell_study::Metric::{FairRate, MinUser, NetPower, SumRate};
use aerocell_study::TrialSettings;

use super::findings::{Experiment, SCENARIO_CELLS, Slot1Interference, StudyProgress};
use super::headlines::SWEEPS;
use super::table::{self, Part, estimate};
use super::verdict::RULE;
use super::{Comparison, figures};
use crate::page::{Cell, Page, Severity, Table, escape_backticks};
use crate::text::grouped;

const MARKS_CAPTION: &str =
    "Means with 95% intervals. Hollow marks are the values that the paper prints.";

impl Comparison {
    pub(super) fn page(&self) -> Page {
        let mut page = Page::new("The paper's experiments, run again");
        page.lead(
            "M. Jiang, H. Ren, Y. Qi and T. Wu, “Interference Management in UAV-Assisted \
             Multi-Cell Networks”, Information 16(6):481, 2025, doi:10.3390/info16060481.",
        );
        self.add_summary(&mut page);
        self.add_small_networks(&mut page);
        self.add_sweeps(&mut page);
        self.add_beyond_the_paper(&mut page);

        page.section("How verdicts are reached");
        page.paragraph(
            "Intervals are Student's, over networks. Solvers share their networks, so differences \
             and ratios are paired; a ratio is one of means, and its interval comes from the delta \
             method. The paper gives no intervals.",
        );
        for (verdict, when) in RULE {
            page.notice(table::severity(verdict), format!("`{}`: {when}", verdict.name()));
        }
        self.add_studies(&mut page);
        page
    }

    fn add_summary(&self, page: &mut Page) {
        let studies = &self.findings.studies;
        let sum = |count: fn(&StudyProgress) -> u64| studies.iter().map(count).sum::<u64>();
        let solved = sum(|progress| progress.counts.solved);
        let failed = sum(|progress| progress.counts.failed);
        let total = sum(|progress| progress.counts.total);
        // Brute force has fewer runs by design.
        let full =
            studies.iter().filter(|progress| progress.study.solver_names() != [BruteForce.name()]);
        let all_runs = full.map(|progress| progress.study.runs);
        let min_runs = all_runs.clone().min().unwrap_or(0);
        let max_runs = all_runs.max().unwrap_or(0);
        let runs = if min_runs < max_runs {
            format!("{min_runs} to {max_runs}")
        } else {
            min_runs.to_string()
        };
        page.facts([
            ("Networks a point", runs),
            ("Trials solved", grouped(solved)),
            ("Version", format!("aerocell {}", env!("CARGO_PKG_VERSION"))),
        ]);
        let done = solved + failed;
        let mut warn = |text: String| page.notice(Severity::Warning, text);
        if done < total {
            warn(format!("Unfinished: {done} of {total} trials. `aerocell reproduce` resumes."));
        }
        if failed > 0 {
            warn(format!(
                "Failed and left out: {failed} of {total} trials. `aerocell status` lists the causes."
            ));
        }
        if min_runs < 50 {
            warn(format!(
                "The paper takes 50 networks a point. With {min_runs}, fewer verdicts can be decided."
            ));
        }
        let overrides = escape_backticks(&self.findings.overrides.join(" --set "));
        if !overrides.is_empty() {
            warn(format!("These are not the default settings: `--set {overrides}`."));
        }

        page.section("Summary");
        for line in self.headlines() {
            page.paragraph(line);
        }
        page.paragraph(
            "Time has two slots, and so there are four classes of link. In slot 1, base stations send \
             to UAVs (`bs_uav`) and to all users (`bs_user_slot1`). In slot 2, they send to their \
             direct users (`bs_user_slot2`), and UAVs relay to theirs (`uav_user`). R is the least \
             of the four classes' rates, and S+ is their sum. D is the least of their net powers, \
             which are signal minus interference and noise. The reference powers share the budget \
             in proportion to the cells' users.",
        );
        page.paragraph(
            "`ga-h`, `ga-star` and `ga-rand` are the paper's GA-H, GA* and GA-Rand; `joint` is \
             aerocell's own solver. Nothing was tuned toward the paper. Only the numbers in its \
             text are compared, and none was read off its plots.",
        );
        page.subsection("The upper bound");
        page.paragraph(
            "A link is never shorter than the difference in height between its ends, and cells \
             that share a sub-band are never farther apart than the network is wide. That limits \
             R and S+, whatever the sub-bands, positions and powers. The figures draw this bound \
             as a grey line, wherever the channel is the paper's. `docs/rate-bound.md` has the proof.",
        );
        page.subsection("Interference in slot 1");
        page.paragraph(
            "The paper's equations 10 and 11 let cells on one sub-band interfere in slot 1. To see \
             whether its figures were made without that, every study is run twice on the same \
             networks, the second time with `radio.ignore_slot1_interference`. That is only a \
             guess, and not physical, so `joint` is not run that way.",
        );
        if let Some(outcome) = self.slot1_outcome() {
            page.paragraph(&outcome);
        }
    }

    fn add_small_networks(&self, page: &mut Page) {
        page.section("Figure 4: optimality");
        let scenarios = (1..).zip(SCENARIO_CELLS).map(|(number, cells)| {
            let sizes = self.sizes(Experiment::Optimality, cells);
            format!("Scenario {number} has {cells} cells, {sizes}.")
        });
        page.paragraph(scenarios.collect::<Vec<_>>().join(" "));
        page.paragraph(
            "The optimum of D comes from `exact`, a branch and bound with proof, where the paper \
             uses brute force. D can be negative, so its percentage of the optimum is \
             100 × (1 − mean gap / mean |optimum|), the gap being the optimum minus D on one network.",
        );
        if let Some(check) = self.optimum_check() {
            page.paragraph(&check);
        }
        let caption = format!("Distance from the optimum of D. {MARKS_CAPTION}");
        page.chart("figure-4-optimality", &caption, &figures::optimality(&self.findings));
        self.add_verdicts(page, Part::Optimality);

        page.section("Figure 5: time");
        page.paragraph(
            "`brute-force` is timed on every network in scenarios 1 and 2, and on one in 50 in \
             scenario 3, so not at all under 50 runs. Times depend on the machine and its load.",
        );
        let caption = format!("The time of one run. {MARKS_CAPTION}");
        page.chart("figure-5-time", &caption, &figures::times(&self.findings));
        self.add_verdicts(page, Part::Times);
    }

    fn add_sweeps(&self, page: &mut Page) {
        let sweep = |experiment, metrics| figures::sweep(&self.findings, experiment, metrics);
        page.section("Figure 6: cells");
        let caption = format!("With {}. {MARKS_CAPTION}", self.sizes(Experiment::Cells, 3));
        page.chart(
            "figure-6-cells",
            &caption,
            &sweep(Experiment::Cells, &[SumRate, FairRate, NetPower]),
        );
        self.add_verdicts(page, Part::Cells);

        page.section("Figure 7: link classes");
        let caption = "The four class rates on the networks of figure 6. Means with 95% intervals.";
        page.chart("figure-7-classes", caption, &figures::classes(&self.findings));
        self.add_verdicts(page, Part::Classes);

        page.section("Figure 8: cell radius");
        let caption =
            format!("With six cells, {}. {MARKS_CAPTION}", self.sizes(Experiment::Radius, 20));
        page.chart("figure-8-radius", &caption, &sweep(Experiment::Radius, &[SumRate, FairRate]));
        let caption =
            format!("The same with ten cells, which the text also gives. {MARKS_CAPTION}");
        page.chart(
            "figure-8-radius-ten-cells",
            &caption,
            &sweep(Experiment::RadiusTenCells, &[SumRate, FairRate]),
        );
        self.add_verdicts(page, Part::Radius);

        page.section("Figure 9: users");
        let caption = format!(
            "With ten cells, {}. Means with 95% intervals. The paper prints no values, and no range.",
            self.sizes(Experiment::Users, 1)
        );
        page.chart("figure-9-users", &caption, &sweep(Experiment::Users, &[SumRate, FairRate]));
        self.add_verdicts(page, Part::Users);

        page.section("Overall claims");
        page.paragraph(
            "Each is a ratio of two solvers' means. The first is averaged over the three \
             scenarios, with the optimum from `exact`; the others over the points of figure 6, of \
             figure 8 and of figure 9, and then over those three.",
        );
        self.add_verdicts(page, Part::Overall);
    }

    fn add_beyond_the_paper(&self, page: &mut Page) {
        page.section("Beyond the paper: joint");
        page.paragraph(
            "`joint` maximises R itself, within the same allowed powers. The table gives its mean \
             as a multiple of `ga-h`'s, averaged over each figure's points.",
        );
        let caption = "Figure 6's R under the paper's equations. Means with 95% intervals.";
        page.chart("fair-rate", caption, &figures::fair_rate(&self.findings));
        let mut table = Table::new(["Networks of", "R", "S+", "Worst user"]).cards();
        for (experiment, part) in SWEEPS.into_iter().zip([Part::Cells, Part::Radius, Part::Users]) {
            let gain =
                |metric| Cell::number(estimate(&self.gain_of_joint(experiment, metric).summary()));
            table.row([Cell::text(part.name()), gain(FairRate), gain(SumRate), gain(MinUser)]);
        }
        page.table(&table);
    }

    /// A part's rows, and the notes that they refer to.
    fn add_verdicts(&self, page: &mut Page, part: Part) {
        let rows = self.rows_of(part);
        page.table(&table::html_table(&rows));
        for note in rows.iter().flat_map(|row| row.notes()).collect::<BTreeSet<_>>() {
            page.paragraph(format!("Note “{}”. {}", note.name(), note.text(&self.findings)));
        }
    }

    /// The sizes at one point, such as `6 sub-bands and 10 UAVs of 20 candidates each`. `--set` can
    /// change them.
    fn sizes(&self, experiment: Experiment, x: usize) -> String {
        let settings = self.findings.view(experiment, Slot1Interference::Counted).settings(x);
        settings.map_or_else(String::new, |TrialSettings { scenario, model, .. }| {
            format!(
                "{} sub-bands and {} UAVs of {} candidates each",
                model.radio.subbands, scenario.uavs, scenario.candidates
            )
        })
    }

    fn add_studies(&self, page: &mut Page) {
        page.section("Studies");
        page.paragraph(
            "Each is a result folder beside this page, with its own tables and report. The \
             verdicts are also in `comparison.csv` and `comparison-times.csv`.",
        );
        for StudyProgress { name, study, counts, build } in &self.findings.studies {
            page.details(format!("{name}: {} of {} trials", counts.solved, counts.total), |page| {
                let run_by = build.as_ref().map(|build| format!("Run by {build}."));
                page.paragraph(run_by.as_deref().unwrap_or("Not started."));
                page.code(&study.resolved().study);
            });
        }
    }
}
