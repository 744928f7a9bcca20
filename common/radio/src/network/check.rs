//! What makes a network valid.

use std::collections::HashMap;

use aerocell_input::{InputError, Result};

use super::{Network, Position, User, limits};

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
            check_ground_position(station.position)
                .map_err(|error| error.about(format!("base_stations[{index}].position")))?;
        }
        self.check_uavs()?;
        self.users.iter().enumerate().try_for_each(|(index, user)| self.check_user(index, user))
    }

    fn check_size(&self) -> Result<()> {
        let candidates = self.uavs.iter().map(|uav| uav.candidates.len()).sum();
        for (key, things, count, limit) in [
            ("base_stations", "base stations", self.base_stations.len(), limits::CELLS),
            ("users", "users", self.users.len(), limits::USERS),
            ("uavs", "UAVs", self.uavs.len(), limits::UAVS),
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
                check_coordinates(position).map_err(about)?;
                self.settings
                    .channel
                    .aerial
                    .check_heights(position[2], position[2])
                    .map_err(about)?;
                let owner = *owners.entry(position.map(|m| (m + 0.0).to_bits())).or_insert(index);
                if owner != index {
                    let cause = format!("is also a candidate of UAV {owner}");
                    return Err(about(InputError::new(
                        cause,
                        "give each UAV positions of its own",
                    )));
                }
            }
        }
        Ok(())
    }

    fn check_user(&self, index: usize, user: &User) -> Result<()> {
        let about = |field| move |error: InputError| error.about(format!("users[{index}].{field}"));
        check_index("cell", user.cell, self.base_stations.len()).map_err(about("cell"))?;
        check_ground_position(user.position).map_err(about("position"))?;
        let ground = self.settings.channel.ground;
        ground.check_user_height(user.position[2]).map_err(about("position"))?;
        let Some(uav) = user.uav else { return Ok(()) };
        check_index("UAV", uav, self.uavs.len()).map_err(about("uav"))?;
        match self.uavs[uav].cell {
            cell if cell == user.cell => Ok(()),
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
