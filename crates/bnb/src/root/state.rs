//! The root while it is being prepared.

use bound::engine::{DualSolution, Sites};
use model::Total;

use crate::proof::logger::ProofLogger;
use crate::proof::step::ProofStep;
use crate::shared::prefix::Prefix;
use crate::shared::search::Search;

/// The root's prefix, as its bound rises and its sites are fixed. The certificate has all that as one lemma.
pub(super) struct Root<'a> {
    pub(super) search: &'a Search<'a>,
    pub(super) prefix: Prefix,
    /// A lower bound on the plans that are no longer in the prefix.
    pub(super) floor: Total,
    pub(super) logger: ProofLogger<'a>,
}

impl Root<'_> {
    /// Notes a bound on the plans of the prefix, and the duals that prove it.
    pub(super) fn raise(&mut self, bound: Total, duals: Option<DualSolution>) {
        self.prefix.bound = self.prefix.bound.max(bound);
        self.search.bounds.raise_root(bound.min(self.floor));
        self.logger.log(ProofStep::Bound(duals, &self.prefix.sites));
    }

    /// Goes on with these sites, which the last duals have fixed under this cutoff.
    pub(super) fn fix(&mut self, sites: Sites, cutoff: Total) {
        if sites.free.len() < self.prefix.sites.free.len() {
            self.logger.log(ProofStep::BeforeFixing(&self.prefix.sites));
            self.prefix.sites = sites;
            self.floor = self.floor.min(cutoff);
            self.logger.log(ProofStep::FixedBySlack(&self.prefix.sites));
        }
    }

    /// Whether the bound leaves no room for a plan below the cutoff.
    pub(super) fn is_pruned(&self) -> bool {
        self.search.prunes(self.prefix.bound, self.search.incumbent.cutoff())
    }
}
