//! Before the first branch: the dead end, the first plans, and the choice of path.

use std::sync::OnceLock;

use bound::engine::{Duals, Effort, Lists, Matrix, Relaxation, Sites, Sparse, Values, WarmStart};
use model::{Cost, Infeasible, Link, Site, Total};

use crate::improve::{Improver, Neighbourhood};
use crate::options::Bound;
use crate::prefix::Prefix;
use crate::proof::{Script, Tag};
use crate::search::Search;
use crate::sift;

/// The rounds of sparse tightening after which the path is chosen at the latest.
const MOST_ROUNDS: usize = 12;
/// The dense path is for a root gap above this share of what the incumbent costs beyond each
/// client's cheapest link. Below it, bounds must converge to prune.
const DENSE_GAP: f64 = 0.006;
/// The rounds end early if the gap would still be above this after one more like the last.
const PLAINLY_DENSE_GAP: f64 = 0.03;
/// A vector step covers about so many cells in the time that a sparse step takes for one link.
const CELLS_PER_LINK: usize = 100;
/// A matrix is built for a trial after this much work for each of its cells, when it costs little beside it.
const MATRIX_WORK_PER_CELL: u64 = 400;
/// Deep lists are built after this much work for each site and client, when they cost little beside it.
const DEEP_WORK_PER_CELL: u64 = 1_000;

/// What the tightened bounds and the local search read, shared by all threads.
#[derive(Debug)]
pub(crate) struct Tables {
    pub(crate) lists: Lists,
    pub(crate) neighbourhood: Neighbourhood,
    /// From fine to coarse. They are made at once if the root chooses the dense path, and else for a trial.
    matrices: OnceLock<Vec<Matrix>>,
    starts_dense: bool,
    /// The bound and the duals at which the path was chosen.
    bound: Total,
    warm: Option<WarmStart>,
    /// For the local search of a long run on the dense path.
    deep: OnceLock<Option<(Lists, Neighbourhood)>>,
}

impl Tables {
    /// Those that the search begins on. None on the sparse path.
    pub(crate) fn first_matrices(&self) -> &[Matrix] {
        self.matrices.get().filter(|_| self.starts_dense).map_or(&[], Vec::as_slice)
    }

    /// The matrices, if the instance fits any, once they exist or `work` has made them worth building.
    pub(crate) fn matrices(&self, search: &Search, work: u64) -> &[Matrix] {
        let (instance, stop) = (search.instance, &|| search.halt.is_requested());
        let cells = (instance.site_count() * instance.client_count()) as u64;
        if self.matrices.get().is_none() && work < MATRIX_WORK_PER_CELL * cells && !search.options.miniature {
            return &[];
        }
        let build = |warm| Matrix::new(instance, &self.lists, warm, self.bound, stop);
        self.matrices.get_or_init(|| self.warm.iter().filter_map(build).collect())
    }

    /// Lists in which a good plan is all but sure to have a link for every client, once they exist or
    /// `work` has made them worth building.
    ///
    /// Local search must guess the cost of a client whose list has no open site, and shuns such plans.
    /// With random costs and p of m sites open, a list of k links has none with a chance of about e^(−kp/m).
    pub(crate) fn deep(&self, search: &Search, work: u64) -> Option<&(Lists, Neighbourhood)> {
        let (instance, stop) = (search.instance, &|| search.halt.is_requested());
        let (sites, clients) = (instance.site_count(), instance.client_count());
        if !self.starts_dense || work < DEEP_WORK_PER_CELL * (sites * clients) as u64 {
            return self.deep.get()?.as_ref();
        }
        let build = || {
            let open = search.incumbent.best().map_or(1, |plan| plan.open().len());
            let lists = self.lists.deepened(sites.div_ceil(open) * (clients.ilog2() as usize + 1), stop)?;
            Neighbourhood::new(instance, &lists, stop).map(|neighbourhood| (lists, neighbourhood))
        };
        self.deep.get_or_init(build).as_ref()
    }
}

