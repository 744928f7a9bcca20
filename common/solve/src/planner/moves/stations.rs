//! Moves of stations: their powers and sub-bands.

use super::Mover;
use crate::planner::chromosome::Server;

impl Mover<'_> {
    pub(super) fn change_station_power(&mut self) {
        let cell = self.any_cell();
        if self.chance(0.15) {
            return self.exchange_slots(cell);
        }
        let factor = self.power_factor();
        let loads = [
            self.state.cell_loads[cell] as usize,
            self.state.members(Server::Station(cell as u32)).len(),
        ];
        for slot in self.some_slots() {
            if loads[slot] > 0 || factor < 1.0 {
                self.scale_station_power(cell, slot, factor);
            }
        }
    }

    /// Neighbours often take turns, each loud in one slot and quiet in the other. This gives a station,
    /// and perhaps some that its users hear, the other turn.
    fn exchange_slots(&mut self, cell: usize) {
        let tables = self.state.tables;
        let mut cells = vec![cell];
        while self.chance(0.6) {
            let Some(from) = self.pick(&cells) else { break };
            let Some(lane) = self.pick(&tables.stations[from].near_lanes) else { break };
            let heard = &tables.heard[lane as usize];
            let other = self.pick(&heard[..heard.len().min(4)]).map(|it| it.cell as usize);
            cells
                .extend(other.filter(|&it| self.state.scope.owns_cell[it] && !cells.contains(&it)));
        }
        for cell in cells {
            let [first, second] = tables.stations[cell].power;
            let [first_w, second_w] = self.state.genes.cells[cell].power_w;
            let alpha = second.most_w / first.most_w;
            self.aim_station_power(cell, 0, first.scaled(second_w / alpha, 1.0));
            self.aim_station_power(cell, 1, second.scaled(first_w * alpha, 1.0));
        }
    }

    /// A large step in power, after which the users around the station choose again.
    pub(super) fn resize_cell(&mut self) {
        let cell = self.any_cell();
        let tables = self.state.tables;
        let station = Server::Station(cell as u32);
        if self.chance(0.1) {
            return self.let_members_choose(station, false);
        }
        let factor = self.factor(12.0);
        self.some_slots().for_each(|slot| self.scale_station_power(cell, slot, factor));
        if !self.state.is_edited() {
            return;
        }
        if factor < 1.0 {
            self.let_members_choose(station, true);
        } else {
            self.let_choose(&tables.stations[cell].near_lanes, true);
        }
    }

    /// A random sub-band, or an exchange with a neighbour.
    pub(super) fn change_subband(&mut self) {
        let cell = self.any_cell();
        let tables = self.state.tables;
        let old = self.state.genes.cells[cell].subband;
        let mut cells = vec![cell];
        if self.chance(0.4) {
            let other = self.pick(&tables.stations[cell].neighbours);
            let Some(other) = other.filter(|&it| self.state.scope.owns_cell[it as usize]) else {
                return;
            };
            self.state.set_subband(cell, self.state.genes.cells[other as usize].subband);
            self.state.set_subband(other as usize, old);
            cells.push(other as usize);
        } else {
            let step = 1 + self.stream.below(tables.subbands - 1);
            self.state.set_subband(cell, ((usize::from(old) + step) % tables.subbands) as u8);
        }
        if self.is_free() && self.state.is_edited() && self.chance(0.5) {
            cells.iter().for_each(|&cell| self.let_choose(&tables.stations[cell].near_lanes, true));
        }
    }

    pub(super) fn scale_station_power(&mut self, cell: usize, slot: usize, factor: f32) {
        let range = self.state.tables.stations[cell].power[slot];
        let new_w = range.scaled(self.state.genes.cells[cell].power_w[slot], factor);
        self.aim_station_power(cell, slot, new_w);
    }

    /// Under a shared budget, what is not spare is taken from another station, as far as that can give.
    fn aim_station_power(&mut self, cell: usize, slot: usize, mut new_w: f32) {
        let stations = &self.state.tables.stations;
        let old_w = self.state.genes.cells[cell].power_w[slot];
        let missing_w = f64::from(new_w - old_w) - self.state.spare_w[slot];
        if missing_w > 0.0 && new_w > old_w {
            let other = self.any_cell();
            if other != cell {
                let left_w = self.state.genes.cells[other].power_w[slot] - missing_w as f32;
                self.state.set_station_power(
                    other,
                    slot,
                    left_w.max(stations[other].power[slot].least_w),
                );
            }
            new_w = new_w.min(old_w + self.state.spare_w[slot].max(0.0) as f32);
        }
        self.state.set_station_power(cell, slot, new_w);
    }

    fn any_cell(&mut self) -> usize {
        let cells = &self.state.scope.cells;
        cells[self.stream.below(cells.len())]
    }

    /// Either slot, or both.
    fn some_slots(&mut self) -> std::ops::Range<usize> {
        [0..1, 1..2, 0..2][self.stream.below(3)].clone()
    }
}
