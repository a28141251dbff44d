//! A plan as a table with a row for each site.

use std::collections::BTreeSet;

use formats::report::layout::{as_amount, tidy};
use formats::report::words::{FULLNESS, Measure, SAVING, fullness};
use formats::report::{Breakdown, Work};
use model::{Amount, Decimal, Instance, Site, Total, Unit};
use questions::{Answer, Objective, Service};

use crate::contents::Contents;
use crate::table::{Place, Table};

/// A row for each site, open or not. Below them come the unserved, if there are any, and the totals.
pub(crate) fn sites<'a>(contents: &Contents<'a>, answer: &Answer, plan: &Service) -> Table<'a> {
    let (instance, rules, breakdown) =
        (answer.instance(), answer.instance().restrictions(), Breakdown::new(answer, plan));
    let works: Vec<Option<&Work>> =
        instance.sites().map(|site| Some(&breakdown.loads[breakdown.place(site)?])).collect();
    let has_unserved = !plan.unserved.is_empty() || plan.unserved_demand.to_f64() > 0.0;
    let footer =
        |unserved: Option<Amount>, all: Amount| [unserved, Some(all)].into_iter().skip(usize::from(!has_unserved));
    let count = |count: usize| Unit::new(0).amount(count as Total);

    let note = if plan.assignment.has_shares() {
        "A split client counts at each of its sites, and once in the total."
    } else {
        ""
    };
    let mut table = Table::new("Sites", note, Some(Place::Site), contents.wording);
    table.sites(["Site", "Name"], instance, &Vec::from_iter(instance.sites().map(Some)));
    table.columns[0].summed(["Unserved", "Total"].into_iter().skip(usize::from(!has_unserved)).map(Some));
    table.flags("Open", works.iter().map(Option::is_some));
    if let Some(comparison) = contents.comparison() {
        let change = |site: Site| match (works[site.index()], comparison.today.open.binary_search(&site)) {
            (Some(_), Ok(_)) => Some("kept"),
            (Some(_), Err(_)) => Some("new"),
            (None, today) => today.is_ok().then_some("closes"),
        };
        table.text("Change", instance.sites().map(change));
    }
    if !rules.open.is_empty() || !rules.closed.is_empty() {
        table.flags("Forced", instance.sites().map(|site| rules.open.contains(&site) || rules.closed.contains(&site)));
    }
    if rules.groups.iter().any(|group| !group.is_keep()) {
        let groups =
            |site: Site| rules.groups.iter().filter(move |group| !group.is_keep() && group.sites.contains(&site));
        let names = |site| Vec::from_iter(BTreeSet::from_iter(groups(site).map(|group| &group.name[..]))).join(", ");
        table.text("Group", instance.sites().map(|site| Some(names(site))));
    }
    table
        .numbers("Clients", Measure::Count, works.iter().map(|work| Some((*work)?.clients)))
        .summed(footer(Some(count(plan.unserved.len())), count(instance.client_count())));
    let (demands, longest) = demands_and_longest_trips(instance, plan);
    let demands = works.iter().zip(&demands).map(|(work, demands)| work.map(|_| sum(demands)));
    let all = sum(&Vec::from_iter(instance.clients().map(|client| instance.demand(client))));
    table.numbers("Demand", Measure::Demand, demands).summed(footer(Some(plan.unserved_demand), all));
    add_loads(&mut table, instance, plan);
    table.numbers("Longest trip", Measure::Trip, longest);

    if let Some(objective) = answer.objective.filter(|_| answer.question().objective == Objective::Cost) {
        let wording = contents.wording;
        let costs = |part: fn(&Work) -> Total| works.iter().map(move |work| Some(instance.amount(part((*work)?))));
        let [opening, serving] = [breakdown.opening, breakdown.serving].map(|total| instance.amount(total));
        if !wording.is_opening_free() {
            table.numbers("Opening cost", Measure::Cost, costs(|work| work.opening)).summed(footer(None, opening));
        }
        if !wording.is_opening_free() || has_unserved {
            let name = wording.serving_name();
            table.numbers(name, Measure::Cost, costs(|work| work.serving)).summed(footer(None, serving));
        }
        if has_unserved {
            let (cells, penalty) = (vec![None::<Amount>; works.len()], breakdown.penalty);
            table.numbers("Penalty", Measure::Cost, cells).summed(footer(Some(penalty), penalty));
        }
        table
            .numbers(
                &wording.objective_name(answer.question()),
                Measure::Cost,
                costs(|work| work.opening + work.serving),
            )
            .summed(footer(Some(breakdown.penalty), objective));
    }
    table
}

/// With capacities: how full each open site is, and what more capacity would save.
fn add_loads(table: &mut Table, instance: &Instance, plan: &Service) {
    let Some(held) = instance.capacities() else { return };
    let loads = || instance.sites().map(|site| plan.load_of(site));
    if held.stated().stated_loads().is_some() {
        table.numbers("Load", Measure::Load, loads().map(|load| Some(load?.load)));
    }
    if instance.sites().any(|site| held.min_load(site) != held.min_load(Site::new(0))) {
        table.numbers("Least load", Measure::Load, loads().map(|load| Some(load?.min_load)));
    }
    table.numbers("Capacity", Measure::Load, loads().map(|load| load?.capacity));
    table.numbers(FULLNESS, Measure::Share, loads().map(|load| fullness(load?)));
    if plan.loads.iter().any(|load| load.saving_per_unit.is_some()) {
        table.numbers(SAVING, Measure::Rate, loads().map(|load| Some(tidy(load?.saving_per_unit?) + 0.0)));
    }
}

/// For each site: the demands that it serves, and the longest trip of any demand to it.
fn demands_and_longest_trips(instance: &Instance, plan: &Service) -> (Vec<Vec<Decimal>>, Vec<Option<Decimal>>) {
    let (mut demands, mut longest) = (vec![Vec::new(); instance.site_count()], vec![None; instance.site_count()]);
    for (flow, trip) in plan.assignment.flows().zip(&plan.flow_trips) {
        let (demand, site) = (instance.demand(flow.client), flow.site.index());
        let part = Decimal::from_f64(tidy(flow.share * demand.to_f64())).filter(|_| flow.share < 1.0);
        demands[site].push(part.unwrap_or(demand));
        if let Some(trip) = trip.filter(|_| demand.to_f64() > 0.0)
            && longest[site].is_none_or(|longest: Decimal| longest.to_f64() < trip.to_f64())
        {
            longest[site] = Some(trip);
        }
    }
    (demands, longest)
}

/// These demands together. The sum is exact, unless they are too far apart in size.
fn sum(demands: &[Decimal]) -> Amount {
    let finest = demands.iter().map(|demand| demand.digits().1).min().unwrap_or(0);
    let exact = demands.iter().map(|demand| demand.digits()).try_fold(0, |sum: Total, (mantissa, exponent)| {
        sum.checked_add(Total::checked_pow(10, exponent.abs_diff(finest))?.checked_mul(mantissa.into())?)
    });
    match exact {
        Some(sum) => Unit::new(-finest).amount(sum),
        None => as_amount(tidy(demands.iter().map(|demand| demand.to_f64()).sum())),
    }
}
