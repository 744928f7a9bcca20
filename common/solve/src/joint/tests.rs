//! The incremental evaluator and power control against the plain evaluator.

use aerocell_radio::{InputError, Key, Model, Plan, Stream};
use fearless_simd::Level;

use super::anneal::Annealer;
use super::chromosome::Chromosome;
use super::layout::Layout;
use super::moves::{Moves, Variables};
use super::power_control::tune_powers;
use super::score::Score;
use super::shortlist::shortlists;
use super::state::State;
use super::tables::Tables;
use super::{Joint, OBJECTIVES, limits};
use crate::random_models::extreme_model;
use crate::{
    Archipelago, Control, Objective, PowerStage, Problem, SolverName, SolverSettings, solve,
};

fn tables(model: &Model, level: Level) -> Tables {
    let layout = Layout::new(model);
    let shortlists = shortlists(model, &layout, usize::MAX, &Control::default()).unwrap();
    let mut tables = Tables::new(model, layout, &shortlists, &Control::default()).unwrap();
    tables.level = level;
    tables
}

fn objective_mbps(model: &Model, plan: &Plan, objective: Objective) -> Result<f64, InputError> {
    Ok(objective.value(&model.evaluate(plan)?.metrics))
}

fn objective(case: u64) -> Objective {
    OBJECTIVES[case as usize % OBJECTIVES.len()]
}

fn random_state<'a>(model: &Model, tables: &'a Tables, case: u64) -> (State<'a>, Stream) {
    let layout = &tables.layout;
    let mut stream = Key::new(case).stream();
    let subbands: Vec<_> = layout.cells.iter().map(|_| stream.below(layout.subbands)).collect();
    let chromosome = Chromosome::new(layout, &subbands, &model.power_limits().reference);
    (State::new(tables, Score::new(layout, objective(case), 4), &chromosome), stream)
}

/// The plain evaluator checks the plan too.
fn plain_mbps(model: &Model, state: &State<'_>) -> f64 {
    objective_mbps(model, &state.chromosome().plan(state.tables), state.score.objective).unwrap()
}

/// Rates under this many nats are lost in the range of `f32`.
const RESOLUTION: f64 = 1e-20;

/// Whether some signal is 300 dB above the noise, where the tables end.
fn is_clipped(tables: &Tables) -> bool {
    tables
        .rows
        .iter()
        .flat_map(|row| row.signals.iter().chain([&row.backhaul]))
        .any(|&it| it >= 1e30)
}

#[test]
fn edits_kept_and_undone_agree_with_the_plain_evaluator() {
    let mut compared = 0;
    for case in 0..400 {
        let model = extreme_model(case);
        let tables = tables(&model, Level::new());
        if is_clipped(&tables) {
            continue;
        }
        let moves = Moves::new(&tables, Variables::All);
        let (mut state, mut stream) = random_state(&model, &tables, case);
        let edits = if moves.sweep() > 0 { 300 } else { 0 };
        for edit in 0..edits {
            moves.propose(&mut state, &mut stream);
            if state.is_edited() {
                let threshold = [0.0, state.soft(), f64::INFINITY][stream.below(3)];
                state.accept_if_above(threshold);
            }
            if edit % 15 != 0 {
                continue;
            }
            let plan = state.chromosome().plan(&tables);
            let evaluation = model.evaluate(&plan).unwrap();
            if evaluation.metrics.min_user_mbps < RESOLUTION * tables.layout.mbps_per_nat {
                continue;
            }
            let found = state.exact() * tables.layout.mbps_per_nat;
            let expected = plain_mbps(&model, &state);
            let tolerance = 1e-3 * expected + RESOLUTION * tables.layout.mbps_per_nat;
            assert!((found - expected).abs() <= tolerance, "case {case}: {found:e}, {expected:e}");
            compared += 1;
        }
    }
    assert!(compared > 4000, "only {compared} plans were compared");
}

