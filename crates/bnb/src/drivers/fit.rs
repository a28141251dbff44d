//! Duals fitted to a plan, and what they prove, in one pass over the links of the sites that may open.
//!
//! By complementary slackness, L(v) can equal a plan's cost only if each dual lies between its client's two cheapest
//! links to the plan's sites, and pays nothing towards a forced one. The duals of a similar plan, moved into those
//! ranges, often prove it at once.

use bound::engine::{CostColumns, CostLists, Sites};
use model::{Instance, Site, Total};

/// Duals with their bound and their slacks, all on the grid of the lists.
#[derive(Debug)]
pub(super) struct FittedDuals {
    /// Per client: its dual.
    pub(super) duals: Vec<i64>,
    /// L(v), without the opening costs of the open sites.
    sum: Total,
    /// Per site: its slack, if it is free.
    slacks: Vec<i64>,
    /// The multiplier on the count.
    multiplier: Total,
}

impl FittedDuals {
    /// Fits `duals` to the open sites of `plan`. Any plan and duals give a valid bound on the prefix `sites`, as long
    /// as the lists lead to all of its sites.
    pub(super) fn new(
        instance: &Instance,
        lists: &CostLists,
        columns: &CostColumns,
        sites: &Sites,
        plan: &[Site],
        mut duals: Vec<i64>,
    ) -> Self {
        let mut two_cheapest: Vec<_> = columns.horizons().iter().map(|&horizon| (horizon, horizon)).collect();
        for (client, cost) in plan.iter().flat_map(|&site| columns.links(site)) {
            let (first, second) = two_cheapest[client.index()];
            two_cheapest[client.index()] = (first.min(cost), second.min(first.max(cost)));
        }
        for (dual, (first, second)) in duals.iter_mut().zip(two_cheapest) {
            *dual = second.min(first.max(*dual));
        }
        for (client, cost) in sites.open.iter().flat_map(|&site| columns.links(site)) {
            duals[client.index()] = cost.min(duals[client.index()]);
        }
        let mut slacks = lists.opening().to_vec();
        for &site in &sites.free {
            let payments = columns.links(site).map(|(client, cost)| (duals[client.index()] - cost).max(0));
            slacks[site.index()] -= payments.sum::<i64>();
        }

        // Where a limit on the count binds, the multiplier takes the last chosen site's slack to 0.
        let mut free_slacks: Vec<i64> = sites.free.iter().map(|site| slacks[site.index()]).collect();
        let (least, most) = sites.room(instance).into_inner();
        let negative = free_slacks.iter().filter(|&&slack| slack < 0).count();
        let count = negative.max(least).min(most);
        let limit_binds = count > 0 && (count == most || count > negative);
        let multiplier = if limit_binds { -Total::from(*free_slacks.select_nth_unstable(count - 1).1) } else { 0 };
        let chosen: Total = free_slacks.iter().map(|&slack| (Total::from(slack) + multiplier).min(0)).sum();
        let refund = multiplier * if multiplier > 0 { most } else { least } as Total;
        let sum = duals.iter().copied().map(Total::from).sum::<Total>() + chosen - refund;
        Self { duals, sum, slacks, multiplier }
    }

    /// The most that a plan whose sum is within this limit can exceed the bound by. It is negative if there is no such
    /// plan.
    pub(super) fn gap(&self, limit: Total) -> Total {
        limit - self.sum
    }

    /// The least that opening this free site adds to the bound.
    pub(super) fn reduced_cost(&self, site: Site) -> Total {
        Total::from(self.slacks[site.index()]) + self.multiplier
    }
}
