//! One thread's means of running tasks, on whichever path the search is.

use bound::engine::{Dense, Plain, Sparse};

use crate::dive::Diver;
use crate::frontier::Ticket;
use crate::improve::Improver;
use crate::prefix::{Budget, HandBack, Prefix};
use crate::root::{self, Tables};
use crate::search::Search;

pub(crate) struct Worker<'a> {
    search: &'a Search<'a>,
    tables: Option<&'a Tables>,
    improver: Option<Improver<'a>>,
    /// The work of its tasks so far. `None` once local search has moved to the deep lists.
    shallow_work: Option<u64>,
    /// From fine to coarse. The last is in use, until it proves too coarse.
    dense: Vec<Diver<'a, Dense<'a>>>,
    sparse: Option<Diver<'a, Sparse<'a>>>,
    plain: Option<Diver<'a, Plain<'a>>>,
}

impl<'a> Worker<'a> {
    pub(crate) fn new(search: &'a Search<'a>, tables: Option<&'a Tables>, seed: u64) -> Self {
        let (instance, options) = (search.instance, search.options);
        let matrices = tables.map_or(&[][..], |tables| &tables.matrices);
        let improver = |tables: &'a Tables| {
            Improver::new(search, &tables.lists, &tables.neighbourhood, seed + 1).with_tabu(!matrices.is_empty())
        };
        Self {
            search,
            tables,
            improver: tables.filter(|_| options.heuristics).map(improver),
            shallow_work: Some(0),
            dense: matrices
                .iter()
                .map(|matrix| Diver::new(search, Dense::new(instance, matrix, options.kernel)))
                .collect(),
            sparse: tables.map(|tables| Diver::new(search, Sparse::new(instance, &tables.lists))),
            plain: None,
        }
    }

    /// `ticket` is the prefix's in this search's frontier, if it is from there.
    pub(crate) fn run(&mut self, ticket: Option<Ticket>, prefix: &Prefix, budget: Budget) -> HandBack {
        if let (Some(tables), Some(work), Some(improver)) = (self.tables, self.shallow_work, &mut self.improver)
            && let Some((lists, neighbourhood)) = tables.deep(self.search, work)
        {
            improver.move_to_lists(lists, neighbourhood);
            self.shallow_work = None;
        }
        let rest = self.dive(ticket, prefix, budget);
        self.shallow_work = self.shallow_work.map(|work| work + rest.work);
        rest
    }

    fn dive(&mut self, ticket: Option<Ticket>, prefix: &Prefix, budget: Budget) -> HandBack {
        let (search, improver) = (self.search, self.improver.as_mut());
        if self.dense.pop_if(|dense| dense.too_coarse()).is_some() {
            search.log(format_args!("the grid is too coarse for what is left of the gap: a finer one takes over"));
        }
        if !self.dense.is_empty() && self.tables.is_some_and(|tables| root::gap_has_closed(search, tables)) {
            search.log(format_args!("the gap is small after all: sparse path"));
            self.dense.clear();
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
}
