//! Real processes are killed, frozen and stopped, and the bytes stay the same.

use rustix::process::Signal;
use serde_json::Value;

use crate::support::{Process, SLOW, Sandbox, eventually};

/// Every epoch of every island is a task, so a fault always strikes in mid-migration.
const STUDY: &str = "
runs = 2
solvers = ['ga-h']
ga = { population = 20, generations = 300 }
islands = { count = 4, topology = 'full', spread = 'always' }
sweep.scenario.cells = [6, 9]
";
const EPOCHS: u64 = 4 * 4 * 30;
const COORDINATOR: &str = "coordinator s.toml --out r --worker-timeout 3";

fn undisturbed() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", STUDY)
        .run("run s.toml --out calm --threads 1 --set islands.spread=never")
        .ok();
    sandbox
}

fn worker(sandbox: &Sandbox) -> Process {
    sandbox.start_with("worker --join r/access.json --threads 1", SLOW)
}

fn count(status: &Value, field: &str) -> u64 {
    status[field].as_u64().unwrap()
}

fn await_work_by(sandbox: &Sandbox, process: &Process) {
    let at_work = |worker: &Value| {
        worker["name"].as_str().unwrap().ends_with(&format!(":{}", process.id()))
            && count(worker, "finished") > 0
    };
    sandbox.await_status("r", |status| status["workers"].as_array().unwrap().iter().any(at_work));
}

fn await_checkpoint(sandbox: &Sandbox) -> i64 {
    eventually("a checkpoint", || {
        let flags = rusqlite::OpenFlags::SQLITE_OPEN_READ_ONLY;
        let database =
            rusqlite::Connection::open_with_flags(sandbox.path("r/results.db"), flags).ok()?;
        database.query_row("SELECT max(epoch) FROM checkpoints", [], |row| row.get(0)).ok()
    })
}

#[test]
fn workers_are_killed_frozen_and_added() {
    let sandbox = undisturbed();
    let [killed, frozen] = [worker(&sandbox), worker(&sandbox)];
    let coordinator = sandbox.start(COORDINATOR);
    await_work_by(&sandbox, &killed);
    await_work_by(&sandbox, &frozen);
    killed.signal(Signal::KILL);
    frozen.signal(Signal::STOP);
    sandbox.await_status("r", |status| count(status, "workers_lost") == 2);

    let late = worker(&sandbox);
    await_work_by(&sandbox, &late);
    frozen.signal(Signal::CONT);
    coordinator.wait().exits(0, &["its connection broke", "it went silent"]);
    late.wait().ok();
    frozen.wait().exits(0, &["lost the coordinator"]);
    assert_eq!(sandbox.tables("r"), sandbox.tables("calm"));
}

#[test]
fn planners_islands_give_the_same_bytes_through_a_killed_worker_and_coordinator() {
    const PLANNING: &str = "
runs = 2
preset = 'urban'
target_mbps = 5
uav.count = 3
planner.effort = 0.05
scenario = { cells = 7, sectors = 3, radius_m = 250, uavs = 0, sites_off = 1 }
islands = { count = 3, interval = 2, spread = 'always' }
";
    through_a_killed_worker_and_coordinator(PLANNING);
}

/// Runs a study calmly into `calm`, with no vector instructions, and through both crashes into `r`.
#[track_caller]
pub(crate) fn through_a_killed_worker_and_coordinator(study: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", study);
    let calm = "run s.toml --out calm --threads 1 --set islands.spread=never";
    sandbox.start_with(calm, &[("AEROCELL_SIMD", "off")]).wait().ok();

    let [killed, survivor] = [worker(&sandbox), worker(&sandbox)];
    let coordinator = sandbox.start(COORDINATOR);
    await_work_by(&sandbox, &killed);
    killed.signal(Signal::KILL);
    await_checkpoint(&sandbox);
    coordinator.signal(Signal::KILL);
    drop(coordinator);
    sandbox.run(COORDINATOR).ok();
    survivor.wait().ok();
    assert_eq!(sandbox.tables("r"), sandbox.tables("calm"));
    sandbox
}

