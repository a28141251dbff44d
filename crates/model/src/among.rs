//! The links to some of the sites, for a solver that has ruled the others out.

use crate::index::{Client, Site};
use crate::instance::Instance;
use crate::link::Link;
use crate::serving::{FORBIDDEN, Serving, for_each_among, keep_cheapest};
use crate::tree::SiteTree;
use crate::unit::Cost;

/// An instance's links to some of its sites.
#[derive(Clone, Debug)]
pub struct Among {
    instance: Instance,
    /// In input order.
    sites: Vec<Site>,
    /// Per site of the instance: whether it is one of them.
    members: Vec<bool>,
    /// A tree of these sites, if costs follow from coordinates and some site is left out.
    tree: Option<SiteTree>,
}

impl Among {
    /// `sites` must be distinct, and in input order.
    pub fn new(instance: &Instance, sites: Vec<Site>) -> Self {
        let mut members = vec![false; instance.site_count()];
        sites.iter().for_each(|site| members[site.index()] = true);
        let tree = match &instance.data.serving {
            Serving::Geometric(geometry) if sites.len() < members.len() => Some(geometry.tree_of(&sites)),
            Serving::Capped(capped) => Some(capped.geometry.tree_of(capped.split(&sites).0)),
            _ => None,
        };
        Self { instance: instance.clone(), sites, members, tree }
    }

    /// The sites, in input order.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    /// Whether it is one of the sites.
    #[inline]
    pub fn contains(&self, site: Site) -> bool {
        self.members[site.index()]
    }

    /// Visits a client's links whose *floor* is below `end`, in any order, with that in place of their cost.
    /// The floor is the cost itself, except on the globe, where it is quicker to find and a little less.
    #[inline]
    pub fn for_each_floor_below(&self, client: Client, end: Cost, mut visit: impl FnMut(Link)) {
        match &self.instance.data.serving {
            Serving::Geometric(geometry) => geometry.for_each_floor_below(self.tree.as_ref(), client, end, visit),
            Serving::Capped(capped) => {
                capped.for_each_floor_below(self.tree.as_ref(), client, end, &mut visit);
                let extra = capped.extra_link(client);
                if self.contains(extra.site) && extra.cost < end {
                    visit(extra);
                }
            }
            Serving::Matrix { sites, costs } => {
                let costs = &costs[client.index() * sites..][..*sites];
                let links = self.sites.iter().map(|&site| Link { cost: costs[site.index()], site });
                links.filter(|link| link.cost < end).for_each(visit);
            }
            Serving::Listed { starts, links } => {
                let links = &links[starts[client.index()]..starts[client.index() + 1]];
                for_each_among(links, &self.sites, &self.members, |link| {
                    if link.cost < end {
                        visit(link);
                    }
                });
            }
        }
    }

    /// As [`Instance::nearest_links`].
    pub fn nearest_links(&self, client: Client, count: usize, links: &mut Vec<Link>) -> Option<Cost> {
        links.clear();
        match &self.instance.data.serving {
            Serving::Geometric(geometry) => {
                geometry.nearest(self.tree.as_ref(), client, count.min(self.sites.len()) + 1, links)
            }
            Serving::Capped(capped) => {
                capped.nearest(self.tree.as_ref(), client, count.min(self.sites.len()) + 1, links);
                links.extend(self.contains(capped.extra_site).then(|| capped.extra_link(client)));
            }
            Serving::Matrix { sites, costs } => {
                let costs = &costs[client.index() * sites..][..*sites];
                links.extend(self.sites.iter().map(|&site| Link { cost: costs[site.index()], site }));
                links.retain(|link| link.cost != FORBIDDEN);
            }
            Serving::Listed { .. } => self.for_each_floor_below(client, Cost::MAX, |link| links.push(link)),
        }
        keep_cheapest(links, count)
    }
}
