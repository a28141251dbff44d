//! One thread's means of running tasks, on whichever path suits the search.
//!
//! A prefix is the same on every path, so a thread can change its path between any two tasks, and apart from other
//! threads.

use bound::engine::{
    CostMatrix, Counts, DeadEndRelaxation, DenseRelaxation, KnapsackRelaxation, SimplexRelaxation, SparseRelaxation,
};

use super::race;
use crate::local_search::LocalSearch;
use crate::local_search::rules::RuleSearch;
use crate::node::count_branch::branch_on_count;
use crate::node::depth_first::DepthFirst;
use crate::node::path::Path;
use crate::options::Bound;
use crate::proof::logger::ProofLogger;
use crate::root::PreparedRoot;
use crate::root::lexicographic::CountAction;
use crate::root::tables::CostTables;
use crate::shared::frontier::PrefixId;
use crate::shared::prefix::{Prefix, Remainder};
use crate::shared::search::Search;
use crate::subproblems::parts::PartSolver;
use crate::subproblems::subproblem::Solver;

/// A race gets one part in so many of the work so far: surer choices, against time that is lost.
const RACE_SHARE: u64 = 64;

/// With a larger kernel, the simplex path would need over 20 MB for each node.
const LARGEST_KERNEL: u64 = 1600;
/// A task on the simplex path gets so many times the work, since it begins far from its prefix, at the root's basis.
const SIMPLEX_TASK_LENGTH: u64 = 8;

/// The state that one thread keeps from task to task.
pub(super) struct Worker<'a> {
    search: &'a Search<'a>,
    tables: Option<&'a CostTables>,
    parts: PartSolver,
    local_search: Option<LocalSearch<'a>>,
    /// Whether local search has moved to the deep lists.
    has_deep_lists: bool,
    /// The counted work of its tasks so far.
    work: u64,
    /// The work at which the paths are next raced.
    next_race: u64,
    /// Whether the time for the first race has come.
    has_raced: bool,
    /// Whether a race has changed the path, which the gap then no longer does.
    follows_race: bool,
    /// The dense path on each matrix, from fine to coarse. The last is in use. There is none on the sparse path.
    dense: Vec<DepthFirst<'a, DenseRelaxation<'a>, PartSolver>>,
    /// The sparse path, if the search has tables.
    sparse: Option<DepthFirst<'a, SparseRelaxation<'a>, PartSolver>>,
    /// The simplex path, once it has taken over from the others.
    simplex: Option<DepthFirst<'a, SimplexRelaxation<'a>, PartSolver>>,
    /// The knapsack path with its local search, if the instance has rules. It is then the only one.
    knapsack: Option<(DepthFirst<'a, KnapsackRelaxation<'a>, PartSolver>, Option<RuleSearch<'a>>)>,
    /// The paper's bound, which is used where there are no tables.
    dead_end: Option<DepthFirst<'a, DeadEndRelaxation<'a>, PartSolver>>,
}

impl<'a> Worker<'a> {
    /// A worker on the path that the root has chosen. Its local search differs by the `seed`, and `solver` solves its
    /// parts.
    pub(super) fn new(search: &'a Search<'a>, root: &'a PreparedRoot, seed: u64, solver: Solver) -> Self {
        let tables = root.tables.as_ref();
        let mut worker = Self {
            search,
            tables,
            parts: PartSolver::new(solver),
            local_search: None,
            has_deep_lists: false,
            work: 0,
            next_race: search.options.tuning.first_race,
            has_raced: false,
            follows_race: false,
            dense: Vec::new(),
            sparse: None,
            simplex: None,
            knapsack: None,
            dead_end: None,
        };
        if let Some(tables) = &root.rule_tables {
            let path = worker.path(KnapsackRelaxation::new(search.instance, tables, search.options.kernel));
            worker.knapsack = Some((path, RuleSearch::if_enabled(search, tables, seed + 1)));
        }
        if let Some(tables) = tables {
            worker.dense = tables.first_matrices().iter().map(|matrix| worker.path(worker.on_matrix(matrix))).collect();
            worker.sparse = Some(worker.path(SparseRelaxation::new(search.instance, &tables.lists)));
            worker.local_search = tables.local_search(search, seed + 1);
            if let Some(local_search) = &mut worker.local_search
                && tables.starts_dense()
            {
                local_search.enable_tabu();
            }
        }
        worker
    }

    /// Runs one task: searches below a prefix for `budget` in counted work. `id` is given if the prefix is from the
    /// frontier.
    pub(super) fn run(&mut self, id: Option<PrefixId>, prefix: &Prefix, budget: u64) -> Remainder {
        if !self.has_deep_lists
            && let Some(local_search) = &mut self.local_search
            && let Some((lists, clients_by_site)) =
                self.tables.and_then(|tables| tables.deep_lists(self.search, self.work))
        {
            local_search.move_to_lists(lists, clients_by_site);
            self.has_deep_lists = true;
        }
        let rest = self.search_below(id, prefix, budget);
        self.work += rest.work;
        let is_below_count_branch = rest.prefixes.iter().any(|left| left.sites.counts != Counts::ANY);
        if let Some((tables, left)) = self.tables.zip(rest.prefixes.first()) {
            self.consider_simplex(tables, left);
        }
        if let Some(tables) = self.tables
            && self.may_change_path()
            && self.simplex.is_none()
            && !is_below_count_branch
            && !self.search.is_stopped()
        {
            self.revise_path(tables, &rest.prefixes);
        }
        rest
    }

