//! A set of open sites that knows what opening or closing each site would change.
//!
//! It works on the sorted lists, so a flip touches only the clients near the site. A client with no
//! open site in its list is charged a guess, and the incumbent prices every plan again exactly.

use bound::engine::{CostLists, Stop};
use model::{Client, Instance, Site, Total};

/// The sorted lists by site: who lists each site, and at which rank.
#[derive(Debug)]
pub(crate) struct Neighbourhood {
    starts: Vec<usize>,
    entries: Vec<(Client, u32)>,
}

impl Neighbourhood {
    /// `None` if stopped.
    pub(crate) fn new(instance: &Instance, lists: &CostLists, stop: Stop) -> Option<Self> {
        let mut starts = vec![0; instance.site_count() + 1];
        for client in instance.clients() {
            lists.sorted().links(client).iter().for_each(|link| starts[link.site.index() + 1] += 1);
        }
        (0..instance.site_count()).for_each(|i| starts[i + 1] += starts[i]);
        let (mut next, mut entries) = (starts.clone(), vec![(Client::default(), 0); starts[instance.site_count()]]);
        for client in instance.clients().take_while(|_| !stop()) {
            for (rank, link) in lists.sorted().links(client).iter().enumerate() {
                entries[next[link.site.index()]] = (client, rank as u32);
                next[link.site.index()] += 1;
            }
        }
        (!stop()).then_some(Self { starts, entries })
    }

    /// The links in all lists.
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    fn of(&self, site: Site) -> &[(Client, u32)] {
        &self.entries[self.starts[site.index()]..self.starts[site.index() + 1]]
    }
}

/// A client's link to an open site. A rank past the end of its list means that none is listed.
#[derive(Clone, Copy, Debug)]
struct Service {
    rank: u32,
    cost: i64,
}

/// The client's first link to an open site from `rank` on.
#[inline]
fn first_open(lists: &CostLists, is_open: &[bool], client: Client, rank: u32) -> Service {
    let (links, grid) = (lists.sorted().links(client), lists.grid());
    let found = (rank as usize..links.len()).find(|&rank| is_open[links[rank].site.index()]);
    let guess = || lists.sorted().horizon(client).map_or(grid.maximum(), |horizon| 2 * grid.link(client, horizon));
    let cost = found.map_or_else(|| guess().min(grid.maximum()), |rank| grid.link(client, links[rank].cost));
    Service { rank: found.unwrap_or(links.len()) as u32, cost }
}

/// Costs are on the grid of the lists, and leave out the sites that are forced open.
#[derive(Debug)]
pub(super) struct State<'a> {
    lists: &'a CostLists,
    neighbourhood: &'a Neighbourhood,
    pub(super) is_open: Vec<bool>,
    pub(super) open_count: usize,
    pub(super) cost: Total,
    /// Per site: how the cost changes if it is flipped.
    pub(super) change: Vec<i64>,
    /// Per client: its cheapest and second cheapest link to an open site.
    service: Vec<[Service; 2]>,
    /// Per open site: whether its clients or their options have changed since it last found no swap.
    pub(super) is_stirred: Vec<bool>,
    /// For swaps: per site, and all 0 between uses.
    rescue: Vec<i64>,
    rescuers: Vec<Site>,
    pub(super) work: u64,
}

impl<'a> State<'a> {
    /// Exactly the sites `forced` and `open` are open.
    pub(super) fn new(
        instance: &Instance,
        lists: &'a CostLists,
        neighbourhood: &'a Neighbourhood,
        forced: &[Site],
        open: &[Site],
    ) -> Self {
        let mut state = Self {
            lists,
            neighbourhood,
            is_open: vec![false; instance.site_count()],
            open_count: forced.len() + open.len(),
            cost: open.iter().map(|site| Total::from(lists.opening()[site.index()])).sum(),
            change: lists.opening().to_vec(),
            service: Vec::with_capacity(instance.client_count()),
            is_stirred: vec![true; instance.site_count()],
            rescue: vec![0; instance.site_count()],
            rescuers: Vec::new(),
            work: 0,
        };
        for site in forced.iter().chain(open) {
            state.is_open[site.index()] = true;
            state.change[site.index()] *= -1;
        }
        for client in instance.clients() {
            let first = state.next_open(client, 0);
            let second = state.next_open(client, first.rank + 1);
            state.service.push([first, second]);
            state.count(client, 1);
        }
        state
    }

