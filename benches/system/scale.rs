//! How whole studies use more workers, and what large ones cost.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::command::{Cost, Running, WorkDir, compare};
use crate::harness::{Benchmark, median};

pub(crate) const BENCHMARKS: &[Benchmark] = &[
    ("workers", workers),
    ("spread", spread),
    ("regions", regions),
    ("million", million),
    ("reproduce", reproduce),
];

fn workers() {
    let variants = ["--workers 1 --threads 1", "--workers 2 --threads 1"];
    let [one, two] = compare("cells.toml", variants, 3);
    println!(
        "| workers | seconds | CPU seconds | largest process, MB |\n| --- | --- | --- | --- |"
    );
    for (count, cost) in [(1, one), (2, two)] {
        let Cost { wall_seconds, cpu_seconds, peak_mb } = cost;
        println!("| {count} | {wall_seconds:.2} | {cpu_seconds:.2} | {peak_mb:.0} |");
    }
    let speedup = one.wall_seconds / two.wall_seconds;
    println!("\nTwo workers give {speedup:.2} times one worker's throughput (target: 1.9).");
}

fn spread() {
    println!("| solver | 1 thread, s | 2 threads, s | 2 workers, s | cost of workers |");
    println!("| --- | --- | --- | --- | --- |");
    for solver in ["ga-h", "joint"] {
        let study = format!("large-islands.toml --set solvers={solver}");
        let variants = ["--threads 1", "--threads 2", "--workers 2 --threads 1"];
        let [one, threads, workers] = compare(&study, variants, 3).map(|cost| cost.wall_seconds);
        let cost_percent = (workers / threads - 1.0) * 100.0;
        println!("| {solver} | {one:.2} | {threads:.2} | {workers:.2} | {cost_percent:+.1}% |");
    }
    println!("\nTarget: two workers cost under 10% against two threads.");
}

/// A trial's time is that of its workers, from their start until the study is stored. The tables and
/// the report follow, on the coordinator.
fn regions() {
    println!(
        "| study | 1 worker, s | MB | 2 workers, s | MB of the larger | speed-up | their CPU s, of one worker's | then the report, s |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- | --- |");
    for (study, rounds) in [
        ("ga-regions.toml", 3),
        ("planner-regions.toml", 5),
        ("planner-regions.toml --set planner.effort=4", 3),
    ] {
        let mut trials = BTreeSet::new();
        let mut run = |workers: usize| {
            let dir = WorkDir::new();
            let coordinator = dir.start(&format!("coordinator {study} --out out"));
            while !dir.path("out/access.json").exists() {
                std::thread::sleep(Duration::from_millis(10));
            }
            let start = |_| dir.start("worker --join out/access.json --threads 1");
            let started: Vec<_> = (0..workers).map(start).collect();
            let costs: Vec<_> = started.into_iter().map(Running::finish).collect();
            let ended = Instant::now();
            coordinator.finish();
            trials.insert(std::fs::read(dir.path("out/trials.csv")).unwrap());
            let cpu_seconds = costs.iter().map(|cost| cost.cpu_seconds).sum();
            let most = |part: fn(&Cost) -> f64| costs.iter().map(part).fold(0.0, f64::max);
            [
                most(|it| it.wall_seconds),
                most(|it| it.peak_mb),
                cpu_seconds,
                ended.elapsed().as_secs_f64(),
            ]
        };
        let runs: Vec<_> = (0..rounds).map(|_| [run(1), run(2)]).collect();
        assert_eq!(trials.len(), 1, "the workers changed the result");
        let [[one, one_mb, one_cpu, _], [two, two_mb, two_cpu, report]] = [0, 1].map(|workers| {
            [0, 1, 2, 3].map(|part| median(runs.iter().map(|it| it[workers][part]).collect()))
        });
        println!(
            "| {study} | {one:.1} | {one_mb:.0} | {two:.1} | {two_mb:.0} | {:.2} | {:.2} | {report:.1} |",
            one / two,
            two_cpu / one_cpu
        );
    }
    println!("\nTarget: one trial runs 1.8 times as fast on two workers as on one.");
}

fn million() {
    let dir = WorkDir::new();
    let coordinator = dir.start("coordinator near-empty.toml --set runs=25000 --out out");
    let worker = dir.start("worker --join out/access.json --threads 1");
    let worker_cost = worker.finish();
    let cost = coordinator.finish();
    let status: Value = serde_json::from_slice(&dir.output("status out --json")).unwrap();
    let size_mb = |name| std::fs::metadata(dir.path(name)).unwrap().len() as f64 / 1e6;
    println!(
        "{} trials in {:.1} s, then {:.1} s for the tables and the report.",
        status["solved"],
        worker_cost.wall_seconds,
        cost.wall_seconds - worker_cost.wall_seconds
    );
    println!("results.db has {:.0} MB.", size_mb("out/results.db"));
    println!("report.html has {:.1} MB.", size_mb("out/report.html"));
    println!("The coordinator's peak is {:.0} MB (target: under 200).", cost.peak_mb);
}

fn reproduce() {
    let dir = WorkDir::new();
    let cost = dir.start("reproduce --out out --threads 2").finish();
    println!(
        "{:.1} s on two threads, {:.1} s of CPU, {:.0} MB (targets: 150 s, 500 MB).",
        cost.wall_seconds, cost.cpu_seconds, cost.peak_mb
    );
}
