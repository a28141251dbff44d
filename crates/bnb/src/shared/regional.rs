//! The state of the regional bound as plain data, for checkpoints and certificates.

use std::sync::Arc;

use bound::engine::Sites;
use model::{Client, Cost, Instance, Site, Total};

/// A root, split into regions whose borders are priced by its duals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decomposition {
    /// What the root has fixed.
    pub sites: Sites,
    /// No plan that this rules out costs less.
    pub floor: Total,
    /// Per client.
    pub duals: Vec<Cost>,
    /// The multiplier on the count, which is added to every opening cost.
    pub multiplier: Cost,
    /// No client is charged more than this beyond its dual for being served outside its region.
    pub reach: Cost,
    /// Per site of the instance: how far the duals suggest that it is open, from 0 to 255.
    pub openness: Vec<u8>,
    /// Every free site and every client is in one of them.
    pub regions: Vec<Region>,
}

/// Some free sites and some clients.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Region {
    /// In input order.
    pub sites: Vec<Site>,
    /// In input order.
    pub clients: Vec<Client>,
    /// For each of its clients: what it pays if no site of the region serves it.
    pub outside: Vec<Cost>,
    /// The searches so far. The first is over all counts.
    pub findings: Vec<RegionBound>,
}

/// What a search of a region has shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RegionBound {
    /// It is about the choices that open from so many to so many of the region's sites.
    pub counts: (usize, usize),
    /// None of them costs less.
    pub bound: Total,
    /// The best that was found: its cost and its sites.
    pub best: Option<(Total, Vec<Site>)>,
    /// The counted work that it took.
    pub work: u64,
    /// It was not cut short by a limit on its work.
    pub is_complete: bool,
    /// Its sections and its claim, if a certificate is being written.
    pub proof: Option<Arc<Vec<u8>>>,
}

impl RegionBound {
    pub(crate) fn covers(&self, count: usize) -> bool {
        (self.counts.0..=self.counts.1).contains(&count)
    }
}

impl Region {
    /// No choice of so many of its sites costs less.
    pub(crate) fn bound_at(&self, count: usize) -> Option<Total> {
        self.findings.iter().filter(|finding| finding.covers(count)).map(|finding| finding.bound).max()
    }

    fn choices(&self) -> impl Iterator<Item = &(Total, Vec<Site>)> {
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

    /// Whether the bound at this count is a known choice's cost.
    pub(crate) fn is_attained(&self, count: usize) -> bool {
        self.best_at(count).is_some_and(|best| Some(best.0) == self.bound_at(count))
    }
}

impl Decomposition {
    /// Whether no sum of its numbers and a cost overflows.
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
