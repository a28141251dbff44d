//! Before the first branch: the dead end, the first plans, and the choice of path.

use bound::engine::{Effort, Lists, Matrix, Relaxation, Sites, SortedLinks, Sparse, WarmStart, ascend, drop_sites};
use model::{Infeasible, Link, Total};

use crate::improve::{Improver, Neighbourhood};
use crate::options::Bound;
use crate::prefix::Prefix;
use crate::search::Search;

/// The rounds of sparse tightening after which the path is chosen at the latest.
const MOST_ROUNDS: usize = 8;
/// The dense path is for a root gap above this share of what the incumbent costs beyond each
/// client's cheapest link. Below it, bounds must converge to prune.
const DENSE_GAP: f64 = 0.004;
/// A vector step covers about so many cells in the time that a sparse step takes for one link.
const CELLS_PER_LINK: usize = 100;

/// What the tightened bounds and the local search read, shared by all threads.
#[derive(Debug)]
pub(crate) struct Tables {
    pub(crate) lists: Lists,
    pub(crate) neighbourhood: Neighbourhood,
    /// There if the dense path was chosen.
    pub(crate) matrix: Option<Matrix>,
}

/// The prefix that holds every plan, and the tables unless the bound is the paper's or it was halted.
pub(crate) fn prepare(search: &Search) -> Result<(Prefix, Option<Tables>), Infeasible> {
    let instance = search.instance;
    let cheapest = instance.cheapest_available_links()?;
    let sites = Sites::root(instance);
    offer_cheapest_sites(search, &sites, &cheapest);

    let opening = |site| Total::from(instance.opening_cost(site));
    let paid = sites.open.iter().copied().map(opening).chain(sites.free.iter().map(|&site| opening(site).min(0)));
    let bound = paid.chain(cheapest.iter().map(|link| link.cost.into())).sum();
    let mut root = Prefix { sites, bound, depth: 0, warm: None };
    search.note_root_bound(bound);
    let tables = tighten(search, &mut root, &cheapest);
    if !search.incumbent.is_full() {
        bound_all_plans(search);
    }
    Ok((root, tables))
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
        let mut dearest = model::Cost::MIN;
        instance.for_each_link(client, |link| dearest = dearest.max(link.cost));
        most += Total::from(dearest);
    }
    search.incumbent.lower_ceiling(most + Total::from(instance.step()));
}

/// Both stages of the paper, then local search, then as much tightening as the choice of path needs.
fn tighten(search: &Search, root: &mut Prefix, cheapest: &[Link]) -> Option<Tables> {
    let (instance, stop) = (search.instance, &|| search.halt.is_requested());
    let mut sorted = SortedLinks::new(instance);
    let ascent = ascend(instance, &mut sorted, &root.sites, stop).ok()?;
    root.bound = ascent.lower_bound(instance, &root.sites);
    search.note_root_bound(root.bound);
    let plan = drop_sites(instance, &sorted, ascent.saturated(), &root.sites.open, stop);
    search.incumbent.offer(plan.clone());
    search.log(format_args!("dead end {}, stage 2 opens {} sites", instance.amount(root.bound), plan.len()));
    if search.options.bound == Bound::DeadEnd || search.prunes(root.bound, search.incumbent.cutoff()) {
        return None;
    }

    let lists = Lists::new(instance, cheapest, sorted, &ascent, stop)?;
    let neighbourhood = Neighbourhood::new(instance, &lists, stop)?;
    let mut improver = search.options.heuristics.then(|| Improver::new(search, &lists, &neighbourhood, 0));
    if let Some(improver) = &mut improver {
        improver.polish(search.options.start.as_ref().unwrap_or(&plan));
    }
    let may_be_dense = search.options.bound != Bound::Sparse && Matrix::fits(instance);
    let warm = may_be_dense.then(|| probe(search, root, &lists, improver.as_mut())).flatten();
    let matrix = warm.and_then(|warm| Matrix::new(instance, &lists, &warm, root.bound, stop));
    let path =
        if matrix.is_some() { format!("dense path, {} kernel", search.options.kernel) } else { "sparse path".into() };
    search.log(format_args!("bound {}: {path}", instance.amount(root.bound)));
    Some(Tables { lists, neighbourhood, matrix })
}

/// Tightens the root until it shows its regime. Returns its duals if that is the dense one.
fn probe(search: &Search, root: &mut Prefix, lists: &Lists, mut improver: Option<&mut Improver>) -> Option<WarmStart> {
    let instance = search.instance;
    if root.sites.settled(instance).is_some() {
        return None;
    }
    let mut sparse = Sparse::new(instance, lists);
    let mut node = sparse.node(&root.sites, None);
    let forced = search.options.bound == Bound::Dense;
    let mut large_gap = true;
    for _ in 0..if forced { 1 } else { MOST_ROUNDS } {
        let tightened =
            sparse.tighten(&mut node, search.incumbent.cutoff(), Effort::Quick, &|| search.halt.is_requested());
        root.bound = root.bound.max(tightened.bound);
        search.note_root_bound(root.bound);
        if let Some(improver) = improver.as_deref_mut() {
            improver.round_if_due(&root.sites, Sparse::openness(&node), sparse.work(), Effort::Thorough);
        }
        let best = search.incumbent.best().map(|best| best.cost());
        let share = |best: Total| (best - root.bound) as f64 / (best - lists.grid().offset()).abs().max(1) as f64;
        large_gap = best.is_some_and(|best| share(best) > DENSE_GAP);
        if !large_gap || !tightened.rising {
            break;
        }
    }
    root.warm = sparse.warm_start(&node);
    let warm = root.warm.clone()?;
    let cutoff = search.incumbent.cutoff();
    if search.prunes(root.bound, cutoff) || forced {
        return Some(warm).filter(|_| forced);
    }
    let packed = (lists.reached_links(&warm) + 8 * instance.client_count()) * CELLS_PER_LINK;
    if !large_gap || packed < instance.site_count() * instance.client_count() {
        return None;
    }
    // Only the sparse path sees independent parts.
    sparse.fix(&mut node, cutoff);
    let parts = sparse.parts(&mut node, cutoff);
    (parts.iter().filter(|part| part.sites.len() > 2).count() < 2).then_some(warm)
}
