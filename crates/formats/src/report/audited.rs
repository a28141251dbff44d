//! What every form of a report is made from.

use std::sync::OnceLock;

use bnb::Outcome;
use model::{Amount, Client, Instance, Link, Site};
use questions::{Answer, Comparison, Question, Service};

use super::audit::{self, AuditError};
use super::breakdown::{Breakdown, Rank};
use super::ending::Ending;

/// The outcome of a solve, with its plans checked again, ready to be shown in any form.
#[derive(Clone, Debug)]
#[must_use]
pub struct Report<'a> {
    pub(super) instance: &'a Instance,
    pub(super) question: Question,
    pub(super) ending: Ending,
    /// Of the best plan.
    pub(super) best: Option<Breakdown>,
    /// How the best plan serves the clients. For the plain question, it is worked out when it is first shown.
    service: OnceLock<Option<Service>>,
    pub(super) comparison: Option<&'a Comparison>,
    /// Of the plain question, with the best plan first.
    pub(super) ranks: Vec<Rank<'a>>,
    /// How many plans were asked for, if they are to be shown as a ranking.
    pub(super) top: Option<usize>,
    /// The checker has accepted the proof.
    pub(super) is_checked: bool,
}

impl<'a> Report<'a> {
    /// Checks the cost and the restrictions of every plan against the instance as it was stated.
    pub fn new(instance: &'a Instance, outcome: &'a Outcome) -> Result<Self, AuditError> {
        let (mut best, mut ranks) = (None, Vec::new());
        for (place, plan) in outcome.plans.iter().enumerate() {
            let links = audit::audit(instance, plan, outcome.lower_bound)?;
            let breakdown = Breakdown::new(instance, plan.open(), links.into_iter().map(Some).collect());
            ranks.push(Rank::new(outcome, place, &breakdown));
            best.get_or_insert(breakdown);
        }
        let (question, ending) = (Question::default(), Ending::of_outcome(instance, outcome));
        let top = Some(ranks.len()).filter(|&plans| plans > 1);
        Ok(Self {
            instance,
            question,
            ending,
            best,
            service: OnceLock::new(),
            comparison: None,
            ranks,
            top,
            is_checked: false,
        })
    }

    /// As [`new`](Self::new), for the answer to any question.
    #[doc(hidden)]
    pub fn of_answer(instance: &'a Instance, question: &Question, answer: &Answer) -> Result<Self, AuditError> {
        let links = audit::audit_answer(instance, question, answer)?;
        let best = answer.plan.as_ref().map(|plan| Breakdown::new(instance, &plan.open, links));
        let (ending, service) = (Ending::of_answer(answer), answer.plan.clone().into());
        Ok(Self {
            instance,
            question: *question,
            ending,
            best,
            service,
            comparison: None,
            ranks: Vec::new(),
            top: None,
            is_checked: false,
        })
    }

    /// Adds the share of the demand within this limit to the trips of a plain solve.
    #[doc(hidden)]
    pub fn within(self, limit: model::Decimal) -> Self {
        Self { question: Question { within: Some(limit), ..self.question }, ..self }
    }

    /// Says whether the checker has accepted the proof.
    #[doc(hidden)]
    pub fn checked(self, is_checked: bool) -> Self {
        Self { is_checked, ..self }
    }

    /// Sets today's sites beside the best plan.
    #[doc(hidden)]
    pub fn beside(self, comparison: &'a Comparison) -> Self {
        Self { comparison: Some(comparison), ..self }
    }

    /// How the best plan serves the clients, unless there is none or its trips cannot be measured.
    #[doc(hidden)]
    pub fn service(&self) -> Option<&Service> {
        let evaluate = || Some(questions::evaluate(self.instance, &self.question, &self.best.as_ref()?.open()).ok()?.0);
        self.service.get_or_init(evaluate).as_ref()
    }

    /// The site of each client in the best plan, and what the client costs there or unserved.
    #[doc(hidden)]
    pub fn charges(&self) -> Vec<(Option<Site>, Amount)> {
        let links = self.instance.clients().zip(self.best.iter().flat_map(|best| &best.assignment));
        links.map(|(client, &link)| (link.map(|link| link.site), self.charge(client, link))).collect()
    }

    pub(super) fn charge(&self, client: Client, link: Option<Link>) -> Amount {
        let unserved = || self.question.unserved_cost.unwrap_or_default().times(self.instance.demand(client)).amount();
        link.and_then(|link| self.instance.stated_cost(link.site, client)).unwrap_or_else(unserved)
    }

    /// Says that so many plans were asked for, and shows them as a ranking even if there is one.
    pub fn top(self, plans: usize) -> Self {
        Self { top: Some(plans), ..self }
    }
}

pub(super) fn labels(instance: &Instance, sites: &[Site]) -> Vec<String> {
    sites.iter().map(|&site| instance.site_label(site).into_owned()).collect()
}

pub(super) fn client_labels(instance: &Instance, clients: &[Client]) -> Vec<String> {
    clients.iter().map(|&client| instance.client_label(client).into_owned()).collect()
}
