//! Duals fitted to a plan, and what they prove, in one pass over the links of the sites that may open.
//!
//! L(v) can equal a plan's cost only if each dual lies between its client's two cheapest links to the plan's sites,
//! and pays nothing towards a forced one. The duals of a similar plan, moved into those ranges, often prove it at once.

use bound::engine::{CostColumns, CostLists, Sites};
use model::{Instance, Site, Total};

/// All on the lists' grid.
#[derive(Debug)]
pub(super) struct Fit {
    /// Per client.
    pub(super) duals: Vec<i64>,
    /// L(v), without the opening costs of the open sites.
    sum: Total,
    /// Per site: its slack, if it is free.
    slacks: Vec<i64>,
    /// The multiplier on the count.
    price: Total,
}

impl Fit {
    /// The lists must lead to every open and free site. Any `plan` and `duals` give a valid bound.
    pub(super) fn new(
        instance: &Instance,
        (lists, columns): (&CostLists, &CostColumns),
        sites: &Sites,
        plan: &[Site],
        mut duals: Vec<i64>,
    ) -> Self {
        let mut ranges: Vec<_> = columns.horizons().iter().map(|&horizon| (horizon, horizon)).collect();
        for (client, cost) in plan.iter().flat_map(|&site| columns.links(site)) {
            let (first, second) = ranges[client.index()];
            ranges[client.index()] = (first.min(cost), second.min(first.max(cost)));
        }
        duals.iter_mut().zip(ranges).for_each(|(dual, (first, second))| *dual = second.min(first.max(*dual)));
        for (client, cost) in sites.open.iter().flat_map(|&site| columns.links(site)) {
            duals[client.index()] = cost.min(duals[client.index()]);
        }
        let mut slacks = lists.opening().to_vec();
        for &site in &sites.free {
            let payments = columns.links(site).map(|(client, cost)| (duals[client.index()] - cost).max(0));
            slacks[site.index()] -= payments.sum::<i64>();
        }

        let mut free: Vec<i64> = sites.free.iter().map(|site| slacks[site.index()]).collect();
        let (least, most) = sites.room(instance).into_inner();
        let wanted = free.iter().filter(|&&slack| slack < 0).count();
        let count = wanted.max(least).min(most);
        let binds = count > 0 && (count == most || count > wanted);
        let price = if binds { -Total::from(*free.select_nth_unstable(count - 1).1) } else { 0 };
        let chosen: Total = free.iter().map(|&slack| (Total::from(slack) + price).min(0)).sum();
        let refund = price * if price > 0 { most } else { least } as Total;
        Self { sum: duals.iter().copied().map(Total::from).sum::<Total>() + chosen - refund, duals, slacks, price }
    }

    /// The most that a plan within this limit can exceed the bound by. It is negative if there is no such plan.
    pub(super) fn gap(&self, limit: Total) -> Total {
        limit - self.sum
    }

    /// Opening this free site adds at least so much to the bound.
    pub(super) fn reduced_cost(&self, site: Site) -> Total {
        Total::from(self.slacks[site.index()]) + self.price
    }
}
