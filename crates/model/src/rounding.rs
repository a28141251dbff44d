//! Distances as whole numbers.

/// How a distance becomes a whole number, before demand and the cost per distance multiply it.
///
/// What is rounded is √(Δx² + Δy²) in 64-bit floats, as in TSPLIB's definitions and the tables that
/// are published for its files. Whole coordinates at a whole distance give exactly that distance.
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
    /// Rounds a distance that is not negative.
    #[inline]
    #[doc(hidden)]
    pub fn apply(self, distance: f64) -> f64 {
        // `f64::floor` is a call into a library on most targets, and takes longer than the distance itself.
        let floor = |value: f64| if value < 1e18 { value as i64 as f64 } else { value };
        match self {
            Self::None => distance,
            Self::Nearest => floor(distance + 0.5),
            Self::Floor => floor(distance),
            Self::Ceil => floor(distance) + f64::from(floor(distance) < distance),
        }
    }
}
