//! Ctrl-C and SIGTERM. They end the process at once, except while there is a result to save.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use anyhow::{Context, Result};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::exit::Exit;

#[derive(Debug)]
pub(crate) struct Signals {
    /// Whether a signal ends the process at once.
    fatal: Arc<AtomicBool>,
    /// The number of the last signal, or 0.
    received: Arc<AtomicUsize>,
}

impl Signals {
    pub(crate) fn install() -> Result<Self> {
        let signals = Self { fatal: Arc::new(true.into()), received: Arc::default() };
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_shutdown(signal, 128 + signal, Arc::clone(&signals.fatal))
                .and_then(|_| flag::register_usize(signal, Arc::clone(&signals.received), signal as usize))
                .context("cannot catch signals")?;
        }
        Ok(signals)
    }

    /// From now on a signal is only noted, and the caller must look at [`received`](Self::received).
    pub(crate) fn defer(&self) {
        self.fatal.store(false, SeqCst);
    }

    /// A signal ends the process at once again. For a last write, which a stalled reader could block.
    pub(crate) fn resume(&self) {
        self.fatal.store(self.received().is_none(), SeqCst);
    }

    /// How to exit, if a signal has come.
    pub(crate) fn received(&self) -> Option<Exit> {
        Some(self.received.load(SeqCst) as u8).filter(|&number| number != 0).map(Exit::Signal)
    }

    /// A writer that fails once a signal has come.
    pub(crate) fn watch(&self, out: impl Write) -> impl Write {
        Watched { signals: self, out }
    }
}

struct Watched<'a, W> {
    signals: &'a Signals,
    out: W,
}

impl<W: Write> Write for Watched<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.signals.received().is_some() { Err(io::Error::other("interrupted")) } else { self.out.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
