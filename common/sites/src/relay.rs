//! Associates users with cells, and assigns the weakest users to UAV relays.

use aerocell_input::Result;
use aerocell_radio::{Model, Network, Uav};

use crate::math::{argmin, centroid, distance};

/// The users in the order of their channel gain, and which of them still have no relay.
pub(crate) struct RelayAssignment {
    /// The users that no UAV relays yet, the weakest first.
    unassigned: Vec<usize>,
    /// Each user's place in that order at the start.
    rank: Vec<usize>,
}

/// The users of one UAV.
pub(crate) struct UserGroup {
    pub(crate) centre: [f64; 2],
    /// From the centre to the farthest of them.
    pub(crate) radius_m: f64,
}

impl RelayAssignment {
    /// Moves each user to the cell with the highest channel gain, and ranks the users by that gain.
    pub(crate) fn associate_users(network: &mut Network) -> Result<Self> {
        let model = Model::new(network.clone())?;
        let cells = 0..network.base_stations.len();
        let mut gains = Vec::new();
        for (index, user) in network.users.iter_mut().enumerate() {
            let loss = |cell| -model.bs_user_gain(cell, index);
            user.cell = argmin(cells.clone(), loss).unwrap_or_default();
            gains.push(model.bs_user_gain(user.cell, index));
        }
        let mut unassigned: Vec<_> = (0..gains.len()).collect();
        unassigned.sort_by(|&a, &b| gains[a].total_cmp(&gains[b]));
        let mut rank = vec![0; gains.len()];
        for (place, &user) in unassigned.iter().enumerate() {
            rank[user] = place;
        }
        Ok(Self { unassigned, rank })
    }

    /// Adds one of the network's `uavs`, without candidates, and assigns users to it.
    ///
    /// Only weak users are relayed: the worse half, or as many as all the UAVs can relay if that is
    /// more. The group starts from the weakest unassigned user or, given `near`, the weak one
    /// nearest to that position. Its nearest weak neighbours in the cell join it, up to
    /// `users_per_uav` in all.
    ///
    /// # Panics
    /// If there are more `uavs` than users.
    pub(crate) fn add_uav(
        &mut self,
        network: &mut Network,
        near: Option<[f64; 2]>,
        uavs: usize,
        users_per_uav: usize,
    ) -> UserGroup {
        let users = &mut network.users;
        let weak_count = users.len().div_ceil(2).max(uavs * users_per_uav);
        let weak = self.unassigned.iter().copied().take_while(|&user| self.rank[user] < weak_count);
        let distance_m = |user: usize, from: &[f64]| distance(&users[user].position[..2], from);
        let first = argmin(weak.clone(), |user| near.map_or(0.0, |point| distance_m(user, &point)));
        let first = &users[first.expect("a user is kept for each UAV")];
        let cell = first.cell;
        let anchor = first.position;

        let mut members: Vec<_> = weak.filter(|&user| users[user].cell == cell).collect();
        members.sort_by(|&a, &b| distance_m(a, &anchor).total_cmp(&distance_m(b, &anchor)));
        // Leave a user for each UAV that is still to come.
        let later_uavs = uavs - network.uavs.len() - 1;
        members.truncate(users_per_uav.min(self.unassigned.len() - later_uavs));
        let positions: Vec<_> = members.iter().map(|&user| users[user].position).collect();
        let centre = centroid(&positions);
        let radius_m = members.iter().map(|&user| distance_m(user, &centre)).fold(0.0, f64::max);

        for &user in &members {
            users[user].uav = Some(network.uavs.len());
        }
        self.unassigned.retain(|&user| users[user].uav.is_none());
        network.uavs.push(Uav::new(cell, Vec::new()));
        UserGroup { centre, radius_m }
    }
}
