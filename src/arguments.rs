//! Arguments that several commands share.

use std::ffi::OsStr;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::path::Path;
use std::time::Duration;

use aerocell_input::{Assignment, Settings, Text, locate, refuse_unused};
use aerocell_proto::Access;
use aerocell_radio::{Model, Network};
use aerocell_runner::allowed_cpus;
use aerocell_solve::{Control, Problem, SolverSettings, SolverSpec, module_of};
use aerocell_study::TrialSettings;
use aerocell_worker::MemoryLimit;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::failure::Result;
use crate::terminal::Activity;

#[derive(clap::Args, Debug, Default)]
pub(crate) struct Overrides {
    /// Override a setting; VALUE is a TOML value or a bare word. Can be repeated
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub(crate) set: Vec<String>,
}

impl Overrides {
    /// The checked overrides. One for a setting outside the `used` groups is refused, since it would
    /// silently change nothing.
    pub(crate) fn for_groups(&self, used: &[&dyn Settings]) -> Result<Vec<Assignment>> {
        let assignments =
            Assignment::read_arguments(&self.set, &TrialSettings::default().catalogue())?;
        refuse_unused(&assignments, used)?;
        Ok(assignments)
    }
}

/// What one search may use of this machine.
#[derive(clap::Args, Debug)]
pub struct Resources {
    /// Threads; they change no result [default: the CPUs that this process may use]
    #[arg(long, value_name = "N", value_parser = count)]
    pub threads: Option<usize>,
    /// The memory that it may use, such as 8G [default: what this process may use]
    #[arg(long, value_name = "SIZE", value_parser = memory)]
    pub memory: Option<u64>,
}

impl Resources {
    /// Refuses a problem that cannot fit in memory.
    pub(crate) fn threads_that_fit(
        &self,
        solver: &SolverSpec,
        problem: &Problem,
    ) -> aerocell_input::Result<usize> {
        let network = problem.model.network();
        let bytes =
            solver.memory(&network.size(), &network.settings, &problem.settings).total_bytes();
        let limit = MemoryLimit::detect(self.memory);
        limit.check(bytes, &format!("the solver `{solver}`"))?;
        Ok(limit.budget(bytes, self.threads.unwrap_or_else(allowed_cpus)).threads)
    }

    /// The control for one search. It warns of `assignments` that the solver does not read.
    ///
    /// # Errors
    /// If the solver refuses the problem, or that cannot fit in memory.
    pub fn control_for(
        &self,
        solver: &SolverSpec,
        problem: &Problem,
        assignments: &[Assignment],
    ) -> aerocell_input::Result<Control> {
        let network = problem.model.network();
        solver
            .check(&network.size(), &network.settings, &problem.settings)
            .map_err(|error| locate(error, assignments))?;
        let threads = self.threads_that_fit(solver, problem)?;
        let keys = assignments.iter().map(|assignment| assignment.setting.key);
        for key in keys.filter(|key| !solver.depends_on(key)) {
            tracing::warn!("{key} has no effect on the plan of `{solver}`");
        }
        Ok(Control::default().with_threads(threads))
    }
}

/// Reads a network file with overrides. The caller gives its warnings, once nothing is refused.
pub(crate) fn read_problem(path: &Path, overrides: &[Assignment], seed: u64) -> Result<Problem> {
    let text = Text::read(path)?;
    let model =
        Activity::during("reading the network", || Model::new(Network::parse(&text, overrides)?))?;
    problem_of(model, overrides, seed)
}

/// The solvers' settings are the overrides over the model's defaults.
pub(crate) fn problem_of(model: Model, overrides: &[Assignment], seed: u64) -> Result<Problem> {
    let settings = SolverSettings::assigned(&model.network().settings, overrides);
    Ok(Problem::new(model, settings, seed)?)
}

/// Takes the name of a registered solver, or of a Python function.
#[derive(Clone)]
pub(crate) struct SolverParser(pub(crate) PossibleValuesParser);

impl TypedValueParser for SolverParser {
    type Value = String;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        written: &OsStr,
    ) -> std::result::Result<String, clap::Error> {
        match written.to_str().filter(|name| module_of(name).is_some()) {
            Some(name) => Ok(name.to_owned()),
            None => self.0.parse_ref(command, argument, written),
        }
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        self.0.possible_values()
    }
}

/// A number of threads or processes.
pub(crate) fn count(written: &str) -> std::result::Result<usize, String> {
    match written.parse() {
        Ok(count @ 1..=4096) => Ok(count),
        _ => Err("give a whole number from 1 to 4096".into()),
    }
}

pub(crate) fn seconds(written: &str) -> std::result::Result<Duration, String> {
    match written.trim_end_matches('s').parse() {
        Ok(seconds @ 0.1..=1e7) => Ok(Duration::from_secs_f64(seconds)),
        _ => Err("give a number of seconds from 0.1 to 10000000".into()),
    }
}

/// An amount of memory in bytes. As in Slurm, the units are powers of 1,024.
///
/// # Errors
/// If it has no unit, or is not positive.
pub fn memory(written: &str) -> std::result::Result<u64, String> {
    let (number, unit) = written.split_at(written.find(char::is_alphabetic).unwrap_or(0));
    let unit = unit.to_ascii_lowercase();
    let power = ["k", "m", "g", "t"].iter().position(|prefix| {
        unit.strip_prefix(prefix).is_some_and(|rest| ["", "b", "i", "ib"].contains(&rest))
    });
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => {
            Ok((number * (1024u64 << (10 * power)) as f64) as u64)
        }
        _ => Err("give a positive size with its unit, such as 512M or 4G".into()),
    }
}

/// An address to listen on.
#[derive(Clone, Debug)]
pub(crate) struct ListenAddress {
    address: SocketAddr,
    /// The host, as it was written.
    host: String,
}

impl ListenAddress {
    /// Warns if a host's name stands for loopback, as Debian's `/etc/hosts` has the machine's own do.
    pub(crate) fn checked(self, flag: &str) -> SocketAddr {
        let Self { address, host } = self;
        let is_meant = host.parse::<IpAddr>().is_ok() || host.to_lowercase().contains("localhost");
        if address.ip().is_loopback() && !is_meant {
            tracing::warn!(
                "{flag}: this machine knows `{host}` as {}, a loopback address, so no other machine \
                 can connect\n  help: use {flag} 0.0.0.0, or this machine's address on the network",
                address.ip()
            );
        }
        address
    }
}

/// `HOST:PORT`, a host alone for a free port, or a port alone for loopback.
pub(crate) fn listen_address(written: &str) -> std::result::Result<ListenAddress, String> {
    if let Ok(port) = written.trim_start_matches(':').parse::<u16>()
        && !written.starts_with("::")
    {
        let address = (Ipv4Addr::LOCALHOST, port).into();
        return Ok(ListenAddress { address, host: "localhost".into() });
    }
    let (host, port) = host_and_port(written)?;
    let found =
        (host.as_str(), port.unwrap_or(0)).to_socket_addrs().map_err(|error| error.to_string())?;
    let best = found.min_by_key(|address| (address.is_ipv6(), address.ip().is_loopback()));
    Ok(ListenAddress { address: best.ok_or_else(|| format!("{host} has no address"))?, host })
}

/// `HOST` or `HOST:PORT`.
pub(crate) fn host_and_port(written: &str) -> std::result::Result<(String, Option<u16>), String> {
    let parts = Access::split(written).map(|(host, port)| (host.to_owned(), port));
    parts.ok_or_else(|| "write HOST or HOST:PORT, such as node7:7447".into())
}
