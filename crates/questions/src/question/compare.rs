//! Plans that are given, and not searched for: their trips, and today's sites beside a better plan.

use model::{Amount, Client, Instance, PlanError, Site};

use super::asked::Question;
use super::evaluator::Evaluator;
use super::scale::Score;
use super::service::Service;
use crate::error::{Error, Result};
use crate::travel::trip::Trip;

/// What changes from today's sites to a plan.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// How today's sites serve the clients.
    pub today: Service,
    /// The objective of today's sites. `None` if they leave a client without a link that it must have.
    pub today_objective: Option<Amount>,
    /// Today's objective less the plan's. It can be negative, since today's sites need not meet the restrictions.
    pub saved: Option<Amount>,
    /// The sites that are open in the plan, but not today.
    pub opens: Vec<Site>,
    /// The sites that are open today, but not in the plan.
    pub closes: Vec<Site>,
    /// The clients with demand whose trip gets longer, or who lose their service.
    pub further: Vec<Client>,
    /// The demand of the clients who travel further.
    pub further_demand: Amount,
    /// The clients with demand whose trip gets shorter, or who gain service.
    pub nearer: Vec<Client>,
    /// The demand of the clients who travel less.
    pub nearer_demand: Amount,
}

impl Comparison {
    pub(super) fn new(evaluator: &Evaluator, today: &[Site], plan: &[Site]) -> Result<Self> {
        let (today, score_today) = service_and_score(evaluator, today)?;
        let (plan, score) = service_and_score(evaluator, plan)?;
        let (scale, weights) = (evaluator.scale(), evaluator.weights());
        let trip = |of: &Service, client: Client| of.client_trips[client.index()].map_or(Trip::ENDLESS, Trip::of);
        let (mut further, mut nearer) = (Vec::new(), Vec::new());
        for client in evaluator.instance.clients().filter(|&client| weights.of(client) > 0) {
            if trip(&plan, client) > trip(&today, client) {
                further.push(client);
            } else if trip(&plan, client) < trip(&today, client) {
                nearer.push(client);
            }
        }
        Ok(Self {
            today_objective: score_today.map(|score| scale.amount(score)),
            saved: score_today.zip(score).map(|(before, after)| scale.difference(before, after)),
            opens: only_in(&plan.open, &today.open),
            closes: only_in(&today.open, &plan.open),
            further_demand: weights.unit.amount(weights.sum(&further)),
            nearer_demand: weights.unit.amount(weights.sum(&nearer)),
            further,
            nearer,
            today,
        })
    }
}

/// The sites of one list that another lacks. Both are in input order.
pub(super) fn only_in(one: &[Site], other: &[Site]) -> Vec<Site> {
    one.iter().copied().filter(|site| other.binary_search(site).is_err()).collect()
}

/// How these sites serve the clients, and their objective. Forced sites, counts and the share do not apply.
///
/// There is no objective if they leave a client without a link that it must have, or pay a stand-in for infinity.
pub fn evaluate(instance: &Instance, question: &Question, open: &[Site]) -> Result<(Service, Option<Amount>)> {
    let evaluator = Evaluator::new(instance, question)?;
    let (service, score) = service_and_score(&evaluator, open)?;
    Ok((service, score.map(|score| evaluator.scale().amount(score))))
}

/// As [`evaluate`], for sites that must keep every restriction and reach the share.
pub fn check_plan(instance: &Instance, question: &Question, open: &[Site]) -> Result<(Service, Amount)> {
    let evaluator = Evaluator::new(instance, question)?;
    let (service, score) = service_and_score(&evaluator, open)?;
    let reject = |cause: &str| Error::Rejected(cause.to_owned());
    evaluator.score(&service.open)?.ok_or_else(|| reject("the plan leaves too much demand beyond the limit"))?;
    let score = score.ok_or_else(|| reject("the plan pays a stand-in for infinity"))?;
    Ok((service, evaluator.scale().amount(score)))
}

fn service_and_score(evaluator: &Evaluator, open: &[Site]) -> Result<(Service, Option<Score>)> {
    let mut open = open.to_vec();
    open.sort_unstable();
    open.dedup();
    let score = match evaluator.unrestricted_score(&open) {
        Err(Error::Plan(PlanError::Unserved(_))) => None,
        score => score?,
    };
    Ok((Service::new(evaluator, &open), score))
}
