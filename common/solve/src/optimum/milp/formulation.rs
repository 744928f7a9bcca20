//! The variables and constraints of the paper's problem P2, which chooses sub-bands, positions and
//! powers together to maximise D.
//!
//! P2 multiplies powers by binary choices. Each product becomes a variable of its own, tied to its
//! factors by the convex hull of the choice's cases, which is tighter than one big constant.
//!
//! A *column* stands for a base station, or for a UAV at one candidate. `effects[cell][column]` is the
//! net power per watt that this transmitter brings to each class at that cell's receivers, if the two
//! are on one sub-band.

use aerocell_radio::Slot;
use good_lp::{Constraint, Expression, ProblemVariables, Variable, variable};

use crate::optimum::couplings::{
    BS_UAV, BS_USER_SLOT1, BS_USER_SLOT2, ClassValues, Couplings, UAV_USER, Uav,
};

pub(super) struct Formulation {
    pub(super) variables: ProblemVariables,
    pub(super) constraints: Vec<Constraint>,
    pub(super) decisions: Decisions,
}

/// The variables that a plan is read from.
pub(super) struct Decisions {
    /// D, in the program's unit.
    pub(super) net_power: Variable,
    /// For each cell and each earlier one: whether they share a sub-band.
    shared: Vec<Vec<Variable>>,
    /// For each UAV, its candidates' columns and whether it hovers there.
    is_at: Vec<Vec<(usize, Variable)>>,
}

pub(super) struct Answer {
    pub(super) subbands: Vec<usize>,
    pub(super) columns: Vec<usize>,
    /// The objective, in the program's unit.
    pub(super) optimum: f64,
}

impl Decisions {
    pub(super) fn read(&self, value: impl Fn(Variable) -> f64) -> Answer {
        let mut subbands = Vec::new();
        let mut in_use = 0;
        for earlier in &self.shared {
            let partner = earlier.iter().position(|&shared| value(shared) > 0.5);
            subbands.push(partner.map_or(in_use, |partner| subbands[partner]));
            in_use += usize::from(partner.is_none());
        }
        let chosen = |candidates: &Vec<(usize, Variable)>| {
            candidates.iter().find(|&&(_, is_at)| value(is_at) > 0.5).unwrap_or(&candidates[0]).0
        };
        let columns = self.is_at.iter().map(chosen).collect();
        Answer { subbands, columns, optimum: value(self.net_power) }
    }
}

impl Formulation {
    /// The program, with net power counted in multiples of `unit`.
    pub(super) fn new(couplings: &Couplings, unit: f64) -> Self {
        let mut builder = Builder {
            couplings,
            variables: ProblemVariables::new(),
            constraints: Vec::new(),
            classes: couplings.noise_terms.map(Expression::from),
            shared: Vec::new(),
        };
        builder.add_partition();
        let slot1 = builder.add_stations(Slot::First, &[BS_USER_SLOT1]);
        builder.add_stations(Slot::Second, &[BS_USER_SLOT2, UAV_USER]);
        let is_at = couplings.uavs.iter().map(|uav| builder.add_uav(uav, &slot1)).collect();

        let Builder { mut variables, mut constraints, classes, shared, .. } = builder;
        let net_power = variables.add(variable());
        let counted = classes.into_iter().zip(couplings.has_receivers).filter(|(_, has)| *has);
        constraints.extend(counted.map(|(class, _)| (class / unit).geq(net_power)));
        Self { variables, constraints, decisions: Decisions { net_power, shared, is_at } }
    }
}

/// Every variable runs from 0 to 1. A power is its minimum, plus an *increase* times its range.
struct Builder<'a> {
    couplings: &'a Couplings,
    variables: ProblemVariables,
    constraints: Vec<Constraint>,
    /// Each class's net power.
    classes: [Expression; 4],
    shared: Vec<Vec<Variable>>,
}

