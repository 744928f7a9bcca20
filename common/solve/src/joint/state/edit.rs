//! Changes to a state that can be tried, and then kept or undone.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::links::Change;
use super::{Source, State};
use crate::Objective;
use crate::joint::score::Totals;

/// The open edit.
pub(super) struct Edit {
    senders: Vec<usize>,
    /// By sender: whether it is in `senders`.
    is_listed: Vec<bool>,
    subbands: Vec<Touched>,
    changes: Vec<Change>,
    spare_before: [f64; 2],
    /// Whether the users' signals are those of the edit.
    has_signals: bool,
}

/// A sub-band that the edit touches, and which of its links.
#[derive(Clone, Copy)]
struct Touched {
    subband: usize,
    backhaul: bool,
    /// By slot.
    users: [bool; 2],
    before: Totals,
}

impl Edit {
    pub(super) fn new(senders: usize) -> Self {
        Self {
            senders: Vec::new(),
            is_listed: vec![false; senders],
            subbands: Vec::new(),
            changes: Vec::new(),
            spare_before: [0.0; 2],
            has_signals: false,
        }
    }
}

impl State<'_> {
    /// Sets a power, or the nearest one that the sender's limits and the spare budget allow.
    #[inline]
    pub(in crate::joint) fn set_power(&mut self, sender: usize, power: f64) {
        let layout = &self.tables.layout;
        let before = self.now[sender].power;
        let about = &layout.senders[sender];
        let slot = layout.slot_of(sender);
        let is_station = sender < layout.first_uav();
        let most = if is_station { about.most.min(before + self.spare(slot)) } else { about.most };
        let power = power.min(most).max(about.least);
        if power != before {
            self.list(sender).power = power;
            if is_station {
                self.spare[slot] -= power - before;
            }
        }
    }

    /// Moves a UAV to a place on its shortlist.
    #[inline]
    pub(in crate::joint) fn set_choice(&mut self, sender: usize, choice: usize) {
        let row = self.tables.rows_of[sender].start + choice;
        if row != self.now[sender].row {
            self.list(sender).row = row;
        }
    }

    pub(in crate::joint) fn set_subband(&mut self, cell: usize, subband: usize) {
        self.toggle(cell, self.now[cell].subband);
        self.toggle(cell, subband);
        self.tables.layout.senders_of(cell).for_each(|sender| self.list(sender).subband = subband);
    }

    /// Whether there is an open edit.
    pub(in crate::joint) fn is_edited(&self) -> bool {
        !self.edit.senders.is_empty()
    }

    /// Keeps the open edit and returns the new soft value, if that reaches the bar. Undoes the edit
    /// otherwise.
    pub(in crate::joint) fn keep_if_above(&mut self, bar: f64) -> Option<f64> {
        self.list_subbands();
        let value = dispatch!(self.tables.level, simd => self.try_edit(simd, bar));
        if value.is_some() {
            self.keep()
        } else {
            self.undo()
        }
        for sender in self.edit.senders.drain(..) {
            self.edit.is_listed[sender] = false;
        }
        self.edit.subbands.clear();
        self.edit.has_signals = false;
        value
    }

    #[inline(always)]
    fn list(&mut self, sender: usize) -> &mut Source {
        if self.edit.senders.is_empty() {
            self.edit.spare_before = self.spare;
        }
        if !std::mem::replace(&mut self.edit.is_listed[sender], true) {
            self.edit.senders.push(sender);
        }
        &mut self.now[sender]
    }

    fn list_subbands(&mut self) {
        let touched = &mut self.edit.subbands;
        for &sender in &self.edit.senders {
            let kept = self.kept[sender];
            let now = self.now[sender];
            let slot = self.tables.layout.slot_of(sender);
            for subband in [kept.subband, now.subband] {
                let place = touched.iter().position(|it| it.subband == subband);
                let place = place.unwrap_or_else(|| {
                    let before = self.totals[subband];
                    touched.push(Touched { subband, backhaul: false, users: [false; 2], before });
                    touched.len() - 1
                });
                touched[place].backhaul |=
                    self.score.classes[0] && (slot == 0 || kept.row != now.row);
                touched[place].users[slot] |= self.score.counts_users_in(slot);
            }
        }
    }

    #[inline(always)]
    fn try_edit<S: Simd>(&mut self, simd: S, bar: f64) -> Option<f64> {
        let mut changes = std::mem::take(&mut self.edit.changes);
        for place in 0..self.edit.subbands.len() {
            let Touched { subband, backhaul, .. } = self.edit.subbands[place];
            if backhaul {
                self.list_changes(subband, 0, &mut changes);
                self.try_backhaul(simd, subband, &changes);
            }
        }
        // The few links to UAVs often show that R falls short, before any user is looked at.
        let is_hopeless = self.score.objective == Objective::FairRate
            && self.score.classes[0]
            && self.totals.iter().map(|totals| totals[0]).sum::<f64>() < bar * (1.0 - 1e-9) - 1e-30;
        if !is_hopeless {
            self.update_signals();
            for place in 0..self.edit.subbands.len() {
                let Touched { subband, users, .. } = self.edit.subbands[place];
                for slot in [0, 1] {
                    if users[slot] {
                        self.list_changes(subband, slot, &mut changes);
                        self.try_users(simd, (subband, slot), &changes);
                    }
                }
                if self.score.is_by_user() {
                    self.total_users(simd, subband, users);
                }
            }
        }
        self.edit.changes = changes;
        if is_hopeless { None } else { Some(self.soft()).filter(|&value| value >= bar) }
    }

    /// What the edit adds to the air of one sub-band and slot.
    #[inline(always)]
    fn list_changes(&self, subband: usize, slot: usize, changes: &mut Vec<Change>) {
        changes.clear();
        for &sender in &self.edit.senders {
            if self.tables.layout.slot_of(sender) != slot {
                continue;
            }
            let kept = self.kept[sender];
            let now = self.now[sender];
            let power_here = |it: Source| if it.subband == subband { it.power } else { 0.0 };
            let mut added = power_here(now);
            let removed = power_here(kept);
            if kept.row == now.row {
                added -= removed;
            } else if removed != 0.0 {
                changes.push(Change { row: kept.row, power: -removed });
            }
            if added != 0.0 {
                changes.push(Change { row: now.row, power: added });
            }
        }
    }

    #[inline(always)]
    fn update_signals(&mut self) {
        for place in 0..self.edit.senders.len() {
            self.update_signal(self.edit.senders[place]);
        }
        self.edit.has_signals = true;
    }

    fn keep(&mut self) {
        for &sender in &self.edit.senders {
            self.kept[sender] = self.now[sender];
        }
        for place in 0..self.edit.subbands.len() {
            let Touched { subband, backhaul, users, .. } = self.edit.subbands[place];
            self.keep_links(subband, backhaul, users);
        }
    }

    fn undo(&mut self) {
        for place in 0..self.edit.senders.len() {
            let sender = self.edit.senders[place];
            let kept = self.kept[sender];
            let now = self.now[sender];
            if self.tables.layout.slot_of(sender) == 0 && kept.subband != now.subband {
                self.toggle(sender, now.subband);
                self.toggle(sender, kept.subband);
            }
            self.now[sender] = kept;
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
