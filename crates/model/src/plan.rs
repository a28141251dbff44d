//! A set of open sites, checked against the instance and priced exactly.

use std::sync::Arc;

use crate::assignment::{Assignment, Flow};
use crate::capacitated::price_shift;
use crate::index::{Client, Site};
use crate::instance::Instance;
use crate::link::Link;
use crate::loads::{HeldCapacities, Load, Sourcing};
use crate::plan_error::PlanError;
use crate::shipping::{Shipment, Shipping};
use crate::unit::{OVERSIZED, Total};

/// A feasible set of open sites and its cost: the paper's S and F(S).
///
/// Plans order by cost, then by their sites.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Plan {
    cost: Total,
    open: Vec<Site>,
    /// Who serves whom, where capacities keep that from following from the sites.
    shipments: Option<Arc<[Shipment]>>,
    /// Per open site: the scaled price at which the flows were found, if they were. From there they are soon found
    /// again.
    prices: Vec<i128>,
}

impl Plan {
    /// Opens these sites and serves each client from the cheapest of them, or under capacities by the cheapest flows.
    ///
    /// With a single source it fails if those flows split a client. Use [`assigned`](Self::assigned) then.
    pub fn new(instance: &Instance, open: impl IntoIterator<Item = Site>) -> Result<Self, PlanError> {
        let open = checked_sites(instance, open)?;
        if let Some(held) = instance.capacities() {
            return Self::shipped(instance, held, open, &[]);
        }
        let links = instance.cheapest_links(&open);
        if links.contains(&None) {
            return Err(unserved(instance, instance.clients().filter(|client| links[client.index()].is_none())));
        }
        Ok(Self::priced(instance, open, links.iter().flatten().map(|link| Total::from(link.cost)).sum(), None))
    }

    /// As [`new`](Self::new), and sooner if it is told about the price of a unit of load at each of these sites, which
    /// are in input order.
    #[doc(hidden)]
    pub fn near_prices(instance: &Instance, open: Vec<Site>, prices: &[f64]) -> Result<Self, PlanError> {
        match instance.capacities() {
            Some(held) => Self::shipped(instance, held, checked_sites(instance, open)?, prices),
            None => Self::new(instance, open),
        }
    }

    /// Opens these sites, and serves each client wholly from the one that `sites` gives for it, in input order.
    ///
    /// It is meant for a single source. On any other instance, the assignment is checked and then replaced by the
    /// cheapest.
    pub fn assigned(
        instance: &Instance,
        open: impl IntoIterator<Item = Site>,
        sites: &[Site],
    ) -> Result<Self, PlanError> {
        let open = checked_sites(instance, open)?;
        if sites.len() != instance.client_count() {
            return Err(PlanError::NeedsAssignment);
        }
        let (mut serving, mut shipments) = (0, Vec::new());
        for (client, &site) in instance.clients().zip(sites) {
            if site.index() >= instance.site_count() {
                return Err(PlanError::UnknownSite(site.index()));
            }
            let Some(cost) = instance.cost(site, client).filter(|_| open.binary_search(&site).is_ok()) else {
                let (client, site) = (instance.client_label(client).into(), instance.site_label(site).into());
                return Err(PlanError::Misassigned { client, site });
            };
            serving += Total::from(cost);
            shipments.push(Shipment { client, site, load: instance.capacities().map_or(0, |held| held.load(client)) });
        }
        let plan = Self::priced(instance, open, serving, Some(shipments.into()));
        if let Some(held) = instance.capacities() {
            plan.check_loads(instance, held)?;
        }
        if instance.sourcing() == Some(Sourcing::Single) { Ok(plan) } else { Self::new(instance, plan.open) }
    }

    fn priced(instance: &Instance, open: Vec<Site>, serving: Total, shipments: Option<Arc<[Shipment]>>) -> Self {
        let mut plan = Self { cost: serving, open, shipments, prices: Vec::new() };
        plan.cost += plan.opening_cost(instance);
        plan
    }

    fn shipped(instance: &Instance, held: &HeldCapacities, open: Vec<Site>, prices: &[f64]) -> Result<Self, PlanError> {
        let shipping = solved_shipping(instance, held, &open, prices)?;
        let (serving, shipments, prices) = (shipping.cost(), shipping.shipments(), shipping.prices());
        if held.sourcing() == Sourcing::Single && shipments.len() > instance.client_count() {
            return Err(PlanError::NeedsAssignment);
        }
        Ok(Self { prices, ..Self::priced(instance, open, serving, Some(shipments.into())) })
    }

