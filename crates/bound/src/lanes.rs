//! Arithmetic on whole groups of numbers, written so that it compiles to vector instructions.
//!
//! Groups are passed by value: the compiler cannot tell that two slices do not overlap, and would
//! fall back to one number at a time.

/// Builds an array as `std::array::from_fn` does, but is sure to be inlined into the caller's instruction set.
#[inline(always)]
pub(crate) fn each<T: Copy + Default, const N: usize>(value: impl Fn(usize) -> T) -> [T; N] {
    let mut values = [T::default(); N];
    for (k, slot) in values.iter_mut().enumerate() {
        *slot = value(k);
    }
    values
}

/// The smaller of two floats, or `b` if either is NaN. Unlike `f32::min`, this is one vector instruction.
#[inline(always)]
pub(crate) fn smaller(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// The larger of two floats, or `b` if either is NaN. Unlike `f32::max`, this is one vector instruction.
#[inline(always)]
pub(crate) fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// The value, moved into the range from `least` to `most`.
#[inline(always)]
pub(crate) fn clip(value: f32, least: f32, most: f32) -> f32 {
    smaller(larger(value, least), most)
}

/// The nearest integer to a small float. Unlike `as`, this becomes one vector addition.
#[inline(always)]
pub(crate) fn nearest(value: f32) -> i32 {
    // Floats near 1.5 × 2^23 are spaced by 1, so the addition rounds, and the low bits hold the integer.
    const SHIFTER: f32 = 12_582_912.0;
    (value + SHIFTER).to_bits().wrapping_sub(SHIFTER.to_bits()) as i32
}

/// Σ f(a_i, b_i), in lanes that do not wait for each other.
#[inline(always)]
pub(crate) fn sum_over(a: &[f32], b: &[f32], f: impl Fn(f32, f32) -> f32) -> f32 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        sums = each(|k| sums[k] + f(a[k], b[k]));
    }
    sums.iter().sum::<f32>() + a_rest.iter().zip(b_rest).map(|(&a, &b)| f(a, b)).sum::<f32>()
}
