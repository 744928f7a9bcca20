//! The command line: a file for each command.

mod access;
mod completions;
mod coordinator;
mod evaluate;
mod export;
mod extract;
mod generate;
mod import;
mod init;
mod man;
mod merge;
mod plan;
mod plan_folder;
mod plan_summary;
mod report;
mod reproduce;
pub(crate) mod run;
mod schema;
mod site_flags;
mod solve;
mod status;
mod worker;

use aerocell_runner::Program;
use aerocell_solve::Registry;
use clap::builder::PossibleValuesParser;
use clap::{CommandFactory, FromArgMatches};
use tracing::Level;

use crate::arguments::SolverParser;
use crate::failure::Result;

/// Plans UAV-assisted multi-cell networks: sub-bands, drone positions and powers
#[derive(clap::Parser, Debug)]
#[command(name = "aerocell", version, max_term_width = 100)]
#[command(after_help = "Examples:
  aerocell run --workers 2
  aerocell plan --sites sites.csv --off Station --out plan

Exit status: 0 done, 2 bad input or refused, 1 any other failure, 128 + the signal if interrupted.")]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Print only results, warnings and errors
    #[arg(short, long, global = true, display_order = 100, conflicts_with = "verbose")]
    quiet: bool,
    /// Also print each worker that joins or leaves
    #[arg(short, long, global = true, display_order = 100)]
    verbose: bool,
}

#[derive(clap::Subcommand, Debug)]
pub(crate) enum Command {
    Run(run::Args),
    Reproduce(reproduce::Args),
    Init(init::Args),
    Status(status::Args),
    Report(report::Args),
    Extract(extract::Args),
    Plan(plan::Args),
    Generate(generate::Args),
    Import(import::Args),
    Solve(solve::Args),
    Evaluate(evaluate::Args),
    Export(export::Args),
    Coordinator(coordinator::Args),
    Worker(worker::Args),
    Access(access::Args),
    Merge(merge::Args),
    Schema(schema::Args),
    Completions(completions::Args),
    Man(man::Args),
}

impl Cli {
    /// Reads the process's arguments. It prints the help, or an error, and exits if they ask for that.
    pub(crate) fn parse_for(registry: &Registry) -> Self {
        let matches = Self::command_for(registry).get_matches_from(Program::arguments());
        Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
    }

    /// The command's definition, in which `solve --solver` offers the solvers of `registry`.
    fn command_for(registry: &Registry) -> clap::Command {
        let names: Vec<_> = registry.names().into_iter().map(str::to_owned).collect();
        let offer_names = |argument: clap::Arg| match argument.get_id().as_str() {
            "solver" => argument.value_parser(SolverParser(PossibleValuesParser::new(&names))),
            _ => argument,
        };
        Self::command().mut_subcommands(|command| match command.get_name() {
            "solve" => command.mut_args(offer_names),
            _ => command,
        })
    }

    pub(crate) fn log_level(&self) -> Level {
        match (self.quiet, self.verbose) {
            (true, _) => Level::WARN,
            (_, true) => Level::DEBUG,
            _ => Level::INFO,
        }
    }
}

impl Command {
    pub(crate) fn run(self, registry: &Registry) -> Result {
        match self {
            Self::Run(args) => args.run(registry),
            Self::Reproduce(args) => args.run(),
            Self::Init(args) => args.run(registry),
            Self::Status(args) => args.run(),
            Self::Report(args) => args.run(),
            Self::Extract(args) => args.run(registry),
            Self::Plan(args) => args.run(),
            Self::Generate(args) => args.run(),
            Self::Import(args) => args.run(),
            Self::Solve(args) => args.run(registry),
            Self::Evaluate(args) => args.run(),
            Self::Export(args) => args.run(),
            Self::Coordinator(args) => args.run(registry),
            Self::Worker(args) => args.run(registry),
            Self::Access(args) => args.run(),
            Self::Merge(args) => args.run(),
            Self::Schema(args) => args.run(registry),
            Self::Completions(args) => args.run(registry),
            Self::Man(args) => args.run(registry),
        }
    }
}
