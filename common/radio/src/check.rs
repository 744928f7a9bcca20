//! The one checker that every plan passes, whoever made it.

use std::collections::HashMap;

use aerocell_input::{InputError, Result};

use crate::network::check::check_index;
use crate::{Association, Model, Placement, Plan, Powers, Slot};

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
        let Powers { bs_slot1, bs_slot2, uav } = &plan.power_w;
        self.check_plan_powers(&plan.placement, [bs_slot1, bs_slot2, uav])
    }

    /// The part of [`Self::check_plan`] that follows [`Self::check_placement`]. The powers are in
    /// the order of the fields of [`Powers`].
    #[doc(hidden)]
    pub fn check_plan_powers(&self, placement: &Placement, power_w: [&[f64]; 3]) -> Result<()> {
        let limits = self.power_limits();
        for (slot, key) in Slot::BOTH.into_iter().zip(["power_w.bs_slot1", "power_w.bs_slot2"]) {
            let power_w = power_w[slot as usize];
            let budget_w = limits.budget_w(slot);
            let most_w = |cell: usize| limits.most.base_stations(slot)[cell];
            check_powers(key, "cell", power_w, limits.least.base_stations(slot), most_w)?;
            let total_w: f64 = power_w.iter().sum();
            if total_w > budget_w * (1.0 + ROUNDING) {
                let cause =
                    format!("the sum, {total_w} W, is over the slot's budget of {budget_w} W");
                let remedy = "lower the powers, or raise power.total_w";
                return Err(InputError::new(cause, remedy).about(key));
            }
        }
        let uav_cell = &self.association(placement).uav_cell;
        let max_w = |uav: usize| uav_cell[uav].map_or(0.0, |_| limits.uav_most_w[uav]);
        check_powers("power_w.uav", "UAV", power_w[2], &limits.least.uav, max_w)
    }

    /// Refuses sub-bands and positions that do not fit this network.
    ///
    /// # Errors
    /// If a list has the wrong length, or names a sub-band, a candidate, a cell or a UAV that the
    /// network lacks, or if the association contradicts the network, the locations or itself.
    pub fn check_placement(&self, placement: &Placement) -> Result<()> {
        let network = self.network();
        check_length("subbands", "cell", placement.subbands.len(), network.base_stations.len())?;
        check_length("locations", "UAV", placement.locations.len(), network.uav_count())?;
        for (cell, &subband) in placement.subbands.iter().enumerate() {
            check_index("sub-band", subband, network.settings.radio.subbands)
                .map_err(|error| error.about(format!("subbands[{cell}]")))?;
        }
        if let Some(association) = &placement.association {
            self.check_association(association)?;
        }
        let mut holders = HashMap::new();
        for uav in 0..network.uav_count() {
            let about = |error: InputError| error.about(format!("locations[{uav}]"));
            self.check_location(placement, uav).map_err(about)?;
            if let Some(point) = placement.location(uav).filter(|_| uav >= network.uavs.len())
                && let Some(other) = holders.insert(point, uav)
            {
                let cause = format!("UAV {other} is at point {point} of the airspace too");
                return Err(about(InputError::new(cause, "give each UAV a point of its own")));
            }
        }
        Ok(())
    }

    fn check_location(&self, placement: &Placement, uav: usize) -> Result<()> {
        let network = self.network();
        let flies = self.association(placement).uav_cell[uav].is_some();
        // A plan in the paper's form places every listed UAV, also one that relays nobody.
        let may_be_placed = flies || placement.association.is_none() && uav < network.uavs.len();
        match placement.location(uav) {
            Some(candidate) if may_be_placed => {
                check_index("candidate", candidate, network.candidates(uav).len())
            }
            Some(_) => Err(InputError::new(
                "the UAV relays nobody, so it stays on the ground",
                "write null, or give it a cell and users in `association`",
            )),
            None if flies => {
                Err(InputError::new("the UAV has a cell, so it flies", "choose a candidate for it"))
            }
            None => Ok(()),
        }
    }

    fn check_association(&self, association: &Association) -> Result<()> {
        let network = self.network();
        let Association { user_cell, user_uav, uav_cell } = association;
        check_length("association.user_cell", "user", user_cell.len(), network.users.len())?;
        check_length("association.user_uav", "user", user_uav.len(), network.users.len())?;
        check_length("association.uav_cell", "UAV", uav_cell.len(), network.uav_count())?;
        if association != self.links().association {
            let who_needs = "an association other than the network's own needs";
            let checked = network.settings.require_free_association(who_needs);
            checked.map_err(|error| error.about("association"))?;
        }
        for (user, (&cell, &uav)) in user_cell.iter().zip(user_uav).enumerate() {
            let about = |key| move |e: InputError| e.about(format!("association.{key}[{user}]"));
            network.check_serves(cell).map_err(about("user_cell"))?;
            let Some(uav) = uav else { continue };
            check_index("UAV", uav, uav_cell.len()).map_err(about("user_uav"))?;
            if uav_cell[uav] != Some(cell) {
                let cause = format!("the user is in cell {cell}, but its UAV, {uav}, is not");
                let remedy = "give a relayed user and its UAV the same cell";
                return Err(about("user_uav")(InputError::new(cause, remedy)));
            }
        }
        let loads = association.uav_loads();
        match (0..loads.len()).find(|&uav| loads[uav] == 0 && uav_cell[uav].is_some()) {
            Some(uav) if network.settings.radio.is_end_to_end() => {
                let cause = "the UAV relays nobody, so it stays on the ground";
                let error = InputError::new(cause, "write null, or give it users");
                Err(error.about(format!("association.uav_cell[{uav}]")))
            }
            _ => Ok(()),
        }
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
            let remedy = match max_w {
                0.0 => "write 0: a station that is off, or a UAV that relays nobody, sends nothing",
                _ => "give watts in that range, or change the network's power settings",
            };
            return Err(InputError::new(cause, remedy).about(format!("{key}[{index}]")));
        }
    }
    Ok(())
}
