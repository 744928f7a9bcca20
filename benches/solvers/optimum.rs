//! The solvers that prove the best net power D, on one core.

use aerocell_radio::{Model, ModelSettings, Scenario};
use aerocell_solve::SolverName::{BruteForce, Exact, Milp};
use aerocell_solve::{Problem, SolverName, SolverSettings};

use crate::measure::{Benchmark, Timed, golden_model, golden_value, median, timed};

pub(crate) const BENCHMARKS: &[Benchmark] =
    &[("exact", exact), ("exact-reach", exact_reach), ("optimum", three_solvers)];

/// How many networks of each size `exact_reach` solves.
const SEEDS: u64 = 3;

/// `exact` against its targets, on the golden network of each size and on generated ones.
fn exact() {
    println!("| network | combinations | nodes | seconds | target | slowest of 20 more | proved |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: | ---: |");
    for (name, target_s) in [("scenario-3", 0.1), ("nine-cells", 1.0), ("twelve-cells", 10.0)] {
        let model = golden_model(name);
        let size = model.network().size();
        let settings = model.network().settings.clone();
        let mut scenario = Scenario::default();
        scenario.cells = size.cells;
        scenario.uavs = size.uavs;
        scenario.candidates = size.candidates / size.uavs;

        let combinations = combinations(&model);
        let mut runs = vec![timed_on_one_thread(Exact, model)];
        runs.extend(
            (1..=20).map(|seed| timed_on_one_thread(Exact, generated(&scenario, &settings, seed))),
        );
        let (golden_run, generated_runs) = runs.split_first().unwrap();
        println!(
            "| {name} | {combinations:.1e} | {} | {:.4} | {target_s} | {:.4} | {} of {} |",
            golden_run.solution.evaluations,
            golden_run.cpu_seconds,
            slowest(generated_runs),
            proved(&runs),
            runs.len(),
        );
    }
}

/// Ever more cells, with the paper's 6 sub-bands and 20 candidates, until the default work limit is
/// hit.
fn exact_reach() {
    println!("| cells | UAVs | combinations | proved | median s | slowest s | widest gap |");
    println!("| ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    let sizes = [(18, 10), (24, 10), (30, 10), (12, 24), (15, 30), (18, 36)];
    for (cells, uavs) in sizes {
        let mut scenario = Scenario::default();
        scenario.cells = cells;
        scenario.uavs = uavs;
        let model = |seed| generated(&scenario, &ModelSettings::default(), seed);
        let runs: Vec<_> =
            (1..=SEEDS).map(|seed| timed_on_one_thread(Exact, model(seed))).collect();
        let gaps = runs.iter().map(|Timed { solution, .. }| {
            solution.proof.unwrap().gap / solution.evaluation.metrics.net_power.abs()
        });
        println!(
            "| {cells} | {uavs} | {:.1e} | {} of {SEEDS} | {:.2} | {:.2} | {:.2}% |",
            combinations(&model(1)),
            proved(&runs),
            median(runs.iter().map(|run| run.cpu_seconds).collect()),
            slowest(&runs),
            100.0 * gaps.fold(0.0, f64::max),
        );
    }
}

/// The paper's three small scenarios, by each solver.
fn three_solvers() {
    println!("| network | combinations | solver | seconds | times `exact` | D off the optimum |");
    println!("| --- | ---: | --- | ---: | ---: | ---: |");
    for name in ["scenario-1", "scenario-2", "scenario-3"] {
        let model = golden_model(name);
        let optimum = golden_value(name, "optimal_net_power");
        let mut exact_seconds = None;
        for solver in [Exact, Milp, BruteForce] {
            let Timed { solution, cpu_seconds, .. } =
                timed_on_one_thread(solver, golden_model(name));
            println!(
                "| {name} | {:.1e} | {solver} | {cpu_seconds:.4} | {:.0} | {:.0e} |",
                combinations(&model),
                cpu_seconds / *exact_seconds.get_or_insert(cpu_seconds),
                (solution.evaluation.metrics.net_power / optimum - 1.0).abs(),
            );
        }
    }
}

fn generated(scenario: &Scenario, settings: &ModelSettings, seed: u64) -> Model {
    Model::new(scenario.generate_with(settings, seed).unwrap()).unwrap()
}

fn timed_on_one_thread(solver: SolverName, model: Model) -> Timed {
    let problem = Problem::new(model, SolverSettings::default(), 1).unwrap();
    timed(solver, &problem, 1)
}

/// The number of ways to choose sub-bands and UAV positions, as the paper counts them.
fn combinations(model: &Model) -> f64 {
    let size = model.network().size();
    let subbands = model.network().settings.radio.subbands;
    libm::pow(subbands as f64, size.cells as f64) * libm::exp10(size.lg_locations)
}

fn proved(runs: &[Timed]) -> usize {
    runs.iter().filter(|run| run.solution.proof.unwrap().proved).count()
}

fn slowest(runs: &[Timed]) -> f64 {
    runs.iter().map(|run| run.cpu_seconds).fold(0.0, f64::max)
}
