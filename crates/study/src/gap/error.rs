//! What can go wrong in a study.

use bnb::SolveError;

/// Why a study cannot start, or an instance was not measured.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StudyError {
    /// A setting is out of range.
    #[error("{0}")]
    Settings(String),
    /// The solve failed.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// A plan failed the last check, or undercuts the proved bound: a fault of the solver.
    #[error("{0}")]
    Contradiction(String),
    /// The caller stopped it.
    #[error("interrupted")]
    Interrupted,
}
