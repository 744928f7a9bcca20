use std::path::PathBuf;

use aerocell_solve::Registry;
use aerocell_store::StoreError;

use super::Cli;
use crate::failure::Result;

/// Write the manual pages, one for each command
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  aerocell man --out share/man/man1")]
pub(crate) struct Args {
    /// The folder for the pages
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl Args {
    pub(super) fn run(self, registry: &Registry) -> Result {
        std::fs::create_dir_all(&self.out)
            .and_then(|()| clap_mangen::generate_to(Cli::command_for(registry), &self.out))
            .map_err(|error| StoreError::disk(&self.out, error).into())
    }
}
