//! The bytes of one proof within a question's certificate.

use std::io::{self, Read};

use super::numbers::read_below;
use crate::encoding::Decoder;
use crate::rejection::Result;

/// Reads pieces as one stream. Each says its length, and a length of 0 ends them.
///
/// It reads no length before its bytes are asked for, since a search may be waiting at a checkpoint.
pub(super) struct PieceReader<'d, 'a> {
    input: &'d mut Decoder<'a>,
    /// What is left of the piece under way.
    left: usize,
    /// Is set once the pieces have ended, or could not be read.
    ending: Option<Result<()>>,
}

impl<'d, 'a> PieceReader<'d, 'a> {
    pub(super) fn new(input: &'d mut Decoder<'a>) -> Self {
        Self { input, left: 0, ending: None }
    }

    /// Skips the pieces that are left. Rejects the certificate if any could not be read.
    pub(super) fn finish(mut self) -> Result<()> {
        loop {
            if let Some(ending) = self.ending {
                return ending;
            }
            self.fill(&mut [0; 4096]);
        }
    }

    /// Fills the start of a buffer that is not empty, and returns its length. That is 0 only after an ending.
    fn fill(&mut self, buffer: &mut [u8]) -> usize {
        if self.ending.is_some() {
            return 0;
        }
        match self.next_bytes(buffer) {
            Ok(0) => self.ending = Some(Ok(())),
            Ok(count) => return count,
            Err(fault) => self.ending = Some(Err(fault)),
        }
        0
    }

    fn next_bytes(&mut self, buffer: &mut [u8]) -> Result<usize> {
        if self.left == 0 {
            self.left = read_below(usize::MAX, self.input)?;
        }
        let wanted = buffer.len().min(self.left);
        let count = self.input.some_bytes(&mut buffer[..wanted])?;
        self.left -= count;
        Ok(count)
    }
}

impl Read for PieceReader<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(if buffer.is_empty() { 0 } else { self.fill(buffer) })
    }
}
