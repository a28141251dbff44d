//! A plan and its cost as someone wrote them down.

use std::str::FromStr;

use model::{Amount, Assignment, Client, Decimal, Instance, NotANumber, Site, Total};
use questions::Question;

/// A sum of floats that is printed in full is off by about this share, whatever its digits claim.
const FLOAT_NOISE: f64 = 1e-13;
/// Shares that differ by less are taken as equal.
const SHARE_NOISE: f64 = 1e-9;
/// The `format` of the JSON object of `solve`, which users store as a plan.
pub(crate) const FORMAT: &str = "tupik-plan";
/// Its `version`. Added fields do not change it.
pub(crate) const VERSION: u32 = 1;
/// The `version` of a plan for another question, whose objective a reader of version 1 would take for its cost.
pub(crate) const QUESTION_VERSION: u32 = 2;
/// The `version` of a plan that only its `flows` state in full, or whose objective only capacities explain.
pub(crate) const FLOWS_VERSION: u32 = 3;

/// A plan as someone wrote it down. Nothing in it is trusted until it is [checked](Self::check).
#[derive(Clone, Debug)]
#[must_use]
pub struct StatedPlan {
    pub(super) open: Vec<Site>,
    /// Who serves whom, if it says so.
    pub(super) assignment: Option<Assignment>,
    /// The site of each client's largest share, if it says that beside its flows.
    pub(super) main_sites: Option<Assignment>,
    /// Whether it says that it was made under capacities.
    pub(super) states_capacities: bool,
    pub(super) cost: Option<StatedCost>,
    /// What `cost` is the objective of.
    pub(super) question: Question,
}

impl StatedPlan {
    /// Opens these sites, and serves each client from the cheapest of them.
    pub fn new(open: impl IntoIterator<Item = Site>) -> Self {
        Self {
            open: open.into_iter().collect(),
            assignment: None,
            main_sites: None,
            states_capacities: false,
            cost: None,
            question: Question::default(),
        }
    }

    /// Serves the clients, in input order, from these sites instead.
    pub fn assignment(self, sites: Vec<Site>) -> Self {
        Self { assignment: Some(sites.into_iter().map(Some).collect()), ..self }
    }

    /// Serves the clients by these flows instead, which may split them.
    pub fn flows(self, assignment: Assignment) -> Self {
        Self { assignment: Some(assignment), ..self }
    }

    /// Claims this cost. It is text because its digits say how exact it means to be.
    pub fn cost(self, text: &str) -> Result<Self, NotANumber> {
        Ok(Self { cost: Some(text.parse()?), ..self })
    }

    /// The question that it says it answers.
    #[doc(hidden)]
    pub fn question(&self) -> Question {
        self.question
    }

    /// Whether it says that it was made under capacities.
    #[doc(hidden)]
    pub fn states_capacities(&self) -> bool {
        self.states_capacities
    }

    /// Who serves whom, if it says so.
    #[doc(hidden)]
    pub fn stated_assignment(&self) -> Option<&Assignment> {
        self.assignment.as_ref()
    }

    /// Its assignment, if that must be checked by its loads or its shares.
    pub(super) fn stated_flows(&self, instance: &Instance) -> Option<&Assignment> {
        self.assignment.as_ref().filter(|flows| instance.capacities().is_some() || flows.has_shares())
    }

    /// What is wrong, if it names a client's main site and its flows do not bear that out.
    pub(super) fn contradiction(&self, instance: &Instance) -> Option<String> {
        let (main_sites, flows) = self.main_sites.as_ref().zip(self.assignment.as_ref())?;
        let share = |client, site| flows.flows_of(client).find(|flow| Some(flow.site) == site).map(|flow| flow.share);
        let differs = |&client: &Client| match flows.site(client) {
            None => main_sites.site(client).is_some(),
            largest => share(client, main_sites.site(client)) < share(client, largest).map(|it| it - SHARE_NOISE),
        };
        let label = instance.client_label(instance.clients().find(differs)?);
        Some(format!("\"assignment\" does not have the site of client {label}'s largest share in \"flows\""))
    }

    /// The sites that it opens.
    pub fn open(&self) -> &[Site] {
        &self.open
    }
}

#[derive(Clone, Debug)]
pub(super) struct StatedCost {
    pub(super) text: String,
    value: Decimal,
    /// The places after the point of its last printed digit: −1 for `3.12775e+06`.
    places: i32,
}

impl FromStr for StatedCost {
    type Err = NotANumber;

    fn from_str(text: &str) -> Result<Self, NotANumber> {
        let value = text.parse()?;
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let places = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len()) as i32;
        let places = places.saturating_sub(exponent.parse().map_err(|_| NotANumber)?);
        Ok(Self { text: text.to_owned(), value, places })
    }
}

impl StatedCost {
    /// Whether an objective on any scale rounds to this number, give or take the `slack`.
    pub(super) fn is_about(&self, objective: Amount, slack: f64) -> bool {
        let (stated, found) = (self.value.to_f64(), objective.to_f64());
        (stated - found).abs() <= 0.5 * 10f64.powi(self.places.saturating_neg()) + FLOAT_NOISE * found.abs() + slack
    }

    /// Whether `cost` rounds to this number.
    pub(super) fn agrees_with(&self, instance: &Instance, cost: Total) -> bool {
        let decimals = instance.unit().decimals();
        let half_digit = 0.5 * 10f64.powi(decimals.saturating_sub(self.places));
        // Whole numbers are compared exactly, however long they are.
        let in_units = self.value.times(Decimal::new(1, decimals));
        let error = match in_units.to_string().parse::<Total>() {
            Ok(whole) => whole.abs_diff(cost) as f64,
            Err(_) => (in_units.to_f64() - cost as f64).abs(),
        };
        let noise = if self.places > 0 { FLOAT_NOISE * cost.abs() as f64 } else { 0.0 };
        error <= half_digit + noise + instance.tolerance() as f64
    }
}
