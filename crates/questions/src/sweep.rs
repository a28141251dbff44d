//! The best plan for exactly each count of sites.

use std::ops::RangeInclusive;
use std::time::Duration;

use bnb::Status;

use crate::answer::Answer;
use crate::error::{Error, Result};
use crate::objectives::cover::Cover;
use crate::objectives::ladder::Ladder;
use crate::objectives::{center, cost};
use crate::question::Objective;
use crate::run::Run;
use crate::setting::Setting;

/// One count of a sweep.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Point {
    /// The number of open sites, the forced ones among them.
    pub sites: usize,
    /// Its nodes and time are those of this count alone. A count after a limit has a bound, but no plan.
    pub answer: Answer,
}

/// The objective against the number of sites.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sweep {
    /// The limit that left a point unproved, if any. Otherwise `Optimal`, or `Infeasible` if no count has a plan.
    pub status: Status,
    /// By rising count.
    pub points: Vec<Point>,
    /// The nodes of all solves.
    pub nodes: u64,
    /// The time taken.
    pub elapsed: Duration,
}

pub(crate) fn sweep(mut setting: Setting, run: &mut Run, counts: RangeInclusive<usize>) -> Result<Sweep> {
    let ((first, last), most) = (counts.into_inner(), setting.instance.site_count());
    let least = usize::from(setting.nowhere().is_none());
    let counts = first.max(least)..last.min(most) + 1;
    if counts.is_empty() {
        return Err(Error::Counts { first, last, least, most });
    }
    let (mut ladder, mut cover, mut points) = (Ladder::default(), Cover::default(), Vec::<Point>::new());
    for sites in counts.clone() {
        let (nodes, elapsed) = run.nodes_and_time();
        setting.limit_count(Some(sites), Some(sites))?;
        run.steps = Some((points.len(), counts.len()));
        let neighbour = run.open().map(<[_]>::to_vec);
        if run.begin(&setting)? && !run.is_stopped() {
            match setting.question.objective {
                Objective::Cover => cover.search(&setting, run)?,
                Objective::Center => center::search(&setting, run, neighbour)?,
                Objective::Cost | Objective::Sites => cost::search(&setting, run, &mut ladder)?,
            }
        }
        let answer = run.answer(&setting)?;
        let answer = Answer { nodes: answer.nodes - nodes, elapsed: answer.elapsed - elapsed, ..answer };
        points.push(Point { sites, answer });
    }
    let statuses =
        || points.iter().rev().map(|point| point.answer.status).filter(|&status| status != Status::Infeasible);
    let status = statuses().find(|&status| status != Status::Optimal).or(statuses().next());
    let (nodes, elapsed) = run.nodes_and_time();
    Ok(Sweep { status: status.unwrap_or(Status::Infeasible), points, nodes, elapsed })
}
