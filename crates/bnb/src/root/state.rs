//! The root while it is being prepared.

use bound::engine::{Duals, Values};
use model::{Cost, Site, Total};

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

pub(super) fn unscaled(rises: &[Cost], prices: [i64; 2]) -> Duals<'_> {
    Duals { shift: 0, values: Values::Wide(rises), prices }
}

impl Root<'_> {
    pub(super) fn raise(&mut self, bound: Total, duals: Option<Duals>) {
        self.prefix.bound = self.prefix.bound.max(bound);
        self.search.note_root_bound(bound.min(self.floor));
        self.listener.hear(Step::Bounded(duals));
    }

    /// Closes the free sites but these, as the last duals allow under this cutoff.
    pub(super) fn keep_free(&mut self, free: Vec<Site>, cutoff: Total) {
        if free.len() < self.prefix.sites.free.len() {
            self.listener.hear(Step::Fixing(&self.prefix.sites));
            (self.prefix.sites.free, self.floor) = (free, self.floor.min(cutoff));
            self.listener.hear(Step::Fixed(&self.prefix.sites));
        }
    }

    pub(super) fn is_pruned(&self) -> bool {
        self.search.prunes(self.prefix.bound, self.search.incumbent.cutoff())
    }
}
