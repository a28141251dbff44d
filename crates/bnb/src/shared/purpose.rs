//! What a search is for: its role in the solve, and its goal.

use bound::engine::WarmStart;
use model::{Instance, Total};

/// The place of a search in the whole solve.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum SearchRole {
    /// It alone decides the question. Only such a search logs its course and estimates its share done.
    Decisive,
    /// It is one of the searches that a question is reduced to.
    OneOfMany,
    /// It solves an independent part of a node of another search.
    Part,
    /// It solves a region of another search, and begins from that search's duals in place of a dead end.
    Region(WarmStart),
    /// It runs single tasks for a remote worker or a reoptimizer, or finds a start for another search.
    Auxiliary,
}

impl SearchRole {
    /// Whether the search logs its course and estimates its share done.
    pub(crate) fn is_decisive(&self) -> bool {
        matches!(self, Self::Decisive)
    }

    /// Whether the search may split its root into regions. Subproblems are not split again.
    pub(crate) fn may_use_regions(&self) -> bool {
        matches!(self, Self::Decisive | Self::OneOfMany)
    }
}

/// The plans that a search seeks. Only plans that cost less than the *ceiling*, if there is one, are of use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SearchGoal {
    /// The cheapest plans, as many as the options rank and within the gap that they allow.
    Cheapest,
    /// The cheapest plans below this ceiling.
    CheapestBelow(Total),
    /// Any plan below this ceiling. The first one ends the search, which else proves that there is none.
    AnyBelow(Total),
}

impl SearchGoal {
    /// The ceiling as a multiple of the instance's step, or `Total::MAX` if there is none.
    pub(crate) fn ceiling(self, instance: &Instance) -> Total {
        match self {
            Self::Cheapest => Total::MAX,
            Self::CheapestBelow(ceiling) | Self::AnyBelow(ceiling) => round_up(instance, ceiling),
        }
    }

    /// Whether the first plan below the ceiling ends the search.
    pub(crate) fn takes_any_plan(self) -> bool {
        matches!(self, Self::AnyBelow(_))
    }
}

/// The least cost from `bound` on that a plan can have, since every cost is a multiple of the instance's step.
pub(crate) fn round_up(instance: &Instance, bound: Total) -> Total {
    bound.saturating_add((-bound).rem_euclid(instance.step().into()))
}
