//! The state of a search as plain data, to go on from later or elsewhere.

use std::sync::Arc;

use bound::engine::Sites;
use model::{Instance, Plan, Site, Total};

use super::prefix::Prefix;
use super::regional::Decomposition;

/// What is known and what is left of a search. It belongs to one instance with its restrictions,
/// and is trusted: `tupik-formats` stores it with a fingerprint and a checksum.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Checkpoint {
    /// How many ranked plans the search is for.
    #[doc(hidden)]
    pub top: usize,
    /// The open sites of the best plans so far.
    #[doc(hidden)]
    pub plans: Vec<Vec<Site>>,
    /// The subtrees still to be searched.
    #[doc(hidden)]
    pub subtrees: Vec<Subtree>,
    /// No plan that was ruled out unseen costs less.
    #[doc(hidden)]
    pub floor: Total,
    /// The nodes searched so far.
    #[doc(hidden)]
    pub nodes: u64,
    /// The root's duals and its regions, if it has any.
    #[doc(hidden)]
    pub regional: Option<Arc<Decomposition>>,
    /// What the certificate will call the next node, if one is being written.
    #[doc(hidden)]
    pub next_name: Option<u64>,
}

/// A prefix without what only saves time.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subtree {
    /// The sites fixed open and those still free.
    pub sites: Sites,
    /// No plan in it that is still sought costs less.
    pub bound: Total,
    /// The branchings that led to it.
    pub depth: u32,
    /// What a certificate calls it.
    pub name: u64,
}

impl Subtree {
    pub(crate) fn of(prefix: &Prefix) -> Self {
        let Prefix { sites, bound, depth, name, .. } = prefix;
        Self { sites: sites.clone(), bound: *bound, depth: *depth, name: *name }
    }

    pub(crate) fn prefix(&self) -> Prefix {
        Prefix { sites: self.sites.clone(), bound: self.bound, depth: self.depth, warm: None, name: self.name }
    }

    /// What it shares with a root that has closed some sites, if that has room for a plan.
    pub(crate) fn within(&self, instance: &Instance, root: &Prefix) -> Option<Prefix> {
        let is_left = |site: &Site| root.sites.free.binary_search(site).is_ok() || root.sites.open.contains(site);
        let mut prefix = Prefix { bound: self.bound.max(root.bound), ..self.prefix() };
        prefix.sites.free.retain(is_left);
        let Sites { open, free, .. } = &prefix.sites;
        (open.iter().all(is_left) && open.len() + free.len() >= *self.sites.open_counts(instance).start())
            .then_some(prefix)
    }

    /// Whether it is a prefix of this instance that has room for a plan of an allowed count.
    pub(crate) fn fits(&self, instance: &Instance) -> bool {
        let (Sites { open, free, leashes, .. }, counts) = (&self.sites, self.sites.open_counts(instance));
        let mut named: Vec<Site> = [&open[..], &free[..]].concat();
        named.sort_unstable();
        let restrictions = instance.restrictions();
        free.is_sorted()
            && leashes.is_sorted_by(|a, b| a.0 < b.0)
            && leashes.iter().all(|leash| leash.0.index() < instance.client_count())
            && named.windows(2).all(|pair| pair[0] < pair[1])
            && named.iter().all(|site| site.index() < instance.site_count() && !restrictions.closed.contains(site))
            && restrictions.open.iter().all(|site| open.contains(site))
            && !counts.is_empty()
            && self.sites.counts.most.is_none_or(|most| most < instance.site_count())
            && open.len() <= *counts.end()
            && named.len() >= *counts.start()
            && self.bound.unsigned_abs() < 1 << 101
    }
}

impl Checkpoint {
    /// The reason why a search for `top` plans of this instance cannot go on from here, if any.
    pub(crate) fn misfit(&self, instance: &Instance, top: usize, is_proving: bool) -> Option<String> {
        if is_proving && !self.is_certified() {
            return Some("it was made without a certificate, so its work has no proof".into());
        }
        if self.top != top {
            return Some(format!("it is of a search for the top {}, not the top {top}", self.top));
        }
        let plans = self.plans.iter().all(|open| Plan::new(instance, open.iter().copied()).is_ok());
        let root = |state: &Decomposition| Subtree { sites: state.sites.clone(), bound: 0, depth: 0, name: 0 };
        let regions = self.regional.iter().all(|state| root(state).fits(instance) && state.fits(instance));
        let fits = plans && regions && self.subtrees.iter().all(|subtree| subtree.fits(instance));
        (!fits).then(|| "it is not of this instance with these restrictions".to_owned())
    }

    fn is_certified(&self) -> bool {
        let regions = self.regional.iter().flat_map(|state| &state.regions);
        let is_named = |next| next < 1 << 62 && self.subtrees.iter().all(|subtree| subtree.name < next);
        self.next_name.is_some_and(is_named)
            && regions.flat_map(|region| &region.findings).all(|finding| finding.proof.is_some())
    }
}
