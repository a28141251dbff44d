//! One facility location problem, and the questions that a solver asks of it.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::decimal::Decimal;
use crate::error::ModelError;
use crate::geometry::{Distances, Geometry, Locations};
use crate::index::{Client, Site};
use crate::link::Link;
use crate::loads::{HeldCapacities, Sourcing};
use crate::map::{Appearance, Map};
use crate::restrictions::{Infeasible, Restrictions};
use crate::rounder::Rounder;
use crate::serving::Serving;
use crate::unit::{Amount, Cost, OVERSIZED, Total, Unit};

/// Sites with opening costs, clients with serving costs, and restrictions on the plan.
///
/// It has at least one site and one client. Clones share their costs.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) data: Arc<Data>,
    pub(crate) restrictions: Restrictions,
    pub(crate) capacitated: Option<Arc<Capacitated>>,
}

/// What an instance with capacities has more.
#[derive(Debug)]
pub(crate) struct Capacitated {
    pub(crate) held: HeldCapacities,
    /// What shares add to the tolerance.
    pub(crate) tolerance: Total,
    /// The costs as they were before, which may be in a coarser unit.
    pub(crate) plain: Arc<Data>,
}

/// Everything of an instance but its restrictions, which clones share.
#[derive(Debug)]
pub(crate) struct Data {
    pub(crate) unit: Unit,
    pub(crate) tolerance: Total,
    pub(crate) step: Cost,
    pub(crate) clients: usize,
    pub(crate) opening: Vec<Cost>,
    pub(crate) serving: Serving,
    /// The stated values of the costs held as [`OVERSIZED`], sorted. No client means an opening cost.
    pub(crate) oversized: Vec<((Option<Client>, Site), Decimal)>,
    /// For clients without demand: their costs per unit, sorted, which decide who serves them.
    pub(crate) idle_rates: Vec<((Client, Site), Decimal)>,
    pub(crate) demands: Option<Vec<Decimal>>,
    pub(crate) site_labels: Option<Vec<String>>,
    pub(crate) client_labels: Option<Vec<String>>,
    pub(crate) locations: Option<Locations>,
    pub(crate) appearance: Appearance,
}

impl Data {
    /// Costs that the solver has made for itself, which have no labels, demands or places.
    pub(crate) fn bare(unit: Unit, step: Cost, opening: Vec<Cost>, clients: usize, serving: Serving) -> Self {
        Self {
            unit,
            tolerance: 0,
            step,
            clients,
            serving,
            opening,
            oversized: Vec::new(),
            idle_rates: Vec::new(),
            demands: None,
            site_labels: None,
            client_labels: None,
            locations: None,
            appearance: Appearance::default(),
        }
    }
}

impl Instance {
    /// The same costs under other restrictions.
    pub fn restricted(&self, restrictions: Restrictions) -> Result<Self, ModelError> {
        let grouped = restrictions.groups.iter().flat_map(|group| &group.sites);
        let mut named = restrictions.open.iter().chain(&restrictions.closed).chain(grouped);
        if let Some(site) = named.find(|site| site.index() >= self.site_count()) {
            return Err(ModelError::OutOfRange { what: "site", index: site.index(), count: self.site_count() });
        }
        if let Some(&site) = restrictions.open.intersection(&restrictions.closed).next() {
            return Err(ModelError::OpenAndClosed(self.site_label(site).into_owned()));
        }
        Ok(Self { data: Arc::clone(&self.data), restrictions, capacitated: self.capacitated.clone() })
    }

    /// The same instance with any number of open sites allowed.
    #[must_use]
    #[doc(hidden)]
    pub fn without_count_limits(&self) -> Self {
        let restrictions = Restrictions { min_sites: None, max_sites: None, ..self.restrictions.clone() };
        Self { data: Arc::clone(&self.data), restrictions, capacitated: self.capacitated.clone() }
    }

