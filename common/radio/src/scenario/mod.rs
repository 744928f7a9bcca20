//! Random networks: sites on a hexagonal lattice, with users around them.

mod airspace;
mod bound;
mod check;
mod lattice;
mod layout;

use aerocell_input::{Bounds, Result, Rule, Section, Settings, section};

use self::airspace::Airspace;
pub use self::bound::RateBounds;
use self::layout::Layout;
use crate::network::limits;
use crate::{Key, ModelSettings, Network};

const LENGTH: Rule = Rule::Number(Bounds::new(1.0, 1e5));
const DISTANCE: Rule = Rule::Number(Bounds::new(0.0, 1e5));
const GROUND_HEIGHT: Rule = Rule::Number(Bounds::new(0.0, limits::GROUND_HEIGHT_M));

section! {
    /// The recipe for a random network.
    pub struct Scenario in "scenario." {
        /// The number of cells, K. With sectors it is the number of sites.
        cells: usize = 6, Rule::Count(1, limits::CELLS as i64);
        /// The number of UAVs, V. UAV v belongs to cell v mod K.
        uavs: usize = 10, Rule::Count(0, limits::UAVS as i64);
        /// The candidate positions of each UAV.
        candidates: usize = 20, Rule::Count(1, limits::CANDIDATES_PER_UAV as i64);
        /// The users of each cell that no UAV relays; with sectors, of each site.
        direct_users: usize = 5, Rule::Count(0, limits::USERS as i64);
        /// The users that each UAV relays.
        users_per_uav: usize = 5, Rule::Count(0, limits::USERS as i64);
        /// The radius of a cell, in metres: half the distance between two sites.
        radius_m: f64 = 30.0, LENGTH;
        /// The lowest and highest candidate position, in metres.
        uav_height_m: [f64; 2] = [100.0, 300.0], Rule::Interval(Bounds::new(0.0, 2e4));
        /// The height of a base station's antenna, in metres.
        bs_height_m: f64 = 25.0, GROUND_HEIGHT;
        /// The height of a user, in metres.
        user_height_m: f64 = 1.5, GROUND_HEIGHT;
        /// The sectors of each site, each a cell of its own; 1 is an isotropic station.
        sectors: usize = 1, Rule::Count(1, 12), since 2;
        /// How many sites are off, from the centre outwards. Their users stay.
        sites_off: usize = 0, Rule::Count(0, limits::CELLS as i64), since 2;
        /// The users of a crowd, who come on top of the others.
        crowd_users: usize = 0, Rule::Count(0, limits::USERS as i64), since 2;
        /// The radius of the crowd, in metres.
        crowd_radius_m: f64 = 50.0, LENGTH, since 2;
        /// How far north of the central site the crowd's centre is, in metres. If it is not set, the
        /// crowd stands at the corner where three sites' cells meet.
        crowd_distance_m: Option<f64> = None, Rule::OrNone(&DISTANCE), since 2;
        /// The distance between neighbouring points of the airspace, in metres. If it is not set, it
        /// follows from the size of the cells and of the network.
        airspace_spacing_m: Option<f64> = None, Rule::OrNone(&LENGTH), since 2;
    }
}

impl Scenario {
    /// A random network with the default radio, power and channel settings.
    ///
    /// # Errors
    /// If the scenario does not pass [`Self::check`].
    pub fn generate(&self, seed: u64) -> Result<Network> {
        self.generate_with(&ModelSettings::default(), seed)
    }

    /// A random network. Its geometry depends on this scenario and the seed. Of the settings, only
    /// end-to-end rates move anything: they make the cells hexagons, as sectors do. `uav.count` adds
    /// an airspace.
    ///
    /// # Errors
    /// If the scenario and the settings do not pass [`Self::check`].
    pub fn generate_with(&self, settings: &ModelSettings, seed: u64) -> Result<Network> {
        self.check(settings)?;
        let layout = Layout::new(self, settings, seed);
        let airspace = self.airspace(settings).map_or_else(Vec::new, |airspace| airspace.points());
        let mut settings = settings.clone();
        settings.resolve();
        Ok(Network {
            seed,
            origin: None,
            settings,
            base_stations: layout.base_stations(),
            uavs: layout.uavs(),
            users: layout.users(),
            airspace,
        })
    }

    /// The seed of the network of one run of a study.
    #[doc(hidden)]
    pub fn network_seed(&self, study_seed: u64, run: u64) -> u64 {
        // This list is frozen: a setting added to it would change every stored study's networks.
        let counts =
            [self.cells, self.uavs, self.candidates, self.direct_users, self.users_per_uav];
        // With sectors the UAVs' heights are left out, so that a sweep over them keeps its users.
        // The planning presets' heights stand in, so that a sweep over sectors does so too.
        let [low_m, high_m] = if self.sectors > 1 { [60.0, 120.0] } else { self.uav_height_m };
        let lengths_m = [self.radius_m, low_m, high_m, self.bs_height_m, self.user_height_m];
        let values =
            counts.map(|count| count as u64).into_iter().chain(lengths_m.map(f64::to_bits));
        values.fold(Key::new(study_seed).named("network"), Key::with).with(run).seed()
    }

    pub(crate) fn user_count(&self) -> usize {
        self.cells * self.direct_users + self.uavs * self.users_per_uav + self.crowd_users
    }

    /// The points of its networks' airspace.
    pub(crate) fn airspace_size(&self, settings: &ModelSettings) -> usize {
        self.airspace(settings).map_or(0, |airspace| airspace.point_count())
    }

    /// The most points that the listed UAVs' candidates leave for the airspace.
    fn airspace_room(&self) -> usize {
        limits::CANDIDATES.saturating_sub(self.uavs * self.candidates)
    }

    fn airspace(&self, settings: &ModelSettings) -> Option<Airspace> {
        (settings.uav.count > 0).then(|| Airspace::new(self))
    }

    fn crowd_centre_m(&self) -> [f64; 2] {
        let [_, corner_m] = lattice::hexagon_reach_m(self.radius_m);
        [0.0, self.crowd_distance_m.unwrap_or(corner_m)]
    }
}

impl Settings for Scenario {
    fn sections(&self) -> Vec<&dyn Section> {
        vec![self]
    }

    fn sections_mut(&mut self) -> Vec<&mut dyn Section> {
        vec![self]
    }
}
