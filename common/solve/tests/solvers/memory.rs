//! The memory estimates, against the counted peak of allocations.

use aerocell_radio::{AssociationRule, Key, Model, ModelSettings, Preset, Scenario, Stream};
use aerocell_solve::{
    Control, MemoryEstimate, Objective, PowerStage, PreparedSolver, Problem, RunOutcome,
    SolverName, SolverSettings, SolverSpec, Split, finish,
};

#[derive(Debug, Default)]
struct Trial {
    scenario: Scenario,
    model: ModelSettings,
    settings: SolverSettings,
}

impl Trial {
    /// A short search. `users` are the direct ones of a cell, and those of a UAV.
    fn new(cells: usize, uavs: usize, candidates: usize, users: [usize; 2]) -> Self {
        let mut trial = Self::default();
        let Self { scenario, settings, .. } = &mut trial;
        (scenario.cells, scenario.uavs, scenario.candidates) = (cells, uavs, candidates);
        [scenario.direct_users, scenario.users_per_uav] = users;
        settings.ga.population = 4;
        settings.ga.generations = 3;
        settings.islands.interval = 1;
        settings.joint.effort = 0.01;
        settings.exact.node_limit = Some(3);
        trial
    }

    /// A small network, under settings of every kind.
    fn random(solver: SolverName, stream: &mut Stream) -> Self {
        let mut up_to = |most: f64| libm::pow(most + 1.0, stream.unit()) as usize;
        let [cells, uavs, candidates] = match solver {
            SolverName::Milp | SolverName::BruteForce => [4.0, 3.0, 6.0],
            SolverName::Exact | SolverName::Joint | SolverName::Planner => [20.0, 20.0, 60.0],
            _ => [100.0, 100.0, 100.0],
        }
        .map(&mut up_to);
        let mut trial = Self::new(cells, uavs - 1, candidates, [up_to(40.0), up_to(40.0) - 1]);
        trial.model.radio.subbands = up_to(256.0);
        trial.settings.ga.population = 1 + up_to(1000.0);
        trial.settings.islands.count = up_to(6.0);
        trial.settings.islands.migrants = up_to(100.0) - 1;
        trial.model.channel.shadowing = stream.below(4) == 0;
        trial.settings.goal.power_stage = PowerStage::ALL[stream.below(PowerStage::ALL.len())];
        if solver == SolverName::Joint {
            trial.settings.goal.objective =
                crate::JOINT_OBJECTIVES[stream.below(crate::JOINT_OBJECTIVES.len())];
            trial.settings.islands.interval = 20;
        }
        if solver == SolverName::Planner {
            trial = trial.planned(stream.below(3), stream.below(4) > 0);
        }
        trial
    }

    /// For `planner`, with three sectors a site.
    fn planned(mut self, airspace_uavs: usize, is_free: bool) -> Self {
        self.settings.islands.split = Split::Whole;
        self.model = ModelSettings::of_preset(Preset::Urban);
        if is_free {
            self.model.uav.count = airspace_uavs;
        } else {
            self.model.radio.association = AssociationRule::Fixed;
        }
        self.scenario.sectors = 3;
        self.settings.goal.objective = Objective::Proportional;
        self.settings.planner.effort = 0.01;
        self.settings.islands.interval = 20;
        if self.settings.goal.power_stage == PowerStage::Lp {
            self.settings.goal.power_stage = PowerStage::Own;
        }
        self
    }

    fn estimate(&self, solver: &SolverSpec) -> MemoryEstimate {
        solver.memory(&self.scenario.size(&self.model), &self.model, &self.settings)
    }

    /// Runs it as a worker does, with a pause at every barrier. Only Rust's allocations on this
    /// thread are counted, and none of HiGHS.
    fn measure(&self, solver: &SolverSpec) -> MemoryEstimate {
        let control = &Control::default();
        let mut prepared = None;
        let preparing = allocation_counter::measure(|| {
            let model = Model::new(self.scenario.generate_with(&self.model, 1).unwrap()).unwrap();
            let problem = Problem::new(model, self.settings.clone(), 1).unwrap();
            prepared = Some((solver.prepare(&problem, control).unwrap(), problem));
        });
        let (prepared, problem) = &prepared.unwrap();
        let solving = allocation_counter::measure(|| {
            let mut checkpoint = None;
            let found = match prepared {
                PreparedSolver::Search(search) => search(problem, control).unwrap(),
                PreparedSolver::Islands(islands) => loop {
                    match islands.run(checkpoint.as_ref(), &mut || true, control).unwrap() {
                        RunOutcome::Paused(barrier) => checkpoint = Some(barrier),
                        RunOutcome::Finished(found) => break *found,
                    }
                },
            };
            finish(found, problem, control).unwrap();
        });
        let peak_bytes =
            preparing.bytes_max.max(preparing.bytes_current as u64 + solving.bytes_max);
        let shared_bytes = (preparing.bytes_current + solving.bytes_current) as u64;
        MemoryEstimate { shared_bytes, step_bytes: peak_bytes - shared_bytes, ..Default::default() }
    }

