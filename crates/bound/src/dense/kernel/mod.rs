//! The two loops over small costs in which a dense search spends its time, for each instruction
//! set, and the choice between them at run time. All `unsafe` code of the solver is in here.

mod word;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code, reason = "vector instructions, chosen at run time")]
mod x86;

use std::fmt;

use bytemuck::{cast_slice, cast_slice_mut};
use model::Site;

pub(crate) use self::word::Word;
use crate::lanes::each;

/// The clients in one [`Block`].
pub(crate) const LANES: usize = 32;
/// The weight of a site that is wholly open, in [`Loops::slopes`].
pub(crate) const WHOLE: i16 = 1024;

/// The sites that are stepped together.
pub(crate) const GROUP: usize = 16;
/// The bits of a weight, in a [`weighted`] site.
const WEIGHT_BITS: u32 = 11;
/// The sites that the other bits can tell apart.
pub(crate) const MOST_SITES: usize = 1 << (32 - WEIGHT_BITS);

/// A site and its weight, from 0 to [`WHOLE`], in one word.
#[inline(always)]
pub(crate) fn weighted(site: Site, weight: i32) -> u32 {
    (site.index() as u32) << WEIGHT_BITS | weight as u32
}

#[inline(always)]
fn site_and_weight(word: u32) -> (Site, i16) {
    (Site::new((word >> WEIGHT_BITS) as usize), (word % (1 << WEIGHT_BITS)) as i16)
}

/// One cache line of costs or duals, each from 0 to 32767, or of slopes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Block(pub(crate) [i16; LANES]);

/// How a [`Block`] is read.
pub(crate) trait Cells {
    const ARE_BYTES: bool;
}

/// As 32 cells of 16 bits.
pub(crate) struct Words;

/// As 64 bytes: unsigned costs and duals, and signed slopes in steps of [`BYTE_WEIGHT`].
pub(crate) struct Bytes;

impl Cells for Words {
    const ARE_BYTES: bool = false;
}

impl Cells for Bytes {
    const ARE_BYTES: bool = true;
}

/// One step of a weight or a slope in bytes.
const BYTE_WEIGHT: i16 = 16;

#[inline(always)]
fn byte_weight(weight: i16) -> i8 {
    ((weight + BYTE_WEIGHT / 2) / BYTE_WEIGHT) as i8
}

/// Packs each two blocks of values up to 255 into one, as its low and its high bytes.
#[inline(always)]
pub(crate) fn pack_bytes(blocks: &[Block], packed: &mut [Block]) {
    for (&[low, high], packed) in blocks.as_chunks().0.iter().zip(packed) {
        *packed = Block(each(|lane| low.0[lane] | high.0[lane] << 8));
    }
}

/// The inverse for slopes, which get their full scale back.
#[inline(always)]
pub(crate) fn unpack_slopes(packed: &[Block], blocks: &mut [Block]) {
    for (&packed, pair) in packed.iter().zip(blocks.as_chunks_mut().0) {
        let low = Block(each(|lane| i16::from(packed.0[lane] as i8) * BYTE_WEIGHT));
        *pair = [low, Block(each(|lane| (packed.0[lane] >> 8) * BYTE_WEIGHT))];
    }
}

/// The costs of all sites: a row for each, of as many blocks as the duals have.
pub(crate) type Rows<'a> = &'a [Block];

#[inline(always)]
fn row(rows: Rows<'_>, width: usize, site: Site) -> &[Block] {
    &rows[site.index() * width..][..width]
}

/// The loops themselves. Every implementation gives the same integers.
pub(crate) trait Loops: Copy {
    /// For each site, Σ_j max(0, v_j − g_ij): what the clients pay towards it.
    fn gains<C: Cells>(self, rows: Rows, sites: &[Site], duals: &[Block], gains: &mut [i32]);

    /// For each client, [`WHOLE`] less the weights of the sites that it pays towards, down to
    /// the least that a cell holds: the slope of the bound in v_j.
    fn slopes<C: Cells>(self, rows: Rows, weighted: &[u32], duals: &[Block], slopes: &mut [Block]);

    /// A bit for each value that is above `limit`.
    #[inline(always)]
    fn above(self, values: [i32; GROUP], limit: i32) -> u16 {
        (0..GROUP).fold(0, |mask, k| mask | u16::from(values[k] > limit) << k)
    }

    /// Fills a group, `packed`, with the values whose bits are set, in order, and then anything.
    #[inline(always)]
    fn compress<T: Word>(self, mask: u16, values: [T; GROUP], packed: &mut [T]) {
        let mut count = 0;
        for (k, value) in values.into_iter().enumerate() {
            packed[count % GROUP] = value;
            count += usize::from(mask >> k & 1);
        }
    }
}

/// Work to be compiled once for each instruction set. Mark `run` as `#[inline(always)]`.
pub(crate) trait Job {
    type Output;

