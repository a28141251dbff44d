//! Cutting a certificate into its frames.

use std::io::{self, Read};

use crate::encoding::Decoder;
use crate::rejection::Result;

/// A frame of more bytes is not held in memory, but checked as it is read.
const LONG_BYTES: usize = 8 << 20;

/// What comes next in a certificate.
pub(crate) enum NextFrame {
    /// A frame that has been read whole, and where it begins in the certificate.
    Whole { bytes: Vec<u8>, offset: u64 },
    /// The start of a long frame. The rest is read from the [`FrameReader`].
    Long { bytes: Vec<u8>, offset: u64 },
    /// An empty frame: the search has taken a checkpoint here.
    Checkpoint,
    /// The end of the certificate.
    End,
}

/// Reads frame after frame. A frame comes in pieces that each say their length, and a length of 0 ends it.
pub(crate) struct FrameReader<'d, 'a> {
    pub(crate) input: &'d mut Decoder<'a>,
    /// What is left of the piece under way. It is 0 only between frames.
    left: usize,
}

impl<'d, 'a> FrameReader<'d, 'a> {
    pub(crate) fn new(input: &'d mut Decoder<'a>) -> Self {
        Self { input, left: 0 }
    }

    /// Skips whatever is left of the frame before, and begins the next.
    pub(crate) fn next(&mut self) -> Result<NextFrame> {
        if self.left > 0 {
            io::copy(self, &mut io::sink()).map_err(|error| self.input.unreadable(error))?;
        }
        if self.input.is_at_end()? {
            return Ok(NextFrame::End);
        }
        self.left = self.input.count()?;
        if self.left == 0 {
            return Ok(NextFrame::Checkpoint);
        }
        let (offset, mut bytes) = (self.input.offset(), Vec::with_capacity(self.left.min(LONG_BYTES)));
        let read = self.take(LONG_BYTES as u64).read_to_end(&mut bytes);
        read.map_err(|error| self.input.unreadable(error))?;
        Ok(if self.left == 0 { NextFrame::Whole { bytes, offset } } else { NextFrame::Long { bytes, offset } })
    }
}

/// The bytes that are left of the present frame.
impl Read for FrameReader<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = buffer.len().min(self.left);
        let count = self.input.some_bytes(&mut buffer[..wanted]).map_err(io::Error::other)?;
        self.left -= count;
        if count > 0 && self.left == 0 {
            self.left = self.input.count().map_err(io::Error::other)?;
        }
        Ok(count)
    }
}
