//! Links that the checker lists itself, for a part, a region or a covering.

use model::{Cost, Link};

use crate::rejection::{Result, require};

/// Guards against a list that would exhaust the memory.
const MOST_LINKS: usize = 1 << 28;

/// Each client's links, in the order of their sites.
pub(crate) struct ListedLinks {
    sites: usize,
    /// Client j has `links[starts[j]..starts[j + 1]]`.
    starts: Vec<usize>,
    links: Vec<Link>,
}

impl ListedLinks {
    /// No clients yet, for so many sites.
    pub(crate) fn new(sites: usize) -> Self {
        Self { sites, starts: vec![0], links: Vec::new() }
    }

    /// Adds a client with these links, which lead to distinct sites.
    pub(crate) fn add_client(&mut self, links: impl IntoIterator<Item = Link>) {
        let start = self.links.len();
        self.links.extend(links);
        self.links[start..].sort_unstable_by_key(|link| link.site);
        self.starts.push(self.links.len());
    }

    /// Rejects the certificate if the list has grown too long.
    pub(crate) fn require_room(&self) -> Result<()> {
        require(self.links.len() <= MOST_LINKS, || "a proof's instance has too many links to list".into())
    }

    pub(crate) fn client_count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(super) fn of(&self, client: usize) -> &[Link] {
        &self.links[self.starts[client]..self.starts[client + 1]]
    }

    #[inline]
    pub(super) fn cost(&self, site: usize, client: usize) -> Option<Cost> {
        let links = self.of(client);
        if links.len() == self.sites {
            return Some(links[site].cost);
        }
        links.binary_search_by_key(&site, |link| link.site.index()).ok().map(|place| links[place].cost)
    }

    pub(super) fn nearest(&self, client: usize, count: usize, links: &mut Vec<Link>) -> Option<Cost> {
        links.extend_from_slice(self.of(client));
        let mut next = None;
        if count < links.len() {
            next = Some(links.select_nth_unstable_by_key(count, |link| link.cost).1.cost);
            links.truncate(count);
        }
        links.sort_unstable_by_key(|link| link.cost);
        next
    }

    pub(super) fn cheapest(&self, sites: &[usize]) -> Vec<Option<Cost>> {
        let mut is_wanted = vec![false; self.sites];
        for &site in sites {
            is_wanted[site] = true;
        }
        let cheapest =
            |client| self.of(client).iter().filter(|link| is_wanted[link.site.index()]).map(|link| link.cost).min();
        (0..self.client_count()).map(cheapest).collect()
    }
}
