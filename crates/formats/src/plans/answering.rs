//! Checking a stated plan as the answer to a question other than the plain one.

use model::{Amount, Client, Instance, Site};
use questions::{CheckedFlows, Question, Service};

use super::stated::StatedPlan;

/// A plan that answers a question, though perhaps not best.
#[derive(Clone, Debug)]
pub struct Judged {
    /// Its sites, with each client at the nearest, or under capacities where it says.
    pub service: Service,
    /// Its objective, computed here.
    pub objective: Amount,
    /// The objective that it states for the same question, if that disagrees beyond its printed digits.
    pub misstated: Option<String>,
}

impl StatedPlan {
    /// Checks the plan against every restriction and recomputes its objective, or says what is wrong with it.
    #[doc(hidden)]
    pub fn judge(&self, instance: &Instance, question: &Question) -> Result<Judged, String> {
        if let Some(flows) = self.stated_flows(instance) {
            let CheckedFlows { service, objective, rounding, .. } =
                questions::check_flows(instance, question, &self.open, flows).map_err(|cause| cause.to_string())?;
            let misstated = self.misstated(question, objective, rounding);
            return self.contradiction(instance).map_or(Ok(Judged { service, objective, misstated }), Err);
        }
        let (service, objective) =
            questions::check_plan(instance, question, &self.open).map_err(|cause| cause.to_string())?;
        if let Some(assignment) = &self.assignment {
            let (found, expected) = (assignment.client_count(), instance.client_count());
            if found != expected {
                return Err(super::check::Rejection::Clients { expected, found }.to_string());
            }
            let mut stated = instance.clients().zip(assignment.sites());
            if let Some((client, _)) =
                stated.find(|&(client, site)| !is_best(instance, question, &service, client, site))
            {
                let best = service.assignment.site(client);
                let best =
                    best.map_or("go unserved".to_owned(), |site| format!("use site {}", instance.site_label(site)));
                return Err(format!("with these open sites, client {} must {best}", instance.client_label(client)));
            }
        }
        Ok(Judged { service, objective, misstated: self.misstated(question, objective, 0.0) })
    }

    /// The objective that it states for this question, if that is not the one found, give or take the `slack`.
    fn misstated(&self, question: &Question, found: Amount, slack: f64) -> Option<String> {
        let stated = self.cost.as_ref().filter(|_| self.question.essence() == question.essence());
        stated.filter(|stated| !stated.is_about(found, slack)).map(|stated| stated.text.clone())
    }
}

/// Whether a client is as well off at this site, or at none, as it can be.
fn is_best(instance: &Instance, question: &Question, service: &Service, client: Client, site: Option<Site>) -> bool {
    let price = |site: Option<Site>| match site {
        Some(site) => service.open.binary_search(&site).ok().and_then(|_| instance.stated_cost(site, client)),
        None => question.unserved_cost.map(|cost| cost.times(instance.demand(client)).amount()),
    };
    // Amounts in different units print alike.
    let [stated, best] = [site, service.assignment.site(client)].map(|site| price(site).map(|it| it.to_string()));
    stated == best
}
