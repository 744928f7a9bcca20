//! How much work a search gets, and how it cools.
//!
//! The search has two *phases*. The first tunes the network without UAVs, and depends on nothing
//! about them. The second warms its result up again, and lets the UAVs fly.

use super::Variables;
use super::anneal::Stage;
use super::moves::Repertoire;
use super::tables::Source;

pub(super) const GROUND_GENERATIONS: usize = 20;
pub(super) const GENERATIONS: usize = 60;

/// Large moves are often kept at this temperature, and seldom at a third of it.
const FIRST_TEMPERATURE: f64 = 1.6;
/// The share of a phase in which it cools to that third. The rest tunes the shape that it has found.
const SHAPING: f64 = 0.7;

/// A network with at most so many users is tiny.
const TINY_USERS: usize = 32;
/// One with more than this is large.
pub(super) const LARGE_USERS: usize = 2000;

pub(super) struct Schedule {
    pub(super) individuals: usize,
    ground: Phase,
    air: Phase,
}

/// One cooling.
#[derive(Clone, Copy)]
pub(super) struct Phase {
    pub(super) generations: usize,
    /// How far along the cooling it starts.
    skipped: f64,
    first_temperature: f64,
    /// The small moves' share of the temperature.
    small_share: f64,
    narrow_loss: f64,
    /// From how far along the cooling the best plans replace the worst.
    selects_from: f64,
    individuals: usize,
    /// For all individuals and generations together.
    work: f64,
    variables: Variables,
    max_flying: usize,
}

/// Several short searches find a small network's best shape more often than one long search. In a
/// large one each would be best in other places, so there the work is better spent on few.
pub(super) fn individuals(users: usize) -> usize {
    match users {
        ..=TINY_USERS => 32,
        _ if users <= LARGE_USERS => 10,
        _ => 2,
    }
}

impl Schedule {
    /// With free association, at most `max_flying` UAVs fly.
    pub(super) fn new(source: &Source, effort: f64, max_flying: usize) -> Self {
        let network = source.model.network();
        let (users, variables) = (network.users.len(), source.variables);
        let cells_on = source.sampler.index.count();
        // Each UAV that flies needs a position and a user.
        let max_flying = max_flying.min(network.size().candidates).min(users);
        let individuals = individuals(users);
        let is_tiny = users <= TINY_USERS;
        let (first_temperature, small_share, selects_from) = match users {
            // In a tiny network one user's move is a large one, and there is time to start hotter.
            ..=TINY_USERS => (FIRST_TEMPERATURE * (25.0 / users as f64).max(1.0), 0.15, 0.5),
            _ if users <= LARGE_USERS => (FIRST_TEMPERATURE, 0.06, 0.2),
            // A large one has so many places of little worth that hot UAVs would drift to them.
            _ => (0.6 * FIRST_TEMPERATURE, 0.16, 0.2),
        };
        // Small networks get more than their share, since it is cheap. Sub-bands make them harder.
        let subbands = network.settings.radio.subbands.min(2);
        let min_sweep = if is_tiny { 9_000 } else { 22_000 * subbands };
        let phase = |generations, sweeps: f64, max_flying: usize| {
            // About the work of trying each variable a few times.
            let sweep = 20 * users + 250 * cells_on * subbands + 2000 * max_flying;
            let work = effort * sweeps * sweep.max(min_sweep) as f64;
            Phase {
                generations,
                skipped: 0.0,
                first_temperature,
                small_share,
                // In a tiny network nearly every move is a narrow loss, and tuning all would take
                // the time.
                narrow_loss: if is_tiny { 0.0 } else { 3.0 },
                selects_from,
                individuals,
                work,
                variables,
                max_flying,
            }
        };
        let always_flying = if variables == Variables::All { 0 } else { max_flying };
        Self {
            individuals,
            ground: phase(
                GROUND_GENERATIONS,
                if users > LARGE_USERS { 140.0 } else { 280.0 },
                always_flying,
            ),
            air: phase(GENERATIONS - GROUND_GENERATIONS, 500.0, max_flying),
        }
    }

    /// For regions, which anneal one plan between them. That plan gets as much work as each of the two
    /// of a large network.
    pub(super) fn for_regions(self) -> Self {
        let share = |phase: Phase| Phase { individuals: 1, work: 0.5 * phase.work, ..phase };
        Self { individuals: 1, ground: share(self.ground), air: share(self.air) }
    }

    /// None in the second phase of a search without UAVs, which has nothing left to do.
    pub(super) fn stage(&self, generation: usize) -> Option<Stage> {
        if generation <= GROUND_GENERATIONS {
            return Some(self.ground.stage(generation));
        }
        (self.air.max_flying > 0).then(|| self.air.stage(generation - GROUND_GENERATIONS))
    }

    /// The cooler part of the second phase, with less work, for a plan that is nearly right.
    pub(super) fn short_phase(&self) -> Phase {
        Phase { generations: 10, skipped: 0.5, work: 0.2 * self.air.work, ..self.air }
    }
}

impl Phase {
    /// Generations count from 1.
    pub(super) fn stage(&self, generation: usize) -> Stage {
        let done =
            self.skipped + (1.0 - self.skipped) * generation as f64 / self.generations as f64;
        let shaped = (done / SHAPING).min(1.0);
        let tuned = ((done - SHAPING) / (1.0 - SHAPING)).max(0.0);
        let Self { variables, max_flying, .. } = *self;
        let temperature =
            self.first_temperature * (1.0 - 2.0 / 3.0 * shaped) * (1.0 - tuned) * (1.0 - tuned);
        Stage {
            temperature,
            small_move_temperature: self.small_share * temperature,
            narrow_loss: self.narrow_loss,
            sharpness: (3.0 * shaped + 4.0 * tuned).round() as u32,
            work: (self.work / (self.generations * self.individuals) as f64).ceil() as u64,
            repertoire: Repertoire { variables, max_flying, is_late: done > 0.8 },
            replaced: usize::from(done > self.selects_from),
        }
    }
}
