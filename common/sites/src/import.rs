//! Makes a network of real sites.

use aerocell_input::{InputError, Result, counted};
use aerocell_radio::{BaseStation, Key, Network, Position, Power, Scenario, User, limits};

use crate::area::Area;
use crate::candidates::CandidateSource;
use crate::list::{DecimalMark, ListKind, Point, PointList, Reader, Source};
use crate::math::{distance, quantile, rounded};
use crate::region::Region;
use crate::relay::RelayAssignment;
use crate::settings::ImportSettings;

/// The files and options of an import.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Import {
    /// The base stations.
    pub sites: Source,
    /// The users; without them, they are generated around the sites.
    pub users: Option<Source>,
    /// Where UAVs may hover; without them, they are generated over the relayed users.
    pub candidates: Option<Source>,
    /// The part of the lists to keep.
    pub area: Option<Area>,
    /// The decimal mark, for lists whose numbers are ambiguous.
    pub decimal_mark: Option<DecimalMark>,
    /// Leaves out, with a note, the rows that cannot be read.
    pub skip_bad_rows: bool,
    /// The seed of generated users and candidates, and of the shadowing.
    pub seed: u64,
    /// `KEY=VALUE` settings.
    pub set: Vec<String>,
}

/// A network, and how it came about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The checked network.
    pub network: Network,
    /// All that was skipped, merged, guessed or assumed, a line each.
    pub notes: Vec<String>,
}

