//! A CSV matrix with a row for each site.

use std::io::{self, Write};

use model::{Client, Decimal, Instance, Site};

use super::restrictions::{check_any_count, has_forced_sites, status};
use super::rules;
use crate::table::{Field, fits_matrix};
use crate::text::{csv, quote};

/// Says what cannot be held.
pub(super) fn check(instance: &Instance) -> Result<(), String> {
    check_any_count(instance)?;
    let sites = instance.sites().map(|site| instance.site_label(site));
    let mut labels = sites.chain(instance.clients().map(|client| instance.client_label(client)));
    let fits = |label: &str| fits_matrix(label) && (instance.capacities().is_none() || Field::of_rule(label).is_none());
    labels.find(|label| !fits(label)).map_or(Ok(()), |label| Err(format!("the label {}", quote(&label))))
}

/// The cost of an allowed link per unit of demand, unless its digits have no end.
fn unit_cost(instance: &Instance, site: Site, client: Client) -> Option<Decimal> {
    if let (Some(distances), Some(locations)) = (instance.distances(), instance.locations()) {
        return Some(Decimal::from_f64(locations.distance(site, client))?.times(distances.cost_per_distance));
    }
    let whole = || instance.stated_cost(site, client)?.to_string().parse::<Decimal>().ok();
    instance.idle_rate(site, client).or_else(|| whole()?.divided_exactly(instance.demand(client)))
}

/// Whether every cost can be written per unit of demand without loss.
pub(super) fn has_unit_costs(instance: &Instance) -> bool {
    let divides = |site, client| instance.cost(site, client).is_none() || unit_cost(instance, site, client).is_some();
    let mut weighted = instance.clients().filter(|&client| instance.demand(client) != 1.into());
    instance.distances().is_some() || weighted.all(|client| instance.sites().all(|site| divides(site, client)))
}

/// Writes a row for each site, one of demands, which are 1 unless `with_demands`, and one of loads if those differ.
pub(super) fn write(instance: &Instance, with_demands: bool, out: &mut dyn Write) -> io::Result<()> {
    let (plain, stated) = (instance.without_capacities(), instance.capacities().map(|held| held.stated()));
    // Which of the columns before the costs are written: the labels, opening costs, statuses, capacities and min loads.
    let has_min_loads = stated.is_some_and(|stated| stated.stated_min_loads().is_some());
    let is_written = [true, true, has_forced_sites(instance), stated.is_some(), has_min_loads];
    let mut row = |first: [&str; 5], rest: &dyn Fn(Client) -> String| {
        let first = first.into_iter().zip(is_written).filter(|cell| cell.1).map(|cell| cell.0.to_owned());
        out.write_all(csv::line(first.chain(instance.clients().map(rest))).as_bytes())
    };
    let headings = ["site", "opening_cost", "status", "capacity", "min_load"];
    row(headings, &|client| csv::label(&instance.client_label(client), false))?;
    for site in instance.sites() {
        let cost = |client| {
            let whole = plain.stated_cost(site, client)?;
            Some(if with_demands { unit_cost(&plain, site, client)?.amount() } else { whole }.to_string())
        };
        let (label, opening) =
            (csv::label(&instance.site_label(site), false), plain.stated_opening_cost(site).to_string());
        let [capacity, min_load] = [rules::capacity(instance, site), rules::min_load(instance, site)]
            .map(|number| number.map(|number| number.to_string()).unwrap_or_default());
        let first = [&label, &opening, status(instance, site).unwrap_or(""), &capacity, &min_load];
        row(first, &|client| cost(client).unwrap_or_default())?;
    }
    // Demands of 1 are written too: their row tells a matrix from points, whatever the clients are called.
    let demand = |client| if with_demands { instance.demand(client) } else { 1.into() };
    row(["demand", "", "", "", ""], &|client| demand(client).to_string())?;
    let load = |client| rules::load(instance, client).unwrap_or(instance.demand(client));
    if stated.is_some() && instance.clients().any(|client| load(client) != demand(client)) {
        row(["load", "", "", "", ""], &|client| load(client).to_string())?;
    }
    Ok(())
}
