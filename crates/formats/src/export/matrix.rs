//! A CSV matrix with a row for each site.

use std::io::{self, Write};

use model::{Client, Decimal, Instance, Site};

use super::restrictions::{check_any_count, has_forced_sites, status};
use crate::table::fits_matrix;
use crate::text::{csv, quote};

/// Says what cannot be held.
pub(super) fn check(instance: &Instance) -> Result<(), String> {
    check_any_count(instance)?;
    let sites = instance.sites().map(|site| instance.site_label(site));
    let mut labels = sites.chain(instance.clients().map(|client| instance.client_label(client)));
    labels.find(|label| !fits_matrix(label)).map_or(Ok(()), |label| Err(format!("the label {}", quote(&label))))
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

/// Writes a row for each site, and one of demands if asked.
pub(super) fn write(instance: &Instance, with_demands: bool, out: &mut dyn Write) -> io::Result<()> {
    let first_cells = if has_forced_sites(instance) { 3 } else { 2 };
    let mut row = |first: [&str; 3], rest: &dyn Fn(Client) -> String| {
        let first = first[..first_cells].iter().map(|&cell| cell.to_owned());
        out.write_all(csv::line(first.chain(instance.clients().map(rest))).as_bytes())
    };
    row(["site", "opening_cost", "status"], &|client| csv::label(&instance.client_label(client), false))?;
    for site in instance.sites() {
        let cost = |client| {
            let whole = instance.stated_cost(site, client)?;
            Some(if with_demands { unit_cost(instance, site, client)?.amount() } else { whole }.to_string())
        };
        let (label, opening) =
            (csv::label(&instance.site_label(site), false), instance.stated_opening_cost(site).to_string());
        row([&label, &opening, status(instance, site).unwrap_or("")], &|client| cost(client).unwrap_or_default())?;
    }
    // Demands of 1 are written too: their row tells a matrix from points, whatever the clients are called.
    row(["demand", "", ""], &|client| if with_demands { instance.demand(client).to_string() } else { "1".to_owned() })
}
