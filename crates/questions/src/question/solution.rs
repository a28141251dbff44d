//! A plan as the searches hand it on.

use model::{Plan, Site};

/// Open sites and, where they do not settle who is served where, the flows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Solution {
    /// The question's own sites, in input order.
    pub(crate) open: Vec<Site>,
    /// With capacities: the plan of the [priced instance](super::evaluator::Evaluator::priced), with its shipments.
    pub(crate) plan: Option<Plan>,
}

impl Solution {
    /// Sites without capacities, of which each client uses the best.
    pub(crate) fn of_sites(open: Vec<Site>) -> Self {
        Self { open, plan: None }
    }
}
