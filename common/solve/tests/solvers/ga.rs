//! The three genetic algorithms.

use aerocell_radio::{Model, Scenario};
use aerocell_solve::{
    Control, Problem, Solution, SolveError, Solver, SolverName, SolverSettings, solve,
};

use crate::golden::{NAMES, load};

pub(crate) const SOLVERS: [SolverName; 3] =
    [SolverName::GaH, SolverName::GaStar, SolverName::GaRand];

fn solution(solver: SolverName, problem: &Problem) -> Solution {
    solve(&solver, problem, &Control::default()).unwrap()
}

fn generated(cells: usize, uavs: usize) -> Problem {
    let mut scenario = Scenario::default();
    scenario.cells = cells;
    scenario.uavs = uavs;
    let model = Model::new(scenario.generate(1).unwrap()).unwrap();
    Problem::new(model, SolverSettings::default(), 1).unwrap()
}

#[test]
fn ga_h_reaches_the_golden_mean_rates_before_the_lp() {
    const SEEDS: u64 = 30;
    let mut compared = 0;
    for name in NAMES {
        let (mut problem, expected) = load(name);
        let Some(expected_mbps) = expected["ga_h_mean_stage1_rate_mbps"].as_f64() else { continue };
        let mut mean_mbps = 0.0;
        for seed in 0..SEEDS {
            problem.seed = seed;
            let metrics = solution(SolverName::GaH, &problem).evaluation.metrics;
            mean_mbps += metrics.reference_fair_rate_mbps / SEEDS as f64;
        }
        let close = (mean_mbps / expected_mbps - 1.0).abs() < 0.03;
        assert!(close, "{name}: {mean_mbps} against {expected_mbps}");
        compared += 1;
    }
    assert_eq!(compared, 5);
}

#[test]
fn ga_star_finds_the_golden_optimum_of_small_networks() {
    for name in ["scenario-1", "scenario-2"] {
        let (problem, expected) = load(name);
        let optimum = expected["optimal_net_power"].as_f64().unwrap();
        let found = solution(SolverName::GaStar, &problem).evaluation.metrics.net_power;
        assert!((found / optimum - 1.0).abs() < 1e-6, "{name}: {found} against {optimum}");
    }
}

#[test]
fn each_curve_ends_at_what_the_evaluator_gives_the_plan() {
    for (name, solver) in NAMES.into_iter().flat_map(|name| SOLVERS.map(|solver| (name, solver))) {
        let Solution { evaluation, history, .. } = solution(solver, &load(name).0);
        let of_users = aerocell_radio::LinkClass::ALL[1..].iter();
        let expected = match solver {
            SolverName::GaH => evaluation.metrics.reference_fair_rate_mbps,
            SolverName::GaStar => evaluation.metrics.net_power,
            _ => {
                of_users.flat_map(|&class| &evaluation.sinr[class]).fold(f64::MAX, |a, &b| a.min(b))
            }
        };
        let found = f64::from(history.unwrap().islands[0].at(200).unwrap());
        assert!((found / expected - 1.0).abs() < 1e-5, "{solver} on {name}: {found}, {expected}");
    }
}

/// Stored studies are extended on the promise that these never change, on any processor.
#[test]
fn results_keep_their_bits() {
    let found = SOLVERS.map(|solver| {
        let found = solver.search(&load("twelve-cells").0, &Control::default()).unwrap();
        let &(generation, best) = found.history.unwrap().islands[0].best.last().unwrap();
        let subbands = found.placement.subbands;
        let locations = found.placement.locations;
        format!("{subbands:?} {locations:?} {best:e} at {generation} of {}", found.evaluations)
    });
    assert_eq!(
        found,
        [
            "[1, 0, 2, 0, 5, 4, 3, 5, 4, 3, 1, 4] [4, 17, 11, 5, 19, 3, 2, 4, 4, 17] 1.131287e0 at 118 of 18018",
            "[1, 0, 3, 4, 2, 5, 4, 2, 5, 1, 0, 0] [4, 17, 11, 15, 19, 3, 2, 4, 4, 17] 1.1370683e-2 at 60 of 17644",
            "[2, 2, 0, 4, 1, 1, 2, 5, 2, 4, 0, 4] [14, 15, 16, 16, 13, 7, 1, 14, 11, 15] 1.3628024e-2 at 0 of 18615"
        ]
    );
}

#[test]
fn more_generations_take_no_more_allocations() {
    for mut problem in [generated(12, 10), generated(40, 80)] {
        for solver in SOLVERS {
            let [none, many] = [0, 100].map(|generations| {
                problem.settings.ga.generations = generations;
                let search = || drop(solver.search(&problem, &Control::default()).unwrap());
                search();
                allocation_counter::measure(search).count_total
            });
            assert!(none > 0 && many == none, "{solver}: {many} against {none}");
        }
    }
}

#[test]
fn threads_change_nothing_on_a_network_whose_generations_they_share() {
    let mut problem = generated(40, 80);
    // More than one batch on one thread, and less on two.
    problem.settings.ga.population = 150;
    problem.settings.ga.generations = 5;
    for (solver, islands) in SOLVERS.into_iter().flat_map(|solver| [(solver, 1), (solver, 2)]) {
        problem.settings.islands.count = islands;
        let expected = solution(solver, &problem);
        for threads in [2, 7] {
            let found = solve(&solver, &problem, &Control::default().with_threads(threads));
            assert!(found.unwrap() == expected, "{solver} on {threads} threads");
        }
    }
}

#[test]
fn the_ends_of_every_setting_give_a_valid_plan() {
    for mut problem in [generated(1, 0), generated(16, 0), generated(5, 11)] {
        for ends in 0..16 {
            let ga = &mut problem.settings.ga;
            let end = |bit: usize| ends >> bit & 1;
            ga.population = [2, 301][end(0)];
            ga.generations = [0, 13][end(1)];
            ga.elite = end(2) as f64;
            ga.mutation = end(3) as f64;
            let least = ga.population;
            let most = ga.population * (1 + ga.generations);
            for solver in SOLVERS {
                assert!(
                    (least..=most).contains(&(solution(solver, &problem).evaluations as usize))
                );
            }
        }
    }
}

#[test]
fn populations_that_no_checkpoint_holds_are_refused() {
    let mut problem = generated(6, 10);
    problem.settings.ga.population = 100_000;
    problem.settings.islands.count = 1024;
    let refusal = solve(&SolverName::GaH, &problem, &Control::default()).unwrap_err();
    assert!(matches!(refusal, SolveError::Refused(_)));
    assert!(refusal.to_string().contains("lower ga.population or islands.count"));
}
