//! The links of an instance whose clients may go unserved.
//!
//! A map of many towns has tens of millions of links that cost less than going unserved. So none is stored: each
//! comes from the instance when it is asked for.

use model::{Amount, Client, Cost, Decimal, Instance, Link, Site};

use super::given::GivenLinks;
use crate::arithmetic::{Fraction, STAND_IN};

/// An instance's links up to each client's penalty, in a unit of their own, and a last site that serves at the penalty.
pub(crate) struct CappedLinks {
    given: GivenLinks,
    /// The new unit is 10^−decimals.
    decimals: i32,
    /// Per client, in the instance's unit: the links that are kept cost less.
    ends: Vec<Cost>,
    /// Per client, in the new unit: what it costs to go unserved.
    penalties: Vec<Cost>,
}

impl CappedLinks {
    /// Keeps each client's links below its end. If that is beyond its penalty, only single costs and `for_each` hold.
    pub(crate) fn new(instance: &Instance, penalties: &[Decimal], ends: Vec<Cost>, decimals: i32) -> Self {
        let penalties = penalties.iter().map(|&penalty| held(penalty, decimals)).collect();
        Self { given: GivenLinks::new(instance), decimals, ends, penalties }
    }

    fn last_site(&self) -> usize {
        self.given.instance.site_count()
    }

    /// A link of the instance, with its cost in the new unit.
    #[inline]
    fn converted(&self, link: Link, client: usize) -> Link {
        if self.decimals == self.given.instance.unit().decimals() {
            return link;
        }
        Link { cost: held(stated_link(&self.given.instance, link, client), self.decimals), ..link }
    }

    pub(super) fn cost(&self, site: usize, client: usize) -> Option<Cost> {
        if site == self.last_site() {
            return Some(self.penalties[client]);
        }
        let cost = self.given.cost(site, client).filter(|&cost| cost < self.ends[client])?;
        Some(self.converted(Link { cost, site: Site::new(site) }, client).cost)
    }

    pub(super) fn for_each(&self, client: usize, mut visit: impl FnMut(Link)) {
        self.given.for_each_below(client, self.ends[client], |link| visit(self.converted(link, client)));
        visit(Link { cost: self.penalties[client], site: Site::new(self.last_site()) });
    }

    /// Whether a cost of the instance is kept, and keeps its order among the others. Stand-ins are all held alike.
    fn is_ordinary(&self, cost: Cost, client: usize) -> bool {
        cost < self.ends[client].min(STAND_IN)
    }

    pub(super) fn nearest(&self, client: usize, count: usize, links: &mut Vec<Link>) -> Option<Cost> {
        if let Some(next) = self.given.nearest(client, count, links).filter(|&next| self.is_ordinary(next, client)) {
            for link in links {
                *link = self.converted(*link, client);
            }
            return Some(self.converted(Link { cost: next, site: Site::default() }, client).cost);
        }
        links.clear();
        self.for_each(client, |link| links.push(link));
        links.sort_unstable_by_key(|link| link.cost);
        None
    }

    pub(super) fn cheapest(&self, sites: &[usize]) -> Vec<Option<Cost>> {
        let real_sites = sites.strip_suffix(&[self.last_site()]).unwrap_or(sites);
        let has_last_site = real_sites.len() < sites.len();
        let cheapest = |(client, cost): (usize, Option<Cost>)| match cost {
            Some(cost) if self.is_ordinary(cost, client) => {
                Some(self.converted(Link { cost, site: Site::default() }, client).cost)
            }
            Some(cost) if cost < self.ends[client] => sites.iter().filter_map(|&site| self.cost(site, client)).min(),
            _ => has_last_site.then_some(self.penalties[client]),
        };
        self.given.cheapest(real_sites).into_iter().enumerate().map(cheapest).collect()
    }
}

/// The least cost, in the instance's unit, that is above a penalty.
pub(crate) fn end_of_links(instance: &Instance, penalty: Decimal) -> Cost {
    let most = Fraction::in_unit(penalty, instance.unit().decimals()).floor();
    most.min(i128::from(Cost::MAX) - 1) as Cost + 1
}

/// A number as a cost in the unit 10^−`decimals`: the nearest, or a stand-in if that is too large.
pub(crate) fn held(number: Decimal, decimals: i32) -> Cost {
    Fraction::in_unit(number, decimals).nearest().min(STAND_IN.into()) as Cost
}

/// The number that the cost of one of the instance's links stands for.
pub(crate) fn stated_link(instance: &Instance, link: Link, client: usize) -> Decimal {
    stated(instance, link.cost, || instance.stated_cost(link.site, Client::new(client)))
}

/// The number that one of the instance's opening costs stands for.
pub(crate) fn stated_opening(instance: &Instance, site: Site) -> Decimal {
    stated(instance, instance.opening_cost(site), || Some(instance.stated_opening_cost(site)))
}

/// A cost as a number. For a stand-in, that is the amount which the input gave.
fn stated(instance: &Instance, cost: Cost, amount: impl FnOnce() -> Option<Amount>) -> Decimal {
    let given = if cost == STAND_IN { amount().and_then(|amount| amount.to_string().parse().ok()) } else { None };
    given.unwrap_or_else(|| Decimal::new(cost.into(), -instance.unit().decimals()))
}