    /// Changes to the simplex path for good, if the instance is a covering and the other paths have had their time.
    ///
    /// Their cheap nodes end most searches sooner than the simplex method could solve the root, whose work grows with
    /// the cube of its kernel. But the harder a search is, the more exact bounds shrink its tree.
    fn consider_simplex(&mut self, tables: &'a CostTables, left: &Prefix) {
        let search = self.search;
        let may_change = matches!(search.options.bound, Bound::Tight | Bound::Sparse) && !search.is_ranking();
        let Some(warm) = left.warm.as_ref().filter(|_| may_change && self.simplex.is_none()) else { return };
        let Some(program) = tables.covering(search) else { return };
        let kernel = program.kernel_size(warm) as u64;
        if kernel <= LARGEST_KERNEL && self.work >= search.options.tuning.simplex_work_per_cube * kernel.pow(3) {
            search.log(format_args!("the covering is hard: simplex path"));
            self.simplex = Some(self.path(SimplexRelaxation::new(search.instance, &tables.lists, program)));
        }
    }

    /// Whether the options leave the choice of path to the search.
    fn may_change_path(&self) -> bool {
        self.search.options.bound == Bound::Tight
    }

    /// Searches below a prefix on the current path.
    fn search_below(&mut self, id: Option<PrefixId>, prefix: &Prefix, budget: u64) -> Remainder {
        if let Some((knapsack, local_search)) = &mut self.knapsack {
            return knapsack.run(id, prefix, budget, local_search.as_mut());
        }
        if let Some(simplex) = &mut self.simplex {
            return simplex.run(id, prefix, budget.saturating_mul(SIMPLEX_TASK_LENGTH), self.local_search.as_mut());
        }
        match self.count_action(prefix) {
            Some(CountAction::Branch(count)) => return branch_on_count(self.search, prefix, count),
            Some(CountAction::SearchOn(matrix)) => {
                return self.path(self.on_matrix(matrix)).run(id, prefix, budget, self.local_search.as_mut());
            }
            None => {}
        }
        if self.dense.pop_if(|dense| dense.is_too_coarse()).is_some() {
            self.search.log(format_args!("the grid is too coarse for what is left of the gap: a finer one takes over"));
        }
        if let Some(dense) = self.dense.last_mut() {
            return dense.run(id, prefix, budget, self.local_search.as_mut());
        }
        if let Some(sparse) = &mut self.sparse {
            return sparse.run(id, prefix, budget, self.local_search.as_mut());
        }
        let dead_end = self.dead_end.take().unwrap_or_else(|| self.path(DeadEndRelaxation::new(self.search.instance)));
        self.dead_end.insert(dead_end).run(id, prefix, budget, self.local_search.as_mut())
    }

    /// Whether to branch on the count, or to search one side of such a branch on its own matrix.
    fn count_action(&self, prefix: &Prefix) -> Option<CountAction<'a>> {
        // The paths are not raced below a branch on the count, so that waits until they have been.
        let is_path_final = self.has_raced || !self.may_change_path();
        let may_branch = is_path_final && prefix.depth > 0 && !self.dense.is_empty();
        let is_below_count_branch = prefix.sites.counts != Counts::ANY;
        if may_branch || is_below_count_branch { self.tables?.count_action(self.search, &prefix.sites) } else { None }
    }

    /// Changes the path if the gap has closed, or if a race on the prefixes that a task has `left` says so.
    fn revise_path(&mut self, tables: &'a CostTables, left: &[Prefix]) {
        let search = self.search;
        let tuning = &search.options.tuning;
        let is_dense = !self.dense.is_empty();
        if is_dense && !self.follows_race && tables.gap_has_closed(search) {
            search.log(format_args!("the gap is small after all: sparse path"));
            self.dense.clear();
            return;
        }
        // A task that has left one prefix has not branched, and idle threads should not wait for a race.
        if self.work < self.next_race || left.len() <= 1 || search.frontier.needs_prefixes() {
            return;
        }
        self.next_race = tuning.race_growth * self.work;
        self.has_raced = true;
        let Some(matrix) = tables.matrices(search, self.work).get(self.dense.len().saturating_sub(1)) else { return };
        // The prefixes go back to the frontier whatever the race finds, so it stays out of the certificate.
        let dense = DepthFirst::new(search, self.on_matrix(matrix), self.parts, ProofLogger::default());
        let on_lists = SparseRelaxation::new(search.instance, &tables.lists);
        let sparse = DepthFirst::new(search, on_lists, self.parts, ProofLogger::default());
        let budget = self.work / RACE_SHARE;
        let other_wins = if is_dense {
            race::other_wins(dense, sparse, left, budget)
        } else {
            race::other_wins(sparse, dense, left, budget)
        };
        if other_wins || tuning.always_changes_path {
            search.log(format_args!("the {} path is quicker here", if is_dense { "sparse" } else { "dense" }));
            self.dense = if is_dense { Vec::new() } else { vec![self.path(self.on_matrix(matrix))] };
            self.follows_race = true;
        }
    }

    fn on_matrix(&self, matrix: &'a CostMatrix) -> DenseRelaxation<'a> {
        DenseRelaxation::new(self.search.instance, matrix, self.search.options.kernel)
    }

    /// A depth-first search with this relaxation, whose steps go into the certificate.
    fn path<R: Path>(&self, relaxation: R) -> DepthFirst<'a, R, PartSolver> {
        DepthFirst::new(self.search, relaxation, self.parts, self.search.proof.logger())
    }
}
