//! The loops in AVX2 and AVX-512. A value of either type proves that the processor has the set.

use std::arch::x86_64::*;

use bytemuck::{cast, cast_slice, cast_slice_mut};
use model::Site;

use super::{Block, Job, Loops, Rows, WHOLE, row};

/// Defines an instruction set from its vector type and four operations on it.
macro_rules! instruction_set {
    ($name:ident, $module:ident, [$($feature:tt),*], $vector:ty, $tile:literal,
     splat: $splat:expr, gain: $gain:expr, halve: $halve:expr, slope: $slope:expr,) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) struct $name(());

        impl $name {
            pub(super) fn detect() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&*).then_some(Self(()))
            }

            pub(super) fn run<J: Job>(self, job: J) -> J::Output {
                // SAFETY: `self` exists only if `detect` found the features.
                unsafe { $module::run(self, job) }
            }
        }

        impl Loops for $name {
            #[inline(always)]
            fn gains(self, rows: Rows, sites: &[Site], duals: &[Block], gains: &mut [i32]) {
                // SAFETY: as in `run`.
                unsafe { $module::gains(rows, sites, duals, gains) }
            }

            #[inline(always)]
            fn slopes(self, rows: Rows, weighted: &[(Site, i16)], duals: &[Block], slopes: &mut [Block]) {
                // SAFETY: as in `run`.
                unsafe { $module::slopes(rows, weighted, duals, slopes) }
            }
        }

        mod $module {
            use super::*;

            $(#[target_feature(enable = $feature)])*
            pub(super) fn run<J: Job>(loops: $name, job: J) -> J::Output {
                job.run(loops)
            }

            /// Four rows at a time share each load of the duals, and one sum across lanes.
            $(#[target_feature(enable = $feature)])*
            pub(super) fn gains(rows: Rows, sites: &[Site], duals: &[Block], gains: &mut [i32]) {
                let vectors: &[$vector] = cast_slice(duals);
                let four = |sites: [Site; 4]| -> [i32; 4] {
                    let of = |k: usize| &cast_slice::<_, $vector>(row(rows, duals.len(), sites[k]))[..vectors.len()];
                    let costs = [of(0), of(1), of(2), of(3)];
                    let mut sums = [$splat(0); 4];
                    for (place, &v) in vectors.iter().enumerate() {
                        for (sum, costs) in sums.iter_mut().zip(costs) {
                            *sum = $gain(*sum, v, costs[place]);
                        }
                    }
                    let low = _mm256_hadd_epi32($halve(sums[0]), $halve(sums[1]));
                    let all = _mm256_hadd_epi32(low, _mm256_hadd_epi32($halve(sums[2]), $halve(sums[3])));
                    cast(_mm_add_epi32(_mm256_castsi256_si128(all), _mm256_extracti128_si256::<1>(all)))
                };
                let (fours, rest) = sites.as_chunks::<4>();
                let (gains, last_gains) = gains[..sites.len()].as_chunks_mut::<4>();
                for (&sites, gains) in fours.iter().zip(gains) {
                    *gains = four(sites);
                }
                if let (Some(&first), Some(&last)) = (rest.first(), rest.last()) {
                    let found = four([first, rest[rest.len() / 2], last, last]);
                    last_gains.iter_mut().zip(found).for_each(|(gain, found)| *gain = found);
                }
            }

            /// A tile of slopes stays in registers while all rows pass.
            $(#[target_feature(enable = $feature)])*
            pub(super) fn slopes(rows: Rows, weighted: &[(Site, i16)], duals: &[Block], slopes: &mut [Block]) {
                let (rows, duals, slopes) = (cast_slice(rows), cast_slice(duals), cast_slice_mut(slopes));
                let start = tiles::<$tile>(rows, weighted, duals, slopes, 0);
                let start = tiles::<4>(rows, weighted, duals, slopes, start);
                let start = tiles::<2>(rows, weighted, duals, slopes, start);
                tiles::<1>(rows, weighted, duals, slopes, start);
            }

            /// Does as many tiles of `N` vectors as fit from `start` on, and returns where they end.
            #[inline]
            $(#[target_feature(enable = $feature)])*
            fn tiles<const N: usize>(
                rows: &[$vector],
                weighted: &[(Site, i16)],
                duals: &[$vector],
                slopes: &mut [$vector],
                mut start: usize,
            ) -> usize {
                while let Some(&tile) = duals[start..].first_chunk::<N>() {
                    let mut left = [$splat(WHOLE); N];
                    for &(site, weight) in weighted {
                        let first = site.index() * duals.len() + start;
                        let (costs, weight) = (&rows[first..first + N], $splat(weight));
                        for k in 0..N {
                            left[k] = $slope(left[k], tile[k], costs[k], weight);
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

instruction_set! {
    Avx2, avx2, ["avx2"], __m256i, 6,
    splat: _mm256_set1_epi16,
    gain: |sum, v, g| _mm256_add_epi32(sum, _mm256_madd_epi16(_mm256_subs_epu16(v, g), _mm256_set1_epi16(1))),
    halve: |sum| sum,
    slope: |left, v, g, weight| _mm256_subs_epi16(left, _mm256_and_si256(_mm256_cmpgt_epi16(v, g), weight)),
}

instruction_set! {
    Avx512, avx512, ["avx512f", "avx512bw", "avx512dq", "avx512vl", "avx512vnni"], __m512i, 8,
    splat: _mm512_set1_epi16,
    gain: |sum, v, g| _mm512_dpwssd_epi32(sum, _mm512_subs_epu16(v, g), _mm512_set1_epi16(1)),
    halve: |sum| _mm256_add_epi32(_mm512_castsi512_si256(sum), _mm512_extracti64x4_epi64::<1>(sum)),
    slope: |left, v, g, weight| _mm512_mask_subs_epi16(left, _mm512_cmpgt_epi16_mask(v, g), left, weight),
}
