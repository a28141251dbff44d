//! Each client's links from cheap to dear, sorted only as far as someone has looked.

use model::{Client, Cost, Instance, Link};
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
    fn deepen(&mut self, instance: &Instance, client: Client, depth: usize, scratch: &mut Vec<Link>) {
        if self.horizon.is_none() || self.links.len() >= depth {
            return;
        }
        self.horizon = instance.nearest_links(client, depth, scratch);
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

/// The cheapest links of every client.
#[derive(Clone, Debug)]
pub struct SortedLinks {
    lists: Vec<List>,
    scratch: Vec<Link>,
}

impl SortedLinks {
    /// Nothing is sorted yet.
    pub fn new(instance: &Instance) -> Self {
        let unseen = List { links: Box::default(), horizon: Some(Cost::MIN) };
        Self { lists: vec![unseen; instance.client_count()], scratch: Vec::new() }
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
    pub(crate) fn get(&mut self, instance: &Instance, client: Client, rank: usize) -> Option<Link> {
        if rank >= self.links(client).len() {
            let (depth, sites) = ((rank * GROWTH).max(FIRST_DEPTH), instance.site_count());
            self.deepen(instance, client, if rank > 0 && 2 * depth > sites { sites } else { depth });
        }
        self.links(client).get(rank).copied()
    }

    /// Sorts at least `depth` links, or all. The links sorted before keep their ranks.
    pub(crate) fn deepen(&mut self, instance: &Instance, client: Client, depth: usize) {
        self.lists[client.index()].deepen(instance, client, depth, &mut self.scratch);
    }

    /// Takes the first look at every client now, on so many threads. `None` if stopped.
    pub fn look_at_all(&mut self, instance: &Instance, threads: usize, stop: Stop) -> Option<()> {
        self.deepen_all(instance, FIRST_DEPTH, threads, stop)
    }

    /// Sorts at least `depth` of every client's links, or all. `None` if stopped.
    pub(crate) fn deepen_all(&mut self, instance: &Instance, depth: usize, threads: usize, stop: Stop) -> Option<()> {
        self.for_all(instance, threads, stop, |list, client, scratch| list.deepen(instance, client, depth, scratch))
    }

    /// Keeps exactly so many of each client's cheapest links, or all. `None` if stopped.
    pub(crate) fn resize_all(
        &mut self,
        instance: &Instance,
        depths: &[usize],
        threads: usize,
        stop: Stop,
    ) -> Option<()> {
        self.for_all(instance, threads, stop, |list, client, scratch| {
            let depth = depths[client.index()];
            list.deepen(instance, client, depth, scratch);
            if let Some(next) = list.links.get(depth) {
                (list.horizon, list.links) = (Some(next.cost), list.links[..depth].into());
            }
        })
    }

    /// With more than one thread, it must be called in a rayon pool.
    fn for_all(
        &mut self,
        instance: &Instance,
        threads: usize,
        stop: Stop,
        change: impl Fn(&mut List, Client, &mut Vec<Link>) + Sync,
    ) -> Option<()> {
        let batch = threads * (BATCH_CELLS / instance.site_count()).max(1);
        for (lists, first) in self.lists.chunks_mut(batch).zip((0..).step_by(batch)) {
            if stop() {
                return None;
            }
            let change = |scratch: &mut _, (k, list)| change(list, Client::new(first + k), scratch);
            if threads == 1 {
                lists.iter_mut().enumerate().for_each(|entry| change(&mut self.scratch, entry));
            } else {
                lists.par_iter_mut().enumerate().with_min_len(batch / threads / 8).for_each_init(Vec::new, change);
            }
        }
        Some(())
    }
}
