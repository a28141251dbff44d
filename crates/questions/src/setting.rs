//! A question on an instance, and the score that it gives a set of sites. The search, its last check and
//! the verifier all score plans here, from the instance itself.

use model::{Amount, Client, Cost, Infeasible, Instance, Link, Plan, PlanError, Restrictions, Site, Total, Unit};

use crate::answer::Service;
use crate::error::{Error, Result};
use crate::question::{Objective, Question};
use crate::travel::ruler::Ruler;
use crate::travel::summary::{Trips, stated_trip};
use crate::travel::trip::Trip;
use crate::travel::weights::Weights;
use crate::unserved::{with_forced_site, with_site_for_unserved};

/// An objective's value as an integer that orders as it does: a count of some unit, or a [`Trip`].
pub(crate) type Score = Total;

/// What a score means.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Scale {
    Count(Unit),
    Trip,
}

impl Scale {
    pub(crate) fn amount(self, score: Score) -> Amount {
        match self {
            Self::Count(unit) => unit.amount(score),
            Self::Trip => Trip(score).decimal().amount(),
        }
    }

    pub(crate) fn difference(self, score: Score, less: Score) -> Amount {
        match self {
            Self::Count(unit) => unit.amount(score - less),
            Self::Trip => Trip(score).less(Trip(less)),
        }
    }

    /// (score − bound) / |score|, where that has a value.
    pub(crate) fn gap(self, score: Score, bound: Score) -> Option<f64> {
        let share = self.difference(score, bound).to_f64() / self.amount(score).to_f64().abs();
        if bound >= score { Some(0.0) } else { share.is_finite().then_some(share) }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub(crate) instance: Instance,
    pub(crate) question: Question,
    /// The instance whose plans are the question's: with a last site for the unserved, if there may be any.
    pub(crate) priced: Instance,
    pub(crate) ruler: Ruler,
    pub(crate) weights: Weights,
    /// Per client: the greatest length within the limit on trips. Empty without one.
    pub(crate) limits: Vec<Cost>,
}

impl Setting {
    pub(crate) fn new(instance: &Instance, question: &Question) -> Result<Self> {
        question.validate()?;
        let (ruler, weights) = (Ruler::new(instance)?, Weights::new(instance));
        if weights.total == 0 && question.objective != Objective::Cost {
            return Err(Error::NoDemand);
        }
        let priced = match question.unserved_cost {
            Some(cost) => with_site_for_unserved(instance, cost)?,
            None => instance.clone(),
        };
        let limits = |within| instance.clients().map(|client| ruler.limit(client, within)).collect();
        let limits = question.within.map_or_else(Vec::new, limits);
        Ok(Self { instance: instance.clone(), question: *question, priced, ruler, weights, limits })
    }

    /// Changes the limits on the count.
    pub(crate) fn limit_count(&mut self, least: Option<usize>, most: Option<usize>) -> Result<()> {
        let mut restrictions = self.instance.restrictions().clone();
        (restrictions.min_sites, restrictions.max_sites) = (least, most);
        let wider = self.nowhere().map_or_else(|| restrictions.clone(), |site| with_forced_site(&restrictions, site));
        (self.instance, self.priced) = (self.instance.restricted(restrictions)?, self.priced.restricted(wider)?);
        Ok(())
    }

    /// The site of `priced` that stands for going unserved.
    pub(crate) fn nowhere(&self) -> Option<Site> {
        self.question.unserved_cost.map(|_| Site::new(self.instance.site_count()))
    }

    /// The sites of `priced` that these stand for.
    pub(crate) fn priced_sites(&self, open: &[Site]) -> Vec<Site> {
        open.iter().copied().chain(self.nowhere()).collect()
    }

    /// The real sites of a plan of `priced`.
    pub(crate) fn real_sites(&self, plan: &Plan) -> Vec<Site> {
        plan.open().iter().copied().filter(|&site| Some(site) != self.nowhere()).collect()
    }

