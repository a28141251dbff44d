//! A question on an instance, and the score that it gives any plan.
//!
//! The searches work on reduced instances, but every plan that they find is scored here, from the instance itself.

use std::sync::{Arc, OnceLock};

use model::{
    Amount, Assignment, Client, Cost, Decimal, Infeasible, Instance, Link, Plan, PlanError, Restrictions, Site,
    Sourcing, Total, Unit,
};

use super::asked::{Objective, Question};
use super::reach::{ReachRows, with_forced_site, with_some_site};
use super::scale::{Scale, Score, without_noise};
use super::solution::Solution;
use crate::error::{Error, Result};
use crate::travel::ruler::Ruler;
use crate::travel::trip::Trip;
use crate::travel::weights::Weights;

/// Scores plans under one question. A clone is cheap.
#[derive(Clone, Debug)]
pub(crate) struct Evaluator {
    pub(crate) instance: Instance,
    pub(crate) question: Question,
    /// The instance whose plans are the question's. Where clients may go unserved, it has one more site, which is
    /// always open and serves each at the price of doing without. For a covering with capacities, its clients are those
    /// with demand, their links are those within the limit and cost nothing, and that price is their weight.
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
    /// For a covering with capacities: the instance's client for each of the priced instance.
    covered: Option<Vec<Client>>,
    /// Per client: its shortest link to a site that may open.
    shortest: OnceLock<Vec<Option<Link>>>,
    /// The score if every site could open, unless a client has no link at all.
    ideal: OnceLock<std::result::Result<Score, Infeasible>>,
}

impl Evaluator {
    pub(crate) fn new(instance: &Instance, question: &Question) -> Result<Self> {
        question.validate()?;
        question.allow_rules(instance)?;
        let weights = Weights::new(instance);
        if weights.total == 0 && question.objective != Objective::Cost {
            return Err(Error::NoDemand);
        }
        let (mut ruler, mut limits) = (OnceLock::new(), Vec::new());
        if question.objective != Objective::Cost || question.within.is_some() {
            let made = Ruler::new(instance)?;
            if let Some(within) = question.within {
                limits = instance.clients().map(|client| made.limit(client, within)).collect();
            }
            ruler = made.into();
        }
        let (shortest, ideal) = (OnceLock::new(), OnceLock::new());
        let mut measures = Measures { weights, ruler, limits, covered: None, shortest, ideal };
        let priced = match (question.unserved_cost, measures.ruler.get()) {
            (Some(price), _) => with_unserved(instance, price)?,
            (None, Some(ruler)) if instance.capacities().is_some() && question.objective != Objective::Cost => {
                let rows = within_reach(instance, ruler, &measures.weights, &measures.limits)?;
                let covered = measures.covered.insert(rows.clients.clone());
                rows.least_weight(instance, |row| Some(measures.weights.of(covered[row])))?
            }
            _ => instance.clone(),
        };
        Ok(Self { instance: instance.clone(), question: *question, priced, measures: Arc::new(measures) })
    }

    /// The same question for exactly so many open sites.
    pub(crate) fn with_count(&self, sites: usize) -> Result<Self> {
        let mut restrictions = self.instance.restrictions().clone();
        (restrictions.min_sites, restrictions.max_sites) = (Some(sites), Some(sites));
        let instance = self.instance.restricted(restrictions.clone())?;
        if self.measures.covered.is_some() {
            restrictions = with_some_site(restrictions);
        }
        if let Some(extra) = self.site_for_unserved() {
            restrictions = with_forced_site(restrictions, extra);
        }
        Ok(Self { instance, priced: self.priced.restricted(restrictions)?, ..self.clone() })
    }

    /// The same question on the same scale, where `priced` has the links of these sites even if they are forced closed.
    pub(crate) fn with_links_to(&self, sites: &[Site]) -> Result<Self> {
        let closed = &self.instance.restrictions().closed;
        if self.measures.covered.is_none() || !sites.iter().any(|site| closed.contains(site)) {
            return Ok(self.clone());
        }
        let mut restrictions = self.instance.restrictions().clone();
        restrictions.closed.retain(|site| !sites.contains(site));
        Self::new(&self.instance.restricted(restrictions)?, &self.question)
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
        (self.priced.site_count() > self.instance.site_count()).then(|| Site::new(self.instance.site_count()))
    }

    /// The instance's client for one of `priced`.
    pub(crate) fn client_of_priced(&self, client: Client) -> Client {
        self.measures.covered.as_ref().map_or(client, |covered| covered[client.index()])
    }

