//! Duals as their differences from the last ones on the way to a node, in Rice's code.
//!
//! Duals are nearly all of a certificate. From parent to child they move little, and those that an open site holds
//! down do not move at all.

use bound::engine::{DualSolution, DualValues};
use model::{Cost, Instance, Site};

use super::script::Script;

/// Larger duals are written plainly, so that a code always fits a word beside the bits of an unfinished byte.
const MOST_WIDE: i64 = 1 << 54;

/// The last duals on the way to a node. At most one of the lists is in use.
#[derive(Clone, Default)]
struct Last {
    shift: i32,
    short: Vec<i16>,
    wide: Vec<i64>,
    /// How many sites were open then.
    open: usize,
}

/// Each site's links on the grid of short duals, listed when it first opens.
#[derive(Default)]
struct Caps {
    shift: i32,
    base: Vec<Cost>,
    rows: Vec<Vec<i16>>,
}

impl Caps {
    fn row(&mut self, instance: &Instance, shift: i32, site: Site) -> &[i16] {
        if self.rows.is_empty() || self.shift != shift {
            let cheapest = instance.cheapest_links(&instance.available_sites());
            let base = cheapest.iter().map(|link| link.map_or(0, |link| link.cost)).collect();
            *self = Self { shift, base, rows: vec![Vec::new(); instance.site_count()] };
        }
        let row = &mut self.rows[site.index()];
        if row.is_empty() {
            let points = |cost: Cost, base| i128::from(cost - base) << shift.max(0) >> (-shift).max(0);
            let cap = |(client, &base)| instance.cost(site, client).and_then(|cost| points(cost, base).try_into().ok());
            row.extend(instance.clients().zip(&self.base).map(|entry| cap(entry).unwrap_or(i16::MAX)));
        }
        row
    }
}

/// Follows one thread's way through the tree, as the checker will.
#[derive(Default)]
pub(super) struct Packer {
    /// One for each node on the stack. The current one is at `depth`, and those beyond are spare memory.
    stack: Vec<Last>,
    depth: usize,
    caps: Caps,
    short_codes: Vec<u16>,
    wide_codes: Vec<u64>,
    bits: Vec<u8>,
}

impl Packer {
    /// A record begins, without duals.
    pub(super) fn begin(&mut self) {
        self.stack.resize_with(self.stack.len().max(1), Last::default);
        self.depth = 0;
        self.stack[0].short.clear();
        self.stack[0].wide.clear();
    }

    pub(super) fn branch(&mut self) {
        self.depth += 1;
        self.stack.resize_with(self.stack.len().max(self.depth + 1), Last::default);
        let (below, above) = self.stack.split_at_mut(self.depth);
        let (closed, open) = (&below[self.depth - 1], &mut above[0]);
        (open.shift, open.open) = (closed.shift, closed.open);
        open.short.clone_from(&closed.short);
        open.wide.clone_from(&closed.wide);
    }

    pub(super) fn end_node(&mut self) {
        self.depth = self.depth.saturating_sub(1);
    }

    /// Writes the step for the duals of a node with these open sites, which are in the order of their opening.
    pub(super) fn write(&mut self, script: &mut Script, instance: &Instance, duals: DualSolution, open: &[Site]) {
        let last = &mut self.stack[self.depth];
        if std::mem::replace(&mut last.shift, duals.shift) != duals.shift {
            last.short.clear();
            last.wide.clear();
        }
        match duals.values {
            DualValues::Short(values) => {
                for &site in if last.short.is_empty() { &[] } else { &open[last.open..] } {
                    let caps = self.caps.row(instance, duals.shift, site);
                    last.short.iter_mut().zip(caps).for_each(|(last, &cap)| *last = cap.min(*last));
                }
                last.short.resize(values.len(), 0);
                last.wide.clear();
                let code = |difference: i16| ((difference << 1) ^ (difference >> 15)) as u16;
                self.short_codes.clear();
                self.short_codes
                    .extend(values.iter().zip(&last.short).map(|(new, last)| code(new.wrapping_sub(*last))));
                last.short.copy_from_slice(values);
                write_head(script, b'w', duals);
                write_codes(script, &mut self.short_codes, &mut self.bits);
            }
            DualValues::Wide(values) => {
                last.wide.resize(values.len(), 0);
                last.short.clear();
                if values.iter().chain(&last.wide).all(|value| (0..MOST_WIDE).contains(value)) {
                    let code = |difference: i64| ((difference << 1) ^ (difference >> 63)) as u64;
                    self.wide_codes.clear();
                    self.wide_codes.extend(values.iter().zip(&last.wide).map(|(new, last)| code(new - last)));
                    write_head(script, b'W', duals);
                    write_codes(script, &mut self.wide_codes, &mut self.bits);
                } else {
                    write_plainly(script, duals);
                }
                last.wide.copy_from_slice(values);
            }
        }
        last.open = open.len();
    }
}

fn write_head(script: &mut Script, tag: u8, duals: DualSolution) {
    script.tag(tag);
    script.signed(duals.shift);
    duals.multipliers.into_iter().for_each(|price| script.signed(price));
}

/// The step for duals as they are, which is the quickest to write and to read.
pub(super) fn write_plainly(script: &mut Script, duals: DualSolution) {
    write_head(script, if matches!(duals.values, DualValues::Short(_)) { b'd' } else { b'D' }, duals);
    match duals.values {
        DualValues::Short(values) => script.shorts(values),
        DualValues::Wide(values) => values.iter().for_each(|&value| script.unsigned(value as u128)),
    }
}

/// Marks the codes that are not 0. Each of those, less 1, then has its low bits as they are and the rest in unary.
fn write_codes<Code: Copy + Into<u64>>(script: &mut Script, codes: &mut [Code], bits: &mut Vec<u8>) {
    let marks = codes.len().div_ceil(8);
    bits.clear();
    let (mut count, mut sum) = (0, 0u64);
    for start in (0..codes.len()).step_by(64) {
        let mut word = 0u64;
        for (bit, place) in (start..codes.len().min(start + 64)).enumerate() {
            let code = codes[place];
            codes[count] = code;
            word |= u64::from(code.into() != 0) << bit;
            (count, sum) = (count + usize::from(code.into() != 0), sum.saturating_add(code.into()));
        }
        bits.extend(word.to_le_bytes());
    }
    let codes = &codes[..count];
    let largest = || codes.iter().map(|&code| code.into()).max().unwrap_or(0);
    let mean = if sum == u64::MAX { largest() } else { (sum - count as u64) / count.max(1) as u64 };
    let width = mean.max(1).ilog2() as usize;

    // The high parts average less than 2, and each ends with a one.
    let highs = marks + (count * width).div_ceil(8);
    bits.truncate(marks);
    bits.resize(highs + 8 + (3 * count).div_ceil(8), 0);
    let (mut word, mut filled, mut place) = (0u64, 0, marks);
    for &code in codes {
        word |= ((code.into() - 1) & ((1 << width) - 1)) << filled;
        filled += width;
        bits[place..place + 8].copy_from_slice(&word.to_le_bytes());
        (place, word, filled) = (place + filled / 8, word >> (filled & !7), filled % 8);
    }
    let mut end = 0;
    for &code in codes {
        end += ((code.into() - 1) >> width) as usize;
        bits[highs + end / 8] |= 1 << (end % 8);
        end += 1;
    }
    script.count(width);
    script.count(end.div_ceil(8));
    script.bytes(&bits[..highs + end.div_ceil(8)]);
}
