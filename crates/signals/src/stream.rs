//! Writers that do not keep a signal waiting.

use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::handler;

/// The most bytes in one call, so that a slow reader is told from a stalled one. Fewer would take more calls.
const PIECE_BYTES: usize = 1 << 16;

/// The start of each call that is under way and may be waiting for a reader.
static WAITS: Mutex<Vec<Instant>> = Mutex::new(Vec::new());

fn waits() -> MutexGuard<'static, Vec<Instant>> {
    WAITS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes a call that may block, and lets the watchdog see for how long it does.
pub(crate) fn waiting<T>(call: impl FnOnce() -> T) -> T {
    let began = Instant::now();
    waits().push(began);
    let done = call();
    let mut waits = waits();
    if let Some(own) = waits.iter().position(|&other| other == began) {
        waits.swap_remove(own);
    }
    done
}

/// How long the oldest call that is under way has taken so far.
pub(crate) fn longest_wait() -> Duration {
    waits().iter().min().map_or(Duration::ZERO, Instant::elapsed)
}

/// A writer to a pipe or a device. If its reader stalls after a signal, the process ends in spite of any hold.
pub struct Stream<W>(pub W);

impl<W> Stream<W> {
    /// Opens a stream by calling `open`, which for a named pipe waits for a reader as a write does.
    pub fn open(open: impl FnOnce() -> io::Result<W>) -> io::Result<Self> {
        waiting(open).map(Self)
    }
}

impl<W: Write> Write for Stream<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        waiting(|| self.0.write(&bytes[..bytes.len().min(PIECE_BYTES)]))
    }

    fn flush(&mut self) -> io::Result<()> {
        waiting(|| self.0.flush())
    }
}

/// A writer that fails once a signal has come, for a file that is not worth finishing.
pub struct UntilSignal<W>(pub W);

impl<W: Write> Write for UntilSignal<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if handler::received().is_some() { Err(io::Error::other("interrupted")) } else { self.0.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
