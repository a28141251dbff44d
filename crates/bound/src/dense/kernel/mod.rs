//! The two loops over 16-bit costs in which a dense search spends its time, for each instruction
//! set, and the choice between them at run time. All `unsafe` code of the solver is in here.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code, reason = "vector instructions, chosen at run time")]
mod x86;

use std::fmt;

use model::Site;

/// The clients in one [`Block`].
pub(crate) const LANES: usize = 32;
/// The weight of a site that is wholly open, in [`Loops::slopes`].
pub(crate) const WHOLE: i16 = 1024;

/// One cache line of costs or duals, each from 0 to 32767, or of slopes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Block(pub(crate) [i16; LANES]);

/// The costs of all sites: a row for each, of as many blocks as the duals have.
pub(crate) type Rows<'a> = &'a [Block];

#[inline(always)]
fn row(rows: Rows<'_>, width: usize, site: Site) -> &[Block] {
    &rows[site.index() * width..][..width]
}

/// The loops themselves. Every implementation gives the same integers.
pub(crate) trait Loops: Copy {
    /// For each site, Σ_j max(0, v_j − g_ij): what the clients pay towards it.
    fn gains(self, rows: Rows, sites: &[Site], duals: &[Block], gains: &mut [i32]);

    /// For each client, [`WHOLE`] less the weights of the sites that it pays towards, down to
    /// `i16::MIN` at most: the slope of the bound in v_j. Weights are not negative.
    fn slopes(self, rows: Rows, weighted: &[(Site, i16)], duals: &[Block], slopes: &mut [Block]);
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
    fn gains(self, rows: Rows, sites: &[Site], duals: &[Block], gains: &mut [i32]) {
        let flat: &[u16] = bytemuck::cast_slice(duals);
        for (&site, gain) in sites.iter().zip(gains) {
            let costs: &[u16] = bytemuck::cast_slice(row(rows, duals.len(), site));
            *gain = flat.iter().zip(costs).map(|(v, &g)| i32::from(v.saturating_sub(g) as i16)).sum();
        }
    }

    #[inline(always)]
    fn slopes(self, rows: Rows, weighted: &[(Site, i16)], duals: &[Block], slopes: &mut [Block]) {
        slopes.fill(Block([WHOLE; LANES]));
        let (flat, slopes): (&[i16], &mut [i16]) = (bytemuck::cast_slice(duals), bytemuck::cast_slice_mut(slopes));
        for &(site, weight) in weighted {
            let costs: &[i16] = bytemuck::cast_slice(row(rows, duals.len(), site));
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

    struct Both<'a>(Rows<'a>, &'a [(Site, i16)], &'a [Block]);

    impl Job for Both<'_> {
        type Output = (Vec<i32>, Vec<Block>);

        fn run(self, loops: impl Loops) -> Self::Output {
            let Self(rows, weighted, duals) = self;
            let sites: Vec<Site> = weighted.iter().map(|entry| entry.0).collect();
            let (mut gains, mut slopes) = (vec![0; sites.len()], duals.to_vec());
            loops.gains(rows, &sites, duals, &mut gains);
            loops.slopes(rows, weighted, duals, &mut slopes);
            (gains, slopes)
        }
    }

    #[test]
    fn every_kernel_gives_the_integers_of_the_definition() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let (width, count) = (random.usize(1..20), random.usize(0..130));
            let mut block = || Block(std::array::from_fn(|_| [0, 32767, random.i16(0..)][random.usize(0..3)]));
            let rows: Vec<Block> = (0..width * 9).map(|_| block()).collect();
            let duals: Vec<Block> = (0..width).map(|_| block()).collect();
            let weighted: Vec<_> = (0..count).map(|_| (Site::new(random.usize(0..9)), random.i16(0..=WHOLE))).collect();

            let paid = |site: Site, j: usize| {
                let (block, lane) = (j / LANES, j % LANES);
                0.max(i32::from(duals[block].0[lane]) - i32::from(row(&rows, width, site)[block].0[lane]))
            };
            let gains: Vec<i32> = weighted.iter().map(|w| (0..width * LANES).map(|j| paid(w.0, j)).sum()).collect();
            let cover = |j| weighted.iter().filter(|w| paid(w.0, j) > 0).map(|w| i32::from(w.1)).sum::<i32>();
            let slope = |j| (i32::from(WHOLE) - cover(j)).max(-32768) as i16;
            let slopes: Vec<_> = (0..width).map(|b| Block(std::array::from_fn(|l| slope(b * LANES + l)))).collect();
            for kernel in Kernel::available() {
                assert_eq!(kernel.run(Both(&rows, &weighted, &duals)), (gains.clone(), slopes.clone()), "{kernel}");
            }
        }
    }
}
