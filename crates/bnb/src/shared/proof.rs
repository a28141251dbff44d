//! The bytes of a certificate, on their way from many threads to one output.
//!
//! Each task notes its steps in a [`Script`] of its own, which goes out as one section when the task
//! ends and before its prefixes reach the frontier.

use std::io::{self, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use model::{Site, Total};

/// A script that outgrows this takes the output for itself, and streams until its task ends.
const MOST_BYTES: usize = 8 << 20;
/// A task of many small nodes hands back once its script has this much, so that it holds up no other.
const LONG_BYTES: usize = 4 << 20;
const MANY_NODES: u64 = 500;

/// Nodes that are left for later are numbered in the order of the certificate. The root is 0.
pub(crate) type NodeName = u64;

struct Output<W> {
    writer: W,
    /// A script is in the middle of its section.
    taken: bool,
    next_name: NodeName,
    /// The first failure. Nothing is written after it.
    error: Option<io::Error>,
}

/// The output that the threads of one search share.
pub(crate) struct Proof<W> {
    output: Mutex<Output<W>>,
    released: Condvar,
}

/// A [`Proof`], whatever it writes to.
pub(crate) trait Sink: Sync {
    /// Writes the first bytes of a section, when no other is under way, or more of them.
    fn append(&self, bytes: &[u8], first: bool);

    /// Ends a section with so many deferred nodes. Returns the first one's name, unless writing has failed.
    fn release(&self, deferred: u64) -> Option<NodeName>;
}

impl<W: Write + Send> Proof<W> {
    pub(crate) fn new(writer: W) -> Self {
        Self {
            output: Mutex::new(Output { writer, taken: false, next_name: 1, error: None }),
            released: Condvar::new(),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Output<W>> {
        self.output.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn into_inner(self) -> W {
        self.output.into_inner().unwrap_or_else(PoisonError::into_inner).writer
    }

    /// Flushes, and reports the first failure to write.
    pub(crate) fn finish(&self) -> io::Result<()> {
        let mut output = self.lock();
        output.error.take().map_or_else(|| output.writer.flush(), Err)
    }
}

impl<W: Write + Send> Sink for Proof<W> {
    fn append(&self, bytes: &[u8], first: bool) {
        let output = self.released.wait_while(self.lock(), |output| first && output.taken);
        let mut output = output.unwrap_or_else(PoisonError::into_inner);
        output.taken = true;
        if output.error.is_none() {
            output.error = output.writer.write_all(bytes).err();
        }
    }

    fn release(&self, deferred: u64) -> Option<NodeName> {
        let mut output = self.lock();
        output.taken = false;
        output.next_name += deferred;
        self.released.notify_one();
        output.error.is_none().then_some(output.next_name - deferred)
    }
}

/// One thread's records that have not gone out yet.
pub(crate) struct Script<'a> {
    sink: &'a dyn Sink,
    bytes: Vec<u8>,
    /// Some of the section has gone out.
    streaming: bool,
}

impl<'a> Script<'a> {
    pub(crate) fn new(sink: &'a dyn Sink) -> Self {
        Self { sink, bytes: Vec::new(), streaming: false }
    }

    #[inline]
    pub(super) fn unsigned(&mut self, mut value: u128) {
        while value >= 0x80 {
            self.bytes.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.bytes.push(value as u8);
    }

    pub(super) fn signed(&mut self, value: impl Into<Total>) {
        let value = value.into();
        self.unsigned(((value << 1) ^ (value >> 127)) as u128);
    }

    /// Ascending positions: how many, then each less the one before.
    pub(super) fn positions(&mut self, positions: impl ExactSizeIterator<Item = usize>) {
        self.unsigned(positions.len() as u128);
        let mut before = 0;
        for position in positions {
            self.unsigned((position - std::mem::replace(&mut before, position)) as u128);
        }
    }

    pub(super) fn bytes(&mut self, bytes: &[u8]) {
        self.bytes.extend(bytes);
        self.spill(MOST_BYTES);
    }

    pub(super) fn shorts(&mut self, values: &[i16]) {
        let start = self.bytes.len();
        self.bytes.resize(start + 2 * values.len(), 0);
        let pairs = self.bytes[start..].as_chunks_mut().0;
        pairs.iter_mut().zip(values).for_each(|(pair, value)| *pair = value.to_le_bytes());
    }

    pub(super) fn sites<'s>(&mut self, sites: impl IntoIterator<Item = &'s Site, IntoIter: ExactSizeIterator>) {
        self.positions(sites.into_iter().map(|site| site.index()));
    }

    #[inline]
    pub(super) fn tag(&mut self, tag: u8) {
        self.spill(MOST_BYTES);
        self.bytes.push(tag);
    }

    #[inline]
    fn spill(&mut self, least: usize) {
        if self.bytes.len() >= least {
            self.sink.append(&self.bytes, !self.streaming);
            self.streaming = true;
            self.bytes.clear();
        }
    }

    /// Whether a task that has searched so many nodes should end its section.
    #[inline]
    pub(crate) fn is_long(&self, nodes: u64) -> bool {
        nodes >= MANY_NODES && (self.streaming || self.bytes.len() >= LONG_BYTES)
    }

    /// Sends the records out, which leave so many nodes for later. Returns the name of
    /// the first, unless writing has failed.
    pub(crate) fn commit(&mut self, deferred: usize) -> Option<NodeName> {
        self.spill(0);
        self.streaming = false;
        self.sink.release(deferred as u64)
    }
}

/// A part's search writes into the script of the task that found the part.
impl Write for Script<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A thread that fails in the middle of a section must not hold up the others.
impl Drop for Script<'_> {
    fn drop(&mut self) {
        if self.streaming {
            self.sink.release(0);
        }
    }
}
