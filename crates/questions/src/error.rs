//! Why a question has no answer.

use model::{Decimal, ModelError, PlanError};

/// A question that is refused, a failure on the way, or a false certificate.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the variants and their fields")]
pub enum Error {
    #[error("the objective {objective} needs {what}")]
    Missing { objective: &'static str, what: &'static str },
    #[error("{what} does not go with the objective {objective}")]
    Misplaced { what: &'static str, objective: &'static str },
    #[error("{what} must be {rule}, not {found}")]
    Value { what: &'static str, rule: &'static str, found: Decimal },
    #[error(
        "the objective center does not go with capacities; ask --objective sites --within D for a few limits D, \
         to see how many sites each takes"
    )]
    CenterWithCapacities,
    #[error("no client has any demand, so there are no trips to judge a plan by")]
    NoDemand,
    #[error("the counts {first} to {last} hold none that a plan can have: it opens from {least} to {most} sites")]
    Counts { first: usize, last: usize, least: usize, most: usize },
    #[error("{feature} covers one solve, not {study}")]
    SingleSolve { feature: &'static str, study: &'static str },
    #[error("{0}")]
    Ranking(&'static str),
    #[error("the question needs more than {most} links in memory; {remedy}")]
    TooLarge { most: usize, remedy: &'static str },
    #[error("{0}")]
    Plan(#[from] PlanError),
    #[error("{0}")]
    Model(#[from] ModelError),
    #[error("{0}")]
    Solve(#[from] bnb::SolveError),
    /// The certificate proves nothing, for this reason.
    #[error("{0}")]
    Rejected(String),
    /// A plan does not hold up against the instance: it belongs to another one, or the solver is at fault.
    #[error("the plan failed its last check against the input, and is withheld: {0}")]
    Audit(String),
    /// A check of the library's own work has failed.
    #[error("{0}; this is a bug in Tupik, please report it")]
    Bug(String),
}

pub(crate) type Result<T> = std::result::Result<T, Error>;
