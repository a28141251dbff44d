//! When to branch on the count, and the matrices for the two sides of that branch.
//!
//! [`LexicographicCosts`] says why this pays. The count follows the incumbent, so matrices are made when first needed.

use std::sync::OnceLock;

use bound::engine::{CostMatrix, Counts, LexicographicCosts, Sites};
use model::Total;

use crate::shared::search::Search;

/// What to do with a prefix of an instance whose costs are lexicographic.
pub(crate) enum CountAction<'a> {
    /// Cut it into the plans with fewer sites than this, and the others.
    Branch(usize),
    /// Search it on this matrix, which is made for its side of such a branch.
    SearchOn(&'a CostMatrix),
}

/// The matrices for the two sides of the branch on one count.
#[derive(Debug)]
struct SideMatrices {
    fewer: CostMatrix,
    enough: CostMatrix,
}

/// The branches on the count of one instance.
#[derive(Debug)]
pub(super) struct CountBranching {
    costs: LexicographicCosts,
    /// Per count, once they have been asked for: its matrices, unless they do not fit.
    matrices: Vec<OnceLock<Option<Box<SideMatrices>>>>,
}

impl CountBranching {
    /// `None` unless the instance's costs are lexicographic. `whole` is its matrix for all counts.
    pub(super) fn new(search: &Search, whole: &CostMatrix) -> Option<Self> {
        let costs = LexicographicCosts::new(search.instance, whole, &|| search.is_stopped())?;
        Some(Self { costs, matrices: (0..=search.instance.site_count()).map(|_| OnceLock::new()).collect() })
    }

    /// What to do with a prefix. `None` if the count is of no help with it under the present cutoff.
    pub(super) fn action(&self, search: &Search, whole: &CostMatrix, sites: &Sites) -> Option<CountAction<'_>> {
        let instance = search.instance;
        let count = self.costs.branching_count(search.incumbent.cutoff() - Total::from(instance.step()))?;
        let build = || {
            let stop = &|| search.is_stopped();
            let fewer = self.costs.matrix_below(instance, whole, count, stop)?;
            let enough =
                self.costs.matrix_from(instance, whole, count, search.options.tuning.steps.within_count, stop)?;
            Some(Box::new(SideMatrices { fewer, enough }))
        };
        let SideMatrices { fewer, enough } = self.matrices.get(count)?.get_or_init(build).as_deref()?;
        let room = sites.room(instance);
        let may_have_fewer = sites.open.len() + room.start() < count;
        let may_have_enough = sites.open.len() + room.end() >= count;
        if may_have_fewer && may_have_enough {
            Some(CountAction::Branch(count))
        } else if sites.counts == Counts::ANY {
            None
        } else {
            Some(CountAction::SearchOn(if may_have_fewer { fewer } else { enough }))
        }
    }
}
