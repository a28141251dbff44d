//! What a certificate proves.

use model::{Amount, Decimal, Plan, Restrictions, Site, Total};

/// What a certificate for the least cost proves. Costs are in the instance's unit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proved {
    /// All that follows is about the plans that respect these. They include the instance's own.
    pub restrictions: Restrictions,
    /// A feasible plan, priced here. With split demand it has the cheapest flows to its sites.
    pub plan: Option<Plan>,
    /// No plan costs less. `None` if there is no plan at all.
    pub lower_bound: Option<Total>,
    /// The leaves of the tree.
    pub leaves: u64,
    /// How many plans the certificate sets out to rank.
    pub top: usize,
    /// Its plans, priced here and cheapest first. The first is [`plan`](Self::plan).
    pub plans: Vec<Plan>,
    /// No other set of sites costs less than any of the first so many plans. If that is more than there are, no
    /// other plan exists. Without a ranking it is 0.
    pub proved_ranks: usize,
    /// As the checker has found it, whatever the model makes of the plan.
    pub(crate) is_optimal: bool,
}

impl Proved {
    /// Whether no plan costs less than [`plan`](Self::plan).
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }
}

/// The question that a certificate says it answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statement {
    /// What is minimised: `cost`, `cover`, `sites` or `center`.
    pub objective: &'static str,
    /// The limit on a trip, for `cover` and `sites`.
    pub within: Option<Decimal>,
    /// For `sites`: the share of the demand that must be within the limit. By default all of it.
    pub share: Option<Decimal>,
    /// For `cost`: a client may go unserved at this cost per unit of demand.
    pub unserved_cost: Option<Decimal>,
}

impl Statement {
    pub(crate) const LEAST_COST: Self = Self { objective: "cost", within: None, share: None, unserved_cost: None };
}

/// One plan of a certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VerifiedPlan {
    /// Its open sites, in input order.
    pub open: Vec<Site>,
    /// Its objective, computed by the checker.
    pub objective: Amount,
}

/// What a certificate of any kind proves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verified {
    /// The question that it answers. Compare it with the one that you have asked.
    pub question: Statement,
    /// All that follows is about the plans that respect these. They include the instance's own.
    pub restrictions: Restrictions,
    /// The open sites of its best plan, in input order.
    pub open: Option<Vec<Site>>,
    /// That plan's objective, computed by the checker.
    pub objective: Option<Amount>,
    /// No plan has a smaller objective. `None` if there is no plan at all.
    pub lower_bound: Option<Amount>,
    /// Whether no plan is better than the one in [`open`](Self::open).
    pub is_optimal: bool,
    /// The most that rounding the input can have changed any plan's objective.
    pub tolerance: f64,
    /// The leaves of all trees.
    pub leaves: u64,
    /// How many plans the certificate sets out to rank.
    pub top: usize,
    /// Its plans, best first. The first is the one in [`open`](Self::open).
    pub ranked: Vec<VerifiedPlan>,
    /// As [`Proved::proved_ranks`].
    pub proved_ranks: usize,
}
