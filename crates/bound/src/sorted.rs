//! Each client's links from cheap to dear, sorted only as far as someone has looked.
//!
//! A client's dual reaches only its few cheapest links, while a large instance has too many links to sort or even to
//! store. So each list begins short and is *deepened* on demand. Its *horizon* is a cost that no unlisted link is
//! below, which is all that a bound needs to know of them.

use std::sync::Arc;

use model::{Among, Client, Cost, Instance, Link, Site};
use rayon::prelude::*;

use crate::meter::count_links_visited;
use crate::relaxation::Stop;

/// The links that are sorted when a client is first looked at.
const FIRST_DEPTH: usize = 16;
/// Each later look sorts so many times as many: fewer passes over the client's costs, against memory for links that
/// never matter.
const GROWTH: usize = 4;
/// Beyond so many links in all, each later look sorts only twice as many.
const MANY_LINKS: usize = 1 << 23;
/// Between two polls of the stop signal, a thread takes so many clients, or more if they have at most so many costs in
/// all.
const BATCH: usize = 256;
const BATCH_CELLS: usize = 1 << 19;

/// One client's cheapest links, in order.
#[derive(Clone, Debug)]
struct ClientLinks {
    links: Box<[Link]>,
    /// A cost that no other link is below, or `None` if there is no other link.
    horizon: Option<Cost>,
}

impl ClientLinks {
    /// Lists at least `depth` links, or all. The links listed before keep their ranks.
    fn deepen(&mut self, among: &Among, client: Client, depth: usize, scratch: &mut Vec<Link>) {
        if self.horizon.is_none() || self.links.len() >= depth {
            return;
        }
        self.horizon = among.nearest_links(client, depth, scratch);
        count_links_visited(scratch.len());
        let Some(last) = self.links.last().map(|link| link.cost) else {
            self.links = scratch.as_slice().into();
            return;
        };
        // Equal costs may have come back in another order.
        let mut known: Vec<_> = self.links.iter().rev().take_while(|link| link.cost == last).collect();
        known.sort_unstable();
        let is_new = |link: &&Link| link.cost > last || (link.cost == last && known.binary_search(link).is_err());
        scratch.retain(|link| is_new(&link));
        self.links = [&self.links[..], scratch].concat().into();
    }
}

/// The cheapest links of every client to some sites.
#[derive(Clone, Debug)]
pub struct SortedLinks {
    among: Arc<Among>,
    lists: Vec<ClientLinks>,
    scratch: Vec<Link>,
}

impl SortedLinks {
    /// Lists of the links to all sites, with nothing sorted yet.
    pub fn new(instance: &Instance) -> Self {
        Self::among(instance, instance.sites().collect())
    }

    /// Lists of the links to these sites, which are in input order, with nothing sorted yet.
    pub fn among(instance: &Instance, sites: Vec<Site>) -> Self {
        Self::unsorted(Arc::new(Among::new(instance, sites)), instance.client_count())
    }

    /// Lists of the same links, with nothing sorted yet.
    pub(crate) fn unsorted_copy(&self) -> Self {
        Self::unsorted(Arc::clone(&self.among), self.lists.len())
    }

    /// Lists of the links to these sites. What is sorted here carries over, if they are all among this one's sites.
    /// `None` if stopped.
    pub fn narrowed(&self, instance: &Instance, sites: Vec<Site>, stop: Stop) -> Option<Self> {
        let mut narrowed = Self::among(instance, sites);
        if narrowed.among.sites().iter().all(|&site| self.among.contains(site)) {
            for (list, wide) in narrowed.lists.iter_mut().zip(&self.lists) {
                if stop() {
                    return None;
                }
                let links = wide.links.iter().copied().filter(|link| narrowed.among.contains(link.site)).collect();
                *list = ClientLinks { links, horizon: wide.horizon };
            }
        }
        Some(narrowed)
    }

    fn unsorted(among: Arc<Among>, clients: usize) -> Self {
        let unsorted = ClientLinks { links: Box::default(), horizon: Some(Cost::MIN) };
        Self { among, lists: vec![unsorted; clients], scratch: Vec::new() }
    }

    /// The sites that the links lead to.
    pub fn sites(&self) -> &Among {
        &self.among
    }

    /// A client's links that are sorted so far, cheapest first.
    #[inline]
    pub fn links(&self, client: Client) -> &[Link] {
        &self.lists[client.index()].links
    }

