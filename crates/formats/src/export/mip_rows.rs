//! The rows of a model that limit the open sites and their loads.

use std::collections::BTreeSet;

use model::{Amount, Instance, Site};

/// How a row compares with its right-hand side, as LP and as MPS write it.
pub(super) type Sense = (&'static str, char);

const EQUAL: Sense = ("=", 'E');
const AT_LEAST: Sense = (">=", 'G');
const AT_MOST: Sense = ("<=", 'L');

/// A row that bounds how many of some sites are open.
pub(super) struct CountRow {
    pub(super) name: String,
    pub(super) sites: Vec<Site>,
    pub(super) sense: Sense,
    pub(super) count: usize,
}

/// A row that compares the load of a site with a limit, which counts only while the site is open.
pub(super) struct LoadRow {
    pub(super) name: String,
    pub(super) sense: Sense,
    /// The coefficient of the site's own variable: the limit, negated.
    pub(super) coefficient: Amount,
}

/// Forced sites are rows, not bounds, since some readers reset the bounds of a binary variable.
/// The `unaffordable` sites are closed too.
pub(super) fn count_rows(instance: &Instance, unaffordable: impl Iterator<Item = Site>) -> Vec<CountRow> {
    let (restrictions, mut rows) = (instance.restrictions(), Vec::new());
    let closed: BTreeSet<Site> = restrictions.closed.iter().copied().chain(unaffordable).collect();
    for (word, sites, count) in [("open", &restrictions.open, 1), ("close", &closed, 0)] {
        for &site in sites {
            rows.push(CountRow { name: format!("{word}{}", site.index() + 1), sites: vec![site], sense: EQUAL, count });
        }
    }
    let mut limit = |name: &str, sites: Vec<Site>, least: Option<usize>, most: Option<usize>| {
        for (end, sense, count) in [("min", AT_LEAST, least), ("max", AT_MOST, most)] {
            rows.extend(count.map(|count| CountRow {
                name: format!("{end}_{name}"),
                sites: sites.clone(),
                sense,
                count,
            }));
        }
    };
    limit("sites", instance.sites().collect(), restrictions.min_sites, restrictions.max_sites);
    for (group, number) in restrictions.groups.iter().zip(1..) {
        let least = Some(group.min_sites).filter(|&least| least > 0);
        limit(&format!("group{number}"), group.sites.iter().copied().collect(), least, group.max_sites);
    }
    rows
}

/// The rows of a site's capacity and of its min load, each if it can bind.
pub(super) fn load_rows(instance: &Instance, site: Site) -> Vec<LoadRow> {
    let Some(held) = instance.capacities() else { return Vec::new() };
    let capacity = held.capacity(site).filter(|&capacity| capacity < held.total_load());
    // Any min load above the total closes its site, and a solver may refuse a huge coefficient.
    let min_load = Some(held.min_load(site).min(2 * held.total_load() + 1)).filter(|&least| least > 0);
    let row = |(word, sense, limit): (&str, Sense, Option<i64>)| {
        Some(LoadRow { name: format!("{word}{}", site.index() + 1), sense, coefficient: held.amount(-limit?) })
    };
    [("capacity", AT_MOST, capacity), ("min_load", AT_LEAST, min_load)].into_iter().filter_map(row).collect()
}
