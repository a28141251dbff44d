//! What every form shows of a plan: the work of each site, and the difference from the best plan.

use bnb::Outcome;
use model::{Client, Instance, Link, Plan, Site, Total};

use super::layout::tidy;

/// What one open site does.
#[derive(Clone, Copy, Debug)]
pub(super) struct Load {
    pub(super) site: Site,
    pub(super) clients: usize,
    pub(super) demand: f64,
    pub(super) opening: Total,
    pub(super) serving: Total,
}

#[derive(Clone, Debug)]
pub(super) struct Breakdown {
    /// For each client, or `None` if it goes unserved.
    pub(super) assignment: Vec<Option<Link>>,
    /// For each open site, in input order.
    pub(super) loads: Vec<Load>,
    pub(super) opening: Total,
    pub(super) serving: Total,
    /// Whether the sums leave out part of a stand-in for infinity, as only a plan that ignores costs may pay.
    pub(super) is_understated: bool,
}

impl Breakdown {
    pub(super) fn new(instance: &Instance, open: &[Site], assignment: Vec<Option<Link>>) -> Self {
        let idle =
            |&site| Load { site, clients: 0, demand: 0.0, opening: instance.opening_cost(site).into(), serving: 0 };
        let mut loads: Vec<Load> = open.iter().map(idle).collect();
        let mut is_understated =
            open.iter().any(|&site| instance.amount(instance.opening_cost(site)) != instance.stated_opening_cost(site));
        for (client, link) in instance.clients().zip(&assignment) {
            let Some(link) = link else { continue };
            is_understated |= instance.stated_cost(link.site, client) != Some(instance.amount(link.cost));
            let load = &mut loads[open.partition_point(|&site| site < link.site)];
            load.clients += 1;
            load.demand += instance.demand(client).to_f64();
            load.serving += Total::from(link.cost);
        }
        loads.iter_mut().for_each(|load| load.demand = tidy(load.demand));
        let (opening, serving) =
            (loads.iter().map(|load| load.opening).sum(), loads.iter().map(|load| load.serving).sum());
        Self { assignment, loads, opening, serving, is_understated }
    }

    pub(super) fn open(&self) -> Vec<Site> {
        self.loads.iter().map(|load| load.site).collect()
    }

    /// The open sites that serve nobody.
    pub(super) fn idle(&self) -> Vec<Site> {
        self.loads.iter().filter(|load| load.clients == 0).map(|load| load.site).collect()
    }

    pub(super) fn site_of(&self, client: Client) -> Option<Site> {
        self.assignment[client.index()].map(|link| link.site)
    }

    /// The position of a site among the open ones.
    pub(super) fn place(&self, site: Site) -> Option<usize> {
        self.loads.binary_search_by_key(&site, |load| load.site).ok()
    }
}

/// A plan beside the best one.
#[derive(Clone, Debug)]
pub(super) struct Rank<'a> {
    pub(super) plan: &'a Plan,
    /// 1 for the best.
    pub(super) number: usize,
    /// Whether it is proved that no plan outside the ranking is cheaper.
    pub(super) proved: bool,
    pub(super) extra_cost: Total,
    /// Open here, but not in the best plan.
    pub(super) opens: Vec<Site>,
    /// Open in the best plan, but not here.
    pub(super) closes: Vec<Site>,
    /// Open, and serving nobody.
    pub(super) idle: Vec<Site>,
}

impl<'a> Rank<'a> {
    pub(super) fn new(outcome: &'a Outcome, place: usize, breakdown: &Breakdown) -> Self {
        let (best, plan) = (&outcome.plans[0], &outcome.plans[place]);
        let only_in = |one: &Plan, other: &Plan| {
            one.open().iter().copied().filter(|site| other.open().binary_search(site).is_err()).collect()
        };
        Self {
            plan,
            number: place + 1,
            proved: place < outcome.proved_ranks,
            extra_cost: plan.cost() - best.cost(),
            opens: only_in(plan, best),
            closes: only_in(best, plan),
            idle: breakdown.idle(),
        }
    }
}
