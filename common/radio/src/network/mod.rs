//! A network as plain data.

pub(crate) mod check;
pub mod limits;
mod read;
mod schema;
mod warnings;
mod write;

use serde::Serialize;

use crate::ModelSettings;

/// The version of the network file.
const FORMAT: i64 = 1;

/// `[x, y, height]` in metres.
pub type Position = [f64; 3];

/// Cells, UAVs and users, with the settings of their radio. Indices count from 0.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Network {
    /// Fixes the shadowing.
    pub seed: u64,
    /// Where on Earth `[0, 0]` is, for a network made from real sites.
    pub origin: Option<Origin>,
    /// The radio, power and channel settings.
    pub settings: ModelSettings,
    /// One base station for each cell.
    pub base_stations: Vec<BaseStation>,
    /// The UAVs.
    pub uavs: Vec<Uav>,
    /// The users.
    pub users: Vec<User>,
}

/// The point in the user's own coordinates that is `[0, 0]` in the network.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Origin {
    /// On the WGS 84 ellipsoid; x points east and y north.
    Geographic {
        /// Degrees north.
        latitude_deg: f64,
        /// Degrees east.
        longitude_deg: f64,
    },
    /// In a grid that is in metres already.
    Grid {
        /// The easting.
        x_m: f64,
        /// The northing.
        y_m: f64,
    },
}

/// The base station of a cell.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BaseStation {
    /// The site's own name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Where its antenna is.
    pub position: Position,
}

/// A relay that hovers at one of its candidate positions.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Uav {
    /// Its own name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The cell whose sub-band it uses.
    pub cell: usize,
    /// Where it may hover.
    pub candidates: Vec<Position>,
}

/// A user on the ground.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct User {
    /// Its own name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The cell that serves it.
    pub cell: usize,
    /// The UAV of that cell that relays to it in slot 2; none for a direct user.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uav: Option<usize>,
    /// Where it stands.
    pub position: Position,
}

impl BaseStation {
    /// A base station without a name.
    pub fn new(position: Position) -> Self {
        Self { name: None, position }
    }
}

impl Uav {
    /// A UAV without a name.
    pub fn new(cell: usize, candidates: Vec<Position>) -> Self {
        Self { name: None, cell, candidates }
    }
}

impl User {
    /// A user without a name.
    pub fn new(cell: usize, uav: Option<usize>, position: Position) -> Self {
        Self { name: None, cell, uav, position }
    }
}
