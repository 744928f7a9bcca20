//! What a trial costs beyond its own work, beside other sweep tools.

use crate::command::compare;
use crate::harness::Benchmark;
use crate::python::Peers;

pub(crate) const BENCHMARKS: &[Benchmark] = &[("overhead", overhead), ("sweepers", sweepers)];

/// As in `near-empty.toml`.
const TRIALS: f64 = 40_000.0;
const ROUNDS: usize = 5;
const ONE_WORKER: &str = "--workers 1 --threads 1";
const TWO_WORKERS: &str = "--workers 2 --threads 1";

fn overhead() {
    let variants = ["--threads 1", ONE_WORKER, TWO_WORKERS];
    let costs = compare("near-empty.toml", variants, ROUNDS);
    let per_trial_ms = |seconds: f64| seconds / TRIALS * 1e3;
    println!(
        "| {TRIALS} trials | seconds | ms a trial | CPU ms a trial |\n| --- | --- | --- | --- |"
    );
    for (flags, cost) in variants.iter().zip(costs) {
        let wall_ms = per_trial_ms(cost.wall_seconds);
        let cpu_ms = per_trial_ms(cost.cpu_seconds);
        println!("| {flags} | {:.2} | {wall_ms:.4} | {cpu_ms:.4} |", cost.wall_seconds);
    }
    let [local, remote, _] = costs;
    println!(
        "\ngRPC adds {:.4} ms a trial, and {:.4} ms of CPU (target: at most 0.1 ms)",
        per_trial_ms(remote.wall_seconds - local.wall_seconds),
        per_trial_ms(remote.cpu_seconds - local.cpu_seconds)
    );
}

fn sweepers() {
    let peers = Peers::install("system/sweepers");
    let [ours] = compare("near-empty.toml", [TWO_WORKERS], ROUNDS);
    let ours_ms = ours.wall_seconds / TRIALS * 1e3;
    println!("| two workers | trials | ms a trial | times aerocell's |\n| --- | --- | --- | --- |");
    println!("| aerocell, the whole command | {TRIALS} | {ours_ms:.4} | 1 |");
    for (peer, trials) in [("dask", "10000"), ("optuna", "4000"), ("ray", "400")] {
        let run = peers.run(&[peer, trials]);
        let their_ms = run["seconds"].as_f64().unwrap() / run["trials"].as_f64().unwrap() * 1e3;
        let name = run["name"].as_str().unwrap();
        println!("| {name} | {} | {their_ms:.3} | {:.0} |", run["trials"], their_ms / ours_ms);
    }
    println!("\nTarget: at least 20 times ahead of the best.");
}
