//! The loops in AVX2 and AVX-512.
//!
//! One macro writes the loops, and each instruction set supplies the few operations in which they differ. A value of
//! `Avx2` or `Avx512` can only come from detecting that set, so holding one proves that its instructions are safe to
//! run.

use std::arch::asm;
use std::arch::x86_64::*;

use bytemuck::{cast, cast_slice, cast_slice_mut};
use model::Site;

use super::loops::{
    Block, CellWidth, CostRows, GROUP, VectorJob, VectorLoops, WHOLE, byte_weight, row, site_and_weight,
};
use super::word::Word;
use crate::lanes::each;

/// For each mask of eight bits: the positions of its set bits, one in each byte. AVX2 compresses a vector by this
/// shuffle.
static SET_BITS: [u64; 256] = {
    let (mut table, mut mask) = ([0; 256], 1);
    while mask < table.len() {
        table[mask] = table[mask & (mask - 1)] << 8 | mask.trailing_zeros() as u64;
        mask += 1;
    }
    table
};

/// Defines an instruction set from its vector type and these operations. Where there are two, the first is for cells of
/// 16 bits and the second for bytes.
///
/// - `halve` adds the lanes of a vector of sums down to 256 bits.
/// - `splat` fills a vector with one value.
/// - `gain` adds max(0, v − g) to a vector of sums.
/// - `slope` takes the weight `by` off the slopes `left`, in the lanes where v > g.
macro_rules! instruction_set {
    ($name:ident, $module:ident, [$($feature:tt),*], $vector:ty,
     halve: $halve:expr,
     splat: $splat:expr, $splat_bytes:expr,
     gain: $gain:expr, $gain_bytes:expr,
     slope: $slope:expr, $slope_bytes:expr,
     $($more:item)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) struct $name(());

        impl $name {
            pub(super) fn detect() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&*).then_some(Self(()))
            }

            pub(super) fn run<J: VectorJob>(self, job: J) -> J::Output {
                // SAFETY: `self` exists only if `detect` found the features.
                unsafe { $module::run(self, job) }
            }
        }

        impl VectorLoops for $name {
            #[inline(always)]
            fn gains<C: CellWidth>(self, rows: CostRows, sites: &[Site], duals: &[Block], gains: &mut [i32]) {
                // SAFETY: as in `run`.
                unsafe { $module::gains::<C>(rows, sites, duals, gains) }
            }

            #[inline(always)]
            fn slopes<C: CellWidth>(self, rows: CostRows, weighted: &[u32], duals: &[Block], slopes: &mut [Block]) {
                // SAFETY: as in `run`.
                unsafe { $module::slopes::<C>(rows, weighted, duals, slopes) }
            }

            $($more)*
        }

        mod $module {
            // This is the rest of this file, and not the module above it.
            use self::super::*;

            $(#[target_feature(enable = $feature)])*
            pub(super) fn run<J: VectorJob>(loops: $name, job: J) -> J::Output {
                job.run(loops)
            }

            /// The gains. Four rows at a time share each load of the duals, and one sum across lanes.
            $(#[target_feature(enable = $feature)])*
            pub(super) fn gains<C: CellWidth>(rows: CostRows, sites: &[Site], duals: &[Block], gains: &mut [i32]) {
                let vectors: &[$vector] = cast_slice(duals);
                let gain = |sum, v, g| if C::ARE_BYTES { $gain_bytes(sum, v, g) } else { $gain(sum, v, g) };
                let four = |sites: [Site; 4]| -> [i32; 4] {
                    let of = |k: usize| &cast_slice::<_, $vector>(row(rows, duals.len(), sites[k]))[..vectors.len()];
                    let costs = [of(0), of(1), of(2), of(3)];
                    let mut sums = [$splat(0); 4];
                    for ((((&v, &a), &b), &c), &d) in vectors.iter().zip(costs[0]).zip(costs[1]).zip(costs[2]).zip(costs[3]) {
                        sums = [gain(sums[0], v, a), gain(sums[1], v, b), gain(sums[2], v, c), gain(sums[3], v, d)];
                    }
                    let [a, b, c, d] = [$halve(sums[0]), $halve(sums[1]), $halve(sums[2]), $halve(sums[3])];
                    // Transposes while it adds, so that lane k ends up with the whole sum of row k.
                    let low = _mm256_add_epi32(_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b));
                    let high = _mm256_add_epi32(_mm256_unpacklo_epi32(c, d), _mm256_unpackhi_epi32(c, d));
                    let all = _mm256_add_epi32(_mm256_unpacklo_epi64(low, high), _mm256_unpackhi_epi64(low, high));
                    cast(_mm_add_epi32(_mm256_castsi256_si128(all), _mm256_extracti128_si256::<1>(all)))
                };
                for (sites, gains) in sites.chunks(4).zip(gains.chunks_mut(4)) {
                    let last = sites.len() - 1;
                    let found = four([sites[0], sites[last.min(1)], sites[last.min(2)], sites[last]]);
                    match gains.first_chunk_mut() {
                        Some(gains) => *gains = found,
                        None => gains.iter_mut().zip(found).for_each(|(gain, found)| *gain = found),
                    }
                }
            }

            /// The slopes. A tile of them stays in registers while all rows pass.
            $(#[target_feature(enable = $feature)])*
            pub(super) fn slopes<C: CellWidth>(rows: CostRows, weighted: &[u32], duals: &[Block], slopes: &mut [Block]) {
                let (rows, duals, slopes) = (cast_slice(rows), cast_slice(duals), cast_slice_mut(slopes));
                let start = tiles::<C, 8>(rows, weighted, duals, slopes, 0);
                let start = tiles::<C, 4>(rows, weighted, duals, slopes, start);
                let start = tiles::<C, 2>(rows, weighted, duals, slopes, start);
                tiles::<C, 1>(rows, weighted, duals, slopes, start);
            }

            /// Does as many tiles of `N` vectors as fit from `start` on, and returns where they end.
            #[inline]
            $(#[target_feature(enable = $feature)])*
            fn tiles<C: CellWidth, const N: usize>(
                rows: &[$vector],
                weighted: &[u32],
                duals: &[$vector],
                slopes: &mut [$vector],
                mut start: usize,
            ) -> usize {
                let splat = |weight| if C::ARE_BYTES { $splat_bytes(byte_weight(weight)) } else { $splat(weight) };
                let slope = |left, v, g, by| if C::ARE_BYTES { $slope_bytes(left, v, g, by) } else { $slope(left, v, g, by) };
                while let Some(&tile) = duals[start..].first_chunk::<N>() {
                    let mut left = [splat(WHOLE); N];
                    for &word in weighted {
                        let (site, weight) = site_and_weight(word);
                        let first = site.index() * duals.len() + start;
                        let (costs, weight) = (&rows[first..first + N], splat(weight));
                        for k in 0..N {
                            left[k] = slope(left[k], tile[k], costs[k], weight);
                        }
                    }
                    slopes[start..start + N].copy_from_slice(&left);
                    start += N;
                }
                start
            }
        }
    };
}

/// The mean of each pair of bytes, rounded up.
///
/// This is `_mm256_avg_epu8`, which the compiler takes apart into several times the work when one operand is the same
/// in each pass.
#[inline]
#[target_feature(enable = "avx2")]
fn mean(a: __m256i, b: __m256i) -> __m256i {
    let mean;
    // SAFETY: an AVX2 instruction that touches only these registers.
    unsafe {
        asm!("vpavgb {}, {}, {}", lateout(ymm_reg) mean, in(ymm_reg) a, in(ymm_reg) b, options(pure, nomem, nostack, preserves_flags));
    }
    mean
}

instruction_set! {
    Avx2, avx2, ["avx2", "popcnt"], __m256i,
    halve: |sum| sum,
    splat: _mm256_set1_epi16, _mm256_set1_epi8,
    gain:
        |sum, v, g| _mm256_add_epi32(sum, _mm256_madd_epi16(_mm256_subs_epu16(v, g), _mm256_set1_epi16(1))),
        |sum, v, g| _mm256_add_epi32(sum, _mm256_sad_epu8(_mm256_subs_epu8(v, g), _mm256_setzero_si256())),
    slope:
        |left, v, g, by| _mm256_subs_epi16(left, _mm256_and_si256(_mm256_cmpgt_epi16(v, g), by)),
        // The mean of g and 255 − v has its top bit set unless v > g, and that bit makes a shuffle give zero.
        |left, v, g, by| _mm256_subs_epi8(left, _mm256_shuffle_epi8(by, mean(g, _mm256_xor_si256(v, _mm256_set1_epi8(-1))))),

    #[inline(always)]
    fn above(self, values: [i32; GROUP], limit: i32) -> u16 {
        let [low, high]: [__m256i; 2] = cast(values);
        // SAFETY: as in `run`.
        unsafe {
            let low = _mm256_movemask_ps(cast(_mm256_cmpgt_epi32(low, _mm256_set1_epi32(limit))));
            let high = _mm256_movemask_ps(cast(_mm256_cmpgt_epi32(high, _mm256_set1_epi32(limit))));
            (low | high << 8) as u16
        }
    }

    #[inline(always)]
    fn compress<T: Word>(self, mask: u16, values: [T; GROUP], packed: &mut [T]) {
        let (words, mut count) = (each::<u32, GROUP>(|k| values[k].to_word()), 0);
        for (mask, half) in mask.to_le_bytes().into_iter().zip(cast::<_, [__m256i; 2]>(words)) {
            // SAFETY: as in `run`.
            let half: [u32; 8] = cast(unsafe {
                _mm256_permutevar8x32_epi32(half, _mm256_cvtepu8_epi32(cast([SET_BITS[usize::from(mask)], 0])))
            });
            packed[count..][..8].copy_from_slice(&each::<T, 8>(|k| T::from_word(half[k])));
            count += mask.count_ones() as usize;
        }
    }
}

instruction_set! {
    Avx512, avx512, ["avx512f", "avx512bw", "avx512dq", "avx512vl", "avx512vnni", "popcnt"], __m512i,
    halve: |sum| _mm256_add_epi32(_mm512_castsi512_si256(sum), _mm512_extracti64x4_epi64::<1>(sum)),
    splat: _mm512_set1_epi16, _mm512_set1_epi8,
    gain:
        |sum, v, g| _mm512_dpwssd_epi32(sum, _mm512_subs_epu16(v, g), _mm512_set1_epi16(1)),
        |sum, v, g| _mm512_dpbusd_epi32(sum, _mm512_subs_epu8(v, g), _mm512_set1_epi8(1)),
    slope:
        |left, v, g, by| _mm512_mask_subs_epi16(left, _mm512_cmpgt_epi16_mask(v, g), left, by),
        |left, v, g, by| _mm512_mask_subs_epi8(left, _mm512_cmpgt_epu8_mask(v, g), left, by),

    #[inline(always)]
    fn above(self, values: [i32; GROUP], limit: i32) -> u16 {
        // SAFETY: as in `run`.
        unsafe { _mm512_cmpgt_epi32_mask(cast(values), _mm512_set1_epi32(limit)) }
    }

    #[inline(always)]
    fn compress<T: Word>(self, mask: u16, values: [T; GROUP], packed: &mut [T]) {
        let words = cast(each::<u32, GROUP>(|k| values[k].to_word()));
        // SAFETY: as in `run`.
        let words: [u32; GROUP] = cast(unsafe { _mm512_mask_compress_epi32(words, mask, words) });
        packed.copy_from_slice(&each::<T, GROUP>(|k| T::from_word(words[k])));
    }
}
