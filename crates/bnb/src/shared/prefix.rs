//! The units of work, as plain data: what a task is given, and what it hands back.

use bound::engine::{Sites, WarmStart};
use model::Total;

use super::estimate::Transition;
use crate::proof::output::{NodeName, Section};

/// One subtree of the search: all plans that agree with some fixed sites.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Prefix {
    /// The sites fixed open and those still free. The rest are fixed closed.
    pub(crate) sites: Sites,
    /// A lower bound on its plans.
    pub(crate) bound: Total,
    /// The number of branches that led here.
    pub(crate) depth: u32,
    /// Duals to begin from. They only save time, and may be dropped.
    pub(crate) warm: Option<WarmStart>,
    /// What a certificate calls it. In a [`Remainder`], names count from the first node that the section leaves for
    /// later.
    pub(crate) name: NodeName,
}

impl Prefix {
    /// A prefix that no branch has led to.
    pub(crate) fn root(sites: Sites, bound: Total, warm: Option<WarmStart>) -> Self {
        Self { sites, bound, depth: 0, warm, name: 0 }
    }

    /// Roughly the memory that it takes.
    pub(crate) fn bytes(&self) -> usize {
        let warm = self.warm.as_ref().map_or(0, |warm| warm.duals.len() + warm.openness.len());
        256 + 24 * self.sites.limits.len()
            + 12 * self.sites.links.len()
            + 4 * (self.sites.open.len() + self.sites.free.len() + warm)
    }
}

/// What is left of a prefix when its task ends. Better plans went to the incumbent on the way.
///
/// The default says that nothing was done, and that nothing is left.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Remainder {
    /// The subtrees that have not been searched yet, shallowest first. They do not overlap.
    pub(crate) prefixes: Vec<Prefix>,
    /// A lower bound on the plans that the task has ruled out. It is below the incumbent only if the search allows a
    /// gap or takes any plan.
    pub(crate) floor: Total,
    /// The nodes that the task searched.
    pub(crate) nodes: u64,
    /// The counted work that they took.
    pub(crate) work: u64,
    /// What became of each node, for the estimate of the nodes to come.
    pub(crate) transitions: Vec<Transition>,
    /// The proof of all this, if a certificate is being written.
    pub(crate) section: Section,
}

impl Default for Remainder {
    fn default() -> Self {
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
