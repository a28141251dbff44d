//! The handler, and the calls to the system that it takes.
#![allow(unsafe_code, reason = "signal-hook can neither tell whose handler a signal has, nor give a signal back")]

use std::process;
use std::sync::atomic::{AtomicI32, AtomicU32, Ordering::SeqCst};

use libc::{SIG_DFL, SIG_IGN, SIGINT, SIGTERM, c_int, sighandler_t};

#[cfg(unix)]
const SIGNALS: [c_int; 3] = [SIGINT, SIGTERM, libc::SIGHUP];
#[cfg(not(unix))]
const SIGNALS: [c_int; 2] = [SIGINT, SIGTERM];

/// The process that puts signals off, or 0. A forked worker inherits the handler, but has nothing to save.
static DEFERRING: AtomicU32 = AtomicU32::new(0);
/// The first signal that was put off, or 0.
static RECEIVED: AtomicI32 = AtomicI32::new(0);

extern "C" fn handle(signal: c_int) {
    if !is_deferring() {
        end_by(signal);
    }
    let _ = RECEIVED.compare_exchange(0, signal, SeqCst, SeqCst);
}

fn ours() -> sighandler_t {
    handle as extern "C" fn(c_int) as sighandler_t
}

/// The number of the signal that waits to end the process.
pub fn received() -> Option<u8> {
    Some(RECEIVED.load(SeqCst) as u8).filter(|&number| number != 0)
}

/// For a process that is ours alone. Signals then end it even as the first process of a container,
/// and `kill -INT` reaches it even as a script's background job.
pub fn catch_for_command() {
    replace(SIGINT, SIG_IGN, ours());
    catch();
}

/// Takes the signals that would end the process. One that is ignored, as under `nohup`, or that has
/// someone's handler, stays as it is.
fn catch() {
    SIGNALS.into_iter().for_each(|signal| replace(signal, SIG_DFL, ours()));
}

pub(crate) fn is_deferring() -> bool {
    DEFERRING.load(SeqCst) == process::id()
}

pub(crate) fn defer() {
    RECEIVED.store(0, SeqCst);
    DEFERRING.store(process::id(), SeqCst);
    catch();
}

/// Gives the signals back, and obeys one that has come.
pub(crate) fn release() {
    DEFERRING.store(0, SeqCst);
    obey();
    SIGNALS.into_iter().for_each(|signal| replace(signal, ours(), SIG_DFL));
}

/// Ends the process if a signal has come.
pub(crate) fn obey() {
    if let Some(signal) = received() {
        end_by(signal.into());
    }
}

fn end_by(signal: c_int) -> ! {
    // SAFETY: these calls take no pointers, and may be made in a handler.
    unsafe {
        libc::signal(signal, SIG_DFL);
        unblock(signal);
        libc::raise(signal);
        // The first process of a container outlives that.
        libc::_exit(128 + signal)
    }
}

/// A signal is blocked while its handler runs.
#[cfg(unix)]
fn unblock(signal: c_int) {
    // SAFETY: zeros are a valid set, and it outlives the calls.
    unsafe {
        let mut set = std::mem::zeroed();
        libc::sigemptyset(&mut set);
        libc::sigaddset(&mut set, signal);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &set, std::ptr::null_mut());
    }
}

#[cfg(not(unix))]
fn unblock(_: c_int) {}

/// Changes a signal's handler if it is `old`.
#[cfg(unix)]
fn replace(signal: c_int, old: sighandler_t, new: sighandler_t) {
    // SAFETY: zeros are a valid action, it outlives the calls, and `handle` does only what a handler may.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        if libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == old {
            (action.sa_sigaction, action.sa_flags) = (new, libc::SA_RESTART);
            libc::sigaction(signal, &action, std::ptr::null_mut());
        }
    }
}

#[cfg(not(unix))]
fn replace(signal: c_int, old: sighandler_t, new: sighandler_t) {
    // SAFETY: `handle` does only what a handler may, and any other handler was there before.
    unsafe {
        let found = libc::signal(signal, new);
        if found != old {
            libc::signal(signal, found);
        }
    }
}
