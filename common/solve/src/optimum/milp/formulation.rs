//! The variables and rows of problem P2.
//!
//! P2 multiplies powers by binary choices. Each product becomes a variable of its own, tied to its
//! factors by the convex hull of the choice's cases, which is tighter than one big constant.

use good_lp::{Constraint, Expression, ProblemVariables, Variable, variable};

use crate::optimum::couplings::{BS_UAV, BS_USER, Couplings, DIRECT, Point, RELAYED, Uav};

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
    hovers: Vec<Vec<(usize, Variable)>>,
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
        let chosen = |options: &Vec<(usize, Variable)>| {
            options.iter().find(|&&(_, hovers)| value(hovers) > 0.5).unwrap_or(&options[0]).0
        };
        let columns = self.hovers.iter().map(chosen).collect();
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
            classes: couplings.silence.map(Expression::from),
            shared: Vec::new(),
        };
        builder.add_partition();
        let slot1 = builder.add_stations(0, &[BS_USER]);
        builder.add_stations(1, &[DIRECT, RELAYED]);
        let hovers = couplings.uavs.iter().map(|uav| builder.add_uav(uav, &slot1)).collect();

        let Builder { mut variables, mut constraints, classes, shared, .. } = builder;
        let net_power = variables.add(variable());
        let present = classes.into_iter().zip(couplings.present).filter(|(_, present)| *present);
        constraints.extend(present.map(|(class, _)| (class / unit).geq(net_power)));
        Self { variables, constraints, decisions: Decisions { net_power, shared, hovers } }
    }
}

/// Every variable runs from 0 to 1. A power is its least, plus a *raise* times its range.
struct Builder<'a> {
    couplings: &'a Couplings,
    variables: ProblemVariables,
    constraints: Vec<Constraint>,
    /// Each class's net power.
    classes: [Expression; 4],
    shared: Vec<Vec<Variable>>,
}

impl Builder<'_> {
    fn share(&mut self) -> Variable {
        self.variables.add(variable().min(0).max(1))
    }

    /// Whether two cells are on one sub-band.
    fn together(&self, cell: usize, other: usize) -> Expression {
        if cell == other { 1.into() } else { self.shared[cell.max(other)][cell.min(other)].into() }
    }

    /// The sub-bands [8], as a relation between cells, which has no symmetric copies.
    fn add_partition(&mut self) {
        let cells = self.couplings.cells.len();
        let subbands = self.couplings.subbands;
        let mut leaders = Expression::default();
        for cell in 0..cells {
            let earlier = self.variables.add_vector(variable().binary(), cell);
            for (second, &a) in earlier.iter().enumerate() {
                for (&b, &c) in earlier.iter().zip(&self.shared[second]) {
                    let transitive = [a + b - c, a + c - b, b + c - a];
                    self.constraints.extend(transitive.map(|sum| sum.leq(1)));
                }
            }
            // A cell that shares with no earlier one takes up a sub-band.
            let leads = self.share();
            self.constraints.push((earlier.iter().sum::<Expression>() + leads).geq(1));
            leaders += leads;
            self.shared.push(earlier);
        }
        self.constraints.push(leaders.leq(subbands as f64));
        // The even split has the fewest pairs (Turán's theorem).
        let fewest: usize = (0..cells).map(|cell| cell / subbands).sum();
        self.constraints.push(self.shared.iter().flatten().sum::<Expression>().geq(fewest as f64));
    }

    /// The base stations' powers in a slot [7]. Returns each one's raise as each cell hears it.
    fn add_stations(&mut self, slot: usize, classes: &[usize]) -> Vec<Vec<Variable>> {
        let Couplings { cells, effect, allowed, .. } = self.couplings;
        let raises: Vec<Variable> = cells.iter().map(|_| self.share()).collect();
        self.constraints.push(raises.iter().sum::<Expression>().leq(1));
        let mut heard = vec![Vec::new(); cells.len()];
        for (from, cell) in cells.iter().enumerate() {
            for (to, effect) in effect.iter().enumerate() {
                let together = self.together(from, to);
                let mut raise = raises[from];
                if to != from {
                    raise = self.product(raise, 1.into(), together.clone());
                }
                let power_w = cell.least_w[slot] * together + allowed[slot].spare_w * raise;
                self.add_terms(classes, effect[cell.station()], &power_w);
                heard[from].push(raise);
            }
        }
        heard
    }

    /// A UAV's position [2] and power, and what it hears in slot 1.
    fn add_uav(&mut self, uav: &Uav, slot1: &[Vec<Variable>]) -> Vec<(usize, Variable)> {
        let Couplings { cells, effect, heard, allowed, .. } = self.couplings;
        let hovers = self.variables.add_vector(variable().binary(), uav.columns.len());
        self.constraints.push(hovers.iter().sum::<Expression>().eq(1));
        let raises: Vec<Variable> = hovers.iter().map(|&hovers| self.part_of(hovers)).collect();
        for (other, cell) in cells.iter().enumerate() {
            let own = other == uav.cell;
            // Whether the UAV is at each candidate while the cell is on its sub-band.
            let near = if own {
                hovers.clone()
            } else {
                self.split(self.together(other, uav.cell), &hovers)
            };
            let hears = self.split(slot1[other][uav.cell].into(), &near);
            for (index, column) in uav.columns.clone().enumerate() {
                let mut raise = raises[index];
                if !own {
                    raise = self.product(raise, hovers[index].into(), near[index].into());
                }
                let sent_w = uav.least_w * near[index] + (uav.most_w - uav.least_w) * raise;
                self.add_terms(&[DIRECT, RELAYED], effect[other][column], &sent_w);
                let heard_w = cell.least_w[0] * near[index] + allowed[0].spare_w * hears[index];
                self.classes[BS_UAV] += heard[other][column] * heard_w;
            }
        }
        uav.columns.clone().zip(hovers).collect()
    }

    fn part_of(&mut self, whole: Variable) -> Variable {
        let part = self.share();
        self.constraints.push((part - whole).leq(0));
        part
    }

    /// A total times each of some cases, of which at most one holds.
    fn split(&mut self, total: Expression, cases: &[Variable]) -> Vec<Variable> {
        let parts: Vec<Variable> = cases.iter().map(|&case| self.part_of(case)).collect();
        self.constraints.push(parts.iter().sum::<Expression>().eq(total));
        parts
    }

    /// A raise times a `case` within the case `whole` in which the raise can be above 0.
    fn product(&mut self, raise: Variable, whole: Expression, case: Expression) -> Variable {
        // The product is interference, so only its lower bound can bind.
        let product = self.share();
        self.constraints.push((raise - whole + case).leq(product));
        product
    }

    fn add_terms(&mut self, classes: &[usize], per_watt: Point, power_w: &Expression) {
        for &class in classes {
            self.classes[class].add_mul(per_watt[class], power_w);
        }
    }
}
