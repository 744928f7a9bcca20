//! Opens and creates `results.db`.

use std::path::Path;
use std::time::Duration;

use rusqlite::{Connection, OpenFlags};

use crate::error::{AtPath, Result, StoreError};
use crate::rows;

/// The version of the result folder.
pub(crate) const FORMAT: i32 = 1;
/// "AERO" in ASCII. It marks the file as aerocell's.
const APPLICATION_ID: i32 = 0x4145_524f;
/// How long a reader waits for a commit to end.
const READER_TIMEOUT: Duration = Duration::from_secs(30);

/// Opens an existing database and checks that it is ours.
pub(crate) fn open(path: &Path) -> Result<Connection> {
    // Even a reader opens for writing where it may: only a writer can undo a killed commit.
    let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let connection = Connection::open_with_flags(path, flags).at(path)?;
    connection.busy_timeout(READER_TIMEOUT).at(path)?;
    let pragma =
        |name| connection.pragma_query_value(None, name, |row| row.get::<_, i32>(0)).at(path);
    match (pragma("application_id")?, pragma("user_version")?) {
        (APPLICATION_ID, FORMAT) => Ok(connection),
        (APPLICATION_ID, format) => Err(StoreError::refused(
            path,
            format!("format {format} is unknown; this aerocell reads formats up to {FORMAT}"),
            "use the aerocell that wrote it, or a newer one",
        )),
        _ => Err(StoreError::damaged(path, "it lacks aerocell's mark")),
    }
}

/// Builds a database under another name and then moves it into place, so that a crash leaves none.
pub(crate) fn create(path: &Path, fill: impl FnOnce(&Connection) -> Result<()>) -> Result<()> {
    let partial = path.with_file_name(".partial.db");
    let build = || {
        let connection = Connection::open(&partial).at(path)?;
        let schema = format!(
            "PRAGMA journal_mode = MEMORY;
             BEGIN;
             PRAGMA application_id = {APPLICATION_ID};
             PRAGMA user_version = {FORMAT};
             CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT NOT NULL);
             CREATE TABLE checkpoints (
                 trial INTEGER, island INTEGER, epoch INTEGER, seconds REAL, population BLOB,
                 emigrants BLOB, checksum INTEGER, PRIMARY KEY (trial, island));
             {}",
            rows::create_table()
        );
        connection.execute_batch(&schema).at(path)?;
        fill(&connection)?;
        connection.execute_batch("COMMIT").at(path)
    };
    if let Err(error) = build() {
        let _ = std::fs::remove_file(&partial);
        return Err(error);
    }
    // SQLite would replay the log of a deleted database into the new one.
    for suffix in ["db-wal", "db-shm", "db-journal"] {
        let _ = std::fs::remove_file(path.with_extension(suffix));
    }
    std::fs::rename(&partial, path).at(path)
}

/// Checks the structure of the file. Row checksums cover the content.
pub(crate) fn check_structure(connection: &Connection, path: &Path) -> Result<()> {
    let verdict = connection.query_row("PRAGMA quick_check(1)", [], |row| row.get::<_, String>(0));
    match verdict.at(path)? {
        verdict if verdict == "ok" => Ok(()),
        verdict => Err(StoreError::damaged(path, verdict.replace('\n', " "))),
    }
}

/// Whether the write-ahead log is safe here. It lets readers run beside the writer, but needs
/// shared memory, which network file systems do not give.
#[cfg(target_os = "linux")]
pub(crate) fn is_on_local_disk(path: &Path) -> bool {
    // From statfs(2): ext2 to ext4, XFS, Btrfs, tmpfs, overlayfs, F2FS; and ZFS.
    const LOCAL: [u32; 7] =
        [0xef53, 0x5846_5342, 0x9123_683e, 0x0102_1994, 0x794c_7630, 0xf2f5_2010, 0x2fc1_2fc1];
    rustix::fs::statfs(path).is_ok_and(|system| LOCAL.contains(&(system.f_type as u32)))
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn is_on_local_disk(_: &Path) -> bool {
    false
}
