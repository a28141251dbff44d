//! What all checks of an instance share.

/// Two costs per unit are the same if they differ by less than this share. They are quotients of floats.
const SAME: f64 = 1e-9;

/// What an instance was made from, which decides the advice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    /// Tables or arrays, which flags can mend.
    Tables,
    /// A JSON instance, which its author must mend.
    Json,
    /// A benchmark format. It has no labels, and can forbid a link only by a large cost.
    Benchmark,
}

/// Whether two costs per unit are equal but for rounding.
pub(super) fn is_same(one: f64, other: f64) -> bool {
    one == other || (one - other).abs() <= SAME * one.abs().min(other.abs())
}