    /// The fewest sites that any plan opens, whatever the restrictions.
    pub(crate) fn least_count(&self) -> usize {
        usize::from(self.question.unserved_cost.is_none())
    }

    /// How far a plan's stated cost may be from that of its flows, since shares make it fractional.
    pub(crate) fn share_rounding(&self) -> Total {
        (self.priced.sourcing() == Some(Sourcing::Split) && self.priced.tolerance() > 0).into()
    }

    /// How far that can move a score.
    pub(crate) fn score_rounding(&self) -> Score {
        if self.question.objective == Objective::Sites { 0 } else { self.share_rounding() }
    }

    /// The decimals that a covering's scores have beyond the weights, so that they can hold shares.
    fn more_decimals(&self) -> i32 {
        if self.measures.covered.is_some() { self.priced.unit().decimals() } else { 0 }
    }

    /// A weight in the unit of a covering's scores.
    pub(crate) fn scored_weight(&self, weight: Total) -> Total {
        weight * Total::pow(10, self.more_decimals().unsigned_abs())
    }

    /// The sites of `priced` that open with these sites of the instance.
    pub(crate) fn priced_sites(&self, open: &[Site]) -> Vec<Site> {
        open.iter().copied().chain(self.site_for_unserved()).collect()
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

    /// The weight that `Sites` may leave beyond the limit, in the unit of a covering's scores.
    pub(crate) fn spare_weight(&self) -> Total {
        self.weights().beyond_share(self.question.share, self.scored_weight(1))
    }

    pub(crate) fn scale(&self) -> Scale {
        match self.question.objective {
            Objective::Cost => Scale::Count(self.priced.unit()),
            Objective::Cover => Scale::Count(Unit::new(self.weights().unit.decimals() + self.more_decimals())),
            Objective::Sites => Scale::Count(Unit::new(0)),
            Objective::Center => Scale::Trip,
        }
    }

    /// The most that rounding the input can have changed a score's value.
    pub(crate) fn tolerance(&self) -> Amount {
        let of = |instance: &Instance| instance.amount(instance.tolerance());
        match self.question.objective {
            Objective::Cost if self.question.is_plain() => of(&self.instance),
            Objective::Cost => without_noise(of(&self.instance).to_f64() + of(&self.priced).to_f64()),
            Objective::Cover => {
                let of_shares = if self.measures.covered.is_some() { self.priced.tolerance() } else { 0 };
                self.scale().amount(self.scored_weight(self.weights().tolerance) + of_shares)
            }
            Objective::Sites | Objective::Center => Unit::new(0).amount(0),
        }
    }

    /// The bound that needs no search, or the plain reason that there is no plan.
    pub(crate) fn trivial_bound(&self) -> std::result::Result<Score, Infeasible> {
        let ideal = self.measures.ideal.get_or_init(|| self.ideal_score()).clone()?;
        self.instance.check_counts(self.least_count())?;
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
            Objective::Cover => self.scored_weight(self.weight_beyond(self.shortest_available())),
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

    /// The solution that opens these sites, which are in input order. With capacities it has the cheapest flows.
    pub(crate) fn solution(&self, open: Vec<Site>) -> std::result::Result<Solution, PlanError> {
        let plan = self.instance.capacities().map(|_| self.plan(&self.priced, &open)).transpose()?;
        Ok(Solution { open, plan })
    }

    /// The solution for a plan of `priced`, or for one without capacities of any instance that has the same sites.
    pub(crate) fn solution_of(&self, plan: &Plan) -> Solution {
        let open = plan.open().iter().copied().filter(|site| site.index() < self.instance.site_count()).collect();
        Solution { open, plan: self.instance.capacities().map(|_| plan.clone()) }
    }

    /// The solution that opens these sites, and serves each client of `priced` from one site.
    pub(crate) fn assigned(&self, open: &[Site], sites: &[Site]) -> std::result::Result<Solution, PlanError> {
        Ok(self.solution_of(&Plan::assigned(&self.priced, self.priced_sites(open), sites)?))
    }

    /// With a single source: the solution that serves the instance's clients so, if that answers the question.
    pub(crate) fn as_assigned(&self, open: &[Site], assignment: &Assignment) -> Option<Solution> {
        self.instance.sourcing().filter(|&sourcing| sourcing == Sourcing::Single)?;
        let site = |client| assignment.site(self.client_of_priced(client)).or(self.site_for_unserved());
        let sites: Option<Vec<Site>> = self.priced.clients().map(site).collect();
        self.assigned(open, &sites?).ok().filter(|solution| matches!(self.score(solution), Ok(Some(_))))
    }

    /// Checks the forced sites, the counts and the groups, for sites that are in input order.
    pub(crate) fn check_sites(&self, open: &[Site]) -> std::result::Result<(), PlanError> {
        if open.len() < self.least_count() {
            return Err(PlanError::Count { open: 0, limit: self.fewest_sites() });
        }
        match Plan::new(&self.instance.without_capacities(), open.iter().copied()) {
            Ok(_) | Err(PlanError::Unserved(_)) => Ok(()),
            Err(broken) => Err(broken),
        }
    }

    /// The score of a solution. It is an error if it breaks a restriction, and `None` if it falls short of the share
    /// that `Sites` must cover.
    pub(crate) fn score(&self, Solution { open, plan }: &Solution) -> std::result::Result<Option<Score>, PlanError> {
        if let Some(plan) = plan {
            self.check_sites(open)?;
            return Ok(self.score_of_cost(open, plan.cost()));
        }
        let plan = self.plan(&self.priced, open)?;
        let falls_short = self.question.objective == Objective::Sites
            && self.weight_beyond(&self.ruler().shortest(open)) > self.spare_weight();
        Ok((!falls_short).then(|| self.value(&plan)))
    }

    /// The score of these sites, if their flows have this cost in `priced`. `None` if they fall short of the share.
    pub(crate) fn score_of_cost(&self, open: &[Site], cost: Total) -> Option<Score> {
        match self.question.objective {
            Objective::Sites => (cost <= self.spare_weight()).then_some(open.len() as Score),
            _ => Some(cost),
        }
    }

    /// The score of a solution whatever the restrictions and the share. `None` if it pays a stand-in for infinity,
    /// which the score would understate.
    pub(crate) fn unrestricted_score(&self, solution: &Solution) -> Result<Option<Score>> {
        let plan = match &solution.plan {
            Some(plan) => plan,
            None => &self.plan(&self.priced.restricted(Restrictions::default())?, &solution.open)?,
        };
        let score = self.value(plan);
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
            Some(_) => self.check_sites(open).err().unwrap_or_else(|| self.in_own_terms(error)),
            None => error,
        })
    }

