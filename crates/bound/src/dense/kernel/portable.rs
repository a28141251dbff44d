//! The loops in plain Rust, for any processor. They also define what the vector versions must compute.

use bytemuck::{cast_slice, cast_slice_mut};
use model::Site;

use super::loops::{Block, CellWidth, CostRows, LANES, VectorLoops, WHOLE, byte_weight, row, site_and_weight};

/// The instruction set that every processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Portable;

impl VectorLoops for Portable {
    #[inline(always)]
    fn gains<C: CellWidth>(self, rows: CostRows, sites: &[Site], duals: &[Block], gains: &mut [i32]) {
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
    fn slopes<C: CellWidth>(self, rows: CostRows, weighted: &[u32], duals: &[Block], slopes: &mut [Block]) {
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
