//! For every site, what the opposite choice costs extra, and the opening cost at which it turns.

use std::time::Duration;

use bnb::Status;
use model::{Amount, Instance, Plan, Site, Total};

use crate::answer::Answer;
use crate::error::Result;
use crate::objectives::cost;
use crate::objectives::ladder::Ladder;
use crate::opposites::{Opposite, opposites};
use crate::run::Run;
use crate::setting::Setting;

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
    /// The same by `least_extra_cost`. The true one lies between the two.
    pub nearest_break_even: Option<Amount>,
    /// Whether the best plan is optimal, and the extra cost exact or proved not to exist.
    pub proved: bool,
}

/// The best plan, and how firm each of its choices is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sensitivity {
    /// That of the best plan, unless a limit left a site unproved.
    pub status: Status,
    /// The plan that the extra costs count from.
    pub best: Answer,
    /// In input order. Empty if there is no best plan.
    pub sites: Vec<SiteChoice>,
    /// The nodes of all solves.
    pub nodes: u64,
    /// The time taken.
    pub elapsed: Duration,
}

pub(crate) fn sensitivity(setting: &Setting, run: &mut Run) -> Result<Sensitivity> {
    if run.begin(setting)? {
        run.take_start(setting)?;
        cost::search(setting, run, &mut Ladder::default())?;
    }
    let (best, mut sites) = (run.answer(setting)?, Vec::new());
    let mut status = best.status;
    if let Some(open) = run.open() {
        let plan = Plan::new(&setting.priced, setting.priced_sites(open))?;
        let opposites = opposites(&setting.priced, run, &plan)?;
        if opposites.iter().any(|opposite| opposite.best.as_ref().map(|best| best.0) != opposite.bound) {
            status = run.halt().unwrap_or(Status::GapLimit);
        }
        for (site, opposite) in setting.instance.sites().zip(opposites) {
            sites.push(choice(&setting.priced, &plan, site, opposite, best.status == Status::Optimal)?);
        }
    }
    let (nodes, elapsed) = run.nodes_and_time();
    Ok(Sensitivity { status, best, sites, nodes, elapsed })
}

fn choice(instance: &Instance, plan: &Plan, site: Site, opposite: Opposite, is_optimal: bool) -> Result<SiteChoice> {
    let open = plan.open().binary_search(&site).is_ok();
    let mut cost = None;
    if let Some((found, sites)) = opposite.best {
        let is_suspect = found - plan.cost() >= SUSPECT || found >= SUSPECT;
        let is_understated = is_suspect && Plan::new(instance, sites)?.oversized_cost(instance).is_some();
        cost = (!is_understated).then_some(found);
    }
    let extra = |cost: Total| instance.amount(cost - plan.cost());
    let break_even = |cost: Total| {
        instance.amount(
            Total::from(instance.opening_cost(site)) + if open { cost - plan.cost() } else { plan.cost() - cost },
        )
    };
    Ok(SiteChoice {
        site,
        open,
        extra_cost: cost.map(extra),
        least_extra_cost: opposite.bound.map(extra),
        break_even_opening_cost: cost.map(break_even),
        nearest_break_even: opposite.bound.map(break_even),
        proved: is_optimal && cost == opposite.bound,
    })
}
