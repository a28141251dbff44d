//! One thread's means of running tasks, on whichever path suits the search.

use bound::engine::{Dense, Matrix, Plain, Sparse};

use crate::dive::Diver;
use crate::frontier::Ticket;
use crate::improve::Improver;
use crate::options::Bound;
use crate::prefix::{Budget, HandBack, Prefix};
use crate::root::{self, Tables};
use crate::search::Search;
use crate::trial;

/// The paths are first raced after this much work, and again whenever it has grown by this factor.
const FIRST_TRIAL: u64 = 50_000_000;
const TRIAL_GROWTH: u64 = 4;
/// A trial gets one part in so many of the work so far: surer choices, against time that is lost.
const TRIAL_PART: u64 = 64;

pub(crate) struct Worker<'a> {
    search: &'a Search<'a>,
    tables: Option<&'a Tables>,
    improver: Option<Improver<'a>>,
    /// Local search has moved to the deep lists.
    is_deep: bool,
    /// The work of its tasks so far, and the work at which the paths are next raced.
    work: u64,
    next_trial: u64,
    /// A trial has chosen the path, which the gap then no longer does.
    is_measured: bool,
    /// From fine to coarse. The last is in use, until it proves too coarse. Empty on the sparse path.
    dense: Vec<Diver<'a, Dense<'a>>>,
    sparse: Option<Diver<'a, Sparse<'a>>>,
    plain: Option<Diver<'a, Plain<'a>>>,
}

impl<'a> Worker<'a> {
    pub(crate) fn new(search: &'a Search<'a>, tables: Option<&'a Tables>, seed: u64) -> Self {
        let matrices = tables.map_or(&[][..], Tables::first_matrices);
        let improver = |tables: &'a Tables| {
            Improver::new(search, &tables.lists, &tables.neighbourhood, seed + 1).with_tabu(!matrices.is_empty())
        };
        Self {
            search,
            tables,
            improver: tables.filter(|_| search.options.heuristics).map(improver),
            is_deep: false,
            work: 0,
            next_trial: FIRST_TRIAL,
            is_measured: false,
            dense: matrices.iter().map(|matrix| dense(search, matrix)).collect(),
            sparse: tables.map(|tables| sparse(search, tables)),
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
        if let Some(tables) = self.tables.filter(|_| self.search.options.bound == Bound::Tight) {
            self.revise_path(tables, &rest.prefixes);
        }
        rest
    }

    fn dive(&mut self, ticket: Option<Ticket>, prefix: &Prefix, budget: Budget) -> HandBack {
        let (search, improver) = (self.search, self.improver.as_mut());
        if self.dense.pop_if(|dense| dense.too_coarse()).is_some() {
            search.log(format_args!("the grid is too coarse for what is left of the gap: a finer one takes over"));
        }
        if let Some(dense) = self.dense.last_mut() {
            dense.dive(ticket, prefix, budget, improver)
        } else if let Some(sparse) = &mut self.sparse {
            sparse.dive(ticket, prefix, budget, improver)
        } else {
            let plain = self.plain.get_or_insert_with(|| Diver::new(search, Plain::new(search.instance)));
            plain.dive(ticket, prefix, budget, None)
        }
    }

    /// Changes the path if the gap has closed, or if a trial on the prefixes that a task has left says so.
    fn revise_path(&mut self, tables: &'a Tables, left: &[Prefix]) {
        let (search, is_dense) = (self.search, !self.dense.is_empty());
        if is_dense && !self.is_measured && root::gap_has_closed(search, tables) {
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
        let (on_matrix, on_lists) = (dense(search, matrix), sparse(search, tables));
        let changes = match is_dense {
            true => trial::other_wins(on_matrix, on_lists, left, budget),
            false => trial::other_wins(on_lists, on_matrix, left, budget),
        };
        if changes || search.options.miniature {
            search.log(format_args!("the {} path is quicker here", if is_dense { "sparse" } else { "dense" }));
            self.dense = if is_dense { Vec::new() } else { vec![dense(search, matrix)] };
            self.is_measured = true;
        }
    }
}

fn dense<'a>(search: &'a Search<'a>, matrix: &'a Matrix) -> Diver<'a, Dense<'a>> {
    Diver::new(search, Dense::new(search.instance, matrix, search.options.kernel))
}

fn sparse<'a>(search: &'a Search<'a>, tables: &'a Tables) -> Diver<'a, Sparse<'a>> {
    Diver::new(search, Sparse::new(search.instance, &tables.lists))
}
