//! The numbers and lists that a certificate and a saved state are written in.

use std::fmt::Display;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use model::Total;

use crate::rejection::{Rejection, Result};

/// The most bytes of a number. Every number is thus below 2^112, so that adding a few cannot overflow.
const MOST_GROUPS: u32 = 16;
pub(crate) const LEFT_OVER: &str = "data is left over after the claim";

/// Reads numbers and lists, and knows how far it has come.
pub(crate) struct Decoder<'a> {
    source: BufReader<&'a mut dyn Read>,
    offset: u64,
}

impl<'a> Decoder<'a> {
    /// Reads a source that begins at this byte of the certificate.
    pub(crate) fn new(source: &'a mut dyn Read, offset: u64) -> Self {
        Self { source: BufReader::with_capacity(1 << 16, source), offset }
    }

    /// The place of the next byte in the certificate.
    pub(crate) fn offset(&self) -> u64 {
        self.offset
    }

    /// A rejection at the present place.
    pub(crate) fn reject(&self, cause: impl Display) -> Rejection {
        Rejection::new(cause).at(self.offset)
    }

    /// Rejects the certificate at the present place, unless a condition holds.
    #[inline]
    pub(crate) fn require(&self, holds: bool, cause: impl FnOnce() -> String) -> Result<()> {
        if holds { Ok(()) } else { Err(self.reject(cause())) }
    }

    /// The rejection for a failure to read. A source that is itself decoded passes its own rejection on.
    #[cold]
    pub(crate) fn unreadable(&self, error: io::Error) -> Rejection {
        error.downcast().unwrap_or_else(|error| Rejection::unreadable(error, self.offset))
    }

    /// Fills the whole buffer.
    #[inline]
    pub(crate) fn bytes(&mut self, buffer: &mut [u8]) -> Result<()> {
        self.source.read_exact(buffer).map_err(|error| self.unreadable(error))?;
        self.offset += buffer.len() as u64;
        Ok(())
    }

    /// Fills the start of the buffer with the bytes at hand, or else with one, and returns how many they are.
    ///
    /// It asks for no more, so that a rejection names the very byte at which the certificate ends.
    pub(crate) fn some_bytes(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let count = buffer.len().min(self.source.buffer().len().max(1));
        self.bytes(&mut buffer[..count])?;
        Ok(count)
    }

    /// Reads so many bytes, and takes memory only for those that are there.
    pub(crate) fn many_bytes(&mut self, count: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while bytes.len() < count {
            let start = bytes.len();
            bytes.resize(count.min(start + (1 << 20)), 0);
            self.bytes(&mut bytes[start..])?;
        }
        Ok(bytes)
    }

    /// So many of the next bytes, as a source of their own that is not held in memory.
    pub(crate) fn limited(&mut self, count: usize) -> impl Read {
        LimitedBytes { input: self, left: count }
    }

    #[inline]
    pub(crate) fn byte(&mut self) -> Result<u8> {
        let mut byte = [0];
        self.bytes(&mut byte)?;
        Ok(byte[0])
    }

    /// Reads a number of seven bits a byte, lowest first. The high bit says that more follow.
    #[inline]
    pub(crate) fn unsigned(&mut self) -> Result<i128> {
        let mut value = 0;
        for group in 0..MOST_GROUPS {
            let byte = self.byte()?;
            value |= i128::from(byte & 0x7f) << (7 * group);
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(self.reject("a number is so large that it could overflow"))
    }

    /// Reads a number with a sign: 0, −1, 1, −2, … are written as 0, 1, 2, 3, …
    pub(crate) fn signed(&mut self) -> Result<i128> {
        let value = self.unsigned()?;
        Ok((value >> 1) ^ -(value & 1))
    }

    /// Reads a count or a position. One that no `usize` holds becomes the largest.
    #[inline]
    pub(crate) fn count(&mut self) -> Result<usize> {
        Ok(usize::try_from(self.unsigned()?).unwrap_or(usize::MAX))
    }

    /// Reads a number that must be 0 or 1.
    pub(crate) fn flag(&mut self) -> Result<bool> {
        let number = self.unsigned()?;
        self.require(number <= 1, || "a flag is neither 0 nor 1".into())?;
        Ok(number == 1)
    }

    /// Reads the next byte if it is this one, and says whether it was.
    pub(crate) fn next_is(&mut self, byte: u8) -> Result<bool> {
        Ok(!self.is_at_end()? && self.source.buffer()[0] == byte && self.byte()? == byte)
    }

    /// Reads strictly ascending positions below `end`: how many, then each less the one before.
    pub(crate) fn positions(&mut self, end: usize) -> Result<Vec<usize>> {
        let count = self.count()?;
        let mut positions: Vec<usize> = Vec::with_capacity(count.min(end));
        for _ in 0..count {
            let before = positions.last().copied();
            let position = self.count()?.saturating_add(before.unwrap_or(0));
            self.require(position < end, || "a list is out of range".into())?;
            self.require(before != Some(position), || "a list repeats a position".into())?;
            positions.push(position);
        }
        Ok(positions)
    }

    /// Reads a bound of a saved state, which may be infinite.
    pub(crate) fn bound(&mut self) -> Result<Total> {
        let mut bytes = [0; 16];
        self.bytes(&mut bytes)?;
        Ok(Total::from_le_bytes(bytes).max(-Total::MAX))
    }

    /// Whether the source has no more bytes. It waits for the answer.
    pub(crate) fn is_at_end(&mut self) -> Result<bool> {
        loop {
            match self.source.fill_buf() {
                Ok(rest) => return Ok(rest.is_empty()),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(self.unreadable(error)),
            }
        }
    }

    /// Rejects the certificate if more bytes follow.
    pub(crate) fn end(&mut self) -> Result<()> {
        let has_ended = self.is_at_end()?;
        self.require(has_ended, || LEFT_OVER.into())
    }
}

/// The next bytes of a [`Decoder`], up to a given number.
struct LimitedBytes<'d, 'a> {
    input: &'d mut Decoder<'a>,
    left: usize,
}

impl Read for LimitedBytes<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = buffer.len().min(self.left);
        let count = self.input.some_bytes(&mut buffer[..wanted]).map_err(io::Error::other)?;
        self.left -= count;
        Ok(count)
    }
}

/// Writes what a [`Decoder`] reads, for the checker's saved state.
#[derive(Default)]
pub(crate) struct Encoder {
    pub(crate) bytes: Vec<u8>,
}

impl Encoder {
    pub(crate) fn unsigned(&mut self, mut value: u128) {
        while value >= 0x80 {
            self.bytes.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.bytes.push(value as u8);
    }

    pub(crate) fn signed(&mut self, value: i128) {
        self.unsigned(((value << 1) ^ (value >> 127)) as u128);
    }

    pub(crate) fn count(&mut self, count: usize) {
        self.unsigned(count as u128);
    }

    /// Writes distinct positions, which may come in any order.
    pub(crate) fn positions(&mut self, positions: &[usize]) {
        let mut ascending = positions.to_vec();
        ascending.sort_unstable();
        self.count(ascending.len());
        let mut before = 0;
        for position in ascending {
            self.count(position - before);
            before = position;
        }
    }

    pub(crate) fn bound(&mut self, bound: Total) {
        self.bytes.extend(bound.to_le_bytes());
    }
}
