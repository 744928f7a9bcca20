use aerocell_solve::Registry;
use clap_complete::Shell;

use super::Cli;
use crate::failure::Result;
use crate::terminal;

/// Print completions for a shell
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  aerocell completions bash > aerocell.bash")]
pub(crate) struct Args {
    /// The shell
    shell: Shell,
}

impl Args {
    pub(super) fn run(self, registry: &Registry) -> Result {
        let mut script = Vec::new();
        clap_complete::generate(
            self.shell,
            &mut Cli::command_for(registry),
            "aerocell",
            &mut script,
        );
        terminal::print(String::from_utf8_lossy(&script))
    }
}
