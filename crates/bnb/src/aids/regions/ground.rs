//! The links between a root's free sites and its clients, and each region as an instance of its own.

use bound::engine::{CostLists, SortedLinks};
use model::{Client, Cost, Instance, Link, Site, Total};

use super::task::RegionTask;
use crate::shared::regional::{Decomposition, Region};

/// In a map from sites to regions: the site is fixed.
pub(super) const FIXED: usize = usize::MAX;

/// What every region is cut from.
#[derive(Debug)]
pub(super) struct Ground {
    /// To the free sites.
    pub(super) links: SortedLinks,
    /// Per client: its cheapest link to an open site, or `Cost::MAX`.
    pub(super) served: Vec<Cost>,
    /// Per site: its region, or [`FIXED`].
    pub(super) homes: Vec<usize>,
    /// Per site: what all clients pay towards it.
    paid: Vec<Total>,
    /// No client pays more than this beyond its dual, in a plan that is sought.
    reach: Cost,
}

impl Ground {
    pub(super) fn new(instance: &Instance, lists: &CostLists, state: &Decomposition) -> Self {
        let mut open = state.sites.open.clone();
        open.sort_unstable();
        let served =
            instance.cheapest_links(&open).iter().map(|link| link.map_or(Cost::MAX, |link| link.cost)).collect();
        let (links, sites) = (
            lists.sorted().narrowed(instance, state.sites.free.clone(), &|| false).expect("it is never stopped"),
            instance.site_count(),
        );
        let mut ground = Self { links, served, homes: vec![FIXED; sites], paid: vec![0; sites], reach: state.reach };
        for (client, &dual) in instance.clients().zip(&state.duals) {
            ground.links.deepen_beyond(client, dual);
            paying(&ground.links, client, dual)
                .iter()
                .for_each(|link| ground.paid[link.site.index()] += Total::from(dual - link.cost));
        }
        for region in &state.regions {
            region
                .clients
                .iter()
                .zip(&region.outside)
                .for_each(|(&client, &outside)| ground.links.deepen_beyond(client, outside - 1));
        }
        ground
    }

    /// Notes where each site is at home.
    pub(super) fn settle(&mut self, regions: &[Region]) {
        for (home, region) in regions.iter().enumerate() {
            region.sites.iter().for_each(|site| self.homes[site.index()] = home);
        }
    }

    /// The client's cheapest listed link to a site of another region than `home`.
    pub(super) fn first_abroad(&self, client: Client, home: usize) -> Option<Link> {
        self.links.links(client).iter().copied().find(|link| self.homes[link.site.index()] != home)
    }

    /// What a client pays outside its region: an open site's link, or another region's with the dual's payment
    /// on top. Links that are not listed count as the cheapest that they can be.
    pub(super) fn outside(&self, client: Client, home: usize, dual: Cost) -> Cost {
        let abroad = self.first_abroad(client, home).map(|link| link.cost).or(self.links.horizon(client));
        abroad.unwrap_or(Cost::MAX).min(dual.saturating_add(self.reach)).max(dual).min(self.served[client.index()])
    }

    /// The region at any count. Each site costs the price more, and less by what other regions' clients pay towards it.
    pub(super) fn task(&self, whole: &Instance, state: &Decomposition, region: &Region) -> RegionTask {
        let alone = |&site: &Site| {
            Total::from(whole.opening_cost(site)) + Total::from(state.multiplier) - self.paid[site.index()]
        };
        let mut opening: Vec<Total> = region.sites.iter().map(alone).collect();
        let mut places = vec![None; whole.site_count()];
        region.sites.iter().enumerate().for_each(|(place, site)| places[site.index()] = Some(place));
        let duals: Vec<Cost> = region.clients.iter().map(|client| state.duals[client.index()]).collect();
        let mut clients = Vec::with_capacity(duals.len());
        for ((&client, &outside), &dual) in region.clients.iter().zip(&region.outside).zip(&duals) {
            let mut links = Vec::new();
            for link in paying(&self.links, client, dual.max(outside)) {
                let Some(place) = places[link.site.index()] else { continue };
                opening[place] += Total::from(dual - link.cost).max(0);
                links.extend((link.cost < outside).then_some(Link { cost: link.cost, site: Site::new(place) }));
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

/// The listed links along which a client with this dual pays.
pub(super) fn paying(links: &SortedLinks, client: Client, dual: Cost) -> &[Link] {
    let links = links.links(client);
    &links[..links.partition_point(|link| link.cost < dual)]
}
