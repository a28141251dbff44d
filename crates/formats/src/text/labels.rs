//! Finding a site or a client by its label or its name, and suggesting one for a text that is mistyped.

use std::borrow::Cow;
use std::collections::HashMap;

use model::Instance;

use super::words::quote;

/// The characters of a label that are compared for a suggestion. It bounds the time that one takes.
const COMPARED: usize = 64;
/// The labels that a message lists for a name that repeats.
const NAMESAKES_SHOWN: usize = 10;

/// The positions of the sites, or of the clients.
pub struct Labels<'a> {
    /// "site" or "client".
    what: &'static str,
    positions: HashMap<Cow<'a, str>, usize>,
    /// The positions that have each name. A label comes before a name.
    named: HashMap<String, Vec<usize>>,
}

impl<'a> Labels<'a> {
    /// Finds places by these labels. `what` is "site" or "client".
    pub(crate) fn new(what: &'static str, labels: &'a [impl AsRef<str>]) -> Self {
        let positions = labels.iter().map(|label| Cow::from(label.as_ref())).zip(0..).collect();
        Self { what, positions, named: HashMap::new() }
    }

    /// Finds the sites of an instance by their labels, or else by names that do not repeat.
    pub fn of_sites(instance: &'a Instance) -> Self {
        let positions = instance.sites().map(|site| (instance.site_label(site), site.index())).collect();
        let mut named: HashMap<String, Vec<usize>> = HashMap::new();
        for site in instance.sites().filter(|&site| instance.site_name(site) != instance.site_label(site)) {
            named.entry(instance.site_name(site).into()).or_default().push(site.index());
        }
        Self { what: "site", positions, named }
    }

    /// The position of the place with this label, or of the only one with this name.
    pub fn get(&self, text: &str) -> Option<usize> {
        match (self.positions.get(text), self.named.get(text).map(Vec::as_slice)) {
            (Some(&position), _) | (None, Some(&[position])) => Some(position),
            _ => None,
        }
    }

    /// Whether any place has this label or name, even if several do.
    pub(crate) fn contains(&self, text: &str) -> bool {
        self.positions.contains_key(text) || self.named.contains_key(text)
    }

    /// As [`get`](Self::get), or else a message that suggests the nearest label or lists those that share the name.
    pub fn find(&self, text: &str) -> Result<usize, String> {
        let what = self.what;
        if let Some(position) = self.get(text) {
            return Ok(position);
        }
        if text.is_empty() {
            return Err(format!("the {what} is missing"));
        }
        if let Some(namesakes) = self.named.get(text) {
            let label =
                |position: &usize| self.positions.iter().find(|entry| entry.1 == position).map(|entry| quote(entry.0));
            let labels: Vec<_> = namesakes.iter().take(NAMESAKES_SHOWN).filter_map(label).collect();
            let more = if namesakes.len() > NAMESAKES_SHOWN { ", ..." } else { "" };
            let (count, name, labels) = (namesakes.len(), quote(text), labels.join(", "));
            return Err(format!("{count} {what}s are named {name}; give the id of one: {labels}{more}"));
        }
        let hint = self.nearest(text).map(|near| format!("; the nearest is {}", quote(near)));
        Err(format!("there is no {what} {}{}", quote(text), hint.unwrap_or_default()))
    }

    /// The label or name that is spelt most like a text.
    pub(crate) fn nearest(&self, text: &str) -> Option<&str> {
        // Spreadsheets drop leading zeros, so 7 is nearest to 007.
        let plain = |text: &str| text.trim_start_matches('0').chars().take(COMPARED).collect::<String>().to_lowercase();
        let wanted = plain(text);
        let labels = self.positions.iter().map(|(label, &position)| (&label[..], position));
        let names = self.named.iter().map(|(name, positions)| (&name[..], positions[0]));
        let ranked = labels.chain(names).map(|(known, at)| (strsim::osa_distance(&plain(known), &wanted), at, known));
        ranked.min().map(|(.., known)| known)
    }
}
