//! The trials that a worker holds in memory, and whether there is room for another.
//!
//! A trial's tables cost far more than one epoch, so they are kept between its steps. Each region has
//! tables of its own, which a worker holds only for the islands that it runs.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Once, OnceLock};
use std::time::{Duration, Instant};

use aerocell_proto::Step;
use aerocell_solve::{MemoryEstimate, SolveError};
use aerocell_study::TrialId;

use crate::executor::PreparedTrial;
use crate::heap;

/// Less memory than this is not worth a pass over the heaps to give it back.
const MIN_RELEASED_BYTES: u64 = 16 << 20;

/// The memory that trials hold in the whole process. The threads of a session that has ended may
/// still be at work when the next one starts.
static RESERVED_BYTES: AtomicU64 = AtomicU64::new(0);

pub(crate) struct TrialCache {
    /// The most recently used one is last.
    entries: VecDeque<Entry>,
    capacity: usize,
    budget_bytes: u64,
}

struct Entry {
    id: TrialId,
    tables: Arc<Tables>,
    /// By island. After `tables`, so that their memory is given back after they are freed.
    regions: BTreeMap<usize, Region>,
    /// How long the tables took to make.
    cost: Duration,
    /// Until then it is cheaper to wait for the trial's next step than to make its tables again.
    keep_until: Instant,
}

struct Region {
    /// Each step that uses the region has it too.
    memory: Arc<Reservation>,
    /// That of the latest such step.
    epoch: usize,
}

struct Tables {
    /// Filled by the first thread that needs it; the others wait.
    prepared: OnceLock<Result<PreparedTrial, SolveError>>,
    /// Last, so that it is given back after the tables are freed.
    _memory: Reservation,
}

/// The memory for one step of a trial. Dropping it gives that back.
pub(crate) struct Admission {
    tables: Arc<Tables>,
    _regions: Vec<Arc<Reservation>>,
    _memory: Reservation,
}

struct Reservation(u64);

impl TrialCache {
    pub(crate) fn new(threads: usize, budget_bytes: u64) -> Self {
        // Only long trials come back for their tables. Of those, each thread has one running and one
        // waiting, and another may be on its way back.
        Self { entries: VecDeque::new(), capacity: 2 * threads + 1, budget_bytes }
    }

    pub(crate) fn holds(&self, id: TrialId) -> bool {
        self.entries.iter().any(|entry| entry.id == id)
    }

    /// Lets a step start, if there is room for it and for the tables of some `regions`. Idle trials and
    /// regions may give way.
    pub(crate) fn admit(
        &mut self,
        step: Step,
        memory: MemoryEstimate,
        regions: Range<usize>,
    ) -> Option<Admission> {
        let id = step.trial;
        let held = self.entries.iter().find(|entry| entry.id == id);
        let is_missing =
            |island: &usize| held.is_none_or(|entry| !entry.regions.contains_key(island));
        let needed_bytes = memory
            .step_bytes
            .saturating_add(if held.is_some() { 0 } else { memory.shared_bytes })
            .saturating_add(
                regions.clone().filter(is_missing).count() as u64 * memory.region_bytes,
            );
        let mut reservation = loop {
            if let Some(reservation) = Reservation::take(needed_bytes, self.budget_bytes) {
                break reservation;
            }
            self.drop_idle_trial(id).or_else(|| self.drop_idle_region(step, &regions))?;
        };
        let mut entry = self.remove(id).unwrap_or_else(|| {
            let memory = reservation.split_off(memory.shared_bytes);
            let tables = Arc::new(Tables { prepared: OnceLock::new(), _memory: memory });
            Entry {
                id,
                tables,
                regions: BTreeMap::new(),
                cost: Duration::ZERO,
                keep_until: Instant::now(),
            }
        });
        let use_region = |island| {
            let new = || Region {
                memory: Arc::new(reservation.split_off(memory.region_bytes)),
                epoch: 0,
            };
            let region = entry.regions.entry(island).or_insert_with(new);
            region.epoch = step.epoch;
            region.memory.clone()
        };
        let regions = regions.map(use_region).collect();
        let admission =
            Admission { tables: entry.tables.clone(), _regions: regions, _memory: reservation };
        if self.entries.len() == self.capacity {
            self.entries.pop_front();
        }
        self.entries.push_back(entry);
        Some(admission)
    }

