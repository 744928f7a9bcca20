//! Trials whose results are hashes of all that went into them, so any mix-up shows.

use aerocell_proto::{Input, Output, Task};
use aerocell_radio::{Key, Metrics, Placement, Plan, Powers, Scenario, Stream};
use aerocell_solve::{
    Barrier, IslandState, Migration, SolverName, SolverSettings, Split, Spread, Topology,
};
use aerocell_study::{Scores, Solved};

#[derive(Clone, Debug)]
pub(super) struct Job {
    pub(super) islands: Option<(Migration, Spread)>,
    /// For the whole of a plain trial, or for one epoch of one island.
    seconds: f64,
    pub(super) flaw: Option<Flaw>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    KillsWorker,
    Fails,
}

impl Job {
    pub(super) fn plain(seconds: f64) -> Self {
        Self { islands: None, seconds, flaw: None }
    }

    pub(super) fn islands(
        count: usize,
        epochs: usize,
        seconds: f64,
        topology: Topology,
        spread: Spread,
    ) -> Self {
        let mut settings = SolverSettings::default();
        settings.islands.count = count;
        settings.islands.topology = topology;
        settings.ga.generations = epochs * settings.islands.interval;
        Self::of_settings(&settings, seconds, spread)
    }

    /// Each epoch has three rounds.
    pub(super) fn regions(count: usize, epochs: usize, seconds: f64, spread: Spread) -> Self {
        let mut settings = SolverSettings::default();
        (settings.islands.split, settings.islands.count) = (Split::Regions, count);
        settings.ga.generations = epochs * settings.islands.interval;
        Self::of_settings(&settings, seconds, spread)
    }

    fn of_settings(settings: &SolverSettings, seconds: f64, spread: Spread) -> Self {
        let size = Scenario::default().size(&Default::default());
        let migration = SolverName::GaH.spec().migration(&size, settings, 1);
        Self { islands: migration.map(|migration| (migration, spread)), seconds, flaw: None }
    }

    pub(super) fn random(stream: &mut Stream) -> Self {
        let seconds = [0.0005, 0.02, 0.4][stream.below(3)];
        let topology = Topology::ALL[stream.below(Topology::ALL.len())];
        let spread = Spread::ALL[stream.below(Spread::ALL.len())];
        let job = match stream.below(5) {
            0 | 1 => Self::plain(10.0 * seconds),
            2 => Self::regions(2 + stream.below(6), stream.below(2), seconds, spread),
            _ => Self::islands(1 + stream.below(5), 1 + stream.below(6), seconds, topology, spread),
        };
        Self { flaw: [Flaw::KillsWorker, Flaw::Fails].get(stream.below(50)).copied(), ..job }
    }

    /// The result of an undisturbed run, worked out in one loop.
    pub(super) fn expected(&self, trial: u64) -> u64 {
        let epochs = self.islands.as_ref().map_or(0, |(migration, _)| migration.epochs());
        digest(trial, &(0..epochs).fold(Vec::new(), |islands, epoch| self.epoch(&islands, epoch)))
    }

    /// What a worker makes of a task, and how long that takes it.
    pub(super) fn execute(&self, Task { step, input }: Task, slowness: f64) -> (Output, f64) {
        let seconds = self.seconds * slowness;
        let (migration, from) = match (&self.islands, input) {
            _ if self.flaw.is_some() => return (Output::Failed("it fails".into()), seconds),
            (None, _) => return (solved(digest(step.trial.0, &[])), seconds),
            (_, Input::Island { population, immigrants }) => {
                return (
                    Output::Island(evolve(step.island.unwrap(), &population, &immigrants)),
                    seconds,
                );
            }
            (Some((migration, _)), Input::Whole(from)) => (migration, from),
        };
        let mut islands = from.map(|barrier| barrier.islands.to_vec()).unwrap_or_default();
        let mut spent = 0.0;
        for epoch in step.epoch..migration.epochs() {
            if spent >= 1.0 {
                return (Output::Paused(Barrier { epoch, islands: islands.into() }), spent);
            }
            islands = self.epoch(&islands, epoch);
            spent += seconds * islands.len() as f64;
        }
        (solved(digest(step.trial.0, &islands)), spent)
    }

    fn epoch(&self, before: &[IslandState], epoch: usize) -> Vec<IslandState> {
        let (migration, _) = self.islands.as_ref().unwrap();
        let island = |index: usize| {
            let immigrants = migration.immigrants(epoch, index, before);
            evolve(index, before.get(index).map_or(&[], |state| &state.population), &immigrants)
        };
        (0..migration.islands()).map(island).collect()
    }
}

fn evolve(island: usize, population: &[u8], immigrants: &[Vec<u8>]) -> IslandState {
    let bytes = population.iter().chain(immigrants.iter().flatten());
    let key = bytes.fold(Key::new(island as u64), |key, &byte| key.with(byte.into()));
    let [population, message] = [0, 1].map(|part| key.with(part).seed().to_le_bytes().to_vec());
    // For a region, these bytes are one message of eight bytes to all.
    let emigrants = [vec![1, 0, 8], message].concat();
    IslandState { population, emigrants }
}

fn digest(trial: u64, islands: &[IslandState]) -> u64 {
    let bytes = islands.iter().flat_map(|state| &state.population);
    bytes.fold(Key::new(trial), |key, &byte| key.with(byte.into())).seed()
}

fn solved(digest: u64) -> Output {
    Output::Solved(Box::new(Solved {
        scores: Scores { metrics: Metrics::default(), proof: None, evaluations: digest },
        plan: Plan::new(Placement::new(Vec::new(), Vec::new()), Powers::zero(0, 0)),
        history: None,
        user_rate_mbps: Vec::new(),
    }))
}
