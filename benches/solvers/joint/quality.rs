//! The plans of `joint` on networks of the paper's sizes. All but the times repeat exactly.

use aerocell_radio::{Metrics, Model, ModelSettings, Scenario};
use aerocell_solve::{Control, Objective, Problem, SolverName, SolverSettings, solve};

use super::{least, with_margin};
use crate::measure::{cores, cpu_seconds, golden, median};

fn metrics(solver: SolverName, problem: &Problem, control: &Control) -> Metrics {
    solve(&solver, problem, control).unwrap().evaluation.metrics
}

pub(super) fn on_golden() {
    println!("| network | best known R, Mbps | mean % of it, 20 seeds | least % | CPU s |");
    println!("| --- | --- | --- | --- | --- |");
    let mut all = Vec::new();
    for network in ["scenario-1", "scenario-2", "scenario-3", "nine-cells", "twelve-cells"] {
        let (model, expected) = golden(network);
        let best_mbps = expected["best_known_fair_rate_mbps"].as_f64().unwrap();
        let run = |seed| {
            let problem = Problem::new(model.clone(), SolverSettings::default(), seed).unwrap();
            let (found, seconds) =
                cpu_seconds(|| metrics(SolverName::Joint, &problem, &Control::default()));
            (100.0 * found.fair_rate_mbps / best_mbps, seconds)
        };
        let (percents, seconds): (Vec<_>, _) = (0..20).map(run).unzip();
        let mean = with_margin(&percents, 2);
        let least = least(&percents);
        let seconds = median(seconds);
        println!("| {network} | {best_mbps:.4} | {mean} | {least:.2} | {seconds:.3} |");
        all.extend(percents);
    }
    println!("| all | | {} | {:.2} | |", with_margin(&all, 2), least(&all));
    println!("\nTarget: 97% on each, 99.5% on average, and 0.25 s on twelve-cells.");
}

/// Cells, UAVs, sub-bands, radius in metres and users per UAV.
type Shape = (usize, usize, usize, f64, usize);

fn generated((cells, uavs, subbands, radius_m, users_per_uav): Shape, seed: u64) -> Problem {
    let mut scenario = Scenario::default();
    let mut settings = ModelSettings::default();
    scenario.cells = cells;
    scenario.uavs = uavs;
    settings.radio.subbands = subbands;
    scenario.radius_m = radius_m;
    scenario.users_per_uav = users_per_uav;
    let model = Model::new(scenario.generate_with(&settings, seed).unwrap()).unwrap();
    Problem::new(model, SolverSettings::default(), seed).unwrap()
}

/// The sweeps of the paper's figures 6, 8 and 9, and then two UAVs in every cell.
pub(super) fn against_more_effort() {
    let shapes = ([3, 6, 9, 12, 20].map(|cells| (cells, 10, 6, 30.0, 5)).into_iter())
        .chain([20.0, 40.0, 60.0].map(|radius_m| (6, 8, 4, radius_m, 5)))
        .chain([1, 7, 15].map(|users| (10, 10, 4, 30.0, users)))
        .chain([12, 20].map(|cells| (cells, 2 * cells, 6, 30.0, 5)));
    println!(
        "| cells | UAVs | sub-bands | radius, m | users per UAV | mean % of R at effort 20 | least % |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    let control = Control::default().with_threads(cores());
    let mut all = Vec::new();
    for shape @ (cells, uavs, subbands, radius_m, users) in shapes {
        let mut percents = Vec::new();
        for mut problem in (0..3).map(|network| generated(shape, network)) {
            let mut rate = |effort, seed| {
                problem.settings.joint.effort = effort;
                problem.seed = seed;
                metrics(SolverName::Joint, &problem, &control).fair_rate_mbps
            };
            let thorough_mbps = rate(20.0, 0);
            percents.extend((1..=4).map(|seed| 100.0 * rate(1.0, seed) / thorough_mbps));
        }
        let mean = with_margin(&percents, 2);
        let least = least(&percents);
        println!("| {cells} | {uavs} | {subbands} | {radius_m} | {users} | {mean} | {least:.2} |");
        all.extend(percents);
    }
    println!("| all | | | | | {} | {:.2} |", with_margin(&all, 2), least(&all));
    println!("\nThree networks a row, four seeds each. Target: 97% on each, 99.5% on average.");
}

pub(super) fn gain_over_ga_h() {
    println!(
        "| cells | R over ga-h's | least | worst user, ga-h, Mbps | joint | networks where it falls \
         | joint for min-user |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    let control = Control::default().with_threads(cores());
    let run = |cells, seed| {
        let mut problem = generated((cells, 10, 6, 30.0, 5), seed);
        let [paper, ours] =
            [SolverName::GaH, SolverName::Joint].map(|it| metrics(it, &problem, &control));
        problem.settings.goal.objective = Objective::MinUser;
        [paper, ours, metrics(SolverName::Joint, &problem, &control)]
    };
    let mut all = Vec::new();
    for cells in [3, 6, 9, 12] {
        let runs: Vec<_> = (0..50).map(|seed| run(cells, seed)).collect();
        print_gain(&cells.to_string(), &runs);
        all.extend(runs);
    }
    print_gain("all", &all);
    println!("\nMeans with 95% intervals over 50 networks a row, with 10 UAVs and 6 sub-bands.");
}

/// A run holds the metrics of `ga-h`, of `joint`, and of `joint` for the worst user.
fn print_gain(name: &str, runs: &[[Metrics; 3]]) {
    let gains: Vec<_> =
        runs.iter().map(|[paper, ours, _]| ours.fair_rate_mbps / paper.fair_rate_mbps).collect();
    let [paper, ours, protected] = [0, 1, 2].map(|solver| {
        with_margin(&runs.iter().map(|run| run[solver].min_user_mbps).collect::<Vec<_>>(), 3)
    });
    let falls = runs.iter().filter(|run| run[1].min_user_mbps < run[0].min_user_mbps).count();
    let gain = with_margin(&gains, 2);
    let least = least(&gains);
    println!("| {name} | {gain} | {least:.2} | {paper} | {ours} | {falls} | {protected} |");
}
