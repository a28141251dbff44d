//! The links of an instance of `tupik-model`. All that the checker asks about them is asked here.

use model::{Among, Client, Cost, Instance, Link, Site};

/// The serving costs of an instance. Only [`cost`](Self::cost) does without the instance's index.
pub(crate) struct GivenLinks {
    pub(super) instance: Instance,
    all_sites: Among,
}

impl GivenLinks {
    pub(crate) fn new(instance: &Instance) -> Self {
        Self { instance: instance.clone(), all_sites: Among::new(instance, instance.sites().collect()) }
    }

    #[inline]
    pub(super) fn cost(&self, site: usize, client: usize) -> Option<Cost> {
        self.instance.cost(Site::new(site), Client::new(client))
    }

    #[inline]
    pub(super) fn for_each_below(&self, client: usize, end: Cost, mut visit: impl FnMut(Link)) {
        if end == Cost::MAX {
            return self.instance.for_each_link(Client::new(client), visit);
        }
        self.search_index(client, end, &mut visit);
    }

    /// Visits the links below `end`. It is not generic, since a copy for each caller would be slow to compile.
    fn search_index(&self, client: usize, end: Cost, visit: &mut dyn FnMut(Link)) {
        if self.instance.distances().is_none() {
            return self.all_sites.for_each_floor_below(Client::new(client), end, visit);
        }
        // With coordinates, the index may give a little less than a link's cost.
        self.all_sites.for_each_floor_below(Client::new(client), end, |Link { site, .. }| {
            if let Some(cost) = self.cost(site.index(), client).filter(|&cost| cost < end) {
                visit(Link { cost, site });
            }
        });
    }

    pub(super) fn nearest(&self, client: usize, count: usize, links: &mut Vec<Link>) -> Option<Cost> {
        self.instance.nearest_links(Client::new(client), count, links)
    }

    pub(super) fn cheapest(&self, sites: &[usize]) -> Vec<Option<Cost>> {
        if sites.is_empty() {
            return vec![None; self.instance.client_count()];
        }
        let sites: Vec<Site> = sites.iter().copied().map(Site::new).collect();
        self.instance.cheapest_links(&sites).into_iter().map(|link| link.map(|link| link.cost)).collect()
    }
}
