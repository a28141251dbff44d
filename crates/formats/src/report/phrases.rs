//! The lines and words that summaries share.

use std::borrow::Cow;
use std::time::Duration;

use bnb::Status;
use model::{Amount, Client, Decimal, Instance, Site};
use questions::{Answer, Question, Service};

use super::layout::{as_amount, counted, plain, tidy, wrapped};
use super::words::{Measure, Story, Wording, share};

/// A name and a value.
pub(super) type Row = (&'static str, String);

/// A list of sites is cut short after so many, which fill a few lines.
pub(super) const MOST_NAMES: usize = 20;

/// Sentences are wrapped at this width.
const COLUMNS: usize = 100;

/// The name of the line on the share of the demand that is within the limit.
pub(super) const WITHIN: &str = "  within";

/// A fraction as a percentage, with enough digits that a small one does not look like 0.
pub fn percent(fraction: f64) -> String {
    match fraction * 100.0 {
        0.0 => "0%".to_owned(),
        percent if percent.abs() < 1e-4 => format!("{percent:.1e}%"),
        percent if percent.abs() < 0.1 => format!("{percent:.4}%"),
        percent => format!("{percent:.2}%"),
    }
}

/// Lines of a name and a value, with the values one below the other.
pub(super) fn aligned(rows: &[(impl AsRef<str>, String)]) -> String {
    let width = rows.iter().map(|row| row.0.as_ref().chars().count()).max().unwrap_or(0);
    rows.iter().map(|(name, value)| format!("{:width$}  {}\n", plain(name.as_ref()), plain(value))).collect()
}

/// The title, if the user gave one, and each paragraph on lines of its own.
pub(super) fn introduction(story: &Story, wording: &Wording) -> String {
    let paragraphs = wording.title.as_deref().into_iter().chain(story.paragraphs().map(|(_, text)| text));
    paragraphs.flat_map(|text| wrapped(text, COLUMNS)).map(|line| line + "\n").collect()
}

fn cut_short<'a, T: Copy>(places: &[T], name: impl Fn(T) -> Cow<'a, str>) -> String {
    let names = Vec::from_iter(places.iter().take(MOST_NAMES).map(|&place| name(place))).join(", ");
    match places.len() {
        0 => "none".to_owned(),
        count if count > MOST_NAMES => format!("{names} and {} more", count - MOST_NAMES),
        _ => names,
    }
}

/// The names of these sites, or of the first of many.
pub(super) fn name_sites(instance: &Instance, sites: &[Site]) -> String {
    cut_short(sites, |site| instance.site_name(site))
}

/// How many clients these are, with so much of their demand, and their names.
pub(super) fn name_clients(instance: &Instance, clients: &[Client], demand: Amount, wording: &Wording) -> String {
    let demand = wording.with_demand(demand).map_or(String::new(), |demand| format!(" {demand}"));
    format!("{}{demand}: {}", counted(clients.len(), "client"), cut_short(clients, |it| instance.client_name(it)))
}

/// How many sites are open, of how many, and their names.
pub(super) fn open_sites(instance: &Instance, open: &[Site]) -> String {
    format!("{} of {}: {}", open.len(), instance.site_count(), name_sites(instance, open))
}

/// The line on rounding, if there was any.
pub(super) fn tolerance(amount: Amount) -> Option<Row> {
    let text = || format!("{amount} (the costs had more digits than fit, and were rounded)");
    (amount.to_f64() > 0.0).then(|| ("Tolerance", text()))
}

/// The line on the work done.
pub(super) fn search(nodes: u64, elapsed: Duration) -> Row {
    ("Search", format!("{nodes} {} in {:.3} s", if nodes == 1 { "node" } else { "nodes" }, elapsed.as_secs_f64()))
}

/// How a solve ended, and what that proves.
pub(super) fn status(answer: &Answer) -> String {
    let limit = answer.status.to_string().replace('_', " ");
    match (answer.status, &answer.infeasible) {
        (_, Some(reason)) => format!("infeasible: {reason}"),
        (Status::Optimal, _) => "optimal".to_owned(),
        _ if answer.proved_ranks() > 0 => {
            format!("stopped ({limit}); the best plan is proved optimal, but not every rank")
        }
        (Status::GapLimit, _) => "stopped within the gap limit; not proved optimal".to_owned(),
        (Status::Interrupted, _) => "interrupted; not proved optimal".to_owned(),
        _ => format!("stopped at the {limit}; not proved optimal"),
    }
}

/// The question, unless it is the plain one.
pub(super) fn asked(question: &Question) -> Option<Row> {
    (!question.is_plain()).then(|| ("Objective", question.to_string()))
}

/// How far the demand travels, and who is left out or far away.
pub(super) fn travel(instance: &Instance, question: &Question, service: &Service, wording: &Wording) -> Vec<Row> {
    let mut rows = Vec::new();
    if let Some(trips) = service.trips {
        let [median, p90, longest] = [trips.median, trips.p90, trips.longest].map(Decimal::amount);
        let [mean, median, p90, longest] =
            [as_amount(tidy(trips.mean)), median, p90, longest].map(|trip| wording.say(trip, Measure::Trip));
        rows.push(("Trips", format!("mean {mean}, half within {median}, 90% within {p90}, longest {longest}")));
        if let Some((reached, limit)) = trips.share_within.zip(question.within) {
            rows.push((WITHIN, format!("{} of the demand is within {}", share(reached), wording.limit(limit))));
        }
    }
    let beyond = Vec::from_iter(service.beyond.iter().map(|&client| (client, service.share_beyond(client))));
    for (name, shares) in [("  beyond", &beyond), ("Unserved", &service.unserved_shares)] {
        let clients = Vec::from_iter(shares.iter().map(|&(client, _)| client));
        let demand = tidy(shares.iter().map(|&(client, share)| share * instance.demand(client).to_f64()).sum());
        // A covering with capacities serves nobody beyond its limit, and one line says both.
        if !shares.is_empty() && (name == "Unserved" || beyond != service.unserved_shares) {
            rows.push((name, name_clients(instance, &clients, as_amount(demand), wording)));
        }
    }
    rows
}
