//! A plan and its cost as someone wrote them down.

use std::str::FromStr;

use model::{Amount, Assignment, Decimal, Instance, NotANumber, Site, Total};
use questions::Question;

/// A sum of floats that is printed in full is off by about this share, whatever its digits claim.
const FLOAT_NOISE: f64 = 1e-13;
/// The `format` of the JSON object of `solve`, which users store as a plan.
pub(crate) const FORMAT: &str = "tupik-plan";
/// Its `version`. Added fields do not change it.
pub(crate) const VERSION: u32 = 1;
/// The `version` of a plan for another question, whose objective a reader of version 1 would take for its cost.
pub(crate) const QUESTION_VERSION: u32 = 2;

/// A plan as someone wrote it down. Nothing in it is trusted until it is [checked](Self::check).
#[derive(Clone, Debug)]
#[must_use]
pub struct StatedPlan {
    pub(super) open: Vec<Site>,
    /// Who serves whom, if it says so.
    pub(super) assignment: Option<Assignment>,
    pub(super) cost: Option<StatedCost>,
    /// What `cost` is the objective of.
    pub(super) question: Question,
}

impl StatedPlan {
    /// Opens these sites, and serves each client from the cheapest of them.
    pub fn new(open: impl IntoIterator<Item = Site>) -> Self {
        Self { open: open.into_iter().collect(), assignment: None, cost: None, question: Question::default() }
    }

    /// Serves the clients, in input order, from these sites instead.
    pub fn assignment(self, sites: Vec<Site>) -> Self {
        Self { assignment: Some(sites.into_iter().map(Some).collect()), ..self }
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
    /// Whether an objective on any scale rounds to this number.
    pub(super) fn is_about(&self, objective: Amount) -> bool {
        let (stated, found) = (self.value.to_f64(), objective.to_f64());
        (stated - found).abs() <= 0.5 * 10f64.powi(self.places.saturating_neg()) + FLOAT_NOISE * found.abs()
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
