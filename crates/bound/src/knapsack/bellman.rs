//! The 0/1 knapsack of small capacity, by Bellman's table.
//!
//! The table has a cell for every weight, whether it can matter or not, but a vector instruction fills many at once.
//! Its values are what the items are worth beyond the price of their room. Those are small, so floats hold them well.

use super::continuous::Item;
use crate::dense::kernel::{Kernel, VectorJob, VectorLoops};
use crate::lanes::{each, larger};

/// The cells that are filled at once.
const LANES: usize = 16;

/// A solver of small knapsacks, which keeps its memory.
#[derive(Debug, Default)]
pub(super) struct Table {
    /// For the first so many items, and each weight: their best surplus at just that weight. Each row begins with cells
    /// for negative weights, which nothing reaches.
    cells: Vec<f32>,
    /// Per item: its weight, and its value less the price of that.
    surpluses: Vec<(usize, f32)>,
}

impl Table {
    /// About the counted work of a table.
    pub(super) fn work(items: usize, capacity: i64) -> u64 {
        (items as u64 + 4).saturating_mul(capacity as u64 / 12 + 8)
    }

    /// Calls `take` with the number of each item of a best filling. Returns the most by which the floats may have
    /// missed a better one.
    pub(super) fn fill<'i>(
        &mut self,
        kernel: Kernel,
        items: impl Iterator<Item = &'i Item>,
        capacity: usize,
        price: f64,
        mut take: impl FnMut(usize),
    ) -> f64 {
        self.surpluses.clear();
        self.surpluses.extend(items.map(|item| {
            ((item.weight as usize).min(capacity + 1), (item.value as f64 - price * item.weight as f64) as f32)
        }));
        let margin = self.surpluses.iter().map(|item| item.0).max().unwrap_or(0).next_multiple_of(LANES);
        let width = margin + (capacity + 1).next_multiple_of(LANES);
        let size = width * (self.surpluses.len() + 1);
        self.cells.resize(self.cells.len().max(size), 0.0);
        kernel.run(FillRows { cells: &mut self.cells[..size], surpluses: &self.surpluses, margin, width });

        // Room that is left is worth nothing, so it costs its price.
        let last_row = &self.cells[size - width + margin..][..=capacity];
        let most_surplus: f32 = self.surpluses.iter().map(|item| item.1.max(0.0)).sum();
        let (mut weight, mut best) = (0, f64::NEG_INFINITY);
        for (left, &surplus) in last_row.iter().rev().enumerate() {
            let waste = price * left as f64;
            if f64::from(most_surplus) - waste < best {
                break;
            }
            if f64::from(surplus) - waste > best {
                (weight, best) = (capacity - left, f64::from(surplus) - waste);
            }
        }
        for (item, &(its_weight, _)) in self.surpluses.iter().enumerate().rev() {
            let before = item * width + margin + weight;
            if self.cells[before + width] > self.cells[before] {
                take(item);
                weight -= its_weight;
            }
        }
        let sizes: f64 = self.surpluses.iter().map(|item| f64::from(item.1.abs())).sum();
        2.0 * (self.surpluses.len() + 2) as f64 * f64::from(f32::EPSILON) * sizes
    }
}

/// Fills each row from the one before.
struct FillRows<'a> {
    cells: &'a mut [f32],
    surpluses: &'a [(usize, f32)],
    /// The cells of a row for negative weights, and all of its cells.
    margin: usize,
    width: usize,
}

impl VectorJob for FillRows<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl VectorLoops) {
        let (mut before, mut rest) = self.cells.split_at_mut(self.width);
        before.fill(f32::NEG_INFINITY);
        before[self.margin] = 0.0;
        for &(weight, surplus) in self.surpluses {
            let (row, later) = rest.split_at_mut(self.width);
            let (unreached, reached) = row.as_chunks_mut::<LANES>().0.split_at_mut(self.margin / LANES);
            unreached.fill([f32::NEG_INFINITY; LANES]);
            let without = before[self.margin..].as_chunks::<LANES>().0;
            let lighter = before[self.margin - weight..].as_chunks::<LANES>().0;
            for (cells, (&without, &lighter)) in reached.iter_mut().zip(without.iter().zip(lighter)) {
                *cells = each(|k| larger(lighter[k] + surplus, without[k]));
            }
            (before, rest) = (row, later);
        }
    }
}
