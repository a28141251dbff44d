//! The two loops over small costs in which a dense search spends its time, and the choice of instruction set.
//!
//! A released program cannot assume AVX2 or AVX-512, and a call through a pointer for each short loop would cost too
//! much. So a whole piece of work, a [`VectorJob`], is compiled once for each instruction set, and the [`Kernel`] picks
//! one at run time. All `unsafe` code of the solver is in this folder.

mod loops;
mod portable;
mod word;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code, reason = "vector instructions, chosen at run time")]
mod x86;

use std::fmt;

pub(crate) use self::loops::{
    Block, ByteCells, GROUP, LANES, MOST_SITES, ShortCells, VectorJob, VectorLoops, WHOLE, pack_bytes, unpack_slopes,
    weighted,
};
use self::portable::Portable;
pub(crate) use self::word::Word;

/// An instruction set, with the proof that this processor has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum InstructionSet {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::Avx512),
}

/// An instruction set that this processor has. The choice changes speed, and never a result.
///
/// The default is the fastest. It prints as `portable`, `avx2` or `avx512`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel(InstructionSet);

impl Kernel {
    /// The instruction sets that this processor has, from slow to fast.
    pub fn available() -> Vec<Self> {
        let choices = [
            Some(InstructionSet::Portable),
            #[cfg(target_arch = "x86_64")]
            x86::Avx2::detect().map(InstructionSet::Avx2),
            #[cfg(target_arch = "x86_64")]
            x86::Avx512::detect().map(InstructionSet::Avx512),
        ];
        choices.into_iter().flatten().map(Self).collect()
    }

    /// Runs the version of a job that was compiled for this instruction set.
    pub(crate) fn run<J: VectorJob>(self, job: J) -> J::Output {
        match self.0 {
            InstructionSet::Portable => job.run(Portable),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2(loops) => loops.run(job),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512(loops) => loops.run(job),
        }
    }
}

impl Default for Kernel {
    fn default() -> Self {
        Self::available().pop().unwrap_or(Self(InstructionSet::Portable))
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self.0 {
            InstructionSet::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512(_) => "avx512",
        })
    }
}

#[cfg(test)]
mod tests {
    use model::Site;

    use super::loops::{CostRows, row};
    use super::*;

    /// Computes both the gains and the slopes.
    struct Both<'a> {
        rows: CostRows<'a>,
        weighted: &'a [(Site, i16)],
        duals: &'a [Block],
        in_bytes: bool,
    }

    impl VectorJob for Both<'_> {
        type Output = (Vec<i32>, Vec<Block>);

        fn run(self, loops: impl VectorLoops) -> Self::Output {
            let Self { rows, weighted, duals, in_bytes } = self;
            let sites: Vec<Site> = weighted.iter().map(|entry| entry.0).collect();
            let (mut gains, mut slopes) = (vec![0; sites.len()], duals.to_vec());
            let words: Vec<u32> = weighted.iter().map(|&(site, weight)| super::weighted(site, weight.into())).collect();
            if in_bytes {
                let [rows, duals, mut packed] = [rows, duals, duals].map(|blocks| {
                    let mut packed = vec![Block::default(); blocks.len() / 2];
                    pack_bytes(blocks, &mut packed);
                    packed
                });
                loops.gains::<ByteCells>(&rows, &sites, &duals, &mut gains);
                loops.slopes::<ByteCells>(&rows, &words, &duals, &mut packed);
                unpack_slopes(&packed, &mut slopes);
            } else {
                loops.gains::<ShortCells>(rows, &sites, duals, &mut gains);
                loops.slopes::<ShortCells>(rows, &words, duals, &mut slopes);
            }
            (gains, slopes)
        }
    }

    struct Select([i32; GROUP], i32);

    impl VectorJob for Select {
        type Output = Vec<i32>;

        fn run(self, loops: impl VectorLoops) -> Vec<i32> {
            let (mask, mut packed) = (loops.above(self.0, self.1), [0; GROUP]);
            loops.compress(mask, self.0, &mut packed);
            packed[..mask.count_ones() as usize].to_vec()
        }
    }

    #[test]
    fn every_kernel_selects_as_a_filter_does() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..300 {
            let (values, limit) = (std::array::from_fn(|_| random.i32(-5..5)), random.i32(-6..6));
            let expected: Vec<i32> = values.into_iter().filter(|&value| value > limit).collect();
            for kernel in Kernel::available() {
                assert_eq!(kernel.run(Select(values, limit)), expected, "{kernel}");
            }
        }
    }

    #[test]
    fn every_kernel_gives_the_integers_of_the_definition() {
        let mut random = fastrand::Rng::with_seed(1);
        for in_bytes in [false, true].repeat(200) {
            let (blocks, most, least_slope) = if in_bytes { (2, 255, -2048) } else { (1, 32767, -32768) };
            let (width, count) =
                (blocks * random.usize(1..20), [random.usize(0..9), random.usize(0..130)][random.usize(0..2)]);
            let mut block = || Block(std::array::from_fn(|_| [0, most, random.i16(0..=most)][random.usize(0..3)]));
            let rows: Vec<Block> = (0..width * 9).map(|_| block()).collect();
            let duals: Vec<Block> = (0..width).map(|_| block()).collect();
            let weighted: Vec<_> =
                (0..count).map(|_| (Site::new(random.usize(0..9)), 16 * random.i16(0..=64))).collect();

            let paid = |site: Site, j: usize| {
                let (block, lane) = (j / LANES, j % LANES);
                0.max(i32::from(duals[block].0[lane]) - i32::from(row(&rows, width, site)[block].0[lane]))
            };
            let gains: Vec<i32> = weighted.iter().map(|w| (0..width * LANES).map(|j| paid(w.0, j)).sum()).collect();
            let cover = |j| weighted.iter().filter(|w| paid(w.0, j) > 0).map(|w| i32::from(w.1)).sum::<i32>();
            let slope = |j| (i32::from(WHOLE) - cover(j)).max(least_slope) as i16;
            let slopes: Vec<_> = (0..width).map(|b| Block(std::array::from_fn(|l| slope(b * LANES + l)))).collect();
            for kernel in Kernel::available() {
                assert_eq!(
                    kernel.run(Both { rows: &rows, weighted: &weighted, duals: &duals, in_bytes }),
                    (gains.clone(), slopes.clone()),
                    "{kernel}"
                );
            }
        }
    }
}
