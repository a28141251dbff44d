//! Summaries of many measurements. Gaps that are only known to lie in an interval are kept apart.

use bnb::Status;
use serde::Serialize;

use super::measure::{Entry, Measurement};
use super::score::{Gap, PlanStatus, Score};

/// A sample of one or more gaps. All but the count are fractions.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The size of the sample.
    pub count: usize,
    /// The mean.
    pub mean: f64,
    /// The middle gap, or the mean of the middle two.
    pub median: f64,
    /// The least gap of the sample that nine in ten do not exceed.
    pub p90: f64,
    /// The largest gap.
    pub worst: f64,
    /// The share of gaps that are 0.
    pub share_exact: f64,
    /// The share of gaps up to the threshold.
    pub share_within: f64,
}

impl Statistics {
    /// Returns `None` for an empty sample.
    fn new(mut gaps: Vec<f64>, threshold: f64) -> Option<Self> {
        gaps.sort_by(f64::total_cmp);
        let (count, worst) = (gaps.len(), *gaps.last()?);
        let share = |most| gaps.partition_point(|&gap| gap <= most) as f64 / count as f64;
        Some(Self {
            count,
            mean: gaps.iter().sum::<f64>() / count as f64,
            median: (gaps[(count - 1) / 2] + gaps[count / 2]) / 2.0,
            p90: gaps[(9 * count).div_ceil(10) - 1],
            worst,
            share_exact: share(0.0),
            share_within: share(threshold),
        })
    }
}

/// The true gaps of one heuristic.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Gaps {
    /// The heuristic's name.
    pub name: String,
    /// The gaps on the instances whose optimum is proved.
    pub proved: Option<Statistics>,
    /// The gaps on the other instances: first the lower ends of their intervals, then the upper ends.
    pub unproved: Option<[Statistics; 2]>,
    /// The feasible instances for which the plan is missing, unreadable or infeasible.
    pub no_plan: usize,
    /// The plans that cost 0 where the optimum may be below, so that the gap has no value.
    pub undefined: usize,
    /// The plans that state a wrong cost. Their gaps count, by the recomputed cost.
    pub misstated: usize,
}

impl Gaps {
    fn new<'a>(name: &str, scores: impl Iterator<Item = &'a Score>, threshold: f64) -> Self {
        let (mut exact, mut lows, mut highs) = (Vec::new(), Vec::new(), Vec::new());
        let (mut no_plan, mut undefined, mut misstated) = (0, 0, 0);
        for score in scores {
            match score.gap {
                Some(Gap::Exact(gap)) => exact.push(gap),
                Some(Gap::Between(low, high)) => {
                    lows.push(low);
                    highs.push(high);
                }
                None if score.cost.is_some() => undefined += 1,
                None => no_plan += 1,
            }
            if score.verdict == PlanStatus::Misstated {
                misstated += 1;
            }
        }
        let ends = Statistics::new(lows, threshold).zip(Statistics::new(highs, threshold));
        Self {
            name: name.to_owned(),
            proved: Statistics::new(exact, threshold),
            unproved: ends.map(Into::into),
            no_plan,
            undefined,
            misstated,
        }
    }
}

/// A group of instances in a few numbers.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// All instances of the group: the sum of the next four.
    pub instances: usize,
    /// The instances whose optimum is proved.
    pub proved: usize,
    /// The instances whose proof stopped at a limit.
    pub unproved: usize,
    /// The instances that have no plan.
    pub infeasible: usize,
    /// The instances that could not be read or measured.
    pub failed: usize,
    /// The instances on which the paper's heuristic is the [priced dead end](crate::Measurement::priced).
    pub priced: usize,
    /// The true gaps of the paper's heuristic.
    pub paper: Gaps,
    /// The guarantee δ of the paper's heuristic, which needs no proof.
    pub delta: Option<Statistics>,
    /// The true gaps of the caller's heuristics.
    pub heuristics: Vec<Gaps>,
}

impl Summary {
    pub(super) fn new(entries: &[&Entry], names: &[String], threshold: f64) -> Self {
        let measured: Vec<&Measurement> = entries.iter().filter_map(|entry| entry.measurement.as_ref().ok()).collect();
        let feasible: Vec<&Measurement> =
            measured.iter().copied().filter(|measured| measured.status != Status::Infeasible).collect();
        let proved = feasible.iter().filter(|measured| measured.status == Status::Optimal).count();

        let mut heuristics = Vec::new();
        for (position, name) in names.iter().enumerate() {
            let scores = feasible.iter().filter_map(|measured| measured.heuristics.get(position));
            heuristics.push(Gaps::new(name, scores, threshold));
        }
        Self {
            instances: entries.len(),
            proved,
            unproved: feasible.len() - proved,
            infeasible: measured.len() - feasible.len(),
            failed: entries.len() - measured.len(),
            priced: feasible.iter().filter(|measured| measured.priced).count(),
            paper: Gaps::new("paper", feasible.iter().map(|measured| &measured.paper), threshold),
            delta: Statistics::new(feasible.iter().filter_map(|measured| measured.delta).collect(), threshold),
            heuristics,
        }
    }
}
