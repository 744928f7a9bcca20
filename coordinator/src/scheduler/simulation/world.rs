//! Machines, a network and a disk that misbehave on demand, around the real scheduler.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::ops::AddAssign;
use std::time::Duration;

use aerocell_proto::{FromWorker, Reply, Step, Task, ToWorker};
use aerocell_radio::{Key, Stream};
use aerocell_store::Checkpoint;
use aerocell_study::{Record, Shard, TrialId};

use super::workload::{Flaw, Job};
use crate::scheduler::recovery::MAX_CRASHES;
use crate::scheduler::{Command, Event, PendingTrials, Scheduler, WorkerId};

const TIMEOUT: Duration = Duration::from_secs(10);
const HEARTBEAT: Duration = Duration::from_secs(2);
const TICK: Duration = Duration::from_millis(200);
const RESTART: Duration = Duration::from_secs(1);
const LATENCY: Duration = Duration::from_millis(1);

/// What goes wrong until a time; after it only the flawed trials cause trouble.
#[derive(Default)]
pub(super) struct Faults {
    pub(super) until: Duration,
    pub(super) loss: f64,
    pub(super) repetition: f64,
    pub(super) longest_delay: Duration,
    pub(super) worker_faults_per_second: f64,
    pub(super) coordinator_crashes_per_second: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Fault {
    LostMessage,
    RepeatedMessage,
    HeldUpHeartbeat,
    FrozenWorker,
    KilledWorker,
    WorkerKilledByTrial,
    CoordinatorCrash,
    ResumedCheckpoint,
}

/// How often each [`Fault`] has happened.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct FaultCounts([usize; 8]);

enum Occurrence {
    Tick,
    Connect(usize),
    ToCoordinator(Event),
    ToMachine(WorkerId, ToWorker),
    Finished(WorkerId, Reply),
    Heartbeat(WorkerId),
}

struct Machine {
    threads: usize,
    slowness: f64,
    connection: Option<WorkerId>,
    frozen_until: Duration,
    waiting: VecDeque<Task>,
    running: Vec<Step>,
}

pub(super) struct World {
    pub(super) faults: Faults,
    pub(super) fault_counts: FaultCounts,
    /// Sound trials that failed, since as many workers died under them as under a flawed one.
    pub(super) unlucky_trials: usize,
    /// Each island with each worker that it was sent to, which would have made its tables.
    pub(super) visits: BTreeSet<(TrialId, usize, WorkerId)>,
    seed: u64,
    stream: Stream,
    jobs: Vec<Job>,
    now: Duration,
    future: BTreeMap<(Duration, u64), Occurrence>,
    serial: u64,
    scheduler: Scheduler,
    machines: Vec<Machine>,
    /// The workers that each trial was sent to, and the workers that were killed.
    sent_to: BTreeMap<TrialId, BTreeSet<WorkerId>>,
    killed: BTreeSet<WorkerId>,
    uncommitted: Vec<Command>,
    records: BTreeMap<TrialId, Record>,
    checkpoints: BTreeMap<TrialId, Checkpoint>,
}

impl World {
    pub(super) fn new(seed: u64, jobs: Vec<Job>) -> Self {
        Self {
            faults: Faults::default(),
            fault_counts: FaultCounts::default(),
            unlucky_trials: 0,
            visits: BTreeSet::new(),
            seed,
            stream: Key::new(seed).named("world").stream(),
            scheduler: scheduler(&jobs, &BTreeMap::new(), Vec::new()),
            jobs,
            now: Duration::ZERO,
            future: BTreeMap::from([((TICK, 0), Occurrence::Tick)]),
            serial: 0,
            machines: Vec::new(),
            sent_to: BTreeMap::new(),
            killed: BTreeSet::new(),
            uncommitted: Vec::new(),
            records: BTreeMap::new(),
            checkpoints: BTreeMap::new(),
        }
    }

    pub(super) fn add_machine(&mut self, threads: usize, slowness: f64) {
        let (waiting, running, frozen_until) = Default::default();
        self.machines.push(Machine {
            threads,
            slowness,
            connection: None,
            frozen_until,
            waiting,
            running,
        });
        self.after(Duration::ZERO, Occurrence::Connect(self.machines.len() - 1));
    }

    pub(super) fn run_for(&mut self, time: Duration) {
        let end = self.now + time;
        while self.now < end {
            self.advance();
        }
    }

    /// Runs until all is recorded, checks every record, and gives the time.
    pub(super) fn run_to_end(&mut self) -> Duration {
        while self.scheduler.unfinished() > 0 {
            assert!(self.now < Duration::from_secs(3600), "seed {}: it does not end", self.seed);
            self.advance();
        }
        self.commit();
        assert_eq!(self.records.len(), self.jobs.len(), "seed {}", self.seed);
        for (id, record) in &self.records {
            let job = &self.jobs[id.0 as usize];
            let found = record.outcome.as_ref().map(|solved| solved.scores.evaluations);
            let expected = job.flaw.is_none().then(|| job.expected(id.0));
            let deaths = self.sent_to[id].intersection(&self.killed).count();
            if expected.is_some() && found.is_err() && deaths >= MAX_CRASHES as usize {
                self.unlucky_trials += 1;
                continue;
            }
            assert_eq!(found.ok(), expected, "seed {}, trial {id}: {found:?}", self.seed);
        }
        self.now
    }

