//! The fitness kernels against the plain evaluator, and the GA's operators.

use std::sync::Mutex;

use aerocell_radio::{Key, Plan};
use fearless_simd::Level;

use super::breed::{Breeder, Selection};
use super::encoding::Gene;
use super::fitness::{Batch, Fitness, Scorer};
use super::population::Population;
use super::*;
use crate::SolverSettings;
use crate::islands::{Evolution, IslandLog};
use crate::lp::SlotProgram;
use crate::lp::two_row::FeasiblePowers;
use crate::random_models::extreme_model;

fn problem(case: u64) -> Problem {
    let mut settings = SolverSettings::default();
    settings.ga.population = 12;
    Problem::new(extreme_model(case), settings, case).unwrap()
}

fn breeder(variant: Variant, problem: &Problem, level: Level) -> Breeder {
    Breeder::new(
        Encoding::new(variant, problem),
        &problem.settings.ga,
        Selection::of(variant),
        level,
    )
}

/// Scores some individuals of a population, with one kernel and one cache for all calls.
type Score = Box<dyn FnMut(&mut Population, &[usize])>;

fn scorer(variant: Variant, problem: &Problem, level: Level) -> Score {
    fn boxed(fitness: impl Fitness) -> Score {
        let mut scorer = Scorer::new(&fitness, 100, 0, 1);
        Box::new(move |population, some| {
            scorer.score(&fitness, population, some, &Control::default()).unwrap();
        })
    }
    let model = &problem.model;
    let encoding = &Encoding::new(variant, problem);
    let control = &Control::default();
    match variant {
        Variant::H => boxed(FairRate::new(model, encoding, level, control).unwrap()),
        Variant::Rand => boxed(LeastSinr::new(model, encoding, level, control).unwrap()),
        Variant::Star => boxed(NetPower::new(model, encoding, level, control).unwrap()),
    }
}

/// A random generation with its scores. Its individuals are scored `batch` at a time, the last first.
fn scored(variant: Variant, problem: &Problem, level: Level, batch: usize) -> Population {
    let mut population =
        breeder(variant, problem, level).first_generation(&mut Key::new(1).stream());
    let mut score = scorer(variant, problem, level);
    for some in (0..population.scores.len()).collect::<Vec<_>>().rchunks(batch) {
        score(&mut population, some);
    }
    population
}

fn plain_score(variant: Variant, problem: &Problem, plan: &Plan) -> f64 {
    let model = &problem.model;
    let evaluation = model.evaluate(plan).unwrap();
    let values: Vec<f64> = match variant {
        Variant::H => vec![evaluation.metrics.fair_rate_mbps],
        Variant::Rand => {
            let of_users = aerocell_radio::LinkClass::ALL[1..].iter();
            of_users.flat_map(|&class| evaluation.sinr[class].clone()).collect()
        }
        Variant::Star => SlotProgram::both(model, &plan.placement, &Control::default())
            .unwrap()
            .iter()
            .zip(aerocell_radio::Slot::BOTH)
            .map(|(program, slot)| {
                let rows = [&program.rows[0], program.rows.last().unwrap()];
                let feasible = FeasiblePowers::new(model.power_limits(), slot);
                feasible.best(rows.map(|row| &row.per_watt[..]), rows.map(|row| row.constant))
            })
            .collect(),
    };
    values.into_iter().fold(f64::INFINITY, f64::min)
}

const VARIANTS: [Variant; 3] = [Variant::H, Variant::Star, Variant::Rand];

#[test]
fn kernels_agree_with_the_plain_evaluator() {
    let problems = (0..600).map(problem).chain([long_problem(0.05, 0.03)]);
    for (problem, variant) in problems.flat_map(|p| VARIANTS.map(|v| (p.clone(), v))) {
        let encoding = Encoding::new(variant, &problem);
        let population = scored(variant, &problem, Level::new(), 12);
        for (individual, &found) in population.scores.iter().enumerate() {
            let placement = encoding.placement(population.chromosome(individual));
            let plan = Plan::new(placement, problem.model.power_limits().reference.clone());
            let expected = plain_score(variant, &problem, &plan);
            let close = (found - expected).abs() <= 1e-6 * expected.abs();
            assert!(close, "{variant:?}, case {}: {found:e} against {expected:e}", problem.seed);
        }
    }
}

/// Bred chromosomes inherit scores and find their groups in the cache; a fresh kernel has neither.
#[test]
fn inherited_and_cached_scores_are_those_of_a_fresh_kernel() {
    let problems = (0..100).map(problem).chain([long_problem(0.05, 0.01)]);
    for (problem, variant) in
        problems.flat_map(|p| [Variant::H, Variant::Rand].map(|v| (p.clone(), v)))
    {
        let breeder = breeder(variant, &problem, Level::new());
        let mut stream = Key::new(2).stream();
        let mut population = scored(variant, &problem, Level::new(), 12);
        let mut breeding = breeder.buffers();
        let mut score = scorer(variant, &problem, Level::new());
        for _ in 0..30 {
            breeder.breed(&mut population, &mut breeding, &mut stream);
            score(&mut population, &breeding.unscored);
        }
        let mut rescored = population.clone();
        for individual in 0..12 {
            scorer(variant, &problem, Level::new())(&mut rescored, &[individual]);
        }
        assert_eq!(population.scores, rescored.scores, "{variant:?}, case {}", problem.seed);
    }
}

