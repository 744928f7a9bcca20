//! The random edits that the search proposes.
//!
//! A change to one variable alone seldom pays, since the rest of the plan is tuned to the old value.
//! So the larger moves also let the users that they concern choose their servers again.

mod stations;
mod uav_tuning;
mod uavs;
mod users;

use aerocell_radio::Stream;

use super::Variables;
use super::state::State;
use super::tables::PowerRange;

/// What an edit costs besides its blocks, in the unit of [`State::work`].
pub(super) const WORK_PER_EDIT: u64 = 4;

#[derive(Clone, Copy, Debug)]
pub(super) enum Move {
    UserServer,
    StationPower,
    StationPowerAndUsers,
    Subband,
    UavTuning,
    UavDonor,
    UavStep,
    UavJump,
}

/// Which moves a search makes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Repertoire {
    pub(super) variables: Variables,
    /// No UAV takes off while this many fly.
    pub(super) max_flying: usize,
    /// Late in a search, moves of UAVs are seldom kept, and so are tried less.
    pub(super) is_late: bool,
}

/// Proposes edits to one plan.
pub(super) struct Mover<'a> {
    pub(super) state: State<'a>,
    pub(super) stream: Stream,
    repertoire: Repertoire,
    /// Each move with the sum of the weights up to it.
    odds: Vec<(Move, f64)>,
    /// The UAV that the last edit has given another position or cell.
    pub(super) moved_uav: Option<usize>,
    /// Spare lists, which save allocations.
    lanes: Vec<u32>,
    ranked_lanes: Vec<(f32, u32)>,
}

impl Move {
    /// Whether it upsets a whole cell, so that it mostly loses at first even if it pays in the end.
    pub(super) fn is_large(self) -> bool {
        matches!(self, Self::Subband | Self::UavDonor | Self::UavStep | Self::UavJump)
    }
}

impl Repertoire {
    fn odds(self, State { tables, scope, .. }: &State<'_>) -> Vec<(Move, f64)> {
        let cells = scope.cells.len() as f64;
        let uavs = self.max_flying.min(scope.uavs.len()) as f64;
        let placing = if self.is_late { 0.3 * uavs } else { uavs };
        let is_free = self.variables == Variables::All;
        let places = self.variables != Variables::Powers;
        let has_range = |range: &PowerRange| range.least_w < range.most_w;
        let powers = tables.stations.iter().any(|station| station.power.iter().any(has_range));
        let weights = [
            (Move::UserServer, is_free, 0.6 * scope.lanes.len() as f64),
            (Move::StationPower, powers, 2.5 * cells),
            (Move::StationPowerAndUsers, powers && is_free, 0.4 * cells),
            (Move::Subband, places && tables.subbands > 1, 2.0 * cells),
            (Move::UavTuning, true, (3.0 + scope.lanes.len() as f64 / 20.0).min(10.0) * uavs),
            (Move::UavDonor, is_free, 3.0 * placing),
            (Move::UavStep, places, 5.0 * placing),
            (Move::UavJump, places, 5.0 * placing),
        ];
        let mut odds = Vec::new();
        let mut sum = 0.0;
        for (kind, is_used, weight) in weights {
            if is_used && weight > 0.0 {
                sum += weight;
                odds.push((kind, sum));
            }
        }
        odds
    }
}

impl<'a> Mover<'a> {
    pub(super) fn new(state: State<'a>, stream: Stream, repertoire: Repertoire) -> Self {
        let odds = repertoire.odds(&state);
        Self {
            state,
            stream,
            repertoire,
            odds,
            moved_uav: None,
            lanes: Vec::new(),
            ranked_lanes: Vec::new(),
        }
    }

    /// Makes a random edit, which may be empty. There is no move if nothing can vary.
    pub(super) fn propose(&mut self) -> Option<Move> {
        let drawn = self.stream.unit() * self.odds.last()?.1;
        let &(kind, _) = self.odds.iter().find(|&&(_, sum)| drawn <= sum)?;
        self.moved_uav = None;
        match kind {
            Move::UserServer => self.move_user(),
            Move::StationPower => self.change_station_power(),
            Move::StationPowerAndUsers => self.resize_cell(),
            Move::Subband => self.change_subband(),
            Move::UavTuning => self.tune_any_uav(),
            Move::UavDonor => self.change_donor(),
            Move::UavStep => self.step_uav(),
            Move::UavJump => self.jump_uav(),
        }
        Some(kind)
    }

    fn is_free(&self) -> bool {
        self.repertoire.variables == Variables::All
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.stream.unit() < probability
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.stream.below(items.len())).copied()
    }

    /// A user of the scope.
    fn any_lane(&mut self) -> Option<usize> {
        let lanes = &self.state.scope.lanes;
        lanes.get(self.stream.below(lanes.len())).map(|&lane| lane as usize)
    }

    /// The weakest of some users of the scope.
    fn weak_lane(&mut self, draws: usize) -> Option<usize> {
        let mut weakest = self.any_lane()?;
        for _ in 1..draws {
            let lane = self.any_lane()?;
            weakest = if self.state.rate(lane) < self.state.rate(weakest) { lane } else { weakest };
        }
        Some(weakest)
    }

    fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.stream.unit() as f32
    }

    /// A factor from 1 / (1 + spread) to 1 + spread, with even odds for either side.
    fn factor(&mut self, spread: f32) -> f32 {
        let step = self.between(-spread, spread);
        if step < 0.0 { 1.0 / (1.0 - step) } else { 1.0 + step }
    }

    /// A factor for a power, from a fine step to a leap.
    fn power_factor(&mut self) -> f32 {
        const SPREADS: [f32; 4] = [0.03, 0.3, 1.5, 10.0];
        let spread = SPREADS[self.stream.below(SPREADS.len())];
        self.factor(spread)
    }
}

impl PowerRange {
    /// A power times a factor. A power of 0 can rise too.
    fn scaled(self, power_w: f32, factor: f32) -> f32 {
        let lowest_w = self.most_w * 1e-7;
        let from_w = if power_w == 0.0 && factor > 1.0 { self.most_w * 1e-3 } else { power_w };
        let to_w = from_w * factor;
        if to_w < lowest_w { self.least_w } else { to_w.max(self.least_w).min(self.most_w) }
    }
}
