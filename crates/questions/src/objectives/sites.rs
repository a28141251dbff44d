//! Set covering (Toregas and others, 1971). All the demand takes one solve, in which each site costs 1.
//! A share of it takes a bisection on the count, each step asking whether so many sites can cover it.

use model::{Site, Total};

use super::shorten::{fill, offer_shortened};
use super::shrunk::Shrunk;
use crate::answer::Impossible;
use crate::covering::greedy;
use crate::covering::reduced::{Aim, counted};
use crate::covering::rows::Covering;
use crate::error::Result;
use crate::run::{Run, rules_out};
use crate::setting::{Score, Setting};

/// A step goes down by one part in so many of the way to the bound, since the best plan is seldom far off.
const DESCENT: Score = 8;

pub(crate) fn search(setting: &Setting, run: &mut Run) -> Result<()> {
    let within = setting.question.within.unwrap_or_default();
    let shortest = setting.ruler.shortest(setting.ruler.available().sites());
    let clients = setting.beyond(&shortest);
    if setting.weight(&clients) > setting.spare_weight() {
        let first = setting.instance.client_label(clients[0]).into_owned();
        run.impossible = Some(Impossible::OutOfReach { within, clients, first });
        return Ok(());
    }
    let mut nearest = setting.instance.restrictions().open.clone();
    nearest.extend(shortest.iter().flatten().map(|link| link.site));
    offer(setting, run, nearest.into_iter().collect());

    let is_partial = Covering::is_partial(setting);
    let aim = if is_partial { Aim::LeastWeight(setting.most()) } else { Aim::FewestSites };
    let Some(shrunk) = Shrunk::within_limit(setting, run, aim)? else { return Ok(()) };
    let order = greedy::order(&shrunk.reduced, setting.spare_weight());
    offer(setting, run, shrunk.reduced.real_sites(setting, &order));
    if is_partial {
        bisect(setting, run, &shrunk, &order)?;
    } else if !run.is_over() {
        let forced = setting.forced() as Total;
        run.offset = Some(forced);
        let found = run.solve(&shrunk.instance, shrunk.statement(0), Some(shrunk.start(&order, order.len())), None)?;
        found.plan.inspect(|plan| offer(setting, run, shrunk.reduced.open(setting, plan)));
        run.raise(setting, found.bound.map(|bound| bound + forced));
        run.offset = None;
        // A gap may have ended the solve on a plan with more sites than are allowed.
        bisect(setting, run, &shrunk, &order)?;
    }
    if run.bound > setting.most() as Score {
        run.impossible = Some(Impossible::TooFewSites { within, most: setting.most() });
    }
    offer_shortened(setting, run, &setting.limits);
    Ok(())
}

fn offer(setting: &Setting, run: &mut Run, open: Vec<Site>) {
    run.offer(setting, fill(setting, open, setting.least()));
}

fn bisect(setting: &Setting, run: &mut Run, shrunk: &Shrunk, order: &[Site]) -> Result<()> {
    let (most, forced) = (setting.most() as Score, setting.forced() as Score);
    while run.bound <= most && !run.is_over() {
        let count = run.score().map_or(most, |best| best - 1 - (best - run.bound) / DESCENT);
        let (aim, target) = match Covering::is_partial(setting) {
            true => (Aim::LeastWeight(count as usize), setting.spare_weight()),
            false => (Aim::FewestSites, count - forced),
        };
        let (instance, start) =
            (counted(setting, &shrunk.instance, aim)?, shrunk.start(order, (count - forced) as usize));
        let found = run.solve(&instance, shrunk.statement(count), Some(start), Some(target))?;
        if rules_out(&found, target) {
            run.bound = count + 1;
        } else if let Some(plan) = &found.plan {
            offer(setting, run, shrunk.reduced.open(setting, plan));
        }
    }
    Ok(())
}
