//! Arithmetic on whole groups of numbers, written so that it compiles to vector instructions.
//!
//! Groups are passed by value: the compiler cannot tell that two slices do not overlap, and would
//! fall back to one number at a time.

/// As `std::array::from_fn`, but sure to be inlined into the caller's instruction set.
#[inline(always)]
pub(crate) fn each<T: Copy + Default, const N: usize>(value: impl Fn(usize) -> T) -> [T; N] {
    let mut values = [T::default(); N];
    for (k, slot) in values.iter_mut().enumerate() {
        *slot = value(k);
    }
    values
}

#[inline(always)]
pub(crate) fn clip(value: f32, least: f32, most: f32) -> f32 {
    let value = if value > least { value } else { least };
    if value < most { value } else { most }
}

/// The nearest integer to a small float. Unlike `as`, this becomes one vector addition.
#[inline(always)]
pub(crate) fn nearest(value: f32) -> i32 {
    const SHIFTER: f32 = 12_582_912.0;
    (value + SHIFTER).to_bits().wrapping_sub(SHIFTER.to_bits()) as i32
}
