//! Maximal covering with rules: one search, in which demand pays its weight unless a near site has room for it.

use super::problem::RuledCovering;
use crate::error::Result;
use crate::question::answer::Claim;
use crate::question::evaluator::Evaluator;
use crate::reductions::shorten::{fill, offer_shortened};
use crate::run::searches::Run;

/// Searches for the plan that leaves the least demand unserved within the limit.
pub(crate) fn search(evaluator: &Evaluator, run: &mut Run) -> Result<()> {
    let covering = RuledCovering::least_weight(evaluator)?;
    run.standing.offset = Some(0);
    let found = run.search(evaluator, covering.subproblem(evaluator, run))?;
    run.standing.raise(evaluator, found.bound);
    if let Some(plan) = &found.plan {
        run.standing.offer_solution(evaluator, evaluator.solution_of(plan));
    }
    if evaluator.instance.capacities().is_none()
        && let Some(open) = run.standing.open().map(<[_]>::to_vec)
    {
        // Each of these is taken only if it keeps the groups.
        let filled = fill(evaluator, run, open, evaluator.most_sites());
        run.standing.offer(evaluator, filled);
        offer_shortened(evaluator, run, evaluator.limits());
    }
    Ok(())
}

/// Ranks all sets of sites that keep the rules.
pub(crate) fn rank(evaluator: &Evaluator, run: &mut Run) -> Result<Claim> {
    let covering = RuledCovering::least_weight(evaluator)?;
    run.decide(evaluator, covering.subproblem(evaluator, run), |plan| evaluator.solution_of(plan))
}
