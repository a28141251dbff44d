//! A plan as CSV: a row for each client, and one for each open site that serves nobody.

use std::collections::HashSet;
use std::io::{self, Write};

use model::{Client, Link, Site};

use super::audited::{Report, labels};
use super::breakdown::{Breakdown, Rank};
use super::layout::{Cell, tidy};

const COLUMNS: &str = "client,site,demand,distance,serving_cost,opening_cost";
const RANK_COLUMNS: &str = ",rank,proved,objective,extra_cost,moved_from,opens,closes,idle";

pub(super) fn write(report: &Report, best: &Breakdown, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{COLUMNS}{}", if report.top.is_some() { RANK_COLUMNS } else { "" })?;
    if report.top.is_none() {
        return write_plan(report, best, None, out);
    }
    report.ranks.iter().try_for_each(|rank| write_plan(report, best, Some(rank), out))
}

/// Writes the best plan, or one of a ranking with its further columns.
fn write_plan(report: &Report, best: &Breakdown, rank: Option<&Rank>, out: &mut dyn Write) -> io::Result<()> {
    let instance = report.instance;
    let (links, idle) = match rank {
        Some(rank) => (rank.plan.assignment(instance).into_iter().map(Some).collect(), rank.idle.clone()),
        None => (best.assignment.clone(), best.idle()),
    };
    let idle = idle.into_iter().map(|site| (None::<Client>, Some(Link { cost: 0, site })));
    let mut paid = HashSet::new();
    for (row, (client, link)) in instance.clients().map(Some).zip(links).chain(idle).enumerate() {
        let (site, nothing) = (link.map(|link| link.site), instance.amount(0));
        let distance = || Some(tidy(instance.locations()?.distance(site?, client?)));
        let mut cells = vec![
            client.map_or(Cell::Empty, |client| Cell::text(instance.client_label(client))),
            site.map_or(Cell::Empty, |site| Cell::text(instance.site_label(site))),
            Cell::optional(client.map(|client| instance.demand(client))),
            Cell::optional(distance()),
            Cell::number(client.map_or(nothing, |client| report.charge(client, link))),
            // Once for each site, so that the two columns of costs add up to the plan's cost.
            Cell::number(
                site.filter(|&site| paid.insert(site)).map_or(nothing, |site| instance.stated_opening_cost(site)),
            ),
        ];
        if let Some(rank) = rank {
            let moved_from = client.and_then(|client| best.site_of(client)).filter(|&from| Some(from) != site);
            let list = |sites: &[Site]| match row == 0 && !sites.is_empty() {
                true => Cell::text(labels(instance, sites).join(" | ")),
                false => Cell::Empty,
            };
            cells.extend([
                Cell::number(rank.number),
                Cell::number(rank.proved),
                Cell::number(instance.amount(rank.plan.cost())),
                Cell::number(instance.amount(rank.extra_cost)),
                moved_from.map_or(Cell::Empty, |from| Cell::text(instance.site_label(from))),
                list(&rank.opens),
                list(&rank.closes),
                list(&rank.idle),
            ]);
        }
        out.write_all(Cell::csv_line(&cells).as_bytes())?;
    }
    Ok(())
}
