//! Duals as their differences from the last ones on the way to a node, in Rice's code.
//!
//! Duals are nearly all of a certificate. From parent to child they move little, and those that an open site holds
//! down do not move at all.

use bound::engine::{DualSolution, DualValues};
use model::{Cost, Instance, Site};

use super::encoder::SectionEncoder;

/// Duals from this size on are written unpacked, so that a code always fits a word beside the bits of an unfinished
/// byte.
const MOST_WIDE: i64 = 1 << 54;

/// The last duals on the way to a node. At most one of the two lists is in use.
#[derive(Clone, Default)]
struct LastDuals {
    shift: i32,
    short: Vec<i16>,
    wide: Vec<i64>,
    /// How many sites were open then.
    open_count: usize,
}

/// The links of each site on the grid of short duals, listed when the site first opens. They cap the duals from then
/// on.
#[derive(Default)]
struct SiteLinks {
    shift: i32,
    /// Per client: its cheapest link to a site that may open.
    base: Vec<Cost>,
    /// Per site: its links, or nothing if it has not opened yet.
    rows: Vec<Vec<i16>>,
}

impl SiteLinks {
    /// A site's links on the grid with this shift.
    fn row(&mut self, instance: &Instance, shift: i32, site: Site) -> &[i16] {
        if self.rows.is_empty() || self.shift != shift {
            let cheapest = instance.cheapest_links(&instance.available_sites());
            let base = cheapest.iter().map(|link| link.map_or(0, |link| link.cost)).collect();
            *self = Self { shift, base, rows: vec![Vec::new(); instance.site_count()] };
        }
        let row = &mut self.rows[site.index()];
        if row.is_empty() {
            for (client, &base) in instance.clients().zip(&self.base) {
                let points = |cost: Cost| i128::from(cost - base) << shift.max(0) >> (-shift).max(0);
                let cap = instance.cost(site, client).and_then(|cost| points(cost).try_into().ok());
                row.push(cap.unwrap_or(i16::MAX));
            }
        }
        row
    }
}

/// Packs one thread's duals. It follows that thread's way through the tree, as the checker will.
#[derive(Default)]
pub(super) struct DualPacker {
    /// The last duals of each node on the stack. The current node is at `depth`, and those beyond are spare memory.
    stack: Vec<LastDuals>,
    depth: usize,
    site_links: SiteLinks,
    short_codes: Vec<u16>,
    wide_codes: Vec<u64>,
    bits: Vec<u8>,
}

impl DualPacker {
    /// Begins a section, whose first node has no earlier duals.
    pub(super) fn begin(&mut self) {
        self.stack.resize_with(self.stack.len().max(1), LastDuals::default);
        self.depth = 0;
        self.stack[0].short.clear();
        self.stack[0].wide.clear();
    }

    /// Goes down to the open side of a branch. Both sides begin with the parent's duals.
    pub(super) fn branch(&mut self) {
        self.depth += 1;
        self.stack.resize_with(self.stack.len().max(self.depth + 1), LastDuals::default);
        let (below, above) = self.stack.split_at_mut(self.depth);
        let (closed, open) = (&below[self.depth - 1], &mut above[0]);
        open.shift = closed.shift;
        open.open_count = closed.open_count;
        open.short.clone_from(&closed.short);
        open.wide.clone_from(&closed.wide);
    }

    /// Goes back to the closed side of the last branch.
    pub(super) fn end_node(&mut self) {
        self.depth = self.depth.saturating_sub(1);
    }

