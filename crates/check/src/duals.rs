//! Reading duals, plain or packed.
//!
//! Any duals that are in range give a valid bound. So a fault here could reject a true proof, but not accept a false one.

use crate::Result;
use crate::stream::Stream;

/// The finest and the coarsest scale of duals, as shifts.
const SHIFTS: std::ops::RangeInclusive<i128> = -62..=16;
/// Duals and prices are below this, in points.
const MOST_POINTS: i128 = 1 << 80;
/// The most low bits of a packed difference, and the most bytes for each client that hold their high parts.
const MOST_WIDTH: usize = 56;
const MOST_HIGH_BYTES: usize = 64;

/// Per client: its dual less its base, in steps of 2^−shift.
pub(crate) enum Rises {
    /// Each is below 2^15.
    Short(Vec<u16>),
    Wide(Vec<i128>),
}

pub(crate) struct Duals {
    pub(crate) shift: i32,
    /// For closing and for opening sites, in points.
    pub(crate) prices: [i128; 2],
    pub(crate) rises: Rises,
    /// How many sites were open when they came.
    opened: usize,
}

impl Duals {
    /// Reads the step with this tag. Packed duals differ from the `last` ones, which `cap` lowers to the
    /// sites that have opened since, if they are short.
    pub(crate) fn read(
        stream: &mut Stream,
        tag: u8,
        clients: usize,
        (last, open): (Option<&Self>, &[usize]),
        cap: impl FnOnce(&[usize], i32, &mut [u16]) -> Option<()>,
    ) -> Result<Self> {
        let shift = stream.signed()?;
        stream.require(SHIFTS.contains(&shift), || format!("duals with shift {shift} could overflow"))?;
        let (shift, coarser) = (shift as i32, (-shift).max(0));
        let in_range = |stream: &Stream, values: &[i128]| {
            let fits = values.iter().all(|value| value.abs() < MOST_POINTS >> coarser);
            stream.require(fits, || "a dual or a price is so large that it could overflow".into())
        };
        let prices = [stream.signed()?, stream.signed()?];
        in_range(stream, &prices)?;

        let opened = &open[last.map_or(0, |last| last.opened)..];
        let last = last.filter(|last| last.shift == shift).map(|last| &last.rises);
        let rises = match tag {
            b'D' => Rises::Wide((0..clients).map(|_| stream.unsigned()).collect::<Result<_>>()?),
            b'd' => {
                let bytes = stream.many_bytes(2 * clients)?;
                Rises::Short(bytes.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair)).collect())
            }
            b'W' => {
                let mut rises = if let Some(Rises::Wide(last)) = last { last.clone() } else { vec![0; clients] };
                unpack(stream, &mut rises, |rise, difference| rise + i128::from(difference))?;
                Rises::Wide(rises)
            }
            _ => {
                let mut rises = if let Some(Rises::Short(last)) = last { last.clone() } else { vec![0; clients] };
                cap(opened, shift, &mut rises)
                    .ok_or_else(|| stream.reject("the instance is too large for short duals"))?;
                unpack(stream, &mut rises, |rise, difference| rise.wrapping_add(difference as u16))?;
                Rises::Short(rises)
            }
        };
        let is_negative = match &rises {
            Rises::Short(rises) => rises.iter().fold(0, |bits, &rise| bits | rise) >= 1 << 15,
            Rises::Wide(rises) => in_range(stream, rises).map(|()| rises.iter().any(|&rise| rise < 0))?,
        };
        stream.require(!is_negative, || "a dual is negative".into())?;
        Ok(Self { shift, prices: prices.map(|price| price << coarser), rises, opened: open.len() })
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
}

/// Reads differences in Rice's code, and adds them to the rises.
fn unpack<Rise: Copy>(stream: &mut Stream, rises: &mut [Rise], add: impl Fn(Rise, i64) -> Rise) -> Result<()> {
    let (width, high_bytes) = (stream.count()?, stream.count()?);
    let damaged = |stream: &Stream| stream.reject("packed duals are damaged");
    if width > MOST_WIDTH || high_bytes > MOST_HIGH_BYTES * rises.len() {
        return Err(damaged(stream));
    }
    let marks = bits(stream, rises.len())?;
    let count: usize = words(&marks).map(|word| word.count_ones() as usize).sum();
    let (lows, highs) = (bits(stream, count * width)?, bits(stream, 8 * high_bytes)?);

    // The places of the ones that end the high parts, each less the ones before it.
    let mut ends = vec![0u64; count];
    let mut slots = ends.iter_mut().zip(0..);
    for (mut word, start) in words(&highs).zip((0..).step_by(64)) {
        while word != 0 {
            let (end, ones) = slots.next().ok_or_else(|| damaged(stream))?;
            (*end, word) = (start + u64::from(word.trailing_zeros()) - ones, word & (word - 1));
        }
    }
    if slots.next().is_some() {
        return Err(damaged(stream));
    }
    let (mut ends, mut before, mut place) = (ends.into_iter(), 0, 0);
    for (mut word, rises) in words(&marks).zip(rises.chunks_mut(64)) {
        while word != 0 {
            let slot = rises.get_mut(word.trailing_zeros() as usize).zip(ends.next());
            let (rise, end) = slot.ok_or_else(|| damaged(stream))?;
            let low = lows[place / 8..].first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes)) >> (place % 8);
            let code = ((end - before) << width | low & ((1 << width) - 1)).wrapping_add(1);
            *rise = add(*rise, (code >> 1) as i64 ^ -((code & 1) as i64));
            (word, before, place) = (word & (word - 1), end, place + width);
        }
    }
    Ok(())
}

/// The bytes that hold so many bits, and a word of zeros.
fn bits(stream: &mut Stream, count: usize) -> Result<Vec<u8>> {
    let mut bytes = vec![0; count.div_ceil(8) + 8];
    stream.bytes(&mut bytes[..count.div_ceil(8)])?;
    Ok(bytes)
}

fn words(bits: &[u8]) -> impl Iterator<Item = u64> {
    bits.as_chunks().0.iter().map(|&bytes| u64::from_le_bytes(bytes))
}
