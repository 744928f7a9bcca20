//! Gives the users that name no cell the one that they hear best.

use crate::channel::Propagation;
use crate::{BaseStation, Network, PointIndex, RxPoint, User};

/// A relayed user gets its UAV's cell.
pub(crate) fn choose_missing_cells(network: &mut Network, propagation: &Propagation) {
    let is_missing = |user: &User| user.cell == User::STRONGEST_CELL;
    if !network.users.iter().any(is_missing) {
        return;
    }
    let mut search = Search::new(network, propagation);
    let cell_of = |(index, user): (usize, &User)| match user.uav {
        _ if !is_missing(user) => user.cell,
        Some(uav) => network.uavs[uav].cell,
        None => search.strongest_cell(index),
    };
    let cells: Vec<_> = network.users.iter().enumerate().map(cell_of).collect();
    network.users.iter_mut().zip(cells).for_each(|(user, cell)| user.cell = cell);
}

/// Looks ever farther from a user, until no farther station can be the strongest.
struct Search<'a> {
    network: &'a Network,
    propagation: &'a Propagation,
    /// The stations that are on.
    index: PointIndex,
    highest_mast_m: f64,
    /// By cell.
    most_w: Vec<f64>,
    greatest_w: f64,
    gains: Vec<f64>,
}

impl<'a> Search<'a> {
    fn new(network: &'a Network, propagation: &'a Propagation) -> Self {
        let stations = &network.base_stations;
        let on = stations.iter().enumerate().filter(|(_, station)| !station.off);
        // Under a shared budget all stations have the same greatest power.
        let most_w = |it: &BaseStation| it.max_w.or(network.settings.power.cell_w).unwrap_or(1.0);
        Self {
            network,
            propagation,
            index: PointIndex::new(on.map(|(cell, station)| (cell, station.position))),
            highest_mast_m: stations.iter().map(|it| it.position[2]).fold(0.0, f64::max),
            most_w: stations.iter().map(most_w).collect(),
            greatest_w: stations.iter().map(most_w).fold(0.0, f64::max),
            gains: Vec::new(),
        }
    }

    /// At the stations' greatest powers; the first, in a tie.
    fn strongest_cell(&mut self, user: usize) -> usize {
        let Self { network, propagation, .. } = *self;
        let position = network.users[user].position;
        let heights_m = [self.highest_mast_m, position[2]];
        let mut strongest = (0, -1.0);
        let mut searched = 0;
        let mut ring_m = -1.0..256.0;
        loop {
            let ring = self.index.within(position, ring_m.clone());
            let cells: Vec<_> = ring.map(|(_, cell)| cell as usize).collect();
            propagation.station_gains(network, &[], &cells, RxPoint::User(user), &mut self.gains);
            for (&cell, gain) in cells.iter().zip(&self.gains) {
                let received_w = self.most_w[cell] * gain;
                if received_w > strongest.1 || received_w == strongest.1 && cell < strongest.0 {
                    strongest = (cell, received_w);
                }
            }
            searched += cells.len();
            let beyond_w = self.greatest_w * propagation.gain_bound(network, ring_m.end, heights_m);
            if searched == self.index.count() || beyond_w < strongest.1 {
                return strongest.0;
            }
            ring_m = ring_m.end..1.5 * ring_m.end;
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{GroundModel, Key, LosRule, Model, ModelSettings, Preset, Scenario};

    #[test]
    fn the_search_finds_what_trying_every_station_does() {
        for case in 0..150 {
            let mut stream = Key::new(case).stream();
            let mut pick = |values: &[f64]| values[stream.below(values.len())];
            let mut scenario = Scenario::of_preset(Preset::Urban);
            (scenario.cells, scenario.sites_off, scenario.uavs) = (61, 7, 0);
            scenario.sectors = pick(&[1.0, 3.0]) as usize;
            scenario.radius_m = pick(&[20.0, 250.0, 4000.0]);
            let mut settings = ModelSettings::of_preset(Preset::Urban);
            settings.channel.ground = GroundModel::ALL[case as usize % 4];
            settings.channel.los = LosRule::ALL[case as usize % 3];
            settings.channel.shadowing = case % 5 == 0;
            settings.radio.carrier_ghz = pick(&[0.1, 2.0, 28.0]);
            let mut network = scenario.generate_with(&settings, case).unwrap();
            for station in &mut network.base_stations {
                station.position[2] = pick(&[0.0, 3.0, 25.0, 25.0, 150.0]);
                station.max_w = Some(pick(&[1.0, 40.0, 200.0]));
            }
            network.users.iter_mut().for_each(|user| user.position[2] = pick(&[0.0, 1.5, 12.0]));

            let model = Model::new(network).unwrap();
            let most_w = &model.power_limits().most.bs_slot1;
            for (index, user) in model.network().users.iter().enumerate() {
                let received_w = |cell: usize| most_w[cell] * model.bs_user_gain(cell, index);
                let stronger =
                    |best, next| if received_w(next) > received_w(best) { next } else { best };
                assert_eq!(Some(user.cell), (0..most_w.len()).reduce(stronger), "case {case}");
            }
        }
    }
}
