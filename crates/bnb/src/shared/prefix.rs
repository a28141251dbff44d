//! The units of work, as plain data: what a task is given, and what it hands back.

use bound::engine::{Sites, WarmStart};
use model::Total;

use crate::shared::estimate::Transition;
use crate::shared::proof::{NodeName, Section};

/// All plans that agree with some fixed y: one subtree of the search.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Prefix {
    /// The sites fixed open and those still free. The rest are fixed closed.
    pub(crate) sites: Sites,
    /// No plan in it that is still sought costs less.
    pub(crate) bound: Total,
    /// The branchings that led here.
    pub(crate) depth: u32,
    /// Saves time, and may be dropped.
    pub(crate) warm: Option<WarmStart>,
    /// What a certificate calls it. Beside its section, it counts from the first node that this leaves for later.
    pub(crate) name: NodeName,
}

impl Prefix {
    /// Roughly the memory that it takes.
    pub(crate) fn bytes(&self) -> usize {
        let warm = self.warm.as_ref().map_or(0, |warm| warm.duals.len() + warm.openness.len());
        256 + 4 * (self.sites.open.len() + self.sites.free.len() + warm)
    }
}

/// How much a task may do before it hands back, in counted work of about a nanosecond.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Budget(pub(crate) u64);

/// What is left of a prefix when its task ends. Better plans went to the incumbent on the way.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct HandBack {
    /// The subtrees not yet searched, shallowest first. They do not overlap.
    pub(crate) prefixes: Vec<Prefix>,
    /// No plan that the task ruled out unseen costs less. This is below the incumbent only when
    /// a gap is allowed.
    pub(crate) floor: Total,
    /// The nodes that it searched.
    pub(crate) nodes: u64,
    /// The work that they took.
    pub(crate) work: u64,
    /// What became of each, for the estimate of the nodes to come.
    pub(crate) transitions: Vec<Transition>,
    /// The proof of all this, if one is being written.
    pub(crate) section: Section,
}

impl HandBack {
    /// Nothing was done, and nothing is left.
    pub(crate) fn nothing() -> Self {
        Self {
            prefixes: Vec::new(),
            floor: Total::MAX,
            nodes: 0,
            work: 0,
            transitions: Vec::new(),
            section: Section::default(),
        }
    }
}