    fn check_loads(&self, instance: &Instance, held: &HeldCapacities) -> Result<(), PlanError> {
        for (&site, load) in self.open.iter().zip(self.loads()) {
            let nearest = load.min(held.usable_capacity(site));
            let limit = if nearest < load { nearest } else { load.max(held.min_load(site)) };
            if limit != load {
                let (site, is_above) = (instance.site_label(site).into(), load > limit);
                return Err(PlanError::Load { site, load: held.amount(load), limit: held.amount(limit), is_above });
            }
        }
        Ok(())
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

    /// The link that serves each client, or the largest share of it, in input order.
    ///
    /// A client without demand goes to the site that is cheapest per unit.
    pub fn assignment(&self, instance: &Instance) -> Vec<Link> {
        if self.shipments.is_some() {
            let link = |(client, site): (Client, Option<Site>)| {
                Some(Link { cost: instance.cost(site?, client)?, site: site? })
            };
            return instance.clients().zip(self.flows(instance).sites()).filter_map(link).collect();
        }
        let mut links: Vec<Link> = instance.cheapest_links(&self.open).into_iter().flatten().collect();
        for (client, link) in instance.clients().zip(&mut links) {
            link.site = instance.site_of_idle_client(client, &self.open).unwrap_or(link.site);
        }
        links
    }

    /// Who serves whom, with the shares of clients that are split.
    pub fn flows(&self, instance: &Instance) -> Assignment {
        let Some((shipments, held)) = self.shipments().zip(instance.capacities()) else {
            return self.assignment(instance).iter().map(|link| Some(link.site)).collect();
        };
        let flow = |&Shipment { client, site, load }: &Shipment| Flow {
            client,
            site,
            share: if load == 0 { 1.0 } else { load as f64 / held.load(client) as f64 },
        };
        Assignment::from_flows(instance.client_count(), shipments.iter().map(flow))
    }

    /// Under capacities: the exact load that each site serves of each client, by client and then by site.
    pub fn shipments(&self) -> Option<&[Shipment]> {
        self.shipments.as_deref()
    }

    /// The load that each open site serves. Without capacities all are 0.
    pub fn loads(&self) -> Vec<Load> {
        let mut loads = vec![0; self.open.len()];
        for shipment in self.shipments().into_iter().flatten() {
            loads[self.open.partition_point(|&site| site < shipment.site)] += shipment.load;
        }
        loads
    }

    /// For split demand: what more capacity at each open site would save while these sites are open, for each unit of
    /// load and in the input's own money. It is empty for any other instance.
    pub fn savings_per_unit(&self, instance: &Instance) -> Vec<f64> {
        let Some(held) = instance.capacities().filter(|held| held.sourcing() == Sourcing::Split) else {
            return Vec::new();
        };
        let prices = Vec::from_iter(self.prices.iter().map(|&price| price as f64 / 2f64.powi(price_shift(held))));
        solved_shipping(instance, held, &self.open, &prices)
            .map_or_else(|_| Vec::new(), |mut shipping| shipping.savings())
    }

    /// A stand-in for infinity that the plan pays, if any: a site's link to a client, or else its
    /// opening cost. [`cost`](Self::cost) then counts less than was stated.
    #[doc(hidden)]
    pub fn oversized_cost(&self, instance: &Instance) -> Option<(Site, Option<Client>)> {
        if instance.data.oversized.is_empty() {
            return None;
        }
        let site = self.open.iter().find(|&&site| instance.opening_cost(site) == OVERSIZED);
        let flows = self.flows(instance);
        let flow = flows.flows().find(|flow| instance.cost(flow.site, flow.client) == Some(OVERSIZED));
        let link = flow.map(|flow| (flow.site, Some(flow.client)));
        site.map(|&site| (site, None)).or(link)
    }
}

/// [`Plan::gap_to`] for any cost.
#[doc(hidden)]
pub fn relative_gap(cost: Total, bound: Total) -> Option<f64> {
    if bound >= cost { Some(0.0) } else { (cost != 0).then(|| cost.abs_diff(bound) as f64 / cost.abs() as f64) }
}

fn unserved(instance: &Instance, clients: impl IntoIterator<Item = Client>) -> PlanError {
    PlanError::Unserved(clients.into_iter().map(|client| instance.client_label(client).into()).collect())
}

/// The cheapest flows to these sites, or why there are none.
fn solved_shipping<'a>(
    instance: &'a Instance,
    held: &'a HeldCapacities,
    open: &'a [Site],
    prices: &[f64],
) -> Result<Shipping<'a>, PlanError> {
    if let Some(&site) = open.iter().find(|&&site| held.min_load(site) > held.usable_capacity(site)) {
        return Err(PlanError::CannotFill(instance.site_label(site).into()));
    }
    let mut shipping = Shipping::new(instance, held, open, prices).map_err(|clients| unserved(instance, clients))?;
    shipping.solve().map_err(|blocked| PlanError::Overload(shipping.shortage(&blocked)))?;
    Ok(shipping)
}

/// These sites in input order, if opening them meets the restrictions.
fn checked_sites(instance: &Instance, open: impl IntoIterator<Item = Site>) -> Result<Vec<Site>, PlanError> {
    let mut open: Vec<Site> = open.into_iter().collect();
    open.sort_unstable();
    open.dedup();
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
    for group in &restrictions.groups {
        let count = open.iter().filter(|site| group.sites.contains(site)).count();
        if !group.allows(count) {
            return Err(PlanError::Group { limit: group.to_string(), open: count });
        }
    }
    match instance.open_counts().into_inner() {
        (limit, _) if open.len() < limit => Err(PlanError::Count { open: open.len(), limit }),
        (_, limit) if open.len() > limit => Err(PlanError::Count { open: open.len(), limit }),
        _ => Ok(open),
    }
}