    /// The same costs in the unit, and with the tolerance, that they had before they were written out.
    /// Costs that were rounded look exact when they are read again, and may then get another unit.
    /// It must have no capacities yet.
    #[must_use]
    #[doc(hidden)]
    pub fn held_as(&self, unit: Unit, tolerance: Total) -> Self {
        if (unit, tolerance) == (self.unit(), self.tolerance()) {
            return self.clone();
        }
        let (old, mut rounder) = (&self.data, Rounder::new(unit));
        let mut hold = |held, site, client| rounder.hold(self.stated_decimal(held, client, site), site, client);
        let opening = self.sites().map(|site| hold(self.opening_cost(site), site, None)).collect();
        let serving = if let Some((distances, locations)) = self.distances().zip(self.locations()) {
            let rates: Vec<_> =
                self.clients().map(|client| self.demand(client).times(distances.cost_per_distance)).collect();
            rounder.divisor = 1;
            Serving::Geometric(Geometry::new(locations, distances, &rates, unit))
        } else {
            let (mut starts, mut links) = (vec![0], Vec::new());
            for client in self.clients() {
                self.for_each_link(client, |Link { cost, site }| {
                    links.push(Link { cost: hold(cost, site, Some(client)), site })
                });
                starts.push(links.len());
            }
            Serving::Listed { starts, links }
        };
        rounder.oversized.sort_unstable_by_key(|entry| entry.0);
        let data = Data {
            unit,
            tolerance,
            step: rounder.divisor.max(1),
            clients: old.clients,
            opening,
            serving,
            oversized: rounder.oversized,
            idle_rates: old.idle_rates.clone(),
            demands: old.demands.clone(),
            site_labels: old.site_labels.clone(),
            client_labels: old.client_labels.clone(),
            locations: old.locations.clone(),
            appearance: old.appearance.clone(),
        };
        Self { data: Arc::new(data), restrictions: self.restrictions.clone(), capacitated: None }
    }

    /// What every plan must respect.
    pub fn restrictions(&self) -> &Restrictions {
        &self.restrictions
    }

    /// The capacities of the sites and the loads of the clients, if it has any.
    #[inline]
    pub fn capacities(&self) -> Option<&HeldCapacities> {
        self.capacitated.as_ref().map(|capacitated| &capacitated.held)
    }

    /// How many sites may serve one client, if there are capacities.
    #[inline]
    pub fn sourcing(&self) -> Option<Sourcing> {
        self.capacities().map(HeldCapacities::sourcing)
    }

    /// How many sites a plan may open. Empty if the limits contradict each other.
    pub fn open_counts(&self) -> RangeInclusive<usize> {
        self.restrictions.min_sites.unwrap_or(0)..=self.restrictions.max_sites.unwrap_or(usize::MAX)
    }

    /// The number of sites: the paper's m.
    #[inline]
    pub fn site_count(&self) -> usize {
        self.data.opening.len()
    }

    /// The number of clients: the paper's n.
    #[inline]
    pub fn client_count(&self) -> usize {
        self.data.clients
    }

    /// All sites, in input order.
    pub fn sites(&self) -> impl ExactSizeIterator<Item = Site> + Clone + use<> {
        (0..self.site_count()).map(Site::new)
    }

    /// The sites that are not forced closed, in input order.
    pub fn available_sites(&self) -> Vec<Site> {
        self.sites().filter(|site| !self.restrictions.closed.contains(site)).collect()
    }

    /// All clients, in input order.
    pub fn clients(&self) -> impl ExactSizeIterator<Item = Client> + Clone + use<> {
        (0..self.client_count()).map(Client::new)
    }

    /// The unit in which costs are counted.
    pub fn unit(&self) -> Unit {
        self.data.unit
    }

    /// A count of this instance's unit, ready to print.
    pub fn amount(&self, total: impl Into<Total>) -> Amount {
        self.data.unit.amount(total.into())
    }

