//! The gains from stations to users.

use aerocell_radio::{RxPoint, Slot};

use super::sample::Sampled;
use super::{Gain, Tables};
use crate::Control;
use crate::block::{Block, LANES};
use crate::error::Result;
use crate::progress::TABULATING;

/// The most stations that a block hears, besides its users' own. The others are in its background.
pub(in crate::planner) const HEARD: usize = 64;
const ALWAYS_HEARD: usize = 12;
/// A station's `near_lanes` are those that have it among so many of their strongest.
const NEAR_RANKS: usize = 3;

/// What one block receives.
#[derive(Default)]
struct Column {
    heard: Vec<(usize, Block)>,
    background: [Block; 2],
}

impl Tables {
    pub(super) fn add_ground(&mut self, control: &Control) -> Result<()> {
        let mut columns: Vec<_> = (0..self.blocks()).map(|_| Column::default()).collect();
        let steps = control.steps(TABULATING, 0.0..1.0, columns.len())?;
        control.for_each(&mut columns, |block, column| {
            *column = self.column(self.view.blocks[block]);
            steps.advance()
        })?;
        for (block, Column { heard, background }) in columns.into_iter().enumerate() {
            self.background.push(background);
            for &(cell, gains) in &heard {
                self.stations[cell].row.blocks.push(block as u32);
                self.stations[cell].row.gains.push(gains);
            }
            let users = self.source.users_of(self.view.blocks[block]).len();
            (0..users).for_each(|index| self.add_lane(&heard, index));
        }
        for station in &mut self.stations {
            station.row.blocks.shrink_to_fit();
            station.row.gains.shrink_to_fit();
        }
        Ok(())
    }

    fn add_lane(&mut self, column: &[(usize, Block)], index: usize) {
        let of_lane =
            |(cell, gains): &(usize, Block)| Gain { cell: *cell as u32, gain: gains.0[index] };
        let mut heard: Vec<_> = column.iter().map(of_lane).collect();
        let strength = |it: &Gain| it.gain * self.stations[it.cell as usize].power[0].most_w;
        heard.sort_by(|a, b| strength(b).total_cmp(&strength(a)));
        for near in heard.iter().take(NEAR_RANKS) {
            self.stations[near.cell as usize].near_lanes.push(self.heard.len() as u32);
        }
        self.heard.push(heard);
    }

    /// For a block of the network.
    fn column(&self, block: usize) -> Column {
        let source = &self.source;
        let own_cells = source.start_cells(block);
        let sample =
            source.sampler.around(source.model.network(), source.centre_of(block), &own_cells);
        let cells: Vec<_> = sample.iter().map(|station| station.cell).collect();
        let mut sample: Vec<_> = sample.into_iter().map(|it| (it, Block::default())).collect();
        let mut gains = Vec::new();
        for (index, &user) in source.users_of(block).iter().enumerate() {
            source.model.links().station_gains(&cells, RxPoint::User(user), &mut gains);
            sample
                .iter_mut()
                .zip(&gains)
                .for_each(|((_, to), &gain)| to.0[index] = source.over_noise(gain));
        }

        let mut column = Column { heard: Vec::new(), background: [Block([1.0; LANES]); 2] };
        let mut rank = 0;
        for (importance, (station, gains)) in self.by_importance(sample) {
            let matters =
                rank < ALWAYS_HEARD || rank < HEARD && importance > source.negligible_share;
            if station.is_near() && matters || own_cells.contains(&station.cell) {
                rank += 1;
                if let Some(cell) = self.view.cell(station.cell) {
                    column.heard.push((cell, gains));
                    continue;
                }
            }
            for (background, slot) in column.background.iter_mut().zip(Slot::BOTH) {
                let power_w = source.expected_w(station.cell, slot) * station.weight as f32;
                background.0.iter_mut().zip(gains.0).for_each(|(sum, gain)| *sum += power_w * gain);
            }
        }
        column
    }

    /// Sorts stations by their *importance*, the greatest share that they have of any user's
    /// interference.
    fn by_importance(&self, sample: Vec<(Sampled, Block)>) -> Vec<(f32, (Sampled, Block))> {
        let most_w = &self.source.model.power_limits().most.bs_slot1;
        let received = |(station, gains): &(Sampled, Block)| {
            gains.0.map(|gain| gain * most_w[station.cell] as f32)
        };
        let mut strongest = [0f32; LANES];
        let mut interference = [1f32; LANES];
        for received in sample.iter().map(received) {
            for index in 0..LANES {
                interference[index] += received[index].min(strongest[index]);
                strongest[index] = received[index].max(strongest[index]);
            }
        }
        let importance = |entry: &(Sampled, Block)| {
            received(entry).iter().zip(interference).map(|(own, all)| own / all).fold(0.0, f32::max)
        };
        let mut ranked: Vec<_> = sample.into_iter().map(|it| (importance(&it), it)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked
    }
}
