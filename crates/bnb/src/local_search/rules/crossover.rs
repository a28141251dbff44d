//! Joining the best of two plans with a single source.
//!
//! On a large instance, each search over assignments is a little off in other places. Sites are in one *patch* if the
//! two plans give some client to different ones of them. A patch's loads do not depend on the others, so each can come
//! from either plan.

use bound::engine::UnionFind;
use model::{Instance, Plan, Site, Total};

/// The first plan, with each patch from the second that is cheaper there. Under a limit on counts, it must open as many
/// sites.
pub(super) fn cross(instance: &Instance, first: &Plan, second: &Plan) -> Option<Plan> {
    let shipments = || first.shipments().into_iter().flatten().zip(second.shipments().into_iter().flatten());
    let mut patches = UnionFind::new(instance.site_count());
    for (own, other) in shipments() {
        patches.union(own.site.index(), other.site.index());
    }
    // Per patch: what the second plan adds to the cost, and to the open sites.
    let mut changes: Vec<(Total, isize)> = vec![(0, 0); instance.site_count()];
    for (own, other) in shipments().filter(|(own, other)| own.site != other.site) {
        let added = instance.cost(other.site, other.client)? - instance.cost(own.site, own.client)?;
        changes[patches.find(own.site.index())].0 += Total::from(added);
    }
    for (plan, sign) in [(first, -1), (second, 1)] {
        for &site in plan.open() {
            let change = &mut changes[patches.find(site.index())];
            *change = (change.0 + sign as Total * Total::from(instance.opening_cost(site)), change.1 + sign);
        }
    }

    let restrictions = instance.restrictions();
    let is_limited = restrictions.min_sites.is_some() || restrictions.max_sites.is_some();
    let mut takes_second = |site: Site| {
        let (cost, count) = changes[patches.find(site.index())];
        cost < 0 && (count == 0 || !is_limited)
    };
    let mut open: Vec<Site> = first.open().iter().copied().filter(|&site| !takes_second(site)).collect();
    open.extend(second.open().iter().copied().filter(|&site| takes_second(site)));
    let servers: Vec<Site> =
        shipments().map(|(own, other)| if takes_second(own.site) { other.site } else { own.site }).collect();
    Plan::assigned(instance, open, &servers).ok()
}
