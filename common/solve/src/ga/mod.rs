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
pub(crate) use self::limits::check;
use self::links::{FairRate, LeastSinr};
use self::net_power::NetPower;
use crate::error::Result;
use crate::{Archipelago, Control, Migration, Problem, SolverName};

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
    H,
    Star,
    Rand,
}

impl Variant {
    fn name(self) -> &'static str {
        [SolverName::GaH, SolverName::GaStar, SolverName::GaRand][self as usize].name()
    }
}

pub(crate) fn prepare(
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
