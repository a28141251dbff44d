//! A plan as tables with a row for each client, and for each share of one.

use formats::report::layout::{difference, tidy};
use formats::report::words::{Measure, Shift, shares, within_name};
use model::{Amount, Client, Unit};
use questions::{Answer, Objective, Service};

use crate::contents::Contents;
use crate::table::{Place, Table};

/// A row for each client, with today's site and trip if there is a comparison.
pub(crate) fn clients<'a>(contents: &Contents<'a>, answer: &Answer, plan: &Service) -> Table<'a> {
    let (instance, question, wording) = (answer.instance(), answer.question(), contents.wording);
    let add_service = |table: &mut Table, [site, trip]: [&str; 2], service: &Service| {
        table.sites([site, &format!("{site}: name")], instance, &Vec::from_iter(service.assignment.sites()));
        table.numbers(trip, Measure::Trip, service.client_trips.iter().copied());
    };
    let note = if plan.assignment.has_shares() {
        "The site and the trip of a split client are those of its largest share."
    } else {
        ""
    };
    let mut table = Table::new("Clients", note, Some(Place::Client), wording);
    table.text("Client", instance.clients().map(|client| Some(instance.client_label(client))));
    if instance.clients().any(|client| instance.client_name(client) != instance.client_label(client)) {
        table.text("Name", instance.clients().map(|client| Some(instance.client_name(client))));
    }
    table.numbers("Demand", Measure::Demand, instance.clients().map(|client| Some(instance.demand(client).amount())));
    add_service(&mut table, ["Site", "Trip"], plan);
    if plan.assignment.has_shares() {
        table.text("Shares", instance.clients().map(|client| shares(instance, plan, client)));
    }
    // What the served shares of a client cost, or else the unserved one.
    let charge = |client: Client, is_served: bool| {
        let parts = plan.shares_of(client).filter(|part| part.0.is_some() == is_served);
        parts.map(|(site, share)| answer.charge_for(client, site, share)).reduce(sum)
    };
    if question.objective == Objective::Cost {
        table.numbers(wording.serving_name(), Measure::Cost, instance.clients().map(|client| charge(client, true)));
    }
    if question.unserved_cost.is_some() {
        table.numbers("Penalty", Measure::Cost, instance.clients().map(|client| charge(client, false)));
    }
    if question.unserved_cost.is_some() || !plan.unserved_shares.is_empty() {
        let served = |client| match plan.assignment.site(client) {
            None => "no",
            Some(_) if plan.shares_of(client).any(|part| part.0.is_none()) => "in part",
            Some(_) => "yes",
        };
        table.text("Served", instance.clients().map(|client| Some(served(client))));
    }
    if let Some(within) = question.within {
        let is_within = |client| match plan.share_beyond(client) {
            0.0 => "yes",
            1.0 => "no",
            _ => "in part",
        };
        let has_demand = |client| instance.demand(client).to_f64() > 0.0;
        table.text(&within_name(within, wording), instance.clients().map(|it| has_demand(it).then(|| is_within(it))));
    }
    if let Some(comparison) = contents.comparison() {
        add_service(&mut table, ["Site today", "Trip today"], &comparison.today);
        let change = |client: Client| Shift::of(client, comparison, plan).map(Shift::words);
        table.text("Change", instance.clients().map(change));
    }
    table
}

fn sum(one: Amount, other: Amount) -> Amount {
    difference(one, difference(Unit::new(0).amount(0), other))
}

/// A row for each client and each site that serves it.
pub(crate) fn flows<'a>(contents: &Contents<'a>, answer: &Answer, plan: &Service) -> Table<'a> {
    let (instance, flows) = (answer.instance(), || plan.assignment.flows());
    let mut table = Table::new("Flows", "", None, contents.wording);
    table.text("Client", flows().map(|flow| Some(instance.client_label(flow.client))));
    if instance.clients().any(|client| instance.client_name(client) != instance.client_label(client)) {
        table.text("Name", flows().map(|flow| Some(instance.client_name(flow.client))));
    }
    table.sites(["Site", "Site: name"], instance, &Vec::from_iter(flows().map(|flow| Some(flow.site))));
    table.numbers("Share", Measure::Share, flows().map(|flow| Some(tidy(flow.share))));
    let demands = flows().map(|flow| Some(tidy(flow.share * instance.demand(flow.client).to_f64())));
    table.numbers("Demand", Measure::Demand, demands);
    table.numbers("Trip", Measure::Trip, plan.flow_trips.iter().copied());
    if answer.question().objective == Objective::Cost {
        let costs = flows().map(|flow| Some(answer.charge_for(flow.client, Some(flow.site), flow.share)));
        table.numbers(contents.wording.serving_name(), Measure::Cost, costs);
    }
    table
}
