//! The lines and words that summaries share.

use std::time::Duration;

use model::{Amount, Client, Decimal, Instance, Site};
use questions::{Objective, Question, Service};

use super::audited::{client_labels, labels};
use super::ending::as_amount;
use super::layout::{brief, counted, plain, tidy};

/// A name and a value.
pub(super) type Row = (&'static str, String);

/// A list of sites is cut short after so many, which fill a few lines.
pub(super) const MOST_NAMES: usize = 20;

/// A fraction as a percentage, with enough digits that a small one does not look like 0.
pub fn percent(fraction: f64) -> String {
    match fraction * 100.0 {
        0.0 => "0%".to_owned(),
        percent if percent.abs() < 1e-4 => format!("{percent:.1e}%"),
        percent if percent.abs() < 0.1 => format!("{percent:.4}%"),
        percent => format!("{percent:.2}%"),
    }
}

pub(super) fn aligned(rows: &[(&str, String)]) -> String {
    let width = rows.iter().map(|row| row.0.chars().count()).max().unwrap_or(0);
    rows.iter().map(|(name, value)| format!("{name:width$}  {}\n", plain(value))).collect()
}

fn cut_short<T>(places: &[T], names: impl Fn(&[T]) -> Vec<String>) -> String {
    match names(&places[..places.len().min(MOST_NAMES)]).join(", ") {
        _ if places.is_empty() => "none".to_owned(),
        names if places.len() > MOST_NAMES => format!("{names} and {} more", places.len() - MOST_NAMES),
        names => names,
    }
}

pub(super) fn name_sites(instance: &Instance, sites: &[Site]) -> String {
    cut_short(sites, |sites| labels(instance, sites))
}

/// How many clients these are, with their demand and their names.
pub(super) fn name_clients(instance: &Instance, clients: &[Client]) -> String {
    let demand = tidy(clients.iter().map(|&client| instance.demand(client).to_f64()).sum());
    match cut_short(clients, |clients| client_labels(instance, clients)) {
        none if clients.is_empty() => none,
        names => format!("{} with demand {demand}: {names}", counted(clients.len(), "client")),
    }
}

pub(super) fn open_sites(instance: &Instance, open: &[Site]) -> String {
    format!("{} of {}: {}", open.len(), instance.site_count(), name_sites(instance, open))
}

pub(super) fn tolerance(amount: Amount) -> Option<Row> {
    let text = || format!("{amount} (the costs had more digits than fit, and were rounded)");
    (amount.to_f64() > 0.0).then(|| ("Tolerance", text()))
}

pub(super) fn search(nodes: u64, elapsed: Duration) -> Row {
    ("Search", format!("{nodes} {} in {:.3} s", if nodes == 1 { "node" } else { "nodes" }, elapsed.as_secs_f64()))
}

/// What the objective measures.
pub(super) fn measure(question: &Question) -> &'static str {
    match question.objective {
        Objective::Cost => "Cost",
        Objective::Cover => "Demand beyond",
        Objective::Sites => "Sites needed",
        Objective::Center => "Longest trip",
    }
}

/// The question, unless it is the plain one.
pub(super) fn asked(question: &Question) -> Option<Row> {
    (!question.is_plain()).then(|| ("Objective", question.to_string()))
}

/// How far the demand travels, and who is left out or far away.
pub(super) fn travel(instance: &Instance, question: &Question, service: &Service) -> Vec<Row> {
    let mut rows = Vec::new();
    if let Some(trips) = service.trips {
        let [median, p90, longest] = [trips.median, trips.p90, trips.longest].map(Decimal::amount).map(brief);
        let mean = brief(as_amount(tidy(trips.mean)));
        rows.push(("Trips", format!("mean {mean}, median {median}, 90% within {p90}, longest {longest}")));
        let share = trips.share_within.zip(question.within);
        rows.extend(
            share.map(|(share, limit)| ("  within", format!("{} of the demand is within {limit}", percent(share)))),
        );
    }
    for (name, clients) in [("  beyond", &service.beyond), ("Unserved", &service.unserved)] {
        rows.extend((!clients.is_empty()).then(|| (name, name_clients(instance, clients))));
    }
    rows
}