    /// Checks that each part of the estimate is enough, and returns its total over the true one.
    fn checked_ratio(&self, solver: SolverName) -> f64 {
        let estimate = self.estimate(&solver.spec());
        let measured = self.measure(&solver.spec());
        assert!(
            estimate.total_bytes() - estimate.step_bytes >= measured.shared_bytes
                && estimate.step_bytes >= measured.step_bytes,
            "{solver}: {estimate:?} is under {measured:?} for {self:?}"
        );
        estimate.total_bytes() as f64 / measured.total_bytes() as f64
    }
}

#[test]
fn no_trial_allocates_more_than_its_estimate() {
    let stream = &mut Key::new(1).stream();
    for &solver in SolverName::ALL {
        for _ in 0..10 {
            Trial::random(solver, stream).checked_ratio(solver);
        }
    }
}

#[test]
fn the_estimate_of_a_large_trial_is_tight() {
    let mut one_subband = Trial::new(1000, 1000, 1, [0, 1]);
    one_subband.model.radio.subbands = 1;
    let mut rate = Trial::new(300, 0, 1, [25, 0]);
    rate.settings.goal.power_stage = PowerStage::Rate;
    rate.model.radio.subbands = 256;
    for (solver, trial) in [
        (SolverName::GaH, Trial::new(60, 100, 100, [5, 5])),
        (SolverName::GaStar, Trial::new(300, 100, 20, [1, 1])),
        (SolverName::GaStar, rate),
        (SolverName::GaRand, Trial::new(600, 900, 1, [3, 3])),
        (SolverName::Joint, Trial::new(12, 30, 120, [5, 30])),
        (SolverName::Exact, Trial::new(100, 10, 300, [1, 1])),
        (SolverName::BruteForce, one_subband),
    ] {
        let ratio = trial.checked_ratio(solver);
        assert!(ratio < 1.4, "{solver}: {ratio} for {trial:?}");
    }
}

/// How many gains `planner` leaves out depends on the positions, and how many positions it tries on the
/// search, so its estimate must count all.
#[test]
fn the_estimate_covers_a_large_trial_of_planner() {
    let mut trial = Trial::new(60, 0, 1, [50, 0]).planned(8, true);
    trial.settings.planner.effort = 0.1;
    let ratio = trial.checked_ratio(SolverName::Planner);
    assert!(ratio < 15.0, "{ratio} for {trial:?}");
}

#[test]
fn the_estimate_covers_the_tables_of_regions() {
    for (solver, mut trial, most) in [
        (SolverName::GaH, Trial::new(200, 400, 20, [5, 5]), 1.6),
        (SolverName::GaStar, Trial::new(300, 100, 50, [10, 1]), 1.6),
        (SolverName::GaRand, Trial::new(400, 600, 1, [3, 3]), 1.6),
        (SolverName::Planner, Trial::new(200, 0, 1, [20, 0]).planned(20, true), 20.0),
        (SolverName::Planner, Trial::new(100, 100, 5, [20, 3]).planned(0, false), 10.0),
    ] {
        (trial.settings.islands.split, trial.settings.islands.count) = (Split::Regions, 6);
        let ratio = trial.checked_ratio(solver);
        assert!(ratio < most, "{solver}: {ratio} for {trial:?}");
    }
}

/// The estimate also has the copies of a checkpoint that only a worker makes.
#[test]
fn the_estimate_covers_large_populations() {
    for (islands, population) in [(1, 50_000), (100, 500)] {
        let mut trial = Trial::new(10, 50, 2, [1, 0]);
        trial.settings.islands.count = islands;
        trial.settings.ga.population = population;
        assert!(trial.checked_ratio(SolverName::GaH) < 2.0, "{trial:?}");
    }
}

#[test]
fn an_own_solver_adds_its_estimate_to_the_shared_parts() {
    let own = SolverSpec::new("own", "1", SolverName::GaRand);
    let mut trial = Trial::new(1000, 0, 1, [50, 0]);
    let plain = trial.estimate(&own);
    let declared =
        trial.estimate(&own.clone().with_memory_estimate(|size, _, _| 10_000 * size.users as u64));
    assert_eq!(declared.shared_bytes, plain.shared_bytes);
    assert!((500_000_000..550_000_000).contains(&(declared.step_bytes - plain.step_bytes)));

    // A gain of four bytes for each user and base station, in each slot.
    trial.settings.goal.power_stage = PowerStage::Rate;
    assert!(trial.estimate(&own).step_bytes > plain.step_bytes + 400_000_000);
}

#[test]
fn absurd_sizes_saturate() {
    let Trial { scenario, model, mut settings } = Trial::default();
    let mut size = scenario.size(&model);
    [size.cells, size.uavs, size.users, size.candidates] = [usize::MAX; 4];
    [settings.ga.population, settings.islands.count, settings.islands.migrants] = [usize::MAX; 3];
    settings.goal.power_stage = PowerStage::Rate;
    for solver in SolverName::ALL {
        assert_eq!(solver.spec().memory(&size, &model, &settings).total_bytes(), u64::MAX);
    }
}
