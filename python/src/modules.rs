//! Python functions as solvers, and the `aerocell` command that has them.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::sync::{Arc, Mutex, PoisonError};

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
    Call::default().run_with_own_log(py, |caller| aerocell::main(&Importer::new(caller).registry()))
}

/// The `Module` and the name of a Python solver, or the error that a study would give for it.
#[pyfunction]
pub(crate) fn find_function(py: Python<'_>, name: String) -> Result<(Py<PyAny>, String)> {
    let (module, function) = Call::default().run(py, move |caller| {
        let importer = Importer::new(caller);
        let solver = importer.registry().find(&name)?;
        let (module, function) = solver.name().split_once(':').unwrap_or_default();
        Ok((importer.import(module)?, function.to_owned()))
    })?;
    Ok((module.object.clone_ref(py), function))
}

/// Imports the modules of one call, each of them once.
#[derive(Clone)]
pub(crate) struct Importer {
    caller: Caller,
    modules: Arc<Mutex<BTreeMap<String, Arc<Module>>>>,
}

struct Module {
    /// An `aerocell._modules.Module`.
    object: Py<PyAny>,
    digest: String,
    functions: Vec<String>,
}

impl Importer {
    pub(crate) fn new(caller: &Caller) -> Self {
        Self { caller: caller.clone(), modules: Arc::default() }
    }

    /// The built-in solvers, and the functions of any module.
    pub(crate) fn registry(&self) -> Registry {
        let importer = self.clone();
        Registry::default().with_modules(Arc::new(move |name| importer.solvers_in(name)))
    }

    fn solvers_in(&self, name: &str) -> aerocell_input::Result<Vec<SolverSpec>> {
        let module = self.import(name)?;
        let describe = |function: &String| {
            let (caller, function) = (self.caller.clone(), function.clone());
            let name = format!("{name}:{function}");
            let solver = PythonSolver { caller, module: module.clone(), function };
            // Small trials would lack its options, so its source alone is its fingerprint.
            SolverSpec::new(&name, &module.digest, solver)
                .with_fingerprint_trials(&[])
                .with_objectives(Objective::ALL)
                .with_settings(&["options"])
        };
        Ok(module.functions.iter().map(describe).collect())
    }

    fn import(&self, name: &str) -> aerocell_input::Result<Arc<Module>> {
        let mut modules = self.modules.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(module) = modules.get(name) {
            return Ok(module.clone());
        }
        let control = Control::default().with_cancel_flag(self.caller.cancel.clone());
        let arguments = (name.to_owned(),);
        let imported = self.caller.ask(&control, |py| {
            let object = match py.import("aerocell._modules")?.call_method1("Module", arguments) {
                Ok(object) => object,
                Err(error) => return refusal(py, error).map(Err),
            };
            let digest = object.getattr("digest")?.extract()?;
            let functions = object.getattr("functions")?.extract()?;
            Ok(Ok(Arc::new(Module { object: object.unbind(), digest, functions })))
        });
        let stopped = |error: SolveError| InputError::new(error.to_string(), "run it again");
        let module = imported.map_err(stopped)??;
        modules.insert(name.to_owned(), module.clone());
        Ok(module)
    }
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
    module: Arc<Module>,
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
            let outcome = module.object.bind(py).call_method1("run_trial", arguments)?;
            Ok(match outcome.cast::<PyString>() {
                Ok(failure) => Err(failure.to_string_lossy().into_owned()),
                Err(_) => Ok(to_node(&outcome, "the plan")?),
            })
        })?;
        found_in(&plan.map_err(SolveError::Failed)?, &problem.model)
            .map_err(SolveError::InvalidPlan)
    }
}
