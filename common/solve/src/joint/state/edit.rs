//! Proposes an edit of a state, scores it, and accepts or undoes it.
//!
//! `tx` is an index into the layout's transmitters. The base stations of slot 1 come first, so a
//! cell's index is also that of its base station in slot 1. A *row* of the gain tables is one
//! transmitter at one position. The *soft value* is the objective with its minimum smoothed, which
//! is what the annealing maximises ([`Score`](crate::joint::score::Score)).

use aerocell_radio::{LinkClass, Slot};
use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::links::Change;
use super::{State, TxState};
use crate::Objective;
use crate::by_slot::BySlot;
use crate::joint::score::Totals;

/// How the proposed plan differs from the accepted one, and what it takes to undo that.
pub(super) struct Edit {
    /// The edited transmitters.
    transmitters: Vec<usize>,
    /// By transmitter: whether it is in `transmitters`.
    is_edited: Vec<bool>,
    subbands: Vec<TouchedSubband>,
    /// A buffer, so that scoring allocates nothing.
    changes: Vec<Change>,
    spare_before: BySlot<f64>,
    /// Whether the users' signals are already those of the proposal.
    has_signals: bool,
}

/// A sub-band that the edit touches, and which of its links.
#[derive(Clone, Copy)]
struct TouchedSubband {
    subband: usize,
    backhaul: bool,
    users: BySlot<bool>,
    /// Its totals in the accepted plan.
    before: Totals,
}

impl Edit {
    pub(super) fn new(transmitters: usize) -> Self {
        Self {
            transmitters: Vec::new(),
            is_edited: vec![false; transmitters],
            subbands: Vec::new(),
            changes: Vec::new(),
            spare_before: BySlot::default(),
            has_signals: false,
        }
    }
}

