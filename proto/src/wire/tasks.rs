//! Tasks and replies on the wire.

use aerocell_solve::{Barrier, IslandState};
use aerocell_study::TrialId;

use super::Malformed;
use crate::pb::reply::Output as Kind;
use crate::{Input, Output, Reply, Step, Task, pb};

const MAX_CAUSE_CHARS: usize = 10_000;

impl From<Step> for pb::Step {
    fn from(Step { trial, epoch, island }: Step) -> Self {
        Self { trial: trial.0, epoch: epoch as u32, island: island.map(|island| island as u32) }
    }
}

impl From<pb::Step> for Step {
    fn from(pb::Step { trial, epoch, island }: pb::Step) -> Self {
        Self { trial: TrialId(trial), epoch: epoch as usize, island: island.map(|i| i as usize) }
    }
}

impl From<Task> for pb::Task {
    fn from(Task { step, input }: Task) -> Self {
        let task = Self { step: Some(step.into()), ..Self::default() };
        match input {
            Input::Whole(None) => task,
            Input::Whole(Some(barrier)) => Self { islands: encode_islands(&barrier), ..task },
            Input::Island { population, immigrants } => Self { population, immigrants, ..task },
        }
    }
}

impl TryFrom<pb::Task> for Task {
    type Error = Malformed;

    fn try_from(task: pb::Task) -> Result<Self, Malformed> {
        let step: Step = task.step.ok_or(Malformed("a task has no step"))?.into();
        let input = match step.island {
            Some(_) => Input::Island { population: task.population, immigrants: task.immigrants },
            None => {
                Input::Whole((step.epoch > 0).then(|| decode_barrier(step.epoch, task.islands)))
            }
        };
        Ok(Self { step, input })
    }
}

impl From<Reply> for pb::Reply {
    fn from(Reply { step, seconds, setup_seconds, output }: Reply) -> Self {
        let output = match output {
            Output::Solved(solved) => Kind::Solved((*solved).into()),
            Output::Paused(barrier) => Kind::Paused(pb::Barrier {
                epoch: barrier.epoch as u32,
                islands: encode_islands(&barrier),
            }),
            Output::Island(state) => Kind::Island(encode_island(state)),
            Output::Failed(cause) => Kind::Failed(cause),
        };
        Self { step: Some(step.into()), seconds, setup_seconds, output: Some(output) }
    }
}

impl TryFrom<pb::Reply> for Reply {
    type Error = Malformed;

    fn try_from(reply: pb::Reply) -> Result<Self, Malformed> {
        let pb::Reply { step: Some(step), seconds, setup_seconds, output: Some(output) } = reply
        else {
            return Err(Malformed("a reply has no step or no output"));
        };
        if !(0.0..1e9).contains(&seconds) || !(0.0..=seconds).contains(&setup_seconds) {
            return Err(Malformed("a reply's times are impossible"));
        }
        let output = match output {
            Kind::Solved(solved) => Output::Solved(Box::new(solved.try_into()?)),
            Kind::Paused(barrier) => {
                Output::Paused(decode_barrier(barrier.epoch as usize, barrier.islands))
            }
            Kind::Island(state) => Output::Island(decode_island(state)),
            Kind::Failed(cause) => Output::Failed(cause.chars().take(MAX_CAUSE_CHARS).collect()),
        };
        Ok(Self { step: step.into(), seconds, setup_seconds, output })
    }
}

fn encode_island(IslandState { population, emigrants }: IslandState) -> pb::IslandState {
    pb::IslandState { population, emigrants }
}

fn decode_island(pb::IslandState { population, emigrants }: pb::IslandState) -> IslandState {
    IslandState { population, emigrants }
}

fn encode_islands(barrier: &Barrier) -> Vec<pb::IslandState> {
    barrier.islands.iter().cloned().map(encode_island).collect()
}

fn decode_barrier(epoch: usize, islands: Vec<pb::IslandState>) -> Barrier {
    Barrier { epoch, islands: islands.into_iter().map(decode_island).collect() }
}
