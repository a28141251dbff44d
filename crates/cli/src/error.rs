//! Why a call of the library fails.

/// A failure, by whose fault it is. Each holds a message that names the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Data or a setting cannot be used.
    #[error("{0}")]
    Input(String),
    /// An output cannot be written.
    #[error("{0}")]
    Write(String),
    /// A certificate proves nothing.
    #[error("the certificate is rejected: {0}")]
    Rejected(String),
    /// A check of Tupik's own work has failed, so the result is withheld.
    #[error("{0}")]
    Bug(String),
}

impl Error {
    pub(crate) fn of_job(error: job::Error) -> Self {
        match error {
            job::Error::Input(message) => Self::Input(message),
            job::Error::Write(message) => Self::Write(message),
            job::Error::Bug(_) | job::Error::Unproved(_) => Self::Bug(error.to_string()),
        }
    }
}

impl From<formats::ReadError> for Error {
    fn from(error: formats::ReadError) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<model::ModelError> for Error {
    fn from(error: model::ModelError) -> Self {
        Self::Input(error.to_string())
    }
}
