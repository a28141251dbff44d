//! An instance as the checker sees it: sites and clients by their positions, whole costs, and restrictions.
//!
//! The rest of the checker learns of costs only here. So this is where the plain method is kept: it answers every
//! request by asking for single costs, and trusts none of the shortcuts that the fast one takes.

pub(crate) mod capped;
mod given;
pub(crate) mod listed;
pub(crate) mod loads;

use std::sync::Arc;

use model::{Amount, Cost, GroupLimit, Instance, Link, Load, Restrictions, Site, Total, Unit};

use self::capped::CappedLinks;
use self::given::GivenLinks;
use self::listed::ListedLinks;
use self::loads::LoadLimits;
use crate::arithmetic::{STAND_IN, common_divisor};
use crate::rejection::{Rejection, Result, require};

/// How the checker finds links and adds them up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// Through the instance's index, and through tables that are summed in vectors.
    Fast,
    /// From single costs alone.
    Plain,
}

/// Where the serving costs come from.
enum CostSource {
    Given(GivenLinks),
    Listed(ListedLinks),
    Capped(CappedLinks),
}

/// A feasible set of sites with its cost. Plans order by cost, and then by their sites.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PricedPlan {
    pub(crate) cost: Total,
    /// Ascending.
    pub(crate) open: Vec<usize>,
}

/// The problem that one proof is about. Clones share their costs.
#[derive(Clone)]
pub(crate) struct Network {
    pub(crate) method: Method,
    pub(crate) unit: Unit,
    /// A positive number that divides every plan's cost. With split demand it is 1, and that cost is rounded up.
    pub(crate) step: Cost,
    pub(crate) restrictions: Restrictions,
    /// `None` without capacities.
    pub(crate) loads: Option<Arc<LoadLimits>>,
    opening: Arc<[Cost]>,
    clients: usize,
    links: Arc<CostSource>,
}

/// Making networks.
impl Network {
    /// The instance itself.
    pub(crate) fn given(instance: &Instance, method: Method) -> Self {
        let mut network = Self {
            method,
            unit: instance.unit(),
            step: 1,
            restrictions: instance.restrictions().clone(),
            loads: LoadLimits::given(instance).map(Arc::new),
            opening: instance.sites().map(|site| instance.opening_cost(site)).collect(),
            clients: instance.client_count(),
            links: Arc::new(CostSource::Given(GivenLinks::new(instance))),
        };
        network.step = match method {
            _ if network.is_split() => 1,
            Method::Fast => instance.step(),
            Method::Plain => network.divisor_of_costs(1),
        };
        network
    }

    /// The same costs, forced sites and limits on the count, without capacities and without groups.
    pub(crate) fn without_rules(&self) -> Self {
        let mut network = Self { loads: None, ..self.clone() };
        network.restrictions.groups.clear();
        if self.is_split() {
            network.step = network.divisor_of_costs(1);
        }
        network
    }

    /// A subproblem in the same unit, with these sites and a last one that is forced open at no cost.
    pub(crate) fn subproblem(&self, opening: &[Cost], links: ListedLinks) -> Self {
        let mut network = self.with_last_site(opening, links.client_count(), CostSource::Listed(links));
        network.step = network.divisor_of_costs(1);
        network
    }

    /// As [`subproblem`](Self::subproblem), but of this network's own clients, whose links are not listed.
    pub(crate) fn capped(&self, opening: &[Cost], links: CappedLinks, unit: Unit) -> Self {
        let mut network = Self { unit, ..self.with_last_site(opening, self.clients, CostSource::Capped(links)) };
        // In a finer unit, the costs of the instance's links all end in zeros.
        let zeros = (unit.decimals() - self.unit.decimals()).clamp(0, 18);
        network.step = network.divisor_of_costs(Cost::pow(10, zeros as u32));
        network
    }

