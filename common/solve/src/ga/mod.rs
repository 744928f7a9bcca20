//! The paper's genetic algorithm (its section 4), with three fitness functions.
//!
//! A chromosome has a gene for each cell's sub-band and each UAV's position ([`encoding`]).
//! [`breed`] makes each generation from the last. [`sinr`] scores chromosomes for `ga-h` and
//! `ga-rand`, and [`net_power`] for `ga-star`. Both add up rows of precomputed tables ([`rows`]).
//! [`regions`] runs the same GA on each region of a network.

mod breed;
mod encoding;
mod evolution;
mod fitness;
pub(crate) mod limits;
mod net_power;
mod population;
mod regions;
mod rows;
mod sinr;
#[cfg(test)]
mod tests;

use aerocell_input::{Bounds, Rule, section};
use aerocell_radio::NetworkSize;

use self::encoding::Encoding;
use self::evolution::Ga;
use self::net_power::NetPower;
use self::regions::RegionGa;
use self::sinr::{FairRate, LeastSinr};
use crate::error::Result;
use crate::islands::TABLES_SPAN;
use crate::progress::TABULATING;
use crate::{
    Archipelago, Control, Measure, Migration, PowerStage, Problem, SolverSettings, SolverSpec,
    Split, simd,
};

section! {
    /// The genetic algorithm.
    pub struct GaSettings in "ga." {
        /// The chromosomes on each island.
        population: usize = 100, Rule::Count(2, 100_000);
        /// The generations bred after the first, random one.
        generations: usize = 200, Rule::Count(0, 10_000_000);
        /// The share of the population that passes unchanged; at least one chromosome.
        elite: f64 = 0.05, Rule::Number(Bounds::new(0.0, 1.0));
        /// The probability that a child's gene is drawn anew.
        mutation: f64 = 0.03, Rule::Number(Bounds::new(0.0, 1.0));
    }
}

/// The three solvers that share the GA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variant {
    /// Maximises R at the reference powers.
    H,
    /// Maximises D after the LP.
    Star,
    /// Maximises the least SINR of any user, with each UAV at a random candidate.
    Rand,
}

impl Variant {
    fn name(self) -> &'static str {
        match self {
            Self::H => "ga-h",
            Self::Star => "ga-star",
            Self::Rand => "ga-rand",
        }
    }

    fn measure(self) -> Measure {
        match self {
            Self::H => Measure::ReferenceFairRate,
            Self::Star => Measure::NetPower,
            Self::Rand => Measure::LeastSinr,
        }
    }

    fn power_stage(self) -> PowerStage {
        if self == Self::Rand { PowerStage::Reference } else { PowerStage::Lp }
    }
}

/// A change here would make every stored folder look as if another build had made it.
pub(crate) const FINGERPRINT_TRIAL: &[&str] =
    &["ga.population=6", "ga.generations=6", "islands.count=2", "islands.interval=3"];

pub(crate) fn spec(variant: Variant) -> SolverSpec {
    SolverSpec::from_population(variant.name(), migration, move |problem, migration, control| {
        prepare(variant, problem, migration, control)
    })
    .with_check(move |size, _, settings| limits::check(variant, size, settings))
    .with_memory(move |size, model, settings| limits::memory(variant, size, model, settings))
    .with_settings(&["ga", "islands"])
    .with_fingerprint_trials(&[FINGERPRINT_TRIAL])
    .with_regions()
}

/// A single region is the whole network.
fn has_regions(settings: &SolverSettings) -> bool {
    settings.islands.split == Split::Regions && settings.islands.count > 1
}

fn migration(_: &NetworkSize, settings: &SolverSettings, seed: u64) -> Migration {
    if has_regions(settings) {
        Migration::of_regions(settings.islands.count, regions::rounds(settings))
    } else {
        Migration::new(&settings.islands, settings.ga.generations, seed)
    }
}

fn prepare(
    variant: Variant,
    problem: &Problem,
    migration: Migration,
    control: &Control,
) -> Result<Archipelago> {
    let model = &problem.model;
    let level = simd::level();
    let encoding = Encoding::new(variant, problem);
    if migration.has_regions() {
        return Ok(Archipelago::of_regions(RegionGa::new(variant, problem, encoding), migration));
    }
    let control = &control.phase(TABULATING, TABLES_SPAN)?;
    Ok(match variant {
        Variant::H => {
            let fitness = FairRate::new(model, &encoding, level, control)?;
            Archipelago::new(Ga::new(variant, problem, encoding, fitness, level), migration)
        }
        Variant::Star => {
            let fitness = NetPower::new(model, &encoding, level, control)?;
            Archipelago::new(Ga::new(variant, problem, encoding, fitness, level), migration)
        }
        Variant::Rand => {
            let fitness = LeastSinr::new(model, &encoding, level, control)?;
            Archipelago::new(Ga::new(variant, problem, encoding, fitness, level), migration)
        }
    })
}
