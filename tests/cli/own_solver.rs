//! A program with a solver of its own: the example `own_study`, and the library behind it.

use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use aerocell::radio::{InputError, Placement};
use aerocell::solve::{
    Control, Found, PowerStage, Problem, Registry, SolveError, Solver, SolverName, SolverSpec,
};
use aerocell::{RunError, StudyRun};
use rustix::process::Signal;
use serde_json::Value;

use crate::support::{Ended, Sandbox, repository};

/// `cargo test` has built it already, but `cargo test --test cli` has not.
static EXAMPLE: LazyLock<PathBuf> = LazyLock::new(|| {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--example", "own_study", "--message-format=json-render-diagnostics"]);
    cargo.args((!cfg!(debug_assertions)).then_some("--release"));
    cargo.args((!cfg!(feature = "highs")).then_some("--no-default-features"));
    // Build scripts watch these, which cargo has set for the test, and would run again.
    for (name, _) in std::env::vars() {
        if name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_") {
            cargo.env_remove(name);
        }
    }
    let built = cargo.current_dir(repository()).output().unwrap();
    let messages = serde_json::Deserializer::from_slice(&built.stdout).into_iter::<Value>();
    let executable =
        messages.filter_map(|m| m.unwrap()["executable"].as_str().map(Into::into)).last();
    executable.unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&built.stderr)))
});

const STUDY: &str = "runs = 40\nsolvers = ['random-search', 'ga-h']\n\
                     ga = { population = 10, generations = 5 }\nsweep.scenario.cells = [3, 6]";

fn with_study() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", STUDY);
    sandbox
}

fn example(sandbox: &Sandbox, arguments: &str) -> Ended {
    sandbox.start_program(&EXAMPLE, arguments).wait()
}

#[test]
fn the_example_runs_its_study_on_worker_processes() {
    let sandbox = Sandbox::new();
    assert!(example(&sandbox, "").ok().stdout.contains("30 trials solved and 0 failed"));
    assert!(sandbox.read("results/own-study/report.html").contains("random-search"));
    assert!(sandbox.path("results/own-study/access.json").exists());
}

#[test]
fn threads_workers_shards_and_a_crash_give_the_same_bytes() {
    let sandbox = with_study();
    example(&sandbox, "run s.toml --threads 1 --out threads").ok();
    let expected = sandbox.tables("threads");
    example(&sandbox, "run s.toml --workers 2 --out workers").ok();
    assert_eq!(sandbox.tables("workers"), expected);

    example(&sandbox, "run s.toml --shard 0/2 --out a").ok();
    example(&sandbox, "run s.toml --shard 1/2 --out b").ok();
    sandbox.run("merge a b --out merged").ok();
    assert_eq!(sandbox.tables("merged"), expected);

    let coordinator = sandbox.start_program(&EXAMPLE, "coordinator s.toml --out served");
    sandbox.run("worker --join served/access.json").refused(&["no solver `random-search`"]);
    coordinator.signal(Signal::KILL);
    coordinator.wait();
    let coordinator = sandbox.start_program(&EXAMPLE, "coordinator s.toml --out served");
    example(&sandbox, "worker --join served/access.json").ok();
    coordinator.wait().exits(0, &["own_study worker --join"]);
    assert_eq!(sandbox.tables("served"), expected);
}

#[test]
fn any_aerocell_reads_the_results_and_only_the_program_adds_to_them() {
    let sandbox = with_study();
    example(&sandbox, "run s.toml --set runs=2 --out r").ok();
    let files =
        || (sandbox.tables("r"), sandbox.read("r/figures/fair_rate_mbps-by-scenario-cells.svg"));
    let before = files();
    sandbox.shell("rm -r r/*.csv r/figures; aerocell report r; aerocell status r").ok();
    assert_eq!(files(), before);
    sandbox.run("run s.toml --out r").refused(&["s.toml", "unknown solver `random-search`"]);

    let extract = "extract r --at scenario.cells=6 --solver Random_Search --run 1 --out t";
    assert_eq!(sandbox.run(extract).exits(0, &["has the solver `random-search`"]).stdout, "");
    let command = example(&sandbox, extract).ok().stdout;
    let arguments = command.strip_prefix("own_study ").unwrap();
    let stored: Value = serde_json::from_str(&sandbox.read("t/plan.json")).unwrap();
    assert_eq!(example(&sandbox, &format!("{arguments} --json")).json()["plan"], stored["plan"]);

    example(&sandbox, "run s.toml --set ga.population=11 --out r").refused(&["ga.population"]);
    example(&sandbox, "run s.toml --out r").exits(0, &["8 of 160 are stored already"]);
    example(&sandbox, "run s.toml --out fresh").ok();
    assert_eq!(sandbox.tables("r"), sandbox.tables("fresh"));
}

#[test]
fn the_programs_help_template_and_schema_offer_its_solver() {
    let sandbox = Sandbox::new();
    for command in ["solve --help", "init", "schema study", "completions bash"] {
        assert!(example(&sandbox, command).ok().stdout.contains("random-search"), "{command}");
    }
}

/// Puts every cell on one sub-band. It calls a function first, with the number of cells.
struct OneSubband<F>(usize, F);

