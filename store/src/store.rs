//! The one writer of a result folder.

use std::collections::BTreeSet;
use std::path::Path;
use std::time::Duration;

use aerocell_study::{Build, Record, Shard, Study, TrialId};
use rusqlite::{Connection, ErrorCode};

use crate::error::{AtPath, Result};
use crate::header::Header;
use crate::resumption::Resumption;
use crate::{
    Checkpoint, EarlierWork, FolderLock, Observer, Results, checkpoints, database, folder, rows,
};

/// How long a commit waits for a reader before it leaves its rows to the next commit.
const COMMIT_TIMEOUT: Duration = Duration::from_millis(20);

/// A result folder, locked for one study. A write survives a crash once it is committed.
#[derive(Debug)]
pub struct Store {
    results: Results,
    /// The trials that have a checkpoint, which their result replaces.
    checkpointed: BTreeSet<TrialId>,
    lock: FolderLock,
}

impl Store {
    /// Starts a folder, or goes on in one that holds this study or a part of it.
    ///
    /// # Errors
    /// If another process is writing the folder; if it is damaged, or holds other files, another
    /// study or shard, or results that this build would not give; or if the disk fails.
    pub fn open(
        folder: &Path,
        study: &Study,
        shard: Shard,
        build: &Build,
        observer: Option<Observer<'_>>,
    ) -> Result<(Self, EarlierWork)> {
        let header = Header { study: study.clone(), shard, build: build.clone() };
        let path = folder.join(folder::DATABASE);
        if !path.exists() {
            folder::check_no_results(folder)?;
        }
        let lock = FolderLock::take(folder)?;
        folder::remove_partial_files(folder);
        if !path.exists() {
            database::create(&path, |connection| header.write(connection).at(&path))?;
        }
        let mut results = Results::open(folder)?;
        database::check_structure(&results.connection, &path)?;
        let work = Resumption::run(&mut results, header, observer)?;

        // The journal mode is stored in the file, and a killed run may have set it on another kind
        // of disk, so it is set on every opening. If a reader blocks the change, the old mode works
        // too.
        let mode = if database::is_on_local_disk(&path) { "WAL" } else { "DELETE" };
        results.connection.busy_timeout(Duration::from_secs(1)).at(&path)?;
        let _ = results.connection.pragma_update(None, "journal_mode", mode);
        results.connection.busy_timeout(COMMIT_TIMEOUT).at(&path)?;
        let checkpointed = work.checkpoints.iter().map(|checkpoint| checkpoint.id).collect();
        Ok((Self { results, checkpointed, lock }, work))
    }

    /// What the folder holds, with the writes that are not committed yet.
    pub fn results(&self) -> &Results {
        &self.results
    }

    /// Writes a finished trial in the place of its checkpoint or its earlier failure.
    ///
    /// # Errors
    /// If the disk is full or fails.
    pub fn record(&mut self, record: &Record) -> Result<()> {
        let had_checkpoint = self.checkpointed.remove(&record.id);
        self.write(|connection| {
            if had_checkpoint {
                checkpoints::remove(connection, record.id)?;
            }
            rows::insert(connection, self.results.study(), record)
        })
    }

    /// Writes a trial's checkpoint in the place of its last one.
    ///
    /// # Errors
    /// If the disk is full or fails.
    pub fn checkpoint(&mut self, checkpoint: &Checkpoint) -> Result<()> {
        self.checkpointed.insert(checkpoint.id);
        self.write(|connection| checkpoints::save(connection, checkpoint))
    }

    /// Commits the writes so far. False if a reader is in the way: they then stay pending, and
    /// more writes can follow.
    ///
    /// # Errors
    /// If the disk is full or fails.
    pub fn commit(&mut self) -> Result<bool> {
        let Results { connection, path, .. } = &self.results;
        if connection.is_autocommit() {
            return Ok(true);
        }
        match connection.execute_batch("COMMIT") {
            Err(error) if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy) => Ok(false),
            other => other.at(path).map(|()| true),
        }
    }

    /// Commits, waiting for readers if it must, and leaves the database as one plain file.
    ///
    /// # Errors
    /// If the disk is full or fails.
    pub fn close(mut self) -> Result<(Results, FolderLock)> {
        if !self.commit()? {
            tracing::warn!(
                "waiting for another program to stop reading {}",
                self.results.path.display()
            );
            while !self.commit()? {
                std::thread::sleep(COMMIT_TIMEOUT);
            }
        }
        // With a reader still there this fails and the log stays, which loses nothing.
        let _ = self.results.connection.pragma_update(None, "journal_mode", "DELETE");
        Ok((self.results, self.lock))
    }

    fn write(&self, write: impl FnOnce(&Connection) -> rusqlite::Result<()>) -> Result<()> {
        let Results { connection, path, .. } = &self.results;
        if connection.is_autocommit() {
            // Only another writer, such as a person's SQL shell, can make this wait.
            connection.busy_timeout(Duration::from_secs(60)).at(path)?;
            connection.execute_batch("BEGIN IMMEDIATE").at(path)?;
            connection.busy_timeout(COMMIT_TIMEOUT).at(path)?;
        }
        write(connection).at(path)
    }
}
