//! Each objective, reduced to searches for the least cost. Each leaves its best plan and its bound in the run.

mod both_ends;
pub(crate) mod center;
pub(crate) mod cost;
pub(crate) mod cover;
pub(crate) mod covering;
pub(crate) mod ruled;
mod shorten;
mod sites;
pub(crate) mod warm_start;

use crate::error::Result;
use crate::question::answer::Claim;
use crate::question::asked::Objective;
use crate::question::evaluator::Evaluator;
use crate::run::searches::Run;
use crate::run::snapshot::Snapshot;
use crate::run::standing::Standing;

/// Answers one question, from its start or from a snapshot.
pub(crate) fn solve(evaluator: &Evaluator, run: &mut Run, resumed: Option<Snapshot>) -> Result<Claim> {
    let (question, has_rules) = (&evaluator.question, evaluator.instance.has_rules());
    run.standing = match question.is_plain() {
        true => Standing { scale: evaluator.scale(), ..Standing::default() },
        false => Standing::trivial(evaluator),
    };
    run.take_start(evaluator)?;
    run.begin(evaluator, resumed)?;
    if run.standing.impossible.is_none() {
        match question.objective {
            Objective::Cost if question.is_plain() || run.is_ranking() => return cost::decide(evaluator, run),
            Objective::Cost => cost::search(evaluator, run, &mut Default::default())?,
            Objective::Cover if has_rules && run.is_ranking() => return ruled::cover::rank(evaluator, run),
            Objective::Cover if has_rules => ruled::cover::search(evaluator, run)?,
            Objective::Sites if has_rules => ruled::sites::search(evaluator, run)?,
            Objective::Cover if run.is_ranking() => return cover::rank(evaluator, run),
            Objective::Cover => cover::Cover::default().search(evaluator, run)?,
            Objective::Sites => sites::search(evaluator, run)?,
            Objective::Center => center::search(evaluator, run, None)?,
        }
    }
    run.claim(evaluator)
}
