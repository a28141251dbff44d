//! Ctrl-C, SIGTERM and SIGHUP. They end the command at once, except while there is a result to save.

use std::sync::OnceLock;

use anyhow::Result;
use signals::Hold;

use super::exit::{self, Exit};

/// When this is dropped, the process ends by any signal that has come.
#[derive(Debug)]
pub(crate) struct Signals(OnceLock<Hold>);

impl Signals {
    pub(crate) fn install() -> Result<Self> {
        signals::catch_for_command();
        Ok(Self(OnceLock::new()))
    }

    /// From now on a signal is only noted, and the caller must look at [`received`](Self::received).
    pub(crate) fn defer(&self) {
        self.0.get_or_init(Hold::begin);
    }

    pub(crate) fn received(&self) -> bool {
        signals::received().is_some()
    }

    /// After a signal an error is told here, since the process will not live to tell it later.
    pub(crate) fn conclude(&self, done: Result<Exit>) -> Result<Exit> {
        let Some(number) = signals::received() else { return done };
        if let Err(error) = done {
            exit::tell(format_args!("error: {error:#}"));
        }
        Ok(Exit::Signal(number))
    }
}