    pub(crate) fn forced(&self) -> usize {
        self.instance.restrictions().open.len()
    }

    /// The fewest sites in a plan that serves everybody.
    pub(crate) fn least(&self) -> usize {
        (*self.instance.open_counts().start()).max(self.forced()).max(1)
    }

    /// The most sites in a plan.
    pub(crate) fn most(&self) -> usize {
        (*self.instance.open_counts().end()).min(self.ruler.available().sites().len())
    }

    /// The weight that `Sites` may leave beyond the limit.
    pub(crate) fn spare_weight(&self) -> Total {
        self.weights.beyond_share(self.question.share)
    }

    pub(crate) fn scale(&self) -> Scale {
        match self.question.objective {
            Objective::Cost => Scale::Count(self.priced.unit()),
            Objective::Cover => Scale::Count(self.weights.unit),
            Objective::Sites => Scale::Count(Unit::new(0)),
            Objective::Center => Scale::Trip,
        }
    }

    pub(crate) fn tolerance(&self) -> f64 {
        let of = |instance: &Instance| instance.amount(instance.tolerance()).to_f64();
        match self.question.objective {
            Objective::Cost => of(&self.instance) + self.nowhere().map_or(0.0, |_| of(&self.priced)),
            Objective::Cover => self.weights.unit.amount(self.weights.tolerance).to_f64(),
            Objective::Sites | Objective::Center => 0.0,
        }
    }

    /// The bound that needs no search, or the plain reason that there is no plan.
    pub(crate) fn floor(&self) -> std::result::Result<Score, Infeasible> {
        let cheapest = self.priced.cheapest_available_links().map_err(|reason| self.without_nowhere(reason))?;
        let shortest = || self.ruler.shortest(self.ruler.available().sites());
        Ok(match self.question.objective {
            Objective::Cost => {
                let rebates =
                    self.priced.available_sites().into_iter().map(|site| self.priced.opening_cost(site).min(0));
                rebates.chain(cheapest.iter().map(|link| link.cost)).map(Total::from).sum()
            }
            Objective::Cover => self.weight_beyond(&shortest()),
            Objective::Sites => self.least() as Score,
            Objective::Center => self.longest(&shortest()).0,
        })
    }

    /// The reason in counts of real sites.
    fn without_nowhere(&self, reason: Infeasible) -> Infeasible {
        let (least, most) = self.instance.open_counts().into_inner();
        let (forced, available) = (self.forced(), self.ruler.available().sites().len());
        match self.nowhere() {
            None => reason,
            Some(_) if least > most => Infeasible::EmptyCount { least, most },
            Some(_) if forced > most => Infeasible::TooManyForced { forced, most },
            Some(_) => Infeasible::TooFewAvailable { available, least },
        }
    }

    /// The clients with demand whose link, given by its length, is not within the limit.
    pub(crate) fn beyond(&self, links: &[Option<Link>]) -> Vec<Client> {
        let is_beyond = |j: usize| links[j].is_none_or(|link| link.cost > self.limits[j]);
        let clients = (0..self.limits.len()).filter(|&j| is_beyond(j)).map(Client::new);
        clients.filter(|&client| self.weights.of(client) > 0).collect()
    }

    pub(crate) fn weight_beyond(&self, links: &[Option<Link>]) -> Total {
        self.weight(&self.beyond(links))
    }

    pub(crate) fn weight(&self, clients: &[Client]) -> Total {
        clients.iter().map(|&client| Total::from(self.weights.of(client))).sum()
    }

    /// A client's trip along its link, as it counts for the longest: `None` without demand, endless without a link.
    pub(crate) fn counted_trip(&self, client: Client, link: Option<Link>) -> Option<Trip> {
        let Some(link) = link else { return Some(Trip::ENDLESS) };
        (self.weights.of(client) > 0).then(|| self.ruler.trip(client, link.cost))
    }