    /// A network of these costs and loads, with this one's method, unit and restrictions.
    pub(crate) fn relisted(&self, opening: Vec<Cost>, links: ListedLinks, loads: Option<LoadLimits>) -> Self {
        let (opening, clients, links) = (opening.into(), links.client_count(), Arc::new(CostSource::Listed(links)));
        let mut network = Self { step: 1, loads: loads.map(Arc::new), opening, clients, links, ..self.clone() };
        if !network.is_split() {
            network.step = network.divisor_of_costs(1);
        }
        network
    }

    /// Restrictions on this network's sites, as they are when one more site is open besides.
    pub(crate) fn with_last_site_open(&self, mut restrictions: Restrictions) -> Restrictions {
        restrictions.open.insert(Site::new(self.site_count()));
        restrictions.min_sites = restrictions.min_sites.map(|least| least.saturating_add(1));
        restrictions.max_sites = restrictions.max_sites.map(|most| most.min(self.site_count()) + 1);
        restrictions
    }

    fn with_last_site(&self, opening: &[Cost], clients: usize, links: CostSource) -> Self {
        let mut restrictions = Restrictions::default();
        restrictions.open.insert(Site::new(opening.len()));
        let opening = opening.iter().copied().chain([0]).collect();
        let (method, unit, links) = (self.method, self.unit, Arc::new(links));
        Self { method, unit, step: 1, restrictions, loads: None, opening, clients, links }
    }

    /// The greatest common divisor of all costs, when `known` divides those of the links to all sites but the last.
    fn divisor_of_costs(&self, known: Cost) -> Cost {
        let to_last_site = (0..self.clients).filter_map(|client| self.cost(self.site_count() - 1, client));
        let mut divisor = self.opening.iter().copied().chain(to_last_site).fold(0, common_divisor);
        for client in 0..self.clients {
            if divisor != 0 && known % divisor == 0 {
                break;
            }
            self.for_each_link(client, |link| divisor = common_divisor(divisor, link.cost));
        }
        divisor.max(1)
    }

    /// The same costs under the restrictions that a certificate states, which must include this network's own.
    pub(crate) fn restricted(&self, stated: Restrictions) -> Result<Self> {
        require(stated.open.is_disjoint(&stated.closed), || "a site is forced both open and closed".into())?;
        let restricted = Self { restrictions: stated, ..self.clone() };
        let (own, stated) = (&self.restrictions, &restricted.restrictions);
        let cause = || "the certificate was made without some of the instance's restrictions".into();
        require(stated.open.is_superset(&own.open), cause)?;
        require(stated.closed.is_superset(&own.closed), cause)?;
        require(restricted.least_sites() >= self.least_sites(), cause)?;
        require(restricted.most_sites() <= self.most_sites(), cause)?;
        for group in &own.groups {
            require_group(group, &stated.groups)?;
        }
        Ok(restricted)
    }
}

/// Rejects the groups that a certificate states, unless one of them implies this group of the instance's own.
fn require_group(own: &GroupLimit, stated: &[GroupLimit]) -> Result<()> {
    let what = own.subject();
    let is_misnamed = |group: &GroupLimit| group.name == own.name && group.sites != own.sites;
    let most = |group: &GroupLimit| group.max_sites.unwrap_or(usize::MAX);
    let implies_own =
        |group: &GroupLimit| group.sites == own.sites && group.min_sites >= own.min_sites && most(group) <= most(own);
    if stated.iter().any(implies_own) {
        return Ok(());
    }
    require(!stated.iter().any(is_misnamed), || format!("the certificate has other sites for {what}"))?;
    Err(Rejection::new(format!("the certificate was made without the instance's limits on {what}")))
}

/// Rules.
impl Network {
    /// Whether it has capacities or groups. Its proofs then have version 3.
    #[inline]
    pub(crate) fn has_rules(&self) -> bool {
        self.loads.is_some() || !self.restrictions.groups.is_empty()
    }

    /// Whether it has capacities, and a client may use several sites.
    pub(crate) fn is_split(&self) -> bool {
        self.loads.as_ref().is_some_and(|loads| !loads.is_single)
    }

    /// Whether it has capacities, and a client uses one site.
    pub(crate) fn is_single(&self) -> bool {
        self.loads.as_ref().is_some_and(|loads| loads.is_single)
    }

