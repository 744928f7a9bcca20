//! The tables and the incremental state, against the plain evaluator.

use aerocell_radio::{
    AssociationRule, Key, LosRule, Model, ModelSettings, Preset, Scenario, Sharing,
};

use super::chromosome::Chromosome;
use super::moves::{Mover, Repertoire};
use super::state::State;
use super::*;
use crate::random_models::{extreme_model, pick};
use crate::{SolverName, solve};

/// An extreme network with end-to-end rates, and any of the planning model's other parts.
pub(super) fn extreme_planning_model(case: u64) -> Model {
    let stream = &mut Key::new(case).named("planning").stream();
    let mut network = extreme_model(case).network().clone();
    let is_free = stream.below(4) > 0;
    let ModelSettings { radio, power, channel, uav, planning, .. } = &mut network.settings;
    radio.sharing = Sharing::EndToEnd;
    radio.ignore_slot1_interference = false;
    channel.los = pick(stream, LosRule::ALL);
    uav.beamwidth_deg = pick(stream, &[None, Some(1.0), Some(120.0)]);
    uav.backhaul_beamwidth_deg = pick(stream, &[None, Some(1.0), Some(30.0)]);
    planning.target_mbps = Some(pick(stream, &[1e-6, 0.1, 1e4]));
    if stream.below(3) > 0 {
        (power.total_w, power.cell_w) = (5.0, Some(pick(stream, &[1e-6, 40.0, 40.0, 1e4])));
    }
    if is_free {
        radio.association = AssociationRule::Free;
        uav.count = stream.below(4);
        network.airspace =
            (0..1 + stream.below(5)).map(|it| [20.0 * it as f64, 7.0, 50.0]).collect();
    }
    for (cell, station) in network.base_stations.iter_mut().enumerate() {
        station.azimuth_deg = pick(stream, &[None, Some(0.0), Some(135.0)]);
        let is_idle = network.users.iter().all(|user| user.cell != cell);
        station.off = is_free && is_idle && stream.below(2) == 0;
    }
    Model::new(network).unwrap()
}

pub(super) fn problem_of(model: Model) -> Problem {
    let settings = SolverSettings::for_model(&model.network().settings);
    Problem::new(model, settings, 1).unwrap()
}

fn mover_of<'a>(annealer: &'a Annealer, problem: &Problem, seed: u64) -> Mover<'a> {
    let tables = &annealer.tables;
    let state = annealer.whole_state(Chromosome::of_plan(&tables.source.start, tables), 1);
    let repertoire = Repertoire {
        variables: tables.source.variables,
        max_flying: problem.model.network().uav_count().min(1 + 3 * seed as usize % 7),
        is_late: false,
    };
    Mover::new(state, Key::new(seed).stream(), repertoire)
}

/// Each user's rate as the state has it, and as the plain evaluator does.
fn rates_mbps(state: &State<'_>, model: &Model) -> Vec<[f64; 2]> {
    let tables = state.tables;
    let evaluated = model.evaluate(&state.genes.plan(tables)).unwrap().user_rate_mbps;
    let pair = |(lane, &user): (usize, &usize)| {
        [f64::from(state.rate(lane)) * tables.source.mbps_per_nat(), evaluated[user]]
    };
    tables.source.users.iter().enumerate().map(pair).collect()
}

#[test]
fn kept_and_undone_edits_leave_a_valid_plan_with_the_evaluators_rates() {
    let mut relayed = 0;
    for case in 0..400 {
        let problem = problem_of(extreme_planning_model(case));
        let annealer = annealer(&source(&problem), &Control::default()).unwrap();
        // Otherwise the tables clip the greatest gains, or leave the least out.
        let is_exact = problem.model.noise_w() > 1e-20 && annealer.tables.blocks() <= 16;
        let mut mover = mover_of(&annealer, &problem, case);
        for edit in 0..150 {
            let before = (mover.state.genes.clone(), mover.state.rates(), mover.state.merit());
            mover.propose();
            // Every third edit is undone, and the others are kept whatever they lose.
            if edit % 3 == 0 {
                mover.state.try_edit();
                assert_eq!(
                    (mover.state.genes.clone(), mover.state.rates(), mover.state.merit()),
                    before
                );
                continue;
            }
            assert!(mover.state.keep_if_within(f64::INFINITY));
            let unit_mbps = annealer.tables.source.mbps_per_nat();
            for [found, expected] in rates_mbps(&mover.state, &problem.model) {
                let error = (found - expected).abs();
                assert!(
                    !is_exact || error <= 1e-2 * expected + 1e-20 * unit_mbps,
                    "case {case}: {found}, {expected}"
                );
            }
            relayed += usize::from(is_exact) * mover.state.flying;
        }
    }
    assert!(relayed > 5000, "{relayed}");
}

