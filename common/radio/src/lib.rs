//! The network model of aerocell: networks, channels, plans and their metrics.
//!
//! A [`Network`] is plain data. A [`Model`] is a checked network that knows its gains and allowed
//! powers, and gives the [`Metrics`] of a [`Plan`]. "The paper" is Jiang,
//! Ren, Qi and Wu, "Interference Management in UAV-Assisted Multi-Cell Networks" (2025).
//!
//! Time has two [`Slot`]s. In the first, each base station sends to its UAVs and to all its users. In
//! the second, it sends to its direct users, and each UAV relays to its own. That makes four kinds of
//! link, or [`LinkClass`]es. A cell uses one sub-band, and all that send on it in a slot interfere.
//!
//! That is the paper's model, and the default. A [`Preset`] turns on the *planning model* for real
//! sites, in which a plan also chooses the [`Association`] of users and UAVs with cells.
//!
//! What these pages show is stable. Items hidden from them serve aerocell's own crates, and may change.
//!
//! ```
//! use aerocell_radio::{Model, Placement, Plan, Scenario};
//!
//! let model = Model::new(Scenario::default().generate(1)?)?;
//! let placement = Placement::new(vec![0, 1, 2, 3, 4, 5], vec![0; 10]);
//! let plan = Plan::new(placement, model.power_limits().reference.clone());
//! assert!(model.evaluate(&plan)?.metrics.fair_rate_mbps > 0.0);
//! # Ok::<(), aerocell_radio::InputError>(())
//! ```

mod airspace;
mod association;
mod channel;
mod check;
mod evaluate;
mod extent;
mod links;
mod metrics;
mod model;
mod nearest;
mod network;
mod plan;
mod plan_file;
mod power_limits;
mod preset;
mod random;
mod scenario;
mod settings;
mod size;
mod strongest_cell;

pub use aerocell_input::InputError;
pub use association::Association;
pub use channel::{AerialModel, Antenna, Channel, GroundModel, LosRule};
pub use links::{Link, LinkClass, Path};
pub use metrics::{ByClass, Evaluation, Metrics};
pub use model::Model;
pub use network::{BaseStation, Network, Origin, Position, Uav, User};
pub use plan::{Placement, Plan, Powers, Slot, Transmitter};
pub use power_limits::PowerLimits;
pub use preset::Preset;
pub use random::{Key, Stream};
pub use scenario::Scenario;
pub use settings::{AssociationRule, ModelSettings, Planning, Power, Radio, Sharing, UavSettings};
pub use size::NetworkSize;

#[doc(hidden)]
pub use {
    airspace::grid_over,
    channel::{
        BATCH_SIZE, BackhaulAntenna, GainRow, GroundBatch, Heights, RangeWarning, RxPoint, TxPoint,
    },
    evaluate::{Evaluator, Receptions},
    extent::Extent,
    links::{CoChannel, Links, Role, ServingLink},
    metrics::quantile,
    nearest::{PointIndex, sort_into_groups},
    network::{limits, position_key},
    plan_file::PlanFile,
    scenario::RateBounds,
    settings::{format_of, watts},
};