/// The root while it is being prepared.
pub(crate) struct Root<'a> {
    pub(crate) search: &'a Search<'a>,
    pub(crate) prefix: Prefix,
    /// No plan that is not in the prefix costs less.
    floor: Total,
    script: Option<Script<'a>>,
}

/// The prefix that holds every plan, and the tables unless the bound is the paper's or it was halted.
pub(crate) fn prepare<'a>(search: &'a Search<'a>) -> Result<(Prefix, Total, Option<Tables>), Infeasible> {
    let (instance, mut script) = (search.instance, search.script());
    script.iter_mut().for_each(|script| script.section(0));
    let cheapest = instance.cheapest_available_links().inspect_err(|_| {
        if let Some(script) = &mut script {
            script.tag(Tag::Empty);
            search.commit(script, 0);
        }
    })?;
    let sites = Sites::root(instance);
    offer_cheapest_sites(search, &sites, &cheapest);

    let rebates = sites.free.iter().map(|&site| instance.opening_cost(site).min(0));
    let bound =
        rebates.chain(cheapest.iter().map(|link| link.cost)).map(Total::from).sum::<Total>() + sites.paid(instance);
    let mut root =
        Root { search, prefix: Prefix { sites, bound, depth: 0, warm: None, name: 0 }, floor: Total::MAX, script };
    root.raise(bound, Some(unscaled(&vec![0; cheapest.len()], [0; 2])));
    let tables = root.tighten(&cheapest);
    if !search.incumbent.is_full() {
        bound_all_plans(search);
    }
    root.prefix.name = root.script.as_mut().map_or(0, |script| search.commit(script, 1));
    Ok((root.prefix, root.floor, tables))
}

pub(crate) fn unscaled(rises: &[Cost], prices: [i64; 2]) -> Duals<'_> {
    Duals { shift: 0, values: Values::Wide(rises), prices }
}

/// What a bound lacks, as a share of what the incumbent costs beyond each client's cheapest link.
fn gap_share(search: &Search, lists: &Lists, bound: Total) -> f64 {
    let share = |best: Total| (best - bound) as f64 / (best - lists.grid().offset()).abs().max(1) as f64;
    search.incumbent.best_cost().map_or(0.0, share)
}

fn gap_is_large(search: &Search, lists: &Lists, bound: Total) -> bool {
    gap_share(search, lists, bound) > DENSE_GAP
}

