//! The genetic algorithms: against each other, on large networks, and with islands.

use aerocell_radio::Model;
use aerocell_solve::{Control, Problem, Solution, SolverName, SolverSettings, Split, solve};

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
    println!(
        "| cells | islands | generations | chromosomes scored | CPU s | R at the reference powers, Mbps | times the first |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for cells in [100, 200] {
        let mut problem = large_problem(cells);
        let mut first_mbps = None;
        let mut row = |count: usize, split: Split, generations: usize| {
            (problem.settings.islands.count, problem.settings.islands.split) = (count, split);
            problem.settings.ga.generations = generations;
            let with_seed = |seed| {
                problem.seed = seed;
                timed(SolverName::GaH, &problem, cores())
            };
            let runs: Vec<_> = (1..=3).map(with_seed).collect();
            let mbps = mean(
                runs.iter().map(|run| run.solution.evaluation.metrics.reference_fair_rate_mbps),
            );
            let scored = mean(runs.iter().map(|run| run.solution.evaluations as f64));
            let seconds = median(runs.iter().map(|run| run.cpu_seconds).collect());
            let ratio = mbps / *first_mbps.get_or_insert(mbps);
            println!(
                "| {cells} | {count} {split} | {generations} | {scored:.0} | {seconds:.1} | {mbps:.2} | {ratio:.2} |"
            );
            scored
        };
        let scored_by_one = row(1, Split::Whole, 200);
        row(16, Split::Whole, 200);
        for regions in [4, 16] {
            let scored = row(regions, Split::Regions, 200);
            row(1, Split::Whole, (200.0 * scored / scored_by_one).ceil() as usize);
        }
    }
    println!(
        "\nTargets: 1.2 times with 4 regions and 1.4 with 16, and more than the row after each."
    );
}
