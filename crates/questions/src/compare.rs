//! Plans that are given, and not searched for: their trips, and today's sites beside a better plan.

use model::{Amount, Client, Instance, PlanError, Site};

use crate::answer::Service;
use crate::error::{Error, Result};
use crate::question::Question;
use crate::setting::{Score, Setting};
use crate::travel::trip::Trip;

/// What changes from today's sites to a plan.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// How today's sites serve the clients.
    pub today: Service,
    /// Their objective, as [`evaluate`] gives it.
    pub today_objective: Option<Amount>,
    /// That less the plan's. It can be negative, since today's sites need not meet the restrictions.
    pub saved: Option<Amount>,
    /// Open in the plan, but not today.
    pub opens: Vec<Site>,
    /// Open today, but not in the plan.
    pub closes: Vec<Site>,
    /// The clients with demand whose trip gets longer, or who lose their service.
    pub further: Vec<Client>,
    /// Their demand.
    pub further_demand: Amount,
    /// The clients with demand whose trip gets shorter, or who gain service.
    pub nearer: Vec<Client>,
    /// Their demand.
    pub nearer_demand: Amount,
}

/// How these sites serve the clients, and their objective. Forced sites, counts and the share do not apply.
///
/// There is no objective if they leave a client without a link that it must have, or pay a stand-in for infinity.
pub fn evaluate(instance: &Instance, question: &Question, open: &[Site]) -> Result<(Service, Option<Amount>)> {
    let setting = Setting::new(instance, question)?;
    let (service, score) = judge(&setting, open)?;
    Ok((service, score.map(|score| setting.scale().amount(score))))
}

/// As [`evaluate`], for sites that must keep every restriction and reach the share.
pub fn check_plan(instance: &Instance, question: &Question, open: &[Site]) -> Result<(Service, Amount)> {
    let setting = Setting::new(instance, question)?;
    let (service, score) = judge(&setting, open)?;
    let reject = |cause: &str| Error::Rejected(cause.to_owned());
    setting.score(&service.open)?.ok_or_else(|| reject("the plan leaves too much demand beyond the limit"))?;
    let score = score.ok_or_else(|| reject("the plan pays a stand-in for infinity"))?;
    Ok((service, setting.scale().amount(score)))
}

/// Sets a plan beside today's sites.
pub fn compare(instance: &Instance, question: &Question, today: &[Site], plan: &[Site]) -> Result<Comparison> {
    let setting = Setting::new(instance, question)?;
    let ((today, before), (plan, after)) = (judge(&setting, today)?, judge(&setting, plan)?);
    let only_in = |one: &Service, other: &Service| {
        one.open.iter().copied().filter(|site| other.open.binary_search(site).is_err()).collect()
    };
    let longer_in = |one: &Service, other: &Service| -> Vec<Client> {
        let trip = |of: &Service, client: Client| of.client_trips[client.index()].map_or(Trip::ENDLESS, Trip::of);
        let travellers = instance.clients().filter(|&client| setting.weights.of(client) > 0);
        travellers.filter(|&client| trip(one, client) > trip(other, client)).collect()
    };
    let (further, nearer) = (longer_in(&plan, &today), longer_in(&today, &plan));
    Ok(Comparison {
        today_objective: before.map(|score| setting.scale().amount(score)),
        saved: before.zip(after).map(|(before, after)| setting.scale().difference(before, after)),
        opens: only_in(&plan, &today),
        closes: only_in(&today, &plan),
        further_demand: setting.weights.unit.amount(setting.weight(&further)),
        nearer_demand: setting.weights.unit.amount(setting.weight(&nearer)),
        further,
        nearer,
        today,
    })
}

fn judge(setting: &Setting, open: &[Site]) -> Result<(Service, Option<Score>)> {
    let mut open = open.to_vec();
    open.sort_unstable();
    open.dedup();
    let score = match setting.free_score(&open) {
        Ok((score, is_understated)) => (!is_understated).then_some(score),
        Err(Error::Plan(PlanError::Unserved(_))) => None,
        Err(other) => return Err(other),
    };
    Ok((setting.service(&open), score))
}
