//! Chooses the stations whose gains to a position are worked out.
//!
//! All near stations are taken. Of the far ones only a sample is, and each of those stands for many.

use aerocell_radio::{Key, Network, PointIndex, Position};

/// Up to this many stations, all count as near.
const ALL_NEAR: usize = 512;
const NEAR: usize = 256;
/// The share that is taken just beyond the near stations. It falls with the square of the distance.
const FIRST_SHARE: f64 = 0.25;

pub(in crate::planner) struct StationSampler {
    /// The stations that are on.
    pub(in crate::planner) index: PointIndex,
    /// The stations that are on, each with a fixed uniform draw that decides when it is taken.
    stations: Vec<(usize, Position, f64)>,
}

/// A station of a sample.
#[derive(Clone, Copy)]
pub(super) struct Sampled {
    pub(super) cell: usize,
    /// How many stations it stands for: 1 if it is near.
    pub(super) weight: f64,
}

impl StationSampler {
    pub(super) fn new(network: &Network) -> Self {
        let mut stream = Key::new(0).named("far stations").stream();
        let on = network.base_stations.iter().enumerate().filter(|(_, station)| !station.off);
        let stations: Vec<_> = on.map(|(cell, it)| (cell, it.position, stream.unit())).collect();
        Self { index: PointIndex::new(stations.iter().map(|it| (it.0, it.1))), stations }
    }

    /// In the order of the cells. Those that are `required` count as near wherever they are.
    pub(super) fn around(
        &self,
        network: &Network,
        at: Position,
        required: &[usize],
    ) -> Vec<Sampled> {
        let distance_m2 =
            |[x, y, _]: Position| (x - at[0]) * (x - at[0]) + (y - at[1]) * (y - at[1]);
        let mut near_m2 = f64::INFINITY;
        if self.stations.len() > ALL_NEAR {
            let last = self.index.nearest(at, NEAR)[NEAR - 1];
            near_m2 = distance_m2(network.base_stations[last as usize].position);
        }
        let take = |&(cell, position, draw): &(usize, Position, f64)| {
            let distance_m2 = distance_m2(position);
            if distance_m2 <= near_m2 || required.contains(&cell) {
                return Some(Sampled { cell, weight: 1.0 });
            }
            let limit_m2 = FIRST_SHARE * near_m2;
            (draw * distance_m2 < limit_m2)
                .then(|| Sampled { cell, weight: distance_m2 / limit_m2 })
        };
        self.stations.iter().filter_map(take).collect()
    }
}

impl Sampled {
    pub(super) fn is_near(self) -> bool {
        self.weight == 1.0
    }
}
