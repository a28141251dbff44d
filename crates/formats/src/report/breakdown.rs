//! What every form shows of a plan: the work of each open site.

use model::{Amount, Decimal, Site, Total};
use questions::{Answer, Service, portion};

use super::layout::{difference, tidy};

/// What one open site does.
#[derive(Clone, Copy, Debug)]
pub struct Work {
    /// The site.
    pub site: Site,
    /// The clients that it serves, wholly or in part.
    pub clients: usize,
    /// The demand that it serves.
    pub demand: f64,
    /// The cost of opening it.
    pub opening: Total,
    /// The cost of what it serves.
    pub serving: Total,
}

/// The costs of a plan, by site and by kind.
#[derive(Clone, Debug)]
pub struct Breakdown {
    /// For each open site, in input order.
    pub loads: Vec<Work>,
    /// The opening costs together.
    pub opening: Total,
    /// The serving costs together.
    pub serving: Total,
    /// What the unserved demand costs.
    pub penalty: Amount,
    /// Whether the sums leave out part of a stand-in for infinity, as only a plan that ignores costs may pay.
    pub(super) is_understated: bool,
}

impl Breakdown {
    /// Adds up a plan for the question of this answer.
    pub fn new(answer: &Answer, plan: &Service) -> Self {
        let (instance, mut loads, mut is_understated) = (answer.instance(), Vec::new(), false);
        for &site in &plan.open {
            let opening = instance.opening_cost(site);
            is_understated |= instance.amount(opening) != instance.stated_opening_cost(site);
            loads.push(Work { site, clients: 0, demand: 0.0, opening: opening.into(), serving: 0 });
        }
        for flow in plan.assignment.flows() {
            let Some(cost) = instance.cost(flow.site, flow.client) else { continue };
            is_understated |= instance.stated_cost(flow.site, flow.client) != Some(instance.amount(cost));
            let load = &mut loads[plan.open.partition_point(|&site| site < flow.site)];
            load.clients += 1;
            load.demand += flow.share * instance.demand(flow.client).to_f64();
            load.serving += portion(instance, flow.client, flow.share, cost.into());
        }
        for load in &mut loads {
            load.demand = tidy(load.demand);
        }
        let opening: Total = loads.iter().map(|load| load.opening).sum();
        if plan.assignment.has_shares() && answer.question().is_plain() && answer.plan.as_ref() == Some(plan) {
            // Each share is rounded by itself. The dearest site takes the few units by which they miss the objective.
            let sum = instance.amount(opening + loads.iter().map(|load| load.serving).sum::<Total>());
            let missed = answer.objective.map_or(0.0, |objective| difference(objective, sum).to_f64());
            if let Some(dearest) = loads.iter_mut().max_by_key(|load| load.serving) {
                dearest.serving += (missed / instance.amount(1).to_f64()).round() as Total;
            }
        }
        let serving = loads.iter().map(|load| load.serving).sum();
        let unserved: Decimal = plan.unserved_demand.to_string().parse().unwrap_or_default();
        let penalty = answer.question().unserved_cost.unwrap_or_default().times(unserved).amount();
        Self { loads, opening, serving, penalty, is_understated }
    }

    /// The position of a site among the open ones.
    pub fn place(&self, site: Site) -> Option<usize> {
        self.loads.binary_search_by_key(&site, |load| load.site).ok()
    }
}
