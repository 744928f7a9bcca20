//! The genetic algorithms: against each other, on large networks, and with islands.

use aerocell_radio::Model;
use aerocell_solve::{Control, Problem, Solution, SolverName, SolverSettings, solve};

use crate::measure::{
    Benchmark, cores, cpu_seconds, golden_model, large_problem, median, peak_megabytes, timed,
};

pub(crate) const BENCHMARKS: &[Benchmark] =
    &[("ga-variants", variants), ("ga-large", large), ("ga-islands", islands)];

/// The median CPU seconds of a whole solve, and the solution of each seed.
pub(crate) fn solve_seeds(solver: SolverName, model: &Model, seeds: u64) -> (f64, Vec<Solution>) {
    let with_seed = |seed| {
        let problem = Problem::new(model.clone(), SolverSettings::default(), seed).unwrap();
        cpu_seconds(|| solve(&solver, &problem, &Control::default()).unwrap())
    };
    let (solutions, seconds) = (0..seeds).map(with_seed).unzip();
    (median(seconds), solutions)
}

pub(crate) fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

fn variants() {
    println!("| network | solver | CPU ms | times ga-h | chromosomes scored | mean R, Mbps |");
    println!("| --- | --- | --- | --- | --- | --- |");
    for network in ["scenario-1", "scenario-3", "twelve-cells"] {
        let model = golden_model(network);
        let mut ga_h_seconds = None;
        for solver in [SolverName::GaH, SolverName::GaStar, SolverName::GaRand] {
            let (seconds, solutions) = solve_seeds(solver, &model, 100);
            println!(
                "| {network} | {solver} | {:.2} | {:.2} | {:.0} | {:.3} |",
                seconds * 1e3,
                seconds / *ga_h_seconds.get_or_insert(seconds),
                mean(solutions.iter().map(|solution| solution.evaluations as f64)),
                mean(solutions.iter().map(|solution| solution.evaluation.metrics.fair_rate_mbps)),
            );
        }
    }
    println!("\nTarget: ga-star takes at most 3 times as long as ga-h.");
}

fn large() {
    println!(
        "| cells | 1 thread, CPU s | {0} threads, CPU s | {0} threads, wall s | peak MB | R, Mbps |",
        cores()
    );
    println!("| --- | --- | --- | --- | --- | --- |");
    for cells in [20, 50, 100, 200, 500, 1000] {
        let problem = large_problem(cells);
        let serial = timed(SolverName::GaH, &problem, 1);
        let (parallel, peak_mb) = peak_megabytes(|| timed(SolverName::GaH, &problem, cores()));
        assert!(parallel.solution == serial.solution, "threads changed the answer");
        let mbps = parallel.solution.evaluation.metrics.fair_rate_mbps;
        println!(
            "| {cells} | {:.2} | {:.2} | {:.2} | {peak_mb} | {mbps:.4} |",
            serial.cpu_seconds, parallel.cpu_seconds, parallel.wall_seconds
        );
    }
    println!("\nTarget: 200 cells in under 20 s and 500 MB.");
}

fn islands() {
    const SEEDS: u64 = 5;
    println!(
        "| islands | population | generations | chromosomes scored | wall s | R at the reference powers, Mbps | least | most |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- | --- |");
    let mut problem = large_problem(200);
    let mut row = |count: usize, population: usize, generations: usize| {
        let settings = &mut problem.settings;
        settings.islands.count = count;
        settings.ga.population = population;
        settings.ga.generations = generations;
        let with_seed = |seed| {
            problem.seed = seed;
            timed(SolverName::GaH, &problem, cores())
        };
        let runs: Vec<_> = (0..SEEDS).map(with_seed).collect();
        let rates =
            || runs.iter().map(|run| run.solution.evaluation.metrics.reference_fair_rate_mbps);
        let wall_seconds = median(runs.iter().map(|run| run.wall_seconds).collect());
        println!(
            "| {count} | {population} | {generations} | {:.0} | {wall_seconds:.2} | {:.4} | {:.4} | {:.4} |",
            mean(runs.iter().map(|run| run.solution.evaluations as f64)),
            mean(rates()),
            rates().fold(f64::MAX, f64::min),
            rates().fold(f64::MIN, f64::max),
        );
        wall_seconds
    };
    // Every row scores about as many chromosomes: islands get fewer generations or smaller
    // populations.
    let budget_seconds = row(1, 100, 200);
    let split = [(4, 100, 50), (16, 100, 12), (4, 25, 200), (16, 6, 200)];
    let seconds = split.map(|(count, population, generations)| row(count, population, generations));
    println!("| at the first row's wall time: | | | | | | | |");
    for ((count, population, generations), seconds) in split.into_iter().zip(seconds).take(2) {
        row(count, population, (generations as f64 * budget_seconds / seconds).round() as usize);
    }
}