    fn run(self, loops: impl Loops) -> Self::Output;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Portable;

impl Loops for Portable {
    #[inline(always)]
    fn gains<C: Cells>(self, rows: Rows, sites: &[Site], duals: &[Block], gains: &mut [i32]) {
        if C::ARE_BYTES {
            for (&site, gain) in sites.iter().zip(gains) {
                let pairs = cast_slice::<_, u8>(duals).iter().zip(cast_slice(row(rows, duals.len(), site)));
                *gain = pairs.map(|(v, &g)| i32::from(v.saturating_sub(g))).sum();
            }
            return;
        }
        let flat: &[u16] = cast_slice(duals);
        for (&site, gain) in sites.iter().zip(gains) {
            let costs: &[u16] = cast_slice(row(rows, duals.len(), site));
            *gain = flat.iter().zip(costs).map(|(v, &g)| i32::from(v.saturating_sub(g) as i16)).sum();
        }
    }

    #[inline(always)]
    fn slopes<C: Cells>(self, rows: Rows, weighted: &[u32], duals: &[Block], slopes: &mut [Block]) {
        if C::ARE_BYTES {
            let slopes: &mut [i8] = cast_slice_mut(slopes);
            slopes.fill(byte_weight(WHOLE));
            for (site, weight) in weighted.iter().copied().map(site_and_weight) {
                let pairs = cast_slice::<_, u8>(duals).iter().zip(cast_slice::<_, u8>(row(rows, duals.len(), site)));
                for (slope, (v, g)) in slopes.iter_mut().zip(pairs) {
                    *slope = slope.saturating_sub(if v > g { byte_weight(weight) } else { 0 });
                }
            }
            return;
        }
        slopes.fill(Block([WHOLE; LANES]));
        let (flat, slopes): (&[i16], &mut [i16]) = (cast_slice(duals), cast_slice_mut(slopes));
        for (site, weight) in weighted.iter().copied().map(site_and_weight) {
            let costs: &[i16] = cast_slice(row(rows, duals.len(), site));
            for ((slope, v), g) in slopes.iter_mut().zip(flat).zip(costs) {
                *slope = slope.saturating_sub(if v > g { weight } else { 0 });
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Choice {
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
pub struct Kernel(Choice);

impl Kernel {
    /// All that this processor has, from slow to fast.
    pub fn available() -> Vec<Self> {
        let choices = [
            Some(Choice::Portable),
            #[cfg(target_arch = "x86_64")]
            x86::Avx2::detect().map(Choice::Avx2),
            #[cfg(target_arch = "x86_64")]
            x86::Avx512::detect().map(Choice::Avx512),
        ];
        choices.into_iter().flatten().map(Self).collect()
    }

    pub(crate) fn run<J: Job>(self, job: J) -> J::Output {
        match self.0 {
            Choice::Portable => job.run(Portable),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(loops) => loops.run(job),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(loops) => loops.run(job),
        }
    }
}

impl Default for Kernel {
    fn default() -> Self {
        Self::available().pop().unwrap_or(Self(Choice::Portable))
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self.0 {
            Choice::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(_) => "avx512",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Both<'a>(Rows<'a>, &'a [(Site, i16)], &'a [Block], bool);

    impl Job for Both<'_> {
        type Output = (Vec<i32>, Vec<Block>);

        fn run(self, loops: impl Loops) -> Self::Output {
            let Self(rows, weighted, duals, in_bytes) = self;
            let sites: Vec<Site> = weighted.iter().map(|entry| entry.0).collect();
            let (mut gains, mut slopes) = (vec![0; sites.len()], duals.to_vec());
            let words: Vec<u32> = weighted.iter().map(|&(site, weight)| super::weighted(site, weight.into())).collect();
            if in_bytes {
                let [rows, duals, mut packed] = [rows, duals, duals].map(|blocks| {
                    let mut packed = vec![Block::default(); blocks.len() / 2];
                    pack_bytes(blocks, &mut packed);
                    packed
                });
                loops.gains::<Bytes>(&rows, &sites, &duals, &mut gains);
                loops.slopes::<Bytes>(&rows, &words, &duals, &mut packed);
                unpack_slopes(&packed, &mut slopes);
            } else {
                loops.gains::<Words>(rows, &sites, duals, &mut gains);
                loops.slopes::<Words>(rows, &words, duals, &mut slopes);
            }
            (gains, slopes)
        }
    }

    struct Select([i32; GROUP], i32);

    impl Job for Select {
        type Output = Vec<i32>;

        fn run(self, loops: impl Loops) -> Vec<i32> {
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
            Kernel::available()
                .into_iter()
                .for_each(|kernel| assert_eq!(kernel.run(Select(values, limit)), expected, "{kernel}"));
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
                    kernel.run(Both(&rows, &weighted, &duals, in_bytes)),
                    (gains.clone(), slopes.clone()),
                    "{kernel}"
                );
            }
        }
    }
}