    /// The most that rounding the input, or the costs of shares, can have changed any plan's cost. Zero if nothing was
    /// rounded.
    pub fn tolerance(&self) -> Total {
        self.data.tolerance + self.capacitated.as_ref().map_or(0, |capacitated| capacitated.tolerance)
    }

    /// A positive number that divides every cost, and every plan's cost.
    pub fn step(&self) -> Cost {
        if self.sourcing() == Some(Sourcing::Split) { 1 } else { self.data.step }
    }

    /// The cost of opening a site: the paper's f_i.
    #[inline]
    pub fn opening_cost(&self, site: Site) -> Cost {
        self.data.opening[site.index()]
    }

    /// The cost of serving a client's whole demand from a site, or `None` if that is forbidden.
    #[inline]
    pub fn cost(&self, site: Site, client: Client) -> Option<Cost> {
        self.data.serving.cost(site, client)
    }

    /// The opening cost for writing out: as held, but a stand-in for infinity as it was stated.
    pub fn stated_opening_cost(&self, site: Site) -> Amount {
        self.stated(self.opening_cost(site), None, site)
    }

    /// The serving cost for writing out: as held, but a stand-in for infinity as it was stated.
    pub fn stated_cost(&self, site: Site, client: Client) -> Option<Amount> {
        Some(self.stated(self.cost(site, client)?, Some(client), site))
    }

    fn stated(&self, held: Cost, client: Option<Client>, site: Site) -> Amount {
        self.stand_in(held, client, site).map_or(self.amount(held), Decimal::amount)
    }

    /// The number that a held cost stands for. No client means an opening cost.
    pub(crate) fn stated_decimal(&self, held: Cost, client: Option<Client>, site: Site) -> Decimal {
        self.stand_in(held, client, site).unwrap_or_else(|| Decimal::new(held.into(), -self.unit().decimals()))
    }

    /// The stated value of a cost that is too large to hold.
    fn stand_in(&self, held: Cost, client: Option<Client>, site: Site) -> Option<Decimal> {
        let oversized = &self.data.oversized;
        let find = || oversized.binary_search_by_key(&(client, site), |entry| entry.0).ok();
        (held == OVERSIZED).then(find).flatten().map(|found| oversized[found].1)
    }

    /// For a client without demand whose costs were given per unit: that cost per unit.
    #[doc(hidden)]
    pub fn idle_rate(&self, site: Site, client: Client) -> Option<Decimal> {
        let rates = &self.data.idle_rates;
        rates.binary_search_by_key(&(client, site), |entry| entry.0).ok().map(|found| rates[found].1)
    }

    /// For a client without demand whose costs were given per unit: the cheapest of these sites, which are in input
    /// order.
    pub(crate) fn site_of_idle_client(&self, client: Client, open: &[Site]) -> Option<Site> {
        let rates = &self.data.idle_rates;
        let own = rates[rates.partition_point(|entry| entry.0.0 < client)..].iter();
        let own = own.take_while(|entry| entry.0.0 == client).filter(|entry| open.binary_search(&entry.0.1).is_ok());
        own.min_by(|a, b| a.1.to_f64().total_cmp(&b.1.to_f64())).map(|entry| entry.0.1)
    }

    /// Visits a client's allowed links, in the order of their sites.
    #[inline]
    pub fn for_each_link(&self, client: Client, visit: impl FnMut(Link)) {
        self.data.serving.for_each_link(self.site_count(), client, visit);
    }

    /// Fills `links` with at least the `count` cheapest links of a client, by cost.
    ///
    /// Returns the *horizon*: a cost that no link in `links` is above and no other link is below.
    /// `None` means that there are no other links.
    #[doc(hidden)]
    pub fn nearest_links(&self, client: Client, count: usize, links: &mut Vec<Link>) -> Option<Cost> {
        self.data.serving.nearest(self.site_count(), client, count, links)
    }

