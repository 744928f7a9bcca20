//! No solver passes the upper bounds on R and S+.

use aerocell_radio::{Key, LinkClass, Model, ModelSettings, Network, Scenario, Stream};
use aerocell_solve::{Control, Objective, Problem, SolverName, SolverSettings, solve};

use crate::paper_solvers;

/// With the most freedom that the bounds allow for, in half of the draws.
fn draw(stream: &mut Stream, most_cells: usize) -> (Scenario, ModelSettings) {
    let mut scenario = Scenario::default();
    scenario.cells = 1 + stream.below(most_cells);
    scenario.uavs = 1 + stream.below(most_cells + 1);
    scenario.candidates = 2;
    scenario.direct_users = 1 + stream.below(5);
    scenario.users_per_uav = 1 + stream.below(5);
    scenario.radius_m = 10.0 + 200.0 * stream.unit() * stream.unit();
    let mut settings = ModelSettings::default();
    settings.radio.subbands = 1 + stream.below(4);
    settings.radio.noise_dbm = Some(-110.0 + 50.0 * stream.unit());
    settings.radio.slot1_share = 0.2 + 0.6 * stream.unit();
    settings.radio.ignore_slot1_interference = stream.below(5) == 0;
    if stream.below(2) == 0 {
        settings.power.floor = 0.0;
        settings.power.alpha = 1.0;
        settings.power.uav_max_w = settings.power.total_w;
    }
    (scenario, settings)
}

/// Puts each user at the foot of its mast, and gives each UAV a candidate just above it.
fn with_strongest_links(mut network: Network) -> Network {
    for user in &mut network.users {
        user.position[..2].copy_from_slice(&network.base_stations[user.cell].position[..2]);
    }
    for (index, uav) in network.uavs.iter_mut().enumerate() {
        let [x, y, _] = network.base_stations[uav.cell].position;
        uav.candidates[0] = [x, y, 100.01 + 0.01 * index as f64];
    }
    network
}

/// Solves a random network and its strongest form. Returns the greatest shares of the bounds that
/// the backhaul's rate and S+ have reached.
fn check(seed: u64, most_cells: usize, solvers: &[(SolverName, Objective)]) -> [f64; 2] {
    let (scenario, settings) = draw(&mut Key::new(seed).stream(), most_cells);
    let bounds = scenario.rate_bounds(&settings).unwrap();
    let network = scenario.generate_with(&settings, seed).unwrap();
    let mut greatest = [0.0; 2];
    for network in [with_strongest_links(network.clone()), network] {
        let model = Model::new(network).unwrap();
        let mut problem = Problem::new(model, SolverSettings::default(), seed).unwrap();
        problem.settings.joint.effort = 0.1;
        problem.settings.ga.generations = 20;
        for &(solver, objective) in solvers {
            problem.settings.goal.objective = objective;
            let metrics = solve(&solver, &problem, &Control::default()).unwrap().evaluation.metrics;
            let backhaul_mbps = metrics.class_rate_mbps[LinkClass::BsUav].unwrap();
            assert!(metrics.fair_rate_mbps <= backhaul_mbps);
            let shares = [
                backhaul_mbps / bounds.fair_rate_mbps,
                metrics.sum_rate_mbps / bounds.sum_rate_mbps,
            ];
            assert!(shares.iter().all(|&share| share <= 1.0), "{solver}, seed {seed}: {shares:?}");
            greatest = [0, 1].map(|index| shares[index].max(greatest[index]));
        }
    }
    greatest
}

#[test]
fn no_solver_passes_the_bounds_on_tiny_networks() {
    let solvers: Vec<_> = paper_solvers().map(|solver| (solver, Objective::FairRate)).collect();
    for seed in 0..20 {
        check(seed, 3, &solvers);
    }
}

#[test]
fn the_searches_come_near_the_bounds_and_never_pass_them() {
    let solvers = [
        (SolverName::Joint, Objective::SumRate),
        (SolverName::Joint, Objective::FairRate),
        (SolverName::GaH, Objective::FairRate),
        (SolverName::GaStar, Objective::FairRate),
        (SolverName::GaRand, Objective::FairRate),
    ];
    let shares: Vec<_> = (100..130).map(|seed| check(seed, 12, &solvers)).collect();
    // A bound that nothing comes near would pass the checks above for the wrong reason.
    for index in [0, 1] {
        let greatest = shares.iter().map(|shares| shares[index]).fold(0.0, f64::max);
        assert!(greatest > 0.9, "{greatest}");
    }
}
