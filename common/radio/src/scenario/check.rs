//! Refuses a scenario whose networks would not be valid, without generating one.

use aerocell_input::{InputError, Result, Settings};

use super::Scenario;
use crate::{ModelSettings, limits};

impl Scenario {
    /// Refuses a scenario whose networks would not be valid under these settings.
    ///
    /// # Errors
    /// If a value is out of its range, the networks would have no users or be too large, a height
    /// is outside its channel model, or sites are off that cannot be.
    pub fn check(&self, settings: &ModelSettings) -> Result<()> {
        self.check_rules()?;
        settings.check()?;
        let uavs = self.uavs + settings.uav.count;
        let channel = &settings.channel;
        let [low_m, high_m] = self.uav_height_m;
        let uav_heights = if uavs > 0 { channel.check_uav_heights(low_m, high_m) } else { Ok(()) };
        let candidates = self.uavs * self.candidates;
        let cells_key = if self.sectors > 1 { "sectors" } else { "cells" };
        let checks = [
            (cells_key, limits::check("cells", self.cells * self.sectors, limits::cells(settings))),
            (self.key_of_most_users(), self.check_user_count(settings)),
            ("uavs", limits::check("UAVs, with uav.count,", uavs, limits::UAVS)),
            ("candidates", limits::check("candidates", candidates, limits::CANDIDATES)),
            ("airspace_spacing_m", self.check_airspace(settings)),
            ("uav_height_m", uav_heights),
            ("user_height_m", channel.ground.check_user_height(self.user_height_m)),
            ("sites_off", self.check_sites_off(settings)),
        ];
        checks
            .into_iter()
            .try_for_each(|(key, check)| check.map_err(|e| e.about(format!("scenario.{key}"))))
    }

    fn key_of_most_users(&self) -> &'static str {
        let direct = self.cells * self.direct_users;
        let relayed = self.uavs * self.users_per_uav;
        if self.crowd_users > direct.max(relayed) {
            "crowd_users"
        } else if direct >= relayed {
            "direct_users"
        } else {
            "users_per_uav"
        }
    }

    fn check_user_count(&self, settings: &ModelSettings) -> Result<()> {
        match self.user_count() {
            0 => Err(InputError::new("the network would have no users", "give it at least one")),
            users => limits::check("users", users, limits::users(settings)),
        }
    }

    fn check_airspace(&self, settings: &ModelSettings) -> Result<()> {
        let points = self.airspace_size(settings);
        let room = self.airspace_room();
        if points > room {
            let cause = format!("the airspace would have {points} points, and {room} is the limit");
            return Err(InputError::new(cause, "use a wider spacing, or fewer cells"));
        }
        Ok(())
    }

    fn check_sites_off(&self, settings: &ModelSettings) -> Result<()> {
        if self.sites_off == 0 {
            return Ok(());
        }
        if self.sites_off >= self.cells {
            let cause = format!("every site would be off, since scenario.cells is {}", self.cells);
            return Err(InputError::new(cause, "leave at least one on, or raise scenario.cells"));
        }
        settings.require_free_association("the users of a site that is off need")
    }
}
