//! `--dashboard` on `run` and `coordinator`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::time::Duration;

use rustix::process::Signal;
use serde_json::Value;

use crate::support::{Process, Sandbox, eventually};

const STUDY: &str = "runs = 3\nsolvers = [\"ga-h\", \"ga-rand\"]\nga.generations = 5\n\
                     [sweep]\nscenario.cells = [2, 3]\n";
const COORDINATOR: &str = "coordinator study.toml --out out --dashboard";
const WORKER: &str = "worker --join out/access.json --threads 1";

fn with_study() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("study.toml", STUDY);
    sandbox
}

/// The `HOST:PORT` in the URL that a process has printed.
struct Site(String);

impl Site {
    fn of(process: &Process) -> Self {
        eventually("the dashboard's URL", || {
            let stderr = process.stderr();
            Some(Self(stderr.split_once("http://")?.1.split_once("/\n")?.0.to_owned()))
        })
    }

    fn send(&self, text: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.0).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        stream.write_all(text.as_bytes()).unwrap();
        stream
    }

    fn ask(&self, request: &str, host: &str) -> String {
        rest(self.send(&format!("{request} HTTP/1.1\r\nHost: {host}\r\n\r\n")))
    }

    fn get(&self, path: &str) -> String {
        self.ask(&format!("GET {path}"), &self.0)
    }

    /// The page's events, once they have begun. HTTP/1.0 spares the test the chunked encoding.
    fn watch(&self) -> impl Read + use<> {
        let mut events = BufReader::new(self.send("GET /events HTTP/1.0\r\n\r\n"));
        assert!((&mut events).lines().any(|line| line.unwrap() == "event: running"));
        events
    }
}

fn rest(mut stream: impl Read) -> String {
    let mut text = String::new();
    stream.read_to_string(&mut text).unwrap();
    text
}

fn last_page(events: impl Read) -> String {
    let events = rest(events);
    serde_json::from_str(events.split_once("event: ended\ndata: ").expect("an end").1).unwrap()
}

#[test]
fn a_viewer_sees_the_start_and_the_end_and_never_the_token() {
    let sandbox = with_study();
    let coordinator = sandbox.start(COORDINATOR);
    let site = Site::of(&coordinator);
    assert!(site.0.starts_with("127.0.0.1:"));
    let first = site.get("/");
    let metrics = site.get("/metrics");
    let events = site.watch();
    assert!(first.contains("Waiting for workers") && first.contains("0 of 12"));
    assert!(metrics.contains("text/plain; version=0.0.4"));
    assert!(metrics.contains("\naerocell_trials_planned 12\n"));
    assert!(site.get("/access.json").starts_with("HTTP/1.1 404"));
    assert!(site.ask("POST /", &site.0).starts_with("HTTP/1.1 405"));

    sandbox.start_with(WORKER, &[("AEROCELL_FAULT", "panic:4")]).wait().ok();
    let last = last_page(events);
    for part in ["has ended with failed trials", "12 of 12", "Fair rate R", "trial 4 (scenario"] {
        assert!(last.contains(part), "{part}");
    }
    coordinator.wait().exits(1, &["1 trial failed"]);
    let access: Value = serde_json::from_str(&sandbox.read("out/access.json")).unwrap();
    assert!(![first, metrics, last].concat().contains(access["token"].as_str().unwrap()));
}

#[test]
fn a_resumed_run_shows_its_stored_curves_and_says_when_it_is_stopped() {
    let sandbox = with_study();
    sandbox.run("run study.toml --out out --set runs=2").ok();
    let coordinator = sandbox.start(COORDINATOR);
    let site = Site::of(&coordinator);
    let page = site.get("/");
    let events = site.watch();
    assert!(page.contains("8 of 12") && page.contains("<svg") && page.contains("ga-rand"));
    assert!(site.get("/metrics").contains("\naerocell_trials_solved_total 8\n"));
    coordinator.signal(Signal::TERM);
    assert!(last_page(events).contains("it was stopped"));
    coordinator.wait().exits(143, &["to resume"]);
}

#[test]
fn on_loopback_it_answers_only_to_the_names_of_loopback() {
    let sandbox = with_study();
    let coordinator = sandbox.start(COORDINATOR);
    let site = Site::of(&coordinator);
    for host in ["localhost", "LOCALHOST:9000", "127.0.0.1:1", "[::1]:8080"] {
        assert!(site.ask("GET /", host).starts_with("HTTP/1.1 200"), "{host}");
    }
    for host in ["site.example", "localhost.example:80", "127.0.0.1.example", ""] {
        for request in ["GET /", "GET /events", "GET /metrics"] {
            assert!(site.ask(request, host).starts_with("HTTP/1.1 403"), "{host}");
        }
    }
}

#[test]
fn stalled_clients_neither_lock_others_out_nor_hold_up_the_run() {
    let sandbox = with_study();
    sandbox.run("run study.toml --out unwatched").ok();
    let coordinator = sandbox.start(COORDINATOR);
    let site = Site::of(&coordinator);
    let stalls = ["", "GET / HT", "GET /events HTTP/1.0\r\n\r\n"];
    let stalled: Vec<_> = stalls.iter().cycle().take(120).map(|text| site.send(text)).collect();
    assert!(site.get("/metrics").starts_with("HTTP/1.1 200"));
    assert_eq!(rest(&stalled[0]), "", "the oldest is closed");
    sandbox.run(WORKER).ok();
    coordinator.wait().ok();
    assert_eq!(sandbox.tables("out"), sandbox.tables("unwatched"));
}

#[test]
fn a_taken_port_or_a_bad_address_is_refused_before_any_work() {
    let sandbox = with_study();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port().to_string();
    for (value, cause) in [
        (port.as_str(), "cannot listen on 127.0.0.1:"),
        ("70000", "at most 65535"),
        ("127.0.0.1:port", "HOST:PORT"),
        ("http://127.0.0.1:0/", "is a URL"),
        ("other.toml", "looks like a file"),
    ] {
        for command in ["run", "coordinator"] {
            let arguments = format!("{command} study.toml --out out --dashboard {value}");
            sandbox.run(&arguments).refused(&["--dashboard", value, cause]);
        }
    }
    assert!(!sandbox.path("out").exists());
}

#[test]
fn the_study_may_follow_the_flag() {
    let sandbox = with_study();
    sandbox.run("run --dashboard study.toml").exits(0, &["12 trials", "http://127.0.0.1:"]);
    assert!(sandbox.path("results/study/trials.csv").exists());
    sandbox.write("plain", STUDY);
    for arguments in ["--dashboard plain", "--dashboard 0 plain", "plain --dashboard"] {
        let overview = sandbox.run(&format!("run {arguments} --dry-run")).ok().stdout;
        assert!(overview.starts_with("12 trials"));
    }
    sandbox.run("run --dashboard missing.toml").refused(&["missing.toml", "cannot"]);
    sandbox.run("coordinator --dashboard --out out").refused(&["study"]);
    let coordinator = sandbox.start("coordinator --dashboard study.toml --out out");
    assert!(Site::of(&coordinator).get("/").contains("0 of 12"));
}
