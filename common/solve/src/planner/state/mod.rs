//! One plan with all that its users receive, which edits keep up to date.
//!
//! An *edit* is any number of changes ([`change`]). Each touches only the blocks in the rows of the
//! transmitters that it concerns. The touched blocks are then scored again, and the edit is kept or
//! undone as a whole ([`edit`], [`journal`]).

mod change;
mod edit;
mod journal;
mod reception;

use self::journal::{IndexSet, Journal};
use super::chromosome::{Chromosome, Flight, Server};
use super::scope::Scope;
use super::tables::Tables;
use super::utility::{Sums, Utility};
use crate::Objective;
use crate::block::{Block, LANES};

pub(super) struct State<'a> {
    pub(super) tables: &'a Tables,
    pub(super) genes: Chromosome,
    pub(super) scope: Scope,
    /// By lane: whether it is in the scope.
    pub(super) owns_lane: Vec<bool>,
    pub(super) blocks: Vec<UserBlock>,
    /// The blocks that have been updated or scored so far: a measure of time that every run shares.
    pub(super) work: u64,
    /// By cell: all its users, direct or relayed.
    pub(super) cell_loads: Vec<u32>,
    /// By UAV: ln(1 + SINR) of its backhaul.
    pub(super) backhaul_nats: Vec<f32>,
    /// What is left of each slot's budget; infinite if there is none.
    pub(super) spare_w: [f64; 2],
    /// The UAVs of the scope that are in the air.
    pub(super) flying: usize,
    /// By candidate: whether a UAV is there, or it is outside the scope.
    pub(super) is_taken: Vec<bool>,
    /// By [`Self::index_of`] a server: the lanes that it serves.
    members: Vec<Vec<u32>>,
    /// The same: how many users it has outside the view.
    unseen: Vec<u32>,
    /// By lane: where it stands among its server's members.
    ranks: Vec<u32>,
    /// By cell: the UAVs that it feeds.
    pub(super) cell_uavs: Vec<Vec<u32>>,
    /// By UAV: its cell, if it flies.
    uav_cells: Vec<usize>,
    /// By block: each UAV whose row has it, with its gains. Like `listeners`, it is as
    /// before the present edit.
    overhead: Vec<Vec<(u32, [f32; LANES])>>,
    /// By cell: the UAVs whose backhaul its station interferes with.
    listeners: Vec<Vec<u32>>,
    utility: Utility,
    sums: Sums,
    /// The same with the present edit, once that is scored.
    edited_sums: Sums,
    edit: Journal,
    /// The kept edits of the present series.
    series: Journal,
    sums_before_series: Option<Sums>,
    /// By slot: whether the edit has changed any SINR.
    has_new_sinr: [bool; 2],
    /// The UAVs whose backhauls the edit has changed.
    new_backhauls: IndexSet,
    /// The lanes whose interference must be summed afresh.
    imprecise_lanes: Vec<usize>,
}

/// Eight users. Received powers are multiples of the noise, and indices are held as floats.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct UserBlock {
    /// By slot, like the next five.
    pub(super) signal: [Block; 2],
    /// With the background.
    pub(super) interference: [Block; 2],
    /// The most that `interference` has been since it was last summed afresh, which bounds its error.
    peak: [Block; 2],
    /// ln(1 + SINR).
    nats: [Block; 2],
    /// The user's part of the slot. For a relayed user, slot 1's is times its backhaul's nats.
    weight: [Block; 2],
    /// The [`State::index_of`] its cell's station and of its server: the senders in the two slots.
    sender: [Block; 2],
    /// -1 in a lane without a user.
    pub(super) subband: Block,
    pub(super) rate: Block,
    utility: Block,
}

impl<'a> State<'a> {
    pub(super) fn new(
        tables: &'a Tables,
        genes: Chromosome,
        scope: Scope,
        utility: Utility,
    ) -> Self {
        let cells = tables.stations.len();
        let uavs = genes.flights.len();
        let unused = Block([-1.0; LANES]);
        let empty = UserBlock {
            interference: [Block([1.0; LANES]); 2],
            sender: [unused; 2],
            subband: unused,
            ..UserBlock::default()
        };
        let mut state = Self {
            tables,
            genes,
            blocks: vec![empty; tables.blocks()],
            work: 0,
            cell_loads: vec![0; cells],
            backhaul_nats: vec![0.0; uavs],
            spare_w: scope.spare_w,
            owns_lane: vec![false; tables.lanes()],
            unseen: vec![0; cells + uavs],
            scope,
            flying: 0,
            is_taken: vec![false; tables.candidate_count()],
            members: vec![Vec::new(); cells + uavs],
            ranks: vec![0; tables.lanes()],
            cell_uavs: vec![Vec::new(); cells],
            uav_cells: vec![0; uavs],
            overhead: vec![Vec::new(); tables.blocks()],
            listeners: vec![Vec::new(); cells],
            utility,
            sums: Sums::default(),
            edited_sums: Sums::default(),
            edit: Journal::new(tables),
            series: Journal::new(tables),
            sums_before_series: None,
            has_new_sinr: [false; 2],
            new_backhauls: IndexSet::new(uavs),
            imprecise_lanes: Vec::new(),
        };
        state.apply_scope();
        for uav in 0..uavs {
            let flight = state.genes.flights[uav].take();
            state.assign_flight(uav, flight);
            state.index_flight(uav, None, flight);
        }
        let is_served = |&lane: &usize| state.genes.servers[lane] != Server::Unseen;
        let lanes: Vec<_> = (0..tables.lanes()).filter(is_served).collect();
        lanes.iter().for_each(|&lane| state.enlist(lane, state.genes.servers[lane]));
        lanes.iter().for_each(|&lane| state.receive_afresh(lane));
        state.score_all();
        state
    }

