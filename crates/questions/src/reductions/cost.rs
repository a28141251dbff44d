//! The least cost. The instance is searched as it stands, with one more site if clients may go unserved.

use bnb::exchange::Bounds;

use super::warm_start::WarmStarts;
use crate::error::Result;
use crate::question::answer::{Claim, Impossible};
use crate::question::evaluator::Evaluator;
use crate::run::searches::{Run, Subproblem};

/// Answers the question by a search of its own, which ranks plans if the options say so.
pub(super) fn decide(evaluator: &Evaluator, run: &mut Run) -> Result<Claim> {
    run.decide(evaluator, subproblem(evaluator, run), |plan| evaluator.solution_of(plan))
}

/// Searches for the cheapest plan, from the duals of the count before if there was one and there are no rules.
pub(crate) fn search(evaluator: &Evaluator, run: &mut Run, warm_starts: &mut WarmStarts) -> Result<()> {
    run.standing.offset = Some(0);
    let subproblem = subproblem(evaluator, run);
    let (found, reason) = if evaluator.instance.has_rules() {
        let outcome = run.search_outcome(evaluator, subproblem)?;
        (Bounds { plan: outcome.best().cloned(), bound: outcome.lower_bound }, outcome.infeasible)
    } else {
        (warm_starts.search(evaluator, run, subproblem)?, None)
    };
    if let Some(plan) = &found.plan {
        run.standing.offer_solution(evaluator, evaluator.solution_of(plan));
    }
    match reason.filter(|_| evaluator.question.is_plain()) {
        Some(reason) => run.standing.impossible = Some(Impossible::Restrictions(reason)),
        None => run.standing.raise(evaluator, found.bound),
    }
    Ok(())
}

fn subproblem<'e>(evaluator: &'e Evaluator, run: &Run) -> Subproblem<'e> {
    Subproblem::least_cost(&evaluator.priced, run.start().map(|open| evaluator.priced_sites(open)))
}
