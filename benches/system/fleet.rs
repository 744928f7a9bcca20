//! One real coordinator, and a thousand simulated workers on loopback.
//!
//! A simulated worker speaks the real protocol over TLS, but sleeps where a real one computes. The
//! study has a fixed network, so one true result passes the coordinator's audit for every trial.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use aerocell_proto::pb::coordinator_message::Kind;
use aerocell_proto::{Access, FromWorker, Hello, Output, Reply, Step, ToWorker};
use aerocell_solve::{Control, Registry, solve};
use aerocell_study::{Build, Solved, Study, TrialId};
use serde_json::Value;
use tokio::time::{Instant, interval, sleep_until};

use crate::command::WorkDir;
use crate::harness::Benchmark;

pub(crate) const BENCHMARKS: &[Benchmark] = &[("fleet", fleet)];

const WORKERS: usize = 1000;
const WARM_UP: Duration = Duration::from_secs(5);
const WINDOW: Duration = Duration::from_secs(10);

fn fleet() {
    rlimit::increase_nofile_limit(u64::MAX).unwrap();
    println!(
        "| ms a trial | trials a second | workers busy | lost | coordinator: CPU ms a trial | MB |"
    );
    println!("| --- | --- | --- | --- | --- | --- |");
    for trial_time in [1000, 100, 50, 0].map(Duration::from_millis) {
        measure(trial_time);
    }
}

fn measure(trial_time: Duration) {
    let dir = WorkDir::new();
    std::fs::write(dir.path("network.json"), dir.output("generate")).unwrap();
    let coordinator = dir.start("coordinator endless.toml --out out");
    let result = Arc::new(first_result(&dir.path("endless.toml")));
    let access = (0..100).find_map(|_| {
        std::thread::sleep(Duration::from_millis(100));
        Access::read(&dir.path("out/access.json")).ok()
    });
    let access = Arc::new(access.expect("the coordinator writes its access file"));

    let mut runtime = tokio::runtime::Builder::new_multi_thread();
    let runtime = runtime.worker_threads(1).enable_all().build().unwrap();
    for index in 0..WORKERS {
        runtime.spawn(simulate(access.clone(), index, trial_time, result.clone()));
    }
    let [before, after] = [WARM_UP, WINDOW].map(|pause| {
        std::thread::sleep(pause);
        serde_json::from_slice::<Value>(&dir.output("status out --json")).unwrap()
    });
    let cost = coordinator.kill();
    assert_eq!(after["workers_joined"], WORKERS, "not all workers joined");
    assert_eq!(after["failed"], 0, "the coordinator rejected results");

    let increase = |key| after[key].as_f64().unwrap() - before[key].as_f64().unwrap();
    let trials_per_second = increase("solved") / increase("elapsed_seconds");
    let busy_percent = trials_per_second * trial_time.as_secs_f64() / WORKERS as f64 * 100.0;
    println!(
        "| {} | {trials_per_second:.0} | {busy_percent:.1}% | {} | {:.3} | {:.0} |",
        trial_time.as_millis(),
        after["workers_lost"],
        cost.cpu_seconds / after["solved"].as_f64().unwrap() * 1e3,
        cost.peak_mb
    );
}

fn first_result(study: &Path) -> Solved {
    let study = Study::read(study, &[], &Registry::default()).unwrap();
    let trial = study.trial(TrialId(0));
    solve(&study.solvers[trial.solver], &study.problem(trial).unwrap(), &Control::default())
        .unwrap()
        .into()
}

/// A worker with one thread. It ends with its connection.
async fn simulate(
    access: Arc<Access>,
    index: usize,
    trial_time: Duration,
    result: Arc<Solved>,
) -> Option<()> {
    // Stagger the starts, as in a real fleet. If all workers finished together, the measured rate
    // would depend on how many of those bursts fell inside the window.
    tokio::time::sleep(Duration::from_secs(2) * index as u32 / WORKERS as u32).await;
    let hello = Hello {
        name: format!("simulated-{index}"),
        threads: 1,
        build: Build::current(&[]).unwrap(),
    };
    let (outbound, mut inbound) = aerocell_worker::dial(&access, hello).await.ok()?;
    let Kind::Welcome(welcome) = inbound.message().await.ok()??.kind? else { return None };
    let mut heartbeats = interval(Duration::from_millis(welcome.heartbeat_ms.into()));
    // Each step with the instant at which the thread would finish it.
    let mut queue = VecDeque::<(Step, Instant)>::new();
    let reply = |(step, _)| Reply {
        step,
        seconds: trial_time.as_secs_f64(),
        setup_seconds: 0.0,
        output: Output::Solved(Box::new(Solved::clone(&result))),
    };
    loop {
        // As a real worker does, it sends its results once half its queue is done.
        let batch = queue.len().div_ceil(2);
        let due = queue.get(batch.saturating_sub(1)).map(|&(_, end)| end);
        let message = tokio::select! {
            message = inbound.message() => {
                match ToWorker::decode(message.ok()??).ok()? {
                    ToWorker::Tasks(tasks) => for task in tasks {
                        let free = queue.back().map_or(Instant::now(), |&(_, end)| end);
                        queue.push_back((task.step, free.max(Instant::now()) + trial_time));
                    },
                    ToWorker::Cancel(steps) => queue.retain(|(step, _)| !steps.contains(step)),
                    ToWorker::Done => return Some(()),
                }
                continue;
            }
            () = sleep_until(due.unwrap_or_else(Instant::now)), if due.is_some() => {
                let finished = queue.partition_point(|&(_, end)| end <= Instant::now());
                FromWorker::Replies(queue.drain(..finished).map(reply).collect())
            }
            _ = heartbeats.tick() => {
                FromWorker::Heartbeat(queue.iter().map(|&(step, _)| step).collect())
            }
        };
        for part in message.encode() {
            outbound.send(part).await.ok()?;
        }
    }
}
