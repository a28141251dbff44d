//! Each client's links from cheap to dear, sorted only as far as someone has looked.

use std::sync::Arc;

use model::{Among, Client, Cost, Instance, Link, Site};
use rayon::prelude::*;

use crate::relaxation::Stop;

/// The links sorted at the first look. Each later look sorts [`GROWTH`] times as many: fewer
/// passes over the client's costs, against memory for links that never matter. A look at
/// more than half of them sorts all.
const FIRST_DEPTH: usize = 16;
const GROWTH: usize = 4;
/// Between two looks at the signal to stop, a thread takes clients with about so many costs in all.
const BATCH_CELLS: usize = 1 << 19;

#[derive(Clone, Debug)]
struct List {
    links: Box<[Link]>,
    horizon: Option<Cost>,
}

impl List {
    fn deepen(&mut self, among: &Among, client: Client, depth: usize, scratch: &mut Vec<Link>) {
        if self.horizon.is_none() || self.links.len() >= depth {
            return;
        }
        self.horizon = among.nearest_links(client, depth, scratch);
        let Some(last) = self.links.last().map(|link| link.cost) else {
            self.links = scratch.as_slice().into();
            return;
        };
        // Equal costs may have come back in another order.
        let mut known: Vec<_> = self.links.iter().rev().take_while(|link| link.cost == last).collect();
        known.sort_unstable();
        let is_new = |link: &&Link| link.cost > last || (link.cost == last && known.binary_search(link).is_err());
        self.links = self.links.iter().chain(scratch.iter().filter(is_new)).copied().collect();
    }
}

/// The cheapest links of every client to some sites.
#[derive(Clone, Debug)]
pub struct SortedLinks {
    among: Arc<Among>,
    lists: Vec<List>,
    scratch: Vec<Link>,
}

impl SortedLinks {
    /// To all sites. Nothing is sorted yet.
    pub fn new(instance: &Instance) -> Self {
        Self::among(instance, instance.sites().collect())
    }

    /// To these sites, which are in input order.
    pub fn among(instance: &Instance, sites: Vec<Site>) -> Self {
        Self::unseen(Arc::new(Among::new(instance, sites)), instance.client_count())
    }

    /// Other lists of the same links.
    pub(crate) fn afresh(&self) -> Self {
        Self::unseen(Arc::clone(&self.among), self.lists.len())
    }

    /// To these sites, with what is sorted already if they are all among this one's.
    #[must_use]
    pub fn narrowed(&self, instance: &Instance, sites: Vec<Site>) -> Self {
        let mut narrowed = Self::among(instance, sites);
        if narrowed.among.sites().iter().all(|&site| self.among.contains(site)) {
            for (list, wide) in narrowed.lists.iter_mut().zip(&self.lists) {
                let links = wide.links.iter().copied().filter(|link| narrowed.among.contains(link.site)).collect();
                *list = List { links, horizon: wide.horizon };
            }
        }
        narrowed
    }

    fn unseen(among: Arc<Among>, clients: usize) -> Self {
        let unseen = List { links: Box::default(), horizon: Some(Cost::MIN) };
        Self { among, lists: vec![unseen; clients], scratch: Vec::new() }
    }

    /// The sites that the links lead to.
    pub fn sites(&self) -> &Among {
        &self.among
    }

    /// The links sorted so far.
    #[inline]
    pub fn links(&self, client: Client) -> &[Link] {
        &self.lists[client.index()].links
    }

    /// A cost that no other link is below, or `None` if there is no other link.
    #[inline]
    pub fn horizon(&self, client: Client) -> Option<Cost> {
        self.lists[client.index()].horizon
    }

    /// The link with `rank` cheaper ones before it, sorting more if need be.
    #[inline]
    pub(crate) fn get(&mut self, client: Client, rank: usize) -> Option<Link> {
        if rank >= self.links(client).len() {
            let (depth, sites) = ((rank * GROWTH).max(FIRST_DEPTH), self.among.sites().len());
            self.deepen(client, if rank > 0 && 2 * depth > sites { sites } else { depth });
        }
        self.links(client).get(rank).copied()
    }

    /// Sorts at least `depth` links, or all. The links sorted before keep their ranks.
    pub(crate) fn deepen(&mut self, client: Client, depth: usize) {
        self.lists[client.index()].deepen(&self.among, client, depth, &mut self.scratch);
    }

    /// Sorts every link that costs up to `cost`.
    pub fn deepen_beyond(&mut self, client: Client, cost: Cost) {
        while self.horizon(client).is_some_and(|horizon| horizon <= cost) {
            self.deepen(client, (2 * self.links(client).len()).max(FIRST_DEPTH));
        }
    }

    /// Takes the first look at every client now, on so many threads. `None` if stopped.
    pub fn look_at_all(&mut self, threads: usize, stop: Stop) -> Option<()> {
        self.deepen_all(FIRST_DEPTH, threads, stop)
    }

    /// Sorts at least `depth` of every client's links, or all. `None` if stopped.
    pub(crate) fn deepen_all(&mut self, depth: usize, threads: usize, stop: Stop) -> Option<()> {
        self.for_all(threads, stop, |list, among, client, scratch| list.deepen(among, client, depth, scratch)).map(drop)
    }

    /// Per client: about how many links its dual reaches. `None` if stopped.
    pub(crate) fn reaches(&mut self, duals: &[Cost], threads: usize, stop: Stop) -> Option<Vec<usize>> {
        self.for_all(threads, stop, |list, among, client, _| {
            let (dual, mut reach) = (duals[client.index()], 0);
            if list.horizon.is_none_or(|horizon| horizon > dual) {
                return list.links.partition_point(|link| link.cost <= dual);
            }
            among.for_each_floor_below(client, dual, |_| reach += 1);
            reach
        })
    }

    /// Keeps exactly so many of each client's cheapest links, or all. `None` if stopped.
    pub(crate) fn resize_all(&mut self, depths: &[usize], threads: usize, stop: Stop) -> Option<()> {
        let resize = |list: &mut List, among: &Among, client: Client, scratch: &mut _| {
            let depth = depths[client.index()];
            list.deepen(among, client, depth, scratch);
            if let Some(next) = list.links.get(depth) {
                (list.horizon, list.links) = (Some(next.cost), list.links[..depth].into());
            }
        };
        self.for_all(threads, stop, resize).map(drop)
    }

    /// With more than one thread, it must be called in a rayon pool.
    fn for_all<T: Send>(
        &mut self,
        threads: usize,
        stop: Stop,
        change: impl Fn(&mut List, &Among, Client, &mut Vec<Link>) -> T + Sync,
    ) -> Option<Vec<T>> {
        let batch = threads * (BATCH_CELLS / self.among.sites().len().max(1)).max(1);
        let mut results = Vec::with_capacity(self.lists.len());
        for (lists, first) in self.lists.chunks_mut(batch).zip((0..).step_by(batch)) {
            if stop() {
                return None;
            }
            let change = |scratch: &mut _, (k, list)| change(list, &self.among, Client::new(first + k), scratch);
            if threads == 1 {
                results.extend(lists.iter_mut().enumerate().map(|entry| change(&mut self.scratch, entry)));
            } else {
                let lists = lists.par_iter_mut().enumerate().with_min_len(batch / threads / 8);
                results.par_extend(lists.map_init(Vec::new, change));
            }
        }
        Some(results)
    }
}
