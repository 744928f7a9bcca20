//! The files of a result folder, and who may write them.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::Duration;

use crate::error::{AtPath, Result, StoreError};

/// The name of a result folder's database.
pub const DATABASE: &str = "results.db";
pub(crate) const TRIALS: &str = "trials.csv";
pub(crate) const SUMMARY: &str = "summary.csv";
pub(crate) const TIMINGS: &str = "timings.csv";
const LOCK: &str = ".lock";

/// The right to write a folder. The system takes it back when the process ends, however it ends.
#[derive(Debug)]
pub struct FolderLock(#[expect(dead_code, reason = "held for its lock")] File);

impl FolderLock {
    /// Makes the folder if need be, and locks it.
    ///
    /// # Errors
    /// If another process holds the lock, or the folder cannot be made or locked.
    pub fn take(folder: &Path) -> Result<Self> {
        if folder.exists() && !folder.is_dir() {
            return Err(StoreError::refused(
                folder,
                "is a file, not a folder",
                "choose another --out",
            ));
        }
        fs::create_dir_all(folder).at(folder)?;
        let path = folder.join(LOCK);
        let file = File::options().create(true).append(true).open(&path).at(&path)?;
        // `is_held` takes the lock for an instant, and a killed process needs one to let go.
        for _ in 0..20 {
            match file.try_lock() {
                Ok(()) => return Ok(Self(file)),
                Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(25)),
                Err(TryLockError::Error(error)) => {
                    let cause = format!("this file system cannot lock files: {error}");
                    return Err(StoreError::refused(folder, cause, "choose --out on another one"));
                }
            }
        }
        let remedy = "watch it with `aerocell status`, stop it, or choose another --out";
        Err(StoreError::refused(
            folder,
            "another aerocell is already running in this folder",
            remedy,
        ))
    }

    /// Whether some process is writing the folder now.
    pub fn is_held(folder: &Path) -> bool {
        File::open(folder.join(LOCK))
            .is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
    }
}

/// Refuses to start in a folder whose files a study would overwrite.
pub(crate) fn check_no_results(folder: &Path) -> Result<()> {
    let names = [TRIALS, SUMMARY, TIMINGS, "report.html", "figures", "reproduction.json"];
    match names.into_iter().find(|name| folder.join(name).exists()) {
        Some(name) => {
            let cause = format!("holds {name} but no {DATABASE}, so these are other results");
            Err(StoreError::refused(folder, cause, "choose another --out, or move them away"))
        }
        None => Ok(()),
    }
}

/// Writes a file so that a reader, or a crash, sees the old content or all of the new.
///
/// # Errors
/// If `write` fails, or the file cannot be written. The old content then stays.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    write(&mut file).at(path)?;
    file.publish()
}

/// A file that appears under its name only once it is whole.
pub(crate) struct AtomicFile<'a> {
    path: &'a Path,
    writer: BufWriter<tempfile::NamedTempFile>,
}

impl<'a> AtomicFile<'a> {
    pub(crate) fn create(path: &'a Path) -> Result<Self> {
        let folder =
            path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        // `make_in` keeps the user's usual permissions, where a plain temporary file is private.
        let file = tempfile::Builder::new()
            .prefix(".partial")
            .make_in(folder, |path| File::create_new(path));
        Ok(Self { path, writer: BufWriter::new(file.at(path)?) })
    }

    pub(crate) fn publish(self) -> Result<()> {
        let file = self.writer.into_inner().map_err(io::Error::from).at(self.path)?;
        file.as_file().sync_all().at(self.path)?;
        file.persist(self.path).map_err(io::Error::from).at(self.path).map(drop)
    }
}

impl Write for AtomicFile<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Removes the temporary files of a writer that was killed. Only the lock's holder may call it.
pub(crate) fn remove_partial_files(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(".partial") {
            let _ = fs::remove_file(entry.path());
        }
    }
}
