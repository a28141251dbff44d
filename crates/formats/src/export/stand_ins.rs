//! Stand-ins for infinity in a model.
//!
//! A MIP solver refuses a cost such as 1e20, or loses the other costs beside it. So a model forbids
//! the link or the site instead, once a plan has been found that is cheaper than any that uses it.

use std::collections::BTreeSet;

use bnb::Options;
use model::{Amount, Cost, Instance, Plan, Sourcing, Total};

/// Solvers take a cost from this on for infinite.
const INFINITE: f64 = 1e20;
/// A stand-in is at least 10^9, and so many powers of ten above the next smaller cost.
const LEAST_DECADE: i32 = 9;
const JUMP: i32 = 3;
/// The search for that plan settles for this gap, and gives up after so many nodes.
const GAP: f64 = 0.5;
const NODES: u64 = 10_000;

/// Which costs a model forbids. They are those of the instance without its capacities.
#[derive(Clone, Debug, Default)]
pub(super) struct StandIns {
    /// The least such cost, as held.
    least: Option<Cost>,
    pub(super) warnings: Vec<String>,
}

impl StandIns {
    /// The error says what a model cannot hold.
    pub(super) fn find(instance: &Instance) -> Result<Self, String> {
        let costs = instance.without_capacities();
        let suspect = suspect_from(&costs);
        let mut needed_up_to = None;
        let (mut found, mut forbidden, mut largest_kept) = (Self::default(), 0, 0.0f64);
        for_each_cost(&costs, |held, stated| {
            let stated = stated.to_f64();
            if stated >= suspect
                && Total::from(held) > *needed_up_to.get_or_insert_with(|| most_needed(instance, suspect))
            {
                found.least = Some(found.least.map_or(held, |least| least.min(held)));
                forbidden += 1;
            } else {
                largest_kept = largest_kept.max(stated.abs());
            }
        });
        if largest_kept >= INFINITE {
            return Err(format!(
                "the cost {largest_kept:e}, which solvers take for infinite but the best plan may have to pay"
            ));
        }
        if forbidden > 0 {
            found.warnings.push(format!(
                "costs that stand for infinity ({forbidden} in all) are written as forbidden links or closed sites; \
                 no best plan pays one"
            ));
        }
        if largest_kept >= suspect && needed_up_to.is_some() {
            found.warnings.push(format!(
                "the best plan may have to pay a cost as large as {largest_kept:e}, beside which a solver may \
                 overlook small ones"
            ));
        }
        Ok(found)
    }

    /// Whether the model leaves out what has this cost.
    pub(super) fn forbid(&self, held: Cost) -> bool {
        self.least.is_some_and(|least| held >= least)
    }
}

/// Visits each cost as held and as stated.
fn for_each_cost(instance: &Instance, mut visit: impl FnMut(Cost, Amount)) {
    instance.sites().for_each(|site| visit(instance.opening_cost(site), instance.stated_opening_cost(site)));
    for client in instance.clients() {
        instance.for_each_link(client, |link| {
            instance.stated_cost(link.site, client).into_iter().for_each(|stated| visit(link.cost, stated));
        });
    }
}

/// The size from which a cost looks like a stand-in.
fn suspect_from(instance: &Instance) -> f64 {
    let mut decades = BTreeSet::from([0]);
    for_each_cost(instance, |_, stated| {
        decades.insert(stated.to_f64().abs().max(1.0).log10().min(INFINITE.log10()) as i32);
    });
    let mut steps = decades.iter().zip(decades.iter().skip(1));
    let jump = steps.find(|&(&below, &decade)| decade >= LEAST_DECADE.max(below + JUMP));
    jump.map_or(INFINITE, |(_, &decade)| 10f64.powi(decade))
}

/// A cost that no single cost in a best plan is above: a known plan's, plus all that negative costs can save.
fn most_needed(instance: &Instance, suspect: f64) -> Total {
    let Ok(outcome) = bnb::solve(instance, &Options::new().threads(1).gap(GAP).node_limit(NODES)) else {
        return Total::MAX;
    };
    let Some(plan) = outcome.best() else { return if outcome.infeasible.is_some() { 0 } else { Total::MAX } };
    let plain = instance.without_capacities();
    let cheapest_links = plain.cheapest_links(&plain.available_sites()).into_iter().flatten();
    let costs = plain.sites().map(|site| plain.opening_cost(site)).chain(cheapest_links.map(|link| link.cost));
    let savings = -costs.map(|cost| Total::from(cost.min(0))).sum::<Total>();
    let Some(held) = instance.capacities().filter(|held| held.sourcing() == Sourcing::Split) else {
        return plan.cost() + savings;
    };
    if pays_from(instance, plan, suspect) {
        return Total::MAX;
    }
    // A best plan may pay for as small a share of a link as one unit of the client's load.
    let finer = Total::pow(10, (instance.unit().decimals() - plain.unit().decimals()).unsigned_abs());
    let largest_load = instance.clients().map(|client| held.load(client)).fold(1, i64::max);
    ((plan.cost() + instance.tolerance()) / finer + 1 + savings).saturating_mul(largest_load.into())
}

/// Whether a plan with shares uses a site or a link that costs at least so much.
fn pays_from(instance: &Instance, plan: &Plan, least: f64) -> bool {
    let opening = plan.open().iter().map(|&site| instance.stated_opening_cost(site));
    let shipments = plan.shipments().unwrap_or_default().iter();
    let serving = shipments.filter_map(|shipment| instance.stated_cost(shipment.site, shipment.client));
    opening.chain(serving).any(|cost| cost.to_f64() >= least)
}
