//! Runs the release binary, and measures it from outside.

use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::time::Instant;

use serde_json::Value;
use wait4::Wait4;

use crate::harness::median;

/// What a process and the children that it waited for have cost.
#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub(crate) wall_seconds: f64,
    pub(crate) cpu_seconds: f64,
    /// The peak resident memory of the largest process.
    pub(crate) peak_mb: f64,
}

/// A temporary working folder, on the disk of `target`, with a copy of the benchmarks' studies.
pub(crate) struct WorkDir(tempfile::TempDir);

pub(crate) struct Running {
    child: Child,
    started: Instant,
}

static BINARY: LazyLock<PathBuf> = LazyLock::new(|| {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--release", "--message-format=json-render-diagnostics"]);
    // Cargo has set these variables for the benchmark. Build scripts watch them, and would run
    // again if the build inherited them.
    let describes_package =
        |name: &String| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_");
    for name in std::env::vars().map(|(name, _)| name).filter(describes_package) {
        cargo.env_remove(name);
    }
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let built = cargo.current_dir(root).stderr(Stdio::inherit()).output().unwrap();
    let messages = serde_json::Deserializer::from_slice(&built.stdout).into_iter::<Value>();
    let mut executables =
        messages.filter_map(|m| m.unwrap()["executable"].as_str().map(Into::into));
    executables.next().expect("`cargo build --release` leaves a binary")
});

impl WorkDir {
    pub(crate) fn new() -> Self {
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        let studies = Path::new(env!("CARGO_MANIFEST_DIR")).join("system/studies");
        for study in std::fs::read_dir(studies).unwrap().map(Result::unwrap) {
            std::fs::copy(study.path(), folder.path().join(study.file_name())).unwrap();
        }
        Self(folder)
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Starts `aerocell`. The arguments are split at spaces.
    pub(crate) fn start(&self, arguments: &str) -> Running {
        let mut command = self.command(arguments);
        let started = Instant::now();
        Running { child: command.stdout(Stdio::null()).spawn().unwrap(), started }
    }

    pub(crate) fn output(&self, arguments: &str) -> Vec<u8> {
        let output = self.command(arguments).stderr(Stdio::inherit()).output().unwrap();
        assert!(output.status.success(), "`aerocell {arguments}` ended with {}", output.status);
        output.stdout
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(&*BINARY);
        command.arg("--quiet").args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }
}

impl Running {
    pub(crate) fn finish(self) -> Cost {
        let (succeeded, cost) = self.wait();
        assert!(succeeded, "aerocell failed");
        cost
    }

    pub(crate) fn kill(mut self) -> Cost {
        self.child.kill().unwrap();
        let (_, cost) = self.wait();
        cost
    }

    /// Whether the process succeeded, and its cost.
    fn wait(self) -> (bool, Cost) {
        let ended = self.child.wait4().unwrap();
        let cost = Cost {
            wall_seconds: self.started.elapsed().as_secs_f64(),
            cpu_seconds: (ended.rusage.utime + ended.rusage.stime).as_secs_f64(),
            peak_mb: ended.rusage.maxrss as f64 / 1e6,
        };
        (ended.status.success(), cost)
    }
}

/// The median cost of one study under each variant of the flags. The variants take turns, so that a
/// drift of the machine's speed affects all alike, and they must give the same summary.
pub(crate) fn compare<const N: usize>(
    study: &str,
    variants: [&str; N],
    rounds: usize,
) -> [Cost; N] {
    let mut costs = variants.map(|_| Vec::new());
    let mut first_summary = None;
    for _ in 0..rounds {
        for (flags, costs) in variants.iter().zip(&mut costs) {
            let dir = WorkDir::new();
            costs.push(dir.start(&format!("run {study} --out out {flags}")).finish());
            let summary = std::fs::read_to_string(dir.path("out/summary.csv")).unwrap();
            assert_eq!(first_summary.get_or_insert(summary.clone()), &summary, "{flags} differs");
        }
    }
    costs.map(|costs| {
        let median_of = |part: fn(&Cost) -> f64| median(costs.iter().map(part).collect());
        Cost {
            wall_seconds: median_of(|cost| cost.wall_seconds),
            cpu_seconds: median_of(|cost| cost.cpu_seconds),
            peak_mb: median_of(|cost| cost.peak_mb),
        }
    })
}
