//! Projects the time of one trial on many workers, from its steps as measured on one core.
//!
//! Each worker has one thread, makes the network, and keeps every Nth region. A round ends when the
//! slowest worker is done, and all its messages have passed through the coordinator, one after
//! another. The last step, and the coordinator's audit of the result, run on one core.

use std::time::Instant;

use aerocell_radio::Model;
use aerocell_solve::{
    Barrier, Control, IslandState, PreparedSolver, Problem, RunOutcome, SolverName, Split, finish,
};

use crate::measure::{Benchmark, large_problem};
use crate::planner::{CITY, generated, town};

pub(crate) const BENCHMARKS: &[Benchmark] = &[("projection", project)];

/// Assumed of the coordinator's link, in each direction: 1 Gbit/s.
const BYTES_PER_SECOND: f64 = 125e6;
const ROUND_TRIP_SECONDS: f64 = 1e-3;

#[derive(Default)]
struct Measured {
    /// What every worker does first.
    setup_seconds: f64,
    /// By round and island. The first round has the making of the region's tables.
    step_seconds: Vec<Vec<f64>>,
    /// To and from the coordinator, in all.
    bytes: usize,
    /// The most for one step.
    largest_task_bytes: usize,
    routing_seconds: f64,
    last_seconds: f64,
}

fn project() {
    println!(
        "| trial | regions | 1 worker, s | speed-up on 2 | on 16 | on 64 | mean kB a step | largest task, kB |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- | --- |");
    let ga = |cells| (SolverName::GaH, large_problem(cells));
    let planner = |changes: &str| (SolverName::Planner, generated(changes, 1));
    for (name, (solver, mut problem), regions) in [
        ("ga-h, 200 cells", ga(200), 16),
        ("ga-h, 1,000 cells", ga(1000), 16),
        ("ga-h, 1,000 cells", ga(1000), 64),
        ("planner, 1,002 sectors", planner(&town(334)), 16),
        ("planner, 10,002 sectors", planner(CITY), 64),
    ] {
        (problem.settings.islands.split, problem.settings.islands.count) =
            (Split::Regions, regions);
        let measured = measure(solver, problem);
        let one = measured.seconds_on(1);
        let [two, sixteen, many] = [2, 16, 64].map(|workers| one / measured.seconds_on(workers));
        let mean_kb = measured.bytes as f64 / 1e3 / (measured.step_seconds.len() * regions) as f64;
        let largest_kb = measured.largest_task_bytes as f64 / 1e3;
        println!(
            "| {name} | {regions} | {one:.1} | {two:.2} | {sixteen:.1} | {many:.1} | {mean_kb:.0} | {largest_kb:.0} |"
        );
    }
    println!("\nThese are projections. The aim is 12 times on 16 workers.");
}

fn measure(solver: SolverName, mut problem: Problem) -> Measured {
    let control = &Control::default();
    let mut measured = Measured::default();
    let size = problem.model.network().size();
    let migration = solver.spec().migration(&size, &problem.settings, problem.seed).unwrap();
    let (prepared, seconds) = wall_seconds(|| {
        let mut network = problem.model.network().clone();
        if solver == SolverName::Planner {
            // As in a generated network, which leaves that choice to the model.
            network
                .users
                .iter_mut()
                .for_each(|user| user.cell = aerocell_radio::User::STRONGEST_CELL);
        }
        problem.model = Model::new(network).unwrap().into();
        solver.spec().prepare(&problem, control).unwrap()
    });
    measured.setup_seconds = seconds;
    let PreparedSolver::Islands(archipelago) = prepared else { panic!("{solver} has islands") };

    let empty = IslandState { population: Vec::new(), emigrants: Vec::new() };
    let mut states = vec![empty; migration.islands()];
    for round in 0..migration.epochs() {
        let before = states.clone();
        let step = |(island, state): (usize, &mut IslandState)| {
            let (inbox, routing) = wall_seconds(|| migration.immigrants(round, island, &before));
            let task_bytes = state.population.len() + inbox.iter().map(Vec::len).sum::<usize>();
            let (after, seconds) = wall_seconds(|| {
                archipelago.epoch(round, island, &state.population, &inbox, control)
            });
            *state = after.unwrap();
            measured.routing_seconds += routing;
            measured.bytes += task_bytes + state.population.len() + state.emigrants.len();
            measured.largest_task_bytes = measured.largest_task_bytes.max(task_bytes);
            seconds
        };
        let seconds = states.iter_mut().enumerate().map(step).collect();
        measured.step_seconds.push(seconds);
    }
    let last_bytes: usize = states.iter().map(|state| state.population.len()).sum();
    let end = Barrier { epoch: migration.epochs(), islands: states.into() };
    let ((), seconds) = wall_seconds(|| {
        let Ok(RunOutcome::Finished(found)) = archipelago.run(Some(&end), &mut || false, control)
        else {
            panic!("it did not end")
        };
        let solution = finish(*found, &problem, control).unwrap();
        if aerocell_study::is_audited(&size) {
            problem.model.evaluate(&solution.plan).unwrap();
        }
    });
    // The audit makes the network too.
    measured.last_seconds = seconds + measured.setup_seconds + last_bytes as f64 / BYTES_PER_SECOND;
    measured
}

impl Measured {
    fn seconds_on(&self, workers: usize) -> f64 {
        let of_round = |steps: &Vec<f64>| {
            let of_worker = |worker| steps.iter().skip(worker).step_by(workers).sum::<f64>();
            (0..workers).map(of_worker).fold(0.0, f64::max) + ROUND_TRIP_SECONDS
        };
        let messages = self.bytes as f64 / BYTES_PER_SECOND + self.routing_seconds;
        self.setup_seconds
            + self.step_seconds.iter().map(of_round).sum::<f64>()
            + messages
            + self.last_seconds
    }
}

fn wall_seconds<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}
