//! The numbers and lists that a certificate is written in.

use std::fmt::Display;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use model::Total;

use crate::{Rejection, Result};

/// Every number is below 2^112, so that adding a few cannot overflow.
const MOST_GROUPS: u32 = 16;
pub(crate) const LEFT_OVER: &str = "data is left over after the claim";

pub(crate) struct Stream<'a> {
    source: BufReader<&'a mut dyn Read>,
    offset: u64,
}

impl<'a> Stream<'a> {
    /// `offset` is where the source begins in the certificate.
    pub(crate) fn new(source: &'a mut dyn Read, offset: u64) -> Self {
        Self { source: BufReader::with_capacity(1 << 16, source), offset }
    }

    pub(crate) fn offset(&self) -> u64 {
        self.offset
    }

    /// The bytes that can be read without asking the source.
    pub(crate) fn at_hand(&self) -> usize {
        self.source.buffer().len()
    }

    pub(crate) fn reject(&self, cause: impl Display) -> Rejection {
        Rejection { cause: cause.to_string(), offset: self.offset }
    }

    #[inline]
    pub(crate) fn require(&self, holds: bool, cause: impl FnOnce() -> String) -> Result<()> {
        if holds { Ok(()) } else { Err(self.reject(cause())) }
    }

    #[cold]
    pub(crate) fn unreadable(&self, error: io::Error) -> Rejection {
        match error.downcast() {
            Ok(rejection) => rejection,
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => self.reject("the certificate is cut short"),
            Err(error) => self.reject(format!("the certificate cannot be read: {error}")),
        }
    }

    /// Takes memory only for the bytes that are there.
    pub(crate) fn many_bytes(&mut self, count: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while bytes.len() < count {
            let start = bytes.len();
            bytes.resize(count.min(start + (1 << 20)), 0);
            self.bytes(&mut bytes[start..])?;
        }
        Ok(bytes)
    }

    #[inline]
    pub(crate) fn bytes(&mut self, bytes: &mut [u8]) -> Result<()> {
        self.source.read_exact(bytes).map_err(|error| self.unreadable(error))?;
        self.offset += bytes.len() as u64;
        Ok(())
    }

    #[inline]
    pub(crate) fn byte(&mut self) -> Result<u8> {
        let mut byte = [0];
        self.bytes(&mut byte)?;
        Ok(byte[0])
    }

    /// Seven bits a byte, lowest first. The high bit says that more follow.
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

    /// 0, −1, 1, −2, … are written as 0, 1, 2, 3, …
    pub(crate) fn signed(&mut self) -> Result<i128> {
        let value = self.unsigned()?;
        Ok((value >> 1) ^ -(value & 1))
    }

    #[inline]
    pub(crate) fn count(&mut self) -> Result<usize> {
        Ok(usize::try_from(self.unsigned()?).unwrap_or(usize::MAX))
    }

    /// Strictly ascending positions below `end`: how many, then each less the one before.
    pub(crate) fn positions(&mut self, end: usize) -> Result<Vec<usize>> {
        let count = self.count()?;
        let mut positions: Vec<usize> = Vec::with_capacity(count.min(end));
        for _ in 0..count {
            let position = self.count()?.saturating_add(positions.last().copied().unwrap_or(0));
            self.require(position < end && positions.last() != Some(&position), || {
                "a list is out of range or repeats".into()
            })?;
            positions.push(position);
        }
        Ok(positions)
    }

    /// A bound of a saved state.
    pub(crate) fn bound(&mut self) -> Result<Total> {
        let mut bytes = [0; 16];
        self.bytes(&mut bytes)?;
        Ok(Total::from_le_bytes(bytes).max(-Total::MAX))
    }

    pub(crate) fn is_at_end(&mut self) -> Result<bool> {
        loop {
            match self.source.fill_buf() {
                Ok(rest) => return Ok(rest.is_empty()),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(self.unreadable(error)),
            }
        }
    }

    pub(crate) fn end(&mut self) -> Result<()> {
        let ended = self.is_at_end()?;
        self.require(ended, || LEFT_OVER.into())
    }
}

/// Writes what a [`Stream`] reads, for the checker's own state.
pub(crate) struct Notes(pub(crate) Vec<u8>);

impl Notes {
    pub(crate) fn unsigned(&mut self, mut value: u128) {
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.0.push(value as u8);
    }

    pub(crate) fn signed(&mut self, value: i128) {
        self.unsigned(((value << 1) ^ (value >> 127)) as u128);
    }

    pub(crate) fn count(&mut self, count: usize) {
        self.unsigned(count as u128);
    }

    pub(crate) fn positions(&mut self, mut positions: Vec<usize>) {
        positions.sort_unstable();
        self.count(positions.len());
        let mut before = 0;
        positions.into_iter().for_each(|position| self.count(position - std::mem::replace(&mut before, position)));
    }

    pub(crate) fn bound(&mut self, bound: Total) {
        self.0.extend(bound.to_le_bytes());
    }
}