impl Builder<'_> {
    /// A continuous variable from 0 to 1.
    fn fraction(&mut self) -> Variable {
        self.variables.add(variable().min(0).max(1))
    }

    /// Whether two cells are on one sub-band.
    fn share_subband(&self, cell: usize, other: usize) -> Expression {
        if cell == other { 1.into() } else { self.shared[cell.max(other)][cell.min(other)].into() }
    }

    /// The sub-bands (the paper's equation 8), as a relation between cells, which has no symmetric
    /// copies.
    fn add_partition(&mut self) {
        let cells = self.couplings.cells.len();
        let subbands = self.couplings.subbands;
        let mut subbands_in_use = Expression::default();
        for cell in 0..cells {
            let earlier = self.variables.add_vector(variable().binary(), cell);
            for (second, &a) in earlier.iter().enumerate() {
                for (&b, &c) in earlier.iter().zip(&self.shared[second]) {
                    let transitive = [a + b - c, a + c - b, b + c - a];
                    self.constraints.extend(transitive.map(|sum| sum.leq(1)));
                }
            }
            // A cell that shares with no earlier one takes up a sub-band.
            let is_first = self.fraction();
            self.constraints.push((earlier.iter().sum::<Expression>() + is_first).geq(1));
            subbands_in_use += is_first;
            self.shared.push(earlier);
        }
        self.constraints.push(subbands_in_use.leq(subbands as f64));
        // The even split has the fewest pairs (Turán's theorem).
        let fewest: usize = (0..cells).map(|cell| cell / subbands).sum();
        self.constraints.push(self.shared.iter().flatten().sum::<Expression>().geq(fewest as f64));
    }

    /// The base stations' powers in a slot (the paper's equation 7). Returns each one's increase as
    /// each cell receives it: 0 on another sub-band.
    fn add_stations(&mut self, slot: Slot, classes: &[usize]) -> Vec<Vec<Variable>> {
        let Couplings { cells, effects, feasible, .. } = self.couplings;
        let increases: Vec<Variable> = cells.iter().map(|_| self.fraction()).collect();
        self.constraints.push(increases.iter().sum::<Expression>().leq(1));
        let mut received = vec![Vec::new(); cells.len()];
        for (from, cell) in cells.iter().enumerate() {
            for (to, effects) in effects.iter().enumerate() {
                let share_subband = self.share_subband(from, to);
                let mut increase = increases[from];
                if to != from {
                    increase = self.product(increase, 1.into(), share_subband.clone());
                }
                let power_w = cell.min_w[slot] * share_subband + feasible[slot].spare_w * increase;
                self.add_terms(classes, effects[cell.station()], &power_w);
                received[from].push(increase);
            }
        }
        received
    }

    /// A UAV's position (the paper's equation 2) and power, and what it receives in slot 1.
    fn add_uav(&mut self, uav: &Uav, slot1: &[Vec<Variable>]) -> Vec<(usize, Variable)> {
        let Couplings { cells, effects, backhaul_per_watt, feasible, .. } = self.couplings;
        let is_at = self.variables.add_vector(variable().binary(), uav.columns.len());
        self.constraints.push(is_at.iter().sum::<Expression>().eq(1));
        let increases: Vec<Variable> = is_at.iter().map(|&is_at| self.part_of(is_at)).collect();
        for (other, cell) in cells.iter().enumerate() {
            let own = other == uav.cell;
            // Whether the UAV is at each candidate while the cell is on its sub-band.
            let is_at_and_shares = if own {
                is_at.clone()
            } else {
                self.split(self.share_subband(other, uav.cell), &is_at)
            };
            let increase_there = self.split(slot1[other][uav.cell].into(), &is_at_and_shares);
            for (index, column) in uav.columns.clone().enumerate() {
                let mut increase = increases[index];
                if !own {
                    increase =
                        self.product(increase, is_at[index].into(), is_at_and_shares[index].into());
                }
                let sent_w =
                    uav.min_w * is_at_and_shares[index] + (uav.max_w - uav.min_w) * increase;
                self.add_terms(&[BS_USER_SLOT2, UAV_USER], effects[other][column], &sent_w);
                let received_w = cell.min_w[Slot::First] * is_at_and_shares[index]
                    + feasible[Slot::First].spare_w * increase_there[index];
                self.classes[BS_UAV] += backhaul_per_watt[other][column] * received_w;
            }
        }
        uav.columns.clone().zip(is_at).collect()
    }

    /// A variable that is at most `whole`.
    fn part_of(&mut self, whole: Variable) -> Variable {
        let part = self.fraction();
        self.constraints.push((part - whole).leq(0));
        part
    }

    /// `total × case` for each of some binary cases, of which at most one is 1: each part is at
    /// most its case, and the parts add up to `total`.
    fn split(&mut self, total: Expression, cases: &[Variable]) -> Vec<Variable> {
        let parts: Vec<Variable> = cases.iter().map(|&case| self.part_of(case)).collect();
        self.constraints.push(parts.iter().sum::<Expression>().eq(total));
        parts
    }

    /// `increase × case`, for binary `case` and `whole` with `case ≤ whole` and `increase ≤ whole`:
    /// the product is at least 0, and at least `increase − whole + case`.
    fn product(&mut self, increase: Variable, whole: Expression, case: Expression) -> Variable {
        // The product is interference, so only its lower bound can bind.
        let product = self.fraction();
        self.constraints.push((increase - whole + case).leq(product));
        product
    }

    fn add_terms(&mut self, classes: &[usize], per_watt: ClassValues, power_w: &Expression) {
        for &class in classes {
            self.classes[class].add_mul(per_watt[class], power_w);
        }
    }
}
