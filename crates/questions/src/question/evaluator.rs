//! A question on an instance, and the score that it gives any set of sites.
//!
//! The searches work on reduced instances, but every plan that they find is scored here, from the instance itself.

use std::sync::{Arc, OnceLock};

use model::{
    Amount, Client, Cost, Decimal, Infeasible, Instance, Link, Plan, PlanError, Restrictions, Site, Total, Unit,
};

use super::asked::{Objective, Question};
use super::scale::{Scale, Score};
use crate::error::{Error, Result};
use crate::travel::ruler::Ruler;
use crate::travel::trip::Trip;
use crate::travel::weights::Weights;

/// Scores sets of sites under one question. A clone is cheap.
#[derive(Clone, Debug)]
pub(crate) struct Evaluator {
    pub(crate) instance: Instance,
    pub(crate) question: Question,
    /// The instance whose plans are the question's. Where clients may go unserved, it has one more site, which is
    /// always open and serves each at the price of doing without.
    pub(crate) priced: Instance,
    measures: Arc<Measures>,
}

/// What holds whatever the limits on the count, so that a sweep works it out once.
#[derive(Debug)]
struct Measures {
    weights: Weights,
    /// The least cost needs it only for the report, so it is made when it is first used.
    ruler: OnceLock<Ruler>,
    /// Per client: the greatest length within the limit on trips. Empty without one.
    limits: Vec<Cost>,
    /// Per client: its shortest link to a site that may open.
    shortest: OnceLock<Vec<Option<Link>>>,
    /// The score if every site could open, unless a client has no link at all.
    ideal: OnceLock<std::result::Result<Score, Infeasible>>,
}

impl Evaluator {
    pub(crate) fn new(instance: &Instance, question: &Question) -> Result<Self> {
        question.validate()?;
        let weights = Weights::new(instance);
        if weights.total == 0 && question.objective != Objective::Cost {
            return Err(Error::NoDemand);
        }
        let priced = match question.unserved_cost {
            Some(price) => with_unserved(instance, price)?,
            None => instance.clone(),
        };
        let (mut ruler, mut limits) = (OnceLock::new(), Vec::new());
        if question.objective != Objective::Cost || question.within.is_some() {
            let made = Ruler::new(instance)?;
            if let Some(within) = question.within {
                limits = instance.clients().map(|client| made.limit(client, within)).collect();
            }
            ruler = made.into();
        }
        let measures = Measures { weights, ruler, limits, shortest: OnceLock::new(), ideal: OnceLock::new() };
        Ok(Self { instance: instance.clone(), question: *question, priced, measures: Arc::new(measures) })
    }

    /// The same question for exactly so many open sites.
    pub(crate) fn with_count(&self, sites: usize) -> Result<Self> {
        let mut restrictions = self.instance.restrictions().clone();
        (restrictions.min_sites, restrictions.max_sites) = (Some(sites), Some(sites));
        let instance = self.instance.restricted(restrictions.clone())?;
        if let Some(extra) = self.site_for_unserved() {
            restrictions = with_forced_site(restrictions, extra);
        }
        Ok(Self { instance, priced: self.priced.restricted(restrictions)?, ..self.clone() })
    }

    pub(crate) fn ruler(&self) -> &Ruler {
        // Distances that are too large to hold on their own do not keep the least cost from being reported.
        let make = || Ruler::new(&self.instance).unwrap_or_else(|_| Ruler::by_costs(&self.instance));
        self.measures.ruler.get_or_init(make)
    }

    pub(crate) fn weights(&self) -> &Weights {
        &self.measures.weights
    }

    /// Per client: the greatest length within the limit on trips. Empty without one.
    pub(crate) fn limits(&self) -> &[Cost] {
        &self.measures.limits
    }

    /// Per client: its shortest link to a site that may open, with its length for its cost.
    pub(crate) fn shortest_available(&self) -> &[Option<Link>] {
        self.measures.shortest.get_or_init(|| self.ruler().shortest(self.ruler().available().sites()))
    }

