//! What a solve reports, while it runs and when it ends.

use std::fmt;
use std::time::Duration;

use model::{Infeasible, Plan, PlanError, Total, Unit};

/// Why a solve ended. It prints in snake case, as in the JSON output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It is proved that no plan costs less than the best, and that every rank is right.
    Optimal,
    /// The best plan is proved to be within the gap that was asked for.
    GapLimit,
    /// The time ran out.
    TimeLimit,
    /// The nodes ran out.
    NodeLimit,
    /// The caller cancelled it.
    Interrupted,
    /// It is proved that there is no plan.
    Infeasible,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::GapLimit => "gap_limit",
            Self::TimeLimit => "time_limit",
            Self::NodeLimit => "node_limit",
            Self::Interrupted => "interrupted",
            Self::Infeasible => "infeasible",
        })
    }
}

/// The result of a solve. Costs are in the instance's unit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Why it ended.
    pub status: Status,
    /// The cheapest plans found, cheapest first: one, unless more were asked for. None if the
    /// instance is infeasible, or if a limit struck before any plan met the limits on the count.
    pub plans: Vec<Plan>,
    /// How many of the first plans are proved to have their rank.
    pub proved_ranks: usize,
    /// No plan costs less. `None` if the instance is infeasible.
    pub lower_bound: Option<Total>,
    /// The tightened bound before any branching, as far as the solve got with it.
    pub root_bound: Option<Total>,
    /// When the root's bound was reached.
    pub root_elapsed: Duration,
    /// Why there is no plan, if that is proved.
    pub infeasible: Option<Infeasible>,
    /// The nodes searched, with those of the checkpoint that it resumed from.
    pub nodes: u64,
    /// The time taken.
    pub elapsed: Duration,
}

impl Outcome {
    /// The cheapest plan found.
    pub fn best(&self) -> Option<&Plan> {
        self.plans.first()
    }

    /// (objective − lower bound) / |objective|, where that has a value.
    pub fn gap(&self) -> Option<f64> {
        self.best()?.gap_to(self.lower_bound?)
    }
}

/// The state of a running solve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The time so far.
    pub elapsed: Duration,
    /// The nodes so far.
    pub nodes: u64,
    /// What the objective and the bound count. For the least cost it is the instance's unit.
    pub unit: Unit,
    /// The cost of the best plan so far.
    pub objective: Option<Total>,
    /// No plan costs less.
    pub lower_bound: Option<Total>,
    /// (objective − lower bound) / |objective|, where that has a value.
    pub gap: Option<f64>,
    /// An estimate of the share of the tree's nodes that is done, once it has held for long enough to be trusted.
    pub share_done: Option<f64>,
}

/// Why a solve gave no outcome.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// A setting is out of range, or two do not go together.
    #[error("{0}")]
    Options(String),
    /// The plan to start from is not feasible.
    #[error("cannot start from this plan: {0}")]
    Start(PlanError),
    /// The checkpoint does not belong to this solve, for this reason.
    #[error("cannot resume from the checkpoint: {0}")]
    Checkpoint(String),
    /// The certificate could not be written.
    #[error("cannot write the certificate: {0}")]
    Certificate(std::io::Error),
    /// The system would not start the threads.
    #[error("cannot start the threads: {0}")]
    Threads(String),
    /// The restrictions leave only plans that pay a stand-in for infinity, described here.
    #[error(
        "the plan that is asked for must pay {0}, which is too large beside the other costs to be held exactly; \
         loosen the restrictions, or make that cost smaller"
    )]
    Oversized(String),
}
