//! A set of open sites that knows what opening or closing each site would change.
//!
//! Pricing every move afresh would take a pass over all clients. So the change of each *flip*, the opening or closing
//! of one site, is kept in a table and updated along the sorted lists (after Resende and Werneck). A client with no
//! open site in its list is charged a guess, and the incumbent prices every plan again exactly.

use bound::engine::{CostLists, Stop, count_links_visited};
use model::{Client, Instance, Site, Total};

use super::columns::ClientsBySite;

/// A client's link to an open site. A rank past the end of its list means that none is listed.
#[derive(Clone, Copy, Debug)]
struct OpenLink {
    rank: u32,
    cost: i64,
}

/// The client's first link to an open site from `rank` on.
#[inline]
fn first_open(lists: &CostLists, is_open: &[bool], client: Client, rank: u32) -> OpenLink {
    let (links, grid) = (lists.sorted().links(client), lists.grid());
    match (rank as usize..links.len()).find(|&rank| is_open[links[rank].site.index()]) {
        Some(rank) => OpenLink { rank: rank as u32, cost: grid.link(client, links[rank].cost) },
        None => {
            let guess = lists.sorted().horizon(client).map_or(grid.maximum(), |horizon| 2 * grid.link(client, horizon));
            OpenLink { rank: links.len() as u32, cost: guess.min(grid.maximum()) }
        }
    }
}

/// A client that another plan serves from another site.
pub(super) struct Reassignment {
    /// Its site in this plan and in the other, as far as they are listed.
    pub(super) sites: [Option<Site>; 2],
    /// What it pays more in the other plan.
    pub(super) change: i64,
}

/// The current plan of a local search. Costs are on the grid of the lists, and leave out the sites that are forced
/// open.
#[derive(Debug)]
pub(super) struct PlanState<'a> {
    lists: &'a CostLists,
    clients_by_site: &'a ClientsBySite,
    /// Per site: whether it is open.
    pub(super) is_open: Vec<bool>,
    pub(super) open_count: usize,
    pub(super) cost: Total,
    /// Per site: how the cost changes if it is flipped.
    pub(super) change: Vec<i64>,
    /// Per client: its cheapest and its second cheapest link to an open site.
    best_links: Vec<[OpenLink; 2]>,
    /// Per open site: whether its clients' best links have changed since it last found no swap.
    pub(super) may_swap: Vec<bool>,
    /// Per site: how much less swapping it in costs than the two flips apart. All are 0 between uses.
    swap_savings: Vec<i64>,
    /// The sites whose swap saving is in use.
    swap_candidates: Vec<Site>,
    /// The counted work so far.
    pub(super) work: u64,
}

impl<'a> PlanState<'a> {
    /// The plan in which exactly the sites `forced` and `open` are open. `None` if stopped.
    pub(super) fn new(
        instance: &Instance,
        lists: &'a CostLists,
        clients_by_site: &'a ClientsBySite,
        forced: &[Site],
        open: &[Site],
        stop: Stop,
    ) -> Option<Self> {
        let mut state = Self {
            lists,
            clients_by_site,
            is_open: vec![false; instance.site_count()],
            open_count: forced.len() + open.len(),
            cost: open.iter().map(|site| Total::from(lists.opening()[site.index()])).sum(),
            change: lists.opening().to_vec(),
            best_links: Vec::with_capacity(instance.client_count()),
            may_swap: vec![true; instance.site_count()],
            swap_savings: vec![0; instance.site_count()],
            swap_candidates: Vec::new(),
            work: 0,
        };
        for site in forced.iter().chain(open) {
            state.is_open[site.index()] = true;
            state.change[site.index()] *= -1;
        }
        for client in instance.clients() {
            if stop() {
                return None;
            }
            let first = state.next_open(client, 0);
            let second = state.next_open(client, first.rank + 1);
            state.best_links.push([first, second]);
            state.count_client(client, 1);
        }
        Some(state)
    }

    /// The client's first link to an open site from `rank` on, with the work counted.
    fn next_open(&mut self, client: Client, rank: u32) -> OpenLink {
        let next = first_open(self.lists, &self.is_open, client, rank);
        let passed = next.rank.saturating_sub(rank);
        count_links_visited(passed as usize + 1);
        self.work += 10 + u64::from(passed);
        next
    }