    /// The site of `priced` that stands for going unserved.
    pub(crate) fn site_for_unserved(&self) -> Option<Site> {
        self.question.unserved_cost.map(|_| Site::new(self.instance.site_count()))
    }

    /// The sites of `priced` that open with these sites of the instance.
    pub(crate) fn priced_sites(&self, open: &[Site]) -> Vec<Site> {
        open.iter().copied().chain(self.site_for_unserved()).collect()
    }

    /// The sites of the instance that a plan of `priced` opens.
    pub(crate) fn real_sites(&self, plan: &Plan) -> Vec<Site> {
        plan.open().iter().copied().filter(|&site| Some(site) != self.site_for_unserved()).collect()
    }

    /// The sites that are forced open, in input order.
    pub(crate) fn forced_sites(&self) -> Vec<Site> {
        self.instance.restrictions().open.iter().copied().collect()
    }

    pub(crate) fn forced_count(&self) -> usize {
        self.instance.restrictions().open.len()
    }

    /// The fewest sites in a plan that serves everybody.
    pub(crate) fn fewest_sites(&self) -> usize {
        (*self.instance.open_counts().start()).max(self.forced_count()).max(1)
    }

    /// The most sites in a plan.
    pub(crate) fn most_sites(&self) -> usize {
        let available = self.instance.site_count() - self.instance.restrictions().closed.len();
        (*self.instance.open_counts().end()).min(available)
    }

    /// The weight that `Sites` may leave beyond the limit.
    pub(crate) fn spare_weight(&self) -> Total {
        self.weights().beyond_share(self.question.share)
    }

    pub(crate) fn scale(&self) -> Scale {
        match self.question.objective {
            Objective::Cost => Scale::Count(self.priced.unit()),
            Objective::Cover => Scale::Count(self.weights().unit),
            Objective::Sites => Scale::Count(Unit::new(0)),
            Objective::Center => Scale::Trip,
        }
    }

    /// The most that rounding the input can have changed a score's value.
    pub(crate) fn tolerance(&self) -> Amount {
        let of = |instance: &Instance| instance.amount(instance.tolerance());
        match self.question.objective {
            Objective::Cost if self.question.is_plain() => of(&self.instance),
            Objective::Cost => {
                let both = of(&self.instance).to_f64() + of(&self.priced).to_f64();
                Decimal::from_f64(both).unwrap_or_default().amount()
            }
            Objective::Cover => self.weights().unit.amount(self.weights().tolerance),
            Objective::Sites | Objective::Center => Unit::new(0).amount(0),
        }
    }

    /// The bound that needs no search, or the plain reason that there is no plan.
    pub(crate) fn trivial_bound(&self) -> std::result::Result<Score, Infeasible> {
        let ideal = self.measures.ideal.get_or_init(|| self.ideal_score()).clone()?;
        self.instance.check_counts(usize::from(self.site_for_unserved().is_none()))?;
        Ok(if self.question.objective == Objective::Sites { self.fewest_sites() as Score } else { ideal })
    }

    /// The score if each client had its best link, and only sites with a negative opening cost were paid for.
    fn ideal_score(&self) -> std::result::Result<Score, Infeasible> {
        let (priced, available) = (&self.priced, self.priced.available_sites());
        let cheapest = priced.cheapest_links(&available);
        let stranded = priced.clients().filter(|client| cheapest[client.index()].is_none());
        let stranded: Vec<String> = stranded.map(|client| self.instance.client_label(client).into_owned()).collect();
        if !stranded.is_empty() {
            return Err(Infeasible::Unserved(stranded));
        }
        Ok(match self.question.objective {
            Objective::Cost => {
                let rebates = available.into_iter().map(|site| priced.opening_cost(site).min(0));
                rebates.chain(cheapest.iter().flatten().map(|link| link.cost)).map(Total::from).sum()
            }
            Objective::Cover => self.weight_beyond(self.shortest_available()),
            Objective::Sites => 0,
            Objective::Center => self.longest_trip(self.shortest_available()).0,
        })
    }

