//! Reading duals, plain or packed.
//!
//! Any duals that are in range give a valid bound. So a fault here could reject a true proof, but not accept a false
//! one.

use std::ops::RangeInclusive;

use crate::encoding::Decoder;
use crate::rejection::Result;

/// The coarsest and the finest scale of duals, as shifts.
const SHIFTS: RangeInclusive<i128> = -62..=16;
/// Duals and prices are below this, in points.
pub(crate) const MOST_POINTS: i128 = 1 << 80;
/// The most low bits of a packed difference, and the most bytes for each client that hold their high parts.
const MOST_WIDTH: usize = 56;
const MOST_HIGH_BYTES: usize = 64;

/// Per client: its dual less its base, in steps of 2^−shift.
pub(crate) enum Rises {
    /// Each is below 2^15.
    Short(Vec<u16>),
    Wide(Vec<i128>),
}

/// A dual for each client, and two prices on the count.
pub(crate) struct ProofDuals {
    pub(crate) shift: i32,
    /// For closing and for opening sites, in points.
    pub(crate) prices: [i128; 2],
    pub(crate) rises: Rises,
    /// How many sites were open when these duals came.
    open_count: usize,
}

/// Reads the scale of duals: they count steps of 2^−shift.
#[inline]
pub(crate) fn read_shift(input: &mut Decoder) -> Result<i32> {
    let shift = input.signed()?;
    input.require(SHIFTS.contains(&shift), || format!("duals with shift {shift} could overflow"))?;
    Ok(shift as i32)
}

impl ProofDuals {
    /// Reads the step with this tag, at a node with these open sites.
    ///
    /// Packed duals are differences from the `last` ones. If they are short, `cap` first lowers those to the links of
    /// the sites that have opened since.
    pub(crate) fn read(
        input: &mut Decoder,
        tag: u8,
        clients: usize,
        last: Option<&Self>,
        open: &[usize],
        cap: impl FnOnce(&[usize], i32, &mut [u16]),
    ) -> Result<Self> {
        let shift = read_shift(input)?;
        let coarser = (-shift).max(0);
        let require_in_range = |input: &Decoder, values: &[i128]| {
            let fits = values.iter().all(|value| value.abs() < MOST_POINTS >> coarser);
            input.require(fits, || "a dual or a price is so large that it could overflow".into())
        };
        let prices = [input.signed()?, input.signed()?];
        require_in_range(input, &prices)?;

        let opened_since = &open[last.map_or(0, |last| last.open_count)..];
        let last = last.filter(|last| last.shift == shift).map(|last| &last.rises);
        let rises = match tag {
            b'D' => Rises::Wide((0..clients).map(|_| input.unsigned()).collect::<Result<_>>()?),
            b'd' => {
                let bytes = input.many_bytes(2 * clients)?;
                Rises::Short(bytes.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair)).collect())
            }
            b'W' => {
                let mut rises = if let Some(Rises::Wide(last)) = last { last.clone() } else { vec![0; clients] };
                unpack(input, &mut rises, |rise, difference| rise + i128::from(difference))?;
                Rises::Wide(rises)
            }
            _ => {
                let mut rises = if let Some(Rises::Short(last)) = last { last.clone() } else { vec![0; clients] };
                cap(opened_since, shift, &mut rises);
                unpack(input, &mut rises, |rise, difference| rise.wrapping_add(difference as u16))?;
                Rises::Short(rises)
            }
        };
        let is_negative = match &rises {
            Rises::Short(rises) => rises.iter().fold(0, |bits, &rise| bits | rise) >= 1 << 15,
            Rises::Wide(rises) => {
                require_in_range(input, rises)?;
                rises.iter().any(|&rise| rise < 0)
            }
        };
        input.require(!is_negative, || "a dual is negative".into())?;
        Ok(Self { shift, prices: prices.map(|price| price << coarser), rises, open_count: open.len() })
    }

    /// A client's dual less its base, in points.
    #[inline]
    pub(crate) fn rise(&self, client: usize) -> i128 {
        let rise = match &self.rises {
            Rises::Short(rises) => rises[client].into(),
            Rises::Wide(rises) => rises[client],
        };
        rise << (-self.shift).max(0)
    }

    /// The rises of all clients, added up, in points.
    pub(crate) fn sum_of_rises(&self) -> i128 {
        // Sums of 32 bits are quicker, and hold so many short rises.
        let sum_of_chunk = |rises: &[u16]| i128::from(rises.iter().copied().map(u32::from).sum::<u32>());
        let sum: i128 = match &self.rises {
            Rises::Short(rises) => rises.chunks(1 << 16).map(sum_of_chunk).sum(),
            Rises::Wide(rises) => rises.iter().sum(),
        };
        sum << (-self.shift).max(0)
    }
}

/// Reads differences in Rice's code, and adds them to the rises.
fn unpack<Rise: Copy>(input: &mut Decoder, rises: &mut [Rise], add: impl Fn(Rise, i64) -> Rise) -> Result<()> {
    let (width, high_bytes) = (input.count()?, input.count()?);
    let damaged = |input: &Decoder| input.reject("packed duals are damaged");
    if width > MOST_WIDTH || high_bytes > MOST_HIGH_BYTES * rises.len() {
        return Err(damaged(input));
    }
    let marks = bits(input, rises.len())?;
    let count: usize = words(&marks).map(|word| word.count_ones() as usize).sum();
    let (lows, highs) = (bits(input, count * width)?, bits(input, 8 * high_bytes)?);

    // The places of the ones that end the high parts, each less the ones before it.
    let mut ends = vec![0u64; count];
    let mut slots = ends.iter_mut().zip(0..);
    for (mut word, start) in words(&highs).zip((0..).step_by(64)) {
        while word != 0 {
            let (end, ones) = slots.next().ok_or_else(|| damaged(input))?;
            (*end, word) = (start + u64::from(word.trailing_zeros()) - ones, word & (word - 1));
        }
    }
    if slots.next().is_some() {
        return Err(damaged(input));
    }

    // Each marked client takes the next high part and the next `width` low bits.
    let (mut ends, mut before, mut place) = (ends.into_iter(), 0, 0);
    for (mut word, rises) in words(&marks).zip(rises.chunks_mut(64)) {
        while word != 0 {
            let slot = rises.get_mut(word.trailing_zeros() as usize).zip(ends.next());
            let (rise, end) = slot.ok_or_else(|| damaged(input))?;
            let low = lows[place / 8..].first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes)) >> (place % 8);
            let code = ((end - before) << width | low & ((1 << width) - 1)).wrapping_add(1);
            *rise = add(*rise, (code >> 1) as i64 ^ -((code & 1) as i64));
            (word, before, place) = (word & (word - 1), end, place + width);
        }
    }
    Ok(())
}

/// Reads the bytes that hold so many bits, and adds a word of zeros.
fn bits(input: &mut Decoder, count: usize) -> Result<Vec<u8>> {
    let mut bytes = vec![0; count.div_ceil(8) + 8];
    input.bytes(&mut bytes[..count.div_ceil(8)])?;
    Ok(bytes)
}

/// The whole words of some bits.
fn words(bits: &[u8]) -> impl Iterator<Item = u64> {
    bits.as_chunks().0.iter().map(|&bytes| u64::from_le_bytes(bytes))
}
