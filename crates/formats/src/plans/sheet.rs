//! A plan as a table with the columns `client` and `site`, as `solve` writes it.

use model::{Client, Instance, Site};

use super::stated::StatedPlan;
use crate::text::{Labels, ReadError, csv, quote};

/// The table's delimiter, if the text is such a table.
pub(super) fn delimiter(text: &str) -> Option<u8> {
    let header = text.trim_start().lines().next()?.to_lowercase().replace(['"', ' '], "");
    let has_both =
        |byte: u8| ["client", "site"].iter().all(|&name| header.split(char::from(byte)).any(|field| field == name));
    [b',', b';', b'\t'].into_iter().find(|&byte| has_both(byte))
}

/// The position of a label, which may have an apostrophe before it to keep it from being a formula.
fn find(labels: &Labels, label: &str) -> Result<usize, String> {
    labels.find(label).or_else(|cause| label.strip_prefix('\'').and_then(|label| labels.get(label)).ok_or(cause))
}

/// A row without a client opens its site. Of ranked plans, the best is read.
pub(super) fn read(text: &str, delimiter: u8, instance: &Instance, sites: &Labels) -> Result<StatedPlan, ReadError> {
    let names: Vec<_> = instance.clients().map(|client| instance.client_label(client)).collect();
    let clients = Labels::new("client", &names);
    let (mut columns, mut open, mut assignment) = (None, Vec::new(), vec![None; names.len()]);
    csv::read(text, delimiter, |line, row| {
        let Some(columns) = columns else {
            let find = |name| row.iter().position(|cell| cell.trim().eq_ignore_ascii_case(name));
            columns = Some(["client", "site", "rank"].map(find)).filter(|columns| columns[0].is_some());
            return Ok(());
        };
        let [client, site, rank] = columns.map(|column| column.and_then(|at| row.iter().nth(at)).unwrap_or("").trim());
        if rank.parse::<f64>().is_ok_and(|rank| rank > 1.0) || (client.is_empty() && site.is_empty()) {
            return Ok(());
        }
        let fault = |cause| ReadError::on_line(line, cause);
        let site = Site::new(find(sites, site).map_err(fault)?);
        open.push(site);
        if !client.is_empty() && assignment[find(&clients, client).map_err(fault)?].replace(site).is_some() {
            return Err(fault(format!("client {} has a row already", quote(client))));
        }
        Ok(())
    })?;
    match assignment.iter().position(Option::is_none).map(Client::new) {
        Some(client) => Err(ReadError::new(format!("client {} has no row", quote(&instance.client_label(client))))),
        None => Ok(StatedPlan::new(open).assignment(assignment.into_iter().flatten().collect())),
    }
}
