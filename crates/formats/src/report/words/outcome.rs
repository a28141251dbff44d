//! What a plan does, and what it changes from today, in a few sentences.

use model::{Client, Decimal, Instance};
use questions::{Answer, Comparison, Objective, Service};

use super::capacity::loads;
use super::coverage::share;
use super::figures::more_or_less;
use super::lists::{EXAMPLES, MOST_SITES, called, capitalised, changes, largest, listed, sites};
use super::shift::Shift;
use super::wording::{Measure, Wording};
use crate::report::breakdown::Breakdown;
use crate::report::layout::{as_amount, counted, grouped, tidy};

/// The sites of the best plan, what it achieves, and whom it leaves out. There is nothing to say without a plan.
pub fn outcome(answer: &Answer, wording: &Wording) -> Vec<String> {
    let Some(plan) = &answer.plan else { return Vec::new() };
    let (instance, question, breakdown) = (answer.instance(), answer.question(), Breakdown::new(answer, plan));
    let mut sentences = vec![open_sites(instance, &breakdown)];
    if question.objective == Objective::Cost && !wording.is_travel() {
        sentences.extend(cost(answer, &breakdown, wording));
    }
    if question.objective == Objective::Center || (question.objective == Objective::Cost && wording.trip_unit.is_some())
    {
        sentences.extend(trips(instance, plan, wording));
    }
    if let Some(within) = question.within {
        sentences.push(format!("It serves {}.", reach(plan, within, wording)));
        let names = largest(instance, &plan.beyond, |client| plan.share_beyond(client));
        sentences.extend(match plan.beyond.len() {
            0 => None,
            1..=EXAMPLES => Some(format!("That leaves out {names}.")),
            _ => Some(format!("The largest places left out are {names}.")),
        });
    }
    if question.objective == Objective::Cost {
        sentences.extend(some_clients(instance, &plan.unserved, ["goes unserved", "go unserved"], wording));
        if plan.unserved_shares.len() > plan.unserved.len() {
            let (parts, all) = (plan.unserved_shares.len() - plan.unserved.len(), plan.unserved_demand);
            let (parts, all) = (counted(parts, "place"), wording.say(all, Measure::Demand));
            sentences.push(format!("With {parts} served only in part, the unserved demand is {all}."));
        }
    }
    sentences.extend(loads(answer, plan, wording));
    sentences
}

/// "64% of the people within 50 km".
fn reach(service: &Service, within: Decimal, wording: &Wording) -> String {
    let reached = share(service.trips.and_then(|trips| trips.share_within).unwrap_or(0.0));
    format!("{reached} of {} within {}", wording.the_demand(), wording.limit(within))
}

fn open_sites(instance: &Instance, breakdown: &Breakdown) -> String {
    let mut loads: Vec<_> = breakdown.loads.iter().collect();
    loads.sort_by(|a, b| b.demand.total_cmp(&a.demand));
    let names = loads.iter().map(|work| instance.site_name(work.site));
    match loads.len() {
        0 => "The plan opens no site.".to_owned(),
        count @ ..=MOST_SITES => format!("The plan opens {}: {}.", counted(count, "site"), listed(names, MOST_SITES)),
        count => {
            let busiest = sites(instance, loads[..EXAMPLES].iter().map(|work| &work.site));
            format!("The plan opens {} sites, of which the busiest are {busiest}.", grouped(count))
        }
    }
}

fn cost(answer: &Answer, breakdown: &Breakdown, wording: &Wording) -> Option<String> {
    let (instance, say) = (answer.instance(), |amount| wording.say(amount, Measure::Cost));
    let parts = [
        (instance.amount(breakdown.opening), "for opening"),
        (instance.amount(breakdown.serving), "for serving"),
        (breakdown.penalty, "as the penalty"),
    ];
    let parts = parts.iter().filter(|part| part.0.to_f64() != 0.0);
    let parts: Vec<_> = parts.map(|(amount, purpose)| format!("{} {purpose}", say(*amount))).collect();
    let split = if parts.len() > 1 { format!(": {}", listed(parts.iter(), parts.len())) } else { String::new() };
    Some(format!("It costs {}{split}.", say(answer.objective?)))
}