#[test]
fn power_control_never_lowers_the_objective() {
    let mut raised = 0;
    for case in 0..400 {
        let model = extreme_model(case);
        let tables = tables(&model, Level::new());
        let (mut state, _) = random_state(&model, &tables, case);
        let before = plain_mbps(&model, &state);
        let classes = state.score.classes;
        tune_powers(&mut state, classes, 30, &Control::default()).unwrap();
        let after = plain_mbps(&model, &state);
        let floor = before * (1.0 - 1e-4) - RESOLUTION * tables.layout.mbps_per_nat;
        assert!(after >= floor, "case {case}: from {before:e} to {after:e}");
        raised += usize::from(after > 1.01 * before);
    }
    assert!(raised > 200, "only {raised} plans were improved");
}

fn quick_problem(case: u64) -> Problem {
    let mut settings = SolverSettings::default();
    settings.ga.population = 8;
    settings.ga.generations = 5;
    settings.goal.objective = objective(case);
    settings.joint.effort = 0.01;
    Problem::new(extreme_model(case), settings, case).unwrap()
}

#[test]
fn extreme_networks_get_a_valid_plan_no_worse_than_that_of_ga_h() {
    for mut problem in (0..160).map(quick_problem) {
        let case = problem.seed;
        let objective = problem.settings.goal.objective;
        let solution = solve(&SolverName::Joint, &problem, &Control::default()).unwrap();
        let metrics = serde_json::to_string(&solution.evaluation).unwrap();
        assert!(!metrics.contains("null"), "case {case} has a number that is not finite");

        problem.settings.goal.objective = Objective::FairRate;
        let baseline = solve(&SolverName::GaH, &problem, &Control::default()).unwrap();
        let [ours, theirs] = [solution, baseline]
            .map(|it| objective_mbps(&problem.model, &it.plan, objective).unwrap());
        assert!(ours >= theirs, "case {case}: {ours:e} against {theirs:e}");
    }
}

#[test]
fn the_rate_stage_is_never_below_the_other_stages() {
    for problem in (1000..1040).map(quick_problem) {
        let model = &problem.model;
        let control = Control::default();
        let tables = tables(model, Level::new());
        let mut plan = random_state(model, &tables, problem.seed).0.chromosome().plan(&tables);
        let [rate, lp, reference] =
            [PowerStage::Rate, PowerStage::Lp, PowerStage::Reference].map(|stage| {
                plan.power_w = problem.powers(stage, &plan.placement, &control).unwrap();
                objective_mbps(model, &plan, problem.settings.goal.objective).unwrap()
            });
        assert!(rate >= lp.max(reference), "case {}", problem.seed);
    }
}

#[test]
fn the_search_does_not_depend_on_the_instructions() {
    for problem in (2000..2024).map(quick_problem) {
        let [plain, vector] = [Level::fallback(), Level::new()].map(|level| {
            let tables = tables(&problem.model, level);
            let settings = &problem.settings;
            let annealer = Annealer::new(tables, settings.goal.objective, Variables::All);
            let migration = super::spec()
                .migration(&problem.model.network().size(), settings, problem.seed)
                .unwrap();
            let islands = Archipelago::new(Joint::new(&problem, annealer), migration);
            let found = islands.run_to_end(&Control::default()).unwrap();
            crate::finish(found, &problem, &Control::default()).unwrap()
        });
        assert_eq!(plain, vector, "case {}", problem.seed);
    }
}

#[test]
fn shortlists_shrink_only_when_the_tables_would_not_fit() {
    let length = |cells| {
        let mut scenario = aerocell_radio::Scenario::default();
        scenario.cells = cells;
        scenario.uavs = 2 * cells;
        let model = Model::new(scenario.generate(1).unwrap()).unwrap();
        limits::shortlist_length(model.network(), &Layout::new(&model))
    };
    assert_eq!(length(200), 20);
    assert!((2..20).contains(&length(1000)));
}
