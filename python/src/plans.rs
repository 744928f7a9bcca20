//! One plan for one network: finding, evaluating, drawing and exporting it.

use std::path::PathBuf;

use aerocell::shared::Resources;
use aerocell_input::{InputError, Node, Text};
use aerocell_radio::{Model, PlanFile};
use aerocell_sites::{MapFormat, MapOptions, PlanMap};
use aerocell_solve::{
    Control, Found, PowerStage, Problem, Registry, Solution, SolverName, finish,
    warn_of_useless_plan,
};
use aerocell_study::Metric;
use pyo3::prelude::*;
use serde_json::{Map, Value as Json, json};

use crate::call::Call;
use crate::convert::{to_node, to_python};
use crate::error::Result;
use crate::gains::QUICK_GAINS;
use crate::log;
use crate::network::Network;

#[pyfunction]
pub(crate) fn solve<'py>(
    py: Python<'py>,
    network: &Network,
    solver: Option<String>,
    seed: u64,
    threads: Option<usize>,
    memory: Option<String>,
    progress: Option<Bound<'py, PyAny>>,
) -> Result<Bound<'py, PyAny>> {
    let Network { mut problem, assignments, .. } = network.clone();
    problem.seed = seed;
    let resources = Resources { threads, memory: memory_bytes(memory)? };
    let solution = Call::showing(progress).run(py, move |caller| {
        let default = SolverName::default_for(&problem.model.network().settings);
        let solver = Registry::default().find(solver.as_deref().unwrap_or(default.name()))?;
        let control = caller.follow(resources.control_for(&solver, &problem, &assignments)?);
        let solution = aerocell_solve::solve(&solver, &problem, &control)?;
        let unproved = solver.explain_unproved(&solution);
        log::warn(unproved.map(|reason| format!("the plan is not proved optimal: {reason}")));
        log::warn(warn_of_useless_plan(&solver, &problem, &solution));
        Ok(describe(&solution, Some(solver.name())))
    })?;
    Ok(to_python(py, &solution)?)
}

/// Checks and evaluates a plan, with the powers of a stage.
#[pyfunction]
pub(crate) fn evaluate<'py>(
    py: Python<'py>,
    network: &Network,
    plan: &Bound<'py, PyAny>,
    stage: &str,
    progress: Option<Bound<'py, PyAny>>,
) -> Result<Bound<'py, PyAny>> {
    let found = found_in(&to_node(plan, "the plan")?, network.model())?;
    let mut problem = network.problem.clone();
    let stage = stage.parse().map_err(|error: InputError| error.about("power"))?;
    problem.settings.goal.power_stage = stage;
    let gains = problem.model.network().size().gain_count();
    let quick = gains < QUICK_GAINS && matches!(stage, PowerStage::Own | PowerStage::Reference);
    let solution = Call::showing(progress).run_unless(quick, py, move |control| {
        Ok(describe(&evaluate_found(found, &problem, control)?, None))
    })?;
    Ok(to_python(py, &solution)?)
}

/// The plan in a file, which may be the output of `aerocell solve --json`.
#[pyfunction]
pub(crate) fn read_plan<'py>(
    py: Python<'py>,
    network: &Network,
    path: PathBuf,
) -> Result<Bound<'py, PyAny>> {
    let model = network.problem.model.clone();
    let plan = Call::default().run(py, move |_| {
        let file = PlanFile::parse(&Text::read(&path)?)?;
        Ok(if file.has_powers() {
            json!(file.plan(&model)?)
        } else {
            json!(file.placement(&model)?)
        })
    })?;
    Ok(to_python(py, &plan)?)
}

/// The plan's picture, as SVG.
#[pyfunction]
pub(crate) fn draw(py: Python<'_>, network: &Network, plan: &Bound<'_, PyAny>) -> Result<String> {
    let model = network.problem.model.clone();
    let plan = PlanFile::from_node(&to_node(plan, "the plan")?)?.plan(&model)?;
    Call::default().run(py, move |_| Ok(aerocell_report::plan_svg(&model, &plan)))
}

/// The plan as GeoJSON, CSV or KML.
#[pyfunction]
pub(crate) fn export(
    py: Python<'_>,
    network: &Network,
    plan: &Bound<'_, PyAny>,
    format: &str,
    epsg: Option<u32>,
) -> Result<String> {
    let model = network.problem.model.clone();
    let plan = PlanFile::from_node(&to_node(plan, "the plan")?)?.plan(&model)?;
    let format = match format {
        "csv" => MapFormat::Csv,
        "kml" => MapFormat::Kml,
        _ => MapFormat::GeoJson,
    };
    Call::default().run(py, move |_| {
        let options = MapOptions::new(model.network(), format, epsg)?;
        log::warn(options.warning());
        Ok(PlanMap::new(&model, &plan, options)?.write())
    })
}

/// A user's plan, checked. Without powers it gets the reference ones.
pub(crate) fn found_in(plan: &Node, model: &Model) -> aerocell_input::Result<Found> {
    let file = PlanFile::from_node(plan)?;
    if file.has_powers() {
        return Ok(Found::plan(file.plan(model)?));
    }
    Ok(Found::placement(file.placement(model)?, PowerStage::Reference))
}

/// On a large network it uses all cores.
pub(crate) fn evaluate_found(
    found: Found,
    problem: &Problem,
    control: Control,
) -> Result<Solution> {
    Ok(finish(found, problem, &control.with_threads(problem.evaluation_threads()))?)
}

/// The fields of Python's `Solution`.
pub(crate) fn describe(solution: &Solution, solver: Option<&str>) -> Json {
    let Solution { plan, evaluation, evaluations, history, proof, .. } = solution;
    let named =
        |metric: Metric| Some((metric.name().into(), metric.of(&evaluation.metrics)?.into()));
    json!({
        "plan": plan,
        "metrics": Metric::ALL.into_iter().filter_map(named).collect::<Map<_, _>>(),
        "user_rate_mbps": evaluation.user_rate_mbps,
        "sinr": evaluation.sinr,
        "solver": solver,
        "evaluations": evaluations,
        "history": history,
        "proof": proof,
    })
}

pub(crate) fn memory_bytes(written: Option<String>) -> Result<Option<u64>> {
    let read = |written: String| {
        let refuse = |remedy| InputError::new(format!("{written:?} is no size"), remedy);
        aerocell::shared::memory(&written).map_err(|remedy| refuse(remedy).about("memory"))
    };
    Ok(written.map(read).transpose()?)
}
