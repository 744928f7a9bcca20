//! Who serves each user, and which cell each UAV belongs to.

use serde::{Deserialize, Serialize};

use crate::Network;

/// Each user's server and each UAV's cell.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Association {
    /// The cell of each user. A relayed user's is that of its UAV.
    pub user_cell: Vec<usize>,
    /// The UAV that relays to each user; none for a direct user.
    pub user_uav: Vec<Option<usize>>,
    /// The cell of each UAV; none for one that stays on the ground.
    pub uav_cell: Vec<Option<usize>>,
}

impl Association {
    /// A cell and perhaps a UAV for each user, and a cell for each UAV that flies.
    pub fn new(
        user_cell: Vec<usize>,
        user_uav: Vec<Option<usize>>,
        uav_cell: Vec<Option<usize>>,
    ) -> Self {
        Self { user_cell, user_uav, uav_cell }
    }

    /// How many users each UAV relays.
    ///
    /// # Panics
    /// If a user names a UAV that `uav_cell` lacks.
    pub fn uav_loads(&self) -> Vec<usize> {
        let mut loads = vec![0; self.uav_cell.len()];
        self.user_uav.iter().flatten().for_each(|&uav| loads[uav] += 1);
        loads
    }

    /// How many users each of a network's `cells` has, direct or relayed.
    #[doc(hidden)]
    pub fn cell_loads(&self, cells: usize) -> Vec<usize> {
        let mut loads = vec![0; cells];
        self.user_cell.iter().for_each(|&cell| loads[cell] += 1);
        loads
    }

    /// How many UAVs fly.
    #[doc(hidden)]
    pub fn flying_count(&self) -> usize {
        self.uav_cell.iter().flatten().count()
    }

    /// The association that a network lists, with the airspace's UAVs on the ground.
    pub(crate) fn of_network(network: &Network) -> Self {
        let mut own = Self {
            user_cell: network.users.iter().map(|user| user.cell).collect(),
            user_uav: network.users.iter().map(|user| user.uav).collect(),
            uav_cell: vec![None; network.uav_count()],
        };
        let loads = own.uav_loads();
        for (index, uav) in network.uavs.iter().enumerate() {
            // In the paper's model a UAV flies even if it relays nobody.
            let flies = loads[index] > 0 || !network.settings.radio.is_end_to_end();
            own.uav_cell[index] = flies.then_some(uav.cell);
        }
        own
    }
}
