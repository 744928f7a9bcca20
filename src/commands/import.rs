use std::path::PathBuf;

use super::site_flags::{ListFlags, PlanningFlags, epsg_code};
use crate::arguments::Overrides;
use crate::failure::Result;
use crate::terminal::{self, Activity};

/// Print a network made from real sites
///
/// A list is CSV, xlsx, ods, GeoJSON, other JSON, KML, KMZ, a shapefile or a GeoPackage, and may be
/// inside a zip or gz file. Positions are latitudes and longitudes, or metres. Users join their
/// strongest site, and UAVs go where the signal is weakest. With --preset urban or rural, sites
/// keep their sectors, and `solve` chooses both. Standard error says what was assumed, and which
/// --set changes it.
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:
  aerocell import --sites sites.csv --users users.csv --set scenario.uavs=4 > network.json
  aerocell import --sites sectors.csv --preset urban --off Station --uavs 8 > network.json
  aerocell import --sites country.zip --where operator=Redtel --area 48.853,2.349,1500 > network.json")]
pub(crate) struct Args {
    /// The base stations; - for standard input
    #[arg(long, value_name = "FILE")]
    sites: PathBuf,
    #[command(flatten)]
    lists: ListFlags,
    #[command(flatten)]
    planning: PlanningFlags,
    /// The EPSG code of lists that do not name their grid, such as 32631; they become degrees
    #[arg(long, value_name = "CODE", value_parser = epsg_code)]
    epsg: Option<u32>,
    /// The seed of generated users and candidates, and of the shadowing
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u64).range(..=i64::MAX as u64))]
    seed: u64,
    #[command(flatten)]
    overrides: Overrides,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let mut import = self.lists.import(&self.sites, self.epsg);
        import.planning = self.planning.options()?;
        import.seed = self.seed;
        import.set = self.overrides.set;

        let made = Activity::during("making the network", || import.run())?;
        made.notes.iter().for_each(|note| tracing::info!("{note}"));
        terminal::warn([made.warnings, made.network.warnings()].concat());
        terminal::print(made.network.to_json())
    }
}
