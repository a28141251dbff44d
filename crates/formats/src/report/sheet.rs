//! A plan as CSV: a row for each client, or for each share of it, and one for each open site that serves nobody.

use std::collections::HashSet;
use std::io::{self, Write};

use model::{Client, Site};
use questions::{RankedPlan, Service};

use super::flows::demand_of;
use super::layout::{Cell, labels, tidy};
use super::solved::Report;

const COLUMNS: &str = "client,site,demand,distance,serving_cost,opening_cost";
const LOAD_COLUMNS: &str = ",share,site_load,site_capacity,site_full";
const RANK_COLUMNS: &str = ",rank,proved,objective,extra_cost,moved_from,opens,closes,idle";
const NAME_COLUMNS: &str = ",client_name,site_name";

/// Writes the best plan, or every plan of a ranking.
pub(super) fn write(report: &Report, best: &Service, out: &mut dyn Write) -> io::Result<()> {
    let ranks = if report.top.is_some() { RANK_COLUMNS } else { "" };
    let names = if report.instance().has_names() { NAME_COLUMNS } else { "" };
    let loads = if report.instance().capacities().is_some() { LOAD_COLUMNS } else { "" };
    writeln!(out, "{COLUMNS}{loads}{ranks}{names}")?;
    for plan in &report.answer.ranking {
        write_plan(report, best, plan, out)?;
    }
    Ok(())
}

fn write_plan(report: &Report, best: &Service, plan: &RankedPlan, out: &mut dyn Write) -> io::Result<()> {
    let (answer, instance) = (&report.answer, report.instance());
    let service = if plan.rank == 1 { best } else { &answer.service(plan) };
    let parts = |client| service.shares_of(client).map(move |(site, share)| (Some(client), site, share));
    let idle = plan.idle.iter().map(|&site| (None::<Client>, Some(site), 0.0));
    let (mut paid, nothing) = (HashSet::new(), instance.amount(0));
    for (row, (client, site, share)) in instance.clients().flat_map(parts).chain(idle).enumerate() {
        let distance = || Some(tidy(instance.locations()?.distance(site?, client?)));
        // Once for each site, so that the two columns of costs add up to the plan's cost.
        let opening = site.filter(|&site| paid.insert(site)).map(|site| instance.stated_opening_cost(site));
        let mut cells = vec![
            client.map_or(Cell::Empty, |client| Cell::text(instance.client_label(client))),
            site.map_or(Cell::Empty, |site| Cell::text(instance.site_label(site))),
            Cell::optional(client.map(|client| demand_of(instance, client, share))),
            Cell::optional(distance()),
            Cell::number(client.map_or(nothing, |client| answer.charge_for(client, site, share))),
            Cell::number(opening.unwrap_or(nothing)),
        ];
        if instance.capacities().is_some() {
            let load = site.and_then(|site| service.load_of(site));
            cells.extend([
                Cell::optional(client.map(|_| share)),
                Cell::optional(load.map(|load| load.load)),
                Cell::optional(load.and_then(|load| load.capacity)),
                Cell::optional(load.map(|load| load.is_full)),
            ]);
        }
        if report.top.is_some() {
            let is_new = |&client: &Client| best.assignment.flows_of(client).all(|flow| Some(flow.site) != site);
            let moved_from = client.filter(is_new).and_then(|client| best.assignment.site(client));
            let list = |sites: &[Site]| match row == 0 && !sites.is_empty() {
                true => Cell::text(labels(instance, sites).join(" | ")),
                false => Cell::Empty,
            };
            cells.extend([
                Cell::number(plan.rank),
                Cell::number(plan.proved),
                Cell::number(plan.objective),
                Cell::number(plan.extra),
                moved_from.map_or(Cell::Empty, |from| Cell::text(instance.site_label(from))),
                list(&plan.opens),
                list(&plan.closes),
                list(&plan.idle),
            ]);
        }
        if instance.has_names() {
            cells.push(client.map_or(Cell::Empty, |client| Cell::text(instance.client_name(client))));
            cells.push(site.map_or(Cell::Empty, |site| Cell::text(instance.site_name(site))));
        }
        out.write_all(Cell::csv_line(&cells).as_bytes())?;
    }
    Ok(())
}