    /// A client's load. Without capacities it is 0, as are the total load and every capacity.
    #[inline]
    pub(crate) fn load(&self, client: usize) -> Load {
        self.loads.as_ref().map_or(0, |loads| loads.of_clients[client])
    }

    #[inline]
    pub(crate) fn total_load(&self) -> Load {
        self.loads.as_ref().map_or(0, |loads| loads.total)
    }

    #[inline]
    pub(crate) fn capacity(&self, site: usize) -> Load {
        self.loads.as_ref().map_or(0, |loads| loads.capacities[site])
    }
}

/// Sites, clients and restrictions.
impl Network {
    #[inline]
    pub(crate) fn site_count(&self) -> usize {
        self.opening.len()
    }

    #[inline]
    pub(crate) fn client_count(&self) -> usize {
        self.clients
    }

    /// The restrictions' lower limit on the number of open sites, or 0.
    #[inline]
    pub(crate) fn least_sites(&self) -> usize {
        self.restrictions.min_sites.unwrap_or(0)
    }

    /// The restrictions' upper limit on the number of open sites, or the largest number.
    #[inline]
    pub(crate) fn most_sites(&self) -> usize {
        self.restrictions.max_sites.unwrap_or(usize::MAX)
    }

    /// The sites that are forced open, ascending.
    pub(crate) fn forced_sites(&self) -> Vec<usize> {
        self.restrictions.open.iter().map(|site| site.index()).collect()
    }

    /// The sites that are not forced closed, ascending.
    pub(crate) fn available_sites(&self) -> Vec<usize> {
        (0..self.site_count()).filter(|&site| !self.is_closed(site)).collect()
    }

    pub(crate) fn is_closed(&self, site: usize) -> bool {
        self.restrictions.closed.contains(&Site::new(site))
    }

    /// A count of this network's unit, ready to print.
    pub(crate) fn amount(&self, total: Total) -> Amount {
        self.unit.amount(total)
    }
}

/// Costs.
impl Network {
    #[inline]
    pub(crate) fn opening_cost(&self, site: usize) -> Cost {
        self.opening[site]
    }

    /// The opening costs of these sites, added up.
    pub(crate) fn opening_costs(&self, sites: &[usize]) -> Total {
        sites.iter().map(|&site| Total::from(self.opening[site])).sum()
    }

    /// The cost of serving a client from a site, or `None` if that is forbidden.
    #[inline]
    pub(crate) fn cost(&self, site: usize, client: usize) -> Option<Cost> {
        match &*self.links {
            CostSource::Given(links) => links.cost(site, client),
            CostSource::Listed(links) => links.cost(site, client),
            CostSource::Capped(links) => links.cost(site, client),
        }
    }

    /// The cost of a client's cheapest link to any of these sites, from single costs.
    #[inline]
    pub(crate) fn cheapest_link(&self, sites: &[usize], client: usize) -> Option<Cost> {
        sites.iter().filter_map(|&site| self.cost(site, client)).min()
    }

    /// Per client: the cost of its cheapest link to any of these sites, which are ascending.
    pub(crate) fn cheapest_links(&self, sites: &[usize]) -> Vec<Option<Cost>> {
        match (self.method, &*self.links) {
            (Method::Plain, _) => (0..self.clients).map(|client| self.cheapest_link(sites, client)).collect(),
            (Method::Fast, CostSource::Given(links)) => links.cheapest(sites),
            (Method::Fast, CostSource::Listed(links)) => links.cheapest(sites),
            (Method::Fast, CostSource::Capped(links)) => links.cheapest(sites),
        }
    }

    /// Visits all links of a client, in any order.
    #[inline]
    pub(crate) fn for_each_link(&self, client: usize, visit: impl FnMut(Link)) {
        self.for_each_link_below(client, Cost::MAX, visit);
    }

