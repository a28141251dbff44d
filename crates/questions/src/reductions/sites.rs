//! Set covering (Toregas and others, 1971). All the demand takes one search, in which each site costs 1.
//! A share of it takes a bisection on the count, each step asking whether so many sites can cover it.

use model::{Site, Total};

use super::covering::greedy;
use super::covering::presolve::Presolved;
use super::covering::reduced::{Aim, Keep};
use super::covering::rows::is_partial;
use super::shorten::{fill, offer_shortened};
use crate::error::Result;
use crate::question::answer::Impossible;
use crate::question::evaluator::Evaluator;
use crate::question::scale::Score;
use crate::run::searches::{Run, rules_out};

/// A step goes down by one part in so many of the way to the bound, since the best plan is seldom far off.
const DESCENT: Score = 8;

/// Searches for the fewest sites that bring enough of the demand within the limit.
pub(super) fn search(evaluator: &Evaluator, run: &mut Run) -> Result<()> {
    let (within, most) = (evaluator.question.within.unwrap_or_default(), evaluator.most_sites());
    let shortest = evaluator.shortest_available();
    let clients = evaluator.beyond(shortest);
    if evaluator.weights().sum(&clients) > evaluator.spare_weight() {
        let first = evaluator.instance.client_label(clients[0]).into_owned();
        run.standing.impossible = Some(Impossible::OutOfReach { within, clients, first });
        return Ok(());
    }
    let mut everyones_nearest = evaluator.instance.restrictions().open.clone();
    everyones_nearest.extend(shortest.iter().flatten().map(|link| link.site));
    offer(evaluator, run, everyones_nearest.into_iter().collect());

    let Some(presolved) = Presolved::within_limit(evaluator, run, Keep::Needed)? else { return Ok(()) };
    let order = greedy::order(&presolved.reduced, evaluator.spare_weight());
    offer(evaluator, run, presolved.reduced.real_sites(evaluator, &order));
    match run.resumed_formulation().map(|formulation| formulation.tried) {
        Some(0) => minimise(evaluator, run, &presolved, &order)?,
        Some(count) => try_count(evaluator, run, &presolved, &order, count)?,
        None if !is_partial(evaluator) && !run.is_over() => minimise(evaluator, run, &presolved, &order)?,
        None => {}
    }
    // Without a share this is left to do only if a gap has ended the search on a plan with too many sites.
    while run.standing.bound <= most as Score && !run.is_over() {
        let below = |best: Score| best - 1 - (best - run.standing.bound) / DESCENT;
        let count = run.standing.score().map_or(most as Score, below);
        try_count(evaluator, run, &presolved, &order, count)?;
    }
    if run.standing.bound > most as Score {
        run.standing.impossible = Some(Impossible::TooFewSites { within, most });
    }
    offer_shortened(evaluator, run, evaluator.limits());
    Ok(())
}

/// Offers these sites, with as many more as the restrictions ask for.
fn offer(evaluator: &Evaluator, run: &mut Run, open: Vec<Site>) {
    let open = fill(evaluator, run, open, evaluator.fewest_sites());
    run.standing.offer(evaluator, open);
}

/// Searches for the fewest sites that cover every row. `order` holds sites that do so.
fn minimise(evaluator: &Evaluator, run: &mut Run, presolved: &Presolved, order: &[Site]) -> Result<()> {
    let forced = evaluator.forced_count() as Total;
    let instance = presolved.instance(evaluator, Aim::FewestSites)?;
    run.standing.offset = Some(forced);
    let found = run.search(evaluator, presolved.subproblem(&instance, order))?;
    run.standing.offset = None;
    if let Some(plan) = &found.plan {
        offer(evaluator, run, presolved.reduced.real_sites(evaluator, plan.open()));
    }
    run.standing.raise(evaluator, found.bound.map(|bound| bound + forced));
    Ok(())
}

/// Asks whether so many sites are enough. Unless a limit strikes, the answer gives a better plan or a better bound.
fn try_count(evaluator: &Evaluator, run: &mut Run, presolved: &Presolved, order: &[Site], count: Score) -> Result<()> {
    let free = count - evaluator.forced_count() as Score;
    let (aim, target) = match is_partial(evaluator) {
        true => (Aim::LeastWeight(count as usize), evaluator.spare_weight()),
        false => (Aim::FewestSites, free),
    };
    let instance = presolved.instance(evaluator, aim)?;
    let start = &order[..order.len().min(free as usize)];
    let found = run.search(evaluator, presolved.trial(&instance, start, count, target))?;
    if rules_out(found.bound, target) {
        run.standing.raise(evaluator, Some(count + 1));
    } else if let Some(plan) = &found.plan {
        offer(evaluator, run, presolved.reduced.real_sites(evaluator, plan.open()));
    }
    Ok(())
}
