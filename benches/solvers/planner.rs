//! The solver `planner`. All but the times and the memory repeat exactly.

use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use aerocell_input::{Assignment, Settings};
use aerocell_radio::{Model, ModelSettings, Network, NetworkSize};
use aerocell_solve::{Control, Problem, SolverName, SolverSettings, solve};
use aerocell_study::TrialSettings;

use crate::ga::mean;
use crate::measure::{Benchmark, cores, median, minimum, peak_megabytes, timed, with_margin};

pub(crate) const BENCHMARKS: &[Benchmark] = &[
    ("planner-golden", on_golden),
    ("planner-effort", against_more_effort),
    ("planner-large", with_outages),
    ("planner-growth", growth),
    ("planner-regions", against_whole),
];

/// Seven sites of three sectors with 140 users, the central site off, and four UAVs.
const TOWN: &str = "preset=urban scenario.cells=7 scenario.sectors=3 scenario.radius_m=250 \
    scenario.direct_users=20 scenario.uavs=0 scenario.sites_off=1 uav.count=4";

/// Changes to [`TOWN`] for 10,002 sectors, 100,020 users and 300 UAVs.
pub(crate) const CITY: &str =
    "scenario.cells=3334 scenario.direct_users=30 scenario.sites_off=277 uav.count=300";

/// Changes to [`TOWN`] for more sites, a twelfth of them off. 334 give 7,014 users and 40 UAVs.
pub(crate) fn town(sites: usize) -> String {
    let (off, uavs) = (sites / 12, sites * 12 / 100);
    format!(
        "scenario.cells={sites} scenario.direct_users=21 scenario.sites_off={off} uav.count={uavs}"
    )
}

/// [`TOWN`] with further settings.
pub(crate) fn generated(changes: &str, seed: u64) -> Problem {
    let arguments: Vec<_> =
        format!("{TOWN} {changes}").split_whitespace().map(String::from).collect();
    let assignments =
        Assignment::read_arguments(&arguments, &TrialSettings::default().catalogue()).unwrap();
    let TrialSettings { scenario, model, solver } =
        TrialSettings::new(ModelSettings::default(), assignments.iter());
    Problem::new(Model::new(scenario.generate_with(&model, seed).unwrap()).unwrap(), solver, seed)
        .unwrap()
}

fn on_golden() {
    const SEEDS: u64 = 10;
    println!(
        "| network | UAVs | best known, Mbps | mean % of it, {SEEDS} seeds | least % | CPU s |"
    );
    println!("| --- | --- | --- | --- | --- | --- |");
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/golden-planning");
    for (plan, has_uavs) in [("best_known", true), ("best_known_without_uavs", false)] {
        let mut all = Vec::new();
        for name in ["three-sites", "three-bands", "crowd", "outage"] {
            let mut network = Network::read(folder.join(format!("{name}.network.json"))).unwrap();
            let uavs = if has_uavs { network.settings.uav.count } else { 0 };
            network.settings.uav.count = uavs;
            let expected = std::fs::read(folder.join(format!("{name}.expected.json"))).unwrap();
            let expected: serde_json::Value = serde_json::from_slice(&expected).unwrap();
            let best_mbps = expected[plan]["metrics"]["geomean_user_mbps"].as_f64().unwrap();
            let settings = SolverSettings::for_model(&network.settings);
            let mut problem = Problem::new(Model::new(network).unwrap(), settings, 0).unwrap();
            let run = |seed| {
                problem.seed = seed;
                let run = timed(SolverName::Planner, &problem, 1);
                (
                    100.0 * run.solution.evaluation.metrics.geomean_user_mbps / best_mbps,
                    run.cpu_seconds,
                )
            };
            let (percents, seconds): (Vec<_>, _) = (1..=SEEDS).map(run).unzip();
            println!(
                "| {name} | {uavs} | {best_mbps:.3} | {} | {:.2} | {:.2} |",
                with_margin(&percents, 2),
                minimum(&percents),
                median(seconds)
            );
            all.extend(percents);
        }
        println!("| all | | | {} | {:.2} | |", with_margin(&all, 2), minimum(&all));
    }
    println!("\nTarget, with UAVs: 99% on each, over 100% on average, and 2 s on outage.");
}

