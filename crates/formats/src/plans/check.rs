//! Pricing a stated plan link by link, and comparing that with the cost that it states.

use model::{Assignment, Client, Instance, Plan, PlanError, Site, Sourcing, Total};
use questions::Question;

use super::stated::StatedPlan;

/// A feasible plan with its recomputed cost. Costs are in the instance's unit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// Its open sites, with each client at the cheapest of them. Under capacities it has the cheapest flows, or for a
    /// single source the stated assignment.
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
    #[error("the plan leaves client {client} unserved, which needs --unserved-cost")]
    LeftOut { client: String },
    /// Its shares, its loads or its sourcing are wrong, as this sentence says.
    #[error("{0}")]
    Flows(String),
}

impl StatedPlan {
    /// Checks the plan against every restriction, and recomputes its cost.
    pub fn check(&self, instance: &Instance) -> Result<Checked, Rejection> {
        let (plan, cost) = match self.stated_flows(instance) {
            Some(flows) => self.price_flows(instance, flows)?,
            None => self.price_links(instance)?,
        };
        let misstated =
            self.cost.as_ref().filter(|stated| self.question.is_plain() && !stated.agrees_with(instance, cost));
        Ok(Checked { plan, cost, misstated: misstated.map(|stated| stated.text.clone()) })
    }

    /// As [`check`](Self::check), but a brief search assigns the clients if a single source needs that and the plan
    /// lists only its sites.
    #[doc(hidden)]
    pub fn complete_and_check(&self, instance: &Instance) -> Result<Checked, Rejection> {
        match self.check(instance) {
            Err(Rejection::Sites(PlanError::NeedsAssignment)) if self.assignment.is_none() => {
                let found = questions::find_assignment(instance, &self.open);
                self.clone().flows(found.map_err(|cause| Rejection::Flows(cause.to_string()))?).check(instance)
            }
            checked => checked,
        }
    }

    /// Prices a plan that serves each client from one site, or that leaves the assignment open.
    fn price_links(&self, instance: &Instance) -> Result<(Plan, Total), Rejection> {
        let plan = Plan::new(instance, self.open.iter().copied())?;
        let assignment = self.assignment.clone().unwrap_or_else(|| plan.flows(instance));
        if assignment.client_count() != instance.client_count() {
            return Err(Rejection::Clients { expected: instance.client_count(), found: assignment.client_count() });
        }
        let whole_costs = sum_of_links(instance, &plan, &assignment)?;
        if let Some(contradiction) = self.contradiction(instance) {
            return Err(Rejection::Flows(contradiction));
        }
        let cost = if assignment.has_shares() { plan.cost() } else { whole_costs };
        Ok((plan, cost))
    }

    /// Prices flows, which must keep the capacities.
    fn price_flows(&self, instance: &Instance, flows: &Assignment) -> Result<(Plan, Total), Rejection> {
        let checked = questions::check_flows(instance, &Question::default(), &self.open, flows);
        let cost = checked.map(|checked| checked.count).map_err(|cause| match cause {
            questions::Error::Plan(cause) => Rejection::Sites(cause),
            other => Rejection::Flows(other.to_string()),
        })?;
        let open = self.open.iter().copied();
        let plan = match instance.sourcing() {
            Some(Sourcing::Single) => Plan::assigned(instance, open, &Vec::from_iter(flows.sites().flatten()))?,
            _ => Plan::new(instance, open)?,
        };
        sum_of_links(instance, &plan, flows)?;
        if let Some(contradiction) = self.contradiction(instance) {
            return Err(Rejection::Flows(contradiction));
        }
        // No flows cost less than the cheapest, whatever the rounding of their shares suggests.
        let is_cheapest = cost <= plan.cost() + Total::from(flows.has_shares() && instance.tolerance() > 0);
        let cost = if is_cheapest { plan.cost() } else { cost };
        Ok((plan, cost))
    }
}

/// The opening costs, and the whole cost of every link in use. Each must be allowed, and be no stand-in for infinity.
fn sum_of_links(instance: &Instance, plan: &Plan, assignment: &Assignment) -> Result<Total, Rejection> {
    let mut cost = 0;
    for &site in plan.open() {
        cost += as_stated(instance, site, instance.opening_cost(site), instance.stated_opening_cost(site))?;
    }
    for client in instance.clients() {
        if assignment.site(client).is_none() {
            return Err(Rejection::LeftOut { client: instance.client_label(client).into_owned() });
        }
        for flow in assignment.flows_of(client) {
            cost += serving_cost(instance, plan, flow.site, client)?;
        }
    }
    Ok(cost)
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
