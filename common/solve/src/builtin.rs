//! The solvers that come with aerocell.

use aerocell_input::choice;
use aerocell_radio::ModelSettings;

use crate::error::Result;
use crate::ga::Variant;
use crate::{Control, Found, Problem, Solver, SolverSpec, ga, joint, optimum, planner};

choice! {
    /// The solvers that come with aerocell. The [crate's page](crate) defines R, D and the LP.
    pub enum SolverName {
        /// The paper's proposal: a GA on R at the reference powers, then the LP.
        GaH = "ga-h",
        /// A GA on D, with the LP solved for every chromosome.
        GaStar = "ga-star",
        /// The paper's baseline: a GA on sub-bands alone, with UAVs at random candidates.
        GaRand = "ga-rand",
        /// The best D, by trying every combination.
        BruteForce = "brute-force",
        /// The best D, as one mixed-integer linear program.
        Milp = "milp",
        /// The best D, by branch and bound.
        Exact = "exact",
        /// R itself, over sub-bands, positions and powers together.
        Joint = "joint",
        /// The users' end-to-end rates, over sub-bands, powers, UAVs and the association together.
        Planner = "planner",
    }
}

impl SolverName {
    /// The solver for one network, where none is named.
    #[doc(hidden)]
    pub fn default_for(model: &ModelSettings) -> Self {
        if model.radio.is_end_to_end() { Self::Planner } else { Self::Joint }
    }

    /// The solver's description, which stands beside its code.
    #[doc(hidden)]
    pub fn spec(self) -> SolverSpec {
        match self {
            Self::GaH => ga::spec(Variant::H),
            Self::GaStar => ga::spec(Variant::Star),
            Self::GaRand => ga::spec(Variant::Rand),
            Self::BruteForce => optimum::brute_force::spec(),
            Self::Milp => optimum::milp::spec(),
            Self::Exact => optimum::exact::spec(),
            Self::Joint => joint::spec(),
            Self::Planner => planner::spec(),
        }
    }
}

impl Solver for SolverName {
    fn search(&self, problem: &Problem, control: &Control) -> Result<Found> {
        self.spec().search(problem, control)
    }
}
