//! The section with the picture of one plan.

use aerocell_solve::Problem;
use aerocell_study::is_audited;

use super::ReportData;
use super::samples::Sample;
use crate::MainMetrics;
use crate::page::{Page, Severity, escape_backticks};
use crate::picture::plan_svg;
use crate::text::number;

/// Shows the first run of the solver with the best mean of the first main metric at the central point.
pub(super) fn add(page: &mut Page, report: &ReportData, samples: &[Sample]) {
    let ReportData { study, grid, statistics, main_metrics, .. } = report;
    let metric = main_metrics.first();
    let mean_rate = |sample: &Sample| {
        statistics.of(grid.central_point, sample.solver).summary(metric).mean().unwrap_or(0.0)
    };
    let candidates = samples.iter().filter(|sample| sample.point == grid.central_point);
    let Some(sample) = candidates.max_by(|a, b| mean_rate(a).total_cmp(&mean_rate(b))) else {
        return;
    };
    let id = sample.first_id;
    let solved = &sample.first_solved;
    let trial = study.trial(id);
    page.section("A plan");
    // Networks are not stored, so this one is generated again. Another version of aerocell may have
    // generated a different one, in which case the stored plan gives another rate. A very large
    // network would take minutes to show that, so there the plan need only fit.
    let stored_rate = metric.of(&solved.scores.metrics).unwrap_or_default();
    let gives_stored_rate = |problem: &Problem| {
        if !is_audited(&problem.model.network().size()) {
            return problem.model.check_plan(&solved.plan).is_ok();
        }
        let again = problem.evaluate(&solved.plan, &problem.evaluation_control());
        let rate = again.map(|again| metric.of(&again.metrics).unwrap_or_default());
        rate.is_ok_and(|rate| (rate - stored_rate).abs() <= 1e-6 * stored_rate)
    };
    let Some(Problem { model, .. }) = study.problem(trial).ok().filter(gives_stored_rate) else {
        let text = "There is no picture, since this version of aerocell does not get the stored \
                    rate from the stored plan. Use the version that ran the study.";
        page.notice(Severity::Warning, text);
        return;
    };
    let mut caption = format!("The plan of {} in run {}", study.solvers[trial.solver], trial.run);
    if !grid.dimensions.is_empty() {
        caption += &format!(", at {}", escape_backticks(&grid.describe(trial.point, &[])));
    }
    let rate_name = if *main_metrics == MainMetrics::Classes { "R" } else { "The geometric mean" };
    caption += &format!(
        ". {rate_name} is {} Mbps. `aerocell extract DIR --trial {id} --out trial` gives its network and plan.",
        number(stored_rate)
    );
    page.picture("plan", caption, plan_svg(&model, &solved.plan));
}
