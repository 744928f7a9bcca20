//! Real site lists into aerocell networks, and plans back onto the map.
//!
//! A CSV or GeoJSON file becomes a table of text, the table a list of points (`list`). The points
//! are cropped, checked for outliers and projected to local metres (`region`), and then made into a
//! network (`import`). This crate serves the `aerocell` command; its Rust interface is not stable.

mod area;
mod candidates;
mod duplicates;
mod export;
mod import;
mod list;
mod math;
mod notes;
mod projection;
mod region;
mod relay;
mod settings;

pub use area::Area;
pub use export::PlanMap;
pub use import::{Import, Imported};
pub use list::{Columns, DecimalMark, Source};
