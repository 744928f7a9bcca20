//! Finds damage within a row.

use aerocell_study::TrialId;
use rusqlite::types::{FromSqlError, ValueRef};

/// SQLite checks the structure of its pages but not their content, so each row carries a CRC-32.
pub(crate) fn checksum<'a>(values: impl Iterator<Item = ValueRef<'a>>) -> i64 {
    // One long piece hashes several times faster than many short ones.
    let mut content = Vec::with_capacity(1000);
    for value in values {
        match value {
            ValueRef::Null => content.push(0),
            ValueRef::Integer(integer) => content.extend(integer.to_le_bytes()),
            ValueRef::Real(real) => content.extend(real.to_le_bytes()),
            ValueRef::Text(bytes) | ValueRef::Blob(bytes) => content.extend_from_slice(bytes),
        }
    }
    crc32fast::hash(&content).into()
}

pub(crate) fn mismatch(id: TrialId) -> rusqlite::Error {
    unreadable(format!("trial {id} does not match its checksum"))
}

pub(crate) fn unreadable(cause: impl ToString) -> rusqlite::Error {
    FromSqlError::Other(cause.to_string().into()).into()
}
