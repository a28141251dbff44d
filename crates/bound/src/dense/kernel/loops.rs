//! The layout of costs in blocks, and the loops over them that every instruction set provides.

use model::Site;

use super::word::Word;
use crate::lanes::each;

/// The clients in one [`Block`].
pub(crate) const LANES: usize = 32;
/// The weight of a site that is wholly open, in [`VectorLoops::slopes`].
pub(crate) const WHOLE: i16 = 1024;

/// The number of sites that take a step together, one in each lane of a vector.
pub(crate) const GROUP: usize = 16;
/// The bits of a weight, in a [`weighted`] site.
const WEIGHT_BITS: u32 = 11;
/// The number of sites that the other bits of a [`weighted`] site can tell apart.
pub(crate) const MOST_SITES: usize = 1 << (32 - WEIGHT_BITS);

/// Packs a site and its weight, which is its openness from 0 to [`WHOLE`], into one word.
#[inline(always)]
pub(crate) fn weighted(site: Site, weight: i32) -> u32 {
    (site.index() as u32) << WEIGHT_BITS | weight as u32
}

/// Unpacks a [`weighted`] site.
#[inline(always)]
pub(super) fn site_and_weight(word: u32) -> (Site, i16) {
    (Site::new((word >> WEIGHT_BITS) as usize), (word % (1 << WEIGHT_BITS)) as i16)
}

/// One cache line of costs or duals, each from 0 to 32767, or of slopes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Block(pub(crate) [i16; LANES]);

/// Whether the cells of a [`Block`] have 16 bits or 8.
pub(crate) trait CellWidth {
    const ARE_BYTES: bool;
}

/// A block holds 32 cells of 16 bits.
pub(crate) struct ShortCells;

/// A block holds 64 bytes: unsigned costs and duals, or signed slopes in steps of [`BYTE_WEIGHT`].
pub(crate) struct ByteCells;

impl CellWidth for ShortCells {
    const ARE_BYTES: bool = false;
}

impl CellWidth for ByteCells {
    const ARE_BYTES: bool = true;
}

/// One step of a weight or a slope in bytes.
const BYTE_WEIGHT: i16 = 16;

/// A weight in steps of [`BYTE_WEIGHT`], rounded.
#[inline(always)]
pub(super) fn byte_weight(weight: i16) -> i8 {
    ((weight + BYTE_WEIGHT / 2) / BYTE_WEIGHT) as i8
}

/// Packs each two blocks of values up to 255 into one, as its low and its high bytes.
#[inline(always)]
pub(crate) fn pack_bytes(blocks: &[Block], packed: &mut [Block]) {
    for (&[low, high], packed) in blocks.as_chunks().0.iter().zip(packed) {
        *packed = Block(each(|lane| low.0[lane] | high.0[lane] << 8));
    }
}

/// Unpacks each block of slopes in bytes into two blocks, at their full scale.
#[inline(always)]
pub(crate) fn unpack_slopes(packed: &[Block], blocks: &mut [Block]) {
    for (&packed, pair) in packed.iter().zip(blocks.as_chunks_mut().0) {
        let low = Block(each(|lane| i16::from(packed.0[lane] as i8) * BYTE_WEIGHT));
        *pair = [low, Block(each(|lane| (packed.0[lane] >> 8) * BYTE_WEIGHT))];
    }
}

/// The costs of all sites: a row for each, of as many blocks as the duals have.
pub(crate) type CostRows<'a> = &'a [Block];

/// One site's costs, in rows of `width` blocks.
#[inline(always)]
pub(super) fn row(rows: CostRows<'_>, width: usize, site: Site) -> &[Block] {
    &rows[site.index() * width..][..width]
}

/// The inner loops of the dense path. Every instruction set gives the same integers.
pub(crate) trait VectorLoops: Copy {
    /// Computes each site's *gain* Σ_j max(0, v_j − g_ij): what the clients pay towards it.
    fn gains<C: CellWidth>(self, rows: CostRows, sites: &[Site], duals: &[Block], gains: &mut [i32]);

    /// Computes the slope of the bound in each dual v_j, a subgradient: [`WHOLE`] less the weights of the sites that
    /// the client pays towards. It saturates at the least that a cell holds.
    fn slopes<C: CellWidth>(self, rows: CostRows, weighted: &[u32], duals: &[Block], slopes: &mut [Block]);

    /// A mask with a bit set for each value that is above `limit`.
    #[inline(always)]
    fn above(self, values: [i32; GROUP], limit: i32) -> u16 {
        (0..GROUP).fold(0, |mask, k| mask | u16::from(values[k] > limit) << k)
    }

    /// Writes the values that `mask` selects to the front of `packed`, in order. The rest of that group is overwritten.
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
pub(crate) trait VectorJob {
    type Output;

    fn run(self, loops: impl VectorLoops) -> Self::Output;
}
