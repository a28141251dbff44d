//! Small random instances of every awkward kind, and brute force over them.

mod case;
mod rules;

pub use case::Case;
pub use rules::{CaseWithRules, SHARES};

/// How many seeds a property test runs: `usual`, times the variable `TUPIK_TEST_SCALE` if it is set.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("TUPIK_TEST_SCALE").map_or(1, |scale| scale.parse().expect("a whole number"))
}
