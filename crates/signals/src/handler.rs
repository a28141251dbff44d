//! The signal handler, and the calls to the system that install and remove it.
//!
//! A handler may do next to nothing, so this one only notes the signal. The code that has work to save polls for it.
#![allow(unsafe_code, reason = "signal-hook can neither tell whose handler a signal has, nor give a signal back")]

use std::process;
use std::sync::atomic::{AtomicI32, AtomicU32, Ordering::SeqCst};

use libc::{SIG_DFL, SIG_IGN, SIGINT, SIGTERM, c_int, sighandler_t};

/// The signals that ask a process to end.
#[cfg(unix)]
const SIGNALS: [c_int; 3] = [SIGINT, SIGTERM, libc::SIGHUP];
#[cfg(not(unix))]
const SIGNALS: [c_int; 2] = [SIGINT, SIGTERM];

/// The id of the process that puts signals off, or 0. A forked worker inherits the handler, but has nothing to save.
static DEFERRING: AtomicU32 = AtomicU32::new(0);
/// The first signal that was put off, or 0.
static RECEIVED: AtomicI32 = AtomicI32::new(0);

/// Notes the first signal while signals are put off, and otherwise ends the process at once.
extern "C" fn handle(signal: c_int) {
    if !is_deferring() {
        end_by(signal);
    }
    let _ = RECEIVED.compare_exchange(0, signal, SeqCst, SeqCst);
}

/// Our handler, in the form that the system takes.
fn ours() -> sighandler_t {
    handle as extern "C" fn(c_int) as sighandler_t
}

/// The number of the signal that was put off and waits to end the process, if one has come.
pub fn received() -> Option<u8> {
    Some(RECEIVED.load(SeqCst) as u8).filter(|&number| number != 0)
}

/// Installs the handler in a process that is ours alone. Signals then end it even as the first process of a container,
/// and `kill -INT` reaches it even as a script's background job.
pub fn catch_for_command() {
    replace(SIGINT, SIG_IGN, ours());
    catch();
}

/// Installs the handler for the signals that would end the process. One that is ignored, as under `nohup`, or that has
/// someone's handler, stays as it is.
fn catch() {
    for signal in SIGNALS {
        replace(signal, SIG_DFL, ours());
    }
}

/// Whether this process puts signals off.
pub(crate) fn is_deferring() -> bool {
    DEFERRING.load(SeqCst) == process::id()
}

/// Begins to put signals off.
pub(crate) fn defer() {
    RECEIVED.store(0, SeqCst);
    DEFERRING.store(process::id(), SeqCst);
    catch();
}

/// Stops putting signals off: ends the process if one has come, and otherwise restores their default action.
pub(crate) fn release() {
    DEFERRING.store(0, SeqCst);
    end_if_received();
    for signal in SIGNALS {
        replace(signal, ours(), SIG_DFL);
    }
}

/// Ends the process if a signal has come.
pub(crate) fn end_if_received() {
    if let Some(signal) = received() {
        end_by(signal.into());
    }
}

/// Ends the process by this signal, so that its parent sees what ended it.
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

/// Lets a signal through, which is blocked while its own handler runs.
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
