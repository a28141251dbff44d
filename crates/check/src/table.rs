//! Small costs as full tables, for the millions of nodes of a dense proof.
//!
//! A cell is a link's cost less its client's base, times 2^shift, rounded down and cut off at the
//! most that it can hold. No dual that is priced against it is larger, so cutting off changes nothing.

use model::{Cost, Link};

use crate::network::Network;

/// Rows are added up so many cells at a time, which compiles to vector instructions.
const LANES: usize = 32;
/// No table is kept beyond this size.
const MOST_CELLS: usize = 1 << 24;

/// One number for each client, and then zeros.
type TableRow<Cell> = [[Cell; LANES]];

/// How far a link's cost is above its client's base, in whole steps of 2^−shift.
#[inline]
pub(crate) fn rise_in_steps(cost: Cost, base: Cost, shift: i32) -> i128 {
    // Only sites that the restrictions close are below the base, and they are never priced.
    i128::from(cost - base).max(0) << shift.max(0) >> (-shift).max(0)
}

/// A row of cells for each site, with a cell for each client.
#[derive(Clone)]
pub(crate) struct CostTable<Cell> {
    pub(crate) shift: i32,
    /// The lanes of one row.
    width: usize,
    /// The rows begin at `start`, where no lane straddles two lines of the cache.
    cells: Vec<Cell>,
    start: usize,
    /// Per site: the sum of its row.
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "only the AVX2 loop reads them"))]
    sums: Vec<u64>,
}

impl<Cell: Copy + Default + TryFrom<i128> + Into<u64>> CostTable<Cell> {
    /// Fills a table whose cells are cut off at `most`. `None` if it would be too large.
    fn new(network: &Network, bases: &[Cost], shift: i32, most: Cell) -> Option<Self> {
        let width = network.client_count().div_ceil(LANES);
        if network.site_count() * width * LANES > MOST_CELLS {
            return None;
        }
        let mut cells = vec![most; (network.site_count() * width + 1) * LANES];
        let start = cells.as_ptr().align_offset(LANES).min(LANES);
        for (client, &base) in bases.iter().enumerate() {
            network.for_each_link(client, |Link { cost, site }| {
                let cell = rise_in_steps(cost, base, shift).try_into().unwrap_or(most);
                cells[start + site.index() * width * LANES + client] = cell;
            });
        }
        let sums = cells[start..].chunks(width * LANES).map(|row| row.iter().map(|&cell| cell.into()).sum()).collect();
        Some(Self { shift, width, cells, start, sums })
    }

    /// The table in `slot`, which is made anew unless it has this shift.
    pub(crate) fn kept<'t>(
        slot: &'t mut Option<Self>,
        network: &Network,
        bases: &[Cost],
        shift: i32,
        most: Cell,
    ) -> Option<&'t Self> {
        if slot.as_ref().is_none_or(|table| table.shift != shift) {
            *slot = Self::new(network, bases, shift, most);
        }
        slot.as_ref()
    }

    /// These numbers, one for each client, as a row.
    pub(crate) fn row_of(&self, numbers: impl Iterator<Item = Cell>) -> Box<TableRow<Cell>> {
        let mut row = vec![[Cell::default(); LANES]; self.width];
        row.as_flattened_mut().iter_mut().zip(numbers).for_each(|(cell, number)| *cell = number);
        row.into()
    }

    #[inline(always)]
    fn row(&self, site: usize) -> &TableRow<Cell> {
        &self.cells[self.start + site * self.width * LANES..].as_chunks().0[..self.width]
    }
}

/// Runs loops in the widest vectors that the checker uses.
#[inline(always)]
fn vectorized<T>(loops: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = pulp::x86::V3::try_new() {
        return simd.vectorize(loops);
    }
    loops()
}

impl CostTable<u8> {
    /// Gives `visit` each of these sites with its Σ_j max(0, rise_j − cost_ij).
    pub(crate) fn for_each_paid(&self, sites: &[usize], rises: &TableRow<u8>, mut visit: impl FnMut(usize, u64)) {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = pulp::x86::V3::try_new() {
            let (avx2, zero) = (simd.avx2, simd.avx._mm256_setzero_si256());
            // One instruction adds up |a − b|, and max(0, a − b) is half of |a − b| + a − b.
            return simd.vectorize(
                #[inline(always)]
                || {
                    let add =
                        |sums, a, b| avx2._mm256_add_epi64(sums, avx2._mm256_sad_epu8(pulp::cast(a), pulp::cast(b)));
                    let total = |sums| pulp::cast::<_, [u64; 4]>(sums).iter().sum::<u64>();
                    let all = total(rises.iter().fold(zero, |sums, &rises| add(sums, rises, [0; LANES])));
                    for sites in sites.chunks(4) {
                        let row = |k: usize| &self.row(sites[k.min(sites.len() - 1)])[..rises.len()];
                        let (rows, mut sums) = ([row(0), row(1), row(2), row(3)], [zero; 4]);
                        for (lane, &rises) in rises.iter().enumerate() {
                            (0..4).for_each(|k| sums[k] = add(sums[k], rises, rows[k][lane]));
                        }
                        for (&site, sums) in sites.iter().zip(sums) {
                            visit(site, (total(sums) + all - self.sums[site]) / 2);
                        }
                    }
                },
            );
        }
        sites.iter().for_each(|&site| visit(site, paid(rises, self.row(site))));
    }
}

