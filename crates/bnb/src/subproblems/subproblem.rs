//! The search of a smaller instance on behalf of a larger one.

use model::{Instance, Plan, Site, Total};

use crate::options::Options;
use crate::proof::output::ProofSink;
use crate::proof::step::FinalClaim;
use crate::shared::prefix::{Prefix, Remainder};
use crate::shared::purpose::{SearchGoal, SearchRole};
use crate::shared::search::Search;

/// Runs a search, from its root or from what a paused one has left, until it is done or its tree has had so much work.
pub(crate) type Solver = fn(&Search, Option<Remainder>, u64);

/// A smaller instance, and what is known and wanted of it.
pub(crate) struct Subproblem<'i> {
    pub(crate) instance: &'i Instance,
    pub(crate) role: SearchRole,
    pub(crate) goal: SearchGoal,
    /// The open sites of a plan to begin from.
    pub(crate) start: Option<Vec<Site>>,
    /// The counted work after which the search pauses.
    pub(crate) budget: u64,
    pub(crate) threads: usize,
    /// What a paused search has left, whose ceiling was no lower. Its proof is not continued.
    pub(crate) paused: Option<Remainder>,
}

/// What the search of a subproblem has shown.
pub(crate) struct SubproblemResult {
    /// The cheapest plan that it found.
    pub(crate) best: Option<Plan>,
    /// Its lower bound, or `None` if the subproblem has no plan.
    pub(crate) bound: Option<Total>,
    /// The counted work that it took.
    pub(crate) work: u64,
    /// Whether it ran to its end, and was cut short neither by its budget nor by a stop.
    pub(crate) is_complete: bool,
    /// The prefixes that it has left, if any.
    pub(crate) rest: Option<Remainder>,
}

impl<'i> Subproblem<'i> {
    /// A subproblem that is to be solved to its end, on one thread.
    pub(crate) fn new(instance: &'i Instance, role: SearchRole) -> Self {
        Self { instance, role, goal: SearchGoal::Cheapest, start: None, budget: u64::MAX, threads: 1, paused: None }
    }

    /// Searches under the options, the stop signal and the budget of `outer`. Its sections and its claim go to `proof`.
    pub(crate) fn solve(self, outer: &Search, solver: Solver, proof: Option<&dyn ProofSink>) -> SubproblemResult {
        let options = Options { threads: self.threads, gap: 0.0, start: self.start, ..outer.options.clone() };
        let search = Search::new(self.instance, &options, outer.stop, self.role, self.goal)
            .with_proof(proof)
            .with_budget(outer.budget_left());
        solver(&search, self.paused, self.budget);
        let (best, bound) = (search.incumbent.best(), search.lower_bound());
        search.write_claim(FinalClaim { plans: best.as_slice(), bound, ranks: 0 });
        let left = search.frontier.snapshot().filter(|left| !left.prefixes.is_empty());
        let rest = left.map(|left| Remainder {
            prefixes: left.prefixes.iter().map(|prefix| Prefix::clone(prefix)).collect(),
            floor: left.floor,
            ..Remainder::default()
        });
        SubproblemResult { best, bound, work: search.work(), is_complete: search.is_finished(), rest }
    }
}
