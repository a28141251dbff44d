//! The best plan for exactly each count of sites.

use std::ops::RangeInclusive;
use std::time::Duration;

use bnb::Status;

use crate::error::{Error, Result};
use crate::question::answer::Answer;
use crate::question::asked::Objective;
use crate::question::evaluator::Evaluator;
use crate::reductions::cover::Cover;
use crate::reductions::warm_start::WarmStarts;
use crate::reductions::{center, cost, ruled};
use crate::run::searches::Run;
use crate::run::standing::Standing;

/// One count of a sweep.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Point {
    /// The number of open sites, the forced ones among them.
    pub sites: usize,
    /// The answer for that count. Its nodes and time are those of this count alone. A count after a limit has a bound,
    /// but no plan.
    pub answer: Answer,
}

/// The objective against the number of sites.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sweep {
    /// The limit that left a point unproved, if any. Otherwise `Optimal`, or `Infeasible` if no count has a plan.
    pub status: Status,
    /// The answers, by rising count.
    pub points: Vec<Point>,
    /// The nodes of all searches.
    pub nodes: u64,
    /// The time taken.
    pub elapsed: Duration,
}

/// Solves for each count in turn. What one count has worked out helps the next.
pub(crate) fn sweep(evaluator: &Evaluator, run: &mut Run, counts: RangeInclusive<usize>) -> Result<Sweep> {
    let ((first, last), most) = (counts.into_inner(), evaluator.instance.site_count());
    let least = evaluator.least_count();
    let counts = first.max(least)..last.min(most) + 1;
    if counts.is_empty() {
        return Err(Error::Counts { first, last, least, most });
    }
    let (mut warm_starts, mut cover, mut points) = (WarmStarts::default(), Cover::default(), Vec::new());
    for sites in counts.clone() {
        let (nodes_before, time_before) = run.nodes_and_time();
        let evaluator = &evaluator.with_count(sites)?;
        let plan_before = run.standing.open().map(<[_]>::to_vec);
        (run.standing, run.steps) = (Standing::trivial(evaluator), Some((points.len(), counts.len())));
        if run.standing.impossible.is_none() && !run.is_stopped() {
            match evaluator.question.objective {
                Objective::Cover if evaluator.instance.has_rules() => ruled::cover::search(evaluator, run)?,
                Objective::Cover => cover.search(evaluator, run)?,
                Objective::Center => center::search(evaluator, run, plan_before)?,
                Objective::Cost | Objective::Sites => cost::search(evaluator, run, &mut warm_starts)?,
            }
        }
        let mut claim = run.claim(evaluator)?;
        (claim.nodes, claim.elapsed) = (claim.nodes - nodes_before, claim.elapsed - time_before);
        points.push(Point { sites, answer: run.answer(evaluator, claim)? });
    }
    let (nodes, elapsed) = run.nodes_and_time();
    Ok(Sweep { status: overall_status(&points), points, nodes, elapsed })
}

fn overall_status(points: &[Point]) -> Status {
    let mut overall = Status::Infeasible;
    for point in points {
        match point.answer.status {
            Status::Infeasible => {}
            Status::Optimal if overall != Status::Infeasible => {}
            status => overall = status,
        }
    }
    overall
}
