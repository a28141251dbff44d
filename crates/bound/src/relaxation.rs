//! What the search asks of a bound, whichever way it is computed.
//!
//! Every bound here is the Lagrangian relaxation of "each client is served once", with a dual v_j for each client j.
//! Let u_j be the cost of its cheapest link to an open site. The *slack* of a free site, its reduced cost, is
//! ρ_i = f_i − Σ_j max(0, v_j − g_ij), and may be negative. Then
//!
//! ```text
//! L(v) = Σ_open f_i + Σ_j v_j + Σ_free min(0, ρ_i)        for any v ≤ u
//! ```
//!
//! is at most the cost of every plan below the prefix. The paper's Φ is L at a dead end. To *tighten* is to move v so
//! that L rises. The steps that do so also keep an *openness* y_i for each free site, an estimate of the solution of
//! the linear relaxation, which guides branching and rounding.

use model::{Client, Cost, Site, Total};

use crate::sites::{Decision, Sites};

/// The stop signal, which long loops poll. Once it has returned `true`, it always does.
pub type Stop<'a> = &'a dyn Fn() -> bool;

/// The state in which a tightening ended, for another to begin from. Any values lead to a valid bound.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct WarmStart {
    /// Per client: its dual less its cheapest link, in the instance's unit.
    pub duals: Vec<f32>,
    /// Per free site: its openness, from 0 to 1.
    pub openness: Vec<f32>,
    /// The size of the duals' steps relative to the sites' on the sparse path, or 0 if it is not known.
    pub primal_weight: f32,
    /// Whether the duals have converged, so that a thorough tightening would add nothing.
    pub has_converged: bool,
}

impl WarmStart {
    /// Carries a warm start for the prefix `from` over to the prefix `to`. Newly free sites get an openness of 0.
    #[must_use]
    pub fn carried(&self, from: &Sites, to: &Sites) -> Self {
        let openness = |site| from.free.binary_search(site).map_or(0.0, |place| self.openness[place]);
        Self { duals: self.duals.clone(), openness: to.free.iter().map(openness).collect(), ..*self }
    }
}

/// How hard to tighten.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Many steps, at the root or without a warm start, where the whole tree below gains from them.
    Thorough,
    /// Few steps, from a parent's duals.
    Quick,
    /// Very few steps at the root, only to see which path suits the instance.
    Probe,
}

/// The result of one round of tightening.
#[derive(Clone, Copy, Debug)]
pub struct Tightened {
    /// A lower bound on the node's plans, or `Total::MAX` if it has none.
    pub bound: Total,
    /// Whether the bound still rises so fast that another round is likely to pay better than a branch.
    pub is_rising: bool,
}

/// The duals that prove a bound, as a certificate states them. Client j's dual is its cheapest link to a site that may
/// open, plus `values[j]` × 2^−shift.
#[derive(Clone, Copy, Debug)]
pub struct DualSolution<'a> {
    /// The values and the multipliers are in units of 2^−shift.
    pub shift: i32,
    /// How far each dual lies above its client's cheapest link. None is negative.
    pub values: DualValues<'a>,
    /// The two thresholds on the slacks that the limits on the count set: the one that justifies closing sites, and the
    /// one that justifies opening them. Each is a multiplier on the count, negated.
    pub multipliers: [i64; 2],
}

impl<'a> DualSolution<'a> {
    /// Duals in the instance's own unit, given by how far each lies above its client's cheapest link.
    pub fn unscaled(rises: &'a [Cost], multipliers: [i64; 2]) -> Self {
        Self { shift: 0, values: DualValues::Wide(rises), multipliers }
    }
}

/// One value for each client, in the width that its relaxation computes in.
#[derive(Clone, Copy, Debug)]
pub enum DualValues<'a> {
    /// Values of 16 bits, from the dense path.
    Short(&'a [i16]),
    /// Values of 64 bits, from any other.
    Wide(&'a [i64]),
}

impl DualValues<'_> {
    /// A copy of the values in 64 bits.
    pub fn to_vec(self) -> Vec<i64> {
        match self {
            Self::Short(values) => values.iter().copied().map(i64::from).collect(),
            Self::Wide(values) => values.to_vec(),
        }
    }
}

