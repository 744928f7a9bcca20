//! Why a run ends early.

use aerocell_input::InputError;
use aerocell_store::StoreError;
use aerocell_worker::WorkerError;

pub(crate) type Result<T = ()> = std::result::Result<T, RunError>;

/// Why a study's run ends before every trial is stored. The trials stored so far are kept.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// The input is wrong, or the result folder is in use, damaged or holds other results.
    #[error(transparent)]
    Refused(#[from] InputError),
    /// The disk, the network or the worker processes failed.
    #[error("{0}")]
    Failed(String),
    /// The caller asked it to stop.
    #[error("the run was stopped")]
    Cancelled,
}

#[doc(hidden)]
impl From<StoreError> for RunError {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Refused(error) => Self::Refused(error),
            other => Self::Failed(other.to_string()),
        }
    }
}

#[doc(hidden)]
impl From<WorkerError> for RunError {
    fn from(error: WorkerError) -> Self {
        match error {
            WorkerError::Refused(error) => Self::Refused(error),
            other => Self::Failed(other.to_string()),
        }
    }
}
