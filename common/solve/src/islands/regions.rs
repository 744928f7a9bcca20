//! Islands that each search one *region* of the network, so that together they make one plan.
//!
//! They work in *rounds*, as in the bulk-synchronous model (Valiant, 1990). In a round an island
//! reads the messages of the last one, works on its region, and sends new ones. To the scheduler a
//! round is an epoch, and the messages are migrants.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::archipelago::{AnyDriver, decode, encode};
use super::{Barrier, IslandState, Migration, Outbox, RunOutcome, TABLES_SPAN};
use crate::error::{Result, SolveError};
use crate::progress::{SEARCHING, TABULATING};
use crate::{Control, Found};

/// A search by regions, prepared for one problem.
pub(crate) trait RegionSearch: Send + Sync + 'static {
    /// What an island needs to know of the network. They are made only where the island runs, and
    /// may be dropped and made again, so what they cache must not change any result.
    type Tables: Send;
    /// What an island keeps from round to round. It starts as the default.
    type Island: Default + Serialize + DeserializeOwned;
    type Message: DeserializeOwned;

    fn tables(&self, island: usize, control: &Control) -> Result<Self::Tables>;

    fn round(&self, round: Round<'_, Self>) -> Result<()>;

    /// The answer, from all islands after the last round.
    fn result(&self, islands: Vec<Self::Island>, control: &Control) -> Result<Found>;

    /// The part of the progress that the last round takes, if it evaluates plans.
    fn evaluation_share(&self) -> f64 {
        0.0
    }
}

/// One round of one island.
pub(crate) struct Round<'a, S: RegionSearch + ?Sized> {
    /// It counts from 0.
    pub(crate) number: usize,
    pub(crate) index: usize,
    pub(crate) island: &'a mut S::Island,
    pub(crate) tables: &'a mut S::Tables,
    /// In the order of the senders.
    pub(crate) inbox: Vec<S::Message>,
    pub(crate) outbox: &'a mut Outbox,
    pub(crate) control: &'a Control,
}

pub(super) struct RegionDriver<S: RegionSearch> {
    search: S,
    migration: Migration,
    /// By island.
    tables: Vec<Mutex<Option<S::Tables>>>,
}

/// The error for an island or a message that cannot be of this problem.
pub(crate) fn foreign_state() -> SolveError {
    SolveError::DamagedCheckpoint("it is of another problem".into())
}

impl<S: RegionSearch> RegionDriver<S> {
    pub(super) fn new(search: S, migration: Migration) -> Self {
        let tables = (0..migration.islands()).map(|_| Mutex::default()).collect();
        Self { search, migration, tables }
    }

    fn lock(&self, island: usize) -> MutexGuard<'_, Option<S::Tables>> {
        self.tables[island].lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn prepare_all(&self, control: &Control) -> Result<()> {
        let steps = control.steps(TABULATING, TABLES_SPAN, self.tables.len())?;
        control.for_each(&mut vec![(); self.tables.len()], |island, ()| {
            self.prepare_region(island, &control.without_progress())?;
            steps.advance()
        })
    }

    /// The rounds of each phase of the progress, with its name and span.
    fn phases(&self) -> [(Range<usize>, &'static str, Range<f64>); 2] {
        let share = self.search.evaluation_share();
        let rounds = self.migration.epochs();
        let searching = rounds - usize::from(share > 0.0);
        [
            (0..searching, SEARCHING, TABLES_SPAN.end..1.0 - share),
            (searching..rounds, "evaluating the plan", 1.0 - share..1.0),
        ]
    }
}

impl<S: RegionSearch> AnyDriver for RegionDriver<S> {
    fn run(
        &self,
        from: Option<&Barrier>,
        pause: &mut dyn FnMut() -> bool,
        control: &Control,
    ) -> Result<RunOutcome> {
        let empty = IslandState { population: Vec::new(), emigrants: Vec::new() };
        let mut islands = match from {
            Some(barrier) => barrier.checked_islands(&self.migration)?.to_vec(),
            None => vec![empty; self.tables.len()],
        };
        let first = from.map_or(0, |barrier| barrier.epoch);
        if first < self.migration.epochs() {
            self.prepare_all(control)?;
        }
        let quiet = control.without_progress();
        for (rounds, name, span) in self.phases() {
            let rounds = rounds.start.max(first)..rounds.end;
            if rounds.is_empty() {
                continue;
            }
            let steps = control.steps(name, span, rounds.len() * islands.len())?;
            for round in rounds {
                let before = islands.clone();
                control.for_each(&mut islands, |index, island| {
                    let inbox = self.migration.immigrants(round, index, &before);
                    *island = self.epoch(round, index, &island.population, &inbox, &quiet)?;
                    steps.advance()
                })?;
                if round + 1 < self.migration.epochs() && pause() {
                    let barrier = Barrier { epoch: round + 1, islands: islands.into() };
                    return Ok(RunOutcome::Paused(barrier));
                }
            }
        }
        let islands = islands.iter().map(|it| decode(&it.population)).collect::<Result<_>>()?;
        Ok(RunOutcome::Finished(Box::new(self.search.result(islands, &quiet)?)))
    }

    fn epoch(
        &self,
        number: usize,
        index: usize,
        population: &[u8],
        immigrants: &[Vec<u8>],
        control: &Control,
    ) -> Result<IslandState> {
        let mut island = if number == 0 { S::Island::default() } else { decode(population)? };
        let inbox = immigrants.iter().map(|bytes| decode(bytes)).collect::<Result<_>>()?;
        // The tables are taken out, so that no lock is held during the work.
        let kept = self.lock(index).take();
        let mut tables = kept.map_or_else(|| self.search.tables(index, control), Ok)?;
        let mut outbox = Outbox::default();
        let done = self.search.round(Round {
            number,
            index,
            island: &mut island,
            tables: &mut tables,
            inbox,
            outbox: &mut outbox,
            control,
        });
        *self.lock(index) = Some(tables);
        done?;
        Ok(IslandState { population: encode(&island)?, emigrants: outbox.into_bytes()? })
    }

    fn prepare_region(&self, island: usize, control: &Control) -> Result<()> {
        if self.lock(island).is_none() {
            let tables = self.search.tables(island, control)?;
            *self.lock(island) = Some(tables);
        }
        Ok(())
    }

    fn release_region(&self, island: usize) {
        *self.lock(island) = None;
    }
}