#[test]
fn scores_depend_on_neither_the_instructions_nor_the_batch() {
    for (problem, variant) in (0..200).map(problem).flat_map(|p| VARIANTS.map(|v| (p.clone(), v))) {
        let bits = |level, batch| -> Vec<u64> {
            scored(variant, &problem, level, batch).scores.into_iter().map(f64::to_bits).collect()
        };
        let expected = bits(Level::fallback(), 12);
        for (level, batch) in [(Level::new(), 12), (Level::baseline(), 5), (Level::new(), 1)] {
            assert_eq!(bits(level, batch), expected, "{variant:?}, case {}", problem.seed);
        }
    }
}

/// Scores a chromosome by the sum of its genes, and records it.
#[derive(Default)]
struct RecordingFitness(std::sync::Arc<Mutex<Vec<Vec<Gene>>>>);

impl Fitness for RecordingFitness {
    type Scratch = ();

    fn scratch(&self) {}

    fn score(&self, batch: Batch<'_>, (): &mut (), _: &Control) -> Result<()> {
        for index in 0..batch.scores.len() {
            let genes = batch.chromosome(index).as_flattened();
            batch.scores[index] = genes.iter().map(|&gene| f64::from(gene)).sum();
            self.0.lock().unwrap().push(genes.to_vec());
        }
        Ok(())
    }
}

/// 30 cells and 50 UAVs: a chromosome of several words, which takes two draws to cross.
fn long_problem(elite: f64, mutation: f64) -> Problem {
    let mut scenario = aerocell_radio::Scenario::default();
    let mut settings = SolverSettings::default();
    scenario.cells = 30;
    scenario.uavs = 50;
    settings.ga.elite = elite;
    settings.ga.mutation = mutation;
    Problem::new(aerocell_radio::Model::new(scenario.generate(1).unwrap()).unwrap(), settings, 1)
        .unwrap()
}

#[test]
fn unchanged_chromosomes_are_not_scored_again() {
    // Without mutation the population ends as copies of one chromosome.
    let problem = long_problem(0.05, 0.0);
    let fitness = RecordingFitness::default();
    let control = Control::default();
    let recorded = fitness.0.clone();
    let encoding = Encoding::new(Variant::H, &problem);
    let ga = Ga::new(Variant::H, &problem, encoding, fitness, Level::new());
    let mut log = IslandLog::default();
    let mut island = ga.initialise(0, &mut log, &control).unwrap();
    ga.evolve(&mut island, 1..2, &mut log, &control).unwrap();
    let first_two = recorded.lock().unwrap().clone();
    assert!((180..=195).contains(&first_two.len()));
    assert!(first_two[100..].iter().all(|child| !first_two[..100].contains(child)));

    ga.evolve(&mut island, 2..1000, &mut log, &control).unwrap();
    let converged = log.evaluations;
    ga.evolve(&mut island, 1000..1100, &mut log, &control).unwrap();
    assert_eq!((log.evaluations, recorded.lock().unwrap().len() as u64), (converged, converged));
}

/// The share of ones at each gene among the children of many generations that are bred from the
/// same parents: ten chromosomes of ones with one score, and ninety of zeros with another.
fn shares_of_ones(variant: Variant, mutation: f64, scores: [f64; 2]) -> Vec<f64> {
    let breeder = breeder(variant, &long_problem(0.0, mutation), Level::new());
    let mut parents = Population::blank(100, &breeder.encoding);
    parents.scores.fill(scores[0]);
    for individual in 90..100 {
        parents.chromosome_mut(individual).as_flattened_mut()[..80].fill(1);
        parents.scores[individual] = scores[1];
    }
    let mut breeding = breeder.buffers();
    let mut stream = Key::new(1).stream();
    let mut shares = vec![0.0; 80];
    for _ in 0..1000 {
        let mut children = parents.clone();
        breeder.breed(&mut children, &mut breeding, &mut stream);
        for child in 1..100 {
            for (share, &gene) in shares.iter_mut().zip(children.chromosome(child).as_flattened()) {
                *share += f64::from(gene == 1) / 99_000.0;
            }
        }
    }
    shares
}

#[track_caller]
fn assert_all_near(shares: &[f64], expected: f64) {
    assert!(shares.iter().all(|share| (share - expected).abs() < 0.006), "{expected}: {shares:?}");
}

#[test]
fn parents_are_the_elite_and_roulette_draws() {
    assert_all_near(&shares_of_ones(Variant::H, 0.0, [1.0, 9.0]), 0.01 + 0.99 * 0.5);
    assert_all_near(&shares_of_ones(Variant::H, 0.0, [0.0, 0.0]), 0.99 * 0.1);
    assert_all_near(&shares_of_ones(Variant::Star, 0.0, [-9.0, -8.0]), 1.0);
    assert_all_near(&shares_of_ones(Variant::Star, 0.0, [-9.0, -9.0]), 0.99 * 0.1);
}

#[test]
fn mutation_redraws_every_gene_with_its_probability() {
    for mutation in [0.3, 1.0] {
        let shares = shares_of_ones(Variant::H, mutation, [1.0, 0.0]);
        assert_all_near(&shares[..30], mutation / 6.0);
        assert_all_near(&shares[30..], mutation / 20.0);
    }
}

#[test]
fn a_migrant_replaces_the_worst_if_it_is_better_and_new() {
    let chromosome = |gene: Gene| [[gene; 16]];
    let chromosomes = [0, 1, 2, 3].map(chromosome).concat().into();
    let mut population = Population { chromosomes, scores: vec![1.0, 5.0, 1.0, 3.0], words: 1 };
    assert!(!population.admit(&chromosome(9), 1.0));
    assert!(!population.admit(&chromosome(1), 5.0));
    assert!(population.admit(&chromosome(9), 3.0));
    assert_eq!(population.chromosome(2), chromosome(9));
    assert_eq!(population.rank(9, &mut [0; 4]), [1, 2, 3, 0]);
}
