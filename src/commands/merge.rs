use std::path::PathBuf;

use crate::failure::Result;
use crate::launch;

/// Join the result folders of a study's shards
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  aerocell merge results/study-shard-* --out results/study")]
pub(crate) struct Args {
    /// The folder of every shard
    #[arg(value_name = "DIR", required = true)]
    shards: Vec<PathBuf>,
    /// The folder for the whole study
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let (results, _lock) = aerocell_store::merge(&self.shards, &self.out)?;
        launch::present(&results, results.counts()?.failed)
    }
}