    fn apply_scope(&mut self) {
        self.scope.lanes.iter().for_each(|&lane| self.owns_lane[lane as usize] = true);
        self.is_taken[self.tables.first_airspace_candidate()..].fill(true);
        self.scope.airspace.iter().for_each(|&point| self.is_taken[point as usize] = false);
        for &(cell, server, users) in &self.scope.unseen {
            self.cell_loads[cell] += users;
            if server != Server::Unseen {
                let index = self.index_of(server);
                self.unseen[index] = users;
            }
        }
    }

    /// Whether a server that sends is in the scope.
    #[inline]
    pub(super) fn owns(&self, server: Server) -> bool {
        self.scope.owns_cell[self.cell_of(server)]
    }

    #[inline]
    pub(super) fn objective(&self) -> Objective {
        self.utility.objective
    }

    /// Frees all else.
    pub(super) fn into_genes(self) -> Chromosome {
        self.genes
    }

    /// Those of the lanes that have a server, in order.
    pub(super) fn rates(&self) -> Vec<f32> {
        let lanes = self.genes.servers.iter().enumerate().filter(|&(_, &it)| it != Server::Unseen);
        lanes.map(|(lane, _)| self.rate(lane)).collect()
    }

    #[inline]
    pub(super) fn rate(&self, lane: usize) -> f32 {
        self.blocks[lane / LANES].rate.0[lane % LANES]
    }

    #[inline]
    pub(super) fn sinr(&self, lane: usize, slot: usize) -> f32 {
        let block = &self.blocks[lane / LANES];
        block.signal[slot].0[lane % LANES] / block.interference[slot].0[lane % LANES]
    }

    /// The lanes that a server sends to in slot 2.
    #[inline]
    pub(super) fn members(&self, server: Server) -> &[u32] {
        &self.members[self.index_of(server)]
    }

    /// The flight of a UAV that is in the air.
    #[inline]
    pub(super) fn flight(&self, uav: usize) -> Flight {
        self.genes.flights[uav].expect("the UAV flies")
    }

    #[inline]
    pub(super) fn cell_of(&self, server: Server) -> usize {
        match server {
            Server::Station(cell) => cell as usize,
            Server::Uav(uav) => self.uav_cells[uav as usize],
            Server::Unseen => unreachable!("no move touches such a lane"),
        }
    }

    /// Stations come first, and then UAVs.
    #[inline]
    fn index_of(&self, server: Server) -> usize {
        match server {
            Server::Station(cell) => cell as usize,
            Server::Uav(uav) => self.cell_loads.len() + uav as usize,
            Server::Unseen => unreachable!("no move touches such a lane"),
        }
    }

    /// Gives a lane that is on no list of members its server.
    fn enlist(&mut self, lane: usize, server: Server) {
        let index = self.index_of(server);
        let cell = self.cell_of(server);
        self.genes.servers[lane] = server;
        self.ranks[lane] = self.members[index].len() as u32;
        self.members[index].push(lane as u32);
        self.cell_loads[cell] += 1;
    }

    /// Moves a lane to another list of members. What it receives stays as it is.
    fn assign_server(&mut self, lane: usize, server: Server) {
        let old = self.genes.servers[lane];
        let index = self.index_of(old);
        let cell = self.cell_of(old);
        let rank = self.ranks[lane];
        self.members[index].swap_remove(rank as usize);
        if let Some(&moved) = self.members[index].get(rank as usize) {
            self.ranks[moved as usize] = rank;
        }
        self.cell_loads[cell] -= 1;
        self.enlist(lane, server);
    }

    /// Moves a UAV and its load to another candidate and cell. What anyone receives stays as it is.
    fn assign_flight(&mut self, uav: usize, flight: Option<Flight>) {
        let load = self.members(Server::Uav(uav as u32)).len() as u32;
        if let Some(old) = std::mem::replace(&mut self.genes.flights[uav], flight) {
            let cell = old.cell(self.tables);
            self.cell_uavs[cell].retain(|&other| other as usize != uav);
            self.cell_loads[cell] -= load;
            self.is_taken[old.candidate as usize] = false;
            self.flying -= usize::from(self.scope.owns_cell[cell]);
        }
        if let Some(new) = flight {
            let cell = new.cell(self.tables);
            self.cell_uavs[cell].push(uav as u32);
            self.uav_cells[uav] = cell;
            self.cell_loads[cell] += load;
            self.is_taken[new.candidate as usize] = true;
            self.flying += usize::from(self.scope.owns_cell[cell]);
        }
    }

    /// Brings `overhead` and `listeners` up to date with a UAV that has moved.
    fn index_flight(&mut self, uav: usize, old: Option<Flight>, new: Option<Flight>) {
        let tables = self.tables;
        let uav = uav as u32;
        let row = |flight: Flight| &tables.candidate(flight.candidate).row;
        let cells =
            |flight: Flight| flight.donor(tables).interferers.iter().map(|it| it.cell as usize);
        if let Some(old) = old {
            for &block in &row(old).blocks {
                self.overhead[block as usize].retain(|&(other, _)| other != uav);
            }
            cells(old).for_each(|cell| self.listeners[cell].retain(|&other| other != uav));
        }
        if let Some(new) = new {
            for (&block, gains) in row(new).blocks.iter().zip(&row(new).gains) {
                self.overhead[block as usize].push((uav, gains.0));
            }
            cells(new).for_each(|cell| self.listeners[cell].push(uav));
        }
    }
}