impl<F: Fn(usize)> Solver for OneSubband<F> {
    fn search(&self, problem: &Problem, _: &Control) -> Result<Found, SolveError> {
        let network = problem.model.network();
        self.1(network.base_stations.len());
        let subbands = vec![self.0; network.base_stations.len()];
        let placement = Placement::new(subbands, vec![0; network.uavs.len()]);
        Ok(Found::placement(placement, PowerStage::Reference))
    }
}

fn study_with(solver: SolverSpec, toml: &str) -> Result<StudyRun, RunError> {
    let mut registry = Registry::default();
    registry.register(solver)?;
    StudyRun::from_toml(&format!("solvers = ['mine']\n{toml}"), &registry)
}

fn mine(version: &str, subband: usize) -> SolverSpec {
    SolverSpec::new("mine", version, OneSubband(subband, |_| ()))
}

#[track_caller]
fn refusal<T>(result: Result<T, RunError>) -> String {
    match result.map(drop) {
        Err(RunError::Refused(error)) => error.to_string(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_changed_solver_is_never_mixed_with_its_stored_results() {
    let sandbox = Sandbox::new();
    let run =
        |solver, runs: u64| study_with(solver, &format!("runs = {runs}"))?.run(sandbox.path("r"));
    assert_eq!(run(mine("1", 0), 2).unwrap().solved, 2);
    // A new version, and a change of the results whose author forgot the version.
    // The folder is refused whether it is finished or has trials to add.
    for (changed, version) in
        [(mine("2", 0), "others in version 2"), (mine("1", 1), "others in version 1")]
    {
        for runs in [2, 3] {
            let message = refusal(run(changed.clone(), runs));
            assert!(
                message.contains("from version 1 of `mine`") && message.contains(version),
                "{message}"
            );
        }
    }
    assert_eq!(run(mine("1", 0), 3).unwrap().solved, 3);
}

#[test]
fn a_solver_that_cannot_work_is_refused_before_the_folder_is_made() {
    let sandbox = Sandbox::new();
    let run = |solver, toml| study_with(solver, toml)?.run(sandbox.path("r"));
    let message = refusal(run(mine("1", 5), ""));
    assert!(
        message.contains("`mine` fails its fingerprint trial") && message.contains("sub-band 5")
    );
    let message = refusal(run(mine("1", 0).with_fingerprint_trials(&[&["radio.subband=6"]]), ""));
    assert!(message.contains("unknown setting `radio.subband`"), "{message}");
    let panics =
        SolverSpec::new("mine", "1", OneSubband(0, |cells| assert!(cells < 7, "too many")));
    assert!(refusal(run(panics, "")).contains("fingerprint trial: the solver panicked: too many"));
    let small = mine("1", 0).with_check(|size, _, _| match size.cells {
        ..=5 => Ok(()),
        _ => Err(InputError::new("too many cells", "use at most 5")),
    });
    assert!(refusal(run(small, "sweep.scenario.cells = [3, 9]")).contains("scenario.cells = 9"));
    assert!(!sandbox.path("r").exists());
    assert!(
        run(mine("1", 5).with_fingerprint_trials(&[&["radio.subbands=6"]]), "runs = 1").is_ok()
    );
}

#[test]
fn a_panic_fails_only_its_own_trials() {
    let sandbox = Sandbox::new();
    let solver = SolverSpec::new("mine", "1", OneSubband(0, |cells| assert!(cells != 4, "not 4")));
    let study = study_with(solver, "runs = 2\nsweep.scenario.cells = [3, 4, 5]").unwrap();
    let summary = study.run(sandbox.path("r")).unwrap();
    assert_eq!([summary.solved, summary.failed], [4, 2]);
    assert!(sandbox.read("r/timings.csv").contains("the solver panicked: not 4"));
}

#[test]
fn a_cancelled_run_keeps_its_trials_and_goes_on_from_them() {
    let sandbox = Sandbox::new();
    let searches = Arc::new(AtomicUsize::new(0));
    let run = |cancel: Arc<AtomicBool>, sets_flag: bool| {
        let counter = searches.clone();
        let slow = move |_| {
            counter.fetch_add(1, Ordering::Relaxed);
            std::thread::sleep(std::time::Duration::from_millis(if sets_flag { 20 } else { 0 }));
        };
        let study = study_with(SolverSpec::new("mine", "1", OneSubband(0, slow)), "runs = 2000")?;
        let study = study.with_threads(1).with_cancel_flag(cancel.clone());
        let study = study.with_progress(move |share| {
            cancel.fetch_or(sets_flag && share > 0.002, Ordering::Relaxed);
        });
        study.run(sandbox.path("r"))
    };
    assert!(matches!(run(Arc::default(), true), Err(RunError::Cancelled)));
    searches.store(0, Ordering::Relaxed);
    assert_eq!(run(Arc::default(), false).unwrap().solved, 2000);
    assert!(searches.load(Ordering::Relaxed) < 2000);
}

#[test]
fn a_program_that_cannot_be_a_worker_ends_the_run_with_its_cause() {
    let sandbox = Sandbox::new();
    let run = |program: PathBuf| {
        let study = study_with(SolverSpec::new("mine", "1", SolverName::GaRand), "").unwrap();
        study.with_worker_processes(program, 1).run(sandbox.path("r")).unwrap_err().to_string()
    };
    assert!(run(sandbox.path("missing")).contains("cannot start"));
    assert!(run(env!("CARGO_BIN_EXE_aerocell").into()).contains("no worker process is left"));
}
