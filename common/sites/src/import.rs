//! Makes a network of real sites.

use aerocell_input::{InputError, Result};
use aerocell_radio::{BaseStation, Key, Network, Position, Power, Scenario, User, limits};

use crate::candidates::Airspace;
use crate::list::{Kind, List, Reader, Spot};
use crate::recipe::Recipe;
use crate::relay::Service;
use crate::survey::Survey;
use crate::{Area, DecimalMark, Source, counted, distance, order_statistic, rounded};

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
    /// For lists whose numbers do not show it.
    pub decimal_mark: Option<DecimalMark>,
    /// Leaves out, with a note, the rows that cannot be read.
    pub skip_bad_rows: bool,
    /// Fixes all that is generated, and the shadowing.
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
    /// All that was passed over, merged, guessed or assumed, a line each.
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
    pub fn run(&self) -> Result<Imported> {
        let mut recipe = Recipe::new(&self.set)?;
        let mut notes = Vec::new();
        let Self { decimal_mark, skip_bad_rows, .. } = *self;
        let mut reader = Reader { decimal_mark, skip_bad_rows, expected: None };
        let mut sites = reader.read(&self.sites, Kind::Sites, &mut notes)?;
        let survey = Survey::new(&mut sites, self.area, &mut notes)?;
        reader.expected = Some(sites.units);
        let mut read = |source: &Source, kind| {
            let mut list = reader.read(source, kind, &mut notes)?;
            survey.add(&mut list, &mut notes).map(|()| list)
        };
        let users = self.users.as_ref().map(|each| read(each, Kind::Users)).transpose()?;
        let candidates = self.candidates.as_ref().map(|each| read(each, Kind::Candidates));
        let airspace = Airspace::new(candidates.transpose()?, self.seed, &mut recipe)?;

        scale_power(sites.spots.len(), &mut recipe);
        count_uavs(&sites, users.as_ref(), &airspace, &mut recipe)?;
        let users = users.map_or_else(|| generate_users(&sites, self.seed, &mut recipe), Ok)?;
        let mut network = Network::default();
        network.seed = self.seed;
        network.origin = Some(survey.frame.origin());
        network.settings = recipe.settings.clone();
        for (name, position) in on_the_ground(sites, &mut recipe)? {
            network.base_stations.push(BaseStation::new(position));
            network.base_stations.last_mut().expect("just added").name = name;
        }
        for (name, position) in on_the_ground(users, &mut recipe)? {
            network.users.push(User::new(0, None, position));
            network.users.last_mut().expect("just added").name = name;
        }
        let mut service = Service::survey(&mut network)?;
        airspace.deploy(&mut network, &mut service, &mut recipe, &mut notes)?;
        recipe.refuse_idle()?;
        network.check()?;

        notes.append(&mut recipe.assumed);
        notes.push(format!(
            "made {}, {} and {} around {}; each user joins its strongest site, and the UAVs relay {}",
            counted(network.base_stations.len(), "base station"),
            counted(network.users.len(), "user"),
            counted(network.uavs.len(), "UAV"),
            survey.frame.describe(),
            network.users.iter().filter(|user| user.uav.is_some()).count(),
        ));
        Ok(Imported { network, notes })
    }
}

/// Each site gets what a cell of the default scenario has.
fn scale_power(sites: usize, recipe: &mut Recipe) {
    let each_w = Power::default().total_w / Scenario::default().cells as f64;
    let total_w = rounded(each_w * sites as f64, 1e3);
    if !recipe.is_set("power.total_w") {
        recipe.settings.power.total_w = total_w;
    }
    recipe.apply("power.total_w", format!("a power budget of {total_w} W, {each_w:.3} W a site"));
}

/// Unless told otherwise: at most one UAV for each site, and half the users stay direct.
fn count_uavs(
    sites: &List,
    users: Option<&List>,
    airspace: &Airspace,
    recipe: &mut Recipe,
) -> Result<()> {
    let group = recipe.scenario.users_per_uav;
    if let Some(named) = airspace.named_uavs() {
        recipe.scenario.uavs = named;
    } else {
        if !recipe.is_set("scenario.uavs") {
            let needed =
                users.map_or(usize::MAX, |list| list.spots.len().div_ceil(2 * group.max(1)));
            let most = needed.min(sites.spots.len()).min(airspace.most_uavs());
            recipe.scenario.uavs = recipe.scenario.uavs.min(most);
        }
        let uavs = counted(recipe.scenario.uavs, "UAV");
        recipe.apply("scenario.uavs", format!("{uavs}, placed where the signal is weakest"));
    }
    if recipe.scenario.uavs > 0 {
        if group == 0 {
            let error = InputError::new("UAVs would relay nobody", "for none, set scenario.uavs=0");
            return Err(recipe.blame("scenario.users_per_uav", error));
        }
        recipe.apply("scenario.users_per_uav", format!("up to {group} relayed users a UAV"));
    }
    Ok(())
}

