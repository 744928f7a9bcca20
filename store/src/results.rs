//! Reads a result folder, during a run or after it.

use std::ops::Range;
use std::path::{Path, PathBuf};

use aerocell_study::{Build, Metric, Record, Scores, Shard, Study, TrialId};
use rusqlite::Connection;

use crate::error::{AtPath, Result, StoreError};
use crate::header::Header;
use crate::rows::{self, FromRow};
use crate::{added_metrics, database, folder};

/// The stored study and its trials.
///
/// It reads a few rows at a time and holds no lock in between, so it never holds up a run.
#[derive(Debug)]
pub struct Results {
    pub(crate) connection: Connection,
    pub(crate) path: PathBuf,
    pub(crate) header: Header,
}

/// How far a folder has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// The trials of the study, or of this shard of it.
    pub total: u64,
    /// The trials with a result.
    pub solved: u64,
    /// The trials recorded as failed.
    pub failed: u64,
}

impl Counts {
    /// Whether every trial is recorded, as solved or as failed.
    pub fn is_complete(&self) -> bool {
        self.solved + self.failed >= self.total
    }
}

impl Results {
    /// Opens a result folder.
    ///
    /// # Errors
    /// If the folder has no database, or that is damaged or of an unknown format.
    pub fn open(folder: &Path) -> Result<Self> {
        let path = folder.join(folder::DATABASE);
        if !path.is_file() {
            let cause = format!("is not a result folder: it has no {}", folder::DATABASE);
            return Err(StoreError::refused(folder, cause, "name the folder that --out was given"));
        }
        let connection = database::open(&path)?;
        let header = Header::read(&connection, &path)?;
        Ok(Self { connection, path, header })
    }

    /// The folder.
    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    /// The study.
    pub fn study(&self) -> &Study {
        &self.header.study
    }

    /// The share of the study that this folder is for.
    pub fn shard(&self) -> Shard {
        self.header.shard
    }

    /// The build that last added trials.
    pub fn build(&self) -> &Build {
        &self.header.build
    }

    /// The metrics that the folder has columns for: those of format 1, and each later one that any
    /// of its trials has.
    pub(crate) fn metrics(&self) -> Result<Vec<Metric>> {
        let names = added_metrics::names(&self.connection).at(&self.path)?;
        let added =
            Metric::added().iter().filter(|metric| names.iter().any(|name| name == metric.name()));
        Ok(Metric::format_1().iter().chain(added).copied().collect())
    }

    /// Refuses a folder with a metric of a later release, which new or copied trials would lack.
    pub(crate) fn check_metrics_are_known(&self) -> Result<()> {
        let names = added_metrics::names(&self.connection).at(&self.path)?;
        let is_known = |name: &&String| Metric::added().iter().any(|metric| metric.name() == *name);
        let Some(name) = names.iter().find(|name| !is_known(name)) else { return Ok(()) };
        let cause = format!("holds the metric `{name}`, which this aerocell does not know");
        Err(StoreError::refused(
            self.folder(),
            cause,
            "use the aerocell that wrote it, or a newer one",
        ))
    }

    /// Counts the trials, and checks every one against its checksum.
    ///
    /// # Errors
    /// If a row is damaged, or the disk fails.
    pub fn counts(&self) -> Result<Counts> {
        let mut counts =
            Counts { total: self.shard().size(self.study().trial_count()), ..Counts::default() };
        self.for_each_score(|record| {
            // After a sharded study has grown, its folder also holds trials of other shards.
            if self.shard().contains(record.id) {
                match record.outcome {
                    Ok(_) => counts.solved += 1,
                    Err(_) => counts.failed += 1,
                }
            }
            Ok(())
        })?;
        Ok(counts)
    }

    /// Visits the numbers of every recorded trial, in order.
    ///
    /// # Errors
    /// If a row is damaged, the disk fails, or `visit` fails.
    pub fn for_each_score(&self, visit: impl FnMut(Record<Scores>) -> Result<()>) -> Result<()> {
        self.for_each_score_in(0..u64::MAX, visit)
    }

    /// Visits the numbers of the recorded trials in a range of trial numbers, in order.
    ///
    /// # Errors
    /// If a row is damaged, the disk fails, or `visit` fails.
    pub fn for_each_score_in(
        &self,
        ids: Range<u64>,
        visit: impl FnMut(Record<Scores>) -> Result<()>,
    ) -> Result<()> {
        self.scan(ids, 1024, visit)
    }

    /// Visits the recorded trials in a range of numbers, in order, with their plans and histories.
    ///
    /// # Errors
    /// If a row is damaged, the disk fails, or `visit` fails.
    pub fn for_each_record(
        &self,
        ids: Range<u64>,
        visit: impl FnMut(Record) -> Result<()>,
    ) -> Result<()> {
        self.scan(ids, 64, visit)
    }

    /// One trial, if it is recorded.
    ///
    /// # Errors
    /// If a row is damaged, or the disk fails.
    pub fn record(&self, id: TrialId) -> Result<Option<Record>> {
        Ok(self.chunk("", id.0..id.0.saturating_add(1), 1)?.pop())
    }

    /// The first failed trials.
    ///
    /// # Errors
    /// If a row is damaged, or the disk fails.
    pub fn failures(&self, max_rows: usize) -> Result<Vec<Record<Scores>>> {
        self.chunk("AND failure IS NOT NULL", 0..u64::MAX, max_rows)
    }

    fn scan<T: FromRow>(
        &self,
        mut ids: Range<u64>,
        chunk_rows: usize,
        mut visit: impl FnMut(Record<T>) -> Result<()>,
    ) -> Result<()> {
        loop {
            let chunk = self.chunk("", ids.clone(), chunk_rows)?;
            let Some(last) = chunk.last() else { return Ok(()) };
            ids.start = last.id.0 + 1;
            chunk.into_iter().try_for_each(&mut visit)?;
        }
    }

    fn chunk<T: FromRow>(
        &self,
        filter: &str,
        ids: Range<u64>,
        max_rows: usize,
    ) -> Result<Vec<Record<T>>> {
        let sql = format!(
            "SELECT * FROM trials WHERE trial >= ? AND trial < ? {filter} ORDER BY trial LIMIT ?"
        );
        let bounds =
            [ids.start, ids.end, max_rows as u64].map(|bound| bound.min(i64::MAX as u64) as i64);
        let mut query = self.connection.prepare_cached(&sql).at(&self.path)?;
        let rows = query.query_map(bounds, |row| rows::read(row, self.study()));
        rows.and_then(Iterator::collect).at(&self.path)
    }
}
