//! A plan as a table with the columns `client` and `site`, as `solve` writes it.

use std::borrow::Cow;
use std::collections::HashMap;

use model::{Client, Instance, Site};

use super::flows::ListedFlows;
use super::stated::StatedPlan;
use crate::text::{Labels, ReadError, csv, quote};

/// The table's delimiter, if the text is such a table.
pub(super) fn delimiter(text: &str) -> Option<u8> {
    let header = text.trim_start().lines().next()?.to_lowercase().replace(['"', ' '], "");
    let has_both =
        |byte: u8| ["client", "site"].iter().all(|&name| header.split(char::from(byte)).any(|field| field == name));
    [b',', b';', b'\t'].into_iter().find(|&byte| has_both(byte))
}

/// The text, if it begins as we write it. Decoding would take a carriage return in a label for a line end.
pub(super) fn as_written(bytes: &[u8]) -> Option<&str> {
    str::from_utf8(bytes).ok().filter(|text| text.starts_with("client,site,demand,") && text.ends_with('\n'))
}

/// The sites or the clients, by the cells that name them.
struct Cells<'a> {
    /// By the cell that we write for each.
    written: HashMap<String, usize>,
    labels: Labels<'a>,
}

impl<'a> Cells<'a> {
    fn new(what: &'static str, labels: &'a [Cow<str>]) -> Self {
        Self {
            written: labels.iter().map(|label| csv::guarded(label)).zip(0..).collect(),
            labels: Labels::new(what, labels),
        }
    }

    fn exactly(&self, cell: &str) -> Option<usize> {
        self.written.get(cell).copied().or_else(|| self.labels.get(cell))
    }

    /// Only a cell that names nothing as it stands is taken without its spaces or its apostrophe.
    fn find(&self, row: &csv::Record, column: Option<usize>) -> Result<usize, String> {
        let (verbatim, tidied) = (column.and_then(|at| row.verbatim(at)), tidied(row, column));
        let found = verbatim.and_then(|cell| self.exactly(cell)).or_else(|| self.exactly(tidied));
        let found = found.or_else(|| self.labels.get(tidied.strip_prefix('\'')?));
        found.map_or_else(|| self.labels.find(tidied), Ok)
    }
}

fn tidied(row: &csv::Record, column: Option<usize>) -> &str {
    column.and_then(|at| row.iter().nth(at)).unwrap_or("").trim()
}

/// A row without a client opens its site, and one without a site leaves its client unserved.
/// Where there is a column `share`, a client may have several rows. Of ranked plans, the best is read.
pub(super) fn read(text: &str, delimiter: u8, instance: &Instance) -> Result<StatedPlan, ReadError> {
    let site_labels: Vec<_> = instance.sites().map(|site| instance.site_label(site)).collect();
    let client_labels: Vec<_> = instance.clients().map(|client| instance.client_label(client)).collect();
    let (sites, clients) = (Cells::new("site", &site_labels), Cells::new("client", &client_labels));
    let (mut columns, mut open) = (None::<[Option<usize>; 5]>, Vec::new());
    let (mut flows, mut has_row) = (ListedFlows::new(instance), vec![false; client_labels.len()]);
    csv::read(text, delimiter, |line, row| {
        let Some([client, site, rank, demand, share]) = columns else {
            let find = |name| row.iter().position(|cell| cell.trim().eq_ignore_ascii_case(name));
            columns =
                Some(["client", "site", "rank", "demand", "share"].map(find)).filter(|columns| columns[0].is_some());
            return Ok(());
        };
        let is_blank = |column| tidied(row, column).is_empty();
        if tidied(row, rank).parse::<f64>().is_ok_and(|rank| rank > 1.0)
            || row.iter().all(|cell| cell.trim().is_empty())
        {
            return Ok(());
        }
        let (found_client, found_site) = (clients.find(row, client), sites.find(row, site));
        // A label may itself be blank. Such a client is told from none by its demand.
        let has_client = !is_blank(client) || (found_client.is_ok() && (demand.is_none() || !is_blank(demand)));
        let has_site = !is_blank(site) || found_site.is_ok();
        let fault = |cause| ReadError::on_line(line, cause);
        let site = has_site.then(|| found_site.map(Site::new)).transpose().map_err(fault)?;
        open.extend(site);
        if !has_client {
            return Ok(());
        }
        let found_client = found_client.map_err(fault)?;
        if std::mem::replace(&mut has_row[found_client], true) && share.is_none() {
            return Err(fault(format!("client {} has a row already", quote(tidied(row, client)))));
        }
        let share = read_share(tidied(row, share)).map_err(fault)?;
        flows.push(Client::new(found_client), site, share).map_err(fault)
    })?;
    match has_row.iter().position(|&has_row| !has_row).map(Client::new) {
        Some(client) => Err(ReadError::new(format!("client {} has no row", quote(&instance.client_label(client))))),
        None => Ok(StatedPlan::new(open).flows(flows.into_assignment())),
    }
}

/// A share with a decimal point or comma. An empty cell stands for all of the client.
fn read_share(cell: &str) -> Result<f64, String> {
    if cell.is_empty() {
        return Ok(1.0);
    }
    cell.replace(',', ".").parse().map_err(|_| format!("expected a share from 0 to 1, found {}", quote(cell)))
}
