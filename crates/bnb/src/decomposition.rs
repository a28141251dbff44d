//! A root that is split into regions, as plain data for checkpoints and certificates.
//!
//! `subproblems/regions` explains the bound that the regions give.

use std::sync::Arc;

use bound::engine::Sites;
use model::{Client, Cost, Instance, Site, Total};

/// A root, split into regions whose borders are priced by its duals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decomposition {
    /// The prefix of the root.
    pub sites: Sites,
    /// A lower bound on the plans outside that prefix.
    pub floor: Total,
    /// Per client: its dual. It is the root's, unless its border has been repriced.
    pub duals: Vec<Cost>,
    /// The multiplier on the count, which is added to every opening cost.
    pub multiplier: Cost,
    /// No client is charged more than this beyond its dual for being served outside its region.
    pub reach: Cost,
    /// Per site of the instance: how far the duals suggest that it is open, from 0 to 255.
    pub openness: Vec<u8>,
    /// The regions. Every free site and every client is in exactly one.
    pub regions: Vec<Region>,
}

/// Some free sites and some clients, which are searched as an instance of their own.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Region {
    /// Its sites, in input order.
    pub sites: Vec<Site>,
    /// Its clients, in input order.
    pub clients: Vec<Client>,
    /// For each of its clients: what it pays if no site of the region serves it.
    pub outside: Vec<Cost>,
    /// What its searches have shown so far. The first search is over all counts.
    pub findings: Vec<RegionBound>,
}

/// What a search of a region has shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RegionBound {
    /// The least and the most of the region's sites that the search could open.
    pub counts: (usize, usize),
    /// A lower bound on the choices with such a count.
    pub bound: Total,
    /// The cost and the sites of the best choice that was found.
    pub best: Option<(Total, Vec<Site>)>,
    /// The counted work that the search took.
    pub work: u64,
    /// Whether the search ran to its end, and was not cut short by its budget.
    pub is_complete: bool,
    /// The search's own proof, if a certificate is being written.
    pub proof: Option<Arc<Vec<u8>>>,
}

impl RegionBound {
    /// Whether the bound holds for the choices of so many sites.
    pub(crate) fn covers(&self, count: usize) -> bool {
        (self.counts.0..=self.counts.1).contains(&count)
    }
}

impl Region {
    /// The best lower bound on the choices of so many of its sites.
    pub(crate) fn bound_at(&self, count: usize) -> Option<Total> {
        self.findings.iter().filter(|finding| finding.covers(count)).map(|finding| finding.bound).max()
    }

    /// The choices that its searches have found, each with its cost.
    pub(crate) fn choices(&self) -> impl Iterator<Item = &(Total, Vec<Site>)> {
        self.findings.iter().filter_map(|finding| finding.best.as_ref())
    }

    /// The best choice that was found, with its cost.
    pub(crate) fn best(&self) -> Option<&(Total, Vec<Site>)> {
        self.choices().min()
    }

    /// The best choice of so many sites that was found.
    pub(crate) fn best_at(&self, count: usize) -> Option<&(Total, Vec<Site>)> {
        self.choices().filter(|best| best.1.len() == count).min()
    }

    /// The number of sites in the best choice that was found.
    pub(crate) fn best_count(&self) -> usize {
        self.best().map_or(0, |(_, sites)| sites.len())
    }

    /// Whether the bound at this count is a known choice's cost.
    pub(crate) fn is_attained(&self, count: usize) -> bool {
        self.best_at(count).is_some_and(|best| Some(best.0) == self.bound_at(count))
    }
}

impl Decomposition {
    /// Whether its numbers are so small that no sum of one and a cost overflows.
    pub(crate) fn is_in_range(&self) -> bool {
        let outside = self.regions.iter().flat_map(|region| &region.outside);
        self.duals
            .iter()
            .chain(outside)
            .chain([&self.multiplier, &self.reach])
            .all(|value| value.unsigned_abs() < 1 << 60)
    }

    /// Whether its regions are a split of this instance's clients and of its own free sites, with numbers in range.
    pub(crate) fn fits(&self, instance: &Instance) -> bool {
        let mut sites: Vec<Site> = self.regions.iter().flat_map(|region| region.sites.iter().copied()).collect();
        let mut clients: Vec<Client> = self.regions.iter().flat_map(|region| region.clients.iter().copied()).collect();
        sites.sort_unstable();
        clients.sort_unstable();
        let is_sound = |region: &Region| {
            let is_own = |finding: &RegionBound| {
                let mut open = finding.best.iter().flat_map(|best| &best.1);
                open.all(|site| region.sites.binary_search(site).is_ok()) && finding.bound.unsigned_abs() < 1 << 101
            };
            region.sites.is_sorted()
                && region.clients.is_sorted()
                && !region.clients.is_empty()
                && (region.outside.len() == region.clients.len() || region.findings.is_empty())
                && region.findings.first().is_none_or(|first| first.counts == (0, region.sites.len()))
                && region.findings.iter().all(is_own)
        };
        sites == self.sites.free
            && clients.into_iter().eq(instance.clients())
            && self.duals.len() == instance.client_count()
            && self.openness.len() == instance.site_count()
            && self.is_in_range()
            && self.regions.iter().all(is_sound)
    }
}
