//! Plans that are one addition, drop or swap away from another.

use model::{Among, Cost, Instance, Link, Plan, Site, Total};

/// What it costs to leave a client without a link. It is above every plan's cost, and its sums do not overflow.
const STRANDED: Total = 1 << 94;

/// A change to a plan, and what the plan then costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Swap {
    pub(crate) cost: Total,
    opens: Option<Site>,
    closes: Option<Site>,
}

impl Swap {
    /// The sites of a plan after the change, in input order.
    pub(crate) fn applied(self, plan: &Plan) -> Vec<Site> {
        let kept = plan.open().iter().copied().filter(|&site| Some(site) != self.closes);
        let mut open: Vec<Site> = kept.chain(self.opens).collect();
        open.sort_unstable();
        open
    }
}

/// Moves one site of a plan after another. The sites that stay are priced again only when they change.
#[derive(Default)]
pub(crate) struct Mover {
    staying: Vec<Site>,
    /// Per client: its cheapest link to them.
    links: Vec<Option<Link>>,
}

impl Mover {
    /// The cost and the sites of the plan with `to` in place of `from`, if it serves every client.
    /// Neither site may be forced, and `to` must be closed.
    pub(crate) fn moved(
        &mut self,
        instance: &Instance,
        open: &[Site],
        from: Site,
        to: Site,
    ) -> Option<(Total, Vec<Site>)> {
        let mut open: Vec<Site> = open.iter().copied().filter(|&site| site != from).collect();
        if self.links.is_empty() || open != self.staying {
            self.links =
                if open.is_empty() { vec![None; instance.client_count()] } else { instance.cheapest_links(&open) };
            self.staying.clone_from(&open);
        }
        open.insert(open.partition_point(|&site| site < to), to);
        let mut cost: Total = open.iter().map(|&site| Total::from(instance.opening_cost(site))).sum();
        for (client, link) in instance.clients().zip(&self.links) {
            cost += Total::from(instance.cost(to, client).into_iter().chain(link.map(|link| link.cost)).min()?);
        }
        Some((cost, open))
    }
}

/// Per site: the cheapest swap that turns its choice, if any is feasible. It returns those so far when asked to stop.
///
/// For each site that may come in, one pass over the clients prices the loss of every site that may go out.
pub(crate) fn best_swaps(instance: &Instance, plan: &Plan, mut stop: impl FnMut() -> bool) -> Vec<Option<Swap>> {
    let (open, restrictions) = (plan.open(), instance.restrictions());
    let (among, mut links) = (Among::new(instance, open.to_vec()), Vec::new());
    // Per client: the place of its site, what that costs, and what the next best would.
    let mut served: Vec<(usize, Total, Total)> = Vec::new();
    for client in instance.clients() {
        among.nearest_links(client, 2, &mut links);
        let cost = |rank: usize| links.get(rank).map_or(STRANDED, |link| link.cost.into());
        served.push((links.first().map_or(0, |link| open.partition_point(|&site| site < link.site)), cost(0), cost(1)));
    }

    let mut best = vec![None; instance.site_count()];
    let closed = instance.available_sites().into_iter().filter(|&site| !among.contains(site));
    for opens in [None].into_iter().chain(closed.map(Some)) {
        if stop() {
            break;
        }
        let opening = |site| Total::from(instance.opening_cost(site));
        let mut cost = plan.cost() + opens.map_or(0, opening);
        let mut losses: Vec<Total> = open.iter().map(|&site| -opening(site)).collect();
        for (client, &(place, first, second)) in instance.clients().zip(&served) {
            let new = opens.and_then(|site| instance.cost(site, client)).map_or(STRANDED, |cost: Cost| cost.into());
            cost += new.min(first) - first;
            losses[place] += new.min(second) - new.min(first);
        }
        let drops = open.iter().zip(losses).filter(|(site, _)| !restrictions.open.contains(site));
        for (closes, loss) in drops.map(|(&site, loss)| (Some(site), loss)).chain([(None, 0)]) {
            let count = open.len() + usize::from(opens.is_some()) - usize::from(closes.is_some());
            if loss < STRANDED / 2 && instance.open_counts().contains(&count) {
                let swap = Swap { cost: cost + loss, opens, closes };
                for site in opens.into_iter().chain(closes) {
                    let known: &mut Option<Swap> = &mut best[site.index()];
                    *known = Some(known.map_or(swap, |known| known.min(swap)));
                }
            }
        }
    }
    best
}
