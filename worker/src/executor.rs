//! Computes one task.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use aerocell_proto::{Input, Output, Reply, Task};
use aerocell_solve::{Control, PreparedSolver, Problem, RunOutcome, SolveError, finish};
use aerocell_study::{Study, TrialId, catch_panic};

use crate::fault::Faults;

/// A trial that runs longer than this comes back as a checkpoint, at the next barrier.
const TIME_SLICE: Duration = Duration::from_secs(1);

pub(crate) struct Executor {
    study: Arc<Study>,
    /// The trials in use, the most recent last. Their tables cost far more than one epoch.
    prepared: Mutex<VecDeque<(TrialId, CacheEntry)>>,
    capacity: usize,
    /// Failures that tests ask for.
    faults: Faults,
}

/// Filled by the first thread that needs it; the others wait.
type CacheEntry = Arc<OnceLock<Result<PreparedTrial, SolveError>>>;

struct PreparedTrial {
    problem: Problem,
    solver: PreparedSolver,
}

impl Executor {
    pub(crate) fn new(study: Arc<Study>, threads: usize) -> Self {
        // Only long trials come back for their tables. Of those, each thread has one running and one
        // waiting, and another may be on its way back.
        let capacity = 2 * threads + 1;
        Self { study, prepared: Mutex::default(), capacity, faults: Faults::from_environment() }
    }

    /// An error or a panic becomes a failed reply.
    pub(crate) fn execute(&self, task: Task, control: &Control) -> Reply {
        let step = task.step;
        let started = Instant::now();
        let mut setup = Duration::ZERO;
        let attempt = catch_panic(|| {
            self.faults.inject(step.trial);
            let entry = self.entry(step.trial);
            let prepared = entry.get_or_init(|| self.prepare(step.trial));
            setup = started.elapsed();
            self.compute(prepared.as_ref().map_err(Clone::clone)?, task, control)
        });
        let output = match attempt {
            Ok(Ok(output)) => output,
            Ok(Err(error)) => Output::Failed(error.to_string()),
            Err(cause) => Output::Failed(cause),
        };
        if matches!(output, Output::Solved(_) | Output::Failed(_)) {
            self.cache().retain(|(id, _)| *id != step.trial);
        }
        let seconds = started.elapsed().as_secs_f64();
        Reply { step, seconds, setup_seconds: setup.as_secs_f64(), output }
    }

    fn compute(
        &self,
        prepared: &PreparedTrial,
        task: Task,
        control: &Control,
    ) -> Result<Output, SolveError> {
        let PreparedTrial { problem, solver } = prepared;
        let step = task.step;
        let found = match (solver, task.input) {
            (PreparedSolver::Search(search), _) => search(problem, control)?,
            (PreparedSolver::Islands(archipelago), Input::Island { population, immigrants }) => {
                let island = step.island.unwrap_or_default();
                return archipelago
                    .epoch(step.epoch, island, &population, &immigrants, control)
                    .map(Output::Island);
            }
            (PreparedSolver::Islands(archipelago), Input::Whole(from)) => {
                let started = Instant::now();
                match archipelago.run(
                    from.as_ref(),
                    &mut || started.elapsed() >= TIME_SLICE,
                    control,
                )? {
                    RunOutcome::Finished(found) => found,
                    RunOutcome::Paused(barrier) => return Ok(Output::Paused(barrier)),
                }
            }
        };
        let mut solved = finish(found, problem, control)?.into();
        self.faults.corrupt_result(step.trial, &mut solved);
        Ok(Output::Solved(Box::new(solved)))
    }

    fn prepare(&self, id: TrialId) -> Result<PreparedTrial, SolveError> {
        let trial = self.study.trial(id);
        let problem = self.study.problem(trial)?;
        // Other tasks share the result, so one task's cancellation must not reach in here.
        let solver = self.study.solvers[trial.solver].prepare(&problem, &Control::default())?;
        Ok(PreparedTrial { problem, solver })
    }

    /// A trial's entry in the cache. When the cache is full, the least recently used one goes.
    fn entry(&self, id: TrialId) -> CacheEntry {
        let mut cache = self.cache();
        let known =
            cache.iter().position(|(cached, _)| *cached == id).and_then(|at| cache.remove(at));
        let entry = known.map(|(_, entry)| entry).unwrap_or_default();
        if cache.len() == self.capacity {
            cache.pop_front();
        }
        cache.push_back((id, entry.clone()));
        entry
    }

    fn cache(&self) -> MutexGuard<'_, VecDeque<(TrialId, CacheEntry)>> {
        self.prepared.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
