//! The search by regions, against the plain evaluator and the search of the whole network.

use super::*;
use crate::planner::OBJECTIVES;
use crate::planner::tests::{extreme_planning_model, problem_of, town};
use crate::{IslandState, Solution, SolverName, Split, solve};

fn by_regions(mut problem: Problem, regions: usize, effort: f64) -> Problem {
    (problem.settings.islands.split, problem.settings.islands.count) = (Split::Regions, regions);
    problem.settings.planner.effort = effort;
    problem
}

fn solved(problem: &Problem) -> Solution {
    solve(&SolverName::Planner, problem, &Control::default().with_threads(2)).unwrap()
}

#[test]
fn the_parts_make_a_valid_plan_with_the_evaluators_metrics_on_any_network() {
    for case in 0..160 {
        let model = extreme_planning_model(case);
        let regions = model.network().base_stations.len().min(2 + case as usize % 3);
        let mut problem = by_regions(problem_of(model), regions, 0.01);
        let objective = OBJECTIVES[case as usize % OBJECTIVES.len()];
        problem.settings.goal.objective = objective;
        let found = solve(&SolverName::Planner, &problem, &Control::default()).unwrap();
        assert_eq!(problem.model.evaluate(&found.plan).unwrap(), found.evaluation, "case {case}");
        let as_built = problem.model.evaluate(&problem.model.as_built()).unwrap();
        assert!(objective.value(&found.evaluation.metrics) >= objective.value(&as_built.metrics));
    }
}

#[test]
fn regions_come_near_the_search_of_the_whole_network() {
    let mut whole = town(91);
    whole.settings.planner.effort = 0.1;
    let [regions, whole] = [by_regions(whole.clone(), 5, 0.1), whole].map(|it| solved(&it));
    let [found, expected] = [&regions, &whole].map(|it| it.evaluation.metrics.geomean_user_mbps);
    assert!(found > 0.99 * expected, "{found}, {expected}");
    // Each island measures only its own users, from tables that lump the far stations.
    let history = regions.history.unwrap().regions.unwrap();
    assert_eq!((history.whole.len(), history.islands.len()), (GENERATIONS + 1, 5));
    assert!((f64::from(history.whole[GENERATIONS].1) / found - 1.0).abs() < 0.02);
}

#[test]
fn the_first_phase_depends_on_nothing_about_the_uavs() {
    let with_uavs = by_regions(town(40), 3, 0.03);
    let mut network = with_uavs.model.network().clone();
    network.settings.uav.count = 0;
    let without = by_regions(problem_of(aerocell_radio::Model::new(network).unwrap()), 3, 0.03);
    let [with_uavs, without] = [with_uavs, without].map(|it| solved(&it));
    assert!(
        with_uavs.evaluation.metrics.geomean_user_mbps
            >= without.evaluation.metrics.geomean_user_mbps
    );
    let [with_uavs, without] =
        [with_uavs, without].map(|it| it.history.unwrap().regions.unwrap().whole);
    assert_eq!(with_uavs[..=GROUND_GENERATIONS], without);
}

#[test]
fn an_islands_view_and_messages_do_not_grow_with_the_network() {
    let [small, large] = [(400, 16), (1600, 64)].map(|(sites, regions)| {
        let problem = by_regions(town(sites), regions, 0.01);
        let planner =
            RegionPlanner::new(&problem, &crate::planner::source(&problem), regions, true);
        let blocks = planner.layout.views.iter().map(|view| view.blocks.len()).max().unwrap();
        let migration = migration(regions, true);
        let archipelago = Archipelago::of_regions(planner, migration.clone());
        let first = |island| archipelago.epoch(0, island, &[], &[], &Control::default()).unwrap();
        let states: Vec<IslandState> = (0..regions).map(first).collect();
        let inbox_bytes = |island| migration.immigrants(1, island, &states).concat().len();
        [blocks, (0..regions).map(inbox_bytes).max().unwrap()].map(|it| it as f64)
    });
    assert!(large[0] < 1.3 * small[0] && large[1] < 1.3 * small[1], "{small:?}, {large:?}");
}

#[test]
fn uavs_go_to_the_highest_bids_and_never_pass_the_pool() {
    let problem = town(100);
    let source = crate::planner::source(&problem);
    assert_eq!(source.pooled_uavs(), 5);
    let bulletin = |points: &[u32], bids: &[f32], offers: &[(f32, u32)]| {
        let mut record = source.records_of(&source.start).swap_remove(20);
        let relay = |&location| crate::planner::records::Relay {
            uav: None,
            location,
            power_w: 1.0,
            users: Vec::new(),
        };
        record.relays = points.iter().map(relay).collect();
        let mut bulletin = Bulletin::of(&[record]);
        (bulletin.bids, bulletin.offers) = (bids.to_vec(), offers.to_vec());
        bulletin
    };
    let bulletins = [
        bulletin(&[7, 8, 9], &[3.0], &[(1.0, 7), (4.0, 8), (9.0, 9)]),
        bulletin(&[], &[8.0, 6.0, 5.0], &[]),
    ];
    let [first, second] = [0, 1].map(|island| Allotment::new(&source, &bulletins, island, 5));
    assert_eq!((first.launches, second.launches), (0, 2));
    // The bid of 5 beats the offer of 1, and that of 3 does not beat that of 4.
    assert_eq!(Vec::from_iter(first.landings), [7]);
}
