//! The question and its rules. "Optimal" means nothing without them, so every report begins with both.

use std::ops::RangeInclusive;

use model::{Instance, Metric};
use questions::{Objective, Question};

use super::capacity::{capacity_rules, group_rules};
use super::lists::{capitalised, sites};
use super::wording::{Measure, Wording};
use crate::report::layout::{counted, grouped};

/// "up to 8 sites", if the count is limited.
fn count(least: Option<usize>, most: Option<usize>) -> Option<String> {
    Some(match (least, most) {
        (None, None) => return None,
        (Some(least), None) => format!("at least {}", counted(least, "site")),
        (None, Some(most)) => format!("up to {}", counted(most, "site")),
        (Some(least), Some(most)) if least == most => format!("exactly {}", counted(most, "site")),
        (Some(least), Some(most)) => format!("{least} to {most} sites"),
    })
}

/// What is asked, as one sentence. `swept` are the counts of a sweep, which replace those of the instance.
pub(super) fn question(
    instance: &Instance,
    question: &Question,
    swept: Option<RangeInclusive<usize>>,
    wording: &Wording,
) -> String {
    let count = count(instance.restrictions().min_sites, instance.restrictions().max_sites);
    let place = match (swept.filter(|counts| counts.start() < counts.end()), question.objective, count) {
        (Some(counts), ..) => {
            format!("For each number of sites from {} to {}, place them", counts.start(), counts.end())
        }
        (_, Objective::Sites, Some(count)) => format!("Place as few sites as possible, and {count},"),
        (_, Objective::Sites, None) => "Place as few sites as possible".to_owned(),
        (_, _, count) => format!("Place {}", count.as_deref().unwrap_or("any number of sites")),
    };
    let served = if wording.has_capacities { "served " } else { "" };
    let within = question.within.map(|within| format!("{served}within {}", wording.limit(within))).unwrap_or_default();
    let goal = match (question.objective, &wording.demand_unit) {
        (Objective::Cover, Some(unit)) => format!("as many {unit} as possible are {within}"),
        (Objective::Cover, None) => format!("as much of the demand as possible is {within}"),
        (Objective::Sites, unit) => {
            let share = question.share.filter(|&share| share != 1.into());
            let part = share.map_or("all".to_owned(), |share| format!("at least {}% of", share.times(100.into())));
            format!("{part} {} {} {within}", wording.the_demand(), if unit.is_some() { "are" } else { "is" })
        }
        (Objective::Center, _) => "the longest trip is as short as possible".to_owned(),
        _ => format!("the {} is least", wording.objective_name(question).to_lowercase()),
    };
    format!("{place} so that {goal}.")
}

/// Every rule besides the count, each as a sentence.
pub(super) fn rules(instance: &Instance, question: &Question, wording: &Wording) -> Vec<String> {
    let (restrictions, mut rules) = (instance.restrictions(), link_rules(instance, wording));
    for (forced, how) in [(&restrictions.open, "be open"), (&restrictions.closed, "stay closed")] {
        if !forced.is_empty() {
            rules.push(format!("{} must {how}.", capitalised(&sites(instance, forced))));
        }
    }
    rules.extend(group_rules(&restrictions.groups));
    rules.extend(instance.capacities().into_iter().flat_map(|held| capacity_rules(instance, held, wording)));
    if let Some(price) = question.unserved_cost {
        let price = if wording.is_travel() { wording.limit(price) } else { grouped(price) };
        rules.push(match &wording.demand_unit {
            Some(unit) => format!("Some {unit} may go unserved, at a penalty of {price} each."),
            None => format!("Demand may go unserved, at a penalty of {price} for each unit."),
        });
    }
    if question.objective != Objective::Cost && !wording.is_opening_free() {
        rules.push("Opening costs do not count.".to_owned());
    }
    rules
}

/// Which site may serve which client.
fn link_rules(instance: &Instance, wording: &Wording) -> Vec<String> {
    let mut rules = Vec::new();
    if let Some(most) = wording.max_distance {
        let is_on_globe = instance.locations().is_some_and(|locations| locations.metric == Metric::GreatCircle);
        let is_trip = instance.distances().is_some_and(|distances| distances.cost_per_distance == 1.into());
        let most = match grouped(most) {
            most if is_on_globe => most + " km",
            most if is_trip => wording.with_unit(most, Measure::Trip),
            most => most,
        };
        rules.push(format!("No client may be more than {most} from its site, in a straight line."));
    }
    rules.extend(wording.max_cost.map(|most| match wording.trip_unit {
        Some(_) => format!("No trip may be longer than {}.", wording.limit(most)),
        None => format!("No link may cost more than {} per unit of demand.", grouped(most)),
    }));
    if rules.is_empty() && lacks_links(&instance.without_capacities()) {
        rules.push("A site may serve only the clients that the input links it to.".to_owned());
    }
    rules
}

fn lacks_links(instance: &Instance) -> bool {
    let lacks_some = |client| {
        let mut links = 0;
        instance.for_each_link(client, |_| links += 1);
        links < instance.site_count()
    };
    instance.distances().is_none() && instance.clients().any(lacks_some)
}
