//! Why a job fails, by whose fault it is.

use std::fmt::Display;

use bnb::SolveError;
use formats::{ReadError, WriteError};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Data or a setting that cannot be used.
    #[error("{0}")]
    Input(String),
    /// An output that cannot be written.
    #[error("{0}")]
    Write(String),
    /// A check of Tupik's own work has failed.
    #[error("{0}")]
    Bug(String),
    /// The checker has rejected the proof of a search, for this cause: a fault of one of the two.
    #[error("the proof failed its check, so the result is withheld: {0}; this is a bug in Tupik")]
    Unproved(String),
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn input(cause: impl Display) -> Self {
        Self::Input(cause.to_string())
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        Self::input(error)
    }
}

impl From<WriteError> for Error {
    fn from(error: WriteError) -> Self {
        Self::Write(error.to_string())
    }
}

impl From<SolveError> for Error {
    fn from(error: SolveError) -> Self {
        if matches!(error, SolveError::Certificate(_)) { Self::Write(error.to_string()) } else { Self::input(error) }
    }
}

impl From<questions::Error> for Error {
    fn from(error: questions::Error) -> Self {
        match error {
            questions::Error::Solve(error) => error.into(),
            questions::Error::Audit(_) | questions::Error::Bug(_) => Self::Bug(error.to_string()),
            _ => Self::input(error),
        }
    }
}
