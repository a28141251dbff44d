//! One heuristic's plan for one instance, and its gap.

use formats::plans::StatedPlan;
use model::{Amount, Instance, Total, relative_gap};

/// What a heuristic offers for an instance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Attempt {
    /// A plan, yet to be checked.
    Plan(StatedPlan),
    /// Nothing.
    Missing,
    /// Something that is not a plan, for this reason.
    Unreadable(String),
}

/// What the check made of an [`Attempt`]. It prints in snake case, as in the JSON output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The plan is feasible, and any cost that it states is right.
    Valid,
    /// The plan is feasible, but states a wrong cost. The recomputed cost counts.
    Misstated,
    /// The plan breaks a restriction, or leaves a client unserved.
    Infeasible,
    /// There is no plan.
    Missing,
    /// The plan could not be read.
    Unreadable,
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// A true gap: (cost − optimum) / |cost|, which is never negative.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Gap {
    /// The optimum is proved.
    Exact(f64),
    /// It is not, and the gap lies from the first number to the second.
    Between(f64, f64),
}

impl Gap {
    /// The gap, if the optimum is proved.
    pub fn exact(self) -> Option<f64> {
        if let Self::Exact(gap) = self { Some(gap) } else { None }
    }

    /// The least and the most that the gap can be.
    pub fn ends(self) -> [f64; 2] {
        match self {
            Self::Exact(gap) => [gap, gap],
            Self::Between(low, high) => [low, high],
        }
    }
}

/// How one heuristic did on one instance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Score {
    /// What the check found.
    pub verdict: Verdict,
    /// What is wrong, unless the plan is valid.
    pub problem: Option<String>,
    /// The recomputed cost of a feasible plan.
    pub cost: Option<Amount>,
    /// `None` without a feasible plan, or if it costs 0 and the optimum may be below that.
    pub gap: Option<Gap>,
    pub(super) total: Option<Total>,
}

impl Score {
    /// Checks and prices an attempt. Its gap is not known yet.
    pub(super) fn new(instance: &Instance, attempt: Attempt) -> Self {
        let (verdict, problem, total) = match attempt {
            Attempt::Missing => (Verdict::Missing, Some("there is no plan".to_owned()), None),
            Attempt::Unreadable(cause) => (Verdict::Unreadable, Some(cause), None),
            Attempt::Plan(plan) => match plan.check(instance) {
                Err(rejection) => (Verdict::Infeasible, Some(rejection.to_string()), None),
                Ok(checked) => {
                    let cost = instance.amount(checked.cost);
                    let problem = checked.misstated.map(|stated| format!("the plan states {stated}, but costs {cost}"));
                    (if problem.is_some() { Verdict::Misstated } else { Verdict::Valid }, problem, Some(checked.cost))
                }
            },
        };
        Self { verdict, problem, cost: total.map(|total| instance.amount(total)), gap: None, total }
    }

    /// Takes the news that the optimum lies from `least` to `most`.
    pub(super) fn compare(&mut self, least: Total, most: Total) {
        self.gap = self.total.and_then(|cost| {
            let (low, high) = (relative_gap(cost, most)?, relative_gap(cost, least)?);
            Some(if least == most { Gap::Exact(high) } else { Gap::Between(low, high) })
        });
    }
}
