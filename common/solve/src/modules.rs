//! Solvers that are functions of Python modules, with names such as `mine:sample`.
//!
//! Only the program that pip installs can load a module. Every other can still read their results.

use aerocell_input::InputError;

use crate::SolverSpec;

const MAX_NAME_CHARS: usize = 100;

/// Imports a module, and describes each of its functions as a solver.
pub type LoadModule = dyn Fn(&str) -> Result<Vec<SolverSpec>, InputError> + Send + Sync;

/// The module that a solver's name refers to, if any.
pub fn module_of(solver: &str) -> Option<&str> {
    solver.split_once(':').map(|(module, _)| module)
}

/// Names appear in TOML, CSV and shell commands. Python's identifiers need no quoting in any.
pub(crate) fn check_function_name(name: &str) -> Result<(), InputError> {
    let (module, function) = name.split_once(':').unwrap_or((name, ""));
    check_module_name(module)?;
    if is_identifier(function) && name.chars().count() <= MAX_NAME_CHARS {
        return Ok(());
    }
    let remedy =
        format!("write MODULE:FUNCTION, such as mine:sample, in up to {MAX_NAME_CHARS} characters");
    Err(InputError::new(format!("{name:?} names no Python function"), remedy))
}

pub(crate) fn check_module_name(module: &str) -> Result<(), InputError> {
    if module.split('.').all(is_identifier) && !module.ends_with(".py") {
        return Ok(());
    }
    let remedy = "write it as `import` takes it: `mine` for mine.py, or `ideas.mine` for \
                  ideas/mine.py; the name has only letters, digits and `_`";
    Err(InputError::new(format!("{module:?} cannot be a Python module's name"), remedy))
}

pub(crate) fn no_python(module: &str) -> InputError {
    InputError::new(
        format!("`{module}` is a Python module, and this aerocell was built without Python"),
        "use the `aerocell` command that the Python package installs: run `pip install .` in \
         aerocell's checkout, or `pip install git+URL`",
    )
}

/// Improves the error for an unknown solver that is written as Python would name a function.
pub(crate) fn suggest_function(name: &str, error: InputError) -> InputError {
    if !name.contains('.') {
        return error;
    }
    InputError::new(error.cause(), "name a Python function as MODULE:FUNCTION, such as mine:sample")
}

fn is_identifier(word: &str) -> bool {
    word.starts_with(|first: char| !first.is_numeric())
        && word.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
}