    fn next_open(&mut self, client: Client, rank: u32) -> Service {
        let next = first_open(self.lists, &self.is_open, client, rank);
        self.work += 10 + u64::from(next.rank.saturating_sub(rank));
        next
    }

    /// Adds a client's share to the cost and to the changes, or with `sign` −1 takes it away.
    fn count(&mut self, client: Client, sign: i64) {
        let (links, grid) = (self.lists.sorted().links(client), self.lists.grid());
        let [first, second] = self.service[client.index()];
        self.cost += Total::from(sign * first.cost);
        for link in &links[..first.rank as usize] {
            self.change[link.site.index()] -= sign * (first.cost - grid.link(client, link.cost));
        }
        if let Some(link) = links.get(first.rank as usize) {
            self.change[link.site.index()] += sign * (second.cost - first.cost);
        }
        self.work += 10 + 2 * u64::from(first.rank);
    }

    pub(super) fn flip(&mut self, site: Site) {
        let opens = !self.is_open[site.index()];
        let opening = self.lists.opening()[site.index()] * if opens { 1 } else { -1 };
        self.is_open[site.index()] = opens;
        self.open_count = if opens { self.open_count + 1 } else { self.open_count - 1 };
        self.cost += Total::from(opening);
        self.change[site.index()] -= 2 * opening;
        self.work += 2 * self.neighbourhood.of(site).len() as u64;
        for &(client, rank) in self.neighbourhood.of(site) {
            let [first, second] = self.service[client.index()];
            if rank > second.rank {
                continue;
            }
            let next = self.next_open(client, if opens { rank } else { second.rank + 1 });
            if rank > first.rank {
                let serving = self.lists.sorted().links(client)[first.rank as usize].site;
                self.change[serving.index()] += next.cost - second.cost;
                self.service[client.index()][1] = next;
            } else {
                self.count(client, -1);
                self.service[client.index()] = if opens { [next, first] } else { [second, next] };
                self.count(client, 1);
            }
            for service in self.service[client.index()] {
                self.site_of(client, service).inspect(|site| self.is_stirred[site.index()] = true);
            }
        }
    }

    fn site_of(&self, client: Client, service: Service) -> Option<Site> {
        self.lists.sorted().links(client).get(service.rank as usize).map(|link| link.site)
    }

    pub(super) fn opening(&self, site: Site) -> i64 {
        self.lists.opening()[site.index()]
    }

    /// For each client that `other` serves otherwise: its site here and there, and what it pays more there.
    pub(super) fn differences(&mut self, other: &[bool]) -> Vec<([Option<Site>; 2], i64)> {
        let mut differences = Vec::new();
        for client in (0..self.service.len()).map(Client::new) {
            let (here, there) = (self.service[client.index()][0], first_open(self.lists, other, client, 0));
            self.work += 10 + u64::from(there.rank);
            if here.rank != there.rank {
                differences.push(([here, there].map(|service| self.site_of(client, service)), there.cost - here.cost));
            }
        }
        differences
    }

    /// The closed site that best replaces an open one, and how the swap changes the cost.
    /// Looks at the sites that `may_open` admits near the clients of `site`.
    pub(super) fn best_swap(&mut self, site: Site, may_open: &[bool]) -> Option<(i64, Site)> {
        let grid = self.lists.grid();
        self.work += 2 * self.neighbourhood.of(site).len() as u64;
        for &(client, rank) in self.neighbourhood.of(site) {
            let [first, second] = self.service[client.index()];
            if rank != first.rank || second.cost == first.cost {
                continue;
            }
            self.work += 10 + 3 * u64::from(second.rank);
            for link in &self.lists.sorted().links(client)[..second.rank as usize] {
                let rescue = &mut self.rescue[link.site.index()];
                if *rescue == 0 {
                    self.rescuers.push(link.site);
                }
                *rescue += second.cost - grid.link(client, link.cost).max(first.cost);
            }
        }
        let others = self.rescuers.iter().filter(|&&other| other != site && may_open[other.index()]);
        let change = |other: Site| {
            self.change[site.index()].saturating_add(self.change[other.index()] - self.rescue[other.index()])
        };
        let best = others.map(|&other| (change(other), other)).min();
        self.rescuers.drain(..).for_each(|other| self.rescue[other.index()] = 0);
        best
    }
}
