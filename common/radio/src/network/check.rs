//! What makes a network valid.

use std::collections::HashMap;

use aerocell_input::{Bounds, InputError, Result};

use super::{BaseStation, Network, Position, User, limits, position_key};
use crate::channel::TILT_BOUNDS;
use crate::settings::STATION_POWER_BOUNDS;

pub(super) const AZIMUTH_BOUNDS: Bounds = Bounds::new(-360.0, 360.0);

impl Network {
    /// Refuses a network that the model cannot describe.
    ///
    /// # Errors
    /// If a setting, an index or a position is out of its range, or the network is empty or over its
    /// limits. The error names the field at fault.
    pub fn check(&self) -> Result<()> {
        self.settings.check()?;
        self.check_size()?;
        for (index, station) in self.base_stations.iter().enumerate() {
            self.check_station(index, station)?;
        }
        if self.base_stations.iter().all(|station| station.off) {
            let error = InputError::new("every station is off", "leave at least one on");
            return Err(error.about("base_stations"));
        }
        self.check_station_limits()?;
        self.check_uavs()?;
        self.users.iter().enumerate().try_for_each(|(index, user)| self.check_user(index, user))
    }

    fn check_size(&self) -> Result<()> {
        let candidates = self.candidate_lists().map(<[_]>::len).sum();
        for (key, things, count, limit) in [
            (
                "base_stations",
                "base stations",
                self.base_stations.len(),
                limits::cells(&self.settings),
            ),
            ("users", "users", self.users.len(), limits::users(&self.settings)),
            ("uavs", "UAVs", self.uav_count(), limits::UAVS),
            ("uavs", "candidates", candidates, limits::CANDIDATES),
        ] {
            limits::check(things, count, limit).map_err(|error| error.about(key))?;
            if count == 0 && key != "uavs" {
                let error = InputError::new(format!("there are no {things}"), "add at least one");
                return Err(error.about(key));
            }
        }
        Ok(())
    }

    fn check_station(&self, index: usize, station: &BaseStation) -> Result<()> {
        let about = |field| move |e: InputError| e.about(format!("base_stations[{index}].{field}"));
        check_ground_position(station.position).map_err(about("position"))?;
        for (field, value, bounds) in [
            ("azimuth_deg", station.azimuth_deg, AZIMUTH_BOUNDS),
            ("tilt_deg", station.tilt_deg, TILT_BOUNDS),
            ("mechanical_tilt_deg", station.mechanical_tilt_deg, TILT_BOUNDS),
            ("max_w", station.max_w, STATION_POWER_BOUNDS),
        ] {
            let Some(value) = value else { continue };
            if !bounds.contains(value) {
                let cause = format!("{value} is out of the allowed range");
                return Err(about(field)(InputError::new(cause, format!("use a value {bounds}"))));
            }
            if field.contains("tilt") && station.azimuth_deg.is_none() {
                let cause = "has no effect, since a station without an azimuth is isotropic";
                return Err(about(field)(InputError::new(
                    cause,
                    "add `azimuth_deg`, or remove it",
                )));
            }
        }
        if station.off {
            let who_needs = "the users of a station that is off need";
            self.settings.require_free_association(who_needs).map_err(about("off"))?;
        }
        Ok(())
    }

    /// Either all stations have limits of their own, or they share a budget.
    fn check_station_limits(&self) -> Result<()> {
        if self.settings.power.cell_w.is_some() || !self.has_station_limits() {
            return Ok(());
        }
        self.settings.power.check_no_budget("`max_w`")?;
        match self.base_stations.iter().position(|station| !station.off && station.max_w.is_none())
        {
            Some(index) => {
                let cause = "has no `max_w`, while others have, so there is no shared budget";
                let error = InputError::new(cause, "give it one, or set power.cell_w");
                Err(error.about(format!("base_stations[{index}]")))
            }
            None => Ok(()),
        }
    }

    /// Refuses a cell that the network lacks, or whose station is off.
    pub(crate) fn check_serves(&self, cell: usize) -> Result<()> {
        check_index("cell", cell, self.base_stations.len())?;
        if self.base_stations[cell].off {
            let cause = format!("the station of cell {cell} is off, and serves nobody");
            return Err(InputError::new(cause, "choose a cell that is on"));
        }
        Ok(())
    }