    pub(super) fn is_recorded(&self, trial: u64) -> bool {
        self.records.contains_key(&TrialId(trial))
    }

    pub(super) fn freeze(&mut self, machine: usize, time: Duration) {
        self.fault_counts.add(Fault::FrozenWorker, 1);
        self.machines[machine].frozen_until = self.now + time;
    }

    pub(super) fn kill(&mut self, machine: usize) {
        self.fault_counts.add(Fault::KilledWorker, 1);
        if let Some(worker) = self.disconnect(machine) {
            self.killed.insert(worker);
            self.transmit(|| Occurrence::ToCoordinator(Event::Lost(worker)));
        }
    }

    /// Loses what was not committed, and every connection.
    pub(super) fn crash_coordinator(&mut self) {
        self.uncommitted.clear();
        self.records.retain(|_, record| record.outcome.is_ok());
        self.fault_counts.add(Fault::CoordinatorCrash, 1);
        self.fault_counts.add(Fault::ResumedCheckpoint, self.checkpoints.len());
        self.scheduler =
            scheduler(&self.jobs, &self.records, self.checkpoints.values().cloned().collect());
        (0..self.machines.len()).for_each(|machine| _ = self.disconnect(machine));
    }

    fn advance(&mut self) {
        let ((now, _), occurrence) = self.future.pop_first().unwrap();
        self.now = now;
        let worker = match &occurrence {
            Occurrence::ToMachine(worker, _)
            | Occurrence::Finished(worker, _)
            | Occurrence::Heartbeat(worker) => *worker,
            _ => return self.at_coordinator(occurrence),
        };
        let Some(machine) = self.machine_of(worker) else { return };
        match self.machines[machine].frozen_until.checked_sub(now).filter(|left| !left.is_zero()) {
            Some(left) => self.after(left, occurrence),
            None => self.at_machine(machine, worker, occurrence),
        }
    }

    fn at_coordinator(&mut self, occurrence: Occurrence) {
        let event = match occurrence {
            Occurrence::ToCoordinator(event) => event,
            Occurrence::Connect(machine) if self.machines[machine].frozen_until > self.now => {
                return self.after(RESTART, Occurrence::Connect(machine));
            }
            Occurrence::Connect(machine) => {
                let worker = WorkerId(self.serial);
                self.machines[machine].connection = Some(worker);
                self.after(HEARTBEAT, Occurrence::Heartbeat(worker));
                Event::Joined {
                    worker,
                    name: machine.to_string(),
                    threads: self.machines[machine].threads,
                }
            }
            _ => {
                self.after(TICK, Occurrence::Tick);
                self.cause_trouble();
                self.commit();
                Event::Tick
            }
        };
        for command in self.scheduler.handle(self.now, event) {
            match command {
                Command::Send(worker, message) => {
                    if let ToWorker::Tasks(tasks) = &message {
                        for task in tasks {
                            self.sent_to.entry(task.step.trial).or_default().insert(worker);
                            self.visits
                                .extend(task.step.island.map(|it| (task.step.trial, it, worker)));
                        }
                    }
                    self.transmit(|| Occurrence::ToMachine(worker, message.clone()))
                }
                Command::Disconnect { worker, .. } => {
                    _ = self.machine_of(worker).map(|m| self.disconnect(m))
                }
                stored => self.uncommitted.push(stored),
            }
        }
    }

    fn at_machine(&mut self, index: usize, worker: WorkerId, occurrence: Occurrence) {
        let machine = &mut self.machines[index];
        let mut held =
            machine.waiting.iter().map(|task| task.step).chain(machine.running.iter().copied());
        match occurrence {
            Occurrence::ToMachine(_, ToWorker::Tasks(mut tasks)) => {
                tasks.retain(|task| !held.clone().any(|step| step == task.step));
                machine.waiting.extend(tasks);
            }
            Occurrence::ToMachine(_, ToWorker::Cancel(steps)) => {
                machine.waiting.retain(|task| !steps.contains(&task.step));
                machine.running.retain(|step| !steps.contains(step));
            }
            Occurrence::Finished(_, reply) if machine.running.contains(&reply.step) => {
                machine.running.retain(|&step| step != reply.step);
                if self.jobs[reply.step.trial.0 as usize].flaw == Some(Flaw::KillsWorker) {
                    self.fault_counts.add(Fault::WorkerKilledByTrial, 1);
                    return self.kill(index);
                }
                self.say(worker, FromWorker::Replies(vec![reply]));
            }
            Occurrence::Heartbeat(_) => {
                let steps = held.by_ref().collect();
                if self.now < self.faults.until && self.stream.unit() < self.faults.loss {
                    self.fault_counts.add(Fault::HeldUpHeartbeat, 1);
                    self.transmit(|| Occurrence::ToCoordinator(Event::HeldUp(worker)));
                } else {
                    self.say(worker, FromWorker::Heartbeat(steps));
                }
                self.after(HEARTBEAT, Occurrence::Heartbeat(worker));
            }
            _ => {}
        }
        while let machine = &mut self.machines[index]
            && machine.running.len() < machine.threads
            && let Some(task) = machine.waiting.pop_front()
        {
            let step = task.step;
            machine.running.push(step);
            let (output, seconds) =
                self.jobs[step.trial.0 as usize].execute(task, machine.slowness);
            let reply = Reply { step, seconds, setup_seconds: 0.0, output };
            self.after(Duration::from_secs_f64(seconds), Occurrence::Finished(worker, reply));
        }
    }

