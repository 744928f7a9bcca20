//! The random edits of the local search.
//!
//! Good plans give cells different roles: a few are loud on a sub-band of their own, and many are
//! quiet on a shared one. A cell that changed its sub-band but kept its powers would rarely be
//! accepted, so some edits change both, and the UAVs' positions too.

use aerocell_radio::Stream;

use super::state::State;
use super::tables::Tables;

/// What can change in a network, and how often each kind of edit is tried.
pub(super) struct Moves {
    /// By slot: the base stations whose power can change.
    stations: [Vec<usize>; 2],
    /// The UAVs whose power can change.
    loud_uavs: Vec<usize>,
    /// The UAVs with more than one candidate.
    mobile_uavs: Vec<usize>,
    /// The cells whose sub-band matters.
    cells: Vec<usize>,
    /// Each kind, as many times as its weight.
    kinds: Vec<Kind>,
}

#[derive(Clone, Copy)]
enum Kind {
    StationPower(usize),
    UavPower,
    Position,
    Subband,
    Swap,
}

/// What the search may change.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Freedom {
    Powers,
    Everything,
}

impl Moves {
    pub(super) fn new(tables: &Tables, freedom: Freedom) -> Self {
        let layout = &tables.layout;
        let has_range =
            |&sender: &usize| layout.senders[sender].least < layout.senders[sender].most;
        let uavs = || layout.first_uav()..layout.senders.len();
        let stations = [0, 1].map(|slot| {
            let floors: f64 = layout.stations(slot).map(|it| layout.senders[it].least).sum();
            layout
                .stations(slot)
                .filter(|it| floors < 1.0 - 1e-9 && has_range(it))
                .collect::<Vec<_>>()
        });
        let loud_uavs: Vec<_> = uavs().filter(has_range).collect();
        let mobile_uavs: Vec<_> = uavs().filter(|&uav| tables.rows_of[uav].len() > 1).collect();
        let cells: Vec<_> = (layout.stations(0))
            .filter(|&cell| {
                !layout.cells[cell].blocks.is_empty() || !layout.uavs_of(cell).is_empty()
            })
            .collect();
        let is_free = freedom == Freedom::Everything && layout.subbands > 1 && cells.len() > 1;
        let retunable = if is_free { cells.len() } else { 0 };
        let weights = [
            (Kind::StationPower(0), 3 * stations[0].len()),
            (Kind::StationPower(1), 2 * stations[1].len()),
            (Kind::UavPower, 2 * loud_uavs.len()),
            (Kind::Position, 3 * mobile_uavs.len()),
            (Kind::Subband, 2 * retunable),
            (Kind::Swap, 2 * retunable),
        ];
        let kinds =
            weights.into_iter().flat_map(|(kind, weight)| std::iter::repeat_n(kind, weight));
        Self { stations, loud_uavs, mobile_uavs, cells, kinds: kinds.collect() }
    }

    /// The edits in which every variable is tried a few times; 0 if nothing can change.
    pub(super) fn sweep(&self) -> usize {
        self.kinds.len()
    }

    /// Opens a random edit. It may turn out to change nothing.
    #[inline]
    pub(super) fn propose(&self, state: &mut State<'_>, stream: &mut Stream) {
        let counts_slot2 = state.score.counts_users_in(1);
        let mut editor = Editor { moves: self, state, stream };
        match editor.pick(&self.kinds) {
            Kind::StationPower(1) | Kind::UavPower if !counts_slot2 => {}
            Kind::StationPower(slot) => editor.change_power(&self.stations[slot]),
            Kind::UavPower => editor.change_power(&self.loud_uavs),
            Kind::Position => editor.change_position(),
            Kind::Subband => editor.change_subband(),
            Kind::Swap => editor.swap_cells(),
        }
    }
}

struct Editor<'a, 'tables> {
    moves: &'a Moves,
    state: &'a mut State<'tables>,
    stream: &'a mut Stream,
}

impl Editor<'_, '_> {
    fn change_power(&mut self, peers: &[usize]) {
        let sender = self.pick(peers);
        let power = self.state.source(sender).power;
        match self.stream.below(16) {
            0 => self.state.set_power(sender, 0.0),
            1 | 2 => self.jump(sender),
            3 => {
                let other = self.pick(peers);
                self.swap_powers(sender, other);
            }
            _ if power < 1e-12 => self.jump(sender),
            _ => {
                let factor = 1.0 + self.pick(&[0.05, 0.3, 1.0, 4.0]) * self.stream.unit();
                let target = if self.chance(2) { power * factor } else { power / factor };
                self.trade(sender, target);
            }
        }
    }

    fn change_position(&mut self) {
        let uav = self.pick(&self.moves.mobile_uavs);
        self.relocate(uav);
        if self.chance(8) {
            self.jump(uav);
        }
    }