    /// Each client's cheapest link to any of these sites, which must be in input order.
    #[doc(hidden)]
    pub fn cheapest_links(&self, among: &[Site]) -> Vec<Option<Link>> {
        self.data.serving.cheapest(self.site_count(), among)
    }

    /// Each client's cheapest link to a site that may open, unless it is plain that there is no plan.
    #[doc(hidden)]
    pub fn cheapest_available_links(&self) -> Result<Vec<Link>, Infeasible> {
        let links = self.cheapest_links(&self.available_sites());
        let unserved = self.clients().filter(|client| links[client.index()].is_none());
        let unserved: Vec<String> = unserved.map(|client| self.client_label(client).into_owned()).collect();
        if !unserved.is_empty() {
            return Err(Infeasible::Unserved(unserved));
        }
        self.check_counts(1)?;
        Ok(links.into_iter().flatten().collect())
    }

    /// Checks that the limits on the count leave room for a plan that opens at least `fewest` sites.
    #[doc(hidden)]
    pub fn check_counts(&self, fewest: usize) -> Result<(), Infeasible> {
        let (least, most) = ((*self.open_counts().start()).max(fewest), *self.open_counts().end());
        let (forced, available) = (self.restrictions.open.len(), self.site_count() - self.restrictions.closed.len());
        if least > most {
            Err(Infeasible::EmptyCount { least, most })
        } else if forced > most {
            Err(Infeasible::TooManyForced { forced, most })
        } else if available < least {
            Err(Infeasible::TooFewAvailable { available, least })
        } else {
            Ok(())
        }
    }

    /// A client's demand: the paper's φ_j. It is 1 where the input gave none.
    pub fn demand(&self, client: Client) -> Decimal {
        self.data.demands.as_ref().map_or(1.into(), |demands| demands[client.index()])
    }

    /// A site's label, which no other site has: its id, or its position counted from 1 where the input gave none.
    pub fn site_label(&self, site: Site) -> Cow<'_, str> {
        label(self.data.site_labels.as_deref(), site.index())
    }

    /// A client's label, which no other client has: its id, or its position counted from 1 where the input gave none.
    pub fn client_label(&self, client: Client) -> Cow<'_, str> {
        label(self.data.client_labels.as_deref(), client.index())
    }

    /// What to call a site in a text for people: its name, or else its label. Names may repeat.
    pub fn site_name(&self, site: Site) -> Cow<'_, str> {
        name(self.data.appearance.site_names.as_deref(), site.index()).unwrap_or_else(|| self.site_label(site))
    }

    /// What to call a client in a text for people: its name, or else its label. Names may repeat.
    pub fn client_name(&self, client: Client) -> Cow<'_, str> {
        name(self.data.appearance.client_names.as_deref(), client.index()).unwrap_or_else(|| self.client_label(client))
    }

    /// Whether the sites or the clients have names beside their labels.
    pub fn has_names(&self) -> bool {
        self.data.appearance.site_names.is_some() || self.data.appearance.client_names.is_some()
    }

    /// Where to draw the places, if that is not at their [locations](Self::locations).
    #[doc(hidden)]
    pub fn map(&self) -> Option<&Map> {
        self.data.appearance.map.as_ref()
    }

    /// The coordinates of the sites and the clients, if the input gave them.
    pub fn locations(&self) -> Option<&Locations> {
        self.data.locations.as_ref()
    }

    /// How serving costs follow from the [locations](Self::locations), if they do.
    pub fn distances(&self) -> Option<Distances> {
        match &self.data.serving {
            Serving::Geometric(geometry) => Some(geometry.distances),
            _ => None,
        }
    }
}

fn label(labels: Option<&[String]>, index: usize) -> Cow<'_, str> {
    labels.map_or_else(|| (index + 1).to_string().into(), |labels| labels[index].as_str().into())
}

fn name(names: Option<&[String]>, index: usize) -> Option<Cow<'_, str>> {
    Some(names?[index].as_str()).filter(|name| !name.is_empty()).map(Cow::from)
}
