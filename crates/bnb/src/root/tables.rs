//! What the root leaves for every thread to read.

use std::sync::OnceLock;

use bound::engine::{CostLists, CostMatrix, Sites, WarmStart};
use model::Total;

use super::tiers::{Course, Tiered};
use crate::aids::improve::Neighbourhood;
use crate::shared::prefix::Prefix;
use crate::shared::search::Search;

/// The dense path is for a root gap above this share of what the incumbent costs beyond each
/// client's cheapest link. Below it, bounds must converge to prune.
pub(super) const DENSE_GAP: f64 = 0.006;
/// A matrix is built for a trial after this much work for each of its cells, when it costs little beside it.
const MATRIX_WORK_PER_CELL: u64 = 400;
/// Deep lists are built after this much work for each site and client, when they cost little beside it.
const DEEP_WORK_PER_CELL: u64 = 1_000;

/// What the tightened bounds and the local search read, shared by all threads.
#[derive(Debug)]
pub(crate) struct Tables {
    pub(crate) lists: CostLists,
    pub(crate) neighbourhood: Neighbourhood,
    /// From fine to coarse. They are made at once if the root chooses the dense path, and else for a trial.
    matrices: OnceLock<Vec<CostMatrix>>,
    starts_dense: bool,
    /// The bound and the duals at which the path was chosen.
    bound: Total,
    warm: Option<WarmStart>,
    tiered: OnceLock<Option<Tiered>>,
    /// For the local search of a long run on the dense path.
    deep: OnceLock<Option<(CostLists, Neighbourhood)>>,
}

impl Tables {
    /// `matrices` are empty unless the search begins on the dense path.
    pub(super) fn new(
        lists: CostLists,
        neighbourhood: Neighbourhood,
        matrices: Vec<CostMatrix>,
        root: &Prefix,
    ) -> Self {
        let (starts_dense, bound, warm) = (!matrices.is_empty(), root.bound, root.warm.clone());
        let matrices = if starts_dense { OnceLock::from(matrices) } else { OnceLock::new() };
        Self {
            lists,
            neighbourhood,
            matrices,
            starts_dense,
            bound,
            warm,
            tiered: OnceLock::new(),
            deep: OnceLock::new(),
        }
    }

    /// Whether better plans and bounds have since shown that the gap at the root is small after all.
    pub(crate) fn gap_has_closed(&self, search: &Search) -> bool {
        let bound = search.root_bound().map_or(self.bound, |root| root.0.max(self.bound));
        search.incumbent.best_cost().is_some() && gap_share(search, &self.lists, bound) <= DENSE_GAP
    }

    /// Those that the search begins on. None on the sparse path.
    pub(crate) fn first_matrices(&self) -> &[CostMatrix] {
        self.matrices.get().filter(|_| self.starts_dense).map_or(&[], Vec::as_slice)
    }

    /// The matrices, if the instance fits any, once they exist or `work` has made them worth building.
    pub(crate) fn matrices(&self, search: &Search, work: u64) -> &[CostMatrix] {
        let (instance, stop) = (search.instance, &|| search.halt.is_requested());
        let cells = (instance.site_count() * instance.client_count()) as u64;
        if self.matrices.get().is_none() && work < MATRIX_WORK_PER_CELL * cells && !search.options.miniature {
            return &[];
        }
        let build = |warm| CostMatrix::new(instance, &self.lists, warm, self.bound, &Default::default(), stop);
        self.matrices.get_or_init(|| self.warm.iter().filter_map(build).collect())
    }

    /// How to go on with a prefix on the dense path, if costs come in tiers by the count.
    pub(crate) fn course(&self, search: &Search, sites: &Sites) -> Option<Course<'_>> {
        let whole = self.matrices.get()?.first()?;
        self.tiered.get_or_init(|| Tiered::new(search, whole)).as_ref()?.course(search, whole, sites)
    }

    /// Lists in which a good plan is all but sure to have a link for every client, once they exist or
    /// `work` has made them worth building.
    ///
    /// Local search must guess the cost of a client whose list has no open site, and shuns such plans.
    /// With random costs and p of m sites open, a list of k links has none with a chance of about e^(−kp/m).
    pub(crate) fn deep(&self, search: &Search, work: u64) -> Option<&(CostLists, Neighbourhood)> {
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

/// What a bound lacks, as a share of what the incumbent costs beyond each client's cheapest link.
pub(super) fn gap_share(search: &Search, lists: &CostLists, bound: Total) -> f64 {
    let gap_base = |best: Total| search.options.gap_base.unwrap_or(best - lists.grid().offset());
    let share = |best: Total| (best - bound) as f64 / gap_base(best).abs().max(1) as f64;
    search.incumbent.best_cost().map_or(0.0, share)
}
