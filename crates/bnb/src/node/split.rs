//! A task that only cuts its prefix in two, by the number of open sites.

use bound::engine::Sites;

use crate::shared::listener::Step;
use crate::shared::prefix::{HandBack, Prefix};
use crate::shared::search::Search;

/// Hands back the plans with fewer than `count` sites, and the others. The duals suit neither.
pub(crate) fn split_by_count(search: &Search, prefix: &Prefix, count: usize) -> HandBack {
    let mut listener = search.listener();
    listener.hear(Step::Began(prefix.name, &prefix.sites));
    listener.hear(Step::Counted(count));
    let side = |(counts, name)| {
        let sites = Sites { counts, ..prefix.sites.clone() };
        Prefix { sites, bound: prefix.bound, depth: prefix.depth + 1, warm: None, name }
    };
    // A certificate meets the side with more sites first.
    let prefixes = prefix.sites.counts.split(count).into_iter().zip([1, 0]).map(side).collect();
    HandBack { prefixes, section: listener.end_section(2), ..HandBack::nothing() }
}
