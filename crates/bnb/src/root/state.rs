//! The root while it is being prepared.

use bound::engine::{DualSolution, DualValues, Sites};
use model::{Cost, Total};

use crate::shared::listener::{Listener, Step};
use crate::shared::prefix::Prefix;
use crate::shared::search::Search;

pub(super) struct Root<'a> {
    pub(super) search: &'a Search<'a>,
    pub(super) prefix: Prefix,
    /// No plan that is not in the prefix costs less.
    pub(super) floor: Total,
    pub(super) listener: Listener<'a>,
}

pub(super) fn unscaled(rises: &[Cost], multipliers: [i64; 2]) -> DualSolution<'_> {
    DualSolution { shift: 0, values: DualValues::Wide(rises), multipliers }
}

impl Root<'_> {
    pub(super) fn raise(&mut self, bound: Total, duals: Option<DualSolution>) {
        self.prefix.bound = self.prefix.bound.max(bound);
        self.search.note_root_bound(bound.min(self.floor));
        self.listener.hear(Step::Bounded(duals, &self.prefix.sites));
    }

    /// Goes on with these sites, which the last duals have fixed under this cutoff.
    pub(super) fn fix(&mut self, sites: Sites, cutoff: Total) {
        if sites.free.len() < self.prefix.sites.free.len() {
            self.listener.hear(Step::Fixing(&self.prefix.sites));
            (self.prefix.sites, self.floor) = (sites, self.floor.min(cutoff));
            self.listener.hear(Step::Fixed(&self.prefix.sites));
        }
    }

    pub(super) fn is_pruned(&self) -> bool {
        self.search.prunes(self.prefix.bound, self.search.incumbent.cutoff())
    }
}
