//! Real site lists into aerocell networks, and plans back onto the map.
//!
//! A file of any format becomes rows of text, and those within the area a `list` of points. The points
//! are checked for outliers and projected to local metres (`region`), and then made into a
//! network (`import`). For the planning model, sites get their `sectors`, and `planning` adds the
//! outage and the airspace.
//!
//! This crate serves the `aerocell` command; its Rust interface is not stable.

mod airspace;
mod area;
mod assumptions;
mod candidates;
mod crs;
mod duplicates;
mod export;
mod import;
mod list;
mod math;
mod no_fly;
mod notes;
mod outage;
mod planning;
mod polygon;
mod population;
mod projection;
mod region;
mod relay;
mod sectors;
mod settings;
mod users;

pub use area::Area;
pub use export::{MapFormat, MapOptions, PlanMap};
pub use import::{Import, Imported};
pub use list::{Columns, Condition, DecimalMark, ListFile, Source};
pub use planning::PlanningOptions;
pub use projection::locate;
