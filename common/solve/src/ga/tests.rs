//! The fitness kernels against the plain evaluator, and the GA's operators.

use std::sync::Mutex;

use aerocell_radio::{Key, Plan};
use fearless_simd::Level;

use super::breed::Breeder;
use super::fitness::{Batch, Fitness, Scorer};
use super::genome::Gene;
use super::population::Generation;
use super::*;
use crate::SolverSettings;
use crate::awkward::awkward_model;
use crate::islands::{Evolution, Log};
use crate::lp::SlotProgram;
use crate::lp::two_row::Allowed;

fn problem(case: u64) -> Problem {
    let mut settings = SolverSettings::default();
    settings.ga.population = 12;
    Problem::new(awkward_model(case), settings, case).unwrap()
}

fn breeder(variant: Variant, problem: &Problem, level: Level) -> Breeder {
    Breeder::new(
        Genome::new(variant, problem),
        &problem.settings.ga,
        variant == Variant::Star,
        level,
    )
}

/// Scores some members of a generation, with one kernel and one memo for all calls.
type Score = Box<dyn FnMut(&mut Generation, &[usize])>;

fn scorer(variant: Variant, problem: &Problem, level: Level) -> Score {
    fn boxed(fitness: impl Fitness) -> Score {
        let mut scorer = Scorer::new(&fitness, 100, 0, 1);
        Box::new(move |members, some| {
            scorer.score(&fitness, members, some, &Control::default()).unwrap();
        })
    }
    let model = &problem.model;
    let genome = &Genome::new(variant, problem);
    let control = &Control::default();
    match variant {
        Variant::H => boxed(FairRate::new(model, genome, level)),
        Variant::Rand => boxed(LeastSinr::new(model, genome, level, control).unwrap()),
        Variant::Star => boxed(NetPower::new(model, genome, level, control).unwrap()),
    }
}

/// A random generation with its scores. Its members are scored `batch` at a time, the last first.
fn scored(variant: Variant, problem: &Problem, level: Level, batch: usize) -> Generation {
    let mut members = breeder(variant, problem, level).first_generation(&mut Key::new(1).stream());
    let mut score = scorer(variant, problem, level);
    for some in (0..members.scores.len()).collect::<Vec<_>>().rchunks(batch) {
        score(&mut members, some);
    }
    members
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
        Variant::Star => (SlotProgram::both(model, &plan.placement).iter())
            .zip(aerocell_radio::Slot::BOTH)
            .map(|(program, slot)| {
                let rows = [&program.rows[0], program.rows.last().unwrap()];
                let allowed = Allowed::new(model.power_limits(), slot);
                allowed.best(rows.map(|row| &row.per_watt[..]), rows.map(|row| row.constant))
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
        let genome = Genome::new(variant, &problem);
        let members = scored(variant, &problem, Level::new(), 12);
        for (member, &found) in members.scores.iter().enumerate() {
            let placement = genome.placement(members.chromosome(member));
            let plan = Plan::new(placement, problem.model.power_limits().reference.clone());
            let expected = plain_score(variant, &problem, &plan);
            let close = (found - expected).abs() <= 1e-6 * expected.abs();
            assert!(close, "{variant:?}, case {}: {found:e} against {expected:e}", problem.seed);
        }
    }
}

/// Bred chromosomes inherit scores and find their groups in the memo; a fresh kernel has neither.
#[test]
fn inherited_and_remembered_scores_are_those_of_a_fresh_kernel() {
    let problems = (0..100).map(problem).chain([long_problem(0.05, 0.01)]);
    for (problem, variant) in
        problems.flat_map(|p| [Variant::H, Variant::Rand].map(|v| (p.clone(), v)))
    {
        let breeder = breeder(variant, &problem, Level::new());
        let mut stream = Key::new(2).stream();
        let mut members = scored(variant, &problem, Level::new(), 12);
        let mut nursery = breeder.nursery();
        let mut score = scorer(variant, &problem, Level::new());
        for _ in 0..30 {
            breeder.breed(&mut members, &mut nursery, &mut stream);
            score(&mut members, &nursery.unscored);
        }
        let mut afresh = members.clone();
        for member in 0..12 {
            scorer(variant, &problem, Level::new())(&mut afresh, &[member]);
        }
        assert_eq!(members.scores, afresh.scores, "{variant:?}, case {}", problem.seed);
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

/// Scores a chromosome by the sum of its genes, and notes it.
#[derive(Default)]
struct Noting(std::sync::Arc<Mutex<Vec<Vec<Gene>>>>);

impl Fitness for Noting {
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
    let fitness = Noting::default();
    let control = Control::default();
    let noted = fitness.0.clone();
    let genome = Genome::new(Variant::H, &problem);
    let ga = Ga::new(Variant::H, &problem, genome, fitness, Level::new());
    let mut log = Log::default();
    let mut island = ga.populate(0, &mut log, &control).unwrap();
    ga.evolve(&mut island, 1..2, &mut log, &control).unwrap();
    let first_two = noted.lock().unwrap().clone();
    assert!((180..=195).contains(&first_two.len()));
    assert!(first_two[100..].iter().all(|child| !first_two[..100].contains(child)));

    ga.evolve(&mut island, 2..1000, &mut log, &control).unwrap();
    let converged = log.evaluations;
    ga.evolve(&mut island, 1000..1100, &mut log, &control).unwrap();
    assert_eq!((log.evaluations, noted.lock().unwrap().len() as u64), (converged, converged));
}

/// The share of ones at each gene among the children of many generations that are bred from the
/// same parents: ten chromosomes of ones with one score, and ninety of zeros with another.
fn shares_of_ones(variant: Variant, mutation: f64, scores: [f64; 2]) -> Vec<f64> {
    let breeder = breeder(variant, &long_problem(0.0, mutation), Level::new());
    let mut parents = Generation::blank(100, &breeder.genome);
    parents.scores.fill(scores[0]);
    for member in 90..100 {
        parents.chromosome_mut(member).as_flattened_mut()[..80].fill(1);
        parents.scores[member] = scores[1];
    }
    let mut nursery = breeder.nursery();
    let mut stream = Key::new(1).stream();
    let mut shares = vec![0.0; 80];
    for _ in 0..1000 {
        let mut children = parents.clone();
        breeder.breed(&mut children, &mut nursery, &mut stream);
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
    let chromosomes = [0, 1, 2, 3].map(chromosome).concat();
    let mut members = Generation { chromosomes, scores: vec![1.0, 5.0, 1.0, 3.0], words: 1 };
    assert!(!members.admit(&chromosome(9), 1.0));
    assert!(!members.admit(&chromosome(1), 5.0));
    assert!(members.admit(&chromosome(9), 3.0));
    assert_eq!(members.chromosome(2), chromosome(9));
    assert_eq!(members.rank(9, &mut [0; 4]), [1, 2, 3, 0]);
}
