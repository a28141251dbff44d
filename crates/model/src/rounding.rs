//! Distances as whole numbers.

use crate::decimal::Decimal;
use crate::unit::Unit;

/// How a distance becomes a whole number, before demand and the cost per distance multiply it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rounding {
    /// The distance keeps its fraction.
    None,
    /// To the nearest whole number, as TSPLIB does it: a half is added in floats, and the fraction dropped.
    Nearest,
    /// Down.
    Floor,
    /// Up.
    Ceil,
}

impl Rounding {
    #[inline]
    pub(crate) fn apply(self, distance: f64) -> f64 {
        match self {
            Self::None => distance,
            Self::Nearest => (distance + 0.5).floor(),
            Self::Floor => distance.floor(),
            Self::Ceil => distance.ceil(),
        }
    }

    /// Whether the result jumps at whole numbers, where the last bit of a float would decide it.
    #[inline]
    pub(crate) fn is_directed(self) -> bool {
        matches!(self, Self::Floor | Self::Ceil)
    }

    /// The straight line between two points, rounded down or up in integers. Each coordinate counts
    /// as its shortest decimal. `None` if together they span too many digits.
    pub(crate) fn of_decimals(self, a: [f64; 2], b: [f64; 2]) -> Option<f64> {
        let [ax, ay, bx, by] = [a[0], a[1], b[0], b[1]].map(Decimal::from_f64);
        let coordinates = [ax?, ay?, bx?, by?];
        let decimals = coordinates.iter().filter_map(|value| value.decimals()).max().unwrap_or(0).max(0);
        let [ax, ay, bx, by] = coordinates.map(|value| Some(value.in_unit(Unit::new(decimals))?.0));
        let (dx, dy) = (u128::from(ax?.abs_diff(bx?)), u128::from(ay?.abs_diff(by?)));
        let (square, one) = ((dx * dx).checked_add(dy * dy)?, 10u128.checked_pow(decimals as u32)?);
        let below = square.isqrt() / one;
        let is_whole = (below * one).pow(2) == square;
        Some((below + u128::from(self == Self::Ceil && !is_whole)) as f64)
    }
}
