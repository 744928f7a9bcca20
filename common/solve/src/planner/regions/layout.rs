//! Which island owns each cell in each round, and what each island must see.
//!
//! Users move only between cells of one island, so fixed borders would never be crossed. The regions
//! are therefore *shifted* by about one ring of sites, in another direction each round.

use aerocell_radio::Position;

use crate::islands::{WeightedCell, bisect};
use crate::planner::tables::{Source, View};

/// To the north-east, the south-west, the south-east and the north-west.
const SHIFTS: [[f64; 2]; 4] = [[0.7, 0.7], [-0.7, -0.7], [0.7, -0.7], [-0.7, 0.7]];
/// A shift is as long as the way to the farthest of so many nearest stations.
const RING_STATIONS: usize = 19;
/// A block of users is in the view of each island that may own one of so many stations nearest to it.
const NEAR_STATIONS: usize = 21;
/// It brings so many into those views. Farther ones are in its background.
const SEEN_STATIONS: usize = 48;

pub(super) struct Layout {
    /// By cell: its island before any shift. It means nothing for a station that is off.
    pub(super) homes: Vec<usize>,
    /// The same for each shift.
    owners: [Vec<usize>; SHIFTS.len()],
    /// By island.
    pub(super) views: Vec<View>,
    /// By cell: the islands that have it in view.
    pub(super) watchers: Vec<Vec<usize>>,
    /// Only the owner of a point's *anchor*, the cell that is nearest to it, may send a UAV there.
    pub(super) point_anchors: Vec<usize>,
    /// Only the owner of a listed UAV's anchor may launch it.
    pub(super) uav_anchors: Vec<usize>,
}

impl Layout {
    /// Who owns a cell, and which users and cells an island sees, depend on nothing about the UAVs.
    pub(super) fn new(source: &Source, regions: usize) -> Self {
        let network = source.model.network();
        let association = source.model.association(&source.start.placement);
        let index = &source.sampler.index;
        let nearest = |position: Position| index.nearest(position, 1)[0] as usize;
        let homes = homes(source, regions);
        let mut owners = SHIFTS.map(|_| Vec::new());
        for station in &network.base_stations {
            let [x, y, height] = station.position;
            let ring = index.nearest(station.position, RING_STATIONS);
            let [far_x, far_y, _] = network.base_stations[ring[ring.len() - 1] as usize].position;
            let ring_m = libm::hypot(far_x - x, far_y - y);
            for (owners, [east, north]) in owners.iter_mut().zip(SHIFTS) {
                owners.push(homes[nearest([x + east * ring_m, y + north * ring_m, height])]);
            }
        }
        let uav_anchor = |uav: usize| {
            association.uav_cell[uav].unwrap_or_else(|| nearest(network.candidates(uav)[0]))
        };
        let mut layout = Self {
            homes,
            owners,
            views: vec![View::default(); regions],
            watchers: vec![Vec::new(); network.base_stations.len()],
            point_anchors: source.airspace().iter().copied().map(nearest).collect(),
            uav_anchors: (0..source.listed_uavs()).map(uav_anchor).collect(),
        };
        layout.add_views(source);
        layout
    }

    pub(super) fn owner(&self, round: usize, cell: usize) -> usize {
        self.owners[round % SHIFTS.len()][cell]
    }

    /// An island sees the users near any cell that it may own, and the stations that those hear.
    fn add_views(&mut self, source: &Source) {
        let stations = &source.model.network().base_stations;
        let nearest = |at: Position, count| {
            source.sampler.index.nearest(at, count).into_iter().map(|it| it as usize)
        };
        for block in 0..source.blocks() {
            let mut seen: Vec<_> = nearest(source.centre_of(block), SEEN_STATIONS).collect();
            let mut near: Vec<_> = seen.iter().copied().take(NEAR_STATIONS).collect();
            // Where users are sparse, or shadowed, their cells may be far from their block's centre.
            for cell in source.start_cells(block) {
                if !near.contains(&cell) {
                    near.push(cell);
                    seen.push(cell);
                    seen.extend(nearest(stations[cell].position, NEAR_STATIONS));
                }
            }
            let mut islands: Vec<_> =
                near.iter().flat_map(|&cell| self.owners.iter().map(move |it| it[cell])).collect();
            islands.sort_unstable();
            islands.dedup();
            for island in islands {
                self.views[island].blocks.push(block);
                seen.iter().for_each(|&cell| add_once(&mut self.watchers[cell], island));
            }
        }
        for (cell, watchers) in
            self.watchers.iter_mut().enumerate().filter(|&(cell, _)| !stations[cell].off)
        {
            self.owners.iter().for_each(|owners| add_once(watchers, owners[cell]));
            watchers.sort_unstable();
            watchers.iter().for_each(|&island| self.views[island].cells.push(cell));
        }
        for (uav, &anchor) in self.uav_anchors.iter().enumerate() {
            self.watchers[anchor].iter().for_each(|&island| self.views[island].uavs.push(uav));
        }
        for (point, &anchor) in self.point_anchors.iter().enumerate() {
            self.watchers[anchor]
                .iter()
                .for_each(|&island| self.views[island].airspace.push(point));
        }
    }
}

fn homes(source: &Source, regions: usize) -> Vec<usize> {
    let stations = &source.model.network().base_stations;
    let loads = source.model.association(&source.start.placement).cell_loads(stations.len());
    // A station takes about as much work as 12 users.
    let weighted = |cell: usize| WeightedCell {
        cell,
        position: stations[cell].position,
        weight: 12 + loads[cell],
    };
    let mut cells: Vec<_> =
        (0..stations.len()).filter(|&cell| !stations[cell].off).map(weighted).collect();
    let mut homes = vec![0; stations.len()];
    for (island, cells) in bisect(&mut cells, regions).into_iter().enumerate() {
        cells.into_iter().for_each(|cell| homes[cell] = island);
    }
    homes
}

fn add_once(islands: &mut Vec<usize>, island: usize) {
    if !islands.contains(&island) {
        islands.push(island);
    }
}
