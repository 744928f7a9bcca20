//! Why a solver gives no plan.

use aerocell_input::InputError;

pub(crate) type Result<T> = std::result::Result<T, SolveError>;

/// Why a solver gives no plan.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The input is wrong, or the solver cannot honour it.
    #[error(transparent)]
    Refused(#[from] InputError),
    /// The caller asked it to stop.
    #[error("the solver was stopped")]
    Cancelled,
    /// The LP or MILP solver gave up.
    #[error("the linear program failed: {0}")]
    LinearProgram(String),
    /// The checker rejected the solver's plan.
    #[error("the solver's plan is not valid: {0}")]
    InvalidPlan(InputError),
    /// An island's saved state cannot be read.
    #[error("an island's checkpoint is damaged: {0}")]
    DamagedCheckpoint(String),
    /// A user's own solver has failed, for this cause.
    #[error("{0}")]
    Failed(String),
}