impl Import {
    /// An import of these sites, with everything else assumed.
    pub fn new(sites: Source) -> Self {
        Self {
            sites,
            users: None,
            candidates: None,
            area: None,
            decimal_mark: None,
            skip_bad_rows: false,
            seed: 1,
            set: Vec::new(),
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
    pub fn run(&self) -> Result<Imported> {
        let mut settings = ImportSettings::new(&self.set)?;
        let mut notes = Vec::new();
        let Self { decimal_mark, skip_bad_rows, .. } = *self;
        let mut reader = Reader { decimal_mark, skip_bad_rows, site_units: None };
        let mut sites = reader.read(&self.sites, ListKind::Sites, &mut notes)?;
        let region = Region::new(&mut sites, self.area, &mut notes)?;
        reader.site_units = Some(sites.units);
        let mut read = |source: &Source, kind| {
            let mut list = reader.read(source, kind, &mut notes)?;
            region.crop_and_project(&mut list, &mut notes).map(|()| list)
        };
        let users = self.users.as_ref().map(|each| read(each, ListKind::Users)).transpose()?;
        let candidates =
            self.candidates.as_ref().map(|each| read(each, ListKind::Candidates)).transpose()?;
        let candidate_source = CandidateSource::new(candidates, self.seed, &mut settings)?;

        scale_power_budget(sites.points.len(), &mut settings);
        choose_uav_count(&sites, users.as_ref(), &candidate_source, &mut settings)?;
        let users = match users {
            Some(users) => users,
            None => generate_users(&sites, self.seed, &mut settings)?,
        };
        let mut network = Network::default();
        network.seed = self.seed;
        network.origin = Some(region.frame.origin());
        network.settings = settings.model.clone();
        for (name, position) in with_heights(sites, &mut settings)? {
            let mut station = BaseStation::new(position);
            station.name = name;
            network.base_stations.push(station);
        }
        for (name, position) in with_heights(users, &mut settings)? {
            // The cell and the relay are chosen below.
            let mut user = User::new(0, None, position);
            user.name = name;
            network.users.push(user);
        }
        let mut relays = RelayAssignment::associate_users(&mut network)?;
        // This adds the UAVs, with their candidate positions and the users that they relay.
        candidate_source.deploy(&mut network, &mut relays, &mut settings, &mut notes)?;
        settings.refuse_unused()?;
        network.check()?;

        notes.append(&mut settings.assumptions);
        notes.push(format!(
            "made {}, {} and {} around {}; each user joins its strongest site, and the UAVs relay {}",
            counted(network.base_stations.len(), "base station"),
            counted(network.users.len(), "user"),
            counted(network.uavs.len(), "UAV"),
            region.frame.describe(),
            network.users.iter().filter(|user| user.uav.is_some()).count(),
        ));
        Ok(Imported { network, notes })
    }
}

/// Unless the user has set the power budget, gives each site as much as a default cell has.
fn scale_power_budget(sites: usize, settings: &mut ImportSettings) {
    let per_site_w = Power::default().total_w / Scenario::default().cells as f64;
    let total_w = rounded(per_site_w * sites as f64, 3);
    if !settings.is_set("power.total_w") {
        settings.model.power.total_w = total_w;
    }
    let assumption = format!("a power budget of {total_w} W, {per_site_w:.3} W a site");
    // The assumption is reported to the user, unless they have set the key.
    settings.mark_used("power.total_w", assumption);
}

/// Takes the number of UAVs from the candidate file's names, or from `--set`. Failing those, lowers
/// the default to at most one UAV a site, and to as many as it takes to relay half the users.
fn choose_uav_count(
    sites: &PointList,
    users: Option<&PointList>,
    candidate_source: &CandidateSource,
    settings: &mut ImportSettings,
) -> Result<()> {
    let users_per_uav = settings.scenario.users_per_uav;
    if let Some(named) = candidate_source.named_uavs() {
        settings.scenario.uavs = named;
    } else {
        if !settings.is_set("scenario.uavs") {
            let needed = users
                .map_or(usize::MAX, |list| list.points.len().div_ceil(2 * users_per_uav.max(1)));
            let max_uavs = needed.min(sites.points.len()).min(candidate_source.max_uavs());
            settings.scenario.uavs = settings.scenario.uavs.min(max_uavs);
        }
        let uavs = counted(settings.scenario.uavs, "UAV");
        settings.mark_used("scenario.uavs", format!("{uavs}, placed where the signal is weakest"));
    }
    if settings.scenario.uavs > 0 {
        if users_per_uav == 0 {
            let error = InputError::new("UAVs would relay nobody", "for none, set scenario.uavs=0");
            return Err(settings.error_about("scenario.users_per_uav", error));
        }
        let assumption = format!("up to {users_per_uav} relayed users a UAV");
        settings.mark_used("scenario.users_per_uav", assumption);
    }
    Ok(())
}

/// Generates as many users as a scenario of this size has, in a disc around each site in turn.
fn generate_users(
    sites: &PointList,
    seed: u64,
    settings: &mut ImportSettings,
) -> Result<PointList> {
    let Scenario { direct_users, uavs, users_per_uav, .. } = settings.scenario;
    let count = sites.points.len() * direct_users + uavs * users_per_uav;
    let checked = match count {
        0 => Err(InputError::new("the network would have no users", "give it at least one")),
        _ => limits::check("users", count, limits::USERS),
    };
    checked.map_err(|error| settings.error_about("scenario.direct_users", error))?;
    let assumption = format!("{direct_users} generated users a site, besides the UAVs' share");
    settings.mark_used("scenario.direct_users", assumption);

    let mut radius_m = settings.scenario.radius_m;
    if !settings.is_set("scenario.radius_m") && sites.points.len() > 1 {
        let nearest_site_m = |site: &Point| {
            let distances_m =
                sites.points.iter().map(|other| distance(&site.position, &other.position));
            distances_m.filter(|&distance_m| distance_m > 0.0).fold(f64::MAX, f64::min)
        };
        // Half the median distance between neighbours makes the discs about touch, as in a
        // scenario. Closer sites keep the default radius, and their discs overlap.
        let spacing_m = quantile(sites.points.iter().map(nearest_site_m), 0.5);
        radius_m = radius_m.max((spacing_m / 2.0).round());
    }
    settings.mark_used("scenario.radius_m", format!("users within {radius_m} m of a site"));

    let mut stream = Key::new(seed).named("users").stream();
    let points = sites.points.iter().cycle().take(count).map(|site| {
        let offset = stream.in_disc(radius_m);
        let position = [0, 1].map(|axis| rounded(site.position[axis] + offset[axis], 3));
        Point { place: site.place.clone(), name: None, position, height_m: None, uav: None }
    });
    Ok(PointList {
        kind: ListKind::Users,
        place: sites.place.clone(),
        units: sites.units,
        points: points.collect(),
    })
}

/// The names and positions of sites or users, with the assumed height where they have none.
fn with_heights(
    list: PointList,
    settings: &mut ImportSettings,
) -> Result<Vec<(Option<String>, Position)>> {
    let (key, assumed_m) = match list.kind {
        ListKind::Sites => ("scenario.bs_height_m", settings.scenario.bs_height_m),
        _ => ("scenario.user_height_m", settings.scenario.user_height_m),
    };
    let ground = settings.model.channel.ground;
    let check = |height_m: f64| match list.kind {
        _ if !(0.0..=limits::GROUND_HEIGHT_M).contains(&height_m) => Err(InputError::new(
            format!("a height of {height_m} m is not from 0 to {} m", limits::GROUND_HEIGHT_M),
            format!("give the height above ground, or add {} height=none", list.kind.flag()),
        )),
        ListKind::Users => ground.check_user_height(height_m),
        _ => Ok(()),
    };
    let zero_heights = list.points.iter().filter(|point| point.height_m == Some(0.0)).count();
    if zero_heights > 0 && list.kind == ListKind::Sites {
        let sites = counted(zero_heights, "site");
        settings
            .assumptions
            .push(format!("kept a height of 0 m for {sites}; leave an unknown one empty"));
    }
    let missing = list.points.iter().filter(|point| point.height_m.is_none()).count();
    if missing > 0 {
        check(assumed_m).map_err(|error| settings.error_about(key, error))?;
        let points = counted(missing, list.kind.noun());
        settings.mark_used(key, format!("a height of {assumed_m} m for {points}"));
    }
    let mut named_positions = Vec::new();
    for Point { place, name, position: [x, y], height_m, .. } in list.points {
        let height_m = height_m.map_or(assumed_m, |height_m| rounded(height_m, 3));
        check(height_m).map_err(|error| error.at(&place))?;
        named_positions.push((name, [x, y, height_m]));
    }
    Ok(named_positions)
}
