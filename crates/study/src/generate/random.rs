//! SplitMix64 (Steele, Lea and Flood, 2014). A seed must give the same instance for ever, so the
//! algorithm is written out here, uses integers alone, and must never change.

use std::ops::RangeInclusive;

/// What each draw adds to the state.
const GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;

/// A stream of random numbers, which can skip ahead by any number of draws.
#[derive(Clone, Copy, Debug)]
pub(super) struct Random(u64);

impl Random {
    pub(super) fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// The state after so many more draws.
    pub(super) fn after(self, draws: u64) -> Self {
        Self(self.0.wrapping_add(draws.wrapping_mul(GAMMA)))
    }

    fn next(&mut self) -> u64 {
        *self = self.after(1);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// ⌊draw × `count` / 2⁶⁴⌋: always one draw, at a bias below `count` / 2⁶⁴.
    fn scaled(&mut self, count: u64) -> u64 {
        ((u128::from(self.next()) * u128::from(count)) >> 64) as u64
    }

    /// Draws a number from 0 up to, and without, `count`.
    pub(super) fn below(&mut self, count: usize) -> usize {
        self.scaled(count as u64) as usize
    }

    /// Draws a number of the range.
    pub(super) fn within(&mut self, range: &RangeInclusive<i64>) -> i64 {
        range.start() + self.scaled(range.end().abs_diff(*range.start()) + 1) as i64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_draws_are_those_of_the_reference_algorithm() {
        let mut random = Random::new(1_234_567);
        assert_eq!([random.next(), random.next()], [6_457_827_717_110_365_317, 3_203_168_211_198_807_973]);
        assert_eq!(Random::new(1_234_567).after(2).next(), 9_817_491_932_198_370_423);
    }
}
