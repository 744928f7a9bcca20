//! `planner` and the evaluator beside the Python programs in `benches/planning_peers`.

use std::path::Path;

use aerocell_input::{Place, Text};
use aerocell_radio::{LinkClass, Model, Network, PlanFile};
use aerocell_solve::{Problem, SolverName, SolverSettings};
use serde_json::Value;

use crate::ga::mean;
use crate::measure::{Benchmark, cpu_seconds, median, timed};
use crate::planner::{generated, town};
use crate::python::Peers;

pub(crate) const BENCHMARKS: &[Benchmark] =
    &[("planner-peers", beside_annealers), ("evaluator-peers", beside_crrm)];

const SEEDS: u64 = 3;
/// An annealer gives up when a run takes this long.
const MAX_PEER_SECONDS: u64 = 15;

fn beside_annealers() {
    let peers = Peers::install("planning_peers");
    println!(
        "| network | ours: Mbps | CPU s | dense: CPU s | times ours | cut off: CPU s | times ours |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    let golden = |name: &str| {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/golden-planning");
        let network = Network::read(folder.join(format!("{name}.network.json"))).unwrap();
        let settings = SolverSettings::for_model(&network.settings);
        (name.to_owned(), Problem::new(Model::new(network).unwrap(), settings, 0).unwrap())
    };
    let of_sites = |sites: usize| (format!("{} sectors", 3 * sites), generated(&town(sites), 1));
    let goldens = ["outage", "crowd", "three-bands"].map(golden);
    for (name, mut problem) in goldens.into_iter().chain([127, 334].map(of_sites)) {
        // The peers' times leave the last evaluation out, so ours do too.
        let (_, evaluation_seconds) =
            cpu_seconds(|| problem.model.evaluate(&problem.model.as_built()));
        let run = |seed| {
            problem.seed = seed;
            let run = timed(SolverName::Planner, &problem, 1);
            (
                run.solution.evaluation.metrics.geomean_user_mbps,
                run.cpu_seconds - evaluation_seconds,
            )
        };
        let (rates_mbps, seconds): (Vec<_>, Vec<_>) = (1..=SEEDS).map(run).unzip();
        let [our_mbps, our_seconds] = [rates_mbps, seconds].map(|all| mean(all.into_iter()));
        let cells = ["dense", "cut-off"].map(|kind| {
            // On a few dozen stations there is little to cut off, and the two are much alike.
            if kind == "dense" && problem.model.network().base_stations.len() < 100 {
                return " | ".to_owned();
            }
            let numbers = [our_mbps.to_string(), SEEDS.to_string(), MAX_PEER_SECONDS.to_string()];
            let runs = run_on(&peers, kind, &problem.model, &numbers);
            let runs = runs.as_array().unwrap();
            let seconds = mean(runs.iter().map(|run| run["seconds"].as_f64().unwrap()));
            let mbps = mean(runs.iter().map(|run| checked_rate_mbps(&problem.model, run)));
            let over = if mbps < our_mbps { "over " } else { "" };
            format!("{over}{seconds:.2} | {over}{:.1}", seconds / our_seconds)
        });
        println!("| {name} | {our_mbps:.3} | {our_seconds:.2} | {} |", cells.join(" | "));
    }
    println!(
        "\nTarget: an annealer takes at least 20 times as long to the same rate; the aim is 50."
    );
}

/// Our evaluator's rate for a peer's plan. It must be the peer's own, or the problems differ.
fn checked_rate_mbps(model: &Model, run: &Value) -> f64 {
    let file = PlanFile::parse(&Text::new(Place::new("the peer's plan"), &run["plan"].to_string()))
        .unwrap();
    let ours = model.evaluate(&file.plan(model).unwrap()).unwrap().metrics.geomean_user_mbps;
    let theirs = run["geomean_mbps"].as_f64().unwrap();
    assert!((theirs / ours - 1.0).abs() < 1e-6, "the peer says {theirs} Mbps, and we say {ours}");
    ours
}

fn beside_crrm() {
    const REPEATS: usize = 9;
    let changes = "channel.ground=macro scenario.cells=500 scenario.sectors=1 scenario.sites_off=0 uav.count=0";
    let model = generated(changes, 1).model;
    let plan = model.as_built();
    let evaluate = |_| cpu_seconds(|| model.evaluate(&plan).unwrap());
    let (evaluations, seconds): (Vec<_>, _) = (0..REPEATS).map(evaluate).unzip();
    let ours = median(seconds);

    let run = run_on(&Peers::install("planning_peers"), "crrm", &model, &[REPEATS.to_string()]);
    let their_db: Vec<f64> = serde_json::from_value(run["sinr_db"].clone()).unwrap();
    let our_db =
        evaluations[0].sinr[LinkClass::BsUserSlot1].iter().map(|&sinr| 10.0 * libm::log10(sinr));
    assert_eq!(their_db.len(), our_db.len());
    let apart_db = our_db.zip(their_db).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    assert!(apart_db < 1e-9, "the SINRs differ by {apart_db} dB");
    let theirs = run["seconds"].as_f64().unwrap();
    println!("| program | CPU s | times ours |\n| --- | --- | --- |");
    println!("| aerocell | {ours:.3} | 1 |\n| CRRM | {theirs:.3} | {:.1} |", theirs / ours);
    println!("\nThe users' SINRs differ by at most {apart_db:.1e} dB.");
}

fn run_on(peers: &Peers, peer: &str, model: &Model, numbers: &[String]) -> Value {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, model.network().to_json()).unwrap();
    let arguments =
        [peer, file.path().to_str().unwrap()].into_iter().chain(numbers.iter().map(String::as_str));
    peers.run(&arguments.collect::<Vec<_>>())
}
