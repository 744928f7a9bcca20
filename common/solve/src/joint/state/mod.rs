//! A plan with all its links, which prices a change by looking only at the sub-bands it touches.
//!
//! A caller edits the plan, and [`State::keep_if_above`] then prices the edit and keeps or undoes
//! it. A state lives for one generation. It is built from a genome alone, so the rounding that
//! edits gather never reaches a checkpoint.

mod edit;
mod links;
mod slopes;

use fearless_simd::dispatch;

pub(super) use self::slopes::Slope;
use super::block::{Block, set_lane};
use super::genome::Genome;
use super::score::{MIN_RATE, Score, Totals};
use super::sets::Sets;
use super::tables::Tables;

pub(super) struct State<'a> {
    pub(super) tables: &'a Tables,
    pub(super) score: Score,
    /// By sender, with the open edit.
    now: Vec<Source>,
    /// By sender, without the open edit.
    kept: Vec<Source>,
    /// By slot: the share of the budget that no base station uses.
    spare: [f64; 2],
    on_subband: Tuned,
    /// By slot.
    users: [Reception; 2],
    /// By UAV, without the open edit and with it.
    backhaul: [Vec<Backhaul>; 2],
    /// By sub-band.
    totals: Vec<Totals>,
    edit: edit::Edit,
    /// About how many vector operations the state has cost.
    pub(super) work: u64,
}

/// How a sender is set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Source {
    pub(super) subband: usize,
    pub(super) row: usize,
    pub(super) power: f64,
}

/// What is on each sub-band.
struct Tuned {
    /// By slot.
    senders: [Sets; 2],
    uavs: Sets,
    blocks: Sets,
}

/// The users' links in one slot, by block.
struct Reception {
    signal: Vec<Block>,
    kept: Vec<Heard>,
    /// With the open edit, on the sub-bands that it touches.
    tried: Vec<Heard>,
}

#[derive(Clone, Copy, Default)]
struct Heard {
    /// With the noise, which is 1.
    interference: Block,
    /// The sum of all values that the interference has had since it was last summed afresh. Its
    /// rounding error is at most about this times the precision.
    drift: Block,
    rate: Block,
}

/// The link from a base station to a UAV. The fields are those of [`Heard`].
#[derive(Clone, Copy, Default)]
struct Backhaul {
    interference: f64,
    drift: f64,
}

impl<'a> State<'a> {
    pub(super) fn new(tables: &'a Tables, score: Score, genome: &Genome) -> Self {
        let layout = &tables.layout;
        let senders = layout.senders.len();
        let uavs = layout.uavs().len();
        let blocks = layout.blocks.len();
        let now: Vec<_> = (0..senders)
            .map(|sender| Source {
                subband: genome.subbands[layout.senders[sender].cell].into(),
                row: genome.row(tables, sender),
                power: genome.powers[sender],
            })
            .collect();
        let sets = |indices| Sets::new(layout.subbands, indices);
        let mut state = Self {
            tables,
            score,
            kept: now.clone(),
            now,
            spare: [0.0; 2],
            on_subband: Tuned {
                senders: [layout.cells.len(), senders].map(sets),
                uavs: sets(uavs),
                blocks: sets(blocks),
            },
            users: [(); 2].map(|()| Reception {
                signal: vec![Block::default(); blocks],
                kept: vec![Heard::default(); blocks],
                tried: vec![Heard::default(); blocks],
            }),
            backhaul: [(); 2].map(|()| vec![Backhaul::default(); uavs]),
            totals: vec![Totals::default(); layout.subbands],
            edit: edit::Edit::new(senders),
            work: 0,
        };
        for (cell, &subband) in genome.subbands.iter().enumerate() {
            state.toggle(cell, subband.into());
        }
        state.rebuild();
        state
    }

    /// Works out all links afresh, under another score.
    pub(super) fn rescore(&mut self, score: Score) {
        self.score = score;
        self.rebuild();
    }

    /// Works out all links afresh, with other powers.
    pub(super) fn set_powers(&mut self, powers: &[f64]) {
        for (source, &power) in self.now.iter_mut().zip(powers) {
            source.power = power;
        }
        self.kept.copy_from_slice(&self.now);
        self.rebuild();
    }

    pub(super) fn powers(&self) -> Vec<f64> {
        self.now.iter().map(|source| source.power).collect()
    }

    pub(super) fn genome(&self) -> Genome {
        let layout = &self.tables.layout;
        let rows_of = &self.tables.rows_of;
        Genome {
            subbands: layout.stations(0).map(|cell| self.now[cell].subband as u8).collect(),
            choices: (layout.first_uav()..self.now.len())
                .map(|uav| (self.now[uav].row - rows_of[uav].start) as u16)
                .collect(),
            powers: self.powers(),
        }
    }

    #[inline(always)]
    pub(super) fn source(&self, sender: usize) -> Source {
        self.now[sender]
    }

    /// The share of a slot's budget that no base station uses.
    #[inline(always)]
    pub(super) fn spare(&self, slot: usize) -> f64 {
        self.spare[slot].max(0.0)
    }

    /// The objective, in the layout's unit of rate.
    pub(super) fn exact(&self) -> f64 {
        self.score.exact(&self.totals, self.tables.layout.users)
    }

    /// The objective with its minimum softened.
    #[inline(always)]
    pub(super) fn soft(&self) -> f64 {
        self.score.soft(&self.totals, self.tables.layout.users)
    }

    /// The rates that the objective is made of: by class or by lane. Infinity marks one that does
    /// not count.
    pub(super) fn rates(&self) -> Vec<f64> {
        if !self.score.is_by_user() {
            return self.score.class_rates(&self.totals, f64::INFINITY).to_vec();
        }
        let [first, second] = &self.users;
        (first.kept.iter().zip(&second.kept))
            .flat_map(|(first, second)| first.rate.0.into_iter().zip(second.rate.0))
            .zip(&self.tables.layout.lane_users)
            .map(|((a, b), user)| user.map_or(f64::INFINITY, |_| (a + b + MIN_RATE).into()))
            .collect()
    }

    fn rebuild(&mut self) {
        let layout = &self.tables.layout;
        self.spare = [0, 1]
            .map(|slot| 1.0 - layout.stations(slot).map(|it| self.now[it].power).sum::<f64>());
        (0..self.now.len()).for_each(|sender| self.update_signal(sender));
        dispatch!(self.tables.level, simd => self.rebuild_links(simd));
    }

    #[inline(always)]
    fn update_signal(&mut self, sender: usize) {
        let layout = &self.tables.layout;
        let Source { row, power, .. } = self.now[sender];
        let slot = layout.slot_of(sender);
        if self.score.counts_users_in(slot) {
            let lanes = layout.senders[sender].lanes.clone();
            for (lane, own) in lanes.zip(&self.tables.rows[row].own) {
                set_lane(&mut self.users[slot].signal, lane, own * power as f32);
            }
        }
    }

    /// Puts a cell on a sub-band's lists, or takes it off them.
    fn toggle(&mut self, cell: usize, subband: usize) {
        let layout = &self.tables.layout;
        let on = &mut self.on_subband;
        for (slot, senders) in on.senders.iter_mut().enumerate() {
            let station = layout.stations(slot).start + cell;
            senders.toggle(subband, station..station + 1);
        }
        on.senders[1].toggle(subband, layout.uavs_of(cell));
        on.uavs.toggle(subband, layout.cells[cell].uavs.clone());
        on.blocks.toggle(subband, layout.cells[cell].blocks.clone());
    }
}
