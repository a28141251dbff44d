//! Labels that may be those of no place.

use model::{Client, Instance, Site};

use crate::text::quote;

/// The labels of rows and columns that sum up a table.
const SUMMARIES: [&str; 10] =
    ["min", "minimum", "max", "maximum", "mean", "average", "avg", "median", "nearest", "closest"];

/// Whether labels look like a column of costs: all are numbers, and some have a fraction.
pub(crate) fn are_decimals(labels: impl Iterator<Item = impl AsRef<str>>) -> bool {
    let mut has_fraction = false;
    for label in labels {
        match label.as_ref().replace(',', ".").parse::<f64>() {
            Ok(number) => has_fraction |= number.is_finite() && number.fract() != 0.0,
            Err(_) => return false,
        }
    }
    has_fraction
}

/// A site or a client near the edge of the table whose label is that of a statistic.
pub(super) fn summary_label(instance: &Instance) -> Option<String> {
    let is_summary = |label: &str| {
        let word = label.split(|c: char| !c.is_alphabetic()).find(|word| !word.is_empty()).unwrap_or_default();
        let is_whole = word.len() == label.len() || label.contains('_');
        is_whole && SUMMARIES.iter().any(|name| word.eq_ignore_ascii_case(name))
    };
    let at_edge = |position: usize, count: usize| position == 0 || position + 3 >= count;
    let sites = instance.available_sites().into_iter().filter(|site| at_edge(site.index(), instance.site_count()));
    let clients = instance.clients().filter(|client| at_edge(client.index(), instance.client_count()));
    let sites = sites.map(|site| ("site", instance.site_label(site)));
    let mut places = sites.chain(clients.map(|client| ("client", instance.client_label(client))));
    let (what, label) = places.find(|(_, label)| is_summary(label))?;
    Some(format!("{} is read as a {what}; if it sums up the others, remove it, and otherwise rename it", quote(&label)))
}

/// Sites or clients whose labels look like costs.
pub(super) fn decimal_labels(instance: &Instance) -> Option<String> {
    let (what, first) = if are_decimals(instance.sites().map(|site| instance.site_label(site))) {
        ("sites", instance.site_label(Site::new(0)))
    } else if are_decimals(instance.clients().map(|client| instance.client_label(client))) {
        ("clients", instance.client_label(Client::new(0)))
    } else {
        return None;
    };
    Some(format!(
        "the labels of the {what} are decimals such as {}; they may be costs that were taken for labels",
        quote(&first)
    ))
}
