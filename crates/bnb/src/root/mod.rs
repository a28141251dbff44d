//! Before the first branch: the dead end, the first plans, and the choice of path.

mod converge;
mod path;
mod sift;
mod state;
pub(crate) mod tables;
pub(crate) mod tiers;

use bound::engine::Sites;
use model::{Cost, Infeasible, Link, Total};

use self::state::{Root, unscaled};
use self::tables::Tables;
use crate::shared::listener::{Leaf, Step};
use crate::shared::prefix::Prefix;
use crate::shared::search::Search;

/// With fewer open sites, a map is one patch.
const LEAST_OPEN: usize = 16;

/// What the tree begins from.
#[derive(Debug)]
pub(crate) struct Prepared {
    pub(crate) prefix: Prefix,
    /// No plan outside the prefix costs less.
    pub(crate) floor: Total,
    /// There unless the bound is the paper's, or the search is over.
    pub(crate) tables: Option<Tables>,
    /// Regions may help the tree.
    pub(crate) has_regions: bool,
}

/// `is_resumed` says that the tree has begun already.
pub(crate) fn prepare<'a>(search: &'a Search<'a>, is_resumed: bool) -> Result<Prepared, Infeasible> {
    let (instance, mut listener) = (search.instance, search.listener());
    let sites = Sites::root(instance);
    let cheapest = instance.cheapest_available_links().inspect_err(|_| {
        listener.hear(Step::Began(0, &sites));
        listener.hear(Step::Ended(Leaf::Empty));
        search.record(&listener.end_section(0));
    })?;
    listener.hear(Step::Narrowing);
    offer_cheapest_sites(search, &sites, &cheapest);

    let rebates = sites.free.iter().map(|&site| instance.opening_cost(site).min(0));
    let bound =
        rebates.chain(cheapest.iter().map(|link| link.cost)).map(Total::from).sum::<Total>() + sites.paid(instance);
    let mut root =
        Root { search, prefix: Prefix { sites, bound, depth: 0, warm: None, name: 0 }, floor: Total::MAX, listener };
    root.raise(bound, Some(unscaled(&vec![0; cheapest.len()], [0; 2])));
    let tables = path::tables(&mut root, &cheapest);
    let has_regions = tables.as_ref().is_some_and(|tables| suits_regions(search, tables));
    let converges = !is_resumed && (has_regions || search.options.threads > 1);
    if let Some(tables) = tables.as_ref().filter(|tables| converges && tables.first_matrices().is_empty()) {
        converge::converge(&mut root, tables);
    }
    if !search.incumbent.is_full() {
        bound_all_plans(search);
    }
    search.record(&root.listener.end_section(1));
    Ok(Prepared { prefix: root.prefix, floor: root.floor, tables, has_regions })
}

/// Whether one plan is sought, with enough open sites for several patches.
fn suits_regions(search: &Search, tables: &Tables) -> bool {
    let is_large = search.incumbent.best().is_some_and(|plan| plan.open().len() >= LEAST_OPEN);
    let is_exact = tables.lists.grid().is_exact() && search.incumbent.is_full();
    search.brief.as_ref().is_none_or(|brief| brief.may_divide)
        && search.keeps_only_one()
        && is_exact
        && (is_large || search.options.miniature)
}

/// A plan at once, for a solve that is stopped at once: the sites that are cheapest for most clients.
fn offer_cheapest_sites(search: &Search, sites: &Sites, cheapest: &[Link]) {
    let mut votes = vec![0usize; search.instance.site_count()];
    cheapest.iter().for_each(|link| votes[link.site.index()] += 1);
    let mut open = sites.free.clone();
    open.sort_by_key(|site| std::cmp::Reverse(votes[site.index()]));
    let (least, most) = sites.room(search.instance).into_inner();
    open.truncate(open.partition_point(|site| votes[site.index()] > 0).max(least).min(most));
    open.extend(&sites.open);
    search.incumbent.offer(open);
}

/// Sets a cutoff above every plan, so that a bound can show a subtree to hold none.
fn bound_all_plans(search: &Search) {
    let instance = search.instance;
    let mut most: Total = instance.sites().map(|site| Total::from(instance.opening_cost(site).max(0))).sum();
    for client in instance.clients() {
        if search.halt.is_requested() {
            return;
        }
        let mut dearest = Cost::MIN;
        instance.for_each_link(client, |link| dearest = dearest.max(link.cost));
        most += Total::from(dearest);
    }
    search.incumbent.lower_ceiling(most + Total::from(instance.step()));
}
