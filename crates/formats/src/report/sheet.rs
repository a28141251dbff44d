//! A plan as CSV: a row for each client, and one for each open site that serves nobody.

use std::collections::HashSet;
use std::io::{self, Write};

use model::{Client, Site};
use questions::{RankedPlan, Service};

use super::layout::{Cell, labels, tidy};
use super::solved::Report;

const COLUMNS: &str = "client,site,demand,distance,serving_cost,opening_cost";
const RANK_COLUMNS: &str = ",rank,proved,objective,extra_cost,moved_from,opens,closes,idle";
const NAME_COLUMNS: &str = ",client_name,site_name";

/// Writes the best plan, or every plan of a ranking.
pub(super) fn write(report: &Report, best: &Service, out: &mut dyn Write) -> io::Result<()> {
    let ranks = if report.top.is_some() { RANK_COLUMNS } else { "" };
    let names = if report.instance().has_names() { NAME_COLUMNS } else { "" };
    writeln!(out, "{COLUMNS}{ranks}{names}")?;
    for plan in &report.answer.ranking {
        write_plan(report, best, plan, out)?;
    }
    Ok(())
}

fn write_plan(report: &Report, best: &Service, plan: &RankedPlan, out: &mut dyn Write) -> io::Result<()> {
    let (answer, instance) = (&report.answer, report.instance());
    let assignment = if plan.rank == 1 { best.assignment.clone() } else { answer.assignment(plan) };
    let idle = plan.idle.iter().map(|&site| (None::<Client>, Some(site)));
    let (mut paid, nothing) = (HashSet::new(), instance.amount(0));
    for (row, (client, site)) in instance.clients().map(Some).zip(assignment.sites()).chain(idle).enumerate() {
        let distance = || Some(tidy(instance.locations()?.distance(site?, client?)));
        // Once for each site, so that the two columns of costs add up to the plan's cost.
        let opening = site.filter(|&site| paid.insert(site)).map(|site| instance.stated_opening_cost(site));
        let mut cells = vec![
            client.map_or(Cell::Empty, |client| Cell::text(instance.client_label(client))),
            site.map_or(Cell::Empty, |site| Cell::text(instance.site_label(site))),
            Cell::optional(client.map(|client| instance.demand(client))),
            Cell::optional(distance()),
            Cell::number(client.map_or(nothing, |client| answer.charge(client, site))),
            Cell::number(opening.unwrap_or(nothing)),
        ];
        if report.top.is_some() {
            let moved_from = client.and_then(|client| best.assignment.site(client)).filter(|&from| Some(from) != site);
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
