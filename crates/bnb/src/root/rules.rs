//! The root of an instance with rules.
//!
//! The instance is first searched without them, which is far quicker. If the best plan then happens to meet the rules,
//! it is the answer. Otherwise the tree takes the knapsack path.

use bound::engine::{Effort, KnapsackDuals, KnapsackRelaxation, Relaxation, RuleTables};
use model::{Link, Overload, Plan, Shipping, Site, Total};

use super::state::Root;
use crate::local_search::rules::RuleSearch;
use crate::node::path::Path;
use crate::node::process::Heuristic;
use crate::proof::output::{ProofOutput, ProofSink};
use crate::proof::step::ProofStep;
use crate::shared::purpose::SearchRole;
use crate::shared::search::Search;
use crate::subproblems::subproblem::{Solver, Subproblem};

/// The tree of the first search without rules gets this much work.
const FIRST_BUDGET: u64 = 1_000_000;
/// While its best plan meets the rules, it is begun again with so many times as much.
const BUDGET_GROWTH: u64 = 16;
/// With more pairs of a site and a client, the tables take so long that a plan is sought before them.
const MANY_PAIRS: usize = 1 << 24;

/// Duals at the cheapest links, which prove the first bound.
pub(super) fn first_duals(search: &Search) -> KnapsackDuals {
    let (sets, clients) = (1 + search.instance.restrictions().groups.len(), search.instance.client_count());
    KnapsackDuals { multipliers: vec![0; sets], rises: vec![0; clients], ..KnapsackDuals::default() }
}

/// Looks for first plans, and builds the tables unless the search is over or stopped.
pub(super) fn prepare(root: &mut Root, cheapest: &[Link], solver: Solver) -> Option<RuleTables> {
    let search = root.search;
    // A limit of one node asks for the root's bound under the rules, and the first search would use that node up.
    let is_useful = !search.is_ranking()
        && search.role != SearchRole::Auxiliary
        && search.options.tuning.uses_local_search
        && search.options.node_limit != Some(1);
    let plain = is_useful.then(|| search_without_rules(root, solver)).flatten();
    if search.rules_out(root.prefix.bound) {
        return None;
    }
    let plain = plain.as_ref().map_or(&[][..], Plan::open);
    if search.instance.site_count().saturating_mul(search.instance.client_count()) > MANY_PAIRS {
        offer_with_flows(search, plain);
    }
    let tables = RuleTables::new(search.instance, cheapest, plain.len(), &|| search.is_stopped())?;
    if let Some(mut local_search) = RuleSearch::if_enabled(search, &tables, 0) {
        local_search.begin(search.options.start.as_deref().unwrap_or(plain));
    }
    search.log(format_args!("bound {}: knapsack path", search.instance.amount(root.prefix.bound)));
    Some(tables)
}

/// Offers these sites, which are in input order, with their cheapest flows, if they have any.
fn offer_with_flows(search: &Search, open: &[Site]) -> Option<()> {
    let instance = search.instance;
    let held = instance.capacities().filter(|held| !held.has_min_loads() && !search.is_stopped())?;
    let mut shipping = Shipping::new(instance, held, open, &[]).ok()?;
    if shipping.solve_unless(&|| search.is_stopped()).ok()? {
        search.incumbent.offer_plan(Plan::near_prices(instance, open.to_vec(), &shipping.prices_in_unit()).ok()?);
    }
    Some(())
}

/// Searches the instance without its rules, for as long as the best plan meets them. Returns that plan.
fn search_without_rules(root: &mut Root, solver: Solver) -> Option<Plan> {
    let search = root.search;
    let (plain, mut budget) = (search.instance.without_rules(), FIRST_BUDGET);
    loop {
        let subproblem = Subproblem::new(&plain, SearchRole::OneOfMany);
        let subproblem = Subproblem { budget, threads: search.options.threads, goal: search.goal, ..subproblem };
        let output = search.proof.is_written().then(|| ProofOutput::nested(Vec::new()));
        let result = subproblem.solve(search, solver, output.as_ref().map(|output| output as &dyn ProofSink));
        search.add_work(result.work);
        if let Some(bound) = result.bound.filter(|&bound| bound > root.prefix.bound) {
            search.proof.write_step(ProofStep::WithoutRules(&output.map(ProofOutput::into_inner).unwrap_or_default()));
            root.raise(bound, None);
        }
        let best = result.best?;
        let servers: Vec<Site> = best.assignment(&plain).iter().map(|link| link.site).collect();
        let under_rules = Plan::assigned(search.instance, best.open().iter().copied(), &servers).ok();
        let fits = under_rules.as_ref().is_some_and(|plan| plan.cost() == best.cost());
        if let Some(plan) = under_rules {
            search.incumbent.offer_plan(plan);
        }
        if !fits
            || result.is_complete
            || search.rules_out(root.prefix.bound)
            || search.is_stopped()
            || search.is_spent()
        {
            return Some(best);
        }
        budget = budget.saturating_mul(BUDGET_GROWTH);
    }
}

/// Tightens the root until it converges, so that prefixes without duals of their own can begin from there.
pub(super) fn converge(root: &mut Root, tables: &mut RuleTables) {
    let search = root.search;
    let stop = &|| search.is_stopped();
    let mut relaxation = KnapsackRelaxation::new(search.instance, tables, search.options.kernel);
    let mut local_search = RuleSearch::if_enabled(search, tables, 0);
    let Some(mut node) = relaxation.node(&root.prefix.sites, None, stop).filter(|node| !relaxation.is_empty(node))
    else {
        return;
    };
    loop {
        let tightened = relaxation.tighten(&mut node, search.incumbent.cutoff(), Effort::Thorough, stop);
        if tightened.bound == Total::MAX {
            return;
        }
        if let Some(local_search) = &mut local_search {
            local_search.run_if_due(&relaxation, &node, Effort::Thorough);
        }
        if !tightened.is_rising || stop() || search.rules_out(tightened.bound) {
            relaxation.log_bound(&node, &mut root.logger);
            root.raise(tightened.bound, None);
            break;
        }
    }
    let duals = node.duals().to_vec();
    tables.start_from(&duals);
}

/// Duals that show that some clients need more than all their sites hold, if that is so.
pub(super) fn overload(search: &Search) -> Option<KnapsackDuals> {
    let instance = search.instance;
    let held = instance.capacities()?;
    let overload = Overload::find(instance, held, &|| search.is_stopped())?;
    let mut ray = first_duals(search);
    for client in overload.clients {
        ray.rises[client.index()] = held.load(client);
    }
    Some(ray)
}
