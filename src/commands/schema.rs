use aerocell_radio::Network;
use aerocell_solve::Registry;
use aerocell_study::Study;

use crate::failure::Result;
use crate::terminal;

/// Print the JSON Schema of a study or a network, for an editor to complete and check it
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  aerocell schema study > study.schema.json")]
pub(crate) struct Args {
    /// The kind of file
    #[arg(value_enum, ignore_case = true)]
    file: File,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
enum File {
    Study,
    Network,
}

impl Args {
    pub(super) fn run(self, registry: &Registry) -> Result {
        let schema = match self.file {
            File::Study => Study::schema(registry),
            File::Network => Network::schema(),
        };
        terminal::print(format_args!("{schema:#}\n"))
    }
}
