use aerocell_solve::Registry;

use crate::failure::Result;
use crate::terminal;

/// Print a study file with every setting explained
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  aerocell init > study.toml")]
pub(crate) struct Args {}

impl Args {
    pub(super) fn run(self, registry: &Registry) -> Result {
        terminal::print(aerocell_study::template(registry))
    }
}
