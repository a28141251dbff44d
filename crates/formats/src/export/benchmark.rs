//! The simple and OR-Library formats, which are full matrices of whole-demand costs.

use std::io::{self, Write};

use model::{Decimal, Instance};

use super::restrictions::{check_any_count, has_forced_sites};
use super::rules;

/// Says what cannot be held. Only the simple format has a place for a count.
pub(super) fn check(instance: &Instance, holds_count: bool) -> Result<(), String> {
    if has_forced_sites(instance) {
        return Err("sites that are forced open or closed".to_owned());
    }
    match instance.open_counts().into_inner() {
        (least, most) if holds_count && least == most && least > 0 => {}
        _ if holds_count => check_any_count(instance).map_err(|what| format!("{what}, other than an exact count"))?,
        _ => check_any_count(instance)?,
    }
    let mut pairs = instance.clients().flat_map(|client| instance.sites().map(move |site| (site, client)));
    pairs.find(|&(site, client)| instance.cost(site, client).is_none()).map_or(Ok(()), |(site, client)| {
        let (site, client) = (instance.site_label(site), instance.client_label(client));
        Err(format!("forbidden links, such as that from site {site} to client {client}"))
    })
}

/// Writes UflLib's simple format.
pub(super) fn write_simple(instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
    let instance = &instance.without_capacities();
    let medians = instance.open_counts().into_inner().0;
    writeln!(out, "FILE: instance\n{} {} {medians}", instance.site_count(), instance.client_count())?;
    for site in instance.sites() {
        write!(out, "{} {}", site.index() + 1, instance.stated_opening_cost(site))?;
        let mut costs = instance.clients().filter_map(|client| instance.stated_cost(site, client));
        costs.try_for_each(|cost| write!(out, " {cost}"))?;
        writeln!(out)?;
    }
    Ok(())
}

/// Writes OR-Library's format, with a capacity of 0 for every site of an instance that has none.
pub(super) fn write_orlib(instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
    let plain = instance.without_capacities();
    let load = |client| rules::load(instance, client).unwrap_or(instance.demand(client));
    let unlimited = match instance.capacities() {
        // Loads that were rounded are each less than one unit short.
        Some(held) if held.is_rounded() => held.amount(held.total_load() + instance.client_count() as i64),
        Some(held) => held.amount(held.total_load().max(1)),
        None => plain.amount(0),
    };
    writeln!(out, "{} {}", instance.site_count(), instance.client_count())?;
    for site in instance.sites() {
        let capacity = rules::capacity(instance, site).map_or(unlimited, Decimal::amount);
        writeln!(out, "{capacity} {}", plain.stated_opening_cost(site))?;
    }
    for client in instance.clients() {
        let costs = instance.sites().filter_map(|site| plain.stated_cost(site, client));
        let costs: Vec<_> = costs.map(|cost| cost.to_string()).collect();
        writeln!(out, "{}\n{}", load(client), costs.join(" "))?;
    }
    Ok(())
}