pub(super) fn town(sites: usize) -> Problem {
    let mut scenario = Scenario::of_preset(Preset::Urban);
    (scenario.cells, scenario.sectors, scenario.radius_m) = (sites, 3, 250.0);
    (scenario.uavs, scenario.direct_users, scenario.sites_off) = (0, 12, 3);
    scenario.airspace_spacing_m = Some(500.0);
    let mut settings = ModelSettings::of_preset(Preset::Urban);
    settings.uav.count = sites / 20;
    problem_of(Model::new(scenario.generate_with(&settings, 1).unwrap()).unwrap())
}

#[test]
fn a_series_of_edits_is_undone_as_a_whole() {
    for case in 0..100 {
        let problem = problem_of(extreme_planning_model(case));
        let annealer = annealer(&source(&problem), &Control::default()).unwrap();
        let mut mover = mover_of(&annealer, &problem, case);
        // What each lane receives from UAVs shows whether their index is put back too.
        let snapshot = |state: &State<'_>| {
            let mut overhead = Vec::new();
            for lane in 0..state.tables.lanes() {
                state.for_each_uav_over(lane, |uav, received| {
                    overhead.push((lane, uav, received.to_bits()))
                });
            }
            overhead.sort_unstable();
            (
                state.genes.clone(),
                state.rates(),
                state.merit(),
                state.backhaul_nats.clone(),
                overhead,
            )
        };
        for is_kept in [true, false].repeat(10) {
            let before = snapshot(&mover.state);
            mover.state.start_series();
            for edit in 0..8 {
                mover.propose();
                mover.state.keep_if_within(if edit % 3 == 0 { 0.0 } else { f64::INFINITY });
            }
            mover.state.end_series(if is_kept { f64::INFINITY } else { f64::NEG_INFINITY });
            assert!(is_kept || snapshot(&mover.state) == before, "case {case}");
        }
    }
}

#[test]
fn an_edit_and_a_user_cost_no_more_in_a_larger_network() {
    let [small, large] = [127, 508].map(|sites| {
        let problem = town(sites);
        let annealer = annealer(&source(&problem), &Control::default()).unwrap();
        let mut mover = mover_of(&annealer, &problem, 1);
        let before = mover.state.work;
        for _ in 0..20_000 {
            mover.propose();
            mover.state.keep_if_within(0.1);
        }
        let rows = annealer.tables.stations.iter().map(|station| station.row.blocks.len());
        [(mover.state.work - before) as f64, rows.sum::<usize>() as f64 / sites as f64]
    });
    assert!(large[0] < 1.2 * small[0] && large[1] < 1.05 * small[1], "{small:?}, {large:?}");
}

#[test]
fn lumping_far_stations_changes_the_objective_little() {
    let mut problem = town(217);
    (problem.settings.planner.effort, problem.settings.islands.split) = (0.02, Split::Whole);
    let solution = solve(&SolverName::Planner, &problem, &Control::default()).unwrap();
    let history = solution.history.unwrap();
    let searched = f64::from(history.islands[0].at(history.generations).unwrap());
    let ratio = searched / solution.evaluation.metrics.geomean_user_mbps;
    assert!((0.98..1.02).contains(&ratio), "{ratio}");
}

#[test]
fn vector_instructions_change_no_bit() {
    for case in 0..20 {
        let problem = problem_of(extreme_planning_model(case));
        let [vector, scalar] =
            [fearless_simd::Level::new(), fearless_simd::Level::fallback()].map(|level| {
                let mut annealer =
                    Arc::into_inner(annealer(&source(&problem), &Control::default()).unwrap())
                        .unwrap();
                annealer.tables.level = level;
                let mut mover = mover_of(&annealer, &problem, case);
                for _ in 0..500 {
                    mover.propose();
                    mover.state.keep_if_within(0.3);
                }
                (mover.state.rates(), mover.state.merit(), mover.state.genes)
            });
        assert_eq!(vector, scalar, "case {case}");
    }
}

#[test]
fn no_valid_network_gives_a_plan_below_the_one_as_built() {
    for case in 0..120 {
        let mut problem = problem_of(extreme_planning_model(case));
        let objective = OBJECTIVES[case as usize % OBJECTIVES.len()];
        problem.settings.goal.objective = objective;
        problem.settings.planner.effort = 0.01;
        let found = solve(&SolverName::Planner, &problem, &Control::default()).unwrap();
        let as_built = problem.model.evaluate(&problem.model.as_built()).unwrap();
        let [found, as_built] = [found.evaluation, as_built].map(|it| objective.value(&it.metrics));
        assert!(found.is_finite() && found >= as_built, "case {case}: {found}, {as_built}");
    }
}
