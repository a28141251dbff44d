//! One heuristic's plan for one instance, and its gap.

use formats::plans::StatedPlan;
use model::{Amount, Instance, Total, relative_gap};

/// What a heuristic offers for an instance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Attempt {
    /// A plan, yet to be checked.
    Plan(StatedPlan),
    /// A plan from a file, with the plan that the file would hold if its numbers were positions from 0.
    #[doc(hidden)]
    Numbered { plan: StatedPlan, from_zero: Box<StatedPlan> },
    /// The heuristic has no plan for this instance.
    Missing,
    /// Something that is not a plan, for this reason.
    Unreadable(String),
}

/// What the check made of an [`Attempt`]. It prints in snake case, as in the JSON output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PlanStatus {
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

impl std::fmt::Display for PlanStatus {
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
    /// The optimum is not proved, and the gap lies from the first number to the second.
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
    pub verdict: PlanStatus,
    /// What is wrong, unless the plan is valid.
    pub problem: Option<String>,
    /// The recomputed cost of a feasible plan.
    pub cost: Option<Amount>,
    /// The true gap. `None` without a feasible plan, or if it costs 0 and the optimum may be below that.
    pub gap: Option<Gap>,
    /// Why the plan may not be the one that its author meant. It is scored as it stands.
    pub warning: Option<String>,
    /// `cost` in the instance's unit.
    pub(super) total: Option<Total>,
    /// The cost with the plan's numbers taken as positions from 0, if that gives a valid plan.
    total_from_zero: Option<Total>,
}

impl Score {
    /// Checks and prices an attempt. Its gap is not known yet.
    pub(super) fn new(instance: &Instance, attempt: Attempt) -> Self {
        match attempt {
            Attempt::Missing => Self::without_cost(PlanStatus::Missing, "there is no plan".to_owned()),
            Attempt::Unreadable(cause) => Self::without_cost(PlanStatus::Unreadable, cause),
            Attempt::Plan(plan) => Self::of_plan(instance, &plan),
            Attempt::Numbered { plan, from_zero } => {
                let other = Self::of_plan(instance, &from_zero);
                let total_from_zero = other.total.filter(|_| other.verdict == PlanStatus::Valid);
                Self { total_from_zero, ..Self::of_plan(instance, &plan) }
            }
        }
    }

    fn without_cost(verdict: PlanStatus, problem: String) -> Self {
        let problem = Some(problem);
        Self { verdict, problem, cost: None, gap: None, warning: None, total: None, total_from_zero: None }
    }

    fn of_plan(instance: &Instance, plan: &StatedPlan) -> Self {
        let checked = match plan.complete_and_check(instance) {
            Ok(checked) => checked,
            Err(rejection) => return Self::without_cost(PlanStatus::Infeasible, rejection.to_string()),
        };
        let cost = instance.amount(checked.cost);
        let problem = checked.misstated.map(|stated| format!("the plan states {stated}, but costs {cost}"));
        Self {
            verdict: if problem.is_some() { PlanStatus::Misstated } else { PlanStatus::Valid },
            problem,
            cost: Some(cost),
            gap: None,
            warning: None,
            total: Some(checked.cost),
            total_from_zero: None,
        }
    }

    /// Sets the gap and any warning, given that the optimum lies from `least` to `most`.
    pub(super) fn compare(&mut self, instance: &Instance, least: Total, most: Total) {
        self.gap = self.total.and_then(|cost| {
            let (low, high) = (relative_gap(cost, most)?, relative_gap(cost, least)?);
            Some(if least == most { Gap::Exact(high) } else { Gap::Between(low, high) })
        });
        if let Some(from_zero) = self.total_from_zero.filter(|&total| self.is_better_from_zero(total, most)) {
            self.warning = Some(format!(
                "the plan looks counted from 0, since as positions from 0 its numbers give a valid plan that costs {}; \
                 they are read as the sites' labels, and sites without labels count from 1",
                instance.amount(from_zero)
            ));
        }
    }

    /// Whether counting from 0 mends the plan, or takes it at least half of the way to the `best` cost. A decent plan
    /// whose sites are all shifted by one is as bad as a random one, so that seldom happens by chance.
    fn is_better_from_zero(&self, from_zero: Total, best: Total) -> bool {
        match (self.verdict, self.total) {
            (PlanStatus::Valid, Some(cost)) => from_zero < cost && from_zero - best <= cost - from_zero,
            _ => true,
        }
    }
}
