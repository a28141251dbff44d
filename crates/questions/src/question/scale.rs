//! The values of every objective as integers, so that one search compares them all exactly.

use model::{Amount, Decimal, Total, Unit};

use crate::travel::trip::{DIGITS, Trip, floor};

/// An objective's value as an integer that orders as it does: a count of some unit, or a [`Trip`].
pub(crate) type Score = Total;

/// What a score means.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Scale {
    /// So many of this unit: a cost, a demand or a number of sites.
    Count(Unit),
    /// The integer that stands for a trip.
    Trip,
}

impl Scale {
    /// The value that a score stands for.
    pub(crate) fn amount(self, score: Score) -> Amount {
        match self {
            Self::Count(unit) => unit.amount(score),
            Self::Trip => Trip(score).decimal().amount(),
        }
    }

    /// The value of `score` minus that of `other`.
    pub(crate) fn difference(self, score: Score, other: Score) -> Amount {
        match self {
            Self::Count(unit) => unit.amount(score - other),
            Self::Trip => Trip(score).less(Trip(other)),
        }
    }

    /// (score − bound) / |score|, where that has a value, but at most 1.
    pub(crate) fn gap(self, score: Score, bound: Score) -> Option<f64> {
        if let Self::Count(_) = self {
            return model::relative_gap(score, bound).map(|gap| gap.min(1.0));
        }
        let share = self.difference(score, bound).to_f64() / self.amount(score).to_f64().abs();
        if bound >= score { Some(0.0) } else { share.is_finite().then_some(share.min(1.0)) }
    }

    /// Two scores as counts of one unit, which is how progress is shown.
    pub(crate) fn in_one_unit(self, scores: [Option<Score>; 2]) -> (Unit, [Option<Total>; 2]) {
        if let Self::Count(unit) = self {
            return (unit, scores);
        }
        let trips = scores.map(|score| score.map(|score| Trip(score).digits()));
        let largest = trips.iter().flatten().filter(|(mantissa, _)| *mantissa != 0).map(|trip| trip.1).max();
        let exponent = largest.unwrap_or(0) - DIGITS;
        (Unit::new(-exponent), trips.map(|trip| trip.map(|(mantissa, own)| floor(mantissa, 1, own - exponent))))
    }
}

/// A float as an amount, without the digits that its arithmetic has spoilt.
pub(crate) fn without_noise(value: f64) -> Amount {
    format!("{value:.13e}").parse::<Decimal>().unwrap_or_default().amount()
}
