//! The state of a search as plain data, to go on from later or elsewhere.
//!
//! Only what is proved is kept: plans, prefixes with their bounds, and regions. A resumed search prepares its root
//! anew, so a checkpoint stays small and does not depend on the path or the number of threads.

use std::collections::HashSet;
use std::sync::Arc;

use bound::engine::{Counts, LinkDecision, Sites};
use model::{Instance, Plan, Site, Sourcing, Total};

use super::prefix::Prefix;
use super::search::Search;
use crate::decomposition::Decomposition;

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
    /// With a single source: the site of each client in the best plan.
    #[doc(hidden)]
    pub servers: Vec<Site>,
    /// The subtrees still to be searched.
    #[doc(hidden)]
    pub subtrees: Vec<Subtree>,
    /// A lower bound on the plans that have been ruled out.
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

/// A prefix without its warm start, as it is stored and sent.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subtree {
    /// The sites fixed open and those still free.
    pub sites: Sites,
    /// A lower bound on its plans.
    pub bound: Total,
    /// The number of branches that led to it.
    pub depth: u32,
    /// What a certificate calls it.
    pub name: u64,
}

impl Subtree {
    /// The subtree of a prefix.
    pub(crate) fn of(prefix: &Prefix) -> Self {
        let Prefix { sites, bound, depth, name, .. } = prefix;
        Self { sites: sites.clone(), bound: *bound, depth: *depth, name: *name }
    }

    /// The prefix of this subtree, without a warm start.
    pub(crate) fn prefix(&self) -> Prefix {
        Prefix { sites: self.sites.clone(), bound: self.bound, depth: self.depth, warm: None, name: self.name }
    }

    /// The prefix of the plans that it shares with a root which has closed some sites. `None` if there are none.
    pub(crate) fn within(&self, instance: &Instance, root: &Prefix) -> Option<Prefix> {
        let is_left = |site: &Site| root.sites.free.binary_search(site).is_ok() || root.sites.open.contains(site);
        let mut prefix = Prefix { bound: self.bound.max(root.bound), ..self.prefix() };
        prefix.sites.free.retain(is_left);
        let Sites { open, free, .. } = &prefix.sites;
        let has_enough_sites =
            instance.has_rules() || open.len() + free.len() >= *self.sites.open_counts(instance).start();
        (open.iter().all(is_left) && has_enough_sites).then_some(prefix)
    }

    /// Whether it is a prefix of this instance that has room for a plan of an allowed count.
    pub(crate) fn fits(&self, instance: &Instance) -> bool {
        let Sites { open, free, leashes, .. } = &self.sites;
        let counts = self.sites.open_counts(instance);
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
            && self.bound.unsigned_abs() < 1 << 101
            // The knapsack path finds out for itself that a prefix breaks a count.
            && if instance.has_rules() {
                self.fits_rules(instance)
            } else {
                self.sites.limits.is_empty() && self.sites.links.is_empty() && open.len() <= *counts.end() && named.len() >= *counts.start()
            }
    }

    /// Whether its limits on clusters and its decisions on links are ones that a search of this instance can make.
    fn fits_rules(&self, instance: &Instance) -> bool {
        let Sites { open, leashes, counts, limits, links, .. } = &self.sites;
        let exists = |site: &Site| site.index() < instance.site_count();
        let mut served = HashSet::new();
        let is_possible = |link: &LinkDecision| {
            instance.sourcing() == Some(Sourcing::Single)
                && link.client.index() < instance.client_count()
                && exists(&link.site)
                && (!link.serves || (open.contains(&link.site) && served.insert(link.client)))
        };
        leashes.is_empty()
            && *counts == Counts::ANY
            && limits.iter().all(|limit| limit.sites.is_sorted_by(|a, b| a < b) && limit.sites.iter().all(exists))
            && links.iter().all(is_possible)
    }
}

impl Checkpoint {
    /// The state of a search at this moment, in which tasks under way count as not begun. `None` before there are
    /// prefixes, and while the certificate cannot be cut.
    pub(crate) fn of(search: &Search, earlier_nodes: u64) -> Option<Self> {
        // The frontier is read first: a plan that is found in between must not be missing from both it and the
        // incumbent.
        let (frontier, next_name) = search.proof.cut(|| search.frontier.snapshot())?;
        // The regions' bound holds for every prefix, but a certificate learns of it only at its end.
        let regional_bound = search.bounds.regional().filter(|_| !search.proof.is_written()).unwrap_or(Total::MIN);
        let subtree = |prefix: &Arc<Prefix>| Subtree { bound: prefix.bound.max(regional_bound), ..Subtree::of(prefix) };
        let (plans, servers) = search.incumbent.stored();
        Some(Self {
            regional: search.bounds.last_regions(),
            top: search.options.top,
            plans,
            servers,
            subtrees: frontier.prefixes.iter().map(subtree).collect(),
            floor: frontier.floor,
            nodes: earlier_nodes.saturating_add(search.stop.nodes()),
            next_name,
        })
    }

    /// The reason why a search for `top` plans of this instance cannot go on from here, if any.
    pub(crate) fn misfit(&self, instance: &Instance, top: usize, is_proving: bool) -> Option<String> {
        if is_proving && !self.is_certified() {
            return Some("it was made without a certificate, so its work has no proof".into());
        }
        if self.top != top {
            return Some(format!("it is of a search for the top {}, not the top {top}", self.top));
        }
        let plans_fit = self.plans.iter().all(|open| match &self.servers[..] {
            [] => Plan::new(instance, open.iter().copied()).is_ok(),
            servers => Plan::assigned(instance, open.iter().copied(), servers).is_ok(),
        });
        let root = |state: &Decomposition| Subtree { sites: state.sites.clone(), bound: 0, depth: 0, name: 0 };
        let regions_fit = self.regional.iter().all(|state| root(state).fits(instance) && state.fits(instance));
        let fits = plans_fit && regions_fit && self.subtrees.iter().all(|subtree| subtree.fits(instance));
        (!fits).then(|| "it is not of this instance with these restrictions".to_owned())
    }

    /// Whether a certificate was being written when it was taken, so that all its work has a proof.
    fn is_certified(&self) -> bool {
        let regions = self.regional.iter().flat_map(|state| &state.regions);
        let is_named = |next| next < 1 << 62 && self.subtrees.iter().all(|subtree| subtree.name < next);
        self.next_name.is_some_and(is_named)
            && regions.flat_map(|region| &region.findings).all(|finding| finding.proof.is_some())
    }
}
