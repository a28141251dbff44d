//! What every question is answered with.

use std::time::Duration;

use bnb::{Outcome, SolveError, Status};
use model::{Amount, Assignment, Client, Decimal, Infeasible, Instance, Site, Total};

use super::asked::{Objective, Question};
use super::audit::{audit_links, audit_score};
use super::compare::{Comparison, only_in};
use super::evaluator::Evaluator;
use super::given::Appraisal;
use super::routing::{LONG_BUDGET, SHORT_BUDGET, assign};
use super::scale::{Score, without_noise};
use super::service::Service;
use super::shares::portion;
use super::solution::Solution;
use crate::error::Result;

/// Why no plan answers a question.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the variants and their fields")]
pub enum Impossible {
    #[error("{0}")]
    Restrictions(Infeasible),
    /// `first` is the label of the first of these clients.
    #[error(
        "too much demand has no site within {within}, even if all open: that of client {first}{}",
        match .clients.len() { 0 | 1 => String::new(), count => format!(" and {} more", count - 1) }
    )]
    #[non_exhaustive]
    OutOfReach { within: Decimal, clients: Vec<Client>, first: String },
    #[error("it takes more than {most} open {} to bring that demand within {within}", if *.most == 1 { "site" } else { "sites" })]
    #[non_exhaustive]
    TooFewSites { within: Decimal, most: usize },
    /// `cause` says what does not fit, or else lists the rules.
    #[error(
        "no plan serves that demand within {within}{}",
        match .cause {
            Infeasible::Rules(rules) => format!(" and meets all of these: {}", rules.join("; ")),
            cause => format!(": {cause}"),
        }
    )]
    #[non_exhaustive]
    NotWithinRules { within: Decimal, cause: Infeasible },
}

/// One of the best plans, beside the very best.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RankedPlan {
    /// Its place in the ranking: 1 for the best.
    pub rank: usize,
    /// Whether it is proved that no plan outside the ranking is better.
    pub proved: bool,
    /// Its cost, or the value of another objective.
    pub objective: Amount,
    /// Its objective less that of the best plan.
    pub extra: Amount,
    /// Its open sites, in input order.
    pub open: Vec<Site>,
    /// The sites that are open here, but not in the best plan.
    pub opens: Vec<Site>,
    /// The sites that are open in the best plan, but not here.
    pub closes: Vec<Site>,
    /// The open sites that serve nobody.
    pub idle: Vec<Site>,
}

/// The best plan that was found, and what is proved about it. Every plan in it has been checked against the instance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// Why the search ended.
    pub status: Status,
    /// The best plan. `None` if there is no plan, or a limit struck before one was found.
    pub plan: Option<Service>,
    /// The plan's cost, demand beyond the limit, number of sites or longest trip.
    pub objective: Option<Amount>,
    /// No plan has a smaller objective. `None` if there is no plan.
    pub lower_bound: Option<Amount>,
    /// (objective − lower bound) / |objective|, where that has a value, but at most 1.
    pub gap: Option<f64>,
    /// The most that rounding the input's costs or demands can have changed a cost or an uncovered demand.
    pub tolerance: Amount,
    /// Why there is no plan, if that is proved.
    pub infeasible: Option<Impossible>,
    /// The best plans, best first: just one, unless the options ask for more.
    pub ranking: Vec<RankedPlan>,
    /// How many plans were asked for, if a ranking was.
    pub top: Option<usize>,
    /// What changes from today's sites to the best plan, if those were given.
    pub comparison: Option<Comparison>,
    /// Whether the checker has accepted the proof.
    pub is_checked: bool,
    /// The nodes of all searches.
    pub nodes: u64,
    /// The time taken.
    pub elapsed: Duration,
    evaluator: Evaluator,
    /// The solution of each ranked plan.
    solutions: Vec<Solution>,
    /// The objective and the lower bound as scores.
    scores: Option<(Score, Score)>,
}

