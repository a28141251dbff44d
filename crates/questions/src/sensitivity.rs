//! For every site, the best plan with the opposite choice.
//!
//! One swap gives each such plan a cost to beat. The duals of the best plan give it a bound, and rule out most
//! other sites, so that a short search on shared lists does the rest.

use std::time::Duration;

use bnb::Status;
use bnb::exchange::{Footing, Found, Tolls};
use model::{Amount, Instance, Plan, Site, Total};

use crate::answer::Answer;
use crate::certificate::write::Statement;
use crate::error::Result;
use crate::objectives::cost;
use crate::objectives::ladder::{Ladder, is_done, suits_footing};
use crate::run::Run;
use crate::setting::Setting;
use crate::swaps::best_swaps;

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

/// What is known of the best plan with a site's opposite choice.
struct Opposite {
    /// The cost and the sites of one.
    best: Option<(Total, Vec<Site>)>,
    /// None costs less. `None` if there is none.
    bound: Option<Total>,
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
        let opposites = opposites(setting, run, &plan)?;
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

fn opposites(setting: &Setting, run: &mut Run, plan: &Plan) -> Result<Vec<Opposite>> {
    let (instance, sites) = (&setting.priced, setting.instance.sites());
    run.offset = None;
    let shared = run.with_series(|series, look| {
        let mut footing =
            suits_footing(instance, plan.open().len()).then(|| series.footing(instance, None, look))??;
        Some((series.tolls(instance, &mut footing, plan.cost(), look)?, footing))
    });
    let swaps = best_swaps(instance, plan, || run.is_stopped());
    let mut opposites = Vec::new();
    for site in sites.clone() {
        run.steps = Some((site.index(), sites.len()));
        let (restrictions, opens) = (instance.restrictions(), plan.open().binary_search(&site).is_err());
        if restrictions.open.contains(&site) || restrictions.closed.contains(&site) {
            opposites.push(Opposite { best: None, bound: None });
            continue;
        }
        let toll = |tolls: &Tolls| tolls.bound + if opens { &tolls.opening } else { &tolls.closing }[site.index()];
        let bound = shared.as_ref().map_or(run.bound, |shared| toll(&shared.0).max(run.bound));
        let best = swaps[site.index()].map(|swap| (swap.cost, swap.applied(plan)));
        let mut opposite = Opposite { best, bound: Some(bound) };
        if !opposite.best.as_ref().is_some_and(|best| run.is_near(best.0, bound)) && !run.is_stopped() {
            let mut turned = restrictions.clone();
            if opens { &mut turned.open } else { &mut turned.closed }.insert(site);
            opposite.search(run, &instance.restricted(turned)?, opens.then_some(site), shared.as_ref())?;
        }
        opposites.push(opposite);
    }
    Ok(opposites)
}

impl Opposite {
    /// Searches the instance in which the choice is turned, by opening the site `opened` or by closing one.
    fn search(
        &mut self,
        run: &mut Run,
        turned: &Instance,
        opened: Option<Site>,
        shared: Option<&(Tolls, Footing)>,
    ) -> Result<()> {
        if let (Some((tolls, footing)), Some((cost, start)), Some(bound)) = (shared, self.best.clone(), self.bound) {
            let paid = tolls.bound + opened.map_or(0, |site| tolls.opening[site.index()]);
            let candidate = |site: Site| paid + tolls.opening[site.index()] < cost;
            if let Some(found) =
                run.with_series(|series, look| series.sidestep(turned, footing, (start, bound), candidate, look))
            {
                let is_done = is_done(run, &found);
                self.take(found);
                if is_done {
                    return Ok(());
                }
            }
        }
        self.take(run.solve(turned, Statement::default(), self.best.clone().map(|best| best.1), None)?);
        Ok(())
    }

    /// Takes the result of a search that began with the best plan so far.
    fn take(&mut self, found: Found) {
        self.best = found.plan.map(|plan| (plan.cost(), plan.open().to_vec()));
        self.bound = found.bound.and(found.bound.max(self.bound));
    }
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
