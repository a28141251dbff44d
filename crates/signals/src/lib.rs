//! Ctrl-C, SIGTERM and SIGHUP end the process, but not before it has saved its work.
//!
//! While there is a [`Hold`], such a signal is only noted. When the last hold is dropped the process
//! ends by that signal, so that a shell or a scheduler sees what it sent. A reader that has stalled
//! cannot put this off: see [`Stream`].
//!
//! The crate serves the `tupik` command and the Python package, and is no public promise.
#![doc(hidden)]

mod handler;
mod hold;
mod stream;

pub use handler::{catch_for_command, received};
pub use hold::Hold;
pub use stream::{Stream, UntilSignal};
