//! How this program was started. Under Python, the process's own arguments are the interpreter's.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::sync::OnceLock;

use aerocell_input::shell_word;

static PROGRAM: OnceLock<Program> = OnceLock::new();

/// The `aerocell` command, as an interpreter runs it.
#[derive(Debug)]
pub struct Program {
    /// The command's name, and its arguments.
    pub arguments: Vec<OsString>,
    /// The words that start it once more, before any arguments.
    pub command: Vec<OsString>,
}

impl Program {
    /// Puts it in the place of the process's own executable and arguments. Only the first call counts.
    pub fn stand_in(self) {
        let _ = PROGRAM.set(self);
    }

    /// This program's name and arguments.
    pub fn arguments() -> Vec<OsString> {
        PROGRAM.get().map_or_else(|| std::env::args_os().collect(), |it| it.arguments.clone())
    }

    /// The words that start this program once more.
    ///
    /// # Errors
    /// If the system cannot say where the executable is.
    pub fn command() -> io::Result<Vec<OsString>> {
        match PROGRAM.get() {
            Some(program) => Ok(program.command.clone()),
            None => Ok(vec![std::env::current_exe()?.into()]),
        }
    }

    /// This program's name, for the commands that messages suggest. One that has solvers of its own
    /// is not called `aerocell`.
    pub fn name() -> String {
        let path = Self::arguments().into_iter().next().unwrap_or_else(|| "aerocell".into());
        shell_word(Path::new(&path).file_name().unwrap_or(&path).display())
    }
}
