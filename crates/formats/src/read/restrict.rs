//! Adding the user's restrictions, which name sites by label, to those of the file.

use std::collections::BTreeSet;

use model::{Instance, Restrictions, Site};

use super::options::ReadOptions;
use crate::text::{Labels, ReadError, quote};

pub(crate) fn apply(instance: &Instance, of_file: Restrictions, options: &ReadOptions) -> Result<Instance, ReadError> {
    let (open, closed) = (named(instance, "--open", &options.open)?, named(instance, "--close", &options.close)?);
    for (open, opener) in [(&open, "--open"), (&of_file.open, "the file")] {
        for (closed, closer) in [(&closed, "--close"), (&of_file.closed, "the file")] {
            if let Some(&site) = open.intersection(closed).next() {
                let site = quote(&instance.site_label(site));
                return Err(ReadError::new(format!("site {site} is both opened by {opener} and closed by {closer}")));
            }
        }
    }
    let mut all = of_file;
    all.open.extend(open);
    all.closed.extend(closed);
    all.limit_count(options.min_sites, options.max_sites);
    instance.restricted(all).map_err(ReadError::new)
}

/// The sites in these lists. A list that is itself a label, such as "Portland, OR", is not split.
fn named(instance: &Instance, flag: &str, lists: &[String]) -> Result<BTreeSet<Site>, ReadError> {
    if lists.is_empty() {
        return Ok(BTreeSet::new());
    }
    let labels: Vec<_> = instance.sites().map(|site| instance.site_label(site)).collect();
    let labels = Labels::new("site", &labels);
    let mut sites = BTreeSet::new();
    for list in lists {
        if let Some(position) = labels.get(list) {
            sites.insert(Site::new(position));
            continue;
        }
        for label in list.split(',').map(str::trim).filter(|label| !label.is_empty()) {
            sites.insert(Site::new(labels.find(label).map_err(|cause| ReadError::at(flag, cause))?));
        }
    }
    Ok(sites)
}
