//! Everything before the first branch: the dead end, the first plans, and the choice of path.
//!
//! The steps go from cheap to dear, and each leaves a valid plan and bound. So a stop may come at any time, and many
//! instances are solved before the dear steps are reached.

mod coarse;
mod converge;
mod dead_end;
pub(crate) mod lexicographic;
mod path;
mod rules;
mod sift;
mod state;
pub(crate) mod tables;

use std::cmp::Reverse;

use bound::engine::{DualSolution, RuleTables, Sites, count_links_visited};
use model::{Cost, Infeasible, Link, Total};

use self::state::Root;
use self::tables::CostTables;
use crate::proof::step::{Leaf, ProofStep};
use crate::shared::prefix::Prefix;
use crate::shared::search::Search;
use crate::subproblems::subproblem::Solver;

/// What the tree begins from.
#[derive(Debug)]
pub(crate) struct PreparedRoot {
    /// The plans that are left to search.
    pub(crate) prefix: Prefix,
    /// A lower bound on the plans outside the prefix.
    pub(crate) floor: Total,
    /// The costs as the bounds read them. There are none under the paper's bound, or if the search is over.
    pub(crate) tables: Option<CostTables>,
    /// What the knapsack path reads in their place, if the instance has rules.
    pub(crate) rule_tables: Option<RuleTables>,
    /// Whether regions may help the tree.
    pub(crate) suits_regions: bool,
}

/// What a root is prepared for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RootUse {
    /// The tree grows from this root.
    NewTree,
    /// The tree has begun earlier or elsewhere, and only needs the tables and the sites that the root has closed.
    ExistingTree,
}

/// Bounds the root, offers the first plans, and builds the tables. It fails if the instance plainly has no plan.
/// `solver` searches an instance with rules without them.
pub(crate) fn prepare<'a>(
    search: &'a Search<'a>,
    root_use: RootUse,
    solver: Solver,
) -> Result<PreparedRoot, Infeasible> {
    let instance = search.instance;
    let sites = Sites::root(instance);
    let mut logger = search.proof.logger();
    let has_room = |cheapest| instance.check_capacity().map(|()| cheapest).map_err(|_| instance.why_no_plan());
    let cheapest = match instance.cheapest_available_links().and_then(has_room) {
        Ok(cheapest) => cheapest,
        Err(infeasible) => {
            logger.log(ProofStep::BeginNode(0, &sites));
            logger.log(ProofStep::EndNode(Leaf::Empty));
            search.proof.write_section(&logger.end_section(0));
            return Err(infeasible);
        }
    };
    logger.log(ProofStep::BeginLemma);

    // The first bound serves each client by its cheapest link, and opens the sites that pay to be opened.
    let subsidies = sites.free.iter().map(|&site| instance.opening_cost(site).min(0));
    let serving = cheapest.iter().map(|link| link.cost);
    let bound = subsidies.chain(serving).map(Total::from).sum::<Total>() + sites.paid(instance);
    let mut root = Root { search, prefix: Prefix::root(sites, bound, None), floor: Total::MAX, logger };
    if instance.has_rules() {
        return prepare_with_rules(root, &cheapest, root_use, solver);
    }
    offer_cheapest_sites(search, &root.prefix.sites, &cheapest);
    root.raise(bound, Some(DualSolution::unscaled(&vec![0; cheapest.len()], [0; 2])));

    let tables = path::choose(&mut root, &cheapest);
    let suits_regions = tables.as_ref().is_some_and(|tables| suits_regions(search, tables));
    // On one thread and without regions, the tree's first node does the same.
    if let Some(tables) = &tables
        && !tables.starts_dense()
        && root_use == RootUse::NewTree
        && (suits_regions || search.options.threads > 1)
    {
        converge::converge(&mut root, tables);
    }
    if !search.incumbent.is_full() {
        set_ceiling_above_all_plans(search);
    }
    search.proof.write_section(&root.logger.end_section(1));
    Ok(PreparedRoot { prefix: root.prefix, floor: root.floor, tables, rule_tables: None, suits_regions })
}

/// Goes on from the first bound, for an instance with rules.
fn prepare_with_rules(
    mut root: Root,
    cheapest: &[Link],
    root_use: RootUse,
    solver: Solver,
) -> Result<PreparedRoot, Infeasible> {
    let search = root.search;
    root.logger.log(ProofStep::KnapsackBound(&rules::first_duals(search)));
    root.raise(root.prefix.bound, None);
    let mut rule_tables = rules::prepare(&mut root, cheapest, solver);
    if !search.incumbent.is_full() {
        set_ceiling_above_all_plans(search);
    }
    if let Some(tables) = rule_tables.as_mut().filter(|_| root_use == RootUse::ExistingTree) {
        rules::converge(&mut root, tables);
    }
    search.proof.write_section(&root.logger.end_section(1));
    // Steps would take long to find duals that prove this.
    if root_use == RootUse::NewTree
        && rule_tables.is_some()
        && search.incumbent.best_cost().is_none()
        && let Some(ray) = rules::overload(search)
    {
        root.logger.log(ProofStep::BeginNode(0, &root.prefix.sites));
        root.logger.log(ProofStep::Ray(&ray));
        search.proof.write_section(&root.logger.end_section(0));
        return Err(search.instance.why_no_plan());
    }
    Ok(PreparedRoot { prefix: root.prefix, floor: root.floor, tables: None, rule_tables, suits_regions: false })
}

/// Whether one plan is sought, on an exact grid, and the best so far has enough open sites for several patches.
fn suits_regions(search: &Search, tables: &CostTables) -> bool {
    let least_open = search.options.tuning.least_open_for_regions;
    search.role.may_use_regions()
        && !search.is_ranking()
        && tables.lists.grid().is_exact()
        && search.incumbent.best().is_some_and(|plan| plan.open().len() >= least_open)
}

/// Offers the sites that are cheapest for most clients, so that even a solve that is stopped at once has a plan.
fn offer_cheapest_sites(search: &Search, sites: &Sites, cheapest: &[Link]) {
    let mut clients_of = vec![0usize; search.instance.site_count()];
    for link in cheapest {
        clients_of[link.site.index()] += 1;
    }
    let mut open = sites.free.clone();
    open.sort_by_key(|site| Reverse(clients_of[site.index()]));
    let in_use = open.partition_point(|site| clients_of[site.index()] > 0);
    let (least, most) = sites.room(search.instance).into_inner();
    open.truncate(in_use.max(least).min(most));
    open.extend(&sites.open);
    search.incumbent.offer(open);
}

/// Sets a ceiling above the dearest plan there can be, so that a bound can show a subtree to hold none.
fn set_ceiling_above_all_plans(search: &Search) {
    let instance = search.instance;
    let mut most: Total = instance.sites().map(|site| Total::from(instance.opening_cost(site).max(0))).sum();
    for client in instance.clients() {
        if search.is_stopped() {
            return;
        }
        let mut dearest = Cost::MIN;
        count_links_visited(instance.site_count());
        instance.for_each_link(client, |link| dearest = dearest.max(link.cost));
        most += Total::from(dearest);
    }
    search.incumbent.lower_ceiling(most + Total::from(instance.step()));
}
