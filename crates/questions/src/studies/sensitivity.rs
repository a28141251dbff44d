//! For every site, what the opposite choice costs extra, and the opening cost at which it turns.

use std::time::Duration;

use bnb::Status;
use model::{Amount, Instance, Plan, Site, Total};

use super::opposites::{Opposite, opposites};
use crate::error::Result;
use crate::question::answer::Answer;
use crate::question::compare::only_in;
use crate::question::evaluator::Evaluator;
use crate::reductions::cost;
use crate::reductions::warm_start::WarmStarts;
use crate::run::searches::Run;
use crate::run::standing::Standing;

/// A plan is searched for stand-ins for infinity only if it costs this much, or this much extra.
const SUSPECT: Total = 1 << 59;

/// What hangs on one site.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SiteChoice {
    /// The site.
    pub site: Site,
    /// Whether the best plan opens it.
    pub open: bool,
    /// What the best plan with the opposite choice costs extra, or at most that unless it is `proved`.
    /// `None` if no such plan exists, as for a forced site, or none was found.
    pub extra_cost: Option<Amount>,
    /// The least that it can cost extra. `None` if no such plan exists.
    pub least_extra_cost: Option<Amount>,
    /// The opening cost at which the choice turns, by `extra_cost`. It is negative if only a subsidy would turn it.
    pub break_even_opening_cost: Option<Amount>,
    /// The opening cost at which the choice turns, by `least_extra_cost`. The true one lies between the two.
    pub nearest_break_even: Option<Amount>,
    /// Whether the best plan is optimal, and the extra cost exact or proved not to exist.
    pub proved: bool,
    /// The sites that the plan of `extra_cost` opens, and the best plan does not. This site may be one.
    pub opens: Vec<Site>,
    /// The sites that the best plan opens, and the plan of `extra_cost` does not. This site may be one.
    pub closes: Vec<Site>,
}

/// The best plan, and how firm each of its choices is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sensitivity {
    /// The status of the best plan, unless a limit left a site unproved.
    pub status: Status,
    /// The plan that the extra costs count from.
    pub best: Answer,
    /// The choice at each site, in input order. Empty if there is no best plan.
    pub sites: Vec<SiteChoice>,
    /// The nodes of all searches.
    pub nodes: u64,
    /// The time taken.
    pub elapsed: Duration,
}

/// Solves for the least cost, and then for each site's opposite choice.
pub(crate) fn sensitivity(evaluator: &Evaluator, run: &mut Run) -> Result<Sensitivity> {
    run.standing = Standing::trivial(evaluator);
    if run.standing.impossible.is_none() {
        run.take_start(evaluator)?;
        cost::search(evaluator, run, &mut WarmStarts::default())?;
    }
    let claim = run.claim(evaluator)?;
    let best = run.answer(evaluator, claim)?;
    let (mut status, mut sites) = (best.status, Vec::new());
    if let Some(solution) = best.solution() {
        let plan = match solution.plan.clone() {
            Some(plan) => plan,
            None => Plan::new(&evaluator.priced, evaluator.priced_sites(&solution.open))?,
        };
        let opposites = opposites(evaluator, run, &plan)?;
        if opposites.iter().any(|opposite| opposite.cost() != opposite.bound) {
            status = run.limit().unwrap_or(Status::GapLimit);
        }
        for (site, opposite) in evaluator.instance.sites().zip(opposites) {
            sites.push(choice(&evaluator.priced, &plan, site, opposite, best.status == Status::Optimal));
        }
    }
    let (nodes, elapsed) = run.nodes_and_time();
    Ok(Sensitivity { status, best, sites, nodes, elapsed })
}

/// Sets the best plan with a site's opposite choice beside the best `plan` of all.
fn choice(instance: &Instance, plan: &Plan, site: Site, opposite: Opposite, is_optimal: bool) -> SiteChoice {
    let open = plan.open().binary_search(&site).is_ok();
    let (mut cost, mut opens, mut closes) = (None, Vec::new(), Vec::new());
    if let Some((found, sites)) = opposite.best {
        let is_suspect = found - plan.cost() >= SUSPECT || found >= SUSPECT;
        // With a single source, the sites alone may not show what the plan pays.
        let pays_none = || Plan::new(instance, sites.clone()).is_ok_and(|plan| plan.oversized_cost(instance).is_none());
        if !is_suspect || pays_none() {
            (cost, opens, closes) = (Some(found), only_in(&sites, plan.open()), only_in(plan.open(), &sites));
        }
    }
    let extra = |cost: Total| instance.amount(cost - plan.cost());
    let break_even = |cost: Total| {
        let (opening, extra) = (Total::from(instance.opening_cost(site)), cost - plan.cost());
        instance.amount(if open { opening + extra } else { opening - extra })
    };
    SiteChoice {
        site,
        open,
        extra_cost: cost.map(extra),
        least_extra_cost: opposite.bound.map(extra),
        break_even_opening_cost: cost.map(break_even),
        nearest_break_even: opposite.bound.map(break_even),
        proved: is_optimal && cost == opposite.bound,
        opens,
        closes,
    }
}
