//! Islands that search regions: the same bytes through crashes, and trials beyond one worker's memory.

use crate::crashes::through_a_killed_worker_and_coordinator;
use crate::support::Sandbox;

const GAS: &str = "
runs = 1
solvers = ['ga-h', 'ga-star', 'ga-rand']
scenario = { cells = 20, uavs = 30 }
ga = { population = 20, generations = 60 }
islands = { count = 5, interval = 4, split = 'regions', spread = 'always' }
";

const PLANNING: &str = "
runs = 2
preset = 'urban'
uav.count = 4
planner.effort = 0.05
scenario = { cells = 37, sectors = 3, radius_m = 250, uavs = 2, sites_off = 3 }
islands = { count = 4, split = 'regions', spread = 'always' }
";

fn histories(sandbox: &Sandbox, folder: &str) -> Vec<(String, String)> {
    let database =
        rusqlite::Connection::open(sandbox.path(&format!("{folder}/results.db"))).unwrap();
    let mut query = database.prepare("SELECT plan, history FROM trials ORDER BY trial").unwrap();
    query.query_map([], |row| Ok((row.get(0)?, row.get(1)?))).unwrap().map(Result::unwrap).collect()
}

#[test]
fn regions_give_the_same_bytes_through_a_killed_worker_and_coordinator() {
    for (study, solver) in [(GAS, "ga-star"), (PLANNING, "planner")] {
        let sandbox = through_a_killed_worker_and_coordinator(study);
        assert_eq!(histories(&sandbox, "r"), histories(&sandbox, "calm"));

        let figure = sandbox.read(&format!("r/figures/islands-{solver}.svg"));
        assert!(
            figure.contains("Each region alone") && figure.contains("What each barrier gained")
        );
    }
}

#[test]
fn a_trial_that_fits_no_worker_runs_on_several() {
    // All regions' tables take about 300 MB.
    const LARGE: &str = "
runs = 1
solvers = ['ga-rand']
scenario = { cells = 800, uavs = 0, direct_users = 24 }
ga = { population = 4, generations = 1 }
islands = { count = 12, split = 'regions' }
";
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", LARGE).run("run s.toml --out calm").ok();
    let limited = |command: &str| format!("ulimit -v 270000; exec aerocell {command} --threads 1");
    let whole = sandbox.shell(&limited("run s.toml --out whole --set islands.spread=never"));
    whole.refused(&["a trial of `ga-rand` needs about"]);

    let coordinator = sandbox.start("coordinator s.toml --out r");
    let workers = [(); 3].map(|()| sandbox.start_shell(&limited("worker --join r/access.json")));
    coordinator.wait().ok();
    workers.into_iter().for_each(|worker| drop(worker.wait().ok()));
    assert_eq!(sandbox.tables("r"), sandbox.tables("calm"));

    // One of them alone makes some tables again in every round.
    sandbox.shell(&limited("run s.toml --out alone")).exits(0, &["again in every round"]);
    assert_eq!(sandbox.tables("alone"), sandbox.tables("calm"));
}

#[test]
fn plan_compares_counts_of_uavs_on_a_network_that_is_searched_by_regions() {
    let sandbox = Sandbox::new();
    let sets = [
        "preset=urban",
        "uav.count=3",
        "scenario.cells=37",
        "scenario.sectors=3",
        "scenario.radius_m=250",
        "scenario.uavs=0",
        "scenario.sites_off=3",
    ];
    sandbox.write(
        "net.json",
        sandbox.run(&format!("generate --set {}", sets.join(" --set "))).ok().stdout,
    );
    let regions = "--set islands.split=regions --set islands.count=3 --set planner.effort=0.05";
    sandbox.run(&format!("plan net.json --out p {regions}")).ok();
    let rates = sandbox.column("p/comparison.csv", "geomean_user_mbps");
    let rates: Vec<f64> = rates.iter().map(|rate| rate.parse().unwrap()).collect();
    assert!(rates.len() == 5 && rates.is_sorted() && rates[1] < rates[4], "{rates:?}");
}

#[test]
fn what_regions_cannot_do_is_refused_before_any_work() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", GAS);
    let run = |set: &str| sandbox.run(&format!("run s.toml --out r --set {set}"));
    run("solvers=joint").refused(&["islands.split", "`joint` cannot search by regions"]);
    run("islands.count=21").refused(&["islands.count", "20 cells", "at most 20"]);
    run("islands.count=300 --set scenario.cells=400").refused(&["limit of 256"]);
    assert!(!sandbox.path("r").exists());
}
