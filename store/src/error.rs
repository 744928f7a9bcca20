//! What can go wrong with a result folder.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

use aerocell_input::{InputError, Place};
use rusqlite::ErrorCode;

/// The result of work on a result folder.
pub type Result<T> = std::result::Result<T, StoreError>;

/// What can go wrong with a result folder.
#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    /// The folder is in use, damaged, or holds other results.
    #[error(transparent)]
    Refused(#[from] InputError),
    /// The disk is full or failing.
    #[error(
        "{}: {cause}\n  help: check that the disk has space and can be written, then run the same \
         command again; every committed trial is kept",
        path.display()
    )]
    Disk {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: String,
    },
}

impl StoreError {
    /// A failure to read or write a file.
    pub fn disk(path: &Path, cause: impl Display) -> Self {
        Self::Disk { path: path.to_owned(), cause: cause.to_string() }
    }

    pub(crate) fn refused(
        path: &Path,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Self {
        InputError::new(cause, remedy).at(&Place::new(path.display())).into()
    }

    pub(crate) fn damaged(path: &Path, detail: impl Display) -> Self {
        let remedy = "it was left as it is: restore it from a copy, or run the study again with \
                      another --out, which gives the same results";
        Self::refused(
            path,
            format!("the database is damaged or is not aerocell's: {detail}"),
            remedy,
        )
    }
}

/// Adds the path to an error of SQLite or the system.
pub(crate) trait AtPath<T> {
    fn at(self, path: &Path) -> Result<T>;
}

impl<T> AtPath<T> for io::Result<T> {
    fn at(self, path: &Path) -> Result<T> {
        self.map_err(|error| StoreError::disk(path, error))
    }
}

impl<T> AtPath<T> for rusqlite::Result<T> {
    fn at(self, path: &Path) -> Result<T> {
        self.map_err(|error| match error.sqlite_error_code() {
            // SQLite reports a missing table or column as `Unknown`.
            None
            | Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase | ErrorCode::Unknown) => {
                StoreError::damaged(path, error)
            }
            Some(_) => StoreError::disk(path, error),
        })
    }
}
