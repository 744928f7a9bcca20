//! Runs a population method's islands: all together, or one epoch of one island at a time.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::regions::RegionDriver;
use super::{Evolution, IslandLog, Migration, RegionSearch, TABLES_SPAN, foreign_state};
use crate::error::{Result, SolveError};
use crate::progress::{SEARCHING, Steps};
use crate::{Control, Found, History};

const FIRST_GENERATION_SPAN: Range<f64> = TABLES_SPAN.end..0.15;

/// The islands of one trial, ready to run. It holds the solver's tables, and no island's state.
pub struct Archipelago(Box<dyn AnyDriver>);

/// One island between two epochs. Only a build with the same results can read the bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IslandState {
    /// The population and its log.
    pub population: Vec<u8>,
    /// The individuals that it sends to other islands.
    pub emigrants: Vec<u8>,
}

/// All islands of a trial between two epochs: a checkpoint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Barrier {
    /// How many epochs are done.
    pub epoch: usize,
    /// The islands, in order.
    pub islands: Arc<[IslandState]>,
}

impl Barrier {
    /// Its islands, if they are as many as the search has.
    pub(super) fn checked_islands(&self, migration: &Migration) -> Result<&[IslandState]> {
        if self.islands.len() != migration.islands() {
            return Err(SolveError::DamagedCheckpoint("islands are missing".into()));
        }
        Ok(&self.islands)
    }
}

/// How far [`Archipelago::run`] came.
#[derive(Debug)]
pub enum RunOutcome {
    /// To the end.
    Finished(Box<Found>),
    /// To a barrier, from which any process can go on.
    Paused(Barrier),
}

impl Archipelago {
    pub(crate) fn new(evolution: impl Evolution, migration: Migration) -> Self {
        Self(Box::new(Driver { evolution, migration }))
    }

    pub(crate) fn of_regions(search: impl RegionSearch, migration: Migration) -> Self {
        Self(Box::new(RegionDriver::new(search, migration)))
    }

    /// Runs all islands from the start or a barrier, and asks after each epoch whether to pause.
    ///
    /// # Errors
    /// If the barrier is damaged or of another problem, or if the run is cancelled.
    pub fn run(
        &self,
        from: Option<&Barrier>,
        pause: &mut dyn FnMut() -> bool,
        control: &Control,
    ) -> Result<RunOutcome> {
        self.0.run(from, pause, control)
    }

    pub(crate) fn run_to_end(&self, control: &Control) -> Result<Found> {
        match self.run(None, &mut || false, control)? {
            RunOutcome::Finished(found) => Ok(*found),
            RunOutcome::Paused(_) => unreachable!("nothing asked for a pause"),
        }
    }

    /// Runs one epoch of one island. `population` is unused in epoch 0, and `immigrants` come from
    /// [`Migration::immigrants`].
    ///
    /// # Errors
    /// If the bytes are damaged or of another problem, or if the run is cancelled.
    pub fn epoch(
        &self,
        epoch: usize,
        island: usize,
        population: &[u8],
        immigrants: &[Vec<u8>],
        control: &Control,
    ) -> Result<IslandState> {
        self.0.epoch(epoch, island, population, immigrants, control)
    }

    /// Makes the tables of an island's region, if it has one and they are not there. An epoch does
    /// that too, so this only tells their time from its own.
    ///
    /// # Errors
    /// If the work is cancelled.
    pub fn prepare_region(&self, island: usize, control: &Control) -> Result<()> {
        self.0.prepare_region(island, control)
    }

    /// Frees those tables.
    pub fn release_region(&self, island: usize) {
        self.0.release_region(island);
    }
}

/// A driver without its type parameter, so that one [`Archipelago`] type serves every solver.
pub(super) trait AnyDriver: Send + Sync {
    fn run(
        &self,
        from: Option<&Barrier>,
        pause: &mut dyn FnMut() -> bool,
        control: &Control,
    ) -> Result<RunOutcome>;

    fn epoch(
        &self,
        epoch: usize,
        island: usize,
        population: &[u8],
        immigrants: &[Vec<u8>],
        control: &Control,
    ) -> Result<IslandState>;

    fn prepare_region(&self, _island: usize, _: &Control) -> Result<()> {
        Ok(())
    }

    fn release_region(&self, _island: usize) {}
}

/// For islands that each search the whole network.
struct Driver<E> {
    evolution: E,
    migration: Migration,
}

#[derive(Serialize, Deserialize)]
struct Island<P> {
    population: P,
    log: IslandLog,
}

impl<E: Evolution> AnyDriver for Driver<E> {
    fn run(
        &self,
        from: Option<&Barrier>,
        pause: &mut dyn FnMut() -> bool,
        control: &Control,
    ) -> Result<RunOutcome> {
        let mut islands = self.start_or_restore(from, control)?;
        let epochs = self.migration.epochs();
        let first_epoch = from.map_or(0, |barrier| barrier.epoch);
        let generations: usize =
            (first_epoch..epochs).map(|epoch| self.migration.generations_of(epoch).len()).sum();
        let span = FIRST_GENERATION_SPAN.end..E::POLISH_SPAN.start;
        let steps = control.steps(SEARCHING, span, generations * islands.len())?;
        for epoch in first_epoch..epochs {
            let emigrants: Vec<_> = match self.migration.migrants() {
                0 => Vec::new(),
                _ => islands.iter().map(|island| self.emigrants(island)).collect(),
            };
            control.for_each(&mut islands, |index, island| {
                let sources = self.migration.sources(epoch, index);
                self.admit(island, epoch, sources.iter().flat_map(|&s| &emigrants[s]));
                self.evolve(island, epoch, Some(&steps), control)
            })?;
            let done = epoch + 1;
            control.check_cancelled()?;
            if done == epochs {
                let control = control.part(E::POLISH_SPAN);
                control.for_each(&mut islands, |_, Island { population, log }| {
                    self.evolution.polish(population, log, &control)
                })?;
            } else if pause() {
                let islands =
                    islands.iter().map(|island| self.save(island)).collect::<Result<_>>()?;
                return Ok(RunOutcome::Paused(Barrier { epoch: done, islands }));
            }
        }
        let found = self.best_result(islands, &control.part(E::POLISH_SPAN.end..1.0))?;
        Ok(RunOutcome::Finished(Box::new(found)))
    }