/// As many as a scenario of this size has, dealt out to the sites in turn.
fn generate_users(sites: &List, seed: u64, recipe: &mut Recipe) -> Result<List> {
    let Scenario { direct_users, uavs, users_per_uav, .. } = recipe.scenario;
    let count = sites.spots.len() * direct_users + uavs * users_per_uav;
    let some = match count {
        0 => Err(InputError::new("the network would have no users", "give it at least one")),
        _ => limits::check("users", count, limits::USERS),
    };
    some.map_err(|error| recipe.blame("scenario.direct_users", error))?;
    let assumption = format!("{direct_users} generated users a site, besides the UAVs' share");
    recipe.apply("scenario.direct_users", assumption);

    let mut radius_m = recipe.scenario.radius_m;
    if !recipe.is_set("scenario.radius_m") && sites.spots.len() > 1 {
        let gap_m = |site: &Spot| {
            let gaps_m = sites.spots.iter().map(|other| distance(&site.at, &other.at));
            gaps_m.filter(|&gap_m| gap_m > 0.0).fold(f64::MAX, f64::min)
        };
        // Discs that about touch, as a scenario's do.
        radius_m =
            radius_m.max((order_statistic(sites.spots.iter().map(gap_m), 0.5) / 2.0).round());
    }
    recipe.apply("scenario.radius_m", format!("users within {radius_m} m of a site"));

    let mut stream = Key::new(seed).named("users").stream();
    let spots = sites.spots.iter().cycle().take(count).map(|site| {
        let offset = stream.in_disc(radius_m);
        let at = [0, 1].map(|axis| rounded(site.at[axis] + offset[axis], 1e3));
        Spot { place: site.place.clone(), name: None, at, height_m: None, uav: None }
    });
    Ok(List {
        kind: Kind::Users,
        place: sites.place.clone(),
        units: sites.units,
        spots: spots.collect(),
    })
}

/// The names and positions of sites or users, with the assumed height where they have none.
fn on_the_ground(list: List, recipe: &mut Recipe) -> Result<Vec<(Option<String>, Position)>> {
    let (key, assumed_m) = match list.kind {
        Kind::Sites => ("scenario.bs_height_m", recipe.scenario.bs_height_m),
        _ => ("scenario.user_height_m", recipe.scenario.user_height_m),
    };
    let ground = recipe.settings.channel.ground;
    let check = |height_m: f64| match list.kind {
        _ if !(0.0..=limits::GROUND_HEIGHT_M).contains(&height_m) => Err(InputError::new(
            format!("a height of {height_m} m is not from 0 to {} m", limits::GROUND_HEIGHT_M),
            format!("give the height above ground, or add {} height=none", list.kind.flag()),
        )),
        Kind::Users => ground.check_user_height(height_m),
        _ => Ok(()),
    };
    let grounded = list.spots.iter().filter(|spot| spot.height_m == Some(0.0)).count();
    if grounded > 0 && list.kind == Kind::Sites {
        let sites = counted(grounded, "site");
        recipe
            .assumed
            .push(format!("kept a height of 0 m for {sites}; leave an unknown one empty"));
    }
    let missing = list.spots.iter().filter(|spot| spot.height_m.is_none()).count();
    if missing > 0 {
        check(assumed_m).map_err(|error| recipe.blame(key, error))?;
        recipe.apply(
            key,
            format!("a height of {assumed_m} m for {}", counted(missing, list.kind.noun())),
        );
    }
    let place = |Spot { place, name, at: [x, y], height_m, .. }| {
        let height_m = height_m.map_or(assumed_m, |height_m| rounded(height_m, 1e3));
        check(height_m).map_err(|error| error.at(&place)).map(|()| (name, [x, y, height_m]))
    };
    list.spots.into_iter().map(place).collect()
}
