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
    report.ranks.iter().try_for_each(|rank| write_plan(report, best, rank, out))
}

fn write_plan(report: &Report, best: &Breakdown, rank: &Rank, out: &mut dyn Write) -> io::Result<()> {
    let instance = report.instance;
    let served = instance.clients().zip(rank.plan.assignment(instance)).map(|(client, link)| (Some(client), link));
    let idle = rank.idle.iter().map(|&site| (None::<Client>, Link { cost: 0, site }));
    let mut paid = HashSet::new();
    for (row, (client, Link { site, cost })) in served.chain(idle).enumerate() {
        let mut cells = vec![
            client.map_or(Cell::Empty, |client| Cell::text(instance.client_label(client))),
            Cell::text(instance.site_label(site)),
            Cell::optional(client.map(|client| instance.demand(client))),
            Cell::optional(client.zip(instance.locations()).map(|(client, at)| tidy(at.distance(site, client)))),
            Cell::number(instance.amount(cost)),
            // Once for each site, so that the two columns of costs add up to the objective.
            Cell::number(instance.amount(if paid.insert(site) { instance.opening_cost(site) } else { 0 })),
        ];
        if report.top.is_some() {
            let moved_from = client.map(|client| best.assignment[client.index()].site).filter(|&from| from != site);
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