/// Whether better plans and bounds have since shown that the gap at the root is small after all.
pub(crate) fn gap_has_closed(search: &Search, tables: &Tables) -> bool {
    let known = search.incumbent.best_cost().is_some();
    let bound = search.root_bound().map_or(tables.bound, |root| root.0.max(tables.bound));
    known && search.options.bound == Bound::Tight && !gap_is_large(search, &tables.lists, bound)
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

impl Root<'_> {
    pub(crate) fn raise(&mut self, bound: Total, duals: Option<Duals>) {
        self.prefix.bound = self.prefix.bound.max(bound);
        self.search.note_root_bound(bound.min(self.floor));
        if let Some((script, duals)) = self.script.as_mut().zip(duals) {
            script.duals(duals);
        }
    }

    /// Closes the free sites but these, as the last duals allow under this cutoff.
    pub(crate) fn keep_free(&mut self, free: Vec<Site>, cutoff: Total) {
        if free.len() < self.prefix.sites.free.len() {
            self.script.iter_mut().for_each(|script| script.mark(&self.prefix.sites));
            (self.prefix.sites.free, self.floor) = (free, self.floor.min(cutoff));
            self.script.iter_mut().for_each(|script| script.fixed(Tag::Fix, &self.prefix.sites));
        }
    }

    pub(crate) fn is_pruned(&self) -> bool {
        self.search.prunes(self.prefix.bound, self.search.incumbent.cutoff())
    }

    /// Both stages of the paper, then local search, then as much tightening as the choice of path needs.
    fn tighten(&mut self, cheapest: &[Link]) -> Option<Tables> {
        let search = self.search;
        let (instance, stop) = (search.instance, &|| search.halt.is_requested());
        let (lists, plan) = sift::lists(self, cheapest, search.options.bound != Bound::DeadEnd)?;
        let neighbourhood = Neighbourhood::new(instance, &lists, stop)?;
        let mut improver = search.options.heuristics.then(|| Improver::new(search, &lists, &neighbourhood, 0));
        if let Some(improver) = &mut improver {
            improver.polish(search.options.start.as_ref().unwrap_or(&plan));
        }
        let may_be_dense = search.options.bound != Bound::Sparse && Matrix::fits(instance);
        let warm = may_be_dense.then(|| self.probe(&lists, improver.as_mut())).flatten();
        let bound = self.prefix.bound;
        let matrix = warm.and_then(|warm| Matrix::new(instance, &lists, &warm, bound, stop));
        let gap = (search.incumbent.best_cost().unwrap_or(bound) - bound) as f64;
        let bytes = matrix.as_ref().and_then(|matrix| match search.options.bound {
            Bound::Dense => None,
            Bound::Bytes => matrix.in_bytes(instance, None),
            _ => matrix.in_bytes(instance, Some(gap)),
        });
        let matrices: Vec<Matrix> = matrix.into_iter().chain(bytes).collect();
        let dense = |matrix: &Matrix| format!("dense path in {} bits, {} kernel", matrix.bits(), search.options.kernel);
        search.log(format_args!(
            "bound {}: {}",
            instance.amount(bound),
            matrices.last().map_or("sparse path".into(), dense)
        ));
        let (starts_dense, warm) = (!matrices.is_empty(), self.prefix.warm.clone());
        let matrices = if starts_dense { OnceLock::from(matrices) } else { OnceLock::new() };
        Some(Tables { lists, neighbourhood, matrices, starts_dense, bound, warm, deep: OnceLock::new() })
    }

    /// Tightens the root until it shows its regime. Returns its duals if that is the dense one.
    fn probe(&mut self, lists: &Lists, mut improver: Option<&mut Improver>) -> Option<WarmStart> {
        let (search, instance) = (self.search, self.search.instance);
        if self.prefix.sites.settled(instance).is_some() {
            return None;
        }
        let mut sparse = Sparse::new(instance, lists);
        let mut node = sparse.node(&self.prefix.sites, self.prefix.warm.as_ref());
        let is_counted = self.prefix.sites.room(instance) != (0..=self.prefix.sites.free.len());
        let forced = search.options.bound != Bound::Tight;
        for _ in 0..if forced { 1 } else { MOST_ROUNDS } {
            let tightened =
                sparse.tighten(&mut node, search.incumbent.cutoff(), Effort::Glance, &|| search.halt.is_requested());
            let gain = tightened.bound - self.prefix.bound;
            self.raise(tightened.bound, sparse.duals());
            if let Some(improver) = improver.as_deref_mut() {
                improver.round_if_due(&self.prefix.sites, Sparse::openness(&node), sparse.work(), Effort::Glance);
            }
            let hope = self.prefix.bound + gain;
            // Under a count the first rounds may gain little, while the price finds its level.
            let stays_large = !is_counted && gain > 0 && gap_share(search, lists, hope) > PLAINLY_DENSE_GAP;
            if stays_large
                || self.is_pruned()
                || search.halt.is_requested()
                || !gap_is_large(search, lists, self.prefix.bound)
            {
                break;
            }
        }
        search.add_work(sparse.work());
        self.prefix.warm = sparse.warm_start(&node);
        let warm = self.prefix.warm.clone()?;
        if forced {
            return Some(warm);
        }
        let packed = (lists.reached_links(&warm) + 8 * instance.client_count()) * CELLS_PER_LINK;
        let too_empty = packed < instance.site_count() * instance.client_count();
        if self.is_pruned() || too_empty || !gap_is_large(search, lists, self.prefix.bound) {
            return None;
        }
        // Only the sparse path sees independent parts.
        let cutoff = search.incumbent.cutoff();
        sparse.fix(&mut node, cutoff);
        let parts = sparse.parts(&mut node, cutoff);
        (parts.iter().filter(|part| part.sites.len() > 2).count() < 2).then_some(warm)
    }
}
