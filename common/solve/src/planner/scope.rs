//! What a search may change. The rest of its view stays fixed, and only counts in the merit.

use super::chromosome::{Chromosome, Server};
use super::tables::Tables;

#[derive(Clone, Default)]
pub(super) struct Scope {
    /// Whether other searches change the rest of the plan meanwhile.
    pub(super) is_region: bool,
    /// Its own cells. It may move users and UAVs among them.
    pub(super) cells: Vec<usize>,
    /// By cell.
    pub(super) owns_cell: Vec<bool>,
    /// The users of those cells.
    pub(super) lanes: Vec<u32>,
    /// The UAVs of those cells, and those on the ground that it may launch.
    pub(super) uavs: Vec<usize>,
    /// The candidates of the airspace to which it may send one.
    pub(super) airspace: Vec<u32>,
    /// What its stations may add to their powers in each slot; infinite without a shared budget.
    pub(super) spare_w: [f64; 2],
    /// The users outside the view: a cell, one of its servers, and how many that one has.
    pub(super) unseen: Vec<(usize, Server, u32)>,
}

impl Scope {
    /// All of a plan, for tables of the whole network.
    pub(super) fn whole(tables: &Tables, genes: &Chromosome) -> Self {
        let source = &tables.source;
        let owns_cell = source.model.network().base_stations.iter().map(|it| !it.off).collect();
        let used_w =
            [0, 1].map(|slot| genes.cells.iter().map(|it| f64::from(it.power_w[slot])).sum());
        let first_point = tables.first_airspace_candidate();
        Self {
            uavs: (0..genes.flights.len()).collect(),
            airspace: (first_point as u32..tables.candidate_count() as u32).collect(),
            spare_w: source.spare_w(used_w),
            ..Self::of_cells(tables, genes, owns_cell)
        }
    }

    /// With no UAVs and no spare power.
    pub(super) fn of_cells(tables: &Tables, genes: &Chromosome, owns_cell: Vec<bool>) -> Self {
        let is_own = |&lane: &u32| match genes.servers[lane as usize] {
            Server::Station(cell) => owns_cell[cell as usize],
            Server::Uav(uav) => {
                genes.flights[uav as usize].is_some_and(|it| owns_cell[it.cell(tables)])
            }
            Server::Unseen => false,
        };
        Self {
            cells: (0..owns_cell.len()).filter(|&cell| owns_cell[cell]).collect(),
            lanes: (0..tables.lanes() as u32).filter(is_own).collect(),
            owns_cell,
            ..Self::default()
        }
    }
}
