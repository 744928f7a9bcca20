//! The one checker that every plan passes, whoever made it.

use aerocell_input::{InputError, Result};

use crate::network::check::check_index;
use crate::{Model, Placement, Plan, Slot};

/// How far past a limit a power may be, as a share of that limit: six printed digits round by this.
const ROUNDING: f64 = 1e-5;

impl Model {
    /// Refuses a plan that does not fit this network, or whose powers are not allowed.
    ///
    /// # Errors
    /// As [`Self::check_placement`], or if a power is missing or out of its range, or a slot is over
    /// its budget. The error names the field.
    pub fn check_plan(&self, plan: &Plan) -> Result<()> {
        self.check_placement(&plan.placement)?;
        let limits = self.power_limits();
        for (slot, key) in Slot::BOTH.into_iter().zip(["power_w.bs_slot1", "power_w.bs_slot2"]) {
            let power_w = plan.power_w.base_stations(slot);
            let budget_w = limits.budget_w(slot);
            check_powers(key, "cell", power_w, limits.least.base_stations(slot), |_| budget_w)?;
            let total_w: f64 = power_w.iter().sum();
            if total_w > budget_w * (1.0 + ROUNDING) {
                let cause =
                    format!("the sum, {total_w} W, is over the slot's budget of {budget_w} W");
                let remedy = "lower the powers, or raise power.total_w";
                return Err(InputError::new(cause, remedy).about(key));
            }
        }
        let max_w = |uav: usize| limits.uav_most_w[uav];
        check_powers("power_w.uav", "UAV", &plan.power_w.uav, &limits.least.uav, max_w)
    }

    /// Refuses sub-bands and positions that do not fit this network.
    ///
    /// # Errors
    /// If a list has the wrong length, or names a sub-band or a candidate that the network lacks.
    pub fn check_placement(&self, placement: &Placement) -> Result<()> {
        let network = self.network();
        check_length("subbands", "cell", placement.subbands.len(), network.base_stations.len())?;
        check_length("locations", "UAV", placement.locations.len(), network.uavs.len())?;
        for (cell, &subband) in placement.subbands.iter().enumerate() {
            check_index("sub-band", subband, network.settings.radio.subbands)
                .map_err(|error| error.about(format!("subbands[{cell}]")))?;
        }
        for (uav, &candidate) in placement.locations.iter().enumerate() {
            check_index("candidate", candidate, network.uavs[uav].candidates.len())
                .map_err(|error| error.about(format!("locations[{uav}]")))?;
        }
        Ok(())
    }
}

fn check_length(key: &str, owner: &str, found: usize, expected: usize) -> Result<()> {
    if found == expected {
        return Ok(());
    }
    let cause = format!("has {found} entries, but the network needs {expected}");
    let remedy = format!("give one for each {owner}, and check that the plan is for this network");
    Err(InputError::new(cause, remedy).about(key))
}

fn check_powers(
    key: &str,
    owner: &str,
    power_w: &[f64],
    min_w: &[f64],
    max_w: impl Fn(usize) -> f64,
) -> Result<()> {
    check_length(key, owner, power_w.len(), min_w.len())?;
    for (index, (&power_w, &min_w)) in power_w.iter().zip(min_w).enumerate() {
        let max_w = max_w(index);
        if !(min_w * (1.0 - ROUNDING)..=max_w * (1.0 + ROUNDING)).contains(&power_w) {
            // Seven digits are enough, and hide the rounding of the limits.
            let [min_w, max_w] = [min_w as f32, max_w as f32];
            let cause = format!("{power_w} W is outside the allowed {min_w} to {max_w} W");
            let remedy = "give watts in that range, or change the network's power settings";
            return Err(InputError::new(cause, remedy).about(format!("{key}[{index}]")));
        }
    }
    Ok(())
}
