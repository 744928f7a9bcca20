//! The record of an edit's changes, by which it can be undone.

use super::{State, UserBlock};
use crate::planner::chromosome::{CellGene, Flight, Server};
use crate::planner::tables::Tables;

pub(super) struct Journal {
    pub(super) undos: Vec<Undo>,
    /// Each UAV that has a new position or cell, with its old flight.
    pub(super) moved_uavs: Vec<(usize, Option<Flight>)>,
    pub(super) blocks: IndexSet,
    /// Those blocks as they were, in the same order.
    saved_blocks: Vec<UserBlock>,
    /// The cells whose loads have changed.
    pub(super) cells: IndexSet,
}

/// What a change has replaced.
pub(super) enum Undo {
    /// With the spare power.
    Cell(usize, CellGene, [f64; 2]),
    Flight(usize, Option<Flight>),
    Server(usize, Server),
    BackhaulNats(usize, f32),
}

/// A set of indices that remembers their order, and is cleared in the time of its size.
pub(super) struct IndexSet {
    pub(super) indices: Vec<usize>,
    has: Vec<bool>,
}

impl IndexSet {
    pub(super) fn new(count: usize) -> Self {
        Self { indices: Vec::with_capacity(count), has: vec![false; count] }
    }

    /// Returns whether it is new.
    #[inline(always)]
    pub(super) fn insert(&mut self, index: usize) -> bool {
        let is_new = !std::mem::replace(&mut self.has[index], true);
        if is_new {
            self.indices.push(index);
        }
        is_new
    }

    pub(super) fn clear(&mut self) {
        self.indices.drain(..).for_each(|index| self.has[index] = false);
    }
}

impl Journal {
    pub(super) fn new(tables: &Tables) -> Self {
        Self {
            undos: Vec::new(),
            moved_uavs: Vec::new(),
            blocks: IndexSet::new(tables.blocks()),
            saved_blocks: Vec::new(),
            cells: IndexSet::new(tables.stations.len()),
        }
    }

    #[inline]
    pub(super) fn has_moved(&self, uav: usize) -> bool {
        self.moved_uavs.iter().any(|&(moved, _)| moved == uav)
    }

    pub(super) fn note_move(&mut self, uav: usize, old: Option<Flight>) {
        if !self.has_moved(uav) {
            self.moved_uavs.push((uav, old));
        }
    }

    /// Saves a block that is about to change.
    #[inline(always)]
    pub(super) fn touch(&mut self, index: usize, block: &UserBlock) {
        if self.blocks.insert(index) {
            self.saved_blocks.push(*block);
        }
    }

    /// Takes in a later edit, so that undoing this one undoes both.
    pub(super) fn append(&mut self, later: &mut Self) {
        self.undos.append(&mut later.undos);
        later.moved_uavs.iter().for_each(|&(uav, old)| self.note_move(uav, old));
        for (&index, saved) in later.blocks.indices.iter().zip(&later.saved_blocks) {
            self.touch(index, saved);
        }
    }

    pub(super) fn clear(&mut self) {
        self.undos.clear();
        self.moved_uavs.clear();
        self.blocks.clear();
        self.saved_blocks.clear();
        self.cells.clear();
    }
}

impl State<'_> {
    pub(super) fn undo(&mut self) {
        for (&index, saved) in self.edit.blocks.indices.iter().zip(&self.edit.saved_blocks) {
            self.blocks[index] = *saved;
        }
        while let Some(undo) = self.edit.undos.pop() {
            match undo {
                Undo::Cell(cell, gene, spare_w) => {
                    self.genes.cells[cell] = gene;
                    self.spare_w = spare_w;
                }
                Undo::Flight(uav, flight) => self.assign_flight(uav, flight),
                Undo::Server(lane, server) => self.assign_server(lane, server),
                Undo::BackhaulNats(uav, nats) => self.backhaul_nats[uav] = nats,
            }
        }
    }
}