/// What the searches say that they have found, before it is checked.
pub(crate) struct Claim {
    pub(crate) status: Status,
    /// The score and the solution of each plan, best first.
    pub(crate) plans: Vec<(Score, Solution)>,
    /// How many of the first plans are proved to have their rank.
    pub(crate) proved_ranks: usize,
    /// No plan scores less. `None` if there is no plan.
    pub(crate) bound: Option<Score>,
    pub(crate) infeasible: Option<Impossible>,
    pub(crate) nodes: u64,
    pub(crate) elapsed: Duration,
}

impl Claim {
    /// That of a search whose costs are the question's scores. `solution` gives the question's for each plan.
    pub(crate) fn of_outcome(outcome: &Outcome, solution: impl Fn(&model::Plan) -> Solution) -> Self {
        Self {
            status: outcome.status,
            plans: outcome.plans.iter().map(|plan| (plan.cost(), solution(plan))).collect(),
            proved_ranks: outcome.proved_ranks,
            bound: outcome.lower_bound,
            infeasible: outcome.infeasible.clone().map(Impossible::Restrictions),
            nodes: outcome.nodes,
            elapsed: outcome.elapsed,
        }
    }
}

impl Answer {
    /// Checks every plan of a claim against the instance.
    pub(crate) fn new(evaluator: &Evaluator, claim: Claim) -> Result<Self> {
        let (scale, mut service, mut ranking) = (evaluator.scale(), None, Vec::new());
        for (place, (score, solution)) in claim.plans.iter().enumerate() {
            audit_score(evaluator, solution, *score, claim.bound)?;
            if evaluator.unrestricted_score(solution)?.is_none() {
                return Err(SolveError::Oversized("a stand-in for infinity".into()).into());
            }
            let assignment = match place {
                0 => service.insert(Service::new(evaluator, solution)).assignment.clone(),
                _ => assign(evaluator, solution),
            };
            let (open, (best_score, Solution { open: best, .. })) = (&solution.open, &claim.plans[0]);
            audit_links(evaluator, open, &assignment, *score)?;
            ranking.push(RankedPlan {
                rank: place + 1,
                proved: place < claim.proved_ranks,
                objective: scale.amount(*score),
                extra: scale.difference(*score, *best_score),
                open: open.clone(),
                opens: only_in(open, best),
                closes: only_in(best, open),
                idle: idle_sites(open, &assignment),
            });
        }
        let score = claim.plans.first().map(|plan| plan.0);
        Ok(Self {
            status: claim.status,
            plan: service,
            objective: score.map(|score| scale.amount(score)),
            lower_bound: claim.bound.map(|bound| scale.amount(bound)),
            gap: score.zip(claim.bound).and_then(|(score, bound)| scale.gap(score, bound)),
            tolerance: evaluator.tolerance(),
            infeasible: claim.infeasible,
            top: Some(ranking.len()).filter(|&plans| plans > 1),
            ranking,
            comparison: None,
            is_checked: false,
            nodes: claim.nodes,
            elapsed: claim.elapsed,
            evaluator: evaluator.clone(),
            solutions: claim.plans.into_iter().map(|plan| plan.1).collect(),
            scores: score.zip(claim.bound),
        })
    }

    /// The answer that a search of `tupik-bnb` gives to the question for the least cost.
    #[doc(hidden)]
    pub fn of_outcome(instance: &Instance, outcome: &Outcome) -> Result<Self> {
        let evaluator = Evaluator::new(instance, &Question::default())?;
        // The plan's own sites, since it may be of another instance.
        let solution = |plan: &model::Plan| Solution { open: plan.open().to_vec(), ..evaluator.solution_of(plan) };
        Self::new(&evaluator, Claim::of_outcome(outcome, solution))
    }

    /// The solution of the best plan.
    pub(crate) fn solution(&self) -> Option<&Solution> {
        self.solutions.first()
    }

    /// The instance that was solved, with its restrictions.
    pub fn instance(&self) -> &Instance {
        &self.evaluator.instance
    }