    fn epoch(
        &self,
        epoch: usize,
        index: usize,
        population: &[u8],
        immigrants: &[Vec<u8>],
        control: &Control,
    ) -> Result<IslandState> {
        let mut island =
            if epoch == 0 { self.initialise(index, control)? } else { self.restore(population)? };
        let immigrants: Vec<Vec<E::Individual>> =
            immigrants.iter().map(|bytes| decode(bytes)).collect::<Result<_>>()?;
        if !immigrants.iter().flatten().all(|migrant| self.evolution.is_valid_individual(migrant)) {
            return Err(SolveError::DamagedCheckpoint("a migrant is of another problem".into()));
        }
        self.admit(&mut island, epoch, immigrants.iter().flatten());
        self.evolve(&mut island, epoch, None, control)?;
        if epoch + 1 == self.migration.epochs() {
            self.evolution.polish(&mut island.population, &mut island.log, control)?;
        }
        self.save(&island)
    }
}

impl<E: Evolution> Driver<E> {
    fn start_or_restore(
        &self,
        from: Option<&Barrier>,
        control: &Control,
    ) -> Result<Vec<Island<E::Population>>> {
        if let Some(barrier) = from {
            let islands = barrier.checked_islands(&self.migration)?;
            return islands.iter().map(|state| self.restore(&state.population)).collect();
        }
        let mut islands: Vec<_> = (0..self.migration.islands()).map(|_| None).collect();
        let steps =
            control.steps("scoring the first generation", FIRST_GENERATION_SPAN, islands.len())?;
        control.for_each(&mut islands, |index, island| {
            *island = Some(self.initialise(index, control)?);
            steps.advance()
        })?;
        Ok(islands.into_iter().flatten().collect())
    }

    fn initialise(&self, index: usize, control: &Control) -> Result<Island<E::Population>> {
        let mut log = IslandLog::default();
        let population = self.evolution.initialise(index, &mut log, control)?;
        Ok(Island { population, log })
    }

    fn admit<'a>(
        &self,
        Island { population, log }: &mut Island<E::Population>,
        epoch: usize,
        immigrants: impl Iterator<Item = &'a E::Individual>,
    ) {
        let mut has_admitted = false;
        for migrant in immigrants {
            has_admitted |= self.evolution.admit(population, migrant);
        }
        if has_admitted {
            log.curve.record_arrival(self.migration.generations_of(epoch).start - 1);
        }
    }

    /// Breeds an epoch. If anyone follows the progress, each generation is a step.
    fn evolve(
        &self,
        Island { population, log }: &mut Island<E::Population>,
        epoch: usize,
        steps: Option<&Steps>,
        control: &Control,
    ) -> Result<()> {
        let mut generations = self.migration.generations_of(epoch);
        log.curve.reserve();
        match steps.filter(|_| control.progress.is_some()) {
            None => self.evolution.evolve(population, generations, log, control),
            Some(steps) => generations.try_for_each(|generation| {
                self.evolution.evolve(population, generation..generation + 1, log, control)?;
                steps.advance()
            }),
        }
    }

    fn emigrants(&self, island: &Island<E::Population>) -> Vec<E::Individual> {
        self.evolution.best(&island.population, self.migration.migrants())
    }

    fn save(&self, island: &Island<E::Population>) -> Result<IslandState> {
        Ok(IslandState { population: encode(island)?, emigrants: encode(&self.emigrants(island))? })
    }

    fn restore(&self, bytes: &[u8]) -> Result<Island<E::Population>> {
        let island: Island<E::Population> = decode(bytes)?;
        if !self.evolution.is_valid_population(&island.population) {
            return Err(foreign_state());
        }
        Ok(island)
    }

    fn best_result(&self, islands: Vec<Island<E::Population>>, control: &Control) -> Result<Found> {
        let evaluations: u64 = islands.iter().map(|island| island.log.evaluations).sum();
        let (populations, curves) =
            islands.into_iter().map(|island| (island.population, island.log.curve)).unzip();
        let mut found = self.evolution.best_result(populations, control)?;
        found.evaluations += evaluations;
        let generations = self.migration.generations() as u32;
        found.history = Some(History::new(self.evolution.measure(), generations, curves));
        Ok(found)
    }
}

pub(super) fn encode(value: &impl Serialize) -> Result<Vec<u8>> {
    let mut bytes = postcard::to_stdvec(value)
        .map_err(|error| SolveError::DamagedCheckpoint(error.to_string()))?;
    // Checkpoints are kept for long, and spare capacity takes address space.
    bytes.shrink_to_fit();
    Ok(bytes)
}

pub(super) fn decode<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<T> {
    postcard::from_bytes(bytes).map_err(|error| SolveError::DamagedCheckpoint(error.to_string()))
}
