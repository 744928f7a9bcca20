//! The island model, for every population solver.
//!
//! An *island* is one population. It evolves alone for an *epoch* of some generations. All islands
//! then meet at a *barrier*, where each sends its best individuals, the *migrants*, to others.
//!
//! With [`Split::Regions`] each island searches only a part of the network; see [`regions`].
//!
//! An island's epoch is a pure function of its state and its immigrants. So an epoch may run on any
//! thread or machine, or twice, with the same result.

mod archipelago;
mod mail;
mod migration;
mod partition;
mod regions;

use std::ops::Range;

use aerocell_input::{InputError, Rule, choice, section};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub use archipelago::{Archipelago, Barrier, IslandState, RunOutcome};
pub(crate) use mail::{Outbox, Recipients};
pub use migration::Migration;
pub(crate) use partition::{WeightedCell, bisect};
pub(crate) use regions::{RegionSearch, Round, foreign_state};

use crate::error::Result;
use crate::{Control, Curve, Found, Measure};

section! {
    /// The islands of every population solver.
    pub struct IslandSettings in "islands." {
        /// The number of populations, or of regions.
        count: usize = 1, Rule::Count(1, 1024);
        /// The generations between two migrations, an epoch.
        interval: usize = 10, Rule::Count(1, 1_000_000);
        /// How many of its best an island sends after each epoch.
        migrants: usize = 2, Rule::Count(0, 1000);
        /// Who sends to whom.
        topology: Topology = Topology::Ring, Rule::Choice(Topology::NAMES);
        /// Whether one trial's islands run on several workers. It changes no result.
        spread: Spread = Spread::Auto, Rule::Choice(Spread::NAMES);
        /// Whether each island searches the `whole` network, or one of its `regions`. Under `auto`
        /// only `planner` takes regions, and only on a large network.
        split: Split = Split::Auto, Rule::Choice(Split::NAMES), since 2;
    }
}

choice! {
    /// What each island searches.
    pub enum Split {
        /// Regions for `planner` on a large network, and otherwise the whole network.
        Auto = "auto",
        /// The whole network. Migrants are whole plans.
        Whole = "whole",
        /// One region of the network. The regions' best segments make one plan.
        Regions = "regions",
    }
}

/// Every region sends to every other, so messages grow with the square of this.
pub(crate) const MAX_REGIONS: usize = 256;

/// Refuses more regions than a network can be split into.
pub(crate) fn check_regions(regions: usize, cells: usize) -> std::result::Result<(), InputError> {
    let cause = match regions {
        _ if regions > cells => {
            format!("{regions} regions are more than the network's {cells} cells")
        }
        ..=MAX_REGIONS => return Ok(()),
        _ => format!("{regions} regions are over the limit of {MAX_REGIONS}"),
    };
    let remedy = format!("use at most {}", cells.min(MAX_REGIONS));
    Err(InputError::new(cause, remedy).about("islands.count"))
}

choice! {
    /// Which islands send migrants to which.
    pub enum Topology {
        /// Each to the next, and the last to the first.
        Ring = "ring",
        /// Each to all others.
        Full = "full",
        /// Each to its four neighbours on the squarest grid that the count allows, with wrap-around.
        Torus = "torus",
        /// A ring in a new random order for each epoch.
        Random = "random",
        /// No migration.
        None = "none",
    }
}

choice! {
    /// Whether one trial's islands run on several workers.
    pub enum Spread {
        /// When threads would otherwise be idle, and an epoch takes longer than sending it.
        Auto = "auto",
        /// Every epoch of every island is scheduled on its own.
        Always = "always",
        /// A trial stays on one thread.
        Never = "never",
    }
}

/// The part of a population solver's progress that the making of its tables takes.
pub(crate) const TABLES_SPAN: Range<f64> = 0.0..0.1;

/// A population method, prepared for one problem.
pub(crate) trait Evolution: Send + Sync + 'static {
    /// All that one island needs to go on, with its random stream. Fields that serde skips, such as
    /// caches, must not change any result.
    type Population: Send + Serialize + DeserializeOwned;
    /// One candidate solution with its score, as it migrates.
    type Individual: Send + Sync + Serialize + DeserializeOwned;

    /// The part of the progress that [`Self::polish`] takes. The generations come before it, and
    /// [`Self::best_result`] after it.
    const POLISH_SPAN: Range<f64> = 1.0..1.0;

    /// The quantity that its convergence curves show.
    fn measure(&self) -> Measure;

    /// Generation 0 of an island.
    fn initialise(
        &self,
        island: usize,
        log: &mut IslandLog,
        control: &Control,
    ) -> Result<Self::Population>;

    /// Breeds these generations, which count from 1. How they are cut into calls changes nothing.
    fn evolve(
        &self,
        population: &mut Self::Population,
        generations: Range<usize>,
        log: &mut IslandLog,
        control: &Control,
    ) -> Result<()>;

    /// Improves an island once, after its last generation.
    fn polish(&self, _: &mut Self::Population, _: &mut IslandLog, _: &Control) -> Result<()> {
        Ok(())
    }

    /// Up to `count` individuals, the best first.
    fn best(&self, population: &Self::Population, count: usize) -> Vec<Self::Individual>;

    /// Puts a migrant in the place of the worst individual, if it is better and not there already.
    /// Returns whether it did.
    fn admit(&self, population: &mut Self::Population, migrant: &Self::Individual) -> bool;

    /// The answer, from all islands after the last generation.
    fn best_result(&self, populations: Vec<Self::Population>, control: &Control) -> Result<Found>;

    /// Whether a population that was read from bytes can belong to this problem.
    fn is_valid_population(&self, _population: &Self::Population) -> bool {
        true
    }

    /// Whether a migrant that was read from bytes can belong to this problem.
    fn is_valid_individual(&self, _migrant: &Self::Individual) -> bool {
        true
    }
}

/// An island's convergence curve, and how many individuals it has scored.
#[derive(Debug, Default, Serialize, serde::Deserialize)]
pub(crate) struct IslandLog {
    pub(crate) curve: Curve,
    pub(crate) evaluations: u64,
}