    /// A shortage of `priced` with the labels of the instance, which that lacks.
    pub(crate) fn in_own_terms(&self, mut error: PlanError) -> PlanError {
        let position = |label: &str| label.parse::<usize>().map_or(0, |number| number - 1);
        let site_label = |label: &str| self.instance.site_label(Site::new(position(label))).into_owned();
        let client = |label: &str| self.client_of_priced(Client::new(position(label)));
        match &mut error {
            _ if self.site_for_unserved().is_none() => {}
            PlanError::CannotFill(site) => *site = site_label(site),
            PlanError::Overload(shortage) => {
                shortage.sites.retain(|label| position(label) < self.instance.site_count());
                shortage.sites = shortage.sites.iter().map(|label| site_label(label)).collect();
                let clients = shortage.clients.iter().map(|label| self.instance.client_label(client(label)));
                shortage.clients = clients.map(String::from).collect();
            }
            _ => {}
        }
        error
    }

    fn value(&self, plan: &Plan) -> Score {
        match self.question.objective {
            Objective::Cost => plan.cost(),
            Objective::Cover if self.measures.covered.is_some() => plan.cost(),
            Objective::Cover => self.weight_beyond(&self.ruler().shortest(plan.open())),
            Objective::Sites => (plan.open().len() - usize::from(self.site_for_unserved().is_some())) as Score,
            Objective::Center => self.longest_trip(&self.ruler().shortest(plan.open())).0,
        }
    }
}

/// A row for each client with demand: the sites that may open and are within its limit on lengths.
fn within_reach(instance: &Instance, ruler: &Ruler, weights: &Weights, limits: &[Cost]) -> Result<ReachRows> {
    let (mut rows, mut sites) = (ReachRows::default(), Vec::new());
    for client in instance.clients().filter(|&client| weights.of(client) > 0) {
        sites.clear();
        ruler.for_each_up_to(client, limits[client.index()], |site, _| sites.push(site));
        rows.push(client, &sites)?;
    }
    Ok(rows)
}

/// The instance with a last site that is always open, and serves a unit of demand at this price.
pub(crate) fn with_unserved(instance: &Instance, price: Decimal) -> Result<Instance> {
    let restrictions = with_forced_site(instance.restrictions().clone(), Site::new(instance.site_count()));
    Ok(instance.with_site_for_unserved(price)?.restricted(restrictions)?)
}