    /// The question that is answered.
    pub fn question(&self) -> &Question {
        &self.evaluator.question
    }

    /// The open sites of the best plan, in input order, if there is a plan.
    pub fn open(&self) -> Option<&[Site]> {
        self.plan.as_ref().map(|plan| &plan.open[..])
    }

    /// For `cover`, in one whole unit: the demand that the best plan covers, the most that any plan can, and all
    /// demand.
    #[doc(hidden)]
    pub fn covered_weights(&self) -> Option<[Total; 3]> {
        let (score, bound) = self.scores.filter(|_| self.question().objective == Objective::Cover)?;
        let total = self.evaluator.scored_weight(self.evaluator.weights().total);
        Some([total - score, total - bound.max(0), total])
    }

    /// How many of the first plans are proved to have their rank.
    pub fn proved_ranks(&self) -> usize {
        self.ranking.partition_point(|plan| plan.proved)
    }

    /// Who serves whom in one of the answer's ranked plans.
    pub fn assignment(&self, plan: &RankedPlan) -> Assignment {
        match self.solutions.get(plan.rank.wrapping_sub(1)).filter(|solution| solution.open == plan.open) {
            Some(solution) => assign(&self.evaluator, solution),
            None => assign(&self.evaluator, &Solution::of_sites(plan.open.clone())),
        }
    }

    /// The same with its trips and its loads.
    pub fn service(&self, plan: &RankedPlan) -> Service {
        Service::of_assignment(&self.evaluator, &plan.open, self.assignment(plan))
    }

    /// What a client costs at a site, as the input stated it, or else what it costs to leave it unserved.
    #[doc(hidden)]
    pub fn charge(&self, client: Client, site: Option<Site>) -> Amount {
        let (instance, price) = (self.instance(), self.question().unserved_cost.unwrap_or_default());
        let served = site.and_then(|site| instance.stated_cost(site, client));
        served.unwrap_or_else(|| price.times(instance.demand(client)).amount())
    }

    /// As [`charge`](Self::charge), for a share of the client.
    #[doc(hidden)]
    pub fn charge_for(&self, client: Client, site: Option<Site>, share: f64) -> Amount {
        let (instance, whole) = (self.instance(), self.charge(client, site));
        match site.and_then(|site| instance.cost(site, client)) {
            _ if share == 1.0 => whole,
            Some(cost) if instance.amount(cost) == whole => {
                instance.amount(portion(instance, client, share, cost.into()))
            }
            _ => without_noise(share * whole.to_f64()),
        }
    }

    /// What all shares of a client cost together.
    #[doc(hidden)]
    pub fn total_charge(&self, service: &Service, client: Client) -> Amount {
        let charges =
            Vec::from_iter(service.shares_of(client).map(|(site, share)| self.charge_for(client, site, share)));
        match charges[..] {
            [whole] => whole,
            _ => without_noise(charges.iter().map(|charge| charge.to_f64()).sum()),
        }
    }

    /// Sets today's sites beside the best plan, if there is one.
    #[doc(hidden)]
    pub fn compare(&mut self, today: &[Site]) -> Result<()> {
        let Some((plan, (score, _))) = self.plan.as_ref().zip(self.scores) else { return Ok(()) };
        let is_out_of_time = matches!(self.status, Status::TimeLimit | Status::Interrupted);
        let today = Appraisal::new(&self.evaluator, today, if is_out_of_time { SHORT_BUDGET } else { LONG_BUDGET })?;
        self.comparison = Some(Comparison::new(&self.evaluator, today, plan, score));
        Ok(())
    }
}

fn idle_sites(open: &[Site], assignment: &Assignment) -> Vec<Site> {
    let mut is_used = vec![false; open.len()];
    for flow in assignment.flows() {
        is_used[open.partition_point(|&site| site < flow.site)] = true;
    }
    open.iter().zip(is_used).filter(|(_, is_used)| !is_used).map(|(&site, _)| site).collect()
}
