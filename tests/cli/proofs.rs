//! What `solve` and studies say about a proof, or the lack of one, and about a failed LP.

use crate::support::Sandbox;

#[test]
fn solve_says_whether_the_plan_is_proved() {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/golden/twelve-cells.network.json", "net.json");
    let solve = |flags: &str| sandbox.run(&format!("solve net.json --solver exact {flags}"));
    assert!(solve("").ok().stdout.contains("are proved optimal"));
    let optimum = solve("--json").json()["metrics"]["net_power"].as_f64().unwrap();

    let limited = solve("--set exact.node_limit=50").exits(0, &["50 nodes", "exact.node_limit"]);
    assert!(limited.stdout.contains("not proved optimal; the bound on D is"));
    let limited = solve("--set exact.node_limit=50 --json").json();
    let [found, bound, gap] = ["/metrics/net_power", "/proof/bound", "/proof/gap"]
        .map(|path| limited.pointer(path).unwrap().as_f64().unwrap());
    assert_eq!(limited["proof"]["proved"], false);
    assert!(found <= optimum && optimum < bound && gap == bound - found);

    solve("--set objective=sum-rate").refused(&["objective", "`exact`"]);
    solve("--set islands.count=4").exits(0, &["islands.count has no effect", "`exact`"]);
}

#[test]
fn a_study_records_which_trials_are_proved() {
    let sandbox = Sandbox::new();
    let study = "runs = 1\nsolvers = ['exact']\nscenario.cells = 9\n\
                 sweep.exact.node_limit = [5, 1000000]";
    let ended = sandbox.write("study.toml", study).run("run study.toml --out out").ok();
    assert!(ended.stdout.contains("1 trial stopped at exact.node_limit, not proved"));
    let column = |name| -> Vec<f64> {
        sandbox.column("out/trials.csv", name).iter().map(|each| each.parse().unwrap()).collect()
    };
    let [found, bound, gap] = ["net_power", "net_power_bound", "net_power_gap"].map(column);
    assert_eq!(column("proved"), [0.0, 1.0]);
    assert_eq!(gap, [bound[0] - found[0], 0.0]);
    assert!(bound[0] > found[1]);
}

/// The powers and the noise are twenty decades apart, and HiGHS calls the LP's second step infeasible.
#[cfg(feature = "highs")]
#[test]
fn a_failure_of_highs_is_reported_and_costs_no_result() {
    let network = r#"{
        "radio": {"subbands": 3, "noise_dbm_per_hz": -90, "slot1_share": 0.001, "sharing": "equal"},
        "power": {"total_w": 1e-6, "alpha": 1e-6, "uav_ratio": 1e-6, "floor": 0},
        "channel": {"ground": "uma", "aerial": "al-hourani-urban"},
        "base_stations": [
            {"position": [0, 0, 25]},
            {"position": [2000, 0, 25]},
            {"position": [1000, 1732.0508075688772, 25]},
            {"position": [-1000, 1732.0508075688772, 25]}
        ],
        "uavs": [
            {"cell": 0, "candidates": [[-961.414611112646, -145.2644031280924, 46.40796161528151]]},
            {"cell": 1, "candidates": [[2087.0077335410174, -657.942527908232, 54.329532200791405]]}
        ],
        "users": [
            {"cell": 0, "uav": 0, "position": [-182.92345221719208, 553.2246721457627, 1.5]},
            {"cell": 1, "uav": 1, "position": [1119.896345666294, 376.6994056671071, 1.5]}
        ]
    }"#;
    let sandbox = Sandbox::new();
    sandbox.write("net.json", network);
    sandbox.write("plan.json", r#"{"subbands": [1, 0, 0, 0], "locations": [0, 0]}"#);
    let evaluate =
        |stage| sandbox.run(&format!("evaluate net.json plan.json --json --power {stage}"));
    let lp = evaluate("lp").exits(0, &["warning: HiGHS could not", "Infeasible"]).json();
    let reference = evaluate("reference").json();
    assert!(
        lp["metrics"]["fair_rate_mbps"].as_f64() > reference["metrics"]["fair_rate_mbps"].as_f64()
    );
}
