//! One thread's means of running tasks, on whichever path suits the search.

use bound::engine::{CostMatrix, Counts, DeadEndRelaxation, DenseRelaxation, Relaxation, SparseRelaxation};

use crate::aids::improve::Improver;
use crate::aids::parts::Parts;
use crate::aids::subproblem::Solver;
use crate::drivers::trial;
use crate::node::dive::Diver;
use crate::node::split::split_by_count;
use crate::options::Bound;
use crate::root::tables::Tables;
use crate::root::tiers::Course;
use crate::shared::frontier::Ticket;
use crate::shared::listener::Listener;
use crate::shared::prefix::{Budget, HandBack, Prefix};
use crate::shared::search::Search;

/// The paths are first raced after this much work, and again whenever it has grown by this factor.
const FIRST_TRIAL: u64 = 50_000_000;
const TRIAL_GROWTH: u64 = 4;
/// A trial gets one part in so many of the work so far: surer choices, against time that is lost.
const TRIAL_PART: u64 = 64;

pub(crate) struct Worker<'a> {
    search: &'a Search<'a>,
    tables: Option<&'a Tables>,
    parts: Parts,
    improver: Option<Improver<'a>>,
    /// Local search has moved to the deep lists.
    is_deep: bool,
    /// The work of its tasks so far, and the work at which the paths are next raced.
    work: u64,
    next_trial: u64,
    /// A trial has chosen the path, which the gap then no longer does.
    is_measured: bool,
    /// From fine to coarse. The last is in use, until it proves too coarse. Empty on the sparse path.
    dense: Vec<Diver<'a, DenseRelaxation<'a>, Parts>>,
    sparse: Option<Diver<'a, SparseRelaxation<'a>, Parts>>,
    plain: Option<Diver<'a, DeadEndRelaxation<'a>, Parts>>,
}

impl<'a> Worker<'a> {
    pub(crate) fn new(search: &'a Search<'a>, tables: Option<&'a Tables>, seed: u64, solver: Solver) -> Self {
        let (instance, parts) = (search.instance, Parts::new(solver));
        let matrices = tables.map_or(&[][..], Tables::first_matrices);
        let improver = |tables: &'a Tables| {
            Improver::new(search, &tables.lists, &tables.neighbourhood, seed + 1).with_tabu(!matrices.is_empty())
        };
        Self {
            search,
            tables,
            parts,
            improver: tables.filter(|_| search.options.heuristics).map(improver),
            is_deep: false,
            work: 0,
            next_trial: FIRST_TRIAL,
            is_measured: false,
            dense: matrices.iter().map(|matrix| diver(search, dense(search, matrix), parts)).collect(),
            sparse: tables.map(|tables| diver(search, SparseRelaxation::new(instance, &tables.lists), parts)),
            plain: None,
        }
    }

    /// `ticket` is the prefix's in this search's frontier, if it is from there.
    pub(crate) fn run(&mut self, ticket: Option<Ticket>, prefix: &Prefix, budget: Budget) -> HandBack {
        if let (Some(tables), false, Some(improver)) = (self.tables, self.is_deep, &mut self.improver)
            && let Some((lists, neighbourhood)) = tables.deep(self.search, self.work)
        {
            improver.move_to_lists(lists, neighbourhood);
            self.is_deep = true;
        }
        let rest = self.dive(ticket, prefix, budget);
        self.work += rest.work;
        let may_change = self.search.options.bound == Bound::Tight
            && rest.prefixes.iter().all(|left| left.sites.counts == Counts::ANY);
        if let Some(tables) = self.tables.filter(|_| may_change) {
            self.revise_path(tables, &rest.prefixes);
        }
        rest
    }

    fn dive(&mut self, ticket: Option<Ticket>, prefix: &Prefix, budget: Budget) -> HandBack {
        let (search, improver) = (self.search, self.improver.as_mut());
        // The paths are not raced below a branch on the count, so that waits until they have been.
        let is_settled = self.next_trial > FIRST_TRIAL || search.options.bound != Bound::Tight;
        let may_split = is_settled && prefix.depth > 0 && !self.dense.is_empty();
        let tables = self.tables.filter(|_| may_split || prefix.sites.counts != Counts::ANY);
        match tables.and_then(|tables| tables.course(search, &prefix.sites)) {
            Some(Course::Split(count)) => return split_by_count(search, prefix, count),
            Some(Course::Within(matrix)) => {
                return diver(search, dense(search, matrix), self.parts).dive(ticket, prefix, budget, improver);
            }
            None => {}
        }
        if self.dense.pop_if(|dense| dense.too_coarse()).is_some() {
            search.log(format_args!("the grid is too coarse for what is left of the gap: a finer one takes over"));
        }
        if let Some(dense) = self.dense.last_mut() {
            dense.dive(ticket, prefix, budget, improver)
        } else if let Some(sparse) = &mut self.sparse {
            sparse.dive(ticket, prefix, budget, improver)
        } else {
            let plain =
                self.plain.get_or_insert_with(|| diver(search, DeadEndRelaxation::new(search.instance), self.parts));
            plain.dive(ticket, prefix, budget, improver)
        }
    }

    /// Changes the path if the gap has closed, or if a trial on the prefixes that a task has left says so.
    fn revise_path(&mut self, tables: &'a Tables, left: &[Prefix]) {
        let (search, is_dense) = (self.search, !self.dense.is_empty());
        if is_dense && !self.is_measured && tables.gap_has_closed(search) {
            search.log(format_args!("the gap is small after all: sparse path"));
            return self.dense.clear();
        }
        // A task that has left one prefix has not branched.
        let is_due = self.work >= self.next_trial && left.len() > 1 && !search.frontier.is_hungry();
        if !is_due && !search.options.miniature {
            return;
        }
        self.next_trial = TRIAL_GROWTH * self.work;
        let (matrices, budget) = (tables.matrices(search, self.work), self.work / TRIAL_PART);
        let Some(matrix) = matrices.get(self.dense.len().max(1) - 1) else { return };
        // A trial counts for nothing, and so stays out of the certificate.
        let on_matrix = Diver::new(search, dense(search, matrix), self.parts, Listener::default());
        let on_lists =
            Diver::new(search, SparseRelaxation::new(search.instance, &tables.lists), self.parts, Listener::default());
        let changes = match is_dense {
            true => trial::other_wins(on_matrix, on_lists, left, budget),
            false => trial::other_wins(on_lists, on_matrix, left, budget),
        };
        if changes || search.options.miniature {
            search.log(format_args!("the {} path is quicker here", if is_dense { "sparse" } else { "dense" }));
            self.dense = if is_dense { Vec::new() } else { vec![diver(search, dense(search, matrix), self.parts)] };
            self.is_measured = true;
        }
    }
}

fn dense<'a>(search: &'a Search, matrix: &'a CostMatrix) -> DenseRelaxation<'a> {
    DenseRelaxation::new(search.instance, matrix, search.options.kernel)
}

fn diver<'a, R: Relaxation>(search: &'a Search<'a>, relaxation: R, parts: Parts) -> Diver<'a, R, Parts> {
    Diver::new(search, relaxation, parts, search.listener())
}
