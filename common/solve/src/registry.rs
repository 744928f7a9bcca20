//! The solvers that a program has, by name.

use std::fmt;
use std::sync::Arc;

use aerocell_input::{InputError, unknown_name};

use crate::modules::{check_function_name, check_module_name, no_python, suggest_function};
use crate::{LoadModule, SolverName, SolverSpec, module_of};

const MAX_NAME_CHARS: usize = 40;

/// The solvers that a program's studies can name. The default holds the built-in ones.
#[derive(Clone)]
pub struct Registry {
    solvers: Vec<SolverSpec>,
    load_module: Option<Arc<LoadModule>>,
}

impl Default for Registry {
    fn default() -> Self {
        Self {
            solvers: SolverName::ALL.iter().map(|name| name.spec()).collect(),
            load_module: None,
        }
    }
}

impl Registry {
    /// Adds a solver.
    ///
    /// # Errors
    /// If its name is taken or is not a valid name, or if it claims to read an unknown setting.
    pub fn register(&mut self, solver: SolverSpec) -> Result<(), InputError> {
        check_name(solver.name())?;
        if self.get(solver.name()).is_ok() {
            let cause = format!("there is a solver `{solver}` already");
            return Err(InputError::new(cause, "give the new one another name"));
        }
        solver
            .check_declared_settings()
            .map_err(|error| error.when(format_args!("declared by the solver `{solver}`")))?;
        self.solvers.push(solver);
        Ok(())
    }

    /// The solver with this name. Case is ignored, and `_` may stand for `-`.
    ///
    /// # Errors
    /// If there is none. The error suggests a near name, or lists them all.
    pub fn get(&self, name: &str) -> Result<&SolverSpec, InputError> {
        let found = self.solvers.iter().find(|solver| solver.is_named(name));
        found.ok_or_else(|| unknown_name("solver", name, &self.names()))
    }

    /// The names of all its solvers, the built-in ones first.
    pub fn names(&self) -> Vec<&str> {
        self.solvers.iter().map(SolverSpec::name).collect()
    }
}

/// For aerocell's own crates.
#[doc(hidden)]
impl Registry {
    /// Lets it find solvers in Python modules.
    #[must_use]
    pub fn with_modules(self, load_module: Arc<LoadModule>) -> Self {
        Self { load_module: Some(load_module), ..self }
    }

    /// All its solvers.
    pub fn solvers(&self) -> &[SolverSpec] {
        &self.solvers
    }

    /// The solver that the user of this process names. Its module, if it has one, is imported.
    pub fn find(&self, name: &str) -> Result<SolverSpec, InputError> {
        let name = name.trim();
        let Some(module) = module_of(name) else {
            return self.get(name).cloned().map_err(|error| suggest_function(name, error));
        };
        check_function_name(name)?;
        let functions = self.load(module)?;
        if let Some(found) = functions.iter().find(|function| function.name() == name) {
            return Ok(found.clone());
        }
        if functions.is_empty() {
            let cause = format!("the module `{module}` has no function");
            return Err(InputError::new(cause, "define one, and save the file"));
        }
        let names: Vec<_> = functions.iter().map(SolverSpec::name).collect();
        Err(unknown_name("solver", name, &names))
    }

    /// Adds the functions of a module, or one `MODULE:FUNCTION`, so that a study from elsewhere may
    /// name them.
    pub fn allow(&mut self, name: &str) -> Result<(), InputError> {
        let name = name.trim();
        let functions = if module_of(name).is_some() {
            vec![self.find(name)?]
        } else {
            check_module_name(name)?;
            self.load(name)?
        };
        self.solvers.extend(functions);
        Ok(())
    }

    /// The solver that a stored or received study names; this never imports a module. If this
    /// program lacks it, the result is a placeholder that refuses to run, so that any aerocell can
    /// still read, report and merge its results.
    pub fn get_stored(&self, name: &str) -> Result<SolverSpec, InputError> {
        if let Ok(solver) = self.get(name) {
            return Ok(solver.clone());
        }
        module_of(name).map_or_else(|| check_name(name), |_| check_function_name(name))?;
        let cause = format!("this program has no solver `{name}`");
        let error = InputError::new(cause, "use the program that registers it");
        Ok(SolverSpec::from_search(name, move |_, _| Err(error.clone().into())))
    }

    fn load(&self, module: &str) -> Result<Vec<SolverSpec>, InputError> {
        self.load_module.as_ref().ok_or_else(|| no_python(module))?(module)
    }
}

impl fmt::Debug for Registry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Registry").field("solvers", &self.solvers).finish_non_exhaustive()
    }
}

/// Names appear in file names, TOML, CSV and shell commands. These characters need no quoting in any.
fn check_name(name: &str) -> Result<(), InputError> {
    let is_allowed =
        |letter: char| letter.is_ascii_lowercase() || letter.is_ascii_digit() || letter == '-';
    if name.starts_with(|first: char| first.is_ascii_lowercase())
        && name.chars().all(is_allowed)
        && name.len() <= MAX_NAME_CHARS
    {
        return Ok(());
    }
    let remedy = format!(
        "use up to {MAX_NAME_CHARS} lower-case letters, digits and hyphens, starting with a letter"
    );
    Err(InputError::new(format!("{name:?} cannot be a solver's name"), remedy))
}
