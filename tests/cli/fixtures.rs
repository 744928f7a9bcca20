//! What users stored with a released format opens whole. The files in `tests/fixtures` never change.

use crate::support::Sandbox;

// No later formatter or lint may ask for an edit of it.
#[rustfmt::skip]
#[allow(warnings, unreachable_pub, clippy::all, clippy::pedantic)]
#[path = "../fixtures/rust-0.1/program.rs"]
mod released_program;

#[test]
fn a_program_written_against_the_first_release_builds_and_runs() {
    released_program::main().unwrap();
}

fn of_format(format: u32) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy(&format!("tests/fixtures/format-{format}"), "old");
    sandbox
}

/// Later releases may add columns, so the stored ones are compared by name.
#[track_caller]
fn assert_tables_are_made_again(sandbox: &Sandbox, folder: &str) {
    sandbox.shell(&format!("mkdir new; cp old/{folder}/results.db new; aerocell report new")).ok();
    for table in ["trials.csv", "summary.csv", "timings.csv"] {
        let stored = format!("old/{folder}/{table}");
        for name in csv::Reader::from_path(sandbox.path(&stored)).unwrap().headers().unwrap() {
            let made = sandbox.column(&format!("new/{table}"), name);
            assert_eq!(made, sandbox.column(&stored, name), "{name} of {table}");
        }
    }
    assert!(sandbox.read("new/report.html").contains("<svg"));
}

#[test]
fn a_finished_folder_of_each_format_opens_whole() {
    for format in [1, 2] {
        let sandbox = of_format(format);
        assert_tables_are_made_again(&sandbox, "sweep");
        let rerun = sandbox.run("run old/sweep.toml --out old/sweep").ok();
        assert!(rerun.stderr.contains("0 trials to run"), "{}", rerun.stderr);

        let rates = sandbox.column("old/sweep/trials.csv", "fair_rate_mbps");
        for (trial, rate) in rates.iter().enumerate().step_by(3) {
            let take_out = format!("extract old/sweep --trial {trial} --out trial-{trial}");
            sandbox.run(&take_out).ok();
            let evaluate =
                format!("evaluate trial-{trial}/network.json trial-{trial}/plan.json --json");
            let again = &sandbox.run(&evaluate).json()["metrics"]["fair_rate_mbps"];
            assert_eq!(again.as_f64(), rate.parse().ok(), "format {format}, trial {trial}");
        }
    }
}

#[test]
fn a_folder_of_format_2_keeps_its_network() {
    let sandbox = of_format(2);
    assert_tables_are_made_again(&sandbox, "fixed");
    sandbox.run("run old/fixed.toml --out old/fixed").exits(0, &["0 trials to run"]);
}

#[test]
fn a_folder_with_regions_keeps_their_history() {
    let sandbox = of_format(2);
    assert_tables_are_made_again(&sandbox, "regions");
    assert!(sandbox.read("new/figures/islands-ga-h.svg").contains("What each barrier gained"));
    sandbox
        .run("run old/regions.toml --set runs=2 --out old/regions")
        .exits(0, &["stored already"]);
    sandbox.run("run old/regions.toml --set runs=2 --out fresh").ok();
    assert_eq!(sandbox.tables("old/regions"), sandbox.tables("fresh"));
}

#[test]
fn a_folder_of_format_1_keeps_its_network_and_its_failure() {
    let sandbox = of_format(1);
    assert_tables_are_made_again(&sandbox, "fixed");
    let status = sandbox.run("status old/fixed --json").json();
    assert_eq!((status["solved"].as_u64(), status["failed"].as_u64()), (Some(2), Some(1)));
    assert!(status["failures"][0]["cause"].as_str().unwrap().contains("panicked"));
}

#[test]
fn a_network_and_a_plan_of_each_format_give_their_metrics() {
    for format in [1, 2] {
        let sandbox = of_format(format);
        let stored: serde_json::Value =
            serde_json::from_str(&sandbox.read("old/plan.json")).unwrap();
        let again = sandbox.run("evaluate old/network.json old/plan.json --json").json();
        assert_eq!(again["format"], format);
        for (name, value) in stored["metrics"].as_object().unwrap() {
            assert_eq!(&again["metrics"][name], value, "{name}");
        }
    }
}

#[test]
fn an_access_file_of_format_1_is_read() {
    of_format(1).run("worker --join old/access.json --timeout 0.2").exits(0, &["is finished"]);
}

#[test]
fn an_unfinished_reproduction_of_format_1_opens() {
    let sandbox = of_format(1);
    sandbox.run("report old/paper").exits(0, &["15 of"]);
    assert!(sandbox.column("old/paper/comparison.csv", "count").contains(&"1".to_owned()));
}

/// A folder refuses new trials from a build whose fingerprints differ from the stored ones.
#[test]
fn a_folder_of_format_1_grows_to_the_bytes_of_a_fresh_run() {
    let sandbox = of_format(1);
    sandbox.run("run old/sweep.toml --set runs=3 --out old/sweep").exits(0, &["stored already"]);
    sandbox.run("run old/sweep.toml --set runs=3 --out fresh").ok();
    assert_eq!(sandbox.tables("old/sweep"), sandbox.tables("fresh"));
}

/// Reads a killed run without changing it, and resumes it with the trials that it had stored.
#[track_caller]
fn assert_killed_run_resumes(sandbox: &Sandbox, study: &str, folder: &str, stored: u64) {
    let before = sandbox.listing(folder);
    assert_eq!(sandbox.solved(folder), stored);
    assert_eq!(sandbox.listing(folder), before);
    sandbox.run(&format!("run {study} --out {folder}")).exits(0, &[&format!("; {stored} of")]);
    assert_eq!(sandbox.shell(&format!("cd {folder}; ls results.db*")).ok().stdout, "results.db\n");
    sandbox.run(&format!("run {study} --out calm")).ok();
    assert_eq!(sandbox.tables(folder), sandbox.tables("calm"));
}

#[test]
fn killed_runs_whose_trials_are_all_in_a_side_file_open_whole() {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/fixtures/killed", "old");
    for (folder, stored) in [("old/wal", 2), ("old/log-1", 1)] {
        assert_killed_run_resumes(&sandbox, "old/study.toml", folder, stored);
    }
}

/// Off local disks, release 0.1 used SQLite's rollback journal.
#[test]
fn a_run_that_was_killed_within_a_commit_opens_whole() {
    let sandbox = of_format(1);
    let database = rusqlite::Connection::open(sandbox.path("old/sweep/results.db")).unwrap();
    database.execute_batch("BEGIN; UPDATE trials SET checksum = 0").unwrap();
    database.cache_flush().unwrap();
    sandbox.shell("mkdir killed; cp old/sweep/results.db old/sweep/results.db-journal killed").ok();
    assert_killed_run_resumes(&sandbox, "old/sweep.toml", "killed", 24);
}

#[test]
fn results_that_have_been_corrected_since_are_never_mixed_with_new_ones() {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/fixtures/low-users", "old");
    let outdated = ["user_height_m = 1,", "wrong losses"];
    sandbox.run("run old/study.toml --out old").exits(0, &outdated);
    sandbox.run("run old/study.toml --out old --set runs=2").refused(&outdated);
    sandbox.run("merge old --out merged").exits(0, &outdated);
    sandbox.run("run old/study.toml --out new").ok();
    sandbox.run("run old/study.toml --out new --set runs=2").ok();
    let [old, new] =
        ["old/trials.csv", "new/trials.csv"].map(|csv| sandbox.column(csv, "sum_rate_mbps"));
    assert!(old[0] != new[0] && old[1] == new[2], "{old:?}, {new:?}");
}
