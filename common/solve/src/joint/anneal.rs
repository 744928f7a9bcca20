//! One plan's share of a generation: Metropolis steps at one temperature.

use aerocell_radio::{LinkClass, Stream};
use serde::{Deserialize, Serialize};

use super::genome::Genome;
use super::moves::{Freedom, Moves};
use super::power_control::tune_powers;
use super::score::Score;
use super::state::State;
use super::tables::Tables;
use crate::error::Result;
use crate::{Control, Objective};

/// The edits between two looks at the cancellation flag.
const EDITS_PER_CHECK: u64 = 256;
const QUANTILES: usize = 256;

/// A plan with its value.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Member {
    pub(super) genome: Genome,
    /// The objective, in Mbps.
    pub(super) mbps: f64,
}

pub(super) struct Annealer {
    pub(super) tables: Tables,
    pub(super) objective: Objective,
    moves: Moves,
    /// Quantiles of the exponential distribution, which spare a logarithm for each edit.
    tolerances: Vec<f64>,
}

/// How one plan is annealed in one generation.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stage {
    /// The mean share of the objective that an accepted edit may lose.
    pub(super) temperature: f64,
    pub(super) sharpness: u32,
    pub(super) most_edits: u64,
    pub(super) most_work: u64,
    /// The steps of power control that follow.
    pub(super) power_steps: usize,
}

impl Annealer {
    pub(super) fn new(tables: Tables, objective: Objective, freedom: Freedom) -> Self {
        let quantile = |index| -libm::log((index as f64 + 0.5) / QUANTILES as f64);
        let moves = Moves::new(&tables, freedom);
        Self { tables, objective, moves, tolerances: (0..QUANTILES).map(quantile).collect() }
    }

    /// The edits in which every variable is tried a few times.
    pub(super) fn sweep(&self) -> usize {
        self.moves.sweep()
    }

    /// A plan as it is, or after some steps of power control.
    pub(super) fn member(
        &self,
        genome: &Genome,
        steps: usize,
        control: &Control,
    ) -> Result<Member> {
        let score = Score::new(&self.tables.layout, self.objective, 0);
        let mut state = State::new(&self.tables, score, genome);
        if steps > 0 {
            tune_powers(&mut state, score.classes, steps, control)?;
        }
        Ok(Member::of(&state))
    }

    /// Anneals a member, and returns the number of plans that it looked at.
    pub(super) fn anneal(
        &self,
        member: &mut Member,
        stage: Stage,
        stream: &mut Stream,
        control: &Control,
    ) -> Result<u64> {
        let whole = Score::new(&self.tables.layout, self.objective, stage.sharpness);
        let mut state = State::new(&self.tables, whole, &member.genome);
        let [tuned, annealed] = narrow(&state, stage);
        state.score = annealed;

        let mut value = state.soft();
        let mut evaluations = 0;
        let most_work = state.work + stage.most_work;
        for edit in 0..if self.sweep() > 0 { stage.most_edits } else { 0 } {
            if edit % EDITS_PER_CHECK == 0 {
                control.check_cancelled()?;
            }
            self.moves.propose(&mut state, stream);
            if state.is_edited() {
                let tolerance = stage.temperature * self.tolerances[stream.below(QUANTILES)];
                value = state.keep_if_above(value / (1.0 + tolerance)).unwrap_or(value);
                evaluations += 1;
            }
            if state.work > most_work {
                break;
            }
        }
        if stage.power_steps > 0 {
            state.score = whole;
            tune_powers(&mut state, tuned.classes, stage.power_steps, control)?;
        } else {
            state.rescore(whole);
        }
        *member = Member::of(&state);
        Ok(evaluations + stage.power_steps as u64)
    }
}

/// The scores for one generation's power control and edits. They leave out the classes that are so
/// far above R that pricing their links would be wasted.
fn narrow(state: &State<'_>, stage: Stage) -> [Score; 2] {
    let mut tuned = state.score;
    if tuned.objective != Objective::FairRate {
        return [tuned; 2];
    }
    let rates = state.rates();
    let is_above = |class: LinkClass, factor: f64| rates[class as usize] > factor * state.exact();
    // Slot 1 serves all users, so their class is seldom near R.
    tuned.classes[LinkClass::BsUserSlot1 as usize] &= !is_above(LinkClass::BsUserSlot1, 3.0);
    // Slot 2 can go unwatched only if power control then mends what the edits did to it.
    let mut annealed = tuned;
    let slot2 = [LinkClass::BsUserSlot2, LinkClass::UavUser];
    if stage.power_steps > 0 && slot2.iter().all(|&class| is_above(class, 1.15)) {
        slot2.iter().for_each(|&class| annealed.classes[class as usize] = false);
    }
    [tuned, annealed]
}

impl Member {
    fn of(state: &State<'_>) -> Self {
        Self { genome: state.genome(), mbps: state.exact() * state.tables.layout.mbps_per_nat }
    }
}
