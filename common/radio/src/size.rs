//! How large a network is, known without generating it.

use crate::{ModelSettings, Network, Scenario};

/// The counts by which a solver decides whether it can take a network on.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct NetworkSize {
    /// The number of cells, K.
    pub cells: usize,
    /// The number of UAVs, V, with those of the airspace.
    pub uavs: usize,
    /// The number of cells that have no UAV.
    #[doc(hidden)]
    pub cells_without_uavs: usize,
    /// The number of users, direct and relayed.
    pub users: usize,
    /// The candidates of all UAVs together, with the airspace counted once if any UAV may fly in it.
    pub candidates: usize,
    /// The base-10 logarithm of the number of ways to place the UAVs.
    pub lg_locations: f64,
    /// The points of the airspace.
    #[doc(hidden)]
    pub airspace: usize,
    /// Whether each station has a power limit of its own, in the place of a shared budget.
    #[doc(hidden)]
    pub has_station_limits: bool,
}

impl NetworkSize {
    /// About how many gains one evaluation works out, if there is one sub-band.
    #[doc(hidden)]
    pub fn gain_count(&self) -> usize {
        (self.cells + self.uavs) * self.users
    }

    /// Adds what the settings bring to a [`Network::listed_size`].
    #[doc(hidden)]
    #[must_use]
    pub fn under(mut self, settings: &ModelSettings) -> Self {
        self.has_station_limits |= settings.power.cell_w.is_some();
        if settings.uav.count > 0 {
            self.uavs += settings.uav.count;
            self.candidates += self.airspace;
            self.lg_locations +=
                settings.uav.count as f64 * libm::log10(self.airspace.max(1) as f64);
        }
        self
    }
}

impl Network {
    /// Its counts.
    #[doc(hidden)]
    pub fn size(&self) -> NetworkSize {
        self.listed_size().under(&self.settings)
    }

    /// The counts that no setting changes, for a study that tries many settings on it.
    #[doc(hidden)]
    pub fn listed_size(&self) -> NetworkSize {
        let candidates = || self.uavs.iter().map(|uav| uav.candidates.len());
        let mut has_uav = vec![false; self.base_stations.len()];
        for uav in &self.uavs {
            // An unchecked network may name a cell that it lacks.
            if let Some(flag) = has_uav.get_mut(uav.cell) {
                *flag = true;
            }
        }
        NetworkSize {
            cells: self.base_stations.len(),
            uavs: self.uavs.len(),
            cells_without_uavs: has_uav.iter().filter(|&&flag| !flag).count(),
            users: self.users.len(),
            candidates: candidates().sum(),
            lg_locations: candidates().map(|count| libm::log10(count as f64)).sum(),
            airspace: self.airspace.len(),
            has_station_limits: self.base_stations.iter().any(|station| station.max_w.is_some()),
        }
    }
}

impl Scenario {
    /// The counts of its networks.
    #[doc(hidden)]
    pub fn size(&self, settings: &ModelSettings) -> NetworkSize {
        let cells = self.cells * self.sectors;
        let listed = NetworkSize {
            cells,
            uavs: self.uavs,
            cells_without_uavs: cells.saturating_sub(self.uavs),
            users: self.user_count(),
            candidates: self.uavs * self.candidates,
            lg_locations: self.uavs as f64 * libm::log10(self.candidates as f64),
            airspace: self.airspace_size(settings),
            has_station_limits: false,
        };
        listed.under(settings)
    }
}
