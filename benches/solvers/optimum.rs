//! The solvers that prove the best D, on one core.

use aerocell_radio::{Model, ModelSettings, Scenario};
use aerocell_solve::SolverName::{BruteForce, Exact, Milp};
use aerocell_solve::{Control, Problem, Solution, SolverName, SolverSettings, solve};

use crate::measure::{Benchmark, cpu_seconds, golden, median};

pub(crate) const BENCHMARKS: &[Benchmark] =
    &[("exact", exact), ("exact-reach", exact_reach), ("optimum", three_solvers)];

/// The networks of each size.
const SEEDS: u64 = 3;

/// `exact` against its targets, on the golden network of each size and on generated ones.
fn exact() {
    println!("| network | combinations | nodes | seconds | target | slowest of 20 more | proved |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: | ---: |");
    for (name, target_s) in [("scenario-3", 0.1), ("nine-cells", 1.0), ("twelve-cells", 10.0)] {
        let (model, _) = golden(name);
        let size = model.network().size();
        let settings = model.network().settings.clone();
        let mut scenario = Scenario::default();
        scenario.cells = size.cells;
        scenario.uavs = size.uavs;
        scenario.candidates = size.candidates / size.uavs;

        let combinations = combinations(&model);
        let mut runs = vec![timed(Exact, model)];
        runs.extend((1..=20).map(|seed| timed(Exact, generated(&scenario, &settings, seed))));
        println!(
            "| {name} | {combinations:.1e} | {} | {:.4} | {target_s} | {:.4} | {} of {} |",
            runs[0].0.evaluations,
            runs[0].1,
            slowest(&runs[1..]),
            proved(&runs),
            runs.len(),
        );
    }
}

/// Ever more cells, with the paper's 6 sub-bands and 20 candidates, until the default limit binds.
fn exact_reach() {
    println!("| cells | UAVs | combinations | proved | median s | slowest s | widest gap |");
    println!("| ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    let sizes = [(18, 10), (24, 10), (30, 10), (12, 24), (15, 30), (18, 36)];
    for (cells, uavs) in sizes {
        let mut scenario = Scenario::default();
        scenario.cells = cells;
        scenario.uavs = uavs;
        let model = |seed| generated(&scenario, &ModelSettings::default(), seed);
        let runs: Vec<_> = (1..=SEEDS).map(|seed| timed(Exact, model(seed))).collect();
        let gaps = runs.iter().map(|(solution, _)| {
            solution.proof.unwrap().gap / solution.evaluation.metrics.net_power.abs()
        });
        println!(
            "| {cells} | {uavs} | {:.1e} | {} of {SEEDS} | {:.2} | {:.2} | {:.2}% |",
            combinations(&model(1)),
            proved(&runs),
            median(runs.iter().map(|run| run.1).collect()),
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
        let (model, expected) = golden(name);
        let optimum = expected["optimal_net_power"].as_f64().unwrap();
        let runs = [Exact, Milp, BruteForce].map(|each| (each, timed(each, golden(name).0)));
        for (solver, (solution, seconds)) in &runs {
            println!(
                "| {name} | {:.1e} | {solver} | {seconds:.4} | {:.0} | {:.0e} |",
                combinations(&model),
                seconds / runs[0].1.1,
                (solution.evaluation.metrics.net_power / optimum - 1.0).abs(),
            );
        }
    }
}

fn generated(scenario: &Scenario, settings: &ModelSettings, seed: u64) -> Model {
    Model::new(scenario.generate_with(settings, seed).unwrap()).unwrap()
}

/// The whole call, with its tables and the LP stage.
fn timed(solver: SolverName, model: Model) -> (Solution, f64) {
    let problem = Problem::new(model, SolverSettings::default(), 1).unwrap();
    cpu_seconds(|| solve(&solver, &problem, &Control::default()).unwrap())
}

/// Of sub-bands and positions, as the paper counts them.
fn combinations(model: &Model) -> f64 {
    let size = model.network().size();
    let subbands = model.network().settings.radio.subbands;
    libm::pow(subbands as f64, size.cells as f64) * libm::exp10(size.lg_locations)
}

fn proved(runs: &[(Solution, f64)]) -> usize {
    runs.iter().filter(|(solution, _)| solution.proof.unwrap().proved).count()
}

fn slowest(runs: &[(Solution, f64)]) -> f64 {
    runs.iter().map(|run| run.1).fold(0.0, f64::max)
}
