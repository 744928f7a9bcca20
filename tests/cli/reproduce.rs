//! `reproduce`, and `report` and `status` on its folder.

use std::collections::BTreeMap;

use rustix::process::Signal;

use crate::support::Sandbox;

/// Searches so short that only the plumbing is tested.
const QUICK: &str = "--set ga.generations=1 --set ga.population=4 --set joint.effort=0.01";
const FIGURES: [&str; 7] = [
    "figure-4-optimality",
    "figure-5-time",
    "figure-6-cells",
    "figure-7-classes",
    "figure-8-radius",
    "figure-9-users",
    "fair-rate",
];

type Line = BTreeMap<String, String>;

fn lines(sandbox: &Sandbox, name: &str) -> Vec<Line> {
    csv::Reader::from_path(sandbox.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
}

fn find<'a>(lines: &'a [Line], wanted: &[(&str, &str)]) -> Vec<&'a Line> {
    lines.iter().filter(|line| wanted.iter().all(|(key, value)| line[*key] == *value)).collect()
}

fn number(line: &Line, column: &str) -> f64 {
    line[column].parse().unwrap()
}

#[test]
fn one_run_gives_every_figure_and_row_and_no_false_certainty() {
    let sandbox = Sandbox::new();
    let ended = sandbox.run("reproduce --out paper --runs 1 --set joint.effort=0.01").ok();
    assert!(ended.stdout.contains("227.28") && ended.stdout.contains("times ga-h's"));
    let page = sandbox.read("paper/report.html");
    assert!(page.contains("exact (optimum of D)") && page.contains("joint.effort=0.01"));
    assert!(page.contains("to one part in a million, on 2."), "brute force confirms exact");
    for name in FIGURES {
        let svg = sandbox.read(&format!("paper/figures/{name}.svg"));
        assert!(svg.contains("ga-h") && !svg.contains("NaN"), "{name}");
    }
    for line in lines(&sandbox, "paper/comparison.csv") {
        let is_counted = line["quantity"].starts_with("Combinations");
        let is_out_of_reach =
            !line["bound"].is_empty() && number(&line, "paper") > number(&line, "bound");
        let expected = match (is_counted, is_out_of_reach) {
            (true, _) => "agrees",
            (_, true) => "above the bound",
            _ => "undecided",
        };
        assert_eq!(line["verdict"], expected, "{line:?}");
        assert!(number(&line, "ours").is_finite() && line["ci95_low"].is_empty(), "{line:?}");
    }
}

#[test]
fn the_bound_and_the_notes_follow_the_settings() {
    let sandbox = Sandbox::new();
    let run = |folder: &str, set: &str| {
        sandbox.run(&format!("reproduce --out {folder} --runs 2 {QUICK} {set}")).ok();
        let comparison = lines(&sandbox, &format!("{folder}/comparison.csv"));
        let figure = sandbox.read(&format!("{folder}/figures/figure-6-cells.svg"));
        let row = find(&comparison, &[("quantity", "ga-h: R at 12 cells")])[0].clone();
        (row, figure.contains("upper bound"), sandbox.read(&format!("{folder}/report.html")))
    };
    let (row, is_drawn, page) = run("plain", "");
    assert_eq!(row["verdict"], "above the bound");
    assert!(is_drawn && (number(&row, "ours")..8.6).contains(&number(&row, "bound")));
    assert!(page.contains("Note “bound”") && page.contains("With 6 sub-bands and 10 UAVs"));

    // There is no proof for this channel, and UAVs this weak make their users the least class.
    let set = "--set channel.aerial=umi-av --set power.uav_max_w=1e-6 --set radio.subbands=5";
    let (row, is_drawn, page) = run("changed", set);
    assert!(row["verdict"] == "differs" && row["bound"].is_empty() && !is_drawn);
    assert!(row["note"].contains("least class is uav_user, with or without"), "{row:?}");
    assert!(!page.contains("Note “bound”") && page.contains("With 5 sub-bands and 10 UAVs"));
    let summary = lines(&sandbox, "changed/cells/summary.csv");
    let own = find(&summary, &[("scenario.cells", "12"), ("solver", "ga-h")])[0];
    let stated = row["note"].split("Its S+ is ").nth(1).unwrap().split(' ').next().unwrap();
    assert!(
        (stated.parse::<f64>().unwrap() / number(own, "sum_rate_mbps_mean") - 1.0).abs() < 1e-3
    );
}

#[test]
fn the_comparison_says_what_the_studies_own_tables_say() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("reproduce --out paper --runs 2 {QUICK}")).ok();
    let comparison = lines(&sandbox, "paper/comparison.csv");
    let row = |quantity, ignored| {
        find(&comparison, &[("quantity", quantity), ("ignore_slot1_interference", ignored)])[0]
    };
    for (study, ignored) in [("cells", "false"), ("cells-no-slot1", "true")] {
        let summary = lines(&sandbox, &format!("paper/{study}/summary.csv"));
        let own = find(&summary, &[("scenario.cells", "12"), ("solver", "ga-h")])[0];
        let row = row("ga-h: S+ at 12 cells", ignored);
        assert_eq!(row["paper"], "227.28");
        assert_eq!(row["ours"], own["sum_rate_mbps_mean"]);
        assert_eq!(row["ci95_high"], own["sum_rate_mbps_ci95_high"]);
    }

    let trials = lines(&sandbox, "paper/optimality/trials.csv");
    let [best, found] = ["exact", "ga-star"].map(|solver| {
        let runs = find(&trials, &[("case", "scenario-3"), ("solver", solver)]);
        [0, 1].map(|run| number(runs[run], "net_power"))
    });
    let gap = (best[0] - found[0] + best[1] - found[1]) / 2.0;
    let percent = 100.0 * (1.0 - gap / ((best[0].abs() + best[1].abs()) / 2.0));
    let row = row("ga-star: D against the optimum in scenario 3", "false");
    assert!(gap > 0.0 && (number(row, "net_power_gap") / gap - 1.0).abs() < 1e-9);
    assert!((number(row, "ours") - percent).abs() < 1e-9);
}

