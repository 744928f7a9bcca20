//! Islands, with the genetic algorithms as their population method.

use aerocell_solve::{
    Archipelago, Barrier, Control, Found, IslandState, PreparedSolver, Problem, RunOutcome,
    SolveError, Solver, SolverName, Split, Topology,
};

use crate::ga::SOLVERS;
use crate::golden::load;

/// Six small islands and five epochs, the last one short.
fn problem(network: &str, topology: Topology) -> Problem {
    let mut problem = load(network).0;
    let ga = &mut problem.settings.ga;
    let islands = &mut problem.settings.islands;
    ga.population = 20;
    ga.generations = 23;
    islands.count = 6;
    islands.interval = 5;
    islands.topology = topology;
    problem.settings.planner.effort = 0.05;
    problem
}

fn search(solver: SolverName, problem: &Problem) -> Found {
    solver.search(problem, &Control::default()).unwrap()
}

fn archipelago(solver: SolverName, problem: &Problem) -> Archipelago {
    match solver.spec().prepare(problem, &Control::default()).unwrap() {
        PreparedSolver::Islands(archipelago) => archipelago,
        PreparedSolver::Search(_) => panic!("{solver} has no islands"),
    }
}

#[track_caller]
fn assert_same(found: &Found, expected: &Found) {
    assert_eq!((&found.placement, found.evaluations), (&expected.placement, expected.evaluations));
    assert_eq!(found.history, expected.history);
}

#[test]
fn migrants_arrive_along_every_topology_and_change_the_outcome() {
    for solver in SOLVERS {
        let mut placements = Vec::new();
        for &topology in Topology::ALL {
            let problem = problem("twelve-cells", topology);
            let found = search(solver, &problem);
            let routes =
                solver.spec().migration(&problem.model.network().size(), &problem.settings, 0);
            let curves = found.history.unwrap().islands;
            let arrivals = curves.iter().flat_map(|curve| &curve.arrivals).count();
            assert_eq!(arrivals == 0, topology == Topology::None, "{solver}, {topology}");
            // The elite keeps a migrant, so an island is soon as good as its sources were.
            for (epoch, island) in (1..5).flat_map(|epoch| (0..6).map(move |at| (epoch, at))) {
                let sent = 5 * epoch as u32;
                for source in routes.as_ref().unwrap().sources(epoch, island) {
                    assert!(curves[island].at(sent + 1) >= curves[source].at(sent), "{topology}");
                }
            }
            // `ga-rand` has its best from the start: one user is held down by its own cell.
            let differs = solver == SolverName::GaRand || !placements.contains(&found.placement);
            assert!(differs, "{solver}, {topology}");
            placements.push(found.placement);
        }
    }
}

#[test]
fn an_island_without_migrants_is_the_plain_ga() {
    let mut plain = problem("twelve-cells", Topology::Full);
    let mut no_migrants = plain.clone();
    plain.settings.islands.count = 1;
    plain.settings.islands.interval = 1000;
    no_migrants.settings.islands.migrants = 0;
    for solver in SOLVERS {
        let apart = search(solver, &problem("twelve-cells", Topology::None));
        assert_same(&search(solver, &no_migrants), &apart);
        let first_curve = |found: Found| found.history.unwrap().islands.swap_remove(0);
        assert_eq!(first_curve(apart), first_curve(search(solver, &plain)));
    }
}

/// As on a cluster: every epoch of every island starts from bytes, with tables of its own.
#[test]
fn epochs_run_apart_and_out_of_order_give_the_same_result() {
    let control = &Control::default();
    let of_gas = Topology::ALL.iter().copied().zip(SOLVERS.into_iter().cycle());
    let wholes = of_gas.chain([(Topology::Ring, SolverName::Planner)]).map(|it| (it, Split::Whole));
    let of_regions = SOLVERS
        .into_iter()
        .chain([SolverName::Planner])
        .map(|it| ((Topology::Ring, it), Split::Regions));
    for ((topology, solver), split) in wholes.chain(of_regions) {
        let network = if solver == SolverName::Planner { "three-sites" } else { "twelve-cells" };
        let mut problem = problem(network, topology);
        problem.settings.islands.split = split;
        let routes = solver
            .spec()
            .migration(&problem.model.network().size(), &problem.settings, problem.seed)
            .unwrap();
        let mut states = vec![IslandState { population: Vec::new(), emigrants: Vec::new() }; 6];
        for epoch in 0..routes.epochs() {
            let before = states.clone();
            for (island, state) in states.iter_mut().enumerate().rev() {
                let immigrants = routes.immigrants(epoch, island, &before);
                *state = archipelago(solver, &problem)
                    .epoch(epoch, island, &state.population, &immigrants, control)
                    .unwrap();
            }
        }
        let end = Barrier { epoch: routes.epochs(), islands: states.into() };
        let outcome = archipelago(solver, &problem).run(Some(&end), &mut || false, control);
        let Ok(RunOutcome::Finished(found)) = outcome else { panic!("{outcome:?}") };
        assert_same(&found, &search(solver, &problem));
    }
}

#[test]
fn a_checkpoint_resumes_its_own_problem_and_no_other() {
    let own = problem("twelve-cells", Topology::Ring);
    let control = &Control::default();
    let run = |problem, from: Option<&Barrier>| {
        archipelago(SolverName::GaH, problem).run(from, &mut || from.is_none(), control)
    };
    let Ok(RunOutcome::Paused(barrier)) = run(&own, None) else { panic!("it did not pause") };
    let Ok(RunOutcome::Finished(found)) = run(&own, Some(&barrier)) else {
        panic!("it did not end")
    };
    assert_same(&found, &search(SolverName::GaH, &own));

    let other = problem("scenario-1", Topology::Ring);
    assert!(matches!(run(&other, Some(&barrier)), Err(SolveError::DamagedCheckpoint(_))));
    let mut islands = barrier.islands.to_vec();
    islands[3].population.truncate(100);
    let cut = Barrier { islands: islands.into(), ..barrier };
    assert!(matches!(run(&own, Some(&cut)), Err(SolveError::DamagedCheckpoint(_))));
}
