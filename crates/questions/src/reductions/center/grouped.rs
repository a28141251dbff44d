//! The p-center under limits on groups. Each search asks whether a plan can miss none of the watched clients.
//!
//! A miss costs 1 and is allowed, so that a search has plans to improve on from its start. Each of them keeps the
//! groups, and so is a plan of the question too, if it gives every client a link.

use bnb::SolveError;
use model::Site;

use super::watched::{Served, Watched, longest_so_far};
use crate::error::Result;
use crate::question::evaluator::Evaluator;
use crate::question::scale::Score;
use crate::reductions::both_ends::{Decisions, close_in, descend_by_bisection, resumed_budget};
use crate::reductions::covering::rows::sites_for;
use crate::reductions::ruled::problem::RuledCovering;
use crate::run::searches::{Run, Subproblem, rules_out};
use crate::travel::trip::Trip;

struct GroupedCenter<'e> {
    evaluator: &'e Evaluator,
    watched: Watched,
}

/// Searches for the plan whose longest trip is shortest. `start` holds sites to begin from, which need not be a plan.
pub(super) fn search(evaluator: &Evaluator, run: &mut Run, start: Option<Vec<Site>>) -> Result<()> {
    let mut center = GroupedCenter { evaluator, watched: Watched::default() };
    let start = start.or_else(|| run.start().map(<[Site]>::to_vec)).unwrap_or_else(|| evaluator.forced_sites());
    center.take_sites(run, start, Trip(run.standing.bound));
    if let Some(formulation) = run.resumed_formulation() {
        let (end, clients) = (Trip(formulation.tried), evaluator.instance.client_count());
        if !end.is_well_formed() || formulation.needs.iter().any(|need| need.client().index() >= clients) {
            return Err(SolveError::Checkpoint("its covering problem is not of this question".into()).into());
        }
        for &need in &formulation.needs {
            center.watched.watch(evaluator, run, need);
        }
        let sites = |need| sites_for(evaluator, need, Some(end));
        let covering = RuledCovering::fewest_missed(evaluator, formulation.needs, sites)?;
        let budget = resumed_budget(&center, run, end.0);
        center.search_cover(run, &covering, end, budget)?;
    }
    close_in(&mut center, run)
}

impl Decisions for GroupedCenter<'_> {
    fn end_of_better(&self, run: &Run) -> Score {
        longest_so_far(run).0
    }

    fn between(&self, low: Score, high: Score, share: f64) -> Option<Score> {
        self.watched.between(Trip(low), Trip(high), share).map(|trip| trip.0)
    }

    fn link_count(&self) -> u64 {
        self.watched.link_count() as u64
    }

    fn descend(&mut self, run: &mut Run, _patience: u64, budget: u64) -> Result<bool> {
        descend_by_bisection(self, run, budget)
    }

    fn decide(&mut self, run: &mut Run, end: Score, budget: Option<u64>) -> Result<bool> {
        let (rows, end) = (&self.watched.rows, Trip(end));
        let sites = |need| rows[&need].sites(end).to_vec();
        let covering = RuledCovering::fewest_missed(self.evaluator, rows.keys().copied().collect(), sites)?;
        self.search_cover(run, &covering, end, budget)
    }
}

impl GroupedCenter<'_> {
    /// Searches for a plan that misses no row. If there is none, the bound rises. Returns whether it came to an answer.
    fn search_cover(
        &mut self,
        run: &mut Run,
        covering: &RuledCovering,
        end: Trip,
        budget: Option<u64>,
    ) -> Result<bool> {
        let evaluator = self.evaluator;
        let found = run.search(evaluator, Subproblem { budget, ..covering.trial(evaluator, run, end.0, 0) })?;
        if rules_out(found.bound, 0) {
            run.standing.raise(evaluator, (end < Trip::ENDLESS).then_some(end.0));
            return Ok(true);
        }
        let Some(plan) = found.plan else { return Ok(false) };
        self.take_sites(run, evaluator.solution_of(&plan).open, end);
        Ok(plan.cost() == 0)
    }

    /// Offers these sites, and watches the clients whose trips to them are not shorter than `end`.
    fn take_sites(&mut self, run: &mut Run, open: Vec<Site>, end: Trip) {
        let evaluator = self.evaluator;
        let links = evaluator.instance.clients().zip(evaluator.ruler().shortest(&open));
        let served =
            Vec::from_iter(links.map(|(client, link)| Served { link, trip: evaluator.counted_trip(client, link) }));
        run.standing.offer(evaluator, open);
        self.watched.cut_at(longest_so_far(run));
        self.watched.watch_farthest(evaluator, run, &served, end.min(longest_so_far(run)));
    }
}
