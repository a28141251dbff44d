//! A task that only cuts its prefix in two, by the number of open sites.
//!
//! Each side of this branch is searched on a matrix of its own, so the sides go back to the frontier at once.

use bound::engine::Sites;

use crate::proof::step::ProofStep;
use crate::shared::prefix::{Prefix, Remainder};
use crate::shared::search::Search;

/// Hands back the plans with fewer than `count` sites, and the others. The prefix's duals suit neither, and are
/// dropped.
pub(crate) fn branch_on_count(search: &Search, prefix: &Prefix, count: usize) -> Remainder {
    let mut logger = search.proof.logger();
    logger.log(ProofStep::BeginNode(prefix.name, &prefix.sites));
    logger.log(ProofStep::BranchOnCount(count));
    let side = |counts, name| {
        let sites = Sites { counts, ..prefix.sites.clone() };
        Prefix { sites, bound: prefix.bound, depth: prefix.depth + 1, warm: None, name }
    };
    let [fewer, enough] = prefix.sites.counts.split(count);
    // A certificate meets the side with more sites first.
    let prefixes = vec![side(fewer, 1), side(enough, 0)];
    Remainder { prefixes, section: logger.end_section(2), ..Remainder::default() }
}
