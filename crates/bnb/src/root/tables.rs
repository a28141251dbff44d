//! The instance's costs in the forms that the bounds and local search read. All threads share them.
//!
//! The lists are always made at the root. The other forms are dear and seldom needed, so each is built by the first
//! thread that has done enough work for the building to cost little beside it.

use std::sync::OnceLock;

use bound::engine::{CostLists, CostMatrix, CoveringProgram, Sites, WarmStart};
use model::Total;

use super::lexicographic::{CountAction, CountBranching};
use crate::local_search::{ClientsBySite, LocalSearch};
use crate::shared::prefix::Prefix;
use crate::shared::search::Search;

/// The dense path is for a [relative gap](relative_gap) at the root above this. Below it, bounds must converge to
/// prune.
pub(super) const DENSE_GAP: f64 = 0.006;
/// Deep lists are built after this much work for each site and client.
const DEEP_WORK_PER_CELL: u64 = 1_000;

/// The lists and the matrices of one search.
#[derive(Debug)]
pub(crate) struct CostTables {
    pub(crate) lists: CostLists,
    pub(crate) clients_by_site: ClientsBySite,
    /// The matrices, from fine to coarse. They are made at once if the root chooses the dense path, and else for a
    /// race.
    matrices: OnceLock<Vec<CostMatrix>>,
    starts_dense: bool,
    /// The root's bound and duals when the path was chosen.
    bound: Total,
    warm: Option<WarmStart>,
    /// The branches on the count, if the costs are lexicographic.
    count_branching: OnceLock<Option<CountBranching>>,
    /// The linear relaxation, if the instance is a covering.
    covering: OnceLock<Option<CoveringProgram>>,
    /// Deeper lists, for the local search of a long run on the dense path.
    deep_lists: OnceLock<Option<(CostLists, ClientsBySite)>>,
}

impl CostTables {
    /// The tables of this root. `matrices` is empty unless the search begins on the dense path.
    pub(super) fn new(
        lists: CostLists,
        clients_by_site: ClientsBySite,
        matrices: Vec<CostMatrix>,
        root: &Prefix,
    ) -> Self {
        let starts_dense = !matrices.is_empty();
        Self {
            lists,
            clients_by_site,
            matrices: if starts_dense { OnceLock::from(matrices) } else { OnceLock::new() },
            starts_dense,
            bound: root.bound,
            warm: root.warm.clone(),
            count_branching: OnceLock::new(),
            covering: OnceLock::new(),
            deep_lists: OnceLock::new(),
        }
    }

    /// A local search along the lists, unless the tuning has turned local search off.
    pub(crate) fn local_search<'a>(&'a self, search: &'a Search<'a>, seed: u64) -> Option<LocalSearch<'a>> {
        LocalSearch::if_enabled(search, &self.lists, &self.clients_by_site, seed)
    }

    /// Whether the root has chosen the dense path.
    pub(crate) fn starts_dense(&self) -> bool {
        self.starts_dense
    }

    /// Whether better plans and bounds have since shown that the gap at the root is small after all.
    pub(crate) fn gap_has_closed(&self, search: &Search) -> bool {
        let mut bound = search.bounds.root().map_or(self.bound, |root| root.bound.max(self.bound));
        // Where any plan below the ceiling will do, the gap that matters is from the incumbent down to there.
        if search.goal.takes_any_plan() {
            bound = bound.max(search.incumbent.ceiling() - Total::from(search.instance.step()));
        }
        search.incumbent.best_cost().is_some() && relative_gap(search, &self.lists, bound) <= DENSE_GAP
    }

    /// The matrices that the search begins on. There are none on the sparse path.
    pub(crate) fn first_matrices(&self) -> &[CostMatrix] {
        self.matrices.get().filter(|_| self.starts_dense).map_or(&[], Vec::as_slice)
    }

    /// The matrices, if the instance fits any, once they exist or `work` has made them worth building.
    pub(crate) fn matrices(&self, search: &Search, work: u64) -> &[CostMatrix] {
        let (instance, tuning) = (search.instance, &search.options.tuning);
        let cells = (instance.site_count() * instance.client_count()) as u64;
        if self.matrices.get().is_none() && work < tuning.matrix_work_per_cell * cells {
            return &[];
        }
        let build =
            |warm| CostMatrix::new(instance, &self.lists, warm, self.bound, &tuning.steps, &|| search.is_stopped());
        self.matrices.get_or_init(|| self.warm.iter().filter_map(build).collect())
    }

    /// The linear relaxation for the simplex path, if the instance is a covering.
    pub(crate) fn covering(&self, search: &Search) -> Option<&CoveringProgram> {
        let build = || CoveringProgram::new(search.instance, self.lists.grid(), &|| search.is_stopped());
        self.covering.get_or_init(build).as_ref()
    }

    /// How to go on with a prefix on the dense path, if the costs are lexicographic and that helps.
    pub(crate) fn count_action(&self, search: &Search, sites: &Sites) -> Option<CountAction<'_>> {
        let whole = self.matrices.get()?.first()?;
        self.count_branching.get_or_init(|| CountBranching::new(search, whole)).as_ref()?.action(search, whole, sites)
    }

    /// Lists in which a good plan is all but sure to have a link for every client, once they exist or
    /// `work` has made them worth building.
    ///
    /// Local search must guess the cost of a client whose list has no open site, and shuns such plans.
    /// With random costs and p of m sites open, a list of k links has none with a chance of about e^(−kp/m).
    pub(crate) fn deep_lists(&self, search: &Search, work: u64) -> Option<&(CostLists, ClientsBySite)> {
        let instance = search.instance;
        let (sites, clients) = (instance.site_count(), instance.client_count());
        if !self.starts_dense || work < DEEP_WORK_PER_CELL * (sites * clients) as u64 {
            return self.deep_lists.get()?.as_ref();
        }
        let build = || {
            let stop = &|| search.is_stopped();
            let open = search.incumbent.best().map_or(1, |plan| plan.open().len());
            let lists = self.lists.deepened(sites.div_ceil(open) * (clients.ilog2() as usize + 1), stop)?;
            let clients_by_site = ClientsBySite::new(instance, &lists, stop)?;
            Some((lists, clients_by_site))
        };
        self.deep_lists.get_or_init(build).as_ref()
    }
}

/// What a bound lacks of the incumbent, as a share of what that costs beyond each client's cheapest link, or of the
/// base that the options name. It is 0 without an incumbent.
pub(super) fn relative_gap(search: &Search, lists: &CostLists, bound: Total) -> f64 {
    let Some(best) = search.incumbent.best_cost() else { return 0.0 };
    let base = search.options.gap_base.unwrap_or(best - lists.grid().offset());
    (best - bound) as f64 / base.abs().max(1) as f64
}