    /// Adds a client's share to the cost and to the changes, or with `sign` −1 takes it away.
    fn count_client(&mut self, client: Client, sign: i64) {
        let (links, grid) = (self.lists.sorted().links(client), self.lists.grid());
        let [first, second] = self.best_links[client.index()];
        self.cost += Total::from(sign * first.cost);
        // Opening a nearer site would save the difference, and closing its own would send it to its second.
        for link in &links[..first.rank as usize] {
            self.change[link.site.index()] -= sign * (first.cost - grid.link(client, link.cost));
        }
        if let Some(link) = links.get(first.rank as usize) {
            self.change[link.site.index()] += sign * (second.cost - first.cost);
        }
        count_links_visited(first.rank as usize);
        self.work += 10 + 2 * u64::from(first.rank);
    }

    /// Opens a site that is closed, or closes one that is open.
    pub(super) fn flip(&mut self, site: Site) {
        let opens = !self.is_open[site.index()];
        let opening = self.opening(site) * if opens { 1 } else { -1 };
        self.is_open[site.index()] = opens;
        self.open_count = if opens { self.open_count + 1 } else { self.open_count - 1 };
        self.cost += Total::from(opening);
        self.change[site.index()] -= 2 * opening;
        self.work += 2 * self.clients_by_site.of(site).len() as u64;
        for &(client, rank) in self.clients_by_site.of(site) {
            let [first, second] = self.best_links[client.index()];
            if rank > second.rank {
                continue;
            }
            let next = self.next_open(client, if opens { rank } else { second.rank + 1 });
            if rank > first.rank {
                // Only the second link changes, and with it the cost of closing the first.
                let serving = self.lists.sorted().links(client)[first.rank as usize].site;
                self.change[serving.index()] += next.cost - second.cost;
                self.best_links[client.index()][1] = next;
            } else {
                self.count_client(client, -1);
                self.best_links[client.index()] = if opens { [next, first] } else { [second, next] };
                self.count_client(client, 1);
            }
            for link in self.best_links[client.index()] {
                if let Some(site) = self.site_of(client, link) {
                    self.may_swap[site.index()] = true;
                }
            }
        }
    }

    /// The site that a link leads to, if it is listed.
    fn site_of(&self, client: Client, link: OpenLink) -> Option<Site> {
        self.lists.sorted().links(client).get(link.rank as usize).map(|link| link.site)
    }

    /// A site's opening cost on the grid.
    pub(super) fn opening(&self, site: Site) -> i64 {
        self.lists.opening()[site.index()]
    }

    /// The clients that the plan `other`, which says per site whether it is open, serves from another site.
    pub(super) fn reassignments(&mut self, other: &[bool]) -> Vec<Reassignment> {
        let mut found = Vec::new();
        for client in (0..self.best_links.len()).map(Client::new) {
            let here = self.best_links[client.index()][0];
            let there = first_open(self.lists, other, client, 0);
            count_links_visited(there.rank as usize);
            self.work += 10 + u64::from(there.rank);
            if here.rank != there.rank {
                let sites = [here, there].map(|link| self.site_of(client, link));
                found.push(Reassignment { sites, change: there.cost - here.cost });
            }
        }
        found
    }

    /// How the cost changes by the best swap of an open site for a closed one, and that closed site. Only sites that
    /// `may_open`, and that are near the clients of the open one, are considered.
    pub(super) fn best_swap(&mut self, site: Site, may_open: &[bool]) -> Option<(i64, Site)> {
        let grid = self.lists.grid();
        self.work += 2 * self.clients_by_site.of(site).len() as u64;
        for &(client, rank) in self.clients_by_site.of(site) {
            let [first, second] = self.best_links[client.index()];
            if rank != first.rank || second.cost == first.cost {
                continue;
            }
            // The site's clients need not go as far as their second link, if the new site is nearer than that.
            count_links_visited(second.rank as usize);
            self.work += 10 + 3 * u64::from(second.rank);
            for link in &self.lists.sorted().links(client)[..second.rank as usize] {
                let saving = &mut self.swap_savings[link.site.index()];
                if *saving == 0 {
                    self.swap_candidates.push(link.site);
                }
                *saving += second.cost - grid.link(client, link.cost).max(first.cost);
            }
        }
        let others = self.swap_candidates.iter().filter(|&&other| other != site && may_open[other.index()]);
        let change = |other: Site| {
            self.change[site.index()].saturating_add(self.change[other.index()] - self.swap_savings[other.index()])
        };
        let best = others.map(|&other| (change(other), other)).min();
        for other in self.swap_candidates.drain(..) {
            self.swap_savings[other.index()] = 0;
        }
        best
    }
}
