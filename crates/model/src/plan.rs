//! A set of open sites, checked against the instance and priced exactly.

use crate::index::{Client, Site};
use crate::instance::Instance;
use crate::link::Link;
use crate::restrictions::name_clients;
use crate::unit::{OVERSIZED, Total};

/// A feasible set of open sites and its cost: the paper's S and F(S).
///
/// Plans order by cost, then by their sites.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Plan {
    cost: Total,
    open: Vec<Site>,
}

/// Why a set of sites is not a plan. Sites and clients appear as their labels.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// A position, counted from 0, beyond the last site.
    #[error("the instance has no site at position {0}, counting from 0")]
    UnknownSite(usize),
    /// A site that is forced closed is open.
    #[error("the plan opens site {0}, which must stay closed")]
    OpensClosed(String),
    /// A site that is forced open is not.
    #[error("the plan leaves out site {0}, which must be open")]
    OmitsForced(String),
    /// Too few or too many sites are open.
    #[error("the plan opens {open} sites, but {} {limit} must be open", if .open < .limit { "at least" } else { "at most" })]
    Count {
        /// The sites that the plan opens.
        open: usize,
        /// The limit that it breaks.
        limit: usize,
    },
    /// These clients have no link to an open site.
    #[error("no open site can serve {}", name_clients(.0))]
    Unserved(Vec<String>),
}

impl Plan {
    /// Opens these sites and serves each client from the cheapest of them.
    pub fn new(instance: &Instance, open: impl IntoIterator<Item = Site>) -> Result<Self, PlanError> {
        let mut open: Vec<Site> = open.into_iter().collect();
        open.sort_unstable();
        open.dedup();
        check_restrictions(instance, &open)?;
        let links = instance.cheapest_links(&open);
        if links.contains(&None) {
            let unserved = instance.clients().filter(|client| links[client.index()].is_none());
            return Err(PlanError::Unserved(unserved.map(|client| instance.client_label(client).into()).collect()));
        }
        let serving: Total = links.iter().flatten().map(|link| Total::from(link.cost)).sum();
        let mut plan = Self { cost: serving, open };
        plan.cost += plan.opening_cost(instance);
        Ok(plan)
    }

    /// Opening plus serving costs, in the instance's unit.
    pub fn cost(&self) -> Total {
        self.cost
    }

    /// The open sites, in input order.
    pub fn open(&self) -> &[Site] {
        &self.open
    }

    /// (cost − `bound`) / |cost|: the share of its cost by which the plan may exceed the optimum.
    /// `None` if the cost is 0 and the bound is below it.
    pub fn gap_to(&self, bound: Total) -> Option<f64> {
        relative_gap(self.cost, bound)
    }

    /// The opening costs alone.
    pub fn opening_cost(&self, instance: &Instance) -> Total {
        self.open.iter().map(|&site| Total::from(instance.opening_cost(site))).sum()
    }

    /// The link that serves each client, in input order.
    ///
    /// A client without demand goes to the site that is cheapest per unit.
    pub fn assignment(&self, instance: &Instance) -> Vec<Link> {
        let mut links: Vec<Link> = instance.cheapest_links(&self.open).into_iter().flatten().collect();
        for rates in instance.data.idle_rates.chunk_by(|a, b| a.0.0 == b.0.0) {
            let open = rates.iter().filter(|((_, site), _)| self.open.binary_search(site).is_ok());
            if let Some(((client, site), _)) = open.min_by(|a, b| a.1.to_f64().total_cmp(&b.1.to_f64())) {
                links[client.index()].site = *site;
            }
        }
        links
    }

    /// A stand-in for infinity that the plan pays, if any: a site's link to a client, or else its
    /// opening cost. [`cost`](Self::cost) then counts less than was stated.
    #[doc(hidden)]
    pub fn oversized_cost(&self, instance: &Instance) -> Option<(Site, Option<Client>)> {
        if instance.data.oversized.is_empty() {
            return None;
        }
        let site = self.open.iter().find(|&&site| instance.opening_cost(site) == OVERSIZED);
        let mut links = instance.clients().zip(self.assignment(instance));
        let link = links.find(|(_, link)| link.cost == OVERSIZED).map(|(client, link)| (link.site, Some(client)));
        site.map(|&site| (site, None)).or(link)
    }
}

/// [`Plan::gap_to`] for any cost.
#[doc(hidden)]
pub fn relative_gap(cost: Total, bound: Total) -> Option<f64> {
    if bound >= cost { Some(0.0) } else { (cost != 0).then(|| cost.abs_diff(bound) as f64 / cost.abs() as f64) }
}

fn check_restrictions(instance: &Instance, open: &[Site]) -> Result<(), PlanError> {
    let restrictions = instance.restrictions();
    if let Some(site) = open.last().filter(|site| site.index() >= instance.site_count()) {
        return Err(PlanError::UnknownSite(site.index()));
    }
    if let Some(&site) = open.iter().find(|site| restrictions.closed.contains(site)) {
        return Err(PlanError::OpensClosed(instance.site_label(site).into()));
    }
    if let Some(&site) = restrictions.open.iter().find(|site| open.binary_search(site).is_err()) {
        return Err(PlanError::OmitsForced(instance.site_label(site).into()));
    }
    match instance.open_counts().into_inner() {
        (limit, _) if open.len() < limit => Err(PlanError::Count { open: open.len(), limit }),
        (_, limit) if open.len() > limit => Err(PlanError::Count { open: open.len(), limit }),
        _ => Ok(()),
    }
}
