//! The actor around the scheduler: it feeds it events and the time, and carries out its commands.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use aerocell_proto::{Status, ToWorker};
use aerocell_radio::Metrics;
use aerocell_store::{FolderLock, Results, Store, StoreError};
use aerocell_study::{Build, Shard, Study, TrialId};
use tokio::sync::mpsc;
use tokio::time::MissedTickBehavior;

use crate::Handle;
use crate::handle::Request;
use crate::progress::Progress;
use crate::recorder::{Entry, Recorder};
use crate::scheduler::{Command, Event, IslandsOfTrial, PendingTrials, Scheduler, WorkerId};

const MAILBOX: usize = 64;
const TICK: Duration = Duration::from_millis(100);

/// How a study is served. Nothing here changes a result.
#[derive(Clone, Debug)]
pub struct Options {
    /// The share of the study to run.
    pub shard: Shard,
    /// How long a worker may be silent before its work is handed on.
    pub worker_timeout: Duration,
    /// The threads that are about to join, if known.
    pub expected_threads: usize,
}

/// Is called once for each solved trial, the stored ones first. It must return at once.
pub type Observer = Box<dyn FnMut(TrialId, &Metrics) + Send>;

/// Serves one study in one folder.
pub struct Coordinator {
    scheduler: Scheduler,
    recorder: Recorder,
    progress: Progress,
    observer: Option<Observer>,
    mailbox: mpsc::Receiver<Request>,
    outboxes: BTreeMap<WorkerId, mpsc::Sender<ToWorker>>,
    clock: Clock,
    handle: Handle,
}

/// A coordinator that has stopped, with everything stored.
pub struct FinalState {
    /// The folder.
    pub results: Results,
    /// The last status; not `finished` if the run was stopped.
    pub status: Status,
    /// Keeps other writers out while the tables are written.
    pub lock: FolderLock,
    /// With it a [`Server`](crate::Server) can still tell late workers that the study is done.
    pub handle: Handle,
}

impl Coordinator {
    /// Locks the folder and finds out what is left to do. Trials that failed before are tried again.
    ///
    /// # Errors
    /// If the folder refuses the study, as in [`Store::open`], or a solver fails its fingerprint trial.
    pub fn open(
        study: Study,
        folder: &Path,
        options: &Options,
        mut observer: Option<Observer>,
    ) -> Result<(Self, Handle), StoreError> {
        let build = Build::current(&study.solvers)?;
        let mut observe_stored = observer.as_mut().map(|observe| {
            move |id: TrialId, metrics: &Metrics| {
                // After a sharded study has grown, its folder also holds trials of other shards.
                if options.shard.contains(id) {
                    observe(id, metrics);
                }
            }
        });
        let observe_stored = observe_stored.as_mut().map(|observe| observe as _);
        let (store, earlier) = Store::open(folder, &study, options.shard, &build, observe_stored)?;
        let mut pending =
            PendingTrials::new(options.shard, study.trial_count(), earlier.checkpoints);
        earlier.solved.into_iter().for_each(|id| pending.skip(id));

        let study = Arc::new(study);
        let total = options.shard.size(study.trial_count());
        let progress = Progress::new(study.clone(), total, total - pending.remaining());
        let (sender, mailbox) = mpsc::channel(MAILBOX);
        let handle = Handle {
            mailbox: sender,
            status: progress.subscribe(),
            study: study.clone(),
            build: Arc::new(build),
            worker_timeout: options.worker_timeout,
            joined: Arc::default(),
        };
        let coordinator = Self {
            scheduler: Scheduler::new(
                pending,
                islands(study),
                options.worker_timeout,
                options.expected_threads,
            ),
            recorder: Recorder::start(store, progress.subscribe()),
            progress,
            observer,
            mailbox,
            outboxes: BTreeMap::new(),
            clock: Clock {
                last: Instant::now(),
                now: Duration::ZERO,
                max_step: options.worker_timeout / 5,
            },
            handle: handle.clone(),
        };
        Ok((coordinator, handle))
    }

    /// Runs until every trial is stored, or until `stop` completes.
    ///
    /// # Errors
    /// If the database cannot be written.
    pub async fn run(mut self, stop: impl Future<Output = ()>) -> Result<FinalState, StoreError> {
        let mut stop = std::pin::pin!(stop);
        let mut ticks = tokio::time::interval(TICK);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        while self.scheduler.unfinished() > 0 && self.recorder.is_alive() {
            let event = tokio::select! {
                biased;
                () = &mut stop => break,
                _ = ticks.tick() => {
                    self.progress.publish(&self.scheduler);
                    Event::Tick
                }
                Some(request) = self.mailbox.recv() => self.handle_request(request),
            };
            let commands = self.scheduler.handle(self.clock.now(), event);
            self.execute(commands).await;
        }

        self.recorder.send(self.scheduler.checkpoints().map(Entry::Checkpoint).collect()).await;
        let (results, lock) = self.recorder.finish().await?;
        let status = self.progress.publish(&self.scheduler);
        if status.finished {
            results.check_complete()?;
            for outbox in self.outboxes.into_values() {
                let _ = outbox.try_send(ToWorker::Done);
            }
        }
        Ok(FinalState { results, status, lock, handle: self.handle })
    }

    fn handle_request(&mut self, request: Request) -> Event {
        match request {
            Request::Event(event) => event,
            Request::Join { worker, name, threads, outbox } => {
                tracing::debug!("worker {name} joined with {threads} threads");
                self.outboxes.insert(worker, outbox);
                self.progress.worker_joined();
                Event::Joined { worker, name, threads }
            }
        }
    }

    async fn execute(&mut self, commands: Vec<Command>) {
        let mut entries = Vec::new();
        for command in commands {
            match command {
                Command::Send(worker, message) => {
                    let _ = self.outboxes.get(&worker).map(|outbox| outbox.try_send(message));
                }
                Command::Disconnect { worker, name, loss } => {
                    self.outboxes.remove(&worker);
                    self.progress.worker_left(&name, loss);
                }
                Command::Record(record) => {
                    self.progress.recorded(&record);
                    if let (Some(observe), Ok(solved)) = (&mut self.observer, &record.outcome) {
                        observe(record.id, &solved.scores.metrics);
                    }
                    entries.push(Entry::Record(record));
                }
                Command::Checkpoint(checkpoint) => entries.push(Entry::Checkpoint(checkpoint)),
            }
        }
        self.recorder.send(entries).await;
    }
}

fn islands(study: Arc<Study>) -> IslandsOfTrial {
    Box::new(move |id| study.islands(study.trial(id)))
}

/// The time as the scheduler sees it. It stands still while this process is suspended or waits for
/// its disk, since no heartbeat can arrive then and the workers would seem silent.
struct Clock {
    last: Instant,
    now: Duration,
    /// A longer gap between two readings counts as this long.
    max_step: Duration,
}

impl Clock {
    fn now(&mut self) -> Duration {
        let before = std::mem::replace(&mut self.last, Instant::now());
        self.now += (self.last - before).min(self.max_step);
        self.now
    }
}
