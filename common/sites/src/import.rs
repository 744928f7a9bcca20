//! Makes a network of real sites.

use std::collections::HashSet;

use aerocell_input::{InputError, Result, counted};
use aerocell_radio::{BaseStation, Network, User};

use crate::airspace;
use crate::area::Area;
use crate::assumptions::{
    assume_powers_and_tilts, choose_uav_count, overruled_settings, with_heights,
};
use crate::candidates::CandidateSource;
use crate::crs::Crs;
use crate::list::{Condition, DecimalMark, ListKind, PointList, Reader, Source};
use crate::notes::Remarks;
use crate::planning::PlanningOptions;
use crate::population::draw_users;
use crate::region::Region;
use crate::relay::RelayAssignment;
use crate::sectors::{settle_sectors, station};
use crate::settings::ImportSettings;
use crate::users::generate_users;

/// The files and options of an import.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Import {
    /// The base stations.
    pub sites: Source,
    /// The users, or the population from which they are drawn; without them, they are generated around
    /// the sites.
    pub users: Option<Source>,
    /// Where UAVs may hover; without them, they are generated over the relayed users.
    pub candidates: Option<Source>,
    /// The part of the lists to keep.
    pub area: Option<Area>,
    /// What the rows of the sites must hold to be kept.
    pub conditions: Vec<Condition>,
    /// The EPSG code of lists that do not name their coordinate system.
    pub epsg: Option<u32>,
    /// The code page of files that are not in Unicode.
    pub encoding: Option<String>,
    /// The decimal mark, for lists whose numbers are ambiguous.
    pub decimal_mark: Option<DecimalMark>,
    /// Leaves out, with a note, the rows that cannot be read.
    pub skip_bad_rows: bool,
    /// The seed of generated users and candidates, and of the shadowing.
    pub seed: u64,
    /// `KEY=VALUE` settings.
    pub set: Vec<String>,
    /// The preset, the outage, the UAVs and the no-fly zones.
    pub planning: PlanningOptions,
}

/// A network, and how it came about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The checked network.
    pub network: Network,
    /// All that was skipped, merged, guessed or assumed, a line each.
    pub notes: Vec<String>,
    /// What looks like a mistake in the inputs.
    pub warnings: Vec<String>,
    /// The no-fly zones near the network, in its metres. Each has its outer ring, then its holes.
    pub no_fly_m: Vec<Vec<Vec<[f64; 2]>>>,
}

/// The lists of an import, in the network's metres.
struct Lists {
    sites: PointList,
    users: Option<PointList>,
    candidates: Option<PointList>,
    region: Region,
}

impl Imported {
    pub(crate) fn new(network: Network) -> Self {
        Self { network, notes: Vec::new(), warnings: Vec::new(), no_fly_m: Vec::new() }
    }
}

impl Import {
    /// An import of these sites, with everything else assumed.
    pub fn new(sites: Source) -> Self {
        Self {
            sites,
            users: None,
            candidates: None,
            area: None,
            conditions: Vec::new(),
            epsg: None,
            encoding: None,
            decimal_mark: None,
            skip_bad_rows: false,
            seed: 1,
            set: Vec::new(),
            planning: PlanningOptions::default(),
        }
    }

    /// Reads the lists and makes the network.
    ///
    /// # Errors
    /// If a list or a setting is refused:
    /// - A list cannot be parsed, its columns or units are ambiguous, or it has a bad row and
    ///   `skip_bad_rows` is off.
    /// - The area is invalid or leaves a list empty, a point is an outlier, or the lists differ
    ///   in units.
    /// - A setting is unknown, is out of range, or has no effect on this import.
    /// - A height is outside the channel model's range, there are more UAVs than users or listed
    ///   candidates, or the network is over its size limits.
    /// - A planning option is given without free association, or is refused.
    pub fn run(&self) -> Result<Imported> {
        let mut settings = ImportSettings::over(None, &self.set, &self.planning)?;
        let mut remarks = Remarks::default();
        let Lists { sites, users, candidates, region } =
            self.read_lists(&settings, &mut remarks)?;
        let Remarks { notes, warnings, mut closing_notes } = remarks;
        let mut made = Imported { notes, warnings, ..Imported::new(Network::default()) };
        made.network.seed = self.seed;
        made.network.origin = Some(region.frame.origin());
        if settings.model.radio.has_free_association() {
            self.build_with_airspace(&mut made, &sites, users, candidates, &mut settings)?;
        } else {
            self.build_with_relays(&mut made, &sites, users, candidates, &mut settings)?;
        }
        settings.refuse_unused()?;
        made.network.check()?;
        made.warnings.extend(overruled_settings(&made.network, &settings));
        made.notes.append(&mut settings.assumptions);
        made.notes.append(&mut closing_notes);
        made.notes.push(summary(&made.network, &region.frame.describe()));
        Ok(made)
    }

