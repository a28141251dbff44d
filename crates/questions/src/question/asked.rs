//! What is asked, and which of its parts go together.

use std::fmt;

use model::{Decimal, Instance, Sourcing};

use crate::error::{Error, Result};
use crate::travel::trip::Trip;

/// What a plan is judged by. Less is better, and only `Cost` counts opening costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// Opening plus serving costs.
    #[default]
    Cost,
    /// The demand whose trip is above the limit: maximal covering.
    Cover,
    /// The number of sites, which must bring a share of the demand within the limit: set covering.
    Sites,
    /// The longest trip: p-center.
    Center,
}

impl Objective {
    /// Every objective.
    #[doc(hidden)]
    pub const ALL: [Self; 4] = [Self::Cost, Self::Cover, Self::Sites, Self::Center];

    /// The word that users choose it by.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cost => "cost",
            Self::Cover => "cover",
            Self::Sites => "sites",
            Self::Center => "center",
        }
    }

    /// What its value measures, as the heading of a column.
    #[doc(hidden)]
    pub fn measure(self) -> &'static str {
        match self {
            Self::Cost => "Cost",
            Self::Cover => "Demand beyond",
            Self::Sites => "Sites needed",
            Self::Center => "Longest trip",
        }
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// An objective with its numbers. Forced sites, counts, forbidden links, capacities and groups are the instance's.
///
/// The default asks for the least cost. A *trip* is a client's serving cost per unit of its demand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct Question {
    /// What is minimised.
    pub objective: Objective,
    /// The limit on a trip. With `Cost` and `Center` it only adds the share within it to the trips.
    pub within: Option<Decimal>,
    /// For `Sites`: the share of the demand that must be within the limit. By default all of it.
    pub share: Option<Decimal>,
    /// For `Cost`: a client may go unserved at this cost per unit of demand.
    pub unserved_cost: Option<Decimal>,
}

/// As in `cover, within 30`.
impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.objective)?;
        let numbers = [("within", self.within), ("share", self.share), ("unserved cost", self.unserved_cost)];
        for (name, number) in numbers {
            if let Some(number) = number {
                write!(f, ", {name} {number}")?;
            }
        }
        Ok(())
    }
}

impl Question {
    /// Asks for the least value of this objective.
    pub fn new(objective: Objective) -> Self {
        Self { objective, ..Self::default() }
    }

    /// Asks for the least demand with a trip above `within`.
    pub fn cover(within: impl Into<Decimal>) -> Self {
        Self::new(Objective::Cover).within(within)
    }

    /// Asks for the fewest sites that bring all the demand, or a [share](Self::share()) of it, within `within`.
    pub fn sites(within: impl Into<Decimal>) -> Self {
        Self::new(Objective::Sites).within(within)
    }

    /// Asks for the shortest longest trip.
    pub fn center() -> Self {
        Self::new(Objective::Center)
    }

    /// Sets the limit on a trip.
    pub fn within(self, limit: impl Into<Decimal>) -> Self {
        Self { within: Some(limit.into()), ..self }
    }

    /// Sets the share of the demand that must be within the limit: 0.9 is 90%.
    pub fn share(self, share: impl Into<Decimal>) -> Self {
        Self { share: Some(share.into()), ..self }
    }

    /// Lets a client go unserved at this cost per unit of demand.
    pub fn unserved_cost(self, cost: impl Into<Decimal>) -> Self {
        Self { unserved_cost: Some(cost.into()), ..self }
    }

    /// Whether it asks for the least cost with every client served, so that the instance as it stands is the question.
    #[doc(hidden)]
    pub fn is_plain(&self) -> bool {
        self.objective == Objective::Cost && self.unserved_cost.is_none()
    }

    /// Checks all that can be checked without an instance. Every use of a question does so too.
    #[doc(hidden)]
    pub fn validate(&self) -> Result<()> {
        let objective = self.objective.name();
        if matches!(self.objective, Objective::Cover | Objective::Sites) && self.within.is_none() {
            return Err(Error::Missing { objective, what: "a limit on trips (--within)" });
        }
        let share = ("a share of the demand (--share)", self.share);
        let unserved = ("a cost for unserved clients (--unserved-cost)", self.unserved_cost);
        for ((what, value), home) in [(share, Objective::Sites), (unserved, Objective::Cost)] {
            if value.is_some() && self.objective != home {
                return Err(Error::Misplaced { what, objective });
            }
        }
        for (what, value) in [("a limit on trips (--within)", self.within), unserved] {
            if let Some(found) = value.filter(|value| value.is_negative()) {
                return Err(Error::Value { what, rule: "0 or more", found });
            }
        }
        let is_share = |share: Decimal| Trip::ZERO < Trip::of(share) && Trip::of(share) <= Trip::of(1.into());
        match self.share.filter(|&share| !is_share(share)) {
            Some(found) => Err(Error::Value { what: share.0, rule: "above 0 and at most 1 (0.9 is 90%)", found }),
            None => Ok(()),
        }
    }

    /// Checks that plans can be ranked under this question, and with a proof if there is to be one.
    #[doc(hidden)]
    pub fn allow_ranking(&self, with_proof: bool) -> Result<()> {
        if matches!(self.objective, Objective::Sites | Objective::Center) {
            Err(Error::Ranking("--top ranks plans by cost or by cover; for sites and center a great many plans tie"))
        } else if with_proof && !self.is_plain() {
            Err(Error::Ranking(
                "a ranking has a proof only for the least cost without --unserved-cost; leave out --top",
            ))
        } else {
            Ok(())
        }
    }

    /// Refuses an objective that has no meaning here under the instance's rules.
    pub(crate) fn allow_rules(&self, instance: &Instance) -> Result<()> {
        if self.objective == Objective::Center && instance.capacities().is_some() {
            return Err(Error::CenterWithCapacities);
        }
        Ok(())
    }

    /// Checks that this question, ranking so many plans, can be asked of an instance. Every solve does so too.
    #[doc(hidden)]
    pub fn allow_instance(&self, instance: &Instance, top: usize) -> Result<()> {
        if top > 1 && instance.sourcing() == Some(Sourcing::Single) {
            return Err(Error::Ranking(
                "--top does not go with --capacities single, where each set of sites takes a search of its own; \
                 rank with --capacities split, or see `sensitivity` for what each other choice costs",
            ));
        }
        self.allow_rules(instance)
    }

    /// Refuses covering and centers without a limit on the count, since they would open every site.
    pub(crate) fn require_count(&self, instance: &Instance) -> Result<()> {
        if matches!(self.objective, Objective::Cover | Objective::Center) && instance.restrictions().max_sites.is_none()
        {
            let what = "a limit on the number of sites (--max-sites)";
            return Err(Error::Missing { objective: self.objective.name(), what });
        }
        Ok(())
    }

    /// The question without the numbers that only add to a report, so that questions with the same optimum are equal.
    #[doc(hidden)]
    pub fn essence(&self) -> Self {
        match self.objective {
            Objective::Cost | Objective::Center => Self { within: None, ..*self },
            Objective::Cover | Objective::Sites => {
                Self { share: self.share.filter(|&share| share != 1.into()), ..*self }
            }
        }
    }
}
