//! The solvers that a program has, by name.

use aerocell_input::{InputError, normal_key, unknown_name};

use crate::{SolverName, SolverSpec};

const MAX_NAME_CHARS: usize = 40;

/// The solvers that a program's studies can name. The default holds the built-in ones.
#[derive(Clone, Debug)]
pub struct Registry {
    solvers: Vec<SolverSpec>,
}

impl Default for Registry {
    fn default() -> Self {
        Self { solvers: SolverName::ALL.iter().map(|name| name.spec()).collect() }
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
        let wanted = normal_key(name);
        let found = self.solvers.iter().find(|solver| normal_key(solver.name()) == wanted);
        found.ok_or_else(|| unknown_name("solver", name, &self.names()))
    }

    /// The names of all its solvers, the built-in ones first.
    pub fn names(&self) -> Vec<&str> {
        self.solvers.iter().map(SolverSpec::name).collect()
    }

    /// All its solvers.
    #[doc(hidden)]
    pub fn solvers(&self) -> &[SolverSpec] {
        &self.solvers
    }

    /// The solver that a stored study names. If this program lacks it, the result is a placeholder
    /// that refuses to run, so that any aerocell can still read, report and merge its results.
    #[doc(hidden)]
    pub fn get_stored(&self, name: &str) -> Result<SolverSpec, InputError> {
        if let Ok(solver) = self.get(name) {
            return Ok(solver.clone());
        }
        check_name(name)?;
        let cause = format!("this program has no solver `{name}`");
        let error = InputError::new(cause, "use the program that registers it");
        Ok(SolverSpec::from_search(name, move |_, _| Err(error.clone().into())))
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
