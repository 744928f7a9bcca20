//! The depth-first search: first a sub-band for each cell, then a position for each UAV.
//!
//! Sub-bands are interchangeable, so a cell either joins one that is in use or takes the next free one.
//!
//! A *column* stands for a base station, or for a UAV at one candidate. `effects[cell][column]` is the
//! net power per watt that this transmitter brings to each class at that cell's receivers. At each
//! node, a column's *entry* is the sum of its effects over the cells on its sub-band, and the
//! [relaxation](super::relaxation) turns the entries into a bound. Cells without a sub-band yet get
//! optimistic entries, which keeps the bound valid.

use super::Search;
use super::relaxation::{Bound, Tightening};
use crate::error::Result;
use crate::optimum::couplings::{ClassValues, add, max_each};
use crate::optimum::partition::UNDECIDED;

/// Searches until nothing is left or the limit is reached. `weights` is a first guess.
pub(super) fn explore(search: &mut Search<'_>, weights: ClassValues) -> Result<()> {
    let couplings = search.couplings;
    let mut tree = Tree {
        order: (0..couplings.cells.len()).collect(),
        sums: vec![vec![[0.0; 4]; couplings.columns()]; couplings.cells.len()],
        newest: Vec::new(),
        search,
    };
    tree.search.relaxation.partition.subbands.fill(UNDECIDED);
    tree.fill_entries(0);
    // The cells with most to lose come first, since deciding them lowers the bound most.
    let values: Vec<f64> =
        tree.order.iter().map(|&cell| tree.search.relaxation.cell_value(cell, weights)).collect();
    tree.order.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    match tree.search.visit(Bound::unknown(weights), tree.search.cutoff(), Tightening::Fully)? {
        Some(root) => tree.choose_subband(0, root),
        None => Ok(()),
    }
}

struct Tree<'s, 'a> {
    search: &'s mut Search<'a>,
    /// The cells, in the order in which they get their sub-bands.
    order: Vec<usize>,
    /// By depth and column: the effects of that depth's cell and of the earlier ones on its sub-band.
    sums: Vec<Vec<ClassValues>>,
    /// For each sub-band in use, the depth of its newest cell.
    newest: Vec<usize>,
}

impl Tree<'_, '_> {
    fn choose_subband(&mut self, depth: usize, parent: Bound) -> Result<()> {
        let couplings = self.search.couplings;
        let Some(&cell) = self.order.get(depth) else { return self.visit_positions(parent) };
        // Moving a cell to an empty sub-band never lowers a class, so some best plan uses them all.
        // Once the free sub-bands are as many as the cells left, each of those cells takes one.
        let in_use = self.newest.len();
        let left = self.order.len() - depth;
        let first = if couplings.subbands - in_use == left { in_use } else { 0 };
        for subband in (first..couplings.subbands.min(in_use + 1)).rev() {
            if self.must_stop(parent) {
                break;
            }
            let before = self.newest.get(subband).copied();
            let (earlier, sums) = self.sums.split_at_mut(depth);
            sums[0].copy_from_slice(&couplings.effects[cell]);
            if let Some(before) = before {
                sums[0]
                    .iter_mut()
                    .zip(&earlier[before])
                    .for_each(|(sum, &old)| *sum = add(*sum, old));
                self.newest[subband] = depth;
            } else {
                self.newest.push(depth);
            }
            self.search.relaxation.partition.subbands[cell] = subband;
            self.fill_entries(depth + 1);

            if left == 1 {
                self.visit_positions(parent)?;
            } else if let Some(bound) =
                self.search.visit(parent, self.search.cutoff(), Tightening::UntilDecided)?
            {
                self.choose_subband(depth + 1, bound)?;
            }
            match before {
                Some(before) => self.newest[subband] = before,
                None => self.newest.truncate(in_use),
            }
        }
        self.search.relaxation.partition.subbands[cell] = UNDECIDED;
        Ok(())
    }

    /// Sets each entry to a value that no way of completing the partition can exceed.
    fn fill_entries(&mut self, decided: usize) {
        let couplings = self.search.couplings;
        let relaxation = &mut self.search.relaxation;
        let partition = &mut relaxation.partition;
        let mut work = 2 * couplings.columns();
        for (depth, &index) in self.order.iter().enumerate() {
            let columns = couplings.cells[index].columns.clone();
            let entries = &mut partition.entries[columns.clone()];
            let on = |subband: usize| &self.sums[self.newest[subband]][columns.clone()];
            let alone = &couplings.effects[index][columns.clone()];
            if depth < decided {
                entries.copy_from_slice(on(partition.subbands[index]));
                // A cell's joining column estimates its harm to the sub-band that it will join. It
                // has joined one, so that harm is in the other cells' entries by now.
                entries[couplings.cells[index].joining_column() - columns.start] = [0.0; 4];
            } else if self.newest.len() < couplings.subbands {
                entries.copy_from_slice(alone);
            } else {
                // It must join some sub-band: assume the least harmful one, entry by entry.
                entries.copy_from_slice(on(0));
                for subband in 1..couplings.subbands {
                    entries
                        .iter_mut()
                        .zip(on(subband))
                        .for_each(|(e, &sum)| *e = max_each(*e, sum));
                }
                entries.iter_mut().zip(alone).for_each(|(entry, &own)| *entry = add(*entry, own));
                work += couplings.subbands * columns.len() / 2;
            }
        }
        relaxation.work += work as u64;
    }

    /// Bounds a node whose cells all have sub-bands, and branches on a UAV.
    ///
    /// The bound comes from a *mix*, a weighted mean of plans. Each of those is a real plan that may be
    /// the best so far. The branch is on the UAV whose position differs between them with most effect.
    fn visit_positions(&mut self, parent: Bound) -> Result<()> {
        let Some(bound) = self.search.visit(parent, self.search.cutoff(), Tightening::Fully)?
        else {
            return Ok(());
        };
        self.search.try_mixed_plans();
        let relaxation = &self.search.relaxation;
        let Some(uav) = relaxation.most_mixed_uav(bound.weights) else { return Ok(()) };
        let open_columns = relaxation.open_columns[uav].clone();
        let likeliest = relaxation.mixed_columns()[0][uav];
        let others = open_columns.clone().filter(|&column| column != likeliest);
        for column in std::iter::once(likeliest).chain(others) {
            if self.must_stop(bound) {
                break;
            }
            self.search.relaxation.open_columns[uav] = column..column + 1;
            self.visit_positions(bound)?;
        }
        self.search.relaxation.open_columns[uav] = open_columns;
        Ok(())
    }

    /// Whether to leave the rest of a node's children: they cannot help, or the limit is reached.
    fn must_stop(&mut self, node: Bound) -> bool {
        let out_of_work = self.search.spent() >= 1.0;
        if out_of_work {
            // The unvisited children may hold a better plan, up to this bound. The result says so.
            self.search.open_bound = self.search.open_bound.max(node.value);
        }
        out_of_work || node.value <= self.search.cutoff()
    }
}