    /// Writes the duals of a node with these open sites, which are in the order of their opening.
    pub(super) fn write(&mut self, out: &mut SectionEncoder, instance: &Instance, duals: DualSolution, open: &[Site]) {
        let last = &mut self.stack[self.depth];
        if last.shift != duals.shift {
            last.shift = duals.shift;
            last.short.clear();
            last.wide.clear();
        }
        match duals.values {
            DualValues::Short(values) => {
                // The sites that have opened since have capped the last duals, which the checker can work out too.
                let opened = if last.short.is_empty() { &[] } else { &open[last.open_count..] };
                for &site in opened {
                    for (dual, &cap) in last.short.iter_mut().zip(self.site_links.row(instance, duals.shift, site)) {
                        *dual = cap.min(*dual);
                    }
                }
                last.short.resize(values.len(), 0);
                last.wide.clear();
                let zigzag = |difference: i16| ((difference << 1) ^ (difference >> 15)) as u16;
                self.short_codes.clear();
                self.short_codes
                    .extend(values.iter().zip(&last.short).map(|(new, last)| zigzag(new.wrapping_sub(*last))));
                last.short.copy_from_slice(values);
                write_head(out, b'w', duals);
                write_codes(out, &mut self.short_codes, &mut self.bits);
            }
            DualValues::Wide(values) => {
                last.wide.resize(values.len(), 0);
                last.short.clear();
                if values.iter().chain(&last.wide).all(|value| (0..MOST_WIDE).contains(value)) {
                    let zigzag = |difference: i64| ((difference << 1) ^ (difference >> 63)) as u64;
                    self.wide_codes.clear();
                    self.wide_codes.extend(values.iter().zip(&last.wide).map(|(new, last)| zigzag(new - last)));
                    write_head(out, b'W', duals);
                    write_codes(out, &mut self.wide_codes, &mut self.bits);
                } else {
                    write_unpacked(out, duals);
                }
                last.wide.copy_from_slice(values);
            }
        }
        last.open_count = open.len();
    }
}

/// Writes what comes before the values of the duals.
fn write_head(out: &mut SectionEncoder, tag: u8, duals: DualSolution) {
    out.tag(tag);
    out.signed(duals.shift);
    for multiplier in duals.multipliers {
        out.signed(multiplier);
    }
}

/// Writes duals as they are, which is the quickest to write and to read.
pub(super) fn write_unpacked(out: &mut SectionEncoder, duals: DualSolution) {
    match duals.values {
        DualValues::Short(values) => {
            write_head(out, b'd', duals);
            out.shorts(values);
        }
        DualValues::Wide(values) => {
            write_head(out, b'D', duals);
            for &value in values {
                out.unsigned(value as u128);
            }
        }
    }
}

/// Writes codes in three runs of bits: a mark for each code that is not 0, the low bits of each such code less 1, and
/// the rest of each in unary. `bits` is scratch memory.
fn write_codes<Code: Copy + Into<u64>>(out: &mut SectionEncoder, codes: &mut [Code], bits: &mut Vec<u8>) {
    // Mark the codes that are not 0, and move them to the front.
    let lows_start = codes.len().div_ceil(8);
    let mut count = 0;
    let mut sum = 0u64;
    bits.clear();
    for start in (0..codes.len()).step_by(64) {
        let mut word = 0u64;
        for (bit, position) in (start..codes.len().min(start + 64)).enumerate() {
            let code = codes[position];
            codes[count] = code;
            word |= u64::from(code.into() != 0) << bit;
            count += usize::from(code.into() != 0);
            sum = sum.saturating_add(code.into());
        }
        bits.extend(word.to_le_bytes());
    }
    let codes = &codes[..count];

    // With this many low bits, the high parts average less than 2. Each then takes under three bits, with the one that
    // ends it.
    let largest = || codes.iter().map(|&code| code.into()).max().unwrap_or(0);
    let mean = if sum == u64::MAX { largest() } else { (sum - count as u64) / count.max(1) as u64 };
    let width = mean.max(1).ilog2() as usize;
    let highs_start = lows_start + (count * width).div_ceil(8);
    bits.truncate(lows_start);
    bits.resize(highs_start + 8 + (3 * count).div_ceil(8), 0);

    // Store a whole word after each code, and keep the bits of its last, unfinished byte.
    let mut word = 0u64;
    let mut filled = 0;
    let mut position = lows_start;
    for &code in codes {
        word |= ((code.into() - 1) & ((1 << width) - 1)) << filled;
        filled += width;
        bits[position..position + 8].copy_from_slice(&word.to_le_bytes());
        position += filled / 8;
        word >>= filled & !7;
        filled %= 8;
    }

    let mut high_bits = 0;
    for &code in codes {
        high_bits += ((code.into() - 1) >> width) as usize;
        bits[highs_start + high_bits / 8] |= 1 << (high_bits % 8);
        high_bits += 1;
    }
    out.count(width);
    out.count(high_bits.div_ceil(8));
    out.bytes(&bits[..highs_start + high_bits.div_ceil(8)]);
}
