//! The reference powers and the allowed ones.

use crate::{Network, Powers, Slot};

/// The powers that a plan may use.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PowerLimits {
    /// Each slot's budget in proportion to the cells' users (the paper's equations 27 and 28).
    pub reference: Powers,
    /// The least power of each transmitter.
    pub least: Powers,
    /// The greatest power of each UAV; 0 for one that relays nobody.
    pub uav_most_w: Vec<f64>,
    budget_w: [f64; 2],
}

impl PowerLimits {
    pub(crate) fn new(network: &Network) -> Self {
        let power = &network.settings.power;
        let mut cell_users = vec![0usize; network.base_stations.len()];
        let mut uav_most_w = vec![0.0; network.uavs.len()];
        for user in &network.users {
            cell_users[user.cell] += 1;
            if let Some(uav) = user.uav {
                uav_most_w[uav] = power.uav_max_w;
            }
        }
        let budget_w = [power.total_w, power.alpha * power.total_w];
        let [bs_slot1, bs_slot2]: [Vec<f64>; 2] = budget_w.map(|budget_w| {
            let all_users = network.users.len() as f64;
            cell_users.iter().map(|&users| users as f64 / all_users * budget_w).collect()
        });
        let uav: Vec<f64> = network
            .uavs
            .iter()
            .zip(&uav_most_w)
            .map(|(uav, &max_w)| (power.uav_ratio * bs_slot2[uav.cell]).min(max_w))
            .collect();
        let floor = |reference: &[f64]| reference.iter().map(|w| power.floor * w).collect();
        let least = Powers::new(floor(&bs_slot1), floor(&bs_slot2), floor(&uav));
        Self { reference: Powers::new(bs_slot1, bs_slot2, uav), least, uav_most_w, budget_w }
    }

    /// The most that all base stations together may send in a slot.
    pub fn budget_w(&self, slot: Slot) -> f64 {
        self.budget_w[slot as usize]
    }
}
