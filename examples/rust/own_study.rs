//! A study with a solver of your own beside the paper's, on two worker processes:
//!
//!     cargo run --release --example own_study
//!
//! Given any arguments, this program is the whole `aerocell` command with one more solver. So it can
//! run your study files, and be the coordinator and the workers on a cluster:
//!
//!     cargo run --release --example own_study -- run --set solvers=ga-h,random-search

use std::process::ExitCode;

use aerocell::StudyRun;
use aerocell::radio::{Key, Placement, Plan};
use aerocell::solve::{
    Control, Found, PowerStage, Problem, Registry, SolveError, Solver, SolverSpec,
};

const STUDY: &str = r#"
title = "Random search against the genetic algorithm"
runs = 5
solvers = ["ga-h", "random-search"]

[sweep]
scenario.cells = [3, 6, 9]
"#;

/// Draws as many random placements as the GA has chromosomes, and keeps the best.
struct RandomSearch;

impl Solver for RandomSearch {
    fn search(&self, problem: &Problem, control: &Control) -> Result<Found, SolveError> {
        let model = &problem.model;
        let network = model.network();
        // All chance comes from the problem's seed, so every worker gives the same result.
        let mut random = Key::new(problem.seed).named("random-search").stream();
        let mut draw = || {
            let subband_count = network.settings.radio.subbands;
            let subbands = network.base_stations.iter().map(|_| random.below(subband_count));
            let subbands = subbands.collect();
            let locations = network.uavs.iter().map(|uav| random.below(uav.candidates.len()));
            let placement = Placement::new(subbands, locations.collect());
            Plan::new(placement, model.power_limits().reference.clone())
        };

        let draws = problem.settings.ga.population;
        let mut best = draw();
        let mut best_mbps = model.evaluate(&best)?.metrics.fair_rate_mbps;
        for done in 1..draws {
            control.report(done as f64 / draws as f64)?;
            let plan = draw();
            let mbps = model.evaluate(&plan)?.metrics.fair_rate_mbps;
            if mbps > best_mbps {
                best = plan;
                best_mbps = mbps;
            }
        }
        let mut found = Found::placement(best.placement, PowerStage::Lp);
        found.evaluations = draws as u64;
        Ok(found)
    }
}

fn run() -> Result<(), Box<dyn std::error::Error>> {
    let mut registry = Registry::default();
    // Raise the version, "1", whenever you change the solver. Old results are then never mixed in.
    let solver = SolverSpec::new("random-search", "1", RandomSearch);
    registry.register(solver.with_settings(&["ga.population"]))?;

    // The worker processes are this same program, started with the arguments `worker --join ...`.
    if std::env::args_os().len() > 1 {
        aerocell::main(&registry);
    }

    let summary = StudyRun::from_toml(STUDY, &registry)?
        .with_worker_processes(std::env::current_exe()?, 2)
        .run("results/own-study")?;
    println!("{} trials solved and {} failed", summary.solved, summary.failed);
    println!("open results/own-study/report.html for the figures");
    Ok(())
}

fn main() -> ExitCode {
    if let Err(error) = run() {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
