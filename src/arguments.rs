//! Arguments that several commands share.

use std::net::{IpAddr, Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::path::Path;
use std::time::Duration;

use aerocell_input::{Assignment, Settings, Text};
use aerocell_proto::Access;
use aerocell_radio::{Model, Network};
use aerocell_study::TrialSettings;

use crate::failure::Result;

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
        let catalogue: Vec<_> = used.iter().flat_map(|group| group.catalogue()).collect();
        match assignments.iter().find(|each| catalogue.iter().all(|s| s.key != each.setting.key)) {
            Some(unused) => {
                let error =
                    aerocell_input::InputError::new("has no effect on this command", "remove it");
                Err(error.about(unused.setting.key).at(&unused.place).into())
            }
            None => Ok(assignments),
        }
    }
}

/// Reads a network file with overrides, and passes on its warning.
pub(crate) fn read_model(path: &Path, overrides: &[Assignment]) -> Result<Model> {
    let network = Network::parse(&Text::read(path)?, overrides)?;
    crate::terminal::warn(network.warnings());
    Ok(Model::new(network)?)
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

/// `HOST:PORT`, a host alone for a free port, or a port alone for loopback.
pub(crate) fn listen_address(written: &str) -> std::result::Result<SocketAddr, String> {
    if let Ok(port) = written.trim_start_matches(':').parse::<u16>()
        && !written.starts_with("::")
    {
        return Ok((IpAddr::from(Ipv4Addr::LOCALHOST), port).into());
    }
    let (host, port) = host_and_port(written)?;
    let found =
        (host.as_str(), port.unwrap_or(0)).to_socket_addrs().map_err(|error| error.to_string())?;
    found.min_by_key(SocketAddr::is_ipv6).ok_or_else(|| format!("{host} has no address"))
}

/// `HOST` or `HOST:PORT`.
pub(crate) fn host_and_port(written: &str) -> std::result::Result<(String, Option<u16>), String> {
    let parts = Access::split(written).map(|(host, port)| (host.to_owned(), port));
    parts.ok_or_else(|| "write HOST or HOST:PORT, such as node7:7447".into())
}
