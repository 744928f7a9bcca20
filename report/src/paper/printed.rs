//! The numbers in the text of Jiang et al. (2025), section 5, as printed.

use aerocell_solve::SolverName::{self, BruteForce, GaH, GaRand, GaStar};
use aerocell_study::Metric::{self, FairRate, NetPower, SumRate};

use super::findings::Experiment;

/// A solver, a metric, and the x and the printed mean at the first and the last point of a sweep.
pub(super) type EndValues = (SolverName, Metric, [(usize, &'static str); 2]);

/// Section 5.2.
const CELLS: [EndValues; 7] = [
    (GaH, SumRate, [(3, "101.94"), (12, "227.28")]),
    (GaStar, SumRate, [(3, "97"), (12, "228.8")]),
    (GaRand, SumRate, [(3, "76"), (12, "210")]),
    (GaH, FairRate, [(3, "1.2"), (12, "10.88")]),
    (GaStar, FairRate, [(3, "1.53"), (12, "10.86")]),
    (GaRand, FairRate, [(3, "0.194"), (12, "4.94")]),
    (GaH, NetPower, [(3, "-0.15"), (12, "-0.08")]),
];

/// Section 5.3.
const RADIUS: [EndValues; 2] =
    [(GaH, SumRate, [(20, "264"), (60, "187")]), (GaH, FairRate, [(20, "2.64"), (60, "12.57")])];

/// The combinations in each scenario. This and all that follow are from section 5.1.
pub(super) const COMBINATIONS: [&str; 3] = ["3.3e3", "7.5e5", "3.8e8"];

/// The percentage of the optimum that GA* reaches in every scenario, and GA-H in the first.
pub(super) const NEAR_OPTIMUM: &str = "99.99";

/// The percentage points by which GA-H's gap widens in scenario 2, and then in scenario 3.
pub(super) const WIDENING: [&str; 2] = ["0.75", "4.4"];

/// The seconds of one run, by the index of the scenario.
pub(super) const SECONDS: [(SolverName, usize, &str); 8] = [
    (BruteForce, 0, "4.5"),
    (BruteForce, 1, "1.33e3"),
    (BruteForce, 2, "1.17e6"),
    (GaStar, 0, "18.68"),
    (GaStar, 2, "91.9"),
    (GaH, 0, "3.90"),
    (GaH, 1, "8.53"),
    (GaH, 2, "29.02"),
];

pub(super) fn ends(experiment: Experiment) -> &'static [EndValues] {
    match experiment {
        Experiment::Cells => &CELLS,
        Experiment::Radius | Experiment::RadiusTenCells => &RADIUS,
        Experiment::Optimality | Experiment::Users => &[],
    }
}
