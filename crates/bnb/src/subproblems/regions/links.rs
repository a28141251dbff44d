//! The links between a root's free sites and its clients, from which each region is made an instance of its own.

use bound::engine::{CostLists, SortedLinks, Stop, count_links_visited};
use model::{Client, Cost, Instance, Link, Site, Total};

use super::task::RegionTask;
use crate::decomposition::{Decomposition, Region};

/// In a map from sites to regions, this says that the site is fixed and in no region.
const FIXED: usize = usize::MAX;

/// The outside cost of a client with these cheapest links to another region and to a site that is fixed open.
pub(super) fn outside_cost(first_outside: Cost, fixed: Cost, dual: Cost, reach: Cost) -> Cost {
    first_outside.min(dual.saturating_add(reach)).max(dual).min(fixed)
}

/// The links that the regions are cut from.
#[derive(Debug)]
pub(super) struct RegionLinks {
    /// Each client's links to the free sites, at least as far as its dual and its outside cost.
    pub(super) sorted: SortedLinks,
    /// Per client: the cost of its cheapest link to a site that is fixed open, or `Cost::MAX`.
    pub(super) fixed_links: Vec<Cost>,
    /// Per site: the number of its region, or [`FIXED`].
    pub(super) region_of: Vec<usize>,
    /// Per site: what all clients pay towards it.
    income: Vec<Total>,
    /// The most that the outside may cost a client beyond its dual.
    reach: Cost,
}

impl RegionLinks {
    /// Lists the links that these duals and regions need. `None` if stopped.
    pub(super) fn new(instance: &Instance, lists: &CostLists, state: &Decomposition, stop: Stop) -> Option<Self> {
        let sorted = lists.sorted().narrowed(instance, state.sites.free.clone(), stop)?;
        let mut open = state.sites.open.clone();
        open.sort_unstable();
        let fixed_links =
            instance.cheapest_links(&open).iter().map(|link| link.map_or(Cost::MAX, |link| link.cost)).collect();
        let sites = instance.site_count();
        let mut links =
            Self { sorted, fixed_links, region_of: vec![FIXED; sites], income: Vec::new(), reach: state.reach };

        let mut income = vec![0; sites];
        for (client, &dual) in instance.clients().zip(&state.duals) {
            if stop() {
                return None;
            }
            links.sorted.deepen_beyond(client, dual);
            for link in links.paid_along(client, dual) {
                income[link.site.index()] += Total::from(dual - link.cost);
            }
        }
        links.income = income;
        for (&client, &outside) in state.regions.iter().flat_map(|region| region.clients.iter().zip(&region.outside)) {
            if stop() {
                return None;
            }
            links.sorted.deepen_beyond(client, outside - 1);
        }
        Some(links)
    }

    /// Notes the region of each free site.
    pub(super) fn assign_sites(&mut self, regions: &[Region]) {
        for (number, region) in regions.iter().enumerate() {
            for site in &region.sites {
                self.region_of[site.index()] = number;
            }
        }
    }

    /// Notes that a client's dual has moved.
    pub(super) fn move_dual(&mut self, client: Client, from: Cost, to: Cost) {
        self.sorted.deepen_beyond(client, to);
        for link in self.sorted.links(client).iter().take_while(|link| link.cost < from.max(to)) {
            self.income[link.site.index()] += Total::from((to - link.cost).max(0) - (from - link.cost).max(0));
        }
    }

    /// The listed links along which a client with this dual pays.
    pub(super) fn paid_along(&self, client: Client, dual: Cost) -> &[Link] {
        let links = self.sorted.links(client);
        let count = links.partition_point(|link| link.cost < dual);
        count_links_visited(count);
        &links[..count]
    }

    /// The client's cheapest listed link to a site outside the region `own`.
    pub(super) fn first_outside(&self, client: Client, own: usize) -> Option<Link> {
        self.sorted.links(client).iter().copied().find(|link| self.region_of[link.site.index()] != own)
    }

    /// What a client pays if no site of its region `own` serves it: a link to a site that is fixed open, or one to
    /// another region with its payment towards that site on top. Links that are not listed count as the cheapest that
    /// they can be.
    pub(super) fn outside_cost(&self, client: Client, own: usize, dual: Cost) -> Cost {
        let link = self.first_outside(client, own).map(|link| link.cost).or(self.sorted.horizon(client));
        outside_cost(link.unwrap_or(Cost::MAX), self.fixed_links[client.index()], dual, self.reach)
    }

    /// The search of a region over all its counts. Each site costs the multiplier more, and less by what the clients of
    /// other regions pay towards it.
    pub(super) fn task(&self, whole: &Instance, state: &Decomposition, region: &Region) -> RegionTask {
        // All clients' payments come off first, and those of the region's own are then put back.
        let slack = |&site: &Site| {
            Total::from(whole.opening_cost(site)) + Total::from(state.multiplier) - self.income[site.index()]
        };
        let mut opening: Vec<Total> = region.sites.iter().map(slack).collect();
        let mut place_of = vec![None; whole.site_count()];
        for (place, site) in region.sites.iter().enumerate() {
            place_of[site.index()] = Some(place);
        }
        let duals: Vec<Cost> = region.clients.iter().map(|client| state.duals[client.index()]).collect();
        let mut clients = Vec::with_capacity(duals.len());
        for ((&client, &outside), &dual) in region.clients.iter().zip(&region.outside).zip(&duals) {
            let mut links = Vec::new();
            for link in self.paid_along(client, dual.max(outside)) {
                let Some(place) = place_of[link.site.index()] else { continue };
                opening[place] += Total::from(dual - link.cost).max(0);
                if link.cost < outside {
                    links.push(Link { cost: link.cost, site: Site::new(place) });
                }
            }
            clients.push((links, outside));
        }
        let openness = region.sites.iter().map(|site| state.openness[site.index()]).collect();
        RegionTask {
            opening,
            clients,
            duals,
            openness,
            counts: (0, region.sites.len()),
            start: Vec::new(),
            ceiling: None,
        }
    }
}
