//! Finding a site or a client by its label, and suggesting one for a label that is mistyped.

use std::collections::HashMap;

use super::words::quote;

/// The characters of a label that are compared for a suggestion. It bounds the time that one takes.
const COMPARED: usize = 64;

/// The positions of the sites, or of the clients.
pub(crate) struct Labels<'a> {
    /// "site" or "client".
    what: &'static str,
    positions: HashMap<&'a str, usize>,
}

impl<'a> Labels<'a> {
    pub(crate) fn new(what: &'static str, labels: &'a [impl AsRef<str>]) -> Self {
        Self { what, positions: labels.iter().map(AsRef::as_ref).zip(0..).collect() }
    }

    pub(crate) fn get(&self, label: &str) -> Option<usize> {
        self.positions.get(label).copied()
    }

    /// The position of a label, or a message that suggests the nearest.
    pub(crate) fn find(&self, label: &str) -> Result<usize, String> {
        self.get(label).ok_or_else(|| {
            if label.is_empty() {
                return format!("the {} is missing", self.what);
            }
            let hint = self.nearest(label).map(|near| format!("; the nearest is {}", quote(near)));
            format!("there is no {} {}{}", self.what, quote(label), hint.unwrap_or_default())
        })
    }

    pub(crate) fn nearest(&self, label: &str) -> Option<&'a str> {
        // Spreadsheets drop leading zeros, so 7 is nearest to 007.
        let plain =
            |label: &str| label.trim_start_matches('0').chars().take(COMPARED).collect::<String>().to_lowercase();
        let wanted = plain(label);
        let ranked =
            self.positions.iter().map(|(&known, &at)| (strsim::osa_distance(&plain(known), &wanted), at, known));
        ranked.min().map(|(.., known)| known)
    }
}
