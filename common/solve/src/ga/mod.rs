//! The paper's genetic algorithm (section 4), with its three fitness functions.

mod breed;
mod evolution;
mod fitness;
mod genome;
mod limits;
mod links;
mod net_power;
mod population;
mod roster;
pub(crate) mod simd;
#[cfg(test)]
mod tests;

use aerocell_input::{Bounds, Rule, section};

use self::evolution::Ga;
use self::genome::Genome;
use self::links::{FairRate, LeastSinr};
use self::net_power::NetPower;
use crate::error::Result;
use crate::{Archipelago, Control, Migration, Problem, SolverSpec};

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
}

/// A change here would make every stored folder look as if another build had made it.
pub(crate) const FINGERPRINT_TRIAL: &[&str] =
    &["ga.population=6", "ga.generations=6", "islands.count=2", "islands.interval=3"];

pub(crate) fn spec(variant: Variant) -> SolverSpec {
    SolverSpec::from_population(
        variant.name(),
        |settings| settings.ga.generations,
        move |problem, migration, control| prepare(variant, problem, migration, control),
    )
    .with_check(move |size, _, settings| limits::check(variant, size, settings))
    .with_settings(&["ga", "islands"])
    .with_fingerprint_trials(&[FINGERPRINT_TRIAL])
}

fn prepare(
    variant: Variant,
    problem: &Problem,
    migration: Migration,
    control: &Control,
) -> Result<Archipelago> {
    let model = &problem.model;
    let level = simd::level();
    let genome = Genome::new(variant, problem);
    Ok(match variant {
        Variant::H => {
            let fitness = FairRate::new(model, &genome, level);
            Archipelago::new(Ga::new(variant, problem, genome, fitness, level), migration)
        }
        Variant::Star => {
            let fitness = NetPower::new(model, &genome, level, control)?;
            Archipelago::new(Ga::new(variant, problem, genome, fitness, level), migration)
        }
        Variant::Rand => {
            let fitness = LeastSinr::new(model, &genome, level, control)?;
            Archipelago::new(Ga::new(variant, problem, genome, fitness, level), migration)
        }
    })
}