    fn check_candidate(&self, position: Position) -> Result<()> {
        check_coordinates(position)?;
        self.settings.channel.check_uav_heights(position[2], position[2])
    }

    fn check_uavs(&self) -> Result<()> {
        let mut owners = HashMap::new();
        for (index, uav) in self.uavs.iter().enumerate() {
            check_index("cell", uav.cell, self.base_stations.len())
                .map_err(|error| error.about(format!("uavs[{index}].cell")))?;
            match uav.candidates.len() {
                0 => Err(InputError::new("there are none", "add a position [x, y, height]")),
                count => limits::check("candidates", count, limits::CANDIDATES_PER_UAV),
            }
            .map_err(|error| error.about(format!("uavs[{index}].candidates")))?;
            for (number, &position) in uav.candidates.iter().enumerate() {
                let about = |e: InputError| e.about(format!("uavs[{index}].candidates[{number}]"));
                self.check_candidate(position).map_err(about)?;
                let owner = *owners.entry(position_key(position)).or_insert(index);
                if owner != index {
                    let cause = format!("is also a candidate of UAV {owner}");
                    return Err(about(InputError::new(
                        cause,
                        "give each UAV positions of its own",
                    )));
                }
            }
        }
        if self.settings.uav.count > 0 && self.airspace.is_empty() {
            let remedy = "list points [x, y, height] as `airspace`, let `aerocell plan` lay them, \
                          or set uav.count = 0";
            return Err(InputError::new("the airspace is empty", remedy).about("uav.count"));
        }
        for (index, &position) in self.airspace.iter().enumerate() {
            let about = |error: InputError| error.about(format!("airspace[{index}]"));
            self.check_candidate(position).map_err(about)?;
            if owners.insert(position_key(position), self.uavs.len()).is_some() {
                let cause = "is in the airspace twice, or is a listed UAV's candidate too";
                return Err(about(InputError::new(cause, "keep one of them")));
            }
        }
        Ok(())
    }

    fn check_user(&self, index: usize, user: &User) -> Result<()> {
        let about = |field| move |error: InputError| error.about(format!("users[{index}].{field}"));
        if user.cell != User::STRONGEST_CELL {
            self.check_serves(user.cell).map_err(about("cell"))?;
        }
        check_ground_position(user.position).map_err(about("position"))?;
        let ground = self.settings.channel.ground;
        ground.check_user_height(user.position[2]).map_err(about("position"))?;
        let Some(uav) = user.uav else { return Ok(()) };
        check_index("UAV", uav, self.uavs.len()).map_err(about("uav"))?;
        match self.uavs[uav].cell {
            cell if cell == user.cell => Ok(()),
            cell if user.cell == User::STRONGEST_CELL => {
                self.check_serves(cell).map_err(about("uav"))
            }
            cell => Err(about("uav")(InputError::new(
                format!("UAV {uav} is in cell {cell}, but the user is in cell {}", user.cell),
                "name a UAV of the user's own cell, or leave `uav` out for a direct user",
            ))),
        }
    }
}

/// Refuses an index that points nowhere.
pub(crate) fn check_index(thing: &str, index: usize, count: usize) -> Result<()> {
    if index < count {
        return Ok(());
    }
    let remedy = match count {
        0 => format!("add a {thing}, or leave this out"),
        _ => format!("indices count from 0: use 0 to {}", count - 1),
    };
    Err(InputError::new(format!("there is no {thing} {index}"), remedy))
}

fn check_coordinates(position: Position) -> Result<()> {
    match position.iter().find(|m| !(0.0..=limits::COORDINATE_M).contains(&m.abs())) {
        Some(coordinate) => Err(InputError::new(
            format!("the coordinate {coordinate:?} is out of range"),
            format!("give metres, within ±{:e}", limits::COORDINATE_M),
        )),
        None => Ok(()),
    }
}

fn check_ground_position(position: Position) -> Result<()> {
    check_coordinates(position)?;
    if !(0.0..=limits::GROUND_HEIGHT_M).contains(&position[2]) {
        return Err(InputError::new(
            format!("the height {} m is out of range", position[2]),
            format!("give the height above ground, from 0 to {} m", limits::GROUND_HEIGHT_M),
        ));
    }
    Ok(())
}
