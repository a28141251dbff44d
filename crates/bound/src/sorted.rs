//! Each client's links from cheap to dear, sorted only as far as someone has looked.

use model::{Client, Cost, Instance, Link};

/// The links sorted at the first look. Each later look sorts [`GROWTH`] times as many: fewer
/// passes over the client's costs, against memory for links that never matter. A look at
/// more than half of them sorts all.
const FIRST_DEPTH: usize = 16;
const GROWTH: usize = 4;

#[derive(Clone, Debug)]
struct List {
    links: Box<[Link]>,
    horizon: Option<Cost>,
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
        let list = &mut self.lists[client.index()];
        if list.horizon.is_none() || list.links.len() >= depth {
            return;
        }
        list.horizon = instance.nearest_links(client, depth, &mut self.scratch);
        let Some(last) = list.links.last().map(|link| link.cost) else {
            list.links = self.scratch.as_slice().into();
            return;
        };
        // Equal costs may have come back in another order.
        let mut known: Vec<_> = list.links.iter().rev().take_while(|link| link.cost == last).collect();
        known.sort_unstable();
        let is_new = |link: &&Link| link.cost > last || (link.cost == last && known.binary_search(link).is_err());
        list.links = list.links.iter().chain(self.scratch.iter().filter(is_new)).copied().collect();
    }

    /// Keeps exactly the `depth` cheapest links, or all.
    pub(crate) fn resize(&mut self, instance: &Instance, client: Client, depth: usize) {
        self.deepen(instance, client, depth);
        let list = &mut self.lists[client.index()];
        if let Some(next) = list.links.get(depth) {
            list.horizon = Some(next.cost);
            list.links = list.links[..depth].into();
        }
    }
}