fn against_more_effort() {
    const NETWORKS: u64 = 4;
    println!("| shape | mean % of 20 times the effort, {NETWORKS} networks | least % |");
    println!("| --- | --- | --- |");
    let control = Control::default().with_threads(cores());
    for (shape, changes) in [
        ("as it is", ""),
        ("no UAVs", "uav.count=0"),
        ("fixed powers", "power.floor=1"),
        ("four sub-bands", "radio.subbands=4"),
        ("no sectors", "scenario.sectors=1"),
        ("sparse sites", "scenario.radius_m=1500"),
        ("a shared budget", "power.cell_w=none power.total_w=400"),
        ("coverage", "objective=coverage target_mbps=6"),
        ("min-user", "objective=min-user"),
        ("sum-rate", "objective=sum-rate"),
    ] {
        let percent = |seed| {
            let [default, longer] = [1, 20].map(|effort| {
                let problem = generated(&format!("{changes} planner.effort={effort}"), seed);
                let solution = solve(&SolverName::Planner, &problem, &control).unwrap();
                problem.settings.goal.objective.value(&solution.evaluation.metrics)
            });
            100.0 * default / longer
        };
        let percents: Vec<_> = (1..=NETWORKS).map(percent).collect();
        println!("| {shape} | {} | {:.1} |", with_margin(&percents, 1), minimum(&percents));
    }
}

fn with_outages() {
    time_and_memory(&[town(37), town(127), town(334), town(1000), CITY.to_owned()]);
    println!("\nTargets: 20 s and 500 MB for 1,000 sectors, and 300 s and 3,000 MB for 10,000.");
}

/// With no outage, since a larger one would itself raise the gain.
fn growth() {
    time_and_memory(&[334, 3340].map(|sites| format!("{} scenario.sites_off=0", town(sites))));
    println!("\nTargets: at most 15 times the search's time and the memory, and no smaller gain.");
}

/// The networks must grow, since the allocator keeps some of each one's memory.
fn time_and_memory(networks: &[String]) {
    println!(
        "| sectors | users | UAVs | wall s, {} threads | of that, search | peak MB | times as built |",
        cores()
    );
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for changes in networks {
        let started = Instant::now();
        let evaluating_from = Arc::new(OnceLock::new());
        let noted = evaluating_from.clone();
        let control = Control::default().with_threads(cores()).with_phases(move |progress| {
            if progress.phase == "evaluating the plan" {
                noted.get_or_init(|| started.elapsed());
            }
        });
        let ((problem, solution), peak_mb) = peak_megabytes(|| {
            let problem = generated(changes, 1);
            let solution = solve(&SolverName::Planner, &problem, &control).unwrap();
            (problem, solution)
        });
        let seconds = started.elapsed().as_secs_f64();
        let search_seconds = evaluating_from.get().unwrap().as_secs_f64();
        let as_built = problem.evaluate(&problem.model.as_built(), &control).unwrap().metrics;
        let gain = solution.evaluation.metrics.geomean_user_mbps / as_built.geomean_user_mbps;
        let NetworkSize { cells, users, uavs, .. } = problem.model.network().size();
        println!(
            "| {cells} | {users} | {uavs} | {seconds:.1} | {search_seconds:.1} | {peak_mb} | {gain:.3} |"
        );
    }
}

fn against_whole() {
    const SEEDS: u64 = 2;
    println!("| change | whole: objective | CPU s | 8 regions: % of it | CPU s |");
    println!("| --- | --- | --- | --- | --- |");
    for change in [
        "",
        "scenario.sites_off=0",
        "radio.subbands=3",
        "channel.shadowing=true channel.los=drawn",
        "objective=coverage target_mbps=5",
        "objective=min-user",
    ] {
        let [whole, regions] = ["whole", "regions"].map(|split| {
            let run = |seed| {
                let problem =
                    generated(&format!("{} {change} islands.split={split}", town(334)), seed);
                let run = timed(SolverName::Planner, &problem, cores());
                (
                    problem.settings.goal.objective.value(&run.solution.evaluation.metrics),
                    run.cpu_seconds,
                )
            };
            let (values, seconds): (Vec<_>, Vec<_>) = (1..=SEEDS).map(run).unzip();
            [values, seconds].map(|all| mean(all.into_iter()))
        });
        let percent = 100.0 * regions[0] / whole[0];
        println!(
            "| {change} | {:.3} | {:.1} | {percent:.1} | {:.1} |",
            whole[0], whole[1], regions[1]
        );
    }
}