/// Σ_j max(0, rise_j − cost_j), the plain way.
fn paid<Cell: Copy + Into<u64>>(rises: &TableRow<Cell>, costs: &TableRow<Cell>) -> u64 {
    let cells = rises.as_flattened().iter().zip(costs.as_flattened());
    cells.map(|(&rise, &cost)| rise.into().saturating_sub(cost.into())).sum()
}

impl CostTable<u16> {
    /// Gives `visit` each of these sites with its Σ_j max(0, rise_j − cost_ij).
    pub(crate) fn for_each_paid(&self, sites: &[usize], rises: &TableRow<u16>, mut visit: impl FnMut(usize, u64)) {
        vectorized(
            #[inline(always)]
            || {
                for &site in sites {
                    visit(site, self.paid_towards(site, rises));
                }
            },
        );
    }

    /// What the clients pay towards one site: Σ_j max(0, rise_j − cost_ij).
    #[inline(always)]
    pub(crate) fn paid_towards(&self, site: usize, rises: &TableRow<u16>) -> u64 {
        let mut sums = [0u16; LANES];
        for (rises, costs) in rises.iter().zip(self.row(site)) {
            (0..LANES).for_each(|k| sums[k] = sums[k].saturating_add(rises[k].saturating_sub(costs[k])));
        }
        // A total below the limit of a lane shows that no lane has reached it.
        let total: u32 = sums.iter().copied().map(u32::from).sum();
        if total < u16::MAX.into() { total.into() } else { paid(rises, self.row(site)) }
    }

    /// Lowers each client's number to its links to these sites.
    pub(crate) fn lower(&self, sites: &[usize], numbers: &mut [u16]) {
        vectorized(
            #[inline(always)]
            || {
                for &site in sites {
                    for (least, &cost) in numbers.iter_mut().zip(self.row(site).as_flattened()) {
                        *least = cost.min(*least);
                    }
                }
            },
        );
    }

    /// Each client's cheapest link to any of these sites. `None` if one is cut off.
    pub(crate) fn cheapest(&self, sites: &[usize], clients: usize) -> Option<Box<TableRow<u16>>> {
        let mut least = self.row_of(std::iter::repeat_n(u16::MAX, clients));
        let cells = least.as_flattened_mut();
        self.lower(sites, cells);
        (!cells.contains(&u16::MAX)).then_some(least)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::Method;

    #[test]
    fn both_tables_give_the_plain_sums() {
        let mut random = fastrand::Rng::with_seed(1);
        for clients in [1, 31, 32, 33, 200] {
            let rows: Vec<Vec<i64>> = (0..3).map(|_| (0..clients).map(|_| random.i64(0..600)).collect()).collect();
            let instance = model::Instance::from_rows(&[1; 3], &rows).unwrap();
            let (network, bases) = (Network::given(&instance, Method::Fast), vec![0; clients]);
            let rises: Vec<u8> = (0..clients).map(|_| random.u8(..)).collect();
            let expected = |site: usize, paid: fn(i64, i64) -> i64| {
                rises.iter().zip(&rows[site]).map(|(&rise, &cost)| paid(rise.into(), cost).max(0) as u64).sum::<u64>()
            };
            let (bytes, mut found) = (CostTable::new(&network, &bases, -1, u8::MAX).unwrap(), Vec::new());
            bytes.for_each_paid(&[2, 0], &bytes.row_of(rises.iter().copied()), |site, paid| found.push((site, paid)));
            assert_eq!(found, [2, 0].map(|site| (site, expected(site, |rise, cost| rise - cost / 2))));

            let words = CostTable::new(&network, &bases, 8, u16::MAX).unwrap();
            let paid = words.paid_towards(1, &words.row_of(rises.iter().map(|&rise| u16::from(rise) << 8)));
            assert_eq!(paid, expected(1, |rise, cost| (rise - cost) << 8));
        }
    }
}