    /// A cost that none of a client's unlisted links is below, or `None` if all are listed.
    #[inline]
    pub fn horizon(&self, client: Client) -> Option<Cost> {
        self.lists[client.index()].horizon
    }

    /// The link with `rank` cheaper ones before it, sorting more if need be.
    #[inline]
    pub(crate) fn get(&mut self, client: Client, rank: usize) -> Option<Link> {
        if rank >= self.links(client).len() {
            self.deepen(client, self.depth_for(rank));
        }
        self.links(client).get(rank).copied()
    }

    /// How many links to sort when the one of this rank is wanted.
    fn depth_for(&self, rank: usize) -> usize {
        let growth = if rank * GROWTH * self.lists.len() > MANY_LINKS { 2 } else { GROWTH };
        let (depth, sites) = ((rank * growth).max(FIRST_DEPTH), self.among.sites().len());
        // Sorting more than half of the links costs about as much as sorting all.
        if rank > 0 && 2 * depth > sites { sites } else { depth }
    }

    /// Sorts on so many threads what [`get`](Self::get) would for these clients, which are distinct, at their ranks.
    /// `None` if stopped.
    pub(crate) fn prepare(
        &mut self,
        ranks: impl Iterator<Item = (Client, usize)>,
        threads: usize,
        stop: Stop,
    ) -> Option<()> {
        let is_short =
            |&(client, rank): &(Client, usize)| rank >= self.links(client).len() && self.horizon(client).is_some();
        let short: Vec<_> = ranks.filter(is_short).map(|(client, rank)| (client, self.depth_for(rank))).collect();
        for batch in short.chunks(threads * BATCH) {
            if stop() {
                return None;
            }
            let deepened = |scratch: &mut _, &(client, depth): &(Client, usize)| {
                let mut list = self.lists[client.index()].clone();
                list.deepen(&self.among, client, depth, scratch);
                list
            };
            let lists: Vec<_> = batch.par_iter().with_min_len(BATCH / 16).map_init(Vec::new, deepened).collect();
            for (&(client, _), list) in batch.iter().zip(lists) {
                self.lists[client.index()] = list;
            }
        }
        Some(())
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

    /// Sorts every client's first few links now, on so many threads. `None` if stopped.
    pub fn sort_first_links(&mut self, threads: usize, stop: Stop) -> Option<()> {
        self.deepen_all(FIRST_DEPTH, threads, stop)
    }

    /// Sorts at least `depth` of every client's links, or all. `None` if stopped.
    pub(crate) fn deepen_all(&mut self, depth: usize, threads: usize, stop: Stop) -> Option<()> {
        self.map_lists(threads, stop, |list, among, client, scratch| list.deepen(among, client, depth, scratch))
            .map(drop)
    }

    /// Per client: about how many links its dual reaches. `None` if stopped.
    pub(crate) fn reaches(&mut self, duals: &[Cost], threads: usize, stop: Stop) -> Option<Vec<usize>> {
        self.map_lists(threads, stop, |list, among, client, _| {
            let dual = duals[client.index()];
            if list.horizon.is_none_or(|horizon| horizon > dual) {
                return list.links.partition_point(|link| link.cost <= dual);
            }
            let mut reach = 0;
            among.for_each_floor_below(client, dual, |_| reach += 1);
            count_links_visited(reach);
            reach
        })
    }

    /// Keeps exactly so many of each client's cheapest links, or all. `None` if stopped.
    pub(crate) fn resize_all(&mut self, depths: &[usize], threads: usize, stop: Stop) -> Option<()> {
        let resize = |list: &mut ClientLinks, among: &Among, client: Client, scratch: &mut _| {
            let depth = depths[client.index()];
            list.deepen(among, client, depth, scratch);
            if let Some(next) = list.links.get(depth) {
                list.horizon = Some(next.cost);
                list.links = list.links[..depth].into();
            }
        };
        self.map_lists(threads, stop, resize).map(drop)
    }

    /// Applies `change` to every client's list, and collects the results. `None` if stopped.
    ///
    /// With more than one thread, it must be called in a rayon pool.
    fn map_lists<T: Send>(
        &mut self,
        threads: usize,
        stop: Stop,
        change: impl Fn(&mut ClientLinks, &Among, Client, &mut Vec<Link>) -> T + Sync,
    ) -> Option<Vec<T>> {
        let batch = threads * (BATCH_CELLS / self.among.sites().len().max(1)).max(if threads > 1 { BATCH } else { 1 });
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
