//! Reads a result folder.

use std::path::PathBuf;

use aerocell_input::InputError;
use aerocell_solve::Found;
use aerocell_store::Results;
use aerocell_study::{Study, TrialId, label};
use pyo3::prelude::*;
use serde_json::{Value as Json, json};

use crate::call::Call;
use crate::convert::to_python;
use crate::error::{Error, Result};
use crate::network::Network;
use crate::plans::{describe, evaluate_found};

/// The trials, timings and summary as CSV, and facts about the study.
#[pyfunction]
pub(crate) fn read_results(
    py: Python<'_>,
    folder: PathBuf,
) -> Result<([Vec<u8>; 3], Bound<'_, PyAny>)> {
    let (tables, facts) = Call::default().run(py, move |_| {
        let results = Results::open(&folder)?;
        let study = results.study();
        let counts = results.counts()?;
        let facts = json!({
            "study": study.resolved().study,
            "axes": axes(study),
            "runs": study.runs,
            "trials": counts.total,
            "recorded": counts.solved + counts.failed,
        });
        Ok((results.tables()?, facts))
    })?;
    Ok((tables, to_python(py, &facts)?))
}

/// The cases, the swept settings and the solvers: each with its name, labels and values.
fn axes(study: &Study) -> Vec<Json> {
    let cases = study.cases.iter().map(|case| json!(case.name)).collect();
    let cases = (!study.cases.is_empty()).then_some(("case", cases));
    let swept = study.axes.iter().map(|axis| {
        (axis.setting.key, (0..axis.count()).map(|position| axis.value(position)).collect())
    });
    let solvers = ("solver", study.solver_names().into_iter().map(Json::from).collect());
    let describe = |(name, values): (&str, Vec<Json>)| {
        json!([name, values.iter().map(label).collect::<Vec<_>>(), values])
    };
    cases.into_iter().chain(swept).chain([solvers]).map(describe).collect()
}

/// A trial's network and seed, and its solution unless only the network is wanted.
#[pyfunction]
pub(crate) fn read_trial(
    py: Python<'_>,
    folder: PathBuf,
    trial: u64,
    with_solution: bool,
) -> Result<(Network, u64, Bound<'_, PyAny>)> {
    let (problem, solution) = Call::showing(None).run(py, move |caller| {
        let results = Results::open(&folder)?;
        let study = results.study();
        let id = study.check_trial(TrialId(trial))?;
        let problem = study.problem(study.trial(id))?;
        if !with_solution {
            return Ok((problem, Json::Null));
        }
        let missing = format!("{} has no result yet", study.describe(id));
        let record = results.record(id)?.ok_or(InputError::new(missing, "run the study again"))?;
        let failed = |cause| Error::failed(format!("{} failed: {cause}", study.describe(id)));
        let solved = record.outcome.map_err(failed)?;
        // The stored plan has had its power stage.
        let mut as_stored = problem.clone();
        as_stored.settings.goal.power_stage = aerocell_solve::PowerStage::Own;
        let control = caller.follow(Default::default());
        let mut solution = evaluate_found(Found::plan(solved.plan), &as_stored, control)?;
        solution.evaluations = solved.scores.evaluations;
        solution.proof = solved.scores.proof;
        solution.history = solved.history;
        let solver = study.solvers[study.trial(id).solver].name();
        Ok((problem, describe(&solution, Some(solver))))
    })?;
    let seed = problem.seed;
    Ok((Network::of_problem(problem), seed, to_python(py, &solution)?))
}
