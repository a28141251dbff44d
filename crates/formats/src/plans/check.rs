//! Pricing a stated plan link by link, and comparing that with the cost that it states.

use std::str::FromStr;

use model::{Client, Decimal, Instance, NotANumber, Plan, PlanError, Site, Total};

use super::StatedPlan;

/// A sum of floats that is printed in full is off by about this share, whatever its digits claim.
const FLOAT_NOISE: f64 = 1e-13;

/// A feasible plan with its recomputed cost. Costs are in the instance's unit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// Its open sites, with each client at the cheapest of them.
    pub plan: Plan,
    /// Its cost as it assigns the clients, which may be more than that of `plan`.
    pub cost: Total,
    /// The cost that it states, if that disagrees beyond its printed digits.
    pub misstated: Option<String>,
}

/// Why a stated plan is not feasible. Sites and clients appear as their labels.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the variants and their fields")]
pub enum Rejection {
    #[error(transparent)]
    Sites(#[from] PlanError),
    #[error("the plan assigns {found} clients, but the instance has {expected}")]
    Clients { expected: usize, found: usize },
    #[error("the plan serves client {client} from site {site}, which it does not open")]
    NotOpen { site: String, client: String },
    #[error("the plan serves client {client} from site {site}, but that link is forbidden")]
    Forbidden { site: String, client: String },
    #[error("the plan pays {cost} at site {site}, a cost that stands for infinity")]
    Infinite { site: String, cost: String },
}

#[derive(Clone, Debug)]
pub(super) struct StatedCost {
    text: String,
    value: Decimal,
    /// The places after the point of its last printed digit: −1 for `3.12775e+06`.
    places: i32,
}

impl FromStr for StatedCost {
    type Err = NotANumber;

    fn from_str(text: &str) -> Result<Self, NotANumber> {
        let value = text.parse()?;
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let places = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len()) as i32;
        let places = places.saturating_sub(exponent.parse().map_err(|_| NotANumber)?);
        Ok(Self { text: text.to_owned(), value, places })
    }
}

impl StatedCost {
    /// Whether `cost` rounds to this number.
    fn agrees_with(&self, instance: &Instance, cost: Total) -> bool {
        let decimals = instance.unit().decimals();
        let half_digit = 0.5 * 10f64.powi(decimals.saturating_sub(self.places));
        // Whole numbers are compared exactly, however long they are.
        let in_units = self.value.times(Decimal::new(1, decimals));
        let error = match in_units.to_string().parse::<Total>() {
            Ok(whole) => whole.abs_diff(cost) as f64,
            Err(_) => (in_units.to_f64() - cost as f64).abs(),
        };
        let noise = if self.places > 0 { FLOAT_NOISE * cost.abs() as f64 } else { 0.0 };
        error <= half_digit + noise + instance.tolerance() as f64
    }
}

impl StatedPlan {
    /// Checks the plan against every restriction, and recomputes its cost.
    pub fn check(&self, instance: &Instance) -> Result<Checked, Rejection> {
        let plan = Plan::new(instance, self.open.iter().copied())?;
        let cheapest = || plan.assignment(instance).iter().map(|link| link.site).collect();
        let assignment = self.assignment.clone().unwrap_or_else(cheapest);
        if assignment.len() != instance.client_count() {
            return Err(Rejection::Clients { expected: instance.client_count(), found: assignment.len() });
        }
        let mut cost = 0;
        for &site in plan.open() {
            cost += as_stated(instance, site, instance.opening_cost(site), instance.stated_opening_cost(site))?;
        }
        for (client, site) in instance.clients().zip(assignment) {
            cost += serving_cost(instance, &plan, site, client)?;
        }
        let misstated = self.cost.as_ref().filter(|stated| !stated.agrees_with(instance, cost));
        Ok(Checked { plan, cost, misstated: misstated.map(|stated| stated.text.clone()) })
    }
}

fn serving_cost(instance: &Instance, plan: &Plan, site: Site, client: Client) -> Result<Total, Rejection> {
    if site.index() >= instance.site_count() {
        return Err(PlanError::UnknownSite(site.index()).into());
    }
    let labels = || (instance.site_label(site).into_owned(), instance.client_label(client).into_owned());
    if plan.open().binary_search(&site).is_err() {
        let (site, client) = labels();
        return Err(Rejection::NotOpen { site, client });
    }
    let Some((held, stated)) = instance.cost(site, client).zip(instance.stated_cost(site, client)) else {
        let (site, client) = labels();
        return Err(Rejection::Forbidden { site, client });
    };
    as_stated(instance, site, held, stated)
}

/// A cost, unless the instance holds a smaller one than its input stated.
fn as_stated(instance: &Instance, site: Site, held: model::Cost, stated: model::Amount) -> Result<Total, Rejection> {
    if instance.amount(held) == stated {
        return Ok(held.into());
    }
    Err(Rejection::Infinite { site: instance.site_label(site).into_owned(), cost: format!("{:e}", stated.to_f64()) })
}
