//! The least cost. The instance is searched as it stands, with one more site if clients may go unserved.

use super::warm_start::WarmStarts;
use crate::error::Result;
use crate::question::answer::Claim;
use crate::question::evaluator::Evaluator;
use crate::run::searches::{Run, Subproblem};

/// Answers the question by a search of its own, which ranks plans if the options say so.
pub(super) fn decide(evaluator: &Evaluator, run: &mut Run) -> Result<Claim> {
    run.decide(evaluator, subproblem(evaluator, run), |plan| evaluator.real_sites(plan))
}

/// Searches for the cheapest plan, from the duals of the count before if there was one.
pub(crate) fn search(evaluator: &Evaluator, run: &mut Run, warm_starts: &mut WarmStarts) -> Result<()> {
    run.standing.offset = Some(0);
    let found = warm_starts.search(evaluator, run, subproblem(evaluator, run))?;
    if let Some(plan) = &found.plan {
        run.standing.offer(evaluator, evaluator.real_sites(plan));
    }
    run.standing.raise(evaluator, found.bound);
    Ok(())
}

fn subproblem<'e>(evaluator: &'e Evaluator, run: &Run) -> Subproblem<'e> {
    Subproblem::least_cost(&evaluator.priced, run.standing.open().map(|open| evaluator.priced_sites(open)))
}
