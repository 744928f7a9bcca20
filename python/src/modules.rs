//! Python functions as solvers, and the `aerocell` command that has them.

use std::ffi::OsString;
use std::sync::Arc;

use aerocell_input::InputError;
use aerocell_runner::Program;
use aerocell_solve::{
    Control, Found, Objective, Problem, Registry, SolveError, Solver, SolverSpec,
};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::call::{Call, Caller};
use crate::convert::to_node;
use crate::error::Result;
use crate::network::Network;
use crate::plans::found_in;

/// Runs the `aerocell` command, and ends the process. `command` starts it once more.
#[pyfunction]
pub(crate) fn main(py: Python<'_>, arguments: Vec<OsString>, command: Vec<OsString>) -> Result<()> {
    Program { arguments, command }.stand_in();
    Call::default().run_with_own_log(py, |caller| aerocell::main(&registry(caller)))
}

/// A solver's own name, or the error that a study would give for it.
#[pyfunction]
pub(crate) fn find_solver(py: Python<'_>, name: String) -> Result<String> {
    Call::default().run(py, move |caller| Ok(registry(caller).find(&name)?.to_string()))
}

/// The built-in solvers, and the functions of any module that `caller` can import.
pub(crate) fn registry(caller: &Caller) -> Registry {
    let caller = caller.clone();
    Registry::default().with_modules(Arc::new(move |module| load(&caller, module)))
}

fn load(caller: &Caller, module: &str) -> aerocell_input::Result<Vec<SolverSpec>> {
    let name = module.to_owned();
    let loaded = caller.ask(&Control::default().with_cancel_flag(caller.cancel.clone()), |py| {
        let loaded = match py.import("aerocell._modules")?.call_method1("Module", (name,)) {
            Ok(loaded) => loaded,
            Err(error) => return refusal(py, error).map(Err),
        };
        let digest: String = loaded.getattr("digest")?.extract()?;
        let functions: Vec<String> = loaded.getattr("functions")?.extract()?;
        Ok(Ok((digest, functions, Arc::new(loaded.unbind()))))
    });
    let stopped = |error: SolveError| InputError::new(error.to_string(), "run it again");
    let (digest, functions, loaded) = loaded.map_err(stopped)??;
    let describe = |function: String| {
        let name = format!("{module}:{function}");
        let solver = PythonSolver { caller: caller.clone(), module: loaded.clone(), function };
        // Small trials would lack its options, so its source alone is its fingerprint.
        SolverSpec::new(&name, &digest, solver)
            .with_fingerprint_trials(&[])
            .with_objectives(Objective::ALL)
            .with_settings(&["options"])
    };
    Ok(functions.into_iter().map(describe).collect())
}

/// Python's `InputError` as Rust's. Any other exception stays one.
fn refusal(py: Python<'_>, error: PyErr) -> PyResult<InputError> {
    if !error.is_instance(py, &py.import("aerocell._errors")?.getattr("InputError")?) {
        return Err(error);
    }
    let text = |name| error.value(py).getattr(name)?.extract::<String>();
    Ok(InputError::new(text("cause")?, text("remedy")?))
}

struct PythonSolver {
    caller: Caller,
    /// An `aerocell._modules.Module`.
    module: Arc<Py<PyAny>>,
    function: String,
}

impl Solver for PythonSolver {
    fn search(
        &self,
        problem: &Problem,
        control: &Control,
    ) -> std::result::Result<Found, SolveError> {
        let module = self.module.clone();
        let arguments = (self.function.clone(), Network::of_problem(problem.clone()), problem.seed);
        let plan = self.caller.ask(control, move |py| {
            let outcome = module.bind(py).call_method1("run_trial", arguments)?;
            Ok(match outcome.cast::<PyString>() {
                Ok(failure) => Err(failure.to_string_lossy().into_owned()),
                Err(_) => Ok(to_node(&outcome, "the plan")?),
            })
        })?;
        found_in(&plan.map_err(SolveError::Failed)?, &problem.model)
            .map_err(SolveError::InvalidPlan)
    }
}
