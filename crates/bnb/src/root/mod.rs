//! Before the first branch: the dead end, the first plans, and the choice of path.

mod path;
mod sift;
mod state;
pub(crate) mod tables;

use bound::engine::Sites;
use model::{Cost, Infeasible, Link, Total};

use self::state::{Root, unscaled};
use self::tables::Tables;
use crate::shared::listener::{Leaf, Step};
use crate::shared::prefix::Prefix;
use crate::shared::search::Search;

/// What the tree begins from.
#[derive(Debug)]
pub(crate) struct Prepared {
    pub(crate) prefix: Prefix,
    /// No plan outside the prefix costs less.
    pub(crate) floor: Total,
    /// There unless the bound is the paper's, or the search is over.
    pub(crate) tables: Option<Tables>,
}

pub(crate) fn prepare<'a>(search: &'a Search<'a>) -> Result<Prepared, Infeasible> {
    let (instance, mut listener) = (search.instance, search.listener());
    listener.hear(Step::Began(0));
    let cheapest = instance.cheapest_available_links().inspect_err(|_| {
        listener.hear(Step::Ended(Leaf::Empty));
        listener.end_section(0);
    })?;
    let sites = Sites::root(instance);
    offer_cheapest_sites(search, &sites, &cheapest);

    let rebates = sites.free.iter().map(|&site| instance.opening_cost(site).min(0));
    let bound =
        rebates.chain(cheapest.iter().map(|link| link.cost)).map(Total::from).sum::<Total>() + sites.paid(instance);
    let mut root =
        Root { search, prefix: Prefix { sites, bound, depth: 0, warm: None, name: 0 }, floor: Total::MAX, listener };
    root.raise(bound, Some(unscaled(&vec![0; cheapest.len()], [0; 2])));
    let tables = path::tables(&mut root, &cheapest);
    if !search.incumbent.is_full() {
        bound_all_plans(search);
    }
    root.prefix.name = root.listener.end_section(1);
    Ok(Prepared { prefix: root.prefix, floor: root.floor, tables })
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