#[test]
fn a_killed_coordinator_resumes_and_its_workers_find_it_again() {
    let sandbox = undisturbed();
    let first = sandbox.start(COORDINATOR);
    let workers = [worker(&sandbox), worker(&sandbox)];
    await_checkpoint(&sandbox);
    sandbox.run(COORDINATOR).refused(&["already running"]);
    first.signal(Signal::KILL);
    first.wait();
    sandbox.await_status("r", |status| status["state"] == "stopped");

    sandbox.run(COORDINATOR).ok();
    workers.into_iter().for_each(|worker| _ = worker.wait().ok());
    assert_eq!(sandbox.tables("r"), sandbox.tables("calm"));
    sandbox.run("worker --join r/access.json --timeout 1").exits(0, &["finished"]);
}

#[test]
fn a_run_survives_being_killed_at_any_instant() {
    let sandbox = undisturbed();
    for (round, delay_ms) in [1, 5, 15, 30, 60, 120, 300, 700, 1400].into_iter().enumerate() {
        let run = sandbox
            .start_with(["run s.toml --out r", "run s.toml --out r --workers 2"][round % 2], SLOW);
        std::thread::sleep(std::time::Duration::from_millis(delay_ms));
        drop(run);
    }
    sandbox.run("run s.toml --out r").ok();
    assert_eq!(sandbox.tables("r"), sandbox.tables("calm"));
}

#[test]
fn signals_stop_cleanly_and_say_how_to_resume() {
    let sandbox = undisturbed();
    for (signal, status, command) in [
        (Signal::INT, 130, "run s.toml --out r --threads 1"),
        (Signal::TERM, 143, "run s.toml --out r --workers 1 --threads 1"),
    ] {
        let run = sandbox.start_with(command, SLOW);
        sandbox.await_status("r", |status| (1..EPOCHS).contains(&count(status, "spread_epochs")));
        run.signal(signal);
        run.wait().exits(status, &["to resume", command]);
    }
    let coordinator = sandbox.start(COORDINATOR);
    let leaving = worker(&sandbox);
    await_work_by(&sandbox, &leaving);
    leaving.signal(Signal::TERM);
    leaving.wait().exits(143, &[]);
    sandbox.run("worker --join r/access.json").ok();
    assert!(!coordinator.wait().ok().stderr.contains("lost worker"));
    assert_eq!(sandbox.tables("r"), sandbox.tables("calm"));
}

#[test]
fn a_long_trial_on_one_thread_goes_on_from_its_checkpoint() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", "runs = 1\nsolvers = ['ga-h']\nga.generations = 10000000");
    let first = sandbox.start("run s.toml --out r --workers 1");
    await_checkpoint(&sandbox);
    let reached = eventually("a later checkpoint", {
        let early = await_checkpoint(&sandbox);
        let sandbox = &sandbox;
        move || Some(await_checkpoint(sandbox)).filter(|&epoch| epoch > early)
    });
    drop(first);
    let stored = await_checkpoint(&sandbox);
    let _second = sandbox.start("run s.toml --out r");
    let next = eventually("its next one", || {
        Some(await_checkpoint(&sandbox)).filter(|&epoch| epoch != stored)
    });
    assert!(next > stored && stored >= reached, "{reached}, {stored}, {next}");
}

#[test]
fn trials_that_always_fail_are_recorded_and_the_rest_finishes() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", "runs = 12\nsolvers = ['ga-h']\nga.generations = 5");
    let faults = [("AEROCELL_FAULT", "panic:2,abort:7")];
    sandbox
        .start_with("run s.toml --out r --workers 2", &faults)
        .wait()
        .exits(1, &["2 trials failed"]);
    assert_eq!(sandbox.column("r/trials.csv", "failed").concat(), "001000010000");
    assert_eq!(sandbox.column("r/summary.csv", "count"), ["10"]);
    let status = sandbox.run("status r").ok().stdout;
    assert!(status.contains("run 2) failed: the solver panicked"), "{status}");
    assert!(status.contains("run 7) failed: its worker died"), "{status}");

    sandbox.run("run s.toml --out r").exits(0, &["2 trials to run"]);
    sandbox.run("run s.toml --out calm").ok();
    assert_eq!(sandbox.tables("r"), sandbox.tables("calm"));
}

#[test]
fn a_worker_gives_up_when_no_coordinator_comes() {
    Sandbox::new()
        .run("worker --join r/access.json --timeout 0.3")
        .exits(1, &["r/access.json", "--timeout"]);
}
