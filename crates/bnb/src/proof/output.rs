//! The bytes of a certificate, on their way from many threads to one output.
//!
//! A task's section goes out at the very moment at which its prefixes reach the frontier. Between two sections, the
//! nodes that wait in the certificate are therefore those of the frontier, and a checkpoint can be taken of both.

use std::io::{self, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// The number of a node that was left for later, in the order of the certificate. The root is 0.
pub(crate) type NodeName = u64;

/// An empty frame tells a checker that a checkpoint is taken here.
const EMPTY_FRAME: &[u8] = &[0];

/// The records of one task, as far as they have not been written yet.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Section {
    pub(crate) bytes: Vec<u8>,
    /// Whether earlier bytes of the section have been written, so that the output is held for these.
    pub(crate) is_continued: bool,
}

impl Section {
    /// A section of which nothing has been written yet.
    pub(crate) fn whole(bytes: Vec<u8>) -> Self {
        Self { bytes, is_continued: false }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.bytes.is_empty() && !self.is_continued
    }
}

struct OutputState<W> {
    writer: W,
    /// Whether a section has been written in part, so that all others must wait.
    is_held: bool,
    next_name: NodeName,
    /// The first failure. Nothing is written after it.
    error: Option<io::Error>,
}

impl<W: Write> OutputState<W> {
    /// Writes, unless an earlier write has failed. Returns whether all writes have succeeded.
    fn attempt(&mut self, write: impl FnOnce(&mut W) -> io::Result<()>) -> bool {
        if self.error.is_none() {
            self.error = write(&mut self.writer).err();
        }
        self.error.is_none()
    }
}

/// The output that the threads of one search share.
pub(crate) struct ProofOutput<W> {
    output: Mutex<OutputState<W>>,
    /// Wakes the sections that wait while the output is held.
    released: Condvar,
    is_framed: bool,
}

/// A [`ProofOutput`], whatever it writes to.
pub(crate) trait ProofSink: Sync {
    /// Whether its sections must come in frames.
    fn is_framed(&self) -> bool;

    /// Writes a part of a section, and holds the output for the rest.
    fn append(&self, section: &Section);

    /// Writes the end of a section that leaves so many nodes for later. `then` gets the name of the first, before any
    /// other section or checkpoint. Returns whether all has been written.
    fn commit(&self, section: &Section, deferred: usize, then: &mut dyn FnMut(NodeName)) -> bool;

    /// Between two sections, gives `snapshot` the next name. If that says that it has taken one, marks the place and
    /// flushes. Returns whether all that was done, which it is not while a long section is under way.
    fn mark(&self, snapshot: &mut dyn FnMut(NodeName) -> bool) -> bool;

    /// Lets the other threads go when one fails.
    fn abandon(&self);
}

impl<W: Write + Send> ProofOutput<W> {
    /// The output of a certificate that begins at the root.
    pub(crate) fn new(writer: W) -> Self {
        Self::continued(writer, 1)
    }

    /// The output of a certificate whose earlier sections have used the names below `next_name`.
    pub(crate) fn continued(writer: W, next_name: NodeName) -> Self {
        let output = Mutex::new(OutputState { writer, is_held: false, next_name, error: None });
        Self { output, released: Condvar::new(), is_framed: true }
    }

    /// The output of the proof of a part or a region, which lies within a record of another proof and has no frames.
    pub(crate) fn nested(writer: W) -> Self {
        Self { is_framed: false, ..Self::new(writer) }
    }

    fn lock(&self) -> MutexGuard<'_, OutputState<W>> {
        self.output.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes a section's bytes as soon as no other section holds the output, and keeps the lock.
    fn write(&self, section: &Section) -> MutexGuard<'_, OutputState<W>> {
        let must_wait = |output: &mut OutputState<W>| output.is_held && !section.is_continued && output.error.is_none();
        let mut output = self.released.wait_while(self.lock(), must_wait).unwrap_or_else(PoisonError::into_inner);
        output.attempt(|writer| writer.write_all(&section.bytes));
        output
    }

    /// Gives the writer back.
    pub(crate) fn into_inner(self) -> W {
        self.output.into_inner().unwrap_or_else(PoisonError::into_inner).writer
    }

    /// Flushes, and reports the first failure to write.
    pub(crate) fn finish(&self) -> io::Result<()> {
        let mut output = self.lock();
        output.error.take().map_or_else(|| output.writer.flush(), Err)
    }
}

impl<W: Write + Send> ProofSink for ProofOutput<W> {
    fn is_framed(&self) -> bool {
        self.is_framed
    }

    fn append(&self, section: &Section) {
        self.write(section).is_held = true;
    }

    fn commit(&self, section: &Section, deferred: usize, then: &mut dyn FnMut(NodeName)) -> bool {
        let mut output = self.write(section);
        then(output.next_name);
        output.next_name += deferred as u64;
        if std::mem::take(&mut output.is_held) {
            self.released.notify_all();
        }
        output.error.is_none()
    }

    fn mark(&self, snapshot: &mut dyn FnMut(NodeName) -> bool) -> bool {
        let mut output = self.lock();
        !output.is_held
            && snapshot(output.next_name)
            && output.attempt(|writer| writer.write_all(EMPTY_FRAME).and_then(|()| writer.flush()))
    }

    fn abandon(&self) {
        self.lock().attempt(|_| Err(io::Error::other("a thread of the search has failed")));
        self.released.notify_all();
    }
}