/// An independent component of a node: some free sites, and the clients that a plan below the cutoff can serve from
/// them and from no other free site. The best choice among these sites does not depend on the other free sites.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Part {
    /// The part's sites, in input order.
    pub sites: Vec<Site>,
    /// The part's clients, in input order.
    pub clients: Vec<Client>,
}

/// How a node is cut in two: an open side and a closed one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branch {
    /// The free site at this place is open, or it is closed.
    Site(usize),
    /// This client is served for at most this cost, or all free sites that could do so are closed.
    Leash(Client, Cost),
    /// At least so many of the free sites of this cluster are open, or fewer are.
    Cluster(usize, usize),
    /// This client is served wholly by this site, or not by it at all.
    Link(Client, Site),
}

/// One thread's means of bounding the nodes of a search.
///
/// The *cutoff* is a multiple of the instance's step, and only plans that cost less are sought.
/// A free site is named by its place among the node's free sites.
pub trait Relaxation {
    /// A prefix with its duals. `clone_from` should reuse memory.
    type Node: Clone;

    /// Builds the node of a prefix. `None` if stopped.
    fn node(&mut self, sites: &Sites, warm: Option<&WarmStart>, stop: Stop) -> Option<Self::Node>;

    /// The prefix of a node.
    fn sites(node: &Self::Node) -> &Sites;

    /// The openness of each free site of a node, from 0 to 1.
    fn openness(node: &Self::Node) -> &[f32];

    /// Roughly the memory of a node, or 0 if it is never large.
    fn bytes(_node: &Self::Node) -> usize {
        0
    }

    /// The warm start with which [`node`](Self::node) can go on from this node.
    fn warm_start(&self, node: &Self::Node) -> Option<WarmStart>;

    /// Raises the node's bound for one round, which ends early at the cutoff. The node must have a free site.
    fn tighten(&mut self, node: &mut Self::Node, cutoff: Total, effort: Effort, stop: Stop) -> Tightened;

    /// The duals that prove the last tightening's bound, if it had a finite one.
    fn duals(&self) -> Option<DualSolution<'_>>;

    /// The open sites of a plan that may well cost less than the cutoff, if the last tightening shows one at once.
    fn plan(&mut self, node: &Self::Node, cutoff: Total) -> Option<Vec<Site>>;

    /// Whether the plan of just the node's open sites may cost less than the cutoff. `false` saves pricing it exactly.
    fn open_sites_may_beat(&mut self, _node: &Self::Node, _cutoff: Total) -> bool {
        true
    }

    /// Reduced-cost fixing: fixes each site whose other choice would lift the last tightening's bound to the cutoff.
    fn fix(&mut self, _node: &mut Self::Node, _cutoff: Total) {}

    /// Closes sites that save no more than they cost. This keeps some optimal plan, but not all.
    fn close_useless(&mut self, _node: &mut Self::Node) {}

    /// The independent parts that the last tightening shows after fixing, from small to large.
    /// It is empty unless there are several, and if stopped.
    fn parts(&mut self, _node: &mut Self::Node, _cutoff: Total, _stop: Stop) -> Vec<Part> {
        Vec::new()
    }

    /// Chooses how to branch at a node that has just been tightened.
    fn branch(&mut self, node: &mut Self::Node) -> Branch;

    /// Narrows a node to the open or the closed side of the branch that was chosen last. Free sites that follow a fixed
    /// one move up by a place.
    fn decide(&mut self, node: &mut Self::Node, branch: Branch, open: bool);

    /// Applies a decision to each free site, by its place.
    fn decide_all(&mut self, node: &mut Self::Node, decisions: &[Decision]) {
        // From the last place back, so that the places still to come do not move.
        for (place, &decision) in decisions.iter().enumerate().rev() {
            if decision != Decision::Free {
                self.decide(node, Branch::Site(place), decision == Decision::Open);
            }
        }
    }

    /// The work done so far, counted and not timed, in steps of about a nanosecond.
    fn work(&self) -> u64;

    /// Whether the rounding of the costs keeps too many nodes from being pruned.
    fn is_too_coarse(&self) -> bool {
        false
    }
}
