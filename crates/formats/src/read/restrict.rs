//! Adding the user's restrictions, which name sites by label or by name, to those of the file.

use std::collections::BTreeSet;

use model::{Instance, Restrictions, Site};

use super::options::ReadOptions;
use crate::text::{Labels, ReadError, quote};

/// The instance under the restrictions of its file and of the options, unless they contradict each other.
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

/// The sites in these lists. A list that is itself a label or a name, such as "Portland, OR", is not split.
fn named(instance: &Instance, flag: &str, lists: &[String]) -> Result<BTreeSet<Site>, ReadError> {
    if lists.is_empty() {
        return Ok(BTreeSet::new());
    }
    let labels = Labels::of_sites(instance);
    let find = |text: &str| labels.find(text).map(Site::new).map_err(|cause| ReadError::at(flag, cause));
    let mut sites = BTreeSet::new();
    for list in lists {
        if labels.contains(list) {
            sites.insert(find(list)?);
            continue;
        }
        for label in list.split(',').map(str::trim).filter(|label| !label.is_empty()) {
            sites.insert(find(label)?);
        }
    }
    Ok(sites)
}
