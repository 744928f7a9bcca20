//! A digest of a solver's results on a few tiny trials.
//!
//! It shows a changed compiler, library or algorithm, where a version number would not.

use std::path::Path;

use aerocell_input::{InputError, Place, Result, Text};
use aerocell_solve::{Control, Solution, SolveError, SolverSpec, solve};
use serde_json::json;
use sha2::{Digest, Sha256};

use crate::{Study, TrialId, catch_panic};

/// The fields of `Metrics` in the first release. Later ones stay out of the digest, or adding a
/// metric would change every solver's fingerprint, and no stored study could be resumed.
const DIGESTED_METRICS: [&str; 10] = [
    "fair_rate_mbps",
    "sum_rate_mbps",
    "net_power",
    "reference_fair_rate_mbps",
    "min_user_mbps",
    "p5_user_mbps",
    "geomean_user_mbps",
    "jain_index",
    "class_rate_mbps",
    "class_net_power",
];

pub(crate) const VERSION_SEPARATOR: char = '/';

/// The digest, after the solver's version if it has one.
pub(crate) fn fingerprint(solver: &SolverSpec) -> Result<String> {
    digest_of(solver, solver.fingerprint_trials())
}

/// The same for a solver's search by regions. It is kept apart, so that the solver's own stays that of
/// the releases without regions.
pub(crate) fn regions_fingerprint(solver: &SolverSpec) -> Result<String> {
    let regions = ["islands.split=regions", "islands.count=2"].map(String::from);
    let is_kept = |setting: &&String| !setting.starts_with("islands.count=");
    let with_regions =
        |trial: &Vec<String>| trial.iter().filter(is_kept).chain(&regions).cloned().collect();
    digest_of(solver, &solver.fingerprint_trials().iter().map(with_regions).collect::<Vec<_>>())
}

fn digest_of(solver: &SolverSpec, trials: &[Vec<String>]) -> Result<String> {
    let mut results = String::new();
    for settings in trials {
        let solution = catch_panic(|| run_trial(solver, settings).map_err(cause_of)).flatten();
        let solution = solution.map_err(|cause| {
            InputError::new(
                format!("the solver `{solver}` fails its fingerprint trial: {cause}"),
                "fix the solver, or choose other trials with `SolverSpec::with_fingerprint_trials`",
            )
        })?;
        results += &digested_text(&solution);
    }
    let digest = short_digest(&results);
    Ok(match solver.version() {
        "" => digest,
        version => format!("{version}{VERSION_SEPARATOR}{digest}"),
    })
}

/// Without the error's place and remedy, which would speak of files and flags that nobody gave.
fn cause_of(error: SolveError) -> String {
    match error {
        SolveError::Refused(error) | SolveError::InvalidPlan(error) => match error.key() {
            Some(key) => format!("{key}: {}", error.cause()),
            None => error.cause().to_owned(),
        },
        other => other.to_string(),
    }
}

pub(crate) fn short_digest(text: &str) -> String {
    hex::encode(&Sha256::digest(text)[..6])
}

fn run_trial(
    solver: &SolverSpec,
    settings: &[String],
) -> std::result::Result<Solution, SolveError> {
    let study = format!("solvers = [\"{solver}\"]\n{}", include_str!("fingerprint.toml"));
    let text = Text::new(Place::new("the fingerprint study"), &study);
    let study = Study::parse_with(&text, Path::new(""), settings, &|_| Ok(solver.clone()))?;
    solve(solver, &study.problem(study.trial(TrialId(0)))?, &Control::default())
}

fn digested_text(solution: &Solution) -> String {
    let Solution { plan, evaluation, history, .. } = solution;
    let mut metrics = json!(evaluation.metrics);
    if let Some(metrics) = metrics.as_object_mut() {
        metrics.retain(|name, _| DIGESTED_METRICS.contains(&name.as_str()));
    }
    let evaluation = json!({
        "metrics": metrics,
        "sinr": evaluation.sinr,
        "user_rate_mbps": evaluation.user_rate_mbps,
    });
    json!([plan, evaluation, history]).to_string()
}
