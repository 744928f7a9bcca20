//! Who serves each user, and who needs a relay.

use aerocell_input::Result;
use aerocell_radio::{Model, Network, Uav};

use crate::{distance, least_by};

/// How well the users are served, and which of them a UAV relays so far.
pub(crate) struct Service {
    /// The users that no UAV relays yet, the weakest first.
    waiting: Vec<usize>,
    /// Each user's place in that order at the start.
    rank: Vec<usize>,
}

/// The users of one UAV.
pub(crate) struct Group {
    pub(crate) centre: [f64; 2],
    /// From the centre to the farthest of them.
    pub(crate) radius_m: f64,
}

impl Service {
    /// Moves each user to the cell whose base station it hears best, at equal powers.
    pub(crate) fn survey(network: &mut Network) -> Result<Self> {
        let model = Model::new(network.clone())?;
        let cells = 0..network.base_stations.len();
        let mut gains = Vec::new();
        for (index, user) in network.users.iter_mut().enumerate() {
            let loss = |cell| -model.bs_user_gain(cell, index);
            user.cell = least_by(cells.clone(), loss).unwrap_or_default();
            gains.push(model.bs_user_gain(user.cell, index));
        }
        let mut waiting: Vec<_> = (0..gains.len()).collect();
        waiting.sort_by(|&a, &b| gains[a].total_cmp(&gains[b]));
        let mut rank = vec![0; gains.len()];
        waiting.iter().enumerate().for_each(|(place, &user)| rank[user] = place);
        Ok(Self { waiting, rank })
    }

    /// Adds a UAV without candidates, for the weakest user left or the weak one nearest to a spot.
    ///
    /// It also relays that user's nearest weak neighbours in the cell, up to `size` in all. Weak
    /// are the worse half of the users, or as many as all the `uavs` can relay.
    ///
    /// # Panics
    /// If there are more `uavs` than users.
    pub(crate) fn add_uav(
        &mut self,
        network: &mut Network,
        near: Option<[f64; 2]>,
        [uavs, size]: [usize; 2],
    ) -> Group {
        let users = &mut network.users;
        let weak_count = users.len().div_ceil(2).max(uavs * size);
        let weak = self.waiting.iter().copied().take_while(|&user| self.rank[user] < weak_count);
        let away_m = |user: usize, from: &[f64]| distance(&users[user].position[..2], from);
        let first = least_by(weak.clone(), |user| near.map_or(0.0, |spot| away_m(user, &spot)));
        let first = &users[first.expect("a user is kept for each UAV")];
        let cell = first.cell;
        let anchor = first.position;

        let mut members: Vec<_> = weak.filter(|&user| users[user].cell == cell).collect();
        members.sort_by(|&a, &b| away_m(a, &anchor).total_cmp(&away_m(b, &anchor)));
        let later_uavs = uavs - network.uavs.len() - 1;
        members.truncate(size.min(self.waiting.len() - later_uavs));
        let sum = |axis: usize| members.iter().map(|&user| users[user].position[axis]).sum::<f64>();
        let centre = [0, 1].map(|axis| sum(axis) / members.len() as f64);
        let radius_m = members.iter().map(|&user| away_m(user, &centre)).fold(0.0, f64::max);

        members.iter().for_each(|&user| users[user].uav = Some(network.uavs.len()));
        self.waiting.retain(|&user| users[user].uav.is_none());
        network.uavs.push(Uav::new(cell, Vec::new()));
        Group { centre, radius_m }
    }
}
