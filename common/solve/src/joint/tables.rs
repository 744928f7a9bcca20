//! What each receiver gets from each sender at full power, in units of the noise.
//!
//! A base station has one *row* in each slot, and a UAV one for each candidate on its shortlist.
//! A sender's own receivers are kept apart from the others, so that interference is never found by
//! subtracting a signal from a total.

use std::ops::Range;

use aerocell_radio::{Model, Transmitter};
use fearless_simd::Level;

use super::block::{Block, lane, set_lane};
use super::layout::Layout;
use crate::Control;
use crate::error::Result;

/// Sums and products of ratios in this range stay within `f32`.
const RATIOS: Range<f64> = 1e-30..1e30;

pub(super) struct Tables {
    pub(super) layout: Layout,
    pub(super) level: Level,
    pub(super) rows: Vec<Row>,
    /// By sender.
    pub(super) rows_of: Vec<Range<usize>>,
    /// By cell and row of a UAV: the interference at that UAV in slot 1.
    backhaul_cross: Vec<f32>,
}

#[derive(Default)]
pub(super) struct Row {
    sender: usize,
    /// The UAV's candidate.
    pub(super) candidate: usize,
    /// By block: the interference at each user.
    pub(super) cross: Vec<Block>,
    /// The signal at each user that the sender serves.
    pub(super) own: Vec<f32>,
    /// The signal that the UAV gets from its base station.
    pub(super) backhaul: f32,
}

impl Tables {
    /// `shortlists` has the candidates that each of the network's UAVs may take.
    pub(super) fn new(
        model: &Model,
        layout: Layout,
        shortlists: &[Vec<usize>],
        control: &Control,
    ) -> Result<Self> {
        let mut rows = Vec::new();
        let mut rows_of = Vec::new();
        for (sender, about) in layout.senders.iter().enumerate() {
            let first = rows.len();
            let candidates = about.uav().map_or(&[0][..], |u| &shortlists[u]);
            rows.extend(candidates.iter().map(|&candidate| Row {
                sender,
                candidate,
                ..Row::default()
            }));
            rows_of.push(first..rows.len());
        }
        control.for_each(&mut rows, |_, row| {
            row.fill(model, &layout);
            control.check_cancelled()
        })?;

        let uav_rows = &rows[layout.first_uav()..];
        let mut backhaul_cross = vec![0.0; layout.cells.len() * uav_rows.len()];
        if !model.network().settings.radio.ignore_slot1_interference {
            let mut by_cell: Vec<_> = backhaul_cross.chunks_mut(uav_rows.len().max(1)).collect();
            control.for_each(&mut by_cell, |cell, heard| {
                for (heard, row) in heard.iter_mut().zip(uav_rows) {
                    if layout.senders[row.sender].cell != cell {
                        *heard = row.heard_from(cell, model, &layout);
                    }
                }
                control.check_cancelled()
            })?;
        }
        Ok(Self { layout, level: crate::ga::simd::level(), rows, rows_of, backhaul_cross })
    }

    /// The interference from a cell's base station at the UAV of a row.
    #[inline(always)]
    pub(super) fn backhaul_cross(&self, cell: usize, row: usize) -> f64 {
        let first = self.layout.first_uav();
        self.backhaul_cross[cell * (self.rows.len() - first) + row - first].into()
    }

    /// About the bytes of the tables.
    pub(super) fn bytes(cells: usize, lanes: usize, uav_rows: usize) -> u64 {
        4 * (lanes as u64 * (2 * cells + uav_rows) as u64 + cells as u64 * uav_rows as u64)
    }
}

impl Row {
    fn fill(&mut self, model: &Model, layout: &Layout) {
        let sender = &layout.senders[self.sender];
        let is_unheard = model.network().settings.radio.ignore_slot1_interference
            && layout.slot_of(self.sender) == 0;
        let reached = if sender.most == 0.0 || is_unheard {
            sender.lanes.clone()
        } else {
            0..layout.lane_users.len()
        };
        self.cross = vec![Block::default(); layout.blocks.len()];
        for index in reached {
            let Some(user) = layout.lane_users[index] else { continue };
            let gain = match sender.transmitter {
                Transmitter::Uav(uav) => model.uav_user_gain(uav, self.candidate, user),
                _ => model.bs_user_gain(sender.cell, user),
            };
            set_lane(&mut self.cross, index, over_noise(gain * sender.full_w, model));
        }
        self.own = sender.lanes.clone().map(|index| lane(&self.cross, index)).collect();
        sender.lanes.clone().for_each(|index| set_lane(&mut self.cross, index, 0.0));
        self.backhaul = self.heard_from(sender.cell, model, layout);
    }

    /// What this row's UAV gets from a base station in slot 1.
    fn heard_from(&self, cell: usize, model: &Model, layout: &Layout) -> f32 {
        layout.senders[self.sender].uav().map_or(0.0, |uav| {
            let gain = model.bs_uav_gain(cell, uav, self.candidate);
            over_noise(gain * layout.senders[cell].full_w, model)
        })
    }
}

fn over_noise(received_w: f64, model: &Model) -> f32 {
    (received_w / model.noise_w()).clamp(RATIOS.start, RATIOS.end) as f32
}