    fn change_subband(&mut self) {
        let layout = &self.state.tables.layout;
        let cell = self.pick(&self.moves.cells);
        let step = 1 + self.stream.below(layout.subbands - 1);
        self.state.set_subband(cell, (self.state.source(cell).subband + step) % layout.subbands);
        match self.stream.below(4) {
            0 => layout.senders_of(cell).for_each(|sender| self.state.set_power(sender, 0.0)),
            1 => {
                let model = self.pick(&self.moves.cells);
                for (sender, like) in layout.senders_of(cell).zip(layout.senders_of(model)) {
                    self.trade(sender, layout.senders[sender].least + self.lift(like));
                }
                layout.uavs_of(cell).for_each(|uav| self.relocate_well(uav));
            }
            _ => {}
        }
    }

    fn swap_cells(&mut self) {
        let layout = &self.state.tables.layout;
        let [a, b] = [(); 2].map(|()| self.pick(&self.moves.cells));
        let subbands = [a, b].map(|cell| self.state.source(cell).subband);
        if subbands[0] != subbands[1] {
            self.state.set_subband(a, subbands[1]);
            self.state.set_subband(b, subbands[0]);
            if self.chance(4) {
                return;
            }
        }
        for (one, other) in layout.senders_of(a).zip(layout.senders_of(b)) {
            self.swap_powers(one, other);
        }
        if self.chance(2) {
            let louder = if self.lift(a) > self.lift(b) { a } else { b };
            layout.uavs_of(louder).for_each(|uav| self.relocate_well(uav));
        }
    }

    /// Moves a UAV to any candidate, but more often to a promising one.
    fn relocate(&mut self, uav: usize) {
        let among = 1 + self.stream.below(self.state.tables.rows_of[uav].len());
        let among = if self.chance(4) { self.state.tables.rows_of[uav].len() } else { among };
        self.state.set_choice(uav, self.stream.below(among));
    }

    /// Moves a UAV to one of its most promising candidates.
    fn relocate_well(&mut self, uav: usize) {
        let among = self.state.tables.rows_of[uav].len().min(1 + self.stream.below(3));
        self.state.set_choice(uav, self.stream.below(among));
    }

    /// Gives a sender a power that does not depend on its present one.
    fn jump(&mut self, sender: usize) {
        let least = self.state.tables.layout.senders[sender].least;
        let octaves = if least > 1e-3 { 8 } else { 16 };
        let share = (1.0 + self.stream.unit()) / f64::from(1 << self.stream.below(octaves));
        self.trade(sender, least + share);
    }

    /// Sets a power. Another base station makes up for what the budget lacks, and sometimes takes
    /// what is freed.
    fn trade(&mut self, sender: usize, target: f64) {
        let layout = &self.state.tables.layout;
        let slot = layout.slot_of(sender);
        let rise = target - self.state.source(sender).power;
        let lack = rise - self.state.spare(slot);
        let is_shared = sender < layout.first_uav() && self.moves.stations[slot].len() > 1;
        if is_shared && lack > 0.0 {
            let donor = self.loud_station(slot, sender);
            self.state.set_power(donor, self.state.source(donor).power - lack);
        }
        let before = self.state.source(sender).power;
        self.state.set_power(sender, target);
        let freed = before - self.state.source(sender).power;
        if is_shared && freed > 0.0 && self.chance(2) {
            let heir = self.loud_station(slot, sender);
            self.state.set_power(heir, self.state.source(heir).power + freed);
        }
    }

    /// The loudest of a few base stations, other than `but` if possible.
    fn loud_station(&mut self, slot: usize, but: usize) -> usize {
        let mut loudest = (f64::NEG_INFINITY, but);
        for _ in 0..3 {
            let station = self.pick(&self.moves.stations[slot]);
            if station != but && self.lift(station) > loudest.0 {
                loudest = (self.lift(station), station);
            }
        }
        loudest.1
    }

    /// Exchanges what two senders have above their least powers.
    fn swap_powers(&mut self, a: usize, b: usize) {
        let senders = &self.state.tables.layout.senders;
        let (loud, quiet) = if self.lift(a) > self.lift(b) { (a, b) } else { (b, a) };
        let high = self.lift(loud);
        let low = self.lift(quiet);
        if high > low {
            self.state.set_power(loud, senders[loud].least + low);
            self.state.set_power(quiet, senders[quiet].least + high);
        }
    }

    /// A sender's power above its least.
    fn lift(&self, sender: usize) -> f64 {
        self.state.source(sender).power - self.state.tables.layout.senders[sender].least
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.stream.below(choices.len())]
    }

    /// True once in so many times.
    fn chance(&mut self, one_in: usize) -> bool {
        self.stream.below(one_in) == 0
    }
}
