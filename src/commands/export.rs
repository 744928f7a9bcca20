use aerocell_sites::{MapFormat, MapOptions, PlanMap};

use super::evaluate::PlanArgs;
use super::site_flags::epsg_code;
use crate::failure::Result;
use crate::terminal;

/// Print a plan as GeoJSON, CSV or KML, at the place that its sites were imported from
///
/// There is a point for each base station, flying UAV and user, with its name, sub-band, height, powers
/// and rate.
#[derive(clap::Args, Debug)]
#[command(
    after_help = "Example:\n  aerocell export network.json plan.json --format geojson > plan.geojson"
)]
pub(crate) struct Args {
    #[command(flatten)]
    plan: PlanArgs,
    /// The format
    #[arg(long, value_enum, ignore_case = true, default_value_t = Format::Geojson)]
    format: Format,
    /// The EPSG code of a grid, such as 32631: the one that a network in metres is in, or the one to
    /// write a network in degrees in
    #[arg(long, value_name = "CODE", value_parser = epsg_code)]
    epsg: Option<u32>,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq)]
enum Format {
    Geojson,
    Csv,
    Kml,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let input = self.plan.read()?;
        let model = &input.problem.model;
        let format = match self.format {
            Format::Geojson => MapFormat::GeoJson,
            Format::Csv => MapFormat::Csv,
            Format::Kml => MapFormat::Kml,
        };
        let options = MapOptions::new(model.network(), format, self.epsg)?;
        terminal::warn(Vec::from_iter(options.warning()));
        let (plan, evaluation) = input.evaluated()?;
        let map = PlanMap::of_evaluated(model, &plan, &evaluation, options)?;
        terminal::print(map.write())
    }
}
