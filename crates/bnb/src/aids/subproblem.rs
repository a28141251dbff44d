//! Searching a smaller instance, with the solver that is handed in.

use bound::engine::WarmStart;
use model::{Instance, Plan, Site, Total};

use crate::options::Options;
use crate::shared::prefix::{HandBack, Prefix};
use crate::shared::proof::Sink;
use crate::shared::search::{Brief, Search};

/// Runs a search to its end, or to the end of its budget.
pub(crate) type Solver = fn(&Search);

/// A smaller instance, and what is known and wanted of it.
pub(crate) struct Subproblem<'i> {
    pub(crate) instance: &'i Instance,
    pub(crate) start: Option<Vec<Site>>,
    pub(crate) warm: Option<WarmStart>,
    /// Only plans below this are sought.
    pub(crate) ceiling: Option<Total>,
    /// The counted work after which it stops.
    pub(crate) budget: u64,
    pub(crate) threads: usize,
    /// What an earlier search under no lower ceiling has left. Its proof is not continued.
    pub(crate) rest: Option<HandBack>,
}

/// What its search has shown.
pub(crate) struct Answer {
    pub(crate) best: Option<Plan>,
    pub(crate) bound: Option<Total>,
    pub(crate) work: u64,
    /// Neither the budget nor a halt has cut it short.
    pub(crate) is_complete: bool,
    /// What is left if one has.
    pub(crate) rest: Option<HandBack>,
}

impl<'i> Subproblem<'i> {
    /// To be solved from nothing and to its end, on one thread.
    pub(crate) fn new(instance: &'i Instance) -> Self {
        Self { instance, start: None, warm: None, ceiling: None, budget: u64::MAX, threads: 1, rest: None }
    }

    /// Its sections and its claim go to `proof`.
    pub(crate) fn solve(self, outer: &Search, solver: Solver, proof: Option<&dyn Sink>) -> Answer {
        let options = Options { threads: self.threads, gap: 0.0, start: self.start, ..outer.options.clone() };
        let brief = Brief { warm: self.warm, budget: self.budget, rest: self.rest, ..Brief::PLAIN };
        let search = Search::new(self.instance, &options, outer.halt).inner(brief).proving(proof);
        self.ceiling.inspect(|&ceiling| search.incumbent.lower_ceiling(search.round_up(ceiling)));
        solver(&search);
        let (best, bound) = (search.incumbent.best(), search.lower_bound());
        search.claim(best.as_ref(), bound);
        let rest = search.frontier.prefixes().filter(|rest| !rest.0.is_empty()).map(|(prefixes, floor)| HandBack {
            prefixes: prefixes.iter().map(|prefix| Prefix::clone(prefix)).collect(),
            floor,
            ..HandBack::nothing()
        });
        Answer { best, bound, work: search.work(), is_complete: search.is_proved(), rest }
    }
}
