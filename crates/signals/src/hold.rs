//! Putting signals off for as long as there is work to save.
//!
//! Saving may block on a pipe whose reader has stalled, and the signal would then never take effect. So a hold has
//! watchdog threads, which end the process if a write waits too long after a signal.

use std::convert::Infallible;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{io, thread};

use crate::{handler, stream};

/// How long a write may wait for its reader after a signal. Less would cut off readers that are merely busy.
const PATIENCE: Duration = Duration::from_secs(2);
/// How often the watchdogs look for a signal and for such a write.
const LOOK_INTERVAL: Duration = Duration::from_millis(100);

/// The number of holds that exist.
static HOLDS: Mutex<usize> = Mutex::new(0);

/// A guard that puts signals off until it is dropped.
///
/// Its owner must poll [`received`](crate::received), and then save its work and drop the guard.
#[derive(Debug)]
#[must_use]
pub struct Hold {
    /// The watchdog threads end when these are dropped.
    _watchdogs: [Sender<Infallible>; 2],
}

impl Hold {
    /// Puts signals off from now on. Holds may overlap, and the last one to be dropped lets a signal through.
    pub fn begin() -> Self {
        let mut holds = HOLDS.lock().unwrap_or_else(PoisonError::into_inner);
        if !handler::is_deferring() {
            // A forked process does not own the holds of its parent.
            *holds = 0;
            handler::defer();
        }
        *holds += 1;
        let end_if_stalled = |since_signal: Duration| {
            if since_signal.min(stream::longest_wait()) >= PATIENCE {
                handler::end_if_received();
            }
        };
        // Libraries write to standard error without a `Stream`. One that is blocked there holds its lock, so wait for
        // that.
        let try_standard_error = |_| stream::waiting(|| drop(io::stderr().lock()));
        Self { _watchdogs: [after_signal(end_if_stalled), after_signal(try_standard_error)] }
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        let mut holds = HOLDS.lock().unwrap_or_else(PoisonError::into_inner);
        *holds = holds.saturating_sub(1);
        if *holds == 0 {
            handler::release();
        }
    }
}

/// Starts a watchdog thread. Once a signal has come, it calls `look` again and again with the time since, until the
/// sender is dropped.
fn after_signal(look: fn(Duration)) -> Sender<Infallible> {
    let (sender, dropped) = mpsc::channel();
    // Without the thread the work is still saved.
    let _ = thread::Builder::new().spawn(move || {
        let mut noticed = None;
        while dropped.recv_timeout(LOOK_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            if handler::received().is_some() {
                look(noticed.get_or_insert_with(Instant::now).elapsed());
            }
        }
    });
    sender
}