    fn drop_idle_trial(&mut self, except: TrialId) -> Option<()> {
        let now = Instant::now();
        let gives_way =
            |entry: &Entry| entry.id != except && entry.is_idle() && entry.keep_until <= now;
        self.entries.remove(self.entries.iter().position(gives_way)?).map(drop)
    }

    /// Drops the tables of one of a trial's regions, other than those that its step needs.
    fn drop_idle_region(&mut self, step: Step, needed: &Range<usize>) -> Option<()> {
        let is_alone = self.entries.len() == 1;
        let entry = self.entries.iter_mut().find(|entry| entry.id == step.trial)?;
        let is_spare = |(island, region): &(&usize, &Region)| {
            !needed.contains(island) && Arc::strong_count(&region.memory) == 1
        };
        let spare = || entry.regions.iter().filter(is_spare);
        // One that has missed a round has moved to another worker. The others are needed again, so
        // they go only if waiting would free nothing, and then the one that is needed last.
        let moved = spare().find(|(_, region)| region.epoch + 1 < step.epoch);
        let (&island, _) = match moved {
            Some(moved) => moved,
            None if is_alone && entry.is_idle() => {
                let last = spare().max_by_key(|(_, region)| region.epoch)?;
                warn_of_dropped_regions(entry.regions.len());
                last
            }
            None => return None,
        };
        if let Some(Ok(prepared)) = entry.tables.prepared.get() {
            prepared.release_region(island);
        }
        entry.regions.remove(&island).map(drop)
    }

    /// Notes that a trial will have another step. `setup` is the time that its tables took in this one.
    pub(crate) fn keep(&mut self, id: TrialId, setup: Duration) {
        if let Some(entry) = self.entries.iter_mut().find(|entry| entry.id == id) {
            entry.cost =
                if entry.regions.is_empty() { entry.cost.max(setup) } else { entry.cost + setup };
            entry.keep_until = Instant::now() + entry.cost;
        }
    }

    /// Forgets a trial that is over.
    pub(crate) fn forget(&mut self, id: TrialId) {
        self.remove(id);
    }

    fn remove(&mut self, id: TrialId) -> Option<Entry> {
        self.entries.remove(self.entries.iter().position(|entry| entry.id == id)?)
    }
}

impl Entry {
    /// Whether none of its steps is running.
    fn is_idle(&self) -> bool {
        Arc::strong_count(&self.tables) == 1
    }
}

impl Admission {
    /// The trial's problem and tables, which `prepare` makes unless they are there.
    pub(crate) fn prepared(
        &self,
        prepare: impl FnOnce() -> Result<PreparedTrial, SolveError>,
    ) -> Result<&PreparedTrial, SolveError> {
        self.tables.prepared.get_or_init(prepare).as_ref().map_err(Clone::clone)
    }
}

impl Reservation {
    fn take(bytes: u64, budget_bytes: u64) -> Option<Self> {
        let add = |reserved: u64| reserved.checked_add(bytes).filter(|&sum| sum <= budget_bytes);
        RESERVED_BYTES.fetch_update(Ordering::SeqCst, Ordering::SeqCst, add).ok()?;
        Some(Self(bytes))
    }

    fn split_off(&mut self, bytes: u64) -> Self {
        self.0 -= bytes;
        Self(bytes)
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        if self.0 >= MIN_RELEASED_BYTES {
            heap::release_free_pages();
        }
        RESERVED_BYTES.fetch_sub(self.0, Ordering::SeqCst);
    }
}

fn warn_of_dropped_regions(held: usize) {
    static TOLD: Once = Once::new();
    TOLD.call_once(|| {
        tracing::warn!(
            "memory holds the tables of only {held} of this worker's regions, so it makes the \
             others again in every round\n  help: add workers, or give them more memory"
        );
    });
}
