//! The numbers and lists that a certificate is written in.

use std::fmt::Display;
use std::io::{BufRead, BufReader, ErrorKind, Read};

use crate::{Rejection, Result};

/// Every number is below 2^112, so that adding a few cannot overflow.
const MOST_GROUPS: u32 = 16;

pub(crate) struct Stream<'a> {
    source: BufReader<&'a mut dyn Read>,
    offset: u64,
}

impl<'a> Stream<'a> {
    pub(crate) fn new(source: &'a mut dyn Read) -> Self {
        Self { source: BufReader::with_capacity(1 << 18, source), offset: 0 }
    }

    pub(crate) fn reject(&self, cause: impl Display) -> Rejection {
        Rejection { cause: cause.to_string(), offset: self.offset }
    }

    #[inline]
    pub(crate) fn require(&self, holds: bool, cause: impl FnOnce() -> String) -> Result<()> {
        if holds { Ok(()) } else { Err(self.reject(cause())) }
    }

    #[inline]
    pub(crate) fn bytes(&mut self, bytes: &mut [u8]) -> Result<()> {
        self.source.read_exact(bytes).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => self.reject("the certificate is cut short"),
            _ => self.reject(format!("the certificate cannot be read: {error}")),
        })?;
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

    pub(crate) fn end(&mut self) -> Result<()> {
        let ended = self.source.fill_buf().is_ok_and(|rest| rest.is_empty());
        self.require(ended, || "data is left over after the claim".into())
    }
}