    /// Visits a client's links that cost less than `end`, in any order.
    #[inline]
    pub(crate) fn for_each_link_below(&self, client: usize, end: Cost, mut visit: impl FnMut(Link)) {
        let mut visit = |link: Link| {
            if link.cost < end {
                visit(link);
            }
        };
        match (self.method, &*self.links) {
            (Method::Plain, _) => {
                for site in 0..self.site_count() {
                    if let Some(cost) = self.cost(site, client) {
                        visit(Link { cost, site: Site::new(site) });
                    }
                }
            }
            (Method::Fast, CostSource::Given(links)) => links.for_each_below(client, end, visit),
            (Method::Fast, CostSource::Listed(links)) => links.of(client).iter().copied().for_each(visit),
            (Method::Fast, CostSource::Capped(links)) => links.for_each(client, visit),
        }
    }

    /// A client's `count` cheapest links or more, by cost, and a cost that no other is below unless there is no other.
    ///
    /// This is a shortcut, which the plain method never takes.
    pub(crate) fn nearest_links(&self, client: usize, count: usize) -> (Vec<Link>, Option<Cost>) {
        let mut nearest = Vec::new();
        let next = match &*self.links {
            CostSource::Given(links) => links.nearest(client, count, &mut nearest),
            CostSource::Listed(links) => links.nearest(client, count, &mut nearest),
            CostSource::Capped(links) => links.nearest(client, count, &mut nearest),
        };
        (nearest, next)
    }
}

/// Plans.
impl Network {
    /// Rejects these sites, which are ascending, unless they respect the restrictions.
    pub(crate) fn require_allowed(&self, open: &[usize]) -> Result<()> {
        let cause = |reason: &str| format!("the plan is not feasible: {reason}");
        let has_forced = self.forced_sites().iter().all(|site| open.binary_search(site).is_ok());
        require(has_forced, || cause("it leaves out a site that is forced open"))?;
        require(!open.iter().any(|&site| self.is_closed(site)), || cause("it opens a site that is forced closed"))?;
        require(open.len() >= self.least_sites(), || cause("it opens too few sites"))?;
        require(open.len() <= self.most_sites(), || cause("it opens too many sites"))?;
        for group in &self.restrictions.groups {
            let count = open.iter().filter(|&&site| group.sites.contains(&Site::new(site))).count();
            let is_within = (group.min_sites..=group.max_sites.unwrap_or(usize::MAX)).contains(&count);
            require(is_within, || cause(&format!("it breaks the limits on {}", group.subject())))?;
        }
        Ok(())
    }

    /// Per client: what it pays when these sites, which are ascending, are open, and it takes the cheapest.
    ///
    /// Rejects them unless they respect the restrictions and serve everyone. Capacities are not looked at.
    pub(crate) fn serving_costs(&self, open: &[usize]) -> Result<Vec<Cost>> {
        self.require_allowed(open)?;
        let served = |(client, cost): (usize, Option<Cost>)| {
            let cause = || format!("the plan is not feasible: no open site can serve client {}", client + 1);
            cost.ok_or_else(|| Rejection::new(cause()))
        };
        self.cheapest_links(open).into_iter().enumerate().map(served).collect()
    }

    /// Prices the plan of these sites, which are ascending, and says whether it pays a stand-in for infinity.
    ///
    /// If it does, its true cost is more than the network holds.
    pub(crate) fn price(&self, open: Vec<usize>) -> Result<(PricedPlan, bool)> {
        let mut costs = self.serving_costs(&open)?;
        costs.extend(open.iter().map(|&site| self.opening_cost(site)));
        let cost = costs.iter().copied().map(Total::from).sum();
        Ok((PricedPlan { cost, open }, costs.contains(&STAND_IN)))
    }

    /// A cost that is above every plan's.
    pub(crate) fn beyond_all_plans(&self) -> Total {
        let mut most: Total = self.opening.iter().map(|&cost| Total::from(cost.max(0))).sum();
        for client in 0..self.clients {
            let mut dearest = Cost::MIN;
            self.for_each_link(client, |link| dearest = dearest.max(link.cost));
            most += Total::from(dearest);
        }
        most + 1
    }
}
