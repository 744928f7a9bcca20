//! Why a command ends without success, and its exit status.

use aerocell_input::InputError;
use aerocell_runner::RunError;
use aerocell_solve::SolveError;
use aerocell_store::StoreError;

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub(crate) enum Failure {
    /// Bad input, or a refusal.
    Refused(InputError),
    /// Anything else that went wrong.
    Failed(String),
    /// Stopped by this signal.
    Interrupted(i32),
}

impl Failure {
    /// What to tell the user; none after a signal, which the user knows of.
    pub(crate) fn message(&self) -> Option<String> {
        match self {
            Self::Refused(error) => Some(error.to_string()),
            Self::Failed(message) => Some(message.clone()),
            Self::Interrupted(_) => None,
        }
    }

    pub(crate) fn exit_status(&self) -> i32 {
        match self {
            Self::Refused(_) => 2,
            Self::Failed(_) => 1,
            Self::Interrupted(signal) => 128 + signal,
        }
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self::Refused(error)
    }
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::Refused(error) => Self::Refused(error),
            other => Self::Failed(other.to_string()),
        }
    }
}

impl From<RunError> for Failure {
    fn from(error: RunError) -> Self {
        match error {
            RunError::Refused(error) => Self::Refused(error),
            other => Self::Failed(other.to_string()),
        }
    }
}

impl From<StoreError> for Failure {
    fn from(error: StoreError) -> Self {
        RunError::from(error).into()
    }
}