#[test]
fn interrupted_grown_and_run_elsewhere_it_gives_the_same_bytes() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("reproduce --out whole --runs 2 {QUICK}")).ok();

    // As on a cluster, and with a point more than the paper has.
    sandbox.copy("examples/paper/radius.toml", "radius.toml");
    let wider = "--set runs=2 --set sweep.scenario.radius_m=[10,20,30,40,50,60]";
    sandbox.run(&format!("run radius.toml --out parts/radius {wider} {QUICK}")).ok();

    let first = format!("reproduce --out parts --runs 1 --threads 1 {QUICK}");
    let process = sandbox.start_with(&first, &[("AEROCELL_FAULT", "slow:*")]);
    let status = sandbox.await_status("parts", |status| status["studies"][0]["solved"] != 0);
    assert_eq!(status["state"], "running");
    sandbox.run(&first).refused(&["already running"]);
    process.signal(Signal::TERM);
    process.wait().exits(143, &["to resume"]);
    assert!(sandbox.run("status parts").ok().stdout.starts_with("stopped"));
    sandbox.run("report parts").exits(0, &["unfinished"]);
    assert!(sandbox.read("parts/report.html").contains("Unfinished"));
    assert!(sandbox.read("parts/comparison.csv").contains("not run"));

    sandbox.run(&first).exits(0, &["0 trials to run; 48 of 48 are stored"]);
    let grown = sandbox.run(&format!("reproduce --out parts --runs 2 --workers 2 {QUICK}"));
    grown.exits(0, &["40 trials to run; 40 of 80 are stored"]);
    let same = |name: &str| {
        assert_eq!(sandbox.read(&format!("parts/{name}")), sandbox.read(&format!("whole/{name}")))
    };
    ["comparison.csv", "figures/figure-8-radius.svg", "cells/trials.csv"]
        .into_iter()
        .for_each(same);
    assert_eq!(sandbox.run("status parts --json").json()["state"], "finished");

    std::fs::remove_file(sandbox.path("parts/comparison.csv")).unwrap();
    sandbox.run("report parts").ok();
    same("comparison.csv");
}

#[test]
fn failed_trials_are_left_out_and_named() {
    let sandbox = Sandbox::new();
    let command = format!("reproduce --out paper --runs 1 {QUICK}");
    let process = sandbox.start_with(&command, &[("AEROCELL_FAULT", "panic:0")]);
    process.wait().exits(1, &["10 trials failed"]);
    assert!(sandbox.read("paper/report.html").contains("Failed and left out: 10 of"));
    assert!(sandbox.run("status paper").ok().stdout.contains("cells: trial 0 "));
}

#[test]
fn other_results_are_never_overwritten() {
    let sandbox = Sandbox::new();
    let small = "--set runs=1 --set solvers=ga-rand";
    sandbox.run(&format!("run --out study {small}")).ok();
    sandbox.run("reproduce --out study").refused(&["results.db", "--out"]);

    for name in ["report.html", "comparison.csv", "reproduction.json"] {
        std::fs::create_dir(sandbox.path(name)).unwrap();
        sandbox.write(&format!("{name}/{name}"), "mine");
        sandbox.run(&format!("reproduce --out {name}")).refused(&[name]);
        assert_eq!(std::fs::read_dir(sandbox.path(name)).unwrap().count(), 1);
        assert_eq!(sandbox.read(&format!("{name}/{name}")), "mine");
    }
    sandbox.run(&format!("run --out reproduction.json {small}")).refused(&["other results"]);

    // The last study's folder is checked before the first study starts.
    sandbox.copy("examples/paper/users.toml", "users.toml");
    sandbox.run(&format!("run users.toml --out mixed/users {small} --set power.alpha=0.2")).ok();
    sandbox.run("reproduce --out mixed").refused(&["mixed/users", "power.alpha"]);
    assert_eq!(std::fs::read_dir(sandbox.path("mixed")).unwrap().count(), 1);
}

#[test]
fn bad_arguments_are_refused_before_anything_is_written() {
    let sandbox = Sandbox::new();
    sandbox.run("reproduce --out paper --runs 0").refused(&["--runs"]);
    sandbox.run("reproduce --out paper --set power.alfa=0.2").refused(&["power.alpha"]);
    for set in ["scenario.radius_m=40", "solvers=ga-h", "sweep.power.alpha=[0.2,0.5]"] {
        sandbox.run(&format!("reproduce --out paper --set {set}")).refused(&["points or solvers"]);
    }
    assert!(!sandbox.path("paper").exists());
}
