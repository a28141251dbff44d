//! Names in a sentence.

use model::{Client, Instance, Site};

use crate::report::layout::grouped;

/// A sentence names at most so many sites.
pub(super) const MOST_SITES: usize = 12;
/// Of clients, and of very many sites, it names so many as examples.
pub(super) const EXAMPLES: usize = 3;
/// What follows the name of a client of which only a share is meant.
const IN_PART: &str = " (in part)";

/// "A, B and C", or "A, B, C and 4 more" beyond `most` names.
pub(super) fn listed(names: impl ExactSizeIterator<Item = impl ToString>, most: usize) -> String {
    let more = names.len().saturating_sub(most);
    let mut names: Vec<String> = names.take(most).map(|name| name.to_string()).collect();
    names.extend((more > 0).then(|| format!("{} more", grouped(more))));
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

fn is_word(name: &str) -> bool {
    name.chars().any(char::is_alphabetic)
}

/// A name that is only a number gets its noun before it.
pub(super) fn called(noun: &str, name: &str) -> String {
    if is_word(name) { name.to_owned() } else { format!("{noun} {name}") }
}

/// As [`listed`], with the noun before names that are only numbers.
fn places(noun: &str, names: &[impl AsRef<str>], most: usize) -> String {
    let list = listed(names.iter().map(AsRef::as_ref), most);
    match names.len() {
        _ if names.iter().take(most).any(|name| is_word(name.as_ref().trim_end_matches(IN_PART))) => list,
        1 => format!("{noun} {list}"),
        _ => format!("{noun}s {list}"),
    }
}

/// The names of these sites, or of the first of many.
pub(super) fn sites<'a>(instance: &Instance, sites: impl IntoIterator<Item = &'a Site>) -> String {
    places("site", &Vec::from_iter(sites.into_iter().map(|&site| instance.site_name(site))), MOST_SITES)
}

/// The names of the few of these clients that have the most demand, of which only the given share counts.
pub(super) fn largest(instance: &Instance, clients: &[Client], share: impl Fn(Client) -> f64) -> String {
    let (mut clients, demand) = (clients.to_vec(), |client| share(client) * instance.demand(client).to_f64());
    clients.sort_by(|&a, &b| demand(b).total_cmp(&demand(a)));
    let name = |&it: &Client| format!("{}{}", instance.client_name(it), if share(it) < 1.0 { IN_PART } else { "" });
    places("client", &Vec::from_iter(clients.iter().take(EXAMPLES).map(name)), EXAMPLES)
}

/// "opens A and B, and closes C". It is empty if nothing changes.
pub(super) fn changes(instance: &Instance, opens: &[Site], closes: &[Site]) -> String {
    let parts = [("opens", opens), ("closes", closes)].into_iter().filter(|part| !part.1.is_empty());
    let parts: Vec<_> = parts.map(|(verb, these)| format!("{verb} {}", sites(instance, these))).collect();
    parts.join(if opens.len() > 1 { ", and " } else { " and " })
}

/// For the start of a sentence. Only our own nouns get a capital: a name stays as it is spelled.
pub(super) fn capitalised(text: &str) -> String {
    match ["site ", "sites ", "client ", "clients "].iter().any(|noun| text.starts_with(noun)) {
        true => text[..1].to_uppercase() + &text[1..],
        false => text.to_owned(),
    }
}