    /// The clients with demand whose link, given by its length, is not within the limit.
    pub(crate) fn beyond(&self, links: &[Option<Link>]) -> Vec<Client> {
        let mut beyond = Vec::new();
        for ((client, link), &limit) in self.instance.clients().zip(links).zip(self.limits()) {
            if self.weights().of(client) > 0 && link.is_none_or(|link| link.cost > limit) {
                beyond.push(client);
            }
        }
        beyond
    }

    pub(crate) fn weight_beyond(&self, links: &[Option<Link>]) -> Total {
        self.weights().sum(&self.beyond(links))
    }

    /// A client's trip along its link, as it counts for the longest: `None` without demand, endless without a link.
    pub(crate) fn counted_trip(&self, client: Client, link: Option<Link>) -> Option<Trip> {
        let Some(link) = link else { return Some(Trip::ENDLESS) };
        (self.weights().of(client) > 0).then(|| self.ruler().trip(client, link.cost))
    }

    fn longest_trip(&self, links: &[Option<Link>]) -> Trip {
        let trips = self.instance.clients().filter_map(|client| self.counted_trip(client, links[client.index()]));
        trips.max().unwrap_or(Trip::ZERO)
    }

    /// The score of these sites, which are in input order. It is an error if they break a restriction, and `None` if
    /// they fall short of the share that `Sites` must cover.
    pub(crate) fn score(&self, open: &[Site]) -> std::result::Result<Option<Score>, PlanError> {
        let plan = self.plan(&self.priced, open)?;
        let falls_short = self.question.objective == Objective::Sites
            && self.weight_beyond(&self.ruler().shortest(open)) > self.spare_weight();
        Ok((!falls_short).then(|| self.value(&plan)))
    }

    /// The score of these sites whatever the restrictions and the share. `None` if they pay a stand-in for infinity,
    /// which the score would understate.
    pub(crate) fn unrestricted_score(&self, open: &[Site]) -> Result<Option<Score>> {
        let plan = self.plan(&self.priced.restricted(Restrictions::default())?, open)?;
        let score = self.value(&plan);
        let is_understated = match self.question.objective {
            Objective::Cost => plan.oversized_cost(&self.priced).is_some(),
            Objective::Center => Trip(score) == Trip::STAND_IN,
            Objective::Cover | Objective::Sites => false,
        };
        Ok((!is_understated).then_some(score))
    }

    /// The plan of `priced` that opens these sites. Its errors speak of the instance's own sites.
    fn plan(&self, priced: &Instance, open: &[Site]) -> std::result::Result<Plan, PlanError> {
        if let Some(site) = open.iter().find(|site| site.index() >= self.instance.site_count()) {
            return Err(PlanError::UnknownSite(site.index()));
        }
        Plan::new(priced, self.priced_sites(open)).map_err(|error| match self.site_for_unserved() {
            // The same sites break the same restriction of the instance, which knows their labels.
            Some(_) => Plan::new(&self.instance, open.iter().copied()).err().unwrap_or(error),
            None => error,
        })
    }

    fn value(&self, plan: &Plan) -> Score {
        match self.question.objective {
            Objective::Cost => plan.cost(),
            Objective::Cover => self.weight_beyond(&self.ruler().shortest(plan.open())),
            Objective::Sites => plan.open().len() as Score,
            Objective::Center => self.longest_trip(&self.ruler().shortest(plan.open())).0,
        }
    }
}

/// The instance with a last site that is always open, and serves a unit of demand at this price.
pub(crate) fn with_unserved(instance: &Instance, price: Decimal) -> Result<Instance> {
    let restrictions = with_forced_site(instance.restrictions().clone(), Site::new(instance.site_count()));
    Ok(instance.with_site_for_unserved(price)?.restricted(restrictions)?)
}

/// The same restrictions on the other sites, when one more is always open.
fn with_forced_site(mut restrictions: Restrictions, site: Site) -> Restrictions {
    restrictions.open.insert(site);
    restrictions.min_sites = restrictions.min_sites.map(|count| count.saturating_add(1));
    restrictions.max_sites = restrictions.max_sites.map(|count| count.min(site.index()) + 1);
    restrictions
}
