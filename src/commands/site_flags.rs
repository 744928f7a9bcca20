//! The flags that `import` and `plan` share.

use std::path::{Path, PathBuf};

use aerocell_input::Text;
use aerocell_radio::Preset;
use aerocell_sites::{
    Area, Columns, Condition, DecimalMark, Import, ListFile, PlanningOptions, Source,
};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::failure::Result;

/// The lists beside the sites, and how all of them are read.
#[derive(clap::Args, Debug)]
#[group(id = "lists")]
pub(super) struct ListFlags {
    /// The users, or places with a population to draw them from [default: generated around the sites]
    #[arg(long, value_name = "FILE")]
    users: Option<PathBuf>,
    /// Where UAVs may hover [default: generated over the users]
    #[arg(long, value_name = "FILE")]
    candidates: Option<PathBuf>,
    /// Keep only LAT,LON,RADIUS_M or SOUTH,WEST,NORTH,EAST (in metres: X,Y,RADIUS_M or X0,Y0,X1,Y1)
    #[arg(long, allow_hyphen_values = true)]
    area: Option<Area>,
    /// Keep only the sites with this value, such as operator=Redtel. Can be repeated
    ///
    /// A site must have one of the values given for each column. Case and spaces do not count.
    #[arg(long = "where", value_name = "COLUMN=VALUE")]
    conditions: Vec<Condition>,
    /// The sheet, layer or file in an archive that holds the sites, by name or by number from 1
    /// [default: the one with positions]
    #[arg(long, visible_alias = "layer", value_name = "NAME")]
    sheet: Option<String>,
    /// The same for the users
    #[arg(long, value_name = "NAME", requires = "users")]
    user_sheet: Option<String>,
    /// The same for the candidates
    #[arg(long, value_name = "NAME", requires = "candidates")]
    candidate_sheet: Option<String>,
    /// The columns of the sites, by header or by number from 1, such as lat=2,lon=3,name=Mast
    ///
    /// The roles are lat and lon, x and y (metres), lat-lon or lon-lat (both in one column), name
    /// and height. Under a planning preset there are also azimuth, tilt, mechanical-tilt, and
    /// power-w or power-dbm. The column `none` turns off a guess, and lat=2+3+4+5 joins
    /// degrees, minutes, seconds and letter.
    #[arg(long, value_name = "ROLE=COLUMN,...")]
    columns: Option<Columns>,
    /// The same for the users, which may also have the role population
    #[arg(long, value_name = "ROLE=COLUMN,...", requires = "users")]
    user_columns: Option<Columns>,
    /// The same for the candidates, which may also have the role uav
    #[arg(long, value_name = "ROLE=COLUMN,...", requires = "candidates")]
    candidate_columns: Option<Columns>,
    /// The decimal mark of lengths such as 1,250, where no other number shows it
    #[arg(long, value_name = "point|comma")]
    decimal: Option<DecimalMark>,
    /// The code page of files that are not in Unicode, such as windows-1251 [default: guessed]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Leave out shapes, rows at 0, 0 and rows that cannot be read, and say which, instead of stopping
    #[arg(long)]
    skip_bad_rows: bool,
}

#[derive(clap::Args, Debug)]
pub(super) struct PlanningFlags {
    /// Whose defaults the settings have [default: paper for import, urban for plan]
    ///
    /// `urban` and `rural` are for real sites: they keep sectors, and let the plan choose who serves
    /// each user. --off, --no-fly and --uavs need one of these two.
    #[arg(long, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(Preset::NAMES).try_map(|name| name.parse::<Preset>()))]
    preset: Option<Preset>,
    /// Sites out of service: names between commas, or an area as --area takes it. Can be repeated
    #[arg(long, value_name = "NAMES_OR_AREA", allow_hyphen_values = true)]
    off: Vec<String>,
    /// Polygons in which no UAV may hover, in the sites' coordinates
    #[arg(long, value_name = "GEOJSON")]
    no_fly: Option<PathBuf>,
    /// The most UAVs that may fly [default: a network's own, or else 4]
    #[arg(long, value_name = "N")]
    uavs: Option<usize>,
}

impl ListFlags {
    /// `epsg` is the code of lists that name no coordinate system.
    pub(super) fn import(&self, sites: &Path, epsg: Option<u32>) -> Import {
        let source = |path: &Path, columns: &Option<Columns>, sheet: &Option<String>| {
            let mut source = Source::new(ListFile::Path(path.to_owned()));
            source.columns = columns.clone().unwrap_or_default();
            source.sheet = sheet.clone();
            source
        };
        let mut import = Import::new(source(sites, &self.columns, &self.sheet));
        import.users =
            self.users.as_ref().map(|it| source(it, &self.user_columns, &self.user_sheet));
        import.candidates = self
            .candidates
            .as_ref()
            .map(|it| source(it, &self.candidate_columns, &self.candidate_sheet));
        import.area = self.area;
        import.conditions = self.conditions.clone();
        import.epsg = epsg;
        import.encoding = self.encoding.clone();
        import.decimal_mark = self.decimal;
        import.skip_bad_rows = self.skip_bad_rows;
        import
    }

    pub(super) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.users.iter().chain(&self.candidates)
    }
}

impl PlanningFlags {
    /// Reads the file of no-fly zones.
    pub(super) fn options(&self) -> Result<PlanningOptions> {
        Ok(PlanningOptions {
            preset: self.preset,
            off: self.off.clone(),
            no_fly: self.no_fly.as_deref().map(Text::read).transpose()?,
            uavs: self.uavs,
            ..PlanningOptions::default()
        })
    }

    pub(super) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.no_fly.iter()
    }
}

/// `2056` or `EPSG:2056`.
pub(super) fn epsg_code(written: &str) -> std::result::Result<u32, &'static str> {
    let code = written.to_lowercase().trim_start_matches("epsg:").parse();
    code.map_err(|_| "write the code of a coordinate system, such as 32631")
}