impl State<'_> {
    /// Sets a power, or the nearest one that the transmitter's limits and the spare budget allow.
    #[inline]
    pub(in crate::joint) fn set_power(&mut self, tx: usize, power: f64) {
        let layout = &self.tables.layout;
        let before = self.proposed[tx].power;
        let limits = &layout.transmitters[tx];
        let slot = layout.slot_of(tx);
        let is_station = tx < layout.first_uav();
        let max_power = if is_station {
            limits.max_power.min(before + self.spare(slot))
        } else {
            limits.max_power
        };
        let power = power.min(max_power).max(limits.min_power);
        if power != before {
            self.mark_edited(tx).power = power;
            if is_station {
                self.spare[slot] -= power - before;
            }
        }
    }

    /// Moves a UAV to the candidate with this index on its shortlist, the candidates that the
    /// search uses.
    #[inline]
    pub(in crate::joint) fn set_position(&mut self, tx: usize, choice: usize) {
        let row = self.tables.rows_of[tx].start + choice;
        if row != self.proposed[tx].row {
            self.mark_edited(tx).row = row;
        }
    }

    pub(in crate::joint) fn set_subband(&mut self, cell: usize, subband: usize) {
        self.toggle_cell(cell, self.proposed[cell].subband);
        self.toggle_cell(cell, subband);
        self.tables
            .layout
            .transmitters_of(cell)
            .for_each(|tx| self.mark_edited(tx).subband = subband);
    }

    /// Whether a `set_` method has touched the proposal since it was last accepted or undone.
    pub(in crate::joint) fn is_edited(&self) -> bool {
        !self.edit.transmitters.is_empty()
    }

    /// Accepts the proposal and returns its soft value, if that reaches the threshold. Otherwise it
    /// undoes the edit. There must be one: see [`Self::is_edited`].
    pub(in crate::joint) fn accept_if_above(&mut self, threshold: f64) -> Option<f64> {
        self.find_touched_subbands();
        let value = dispatch!(self.tables.level, simd => self.score_edit(simd, threshold));
        if value.is_some() {
            self.accept()
        } else {
            self.undo()
        }
        for tx in self.edit.transmitters.drain(..) {
            self.edit.is_edited[tx] = false;
        }
        self.edit.subbands.clear();
        self.edit.has_signals = false;
        value
    }

    /// Notes that a transmitter is edited, and gives its part of the proposal.
    #[inline(always)]
    fn mark_edited(&mut self, tx: usize) -> &mut TxState {
        if self.edit.transmitters.is_empty() {
            self.edit.spare_before = self.spare;
        }
        if !std::mem::replace(&mut self.edit.is_edited[tx], true) {
            self.edit.transmitters.push(tx);
        }
        &mut self.proposed[tx]
    }

    fn find_touched_subbands(&mut self) {
        let touched = &mut self.edit.subbands;
        for &tx in &self.edit.transmitters {
            let accepted = self.accepted[tx];
            let proposed = self.proposed[tx];
            let slot = self.tables.layout.slot_of(tx);
            for subband in [accepted.subband, proposed.subband] {
                let index = touched.iter().position(|it| it.subband == subband);
                let index = index.unwrap_or_else(|| {
                    let before = self.totals[subband];
                    touched.push(TouchedSubband {
                        subband,
                        backhaul: false,
                        users: BySlot::default(),
                        before,
                    });
                    touched.len() - 1
                });
                touched[index].backhaul |= self.score.counts_backhaul()
                    && (slot == Slot::First || accepted.row != proposed.row);
                touched[index].users[slot] |= self.score.counts_users_in(slot);
            }
        }
    }

    /// The proposal's soft value, if it reaches the threshold.
    #[inline(always)]
    fn score_edit<S: Simd>(&mut self, simd: S, threshold: f64) -> Option<f64> {
        let mut changes = std::mem::take(&mut self.edit.changes);
        for index in 0..self.edit.subbands.len() {
            let TouchedSubband { subband, backhaul, .. } = self.edit.subbands[index];
            if backhaul {
                self.list_changes(subband, Slot::First, &mut changes);
                self.score_backhauls(simd, subband, &changes);
            }
        }
        // R is at most the backhauls' rate. They are few, and often rule an edit out before any user
        // is looked at. The margins allow for rounding.
        let falls_short = self.score.objective == Objective::FairRate
            && self.score.counts_backhaul()
            && self.totals.iter().map(|totals| totals.class_rates[LinkClass::BsUav]).sum::<f64>()
                < threshold * (1.0 - 1e-9) - 1e-30;
        if !falls_short {
            self.update_signals();
            for index in 0..self.edit.subbands.len() {
                let TouchedSubband { subband, users, .. } = self.edit.subbands[index];
                for slot in Slot::BOTH {
                    if users[slot] {
                        self.list_changes(subband, slot, &mut changes);
                        self.score_users(simd, subband, slot, &changes);
                    }
                }
                // `min-user` and `proportional` need each user's rate over both slots.
                if self.score.is_by_user() {
                    self.total_users(simd, subband, users);
                }
            }
        }
        self.edit.changes = changes;
        if falls_short { None } else { Some(self.soft()).filter(|&value| value >= threshold) }
    }

    /// Lists the rows whose power the edit changes on one sub-band and slot.
    #[inline(always)]
    fn list_changes(&self, subband: usize, slot: Slot, changes: &mut Vec<Change>) {
        changes.clear();
        for &tx in &self.edit.transmitters {
            if self.tables.layout.slot_of(tx) != slot {
                continue;
            }
            let accepted = self.accepted[tx];
            let proposed = self.proposed[tx];
            let power_here = |tx: TxState| if tx.subband == subband { tx.power } else { 0.0 };
            let mut added = power_here(proposed);
            let removed = power_here(accepted);
            if accepted.row == proposed.row {
                added -= removed;
            } else if removed != 0.0 {
                changes.push(Change { row: accepted.row, power: -removed });
            }
            if added != 0.0 {
                changes.push(Change { row: proposed.row, power: added });
            }
        }
    }

    #[inline(always)]
    fn update_signals(&mut self) {
        for index in 0..self.edit.transmitters.len() {
            self.update_signal(self.edit.transmitters[index]);
        }
        self.edit.has_signals = true;
    }

    fn accept(&mut self) {
        for &tx in &self.edit.transmitters {
            self.accepted[tx] = self.proposed[tx];
        }
        for index in 0..self.edit.subbands.len() {
            let TouchedSubband { subband, backhaul, users, .. } = self.edit.subbands[index];
            self.accept_links(subband, backhaul, users);
        }
    }

    fn undo(&mut self) {
        for index in 0..self.edit.transmitters.len() {
            let tx = self.edit.transmitters[index];
            let accepted = self.accepted[tx];
            let proposed = self.proposed[tx];
            if self.tables.layout.slot_of(tx) == Slot::First && accepted.subband != proposed.subband
            {
                self.toggle_cell(tx, proposed.subband);
                self.toggle_cell(tx, accepted.subband);
            }
            self.proposed[tx] = accepted;
        }
        if self.edit.has_signals {
            self.update_signals();
        }
        for touched in &self.edit.subbands {
            self.totals[touched.subband] = touched.before;
        }
        self.spare = self.edit.spare_before;
    }
}