    fn read_lists(&self, settings: &ImportSettings, remarks: &mut Remarks) -> Result<Lists> {
        let mut reader = Reader {
            decimal_mark: self.decimal_mark,
            encoding: self.encoding.as_deref(),
            skip_bad_rows: self.skip_bad_rows,
            keeps_sectors: settings.has_sectors(),
            area: self.area,
            conditions: &self.conditions,
            flag_crs: self.epsg.map(Crs::from_flag).transpose()?,
            ..Reader::default()
        };
        let mut sites = reader.read(&self.sites, ListKind::Sites, remarks)?;
        let region =
            Region::new(&mut sites, self.area.is_some(), &settings.model, &mut remarks.notes)?;
        if reader.keeps_sectors {
            settle_sectors(&mut sites, &settings.model, &mut remarks.notes)?;
        }
        let mut read = |source: &Source, kind| {
            let mut list = reader.read(source, kind, remarks)?;
            region.take_in(&mut list, &mut remarks.notes).map(|()| list)
        };
        let users = self.users.as_ref().map(|each| read(each, ListKind::Users)).transpose()?;
        let candidates =
            self.candidates.as_ref().map(|each| read(each, ListKind::Candidates)).transpose()?;
        if let Some(crs) = reader.flag_crs.filter(|_| !reader.has_used_flag_crs) {
            let cause = format!(
                "has no effect here: {crs} is in {}, and each list is in other units or names \
                 its own system",
                crs.units()
            );
            return Err(InputError::new(cause, "leave it out").about("--epsg"));
        }
        Ok(Lists { sites, users, candidates, region })
    }

    /// For free association: the plan will choose every user's server and place the UAVs.
    fn build_with_airspace(
        &self,
        made: &mut Imported,
        sites: &PointList,
        users: Option<PointList>,
        candidates: Option<PointList>,
        settings: &mut ImportSettings,
    ) -> Result<()> {
        assume_powers_and_tilts(sites, settings);
        self.add_stations_and_users(&mut made.network, sites, users, settings)?;
        if let Some(list) = &candidates {
            made.network.airspace = airspace::from_list(list, settings, &mut made.notes)?;
        }
        self.planning.apply(made, Some(sites), settings)
    }

    /// For fixed association: each user gets its cell, and each UAV its users and candidates.
    fn build_with_relays(
        &self,
        Imported { network, notes, .. }: &mut Imported,
        sites: &PointList,
        users: Option<PointList>,
        candidates: Option<PointList>,
        settings: &mut ImportSettings,
    ) -> Result<()> {
        let candidate_source = CandidateSource::new(candidates, self.seed, settings)?;
        assume_powers_and_tilts(sites, settings);
        let listed_users = users.as_ref().filter(|users| !users.has_population());
        choose_uav_count(sites, listed_users, &candidate_source, settings)?;
        self.add_stations_and_users(network, sites, users, settings)?;
        let mut relays = RelayAssignment::associate_users(network)?;
        candidate_source.deploy(network, &mut relays, settings, notes)
    }

    fn add_stations_and_users(
        &self,
        network: &mut Network,
        sites: &PointList,
        users: Option<PointList>,
        settings: &mut ImportSettings,
    ) -> Result<()> {
        let users = match users {
            None => generate_users(sites, self.seed, settings)?,
            Some(places) if places.has_population() => {
                draw_users(&places, sites, self.seed, settings)?
            }
            Some(listed) => listed,
        };
        network.settings = settings.model.clone();
        for (site, position) in sites.points.iter().zip(with_heights(sites, settings)?) {
            let mut mast = BaseStation::new(position);
            mast.name = site.name.clone();
            match &site.antennas[..] {
                [] => network.base_stations.push(mast),
                antennas => {
                    network.base_stations.extend(antennas.iter().map(|it| station(&mast, it)))
                }
            }
        }
        for (point, position) in users.points.iter().zip(with_heights(&users, settings)?) {
            let mut user = User::new(User::STRONGEST_CELL, None, position);
            user.name = point.name.clone();
            network.users.push(user);
        }
        Ok(())
    }
}

/// The last note: what the network has, and where it is.
fn summary(network: &Network, origin: &str) -> String {
    let stations = &network.base_stations;
    let users = counted(network.users.len(), "user");
    let uavs = counted(network.uav_count(), "UAV");
    if network.settings.radio.has_free_association() {
        let masts: HashSet<_> = stations.iter().map(BaseStation::mast).collect();
        return format!(
            "made {} at {}, {users} and {uavs} around {origin}; the airspace has {}",
            counted(stations.len(), "cell"),
            counted(masts.len(), "site"),
            counted(network.airspace.len(), "point"),
        );
    }
    format!(
        "made {}, {users} and {uavs} around {origin}; each user joins its strongest site, and the \
         UAVs relay {}",
        counted(stations.len(), "base station"),
        network.users.iter().filter(|user| user.uav.is_some()).count(),
    )
}
