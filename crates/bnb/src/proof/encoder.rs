//! The numbers, lists and frames that a certificate is made of.
//!
//! Each thread encodes its records into a buffer of its own, so that threads meet at the output only once for each
//! task.

use std::io::{self, Write};

use model::{Site, Total};

use super::output::{ProofSink, Section};

/// A section that outgrows this takes the output for itself, and streams until its task ends.
const MOST_BYTES: usize = 8 << 20;
/// A task of many small nodes hands back once its section has this much, so that it holds up no other.
const LONG_BYTES: usize = 4 << 20;
const MANY_NODES: u64 = 500;
/// A piece of a frame begins with room for its length, which is known last.
const LENGTH_BYTES: usize = 5;

/// Encodes one thread's records into its current section.
pub(crate) struct SectionEncoder<'a> {
    sink: &'a dyn ProofSink,
    section: Section,
    /// The bytes at the start of the section that are kept for its length.
    room: usize,
}

impl<'a> SectionEncoder<'a> {
    pub(super) fn new(sink: &'a dyn ProofSink) -> Self {
        let room = if sink.is_framed() { LENGTH_BYTES } else { 0 };
        Self { sink, section: Section::whole(vec![0; room]), room }
    }

    /// An encoder for the header, which comes before all frames.
    pub(super) fn unframed(sink: &'a dyn ProofSink) -> Self {
        Self { sink, section: Section::default(), room: 0 }
    }

    /// Writes a number in groups of seven bits, the lowest first (LEB128).
    #[inline]
    pub(super) fn unsigned(&mut self, mut value: u128) {
        while value >= 0x80 {
            self.section.bytes.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.section.bytes.push(value as u8);
    }

    #[inline]
    pub(super) fn count(&mut self, count: usize) {
        self.unsigned(count as u128);
    }

    /// Writes a number with its sign in the lowest bit (zigzag).
    pub(super) fn signed(&mut self, value: impl Into<Total>) {
        let value = value.into();
        self.unsigned(((value << 1) ^ (value >> 127)) as u128);
    }

    /// Writes ascending positions: how many, and then each less the one before.
    pub(super) fn positions(&mut self, positions: impl ExactSizeIterator<Item = usize>) {
        self.count(positions.len());
        let mut before = 0;
        for position in positions {
            self.count(position - before);
            before = position;
        }
    }

    /// Writes a list of sites, which must be in input order.
    pub(super) fn sites<'s>(&mut self, sites: impl IntoIterator<Item = &'s Site, IntoIter: ExactSizeIterator>) {
        self.positions(sites.into_iter().map(|site| site.index()));
    }

    pub(super) fn bytes(&mut self, bytes: &[u8]) {
        self.section.bytes.extend_from_slice(bytes);
        self.spill();
    }

    pub(super) fn shorts(&mut self, values: &[i16]) {
        self.section.bytes.extend(values.iter().flat_map(|value| value.to_le_bytes()));
    }

    /// Begins a record with the byte that says its kind.
    #[inline]
    pub(super) fn tag(&mut self, tag: u8) {
        self.spill();
        self.section.bytes.push(tag);
    }

    /// Sends the section so far to the output, if it has grown too large to keep.
    #[inline]
    fn spill(&mut self) {
        if self.section.bytes.len() >= MOST_BYTES {
            self.write_length();
            self.sink.append(&self.section);
            self.section.is_continued = true;
            self.section.bytes.truncate(self.room);
        }
    }

    /// Writes the length of the piece so far into the room before it, and returns that length.
    fn write_length(&mut self) -> usize {
        let (room, piece) = self.section.bytes.split_at_mut(self.room);
        for (place, byte) in room.iter_mut().enumerate() {
            let follows = if place + 1 < self.room { 0x80 } else { 0 };
            *byte = (piece.len() >> (7 * place)) as u8 & 0x7f | follows;
        }
        piece.len()
    }

    /// Whether a task that has searched so many nodes should end its section.
    #[inline]
    pub(super) fn is_long(&self, nodes: u64) -> bool {
        nodes >= MANY_NODES && (self.section.is_continued || self.section.bytes.len() >= LONG_BYTES)
    }

    /// Ends the section and returns it. It must be committed before the next one.
    pub(super) fn take(&mut self) -> Section {
        // An empty piece ends a frame.
        if self.write_length() > 0 && self.room > 0 {
            self.section.bytes.push(0);
        }
        let mut bytes = Vec::with_capacity(self.section.bytes.capacity());
        bytes.resize(self.room, 0);
        std::mem::replace(&mut self.section, Section::whole(bytes))
    }
}

/// A part's search writes its proof into the section of the task that found the part.
impl Write for SectionEncoder<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
