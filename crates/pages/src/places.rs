//! A plan as two tables: a row for each site, and a row for each client.

use formats::report::layout::tidy;
use model::{Client, Decimal, Instance, Site, Total, Unit};
use questions::{Objective, Service};

use crate::contents::Contents;
use crate::table::{Place, Table};

/// A row for each site, open or not.
pub(crate) fn sites(contents: &Contents, plan: &Service) -> Table {
    let (instance, rules) = (contents.instance(), contents.instance().restrictions());
    let mut served = vec![Vec::new(); instance.site_count()];
    for flow in plan.assignment.flows() {
        served[flow.site.index()].push(flow.client);
    }
    let is_open = |site: Site| plan.open.binary_search(&site).is_ok();
    let loads = || instance.sites().map(|site| is_open(site).then(|| (site, &served[site.index()][..])));

    let mut table = Table::new("Sites", "", Some(Place::Site));
    table.text("Site", instance.sites().map(|site| Some(instance.site_label(site))));
    if instance.has_names() {
        table.text("Name", instance.sites().map(|site| Some(instance.site_name(site))));
    }
    table.flags("Open", instance.sites().map(is_open));
    if let Some(comparison) = contents.comparison() {
        table.flags("Open today", instance.sites().map(|site| comparison.today.open.binary_search(&site).is_ok()));
    }
    if !rules.open.is_empty() || !rules.closed.is_empty() {
        table.flags("Forced", instance.sites().map(|site| rules.open.contains(&site) || rules.closed.contains(&site)));
    }
    table.numbers("Clients", loads().map(|load| Some(load?.1.len())));
    table.numbers("Demand", loads().map(|load| Some(total_demand(instance, load?.1))));
    let trips = |clients: &[Client]| {
        let travellers = clients.iter().filter(|&&client| instance.demand(client).to_f64() > 0.0);
        let trips = travellers.filter_map(|client| plan.client_trips[client.index()]);
        trips.max_by(|one, other| one.to_f64().total_cmp(&other.to_f64())).map(Decimal::amount)
    };
    table.numbers("Longest trip", loads().map(|load| trips(load?.1)));
    if contents.question().objective == Objective::Cost {
        let serving = |(site, clients): (Site, &[Client])| {
            let costs = clients.iter().filter_map(|&client| instance.cost(site, client));
            instance.amount(costs.map(Total::from).sum::<Total>())
        };
        table.numbers("Opening cost", instance.sites().map(|site| Some(instance.stated_opening_cost(site))));
        table.numbers("Serving cost", loads().map(|load| load.map(serving)));
    }
    table
}

/// A row for each client, with today's site and trip if there is a comparison.
pub(crate) fn clients(contents: &Contents, plan: &Service) -> Table {
    let (instance, question) = (contents.instance(), contents.question());
    let add_service = |table: &mut Table, [site, trip]: [&str; 2], service: &Service| {
        table.text(site, service.assignment.sites().map(|site| site.map(|site| instance.site_label(site))));
        if instance.has_names() {
            let names = service.assignment.sites().map(|site| site.map(|site| instance.site_name(site)));
            table.text(&format!("{site}: name"), names);
        }
        table.numbers(trip, service.client_trips.iter().map(|trip| trip.map(Decimal::amount)));
    };
    let mut table = Table::new("Clients", "", Some(Place::Client));
    table.text("Client", instance.clients().map(|client| Some(instance.client_label(client))));
    if instance.has_names() {
        table.text("Name", instance.clients().map(|client| Some(instance.client_name(client))));
    }
    table.numbers("Demand", instance.clients().map(|client| Some(instance.demand(client).amount())));
    add_service(&mut table, ["Site", "Trip"], plan);
    if question.objective == Objective::Cost {
        let links = instance.clients().zip(plan.assignment.sites());
        table.numbers("Serving cost", links.map(|(client, site)| instance.stated_cost(site?, client)));
    }
    if question.unserved_cost.is_some() || !plan.unserved.is_empty() {
        table.flags("Served", plan.assignment.sites().map(|site| site.is_some()));
    }
    if let Some(within) = question.within {
        let is_beyond = |client| plan.beyond.binary_search(&client).is_ok();
        table.flags(&format!("Beyond {within}"), instance.clients().map(is_beyond));
    }
    if let Some(comparison) = contents.comparison() {
        add_service(&mut table, ["Site today", "Trip today"], &comparison.today);
        let changes = [(&comparison.further, "further"), (&comparison.nearer, "nearer")];
        let change = |client| changes.iter().find(|change| change.0.binary_search(&client).is_ok());
        table.text("Change", instance.clients().map(|client| Some(change(client)?.1)));
    }
    table
}

/// The demand of these clients together. It is exact, unless their demands are too far apart in size.
fn total_demand(instance: &Instance, clients: &[Client]) -> String {
    let demands = || clients.iter().map(|&client| instance.demand(client));
    let finest = demands().map(|demand| demand.digits().1).min().unwrap_or(0);
    let exact = demands().map(Decimal::digits).try_fold(0, |sum: Total, (mantissa, exponent)| {
        sum.checked_add(Total::checked_pow(10, exponent.abs_diff(finest))?.checked_mul(mantissa.into())?)
    });
    match exact {
        Some(sum) => Unit::new(-finest).amount(sum).to_string(),
        None => tidy(demands().map(Decimal::to_f64).sum()).to_string(),
    }
}