/// The mean trip, and the longest with its two ends.
fn trips(instance: &Instance, plan: &Service, wording: &Wording) -> Option<String> {
    let trips = plan.trips?;
    let [mean, longest] =
        [as_amount(tidy(trips.mean)), trips.longest.amount()].map(|it| wording.say(it, Measure::Trip));
    let mut flows = plan.assignment.flows().zip(&plan.flow_trips);
    let worst = flows.find(|(flow, trip)| instance.demand(flow.client).to_f64() > 0.0 && **trip == Some(trips.longest));
    let ends = worst.filter(|_| trips.longest.to_f64() != 0.0).map_or(String::new(), |(flow, _)| {
        let (client, site) = (instance.client_name(flow.client), instance.site_name(flow.site));
        format!(", from {} to {}", called("client", &client), called("site", &site))
    });
    Some(format!("The longest trip is {longest}{ends}, and the mean is {mean}."))
}

/// "5 places with 1,200 people go unserved, the largest being A, B and C." The verb is given for one and for many.
fn some_clients(instance: &Instance, clients: &[Client], [one, many]: [&str; 2], wording: &Wording) -> Option<String> {
    let demand = as_amount(tidy(clients.iter().map(|&client| instance.demand(client).to_f64()).sum()));
    let demand = wording.with_demand(demand).map_or(String::new(), |demand| format!(", {demand},"));
    let names = largest(instance, clients, |_| 1.0);
    match clients.len() {
        0 => None,
        1 => Some(format!("{}{demand} {one}.", capitalised(&names))),
        2..=EXAMPLES => Some(format!("{}{demand} {many}.", capitalised(&names))),
        count => Some(format!("{} places{demand} {many}. The largest are {names}.", grouped(count))),
    }
}

/// What the best plan changes from today's sites, if those were given.
pub(super) fn comparison(answer: &Answer, wording: &Wording) -> Vec<String> {
    let Some((comparison, plan)) = answer.comparison.as_ref().zip(answer.plan.as_ref()) else { return Vec::new() };
    let Comparison { today, opens, closes, .. } = comparison;
    let (instance, question) = (answer.instance(), answer.question());
    let mut sentences = vec![match changes(instance, opens, closes) {
        none if none.is_empty() => "It keeps today's sites as they are.".to_owned(),
        changes => format!("Compared with today's {}, it {changes}.", counted(today.open.len(), "site")),
    }];
    sentences.extend(question.within.map(|within| format!("Today's sites serve {}.", reach(today, within, wording))));
    match comparison.today_objective.zip(answer.objective) {
        None => sentences.push(match &comparison.today_infeasible {
            Some(_) => "Today's sites cannot serve every client under these rules, so today's trips are those to the nearest site.".to_owned(),
            None if comparison.today_proved => "Today's sites cannot serve every client.".to_owned(),
            None => "No way was found for today's sites to serve every client.".to_owned(),
        }),
        Some((before, _)) if !comparison.today_proved => {
            let today = wording.say(before, Measure::of_objective(question));
            sentences.push(format!("Today's figures are for the best use of its sites that was found, with {today}, so the plan may gain less than they show."));
        }
        Some((before, after)) => {
            let name = wording.objective_name(question);
            let name = name[..1].to_lowercase() + &name[1..];
            // Both numbers of sites have been given.
            let change = more_or_less(before, after, Measure::of_objective(question), wording)
                .filter(|_| question.objective != Objective::Sites);
            sentences.extend(change.map(|change| format!("The {name} is {change} than today.")));
            if comparison.saved.is_some_and(|saved| saved.to_f64() < 0.0) && answer.proved_ranks() > 0 {
                sentences.push("Today's sites do not meet the rules.".to_owned());
            }
        }
    }
    let mut losers = Shift::Loses.clients(comparison, plan);
    losers.retain(|&client| plan.assignment.site(client).is_none());
    if losers.len() == plan.unserved.len() && !losers.is_empty() && question.objective == Objective::Cost {
        sentences.push("All who go unserved lose service that they have today.".to_owned());
    } else {
        sentences.extend(some_clients(instance, &losers, ["loses all service", "lose all service"], wording));
    }
    sentences
}
