//! Computes one task.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use aerocell_proto::{Input, Output, Reply, Task};
use aerocell_solve::{Control, PreparedSolver, Problem, RunOutcome, SolveError, finish};
use aerocell_study::{Study, TrialId, catch_panic};

use crate::cache::Admission;
use crate::fault::Faults;

/// A trial that runs longer than this comes back as a checkpoint, at the next barrier.
const TIME_SLICE: Duration = Duration::from_secs(1);
/// A large checkpoint comes back less often, so that it does not keep the link and the disk busy.
const CHECKPOINT_BYTES_PER_SECOND: f64 = 1e6;

pub(crate) struct Executor {
    study: Arc<Study>,
    /// Failures that tests ask for.
    faults: Faults,
    /// Python runs one solver at a time. A trial's time starts when it has its turn.
    python: Mutex<()>,
}

pub(crate) struct PreparedTrial {
    problem: Problem,
    solver: PreparedSolver,
}

impl PreparedTrial {
    pub(crate) fn release_region(&self, island: usize) {
        if let PreparedSolver::Islands(archipelago) = &self.solver {
            archipelago.release_region(island);
        }
    }

    fn prepare_region(&self, island: Option<usize>, control: &Control) -> Result<(), SolveError> {
        match (&self.solver, island) {
            (PreparedSolver::Islands(archipelago), Some(island)) => {
                archipelago.prepare_region(island, control)
            }
            _ => Ok(()),
        }
    }
}

impl Executor {
    pub(crate) fn new(study: Arc<Study>) -> Self {
        Self { study, faults: Faults::from_environment(), python: Mutex::new(()) }
    }

    /// An error or a panic becomes a failed reply.
    pub(crate) fn execute(&self, task: Task, admission: &Admission, control: &Control) -> Reply {
        let step = task.step;
        let solver = &self.study.solvers[self.study.trial(step.trial).solver];
        let _turn = solver.module().map(|_| self.python.lock());
        let started = Instant::now();
        let mut setup = Duration::ZERO;
        let attempt = catch_panic(|| {
            self.faults.inject(step.trial);
            let prepared = admission.prepared(|| self.prepare(step.trial));
            let prepared =
                prepared.and_then(|it| it.prepare_region(step.island, control).map(|()| it));
            setup = started.elapsed();
            self.compute(prepared?, task, control)
        });
        let output = match attempt {
            Ok(Ok(output)) => output,
            Ok(Err(error)) => Output::Failed(error.to_string()),
            Err(cause) => Output::Failed(cause),
        };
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
        let transfer = task.input.bytes() as f64 / CHECKPOINT_BYTES_PER_SECOND;
        let time_slice = TIME_SLICE.max(Duration::from_secs_f64(transfer));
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
                    &mut || started.elapsed() >= time_slice,
                    control,
                )? {
                    RunOutcome::Finished(found) => *found,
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
}
