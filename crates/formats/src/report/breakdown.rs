//! What every form shows of a plan: the work of each open site.

use model::{Instance, Site, Total};
use questions::Service;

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

/// The costs of a plan, by site and by kind.
#[derive(Clone, Debug)]
pub(super) struct Breakdown {
    /// For each open site, in input order.
    pub(super) loads: Vec<Load>,
    pub(super) opening: Total,
    pub(super) serving: Total,
    /// Whether the sums leave out part of a stand-in for infinity, as only a plan that ignores costs may pay.
    pub(super) is_understated: bool,
}

impl Breakdown {
    pub(super) fn new(instance: &Instance, plan: &Service) -> Self {
        let (mut loads, mut is_understated) = (Vec::new(), false);
        for &site in &plan.open {
            let opening = instance.opening_cost(site);
            is_understated |= instance.amount(opening) != instance.stated_opening_cost(site);
            loads.push(Load { site, clients: 0, demand: 0.0, opening: opening.into(), serving: 0 });
        }
        for flow in plan.assignment.flows() {
            let Some(cost) = instance.cost(flow.site, flow.client) else { continue };
            is_understated |= instance.stated_cost(flow.site, flow.client) != Some(instance.amount(cost));
            let load = &mut loads[plan.open.partition_point(|&site| site < flow.site)];
            load.clients += 1;
            load.demand += flow.share * instance.demand(flow.client).to_f64();
            load.serving += Total::from(cost);
        }
        for load in &mut loads {
            load.demand = tidy(load.demand);
        }
        let opening = loads.iter().map(|load| load.opening).sum();
        let serving = loads.iter().map(|load| load.serving).sum();
        Self { loads, opening, serving, is_understated }
    }

    /// The position of a site among the open ones.
    pub(super) fn place(&self, site: Site) -> Option<usize> {
        self.loads.binary_search_by_key(&site, |load| load.site).ok()
    }
}
