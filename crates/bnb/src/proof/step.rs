//! The steps of a search that a certificate records.

use bound::engine::{Branch, DualSolution, Fixings, KnapsackDuals, Part, SitePrices, Sites};
use model::{Plan, Total};

use super::output::NodeName;
use crate::decomposition::Decomposition;

/// Why a node has no children, as the byte that says so.
#[derive(Clone, Copy)]
pub(crate) enum Leaf {
    /// Its bound rules it out.
    Pruned = b'X' as isize,
    /// It holds just one plan.
    Plan = b'P' as isize,
    /// It holds no plan.
    Empty = b'E' as isize,
    /// The step before has ended it, and no byte follows.
    Shown = 0,
}

/// One thing that a search does.
#[derive(Clone, Copy)]
pub(crate) enum ProofStep<'s> {
    /// It begins a lemma: it narrows the root, by steps that hold whatever else is proved.
    BeginLemma,
    /// It takes up a node that waited, as far as the root has left it.
    BeginNode(NodeName, &'s Sites),
    /// It gives up all nodes, and the root waits again.
    Restart,
    /// It bounds the node with these sites by these duals.
    Bound(Option<DualSolution<'s>>, &'s Sites),
    /// It is about to fix some of these sites. One of the next two steps follows.
    BeforeFixing(&'s Sites),
    /// It has fixed sites by their slacks, and these are left.
    FixedBySlack(&'s Sites),
    /// It has closed useless sites, and these are left.
    ClosedUseless(&'s Sites),
    /// It has found independent parts under this cutoff.
    Parts(Total, &'s [Part]),
    /// It says of the next part that has clients whether its proof follows.
    PartProofFollows(bool),
    /// It branches at the node with these sites.
    Branch(Branch, &'s Sites),
    /// It branches on whether at least so many sites are open.
    BranchOnCount(usize),
    /// It has bounded the root by these regions.
    Regions(&'s Decomposition),
    /// It bounds a node under rules by these duals.
    KnapsackBound(&'s KnapsackDuals),
    /// It shows by these duals, at no costs, that a node has no plan.
    Ray(&'s KnapsackDuals),
    /// It prices the flows of a node that has no free site.
    Prices(&'s SitePrices),
    /// It has made these decisions under rules, since any other leaves no plan below this cutoff.
    FixedUnderRules(Total, &'s Fixings),
    /// It has branched on a cluster. The last limit of this open side says how.
    BranchOnSet(&'s Sites),
    /// It has bounded the instance without its rules, by this proof.
    WithoutRules(&'s [u8]),
    /// It is done with a node that has no children.
    EndNode(Leaf),
    /// It ends the certificate.
    Claim(FinalClaim<'s>),
}

/// What a search has shown.
#[derive(Clone, Copy)]
pub(crate) struct FinalClaim<'s> {
    /// The best plans, cheapest first.
    pub(crate) plans: &'s [Plan],
    /// The lower bound, or `None` if no plan can exist.
    pub(crate) bound: Option<Total>,
    /// No other plan costs less than one of the first so many. With fewer plans than this, there is no other.
    pub(crate) ranks: usize,
}
