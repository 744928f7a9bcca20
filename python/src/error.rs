//! aerocell's errors as the exceptions of `aerocell._errors`.

use aerocell_input::InputError;
use aerocell_runner::RunError;
use aerocell_solve::SolveError;
use aerocell_store::StoreError;
use pyo3::prelude::*;

mod exceptions {
    pyo3::import_exception!(aerocell._errors, InputError);
    pyo3::import_exception!(aerocell._errors, RunError);
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// An exception that is made only once it is raised, so any thread can hold it.
pub(crate) struct Error(PyErr);

impl Error {
    pub(crate) fn failed(message: impl ToString) -> Self {
        Self(exceptions::RunError::new_err(message.to_string()))
    }
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        error.0
    }
}

impl From<PyErr> for Error {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<InputError> for Error {
    fn from(error: InputError) -> Self {
        let (cause, remedy) = (error.cause().to_owned(), error.remedy().to_owned());
        let (key, place) = (error.key().map(str::to_owned), error.place().map(ToString::to_string));
        Self(exceptions::InputError::new_err((cause, remedy, key, place)))
    }
}

impl From<SolveError> for Error {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::Refused(error) | SolveError::InvalidPlan(error) => error.into(),
            other => Self::failed(other),
        }
    }
}

impl From<RunError> for Error {
    fn from(error: RunError) -> Self {
        match error {
            RunError::Refused(error) => error.into(),
            other => Self::failed(other),
        }
    }
}

impl From<StoreError> for Error {
    fn from(error: StoreError) -> Self {
        RunError::from(error).into()
    }
}