    pub(crate) fn longest(&self, links: &[Option<Link>]) -> Trip {
        let trips = self.instance.clients().filter_map(|client| self.counted_trip(client, links[client.index()]));
        trips.max().unwrap_or(Trip::ZERO)
    }

    /// The objective of these sites, which are in input order, if they are a plan that answers the question.
    pub(crate) fn score(&self, open: &[Site]) -> std::result::Result<Option<Score>, PlanError> {
        let (plan, links) = (self.plan(&self.priced, open)?, || self.ruler.shortest(open));
        let falls_short =
            self.question.objective == Objective::Sites && self.weight_beyond(&links()) > self.spare_weight();
        Ok((!falls_short).then(|| self.value(&plan)))
    }

    /// The objective of these sites whatever the restrictions and the share, and whether it is understated.
    pub(crate) fn free_score(&self, open: &[Site]) -> Result<(Score, bool)> {
        let plan = self.plan(&self.priced.restricted(Restrictions::default())?, open)?;
        let score = self.value(&plan);
        let is_understated = match self.question.objective {
            Objective::Cost => plan.oversized_cost(&self.priced).is_some(),
            Objective::Center => Trip(score) == Trip::STAND_IN,
            Objective::Cover | Objective::Sites => false,
        };
        Ok((score, is_understated))
    }

    fn plan(&self, priced: &Instance, open: &[Site]) -> std::result::Result<Plan, PlanError> {
        let extra = usize::from(self.nowhere().is_some());
        if let Some(site) = open.iter().find(|site| site.index() >= self.instance.site_count()) {
            return Err(PlanError::UnknownSite(site.index()));
        }
        Plan::new(priced, self.priced_sites(open)).map_err(|error| match error {
            PlanError::Count { open, limit } => PlanError::Count { open: open - extra, limit: limit - extra },
            other => other,
        })
    }

    fn value(&self, plan: &Plan) -> Score {
        match self.question.objective {
            Objective::Cost => plan.cost(),
            Objective::Cover => self.weight_beyond(&self.ruler.shortest(plan.open())),
            Objective::Sites => plan.open().len() as Score,
            Objective::Center => self.longest(&self.ruler.shortest(plan.open())).0,
        }
    }

    /// How these sites, which are in input order, serve the clients.
    pub(crate) fn service(&self, open: &[Site]) -> Service {
        let (instance, ruler) = (&self.instance, &self.ruler);
        let mut links = ruler.shortest(open);
        let priced = self.nowhere().map(|_| self.priced.cheapest_links(&self.priced_sites(open)));
        for (client, link) in instance.clients().zip(&mut links) {
            let server = priced.as_ref().and_then(|links| links[client.index()]);
            let mut is_unserved = server.is_some_and(|link| Some(link.site) == self.nowhere());
            // Without demand every choice costs nothing, so the trip decides.
            if self.weights.of(client) == 0
                && let Some((trip, site)) =
                    open.iter().filter_map(|&site| Some((ruler.trip_to(site, client)?, site))).min()
            {
                *link = link.map(|link| Link { site, ..link });
                is_unserved = self.question.unserved_cost.is_some_and(|cost| trip > Trip::of(cost));
            }
            link.take_if(|_| is_unserved);
        }
        let trip = |(client, link): (Client, &Option<Link>)| stated_trip(instance, ruler, (*link)?.site, client);
        let client_trips: Vec<_> = instance.clients().zip(&links).map(trip).collect();
        let unserved: Vec<Client> = instance.clients().filter(|client| links[client.index()].is_none()).collect();
        let beyond = self.beyond(&links);
        let within = self.question.within.map(|_| self.weights.total - self.weight(&beyond));
        Service {
            open: open.to_vec(),
            assignment: links.iter().map(|link| link.map(|link| link.site)).collect(),
            trips: Trips::new(&client_trips, &self.weights, within),
            unserved_demand: self.weights.unit.amount(self.weight(&unserved)),
            client_trips,
            unserved,
            beyond,
        }
    }
}
