//! Reading plans.

use model::{Instance, Site};

use crate::error::ReadError;
use crate::words::{Words, quote};

/// Reads a list of the labels of open sites. `name` is for messages.
pub fn read_open_sites(text: &str, name: &str, instance: &Instance) -> Result<Vec<Site>, ReadError> {
    let (mut words, mut open) = (Words::new(text), Vec::new());
    while let Some(label) = words.next() {
        let site = instance.sites().find(|&site| instance.site_label(site) == label);
        open.push(site.ok_or_else(|| words.error(format!("there is no site {}", quote(label))).in_file(name))?);
    }
    Ok(open)
}
