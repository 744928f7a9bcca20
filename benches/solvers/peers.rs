//! `ga-h` beside the genetic algorithms of pygmo and pymoo, whose programs are in `benches/peers`.

use aerocell_radio::{Model, Placement, Plan};
use aerocell_solve::{GaSettings, LP_SOLVER, SolverName};
use serde_json::Value;

use crate::ga::{mean, solve_seeds};
use crate::measure::{Benchmark, golden_model, golden_path, median};
use crate::python::Peers;

pub(crate) const BENCHMARKS: &[Benchmark] = &[("ga-peers", beside_peers)];

const NETWORK: &str = "twelve-cells";
const SEEDS: u64 = 10;

fn beside_peers() {
    let model = golden_model(NETWORK);
    let ga = GaSettings::default();
    let peers = Peers::install("peers");
    // Our runs are short, so more of them are timed. The mean rate uses as many seeds as the peers.
    let (our_seconds, solutions) = solve_seeds(SolverName::GaH, &model, 20 * SEEDS);
    let ours = solutions[..SEEDS as usize].iter();
    let our_mbps = mean(ours.map(|solution| solution.evaluation.metrics.reference_fair_rate_mbps));
    println!("| solver | CPU ms | times ours | mean R at the reference powers, Mbps |");
    println!("| --- | --- | --- | --- |");
    let row = |name: &str, seconds: f64, mbps: f64| {
        println!("| {name} | {:.2} | {:.1} | {mbps:.4} |", seconds * 1e3, seconds / our_seconds);
    };
    row(&format!("ga-h, with the LP in {LP_SOLVER}"), our_seconds, our_mbps);

    let network = golden_path(NETWORK, "network").display().to_string();
    let [population, generations, seeds] =
        [ga.population, ga.generations, SEEDS as usize].map(|count| count.to_string());
    for (peer, name) in [("pygmo", "pygmo and Numba"), ("pymoo", "pymoo and NumPy")] {
        let runs = peers.run(&[peer, &network, &population, &generations, &seeds]);
        let runs = runs.as_array().unwrap();
        let seconds = median(runs.iter().map(|run| run["seconds"].as_f64().unwrap()).collect());
        row(name, seconds, mean(runs.iter().map(|run| checked_rate_mbps(&model, run))));
    }
    println!("\nTarget: the faster peer takes at least 20 times as long; the aim is 50.");
}

/// Our evaluator's rate for a peer's answer. It must be the peer's own, or the problems differ.
fn checked_rate_mbps(model: &Model, run: &Value) -> f64 {
    let mut subbands: Vec<usize> = serde_json::from_value(run["genes"].clone()).unwrap();
    let locations = subbands.split_off(model.network().base_stations.len());
    let plan =
        Plan::new(Placement::new(subbands, locations), model.power_limits().reference.clone());
    let ours = model.evaluate(&plan).unwrap().metrics.fair_rate_mbps;
    let theirs = run["rate_mbps"].as_f64().unwrap();
    assert!((theirs / ours - 1.0).abs() < 1e-6, "the peer says {theirs} Mbps, and we say {ours}");
    ours
}
