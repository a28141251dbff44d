//! Shares of a client, in numbers that add up exactly.
//!
//! A share is a float, but one that a search has found is a whole load over the client's load. That fraction is
//! recovered here, so that loads and costs can be checked in integers.

use model::{Assignment, Client, Flow, Instance, Total};

/// A share of a load that is so near to a whole count is taken for it. It covers the 15 digits of a spreadsheet.
const NEAR_WHOLE: f64 = 1e-3;
/// Likewise as a part of the client's load, so that a small client's share is not moved by much.
const RELATIVE_NOISE: f64 = 1e-9;
/// Shares that add up to within this of 1 serve all of a client.
pub(crate) const SHARE_NOISE: f64 = 1e-9;

/// The load of a share of a client, in the unit of loads. It is whole if it is so but for the noise of floats.
pub(crate) fn load_of(instance: &Instance, client: Client, share: f64) -> f64 {
    let whole = instance.capacities().map_or(0, |held| held.load(client)) as f64;
    let load = share * whole;
    if (load - load.round()).abs() <= NEAR_WHOLE.min(RELATIVE_NOISE * whole) { load.round() } else { load }
}

/// A share of some count for a whole client, as a whole part and a rest.
pub(crate) fn portion_and_rest(instance: &Instance, client: Client, share: f64, count: Total) -> (Total, f64) {
    if share == 1.0 {
        return (count, 0.0);
    }
    let whole = Total::from(instance.capacities().map_or(0, |held| held.load(client)));
    let load = load_of(instance, client, share);
    match count.checked_mul(load as Total) {
        Some(product) if whole > 0 && load.fract() == 0.0 => (product / whole, (product % whole) as f64 / whole as f64),
        _ => (0, share * count as f64),
    }
}

/// A share of some count for a whole client, such as its cost at a site, to the nearest whole number.
#[doc(hidden)]
pub fn portion(instance: &Instance, client: Client, share: f64, count: Total) -> Total {
    let (whole, rest) = portion_and_rest(instance, client, share, count);
    whole + rest.round() as Total
}

/// The share of a client that these flows of it leave unserved.
pub(crate) fn unserved_share(instance: &Instance, client: Client, flows: &[Flow]) -> f64 {
    let whole = instance.capacities().map_or(0, |held| held.load(client)) as f64;
    let loads = flows.iter().map(|flow| load_of(instance, client, flow.share));
    if whole > 0.0 && loads.clone().all(|load| load.fract() == 0.0) {
        return (whole - loads.sum::<f64>()) / whole;
    }
    let rest = 1.0 - flows.iter().map(|flow| flow.share).sum::<f64>();
    if rest.abs() <= SHARE_NOISE { 0.0 } else { rest }
}

/// The flows of an assignment, by client.
pub(crate) struct ClientFlows {
    pub(crate) all: Vec<Flow>,
    /// Client j's flows are `all[starts[j]..starts[j + 1]]`.
    starts: Vec<usize>,
}

impl ClientFlows {
    pub(crate) fn new(assignment: &Assignment) -> Self {
        let all: Vec<Flow> = assignment.flows().collect();
        let mut starts = vec![0; assignment.client_count() + 1];
        for flow in &all {
            starts[flow.client.index() + 1] += 1;
        }
        for client in 0..assignment.client_count() {
            starts[client + 1] += starts[client];
        }
        Self { all, starts }
    }

    /// The places of a client's flows among all.
    pub(crate) fn places(&self, client: Client) -> std::ops::Range<usize> {
        self.starts[client.index()]..self.starts[client.index() + 1]
    }

    pub(crate) fn of(&self, client: Client) -> &[Flow] {
        &self.all[self.places(client)]
    }

    /// Whether some client is split, or served in part.
    pub(crate) fn has_shares(&self) -> bool {
        self.all.iter().any(|flow| flow.share != 1.0)
    }
}
