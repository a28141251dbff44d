//! Moving every site to the place that serves its present clients best, as in Cooper's alternating method.
//!
//! The flows stay as they are, so each such move is sure to save, and all can be made at once. One new flow then
//! improves a whole map, where trades of one site would need a flow each.

use model::Site;

use super::flows::{CLOSED, Estimate, Estimator};

/// The counted work of looking up one cost.
const COST_WORK: u64 = 12;

/// Per open site of the plan: where it moves, which may be where it is. Also returns the counted work. Only sites that
/// are `wanted` are opened.
pub(super) fn relocate(estimator: &mut Estimator, plan: &Estimate, wanted: &[bool]) -> (Vec<Site>, u64) {
    let (instance, tables) = (estimator.instance, estimator.tables);
    estimator.mark(&plan.open);
    let (mut moved, mut work) = (plan.open.clone(), 0);
    // Per site of the instance: what it would save those clients of the present site that it is nearer to.
    let mut savings = vec![0.0; instance.site_count()];
    for (position, (&site, shares)) in plan.open.iter().zip(&plan.shares).enumerate() {
        if instance.restrictions().open.contains(&site) {
            continue;
        }
        let (mut load, mut candidates) = (0.0, Vec::new());
        for &(client, share) in shares {
            load += share * tables.load(client) as f64;
            let own = instance.cost(site, client).map_or(0, |cost| cost - tables.base(client));
            for link in tables.links(client).iter().take_while(|link| link.cost < own) {
                if wanted[link.site.index()] && estimator.positions[link.site.index()] == CLOSED {
                    candidates.extend((savings[link.site.index()] == 0.0).then_some(link.site));
                    savings[link.site.index()] += share * (own - link.cost) as f64;
                }
                work += 2;
            }
        }
        let cost_at = |site: Site| {
            let trips = shares.iter().map(|&(client, share)| Some(share * instance.cost(site, client)? as f64));
            trips.sum::<Option<f64>>().map_or(f64::INFINITY, |sum| sum + instance.opening_cost(site) as f64)
        };
        let mut best = cost_at(site);
        for candidate in candidates {
            let saving = std::mem::take(&mut savings[candidate.index()]);
            let holds = (tables.min_load(candidate) as f64..=tables.capacity(candidate) as f64 + 0.5).contains(&load);
            if holds && saving > (instance.opening_cost(candidate) - instance.opening_cost(site)) as f64 {
                work += COST_WORK * shares.len() as u64;
                let cost = cost_at(candidate);
                if cost < best {
                    (best, moved[position]) = (cost, candidate);
                }
            }
        }
        estimator.positions[moved[position].index()] = position as u32;
    }
    (moved, work)
}
