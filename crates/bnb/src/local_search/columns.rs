//! The sorted lists turned round, so that opening or closing a site touches only the clients that list it.

use bound::engine::{CostLists, Stop, count_links_visited};
use model::{Client, Instance, Site};

/// For each site: the clients that list it, each with the rank of the site in its list.
#[derive(Debug)]
pub(crate) struct ClientsBySite {
    /// Per site: where its entries begin. One more says where the last ones end.
    starts: Vec<usize>,
    entries: Vec<(Client, u32)>,
}

impl ClientsBySite {
    /// Sorts the listed links by site. `None` if stopped.
    pub(crate) fn new(instance: &Instance, lists: &CostLists, stop: Stop) -> Option<Self> {
        let links_of = |client: Client| {
            let links = lists.sorted().links(client);
            count_links_visited(links.len());
            (!stop()).then_some(links)
        };
        let mut starts = vec![0; instance.site_count() + 1];
        for client in instance.clients() {
            for link in links_of(client)? {
                starts[link.site.index() + 1] += 1;
            }
        }
        for i in 0..instance.site_count() {
            starts[i + 1] += starts[i];
        }
        let mut next = starts.clone();
        let mut entries = vec![(Client::default(), 0); starts[instance.site_count()]];
        for client in instance.clients() {
            for (rank, link) in links_of(client)?.iter().enumerate() {
                entries[next[link.site.index()]] = (client, rank as u32);
                next[link.site.index()] += 1;
            }
        }
        Some(Self { starts, entries })
    }

    /// The number of links in all lists.
    pub(crate) fn link_count(&self) -> usize {
        self.entries.len()
    }

    /// The clients that list a site, each with the site's rank.
    pub(super) fn of(&self, site: Site) -> &[(Client, u32)] {
        &self.entries[self.starts[site.index()]..self.starts[site.index() + 1]]
    }
}