    fn cause_trouble(&mut self) {
        let per_tick = if self.now < self.faults.until { TICK.as_secs_f64() } else { 0.0 };
        if self.stream.unit() < per_tick * self.faults.coordinator_crashes_per_second {
            self.crash_coordinator();
        }
        for machine in 0..self.machines.len() {
            if self.stream.unit() < per_tick * self.faults.worker_faults_per_second {
                match self.stream.below(3) {
                    0 => self.kill(machine),
                    1 => {
                        let time = (2 * TIMEOUT).mul_f64(self.stream.unit());
                        self.freeze(machine, time);
                    }
                    _ => {
                        _ = self
                            .disconnect(machine)
                            .map(|worker| self.say(worker, FromWorker::Goodbye))
                    }
                }
            }
        }
    }

    fn commit(&mut self) {
        for command in self.uncommitted.drain(..) {
            match command {
                Command::Checkpoint(checkpoint) => {
                    _ = self.checkpoints.insert(checkpoint.id, checkpoint)
                }
                Command::Record(record) => {
                    self.checkpoints.remove(&record.id);
                    let earlier = self.records.insert(record.id, record);
                    assert_eq!(earlier, None, "seed {}: recorded twice", self.seed);
                }
                _ => {}
            }
        }
    }

    /// Ends a machine's connection and its tasks; it comes back after a while.
    fn disconnect(&mut self, index: usize) -> Option<WorkerId> {
        let machine = &mut self.machines[index];
        let worker = machine.connection.take()?;
        machine.waiting.clear();
        machine.running.clear();
        self.after(RESTART, Occurrence::Connect(index));
        Some(worker)
    }

    fn machine_of(&self, worker: WorkerId) -> Option<usize> {
        self.machines.iter().position(|machine| machine.connection == Some(worker))
    }

    fn say(&mut self, worker: WorkerId, message: FromWorker) {
        self.transmit(|| Occurrence::ToCoordinator(Event::Message(worker, message.clone())));
    }

    /// Delivers a message never, once or twice, and perhaps after later ones.
    fn transmit(&mut self, message: impl Fn() -> Occurrence) {
        if self.now >= self.faults.until {
            return self.after(LATENCY, message());
        }
        let lost = self.stream.unit() < self.faults.loss;
        let repeated = self.stream.unit() < self.faults.repetition;
        self.fault_counts.add(Fault::LostMessage, usize::from(lost));
        self.fault_counts.add(Fault::RepeatedMessage, usize::from(repeated));
        for _ in 0..usize::from(!lost) + usize::from(repeated) {
            let delay = self.faults.longest_delay.mul_f64(self.stream.unit() * self.stream.unit());
            self.after(delay, message());
        }
    }

    fn after(&mut self, delay: Duration, occurrence: Occurrence) {
        self.serial += 1;
        self.future.insert((self.now + delay, self.serial), occurrence);
    }
}

fn scheduler(
    jobs: &[Job],
    solved: &BTreeMap<TrialId, Record>,
    checkpoints: Vec<Checkpoint>,
) -> Scheduler {
    let mut pending = PendingTrials::new(Shard::WHOLE, jobs.len() as u64, checkpoints);
    solved.keys().for_each(|&id| pending.skip(id));
    let jobs = jobs.to_vec();
    Scheduler::new(pending, Box::new(move |id| jobs[id.0 as usize].islands.clone()), TIMEOUT, 0)
}

impl FaultCounts {
    fn add(&mut self, fault: Fault, count: usize) {
        self.0[fault as usize] += count;
    }

    pub(super) fn of(&self, fault: Fault) -> usize {
        self.0[fault as usize]
    }

    /// The count of the rarest fault.
    pub(super) fn min(&self) -> usize {
        self.0.into_iter().min().unwrap_or_default()
    }
}

impl AddAssign for FaultCounts {
    fn add_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(sum, count)| *sum += count);
    }
}
